//! The as-of date and the fund's name, from the rows above the header.

use jiff::civil::Date;

use super::number::Readings;
use super::table::Table;
use super::{DateOrder, Problem, date};
use crate::model::{Word, fold};

fn title_rows<'a>(table: &'a Table) -> impl Iterator<Item = (usize, Vec<&'a str>)> {
    (0..table.header_row).map(|row| (row, table.grid.filled(row).collect()))
}

pub fn as_of(table: &Table, notes: &mut Vec<Problem>) -> Option<Date> {
    let dated = title_rows(table)
        .map(|(row, cells)| (row, cells.join(" ")))
        .filter(|(_, text)| text.len() < 200 && !Word::NotAsOf.occurs_in(text));
    let (row, _, readings) = dated
        .map(|(row, text)| (row, Word::AsOf.occurs_in(&text), date::in_text(&text)))
        .filter(|(.., readings)| *readings != Readings::NONE)
        .min_by_key(|&(_, is_labelled, _)| !is_labelled)?;
    let [day_first, month_first] = readings.0;
    match table.source.options.dates {
        _ if !readings.is_ambiguous() => day_first.or(month_first),
        Some(DateOrder::MonthFirst) => month_first,
        Some(DateOrder::DayFirst) => day_first,
        // No country writes a decimal comma and the month first.
        None if table.decimal_evidence() == Some(1) => day_first,
        None => {
            let message = format!(
                "the date may be {} or {}, and was not used. State the order (--date-order), or the date.",
                day_first?, month_first?
            );
            notes.push(Problem::new(message).at(table.grid.line(row)));
            None
        }
    }
}

pub fn name(table: &Table) -> Option<String> {
    let labelled = title_rows(table).find_map(|(_, cells)| match cells[..] {
        [label, name] if ["fundname", "name", "fund", "indexname", "fondsname"].contains(&fold(label).as_str()) => {
            Some(name)
        }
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
