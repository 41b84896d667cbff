//! The as-of date and the fund's name, from the rows round the table.

use jiff::civil::Date;

use super::number::Readings;
use super::table::Table;
use super::{Problem, date};
use crate::model::{Field, Word};

const FOOTER_SEARCH: usize = 20;

fn title_rows<'a>(table: &'a Table) -> impl Iterator<Item = (usize, Vec<&'a str>)> {
    (0..table.header_row).map(|row| (row, table.grid.filled(row).collect()))
}

/// From the title, or else from a column of dates, a labelled line of the footer or the sheet's name.
pub fn as_of(table: &Table, notes: &mut Vec<Problem>) -> Option<Date> {
    let grid = &table.grid;
    let dated = |row: usize| {
        let text = grid.filled(row).collect::<Vec<_>>().join(" ");
        let readings = date::in_text(&text);
        (text.len() < 200 && readings != Readings::NONE && !Word::NotAsOf.occurs_in(&text))
            .then(|| (Word::AsOf.occurs_in(&text), Some(grid.line(row)), readings))
    };
    let in_title = (0..table.header_row).filter_map(dated).min_by_key(|&(is_labelled, ..)| !is_labelled);
    if let (None, Some(column)) = (in_title, table.mapping.column(Field::AsOf)) {
        return latest_in(table, column, notes);
    }
    let footer = (table.rows.last()? + 1..grid.len()).filter(|&row| grid.filled(row).count() <= 2).take(FOOTER_SEARCH);
    let in_footer = || footer.filter_map(dated).find(|&(is_labelled, ..)| is_labelled);
    let (_, line, readings) =
        in_title.or_else(in_footer).or_else(|| Some((false, None, date::in_text(grid.sheet.as_deref()?))))?;
    readings.settled(table.date_order()).or_else(|| {
        let [day_first, month_first] = readings.0;
        let message = format!(
            "the date may be {} or {}, and was not used. State the order (--date-order), or the date.",
            day_first?, month_first?
        );
        notes.push(Problem { line, ..Problem::new(message) });
        None
    })
}

fn latest_in(table: &Table, column: usize, notes: &mut Vec<Problem>) -> Option<Date> {
    let unused = |first: Problem| Problem { message: format!("the date was not used. {}", first.message), ..first };
    let dates = table.dates(column).map_err(|problems| notes.extend(problems.into_iter().next().map(unused)));
    dates.ok()?.into_iter().max()?
}

pub fn name(table: &Table) -> Option<String> {
    let labelled = title_rows(table).find_map(|(_, cells)| match cells[..] {
        [label, name] if Word::FundLabel.matches(label) => Some(name),
        _ => None,
    });
    let lone = title_rows(table).filter_map(|(_, cells)| match cells[..] {
        [text]
            if (6..100).contains(&text.len()) && !text.starts_with("sep=") && date::in_text(text) == Readings::NONE =>
        {
            Some(text)
        }
        _ => None,
    });
    labelled.or_else(|| lone.min_by_key(|text| !Word::Fund.occurs_in(text))).map(String::from)
}
