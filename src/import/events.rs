//! Corporate events and holiday lists.

use jiff::civil::Date;

use super::headers::{find_other, says_percent};
use super::mapping::{Mapping, WHOLE};
use super::number::Readings;
use super::problem::quoted;
use super::table::Table;
use super::{ImportError, Problem, ReadOptions, Report, Scale, Source, date};
use crate::model::{Event, EventKind, listed};

const COLUMNS: [&str; 5] = ["date", "type", "id", "other_id", "share"];

pub(super) fn header_score(headers: &[&str]) -> usize {
    let has = |name: &&str| find_other(headers, name).is_some();
    // Holdings also have a date, a type and an id.
    let is_holdings = Mapping::score(headers, &ReadOptions::default()) > WHOLE && !has(&"other_id");
    if COLUMNS[..3].iter().all(has) && !is_holdings { 3 } else { 0 }
}

/// In order of date; events of one date keep the order of the file.
pub fn read(source: &Source) -> Result<(Vec<Event>, Report), ImportError> {
    let mut table = Table::find(source, header_score)?;
    let headers = table.headers();
    let [Some(dates), Some(kinds), Some(ids), others, shares] = COLUMNS.map(|name| find_other(&headers, name)) else {
        let lacking = listed(COLUMNS[..3].iter().filter(|name| find_other(&headers, name).is_none()), 3);
        let message =
            format!("these are not events: no column gives {lacking}. Give the columns {}.", listed(COLUMNS, 5));
        return Err(table.fail(vec![Problem::new(message).at(table.header_line())]));
    };
    table.trim_footer(|grid, row| {
        EventKind::named(grid.cell(row, kinds)).is_some() || date::parse_cell(grid.cell(row, dates)) != Readings::NONE
    });
    if !table.rows.is_empty() {
        table.check_widths()?;
    }
    let days = table.dates(dates).map_err(|problems| table.fail(problems))?;
    let shares = shares
        .map(|column| {
            table.numbers(column, if says_percent(table.header(column)) { Scale::Percent } else { Scale::Plain })
        })
        .transpose()
        .map_err(|problems| table.fail(problems))?;

    let mut events = Vec::new();
    for (index, &row) in table.rows.iter().enumerate() {
        let fail =
            |column: &str, message| table.fail(vec![Problem::new(message).at(table.grid.line(row)).column(column)]);
        let kind = table.grid.cell(row, kinds);
        let unknown_kind = || {
            fail(
                "type",
                format!(
                    "{} is not a type of event. Use one of {}.",
                    quoted(kind),
                    listed(EventKind::ALL.map(EventKind::name), EventKind::ALL.len())
                ),
            )
        };
        let event = Event {
            date: days[index].ok_or_else(|| fail("date", "an event needs a date, such as 2025-11-28.".into()))?,
            kind: EventKind::named(kind).ok_or_else(unknown_kind)?,
            id: table.grid.cell(row, ids).into(),
            other_id: others.map_or("", |column| table.grid.cell(row, column)).into(),
            share: shares.as_ref().map(|shares| shares[index]).filter(|share| !share.is_nan()),
        };
        if let Some((column, message)) = event.fault() {
            return Err(fail(column, message));
        }
        events.push(event);
    }
    events.sort_by_key(|event| event.date);
    Ok((events, table.into_report()))
}

/// One date on each row, in any column. Rows above the first date are a header.
pub fn read_holidays(source: &Source) -> Result<Vec<Date>, ImportError> {
    let mut holidays = Vec::new();
    for grid in source.sheets().map_err(|problem| source.fail(problem))? {
        for row in 0..grid.len() {
            let text = grid.filled(row).collect::<Vec<_>>().join(" ");
            let readings = date::in_text(&text);
            match readings.settled(source.options.dates) {
                Some(day) => holidays.push(day),
                None if readings == Readings::NONE && (holidays.is_empty() || text.starts_with('#')) => {}
                None => {
                    return Err(source.fail(
                        Problem::new(format!("{} is not a clear date. Write it as 2025-12-25.", quoted(&text)))
                            .at(grid.line(row)),
                    ));
                }
            }
        }
    }
    if holidays.is_empty() {
        Err(source.fail(Problem::new("it holds no dates. Give one on each line, as 2025-12-25.")))
    } else {
        Ok(holidays)
    }
}
