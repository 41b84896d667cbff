//! The as-of date and the fund's name, from the rows round the table.

use jiff::civil::Date;

use crate::import::cues::{Cue, Cues};
use crate::import::number::Readings;
use crate::import::table::Table;
use crate::import::{Problem, date};
use crate::model::{Field, Word};

const FOOTER_SEARCH: usize = 20;

fn title_rows<'a>(table: &'a Table) -> impl Iterator<Item = (usize, Vec<&'a str>)> {
    (0..table.header_row).map(|row| (row, table.grid.filled(row).collect()))
}

/// The date on a row, with whether it is labelled as that of the data, and its line.
fn dated(table: &Table, row: usize) -> Option<(bool, Option<usize>, Readings<Date>)> {
    let text = table.grid.filled(row).collect::<Vec<_>>().join(" ");
    let readings = Some(&text).filter(|text| text.len() < 200).map(|text| date::in_text(text))?;
    let is_labelled = || Word::AsOf.occurs_in(&text) || Cues::of(&text).has(Cue::Date);
    (readings != Readings::NONE && !Word::NotAsOf.occurs_in(&text))
        .then(|| (is_labelled(), Some(table.grid.line(row)), readings))
}

pub fn date_among(table: &Table, rows: std::ops::Range<usize>) -> Option<Date> {
    let (.., readings) = rows
        .rev()
        .take(FOOTER_SEARCH)
        .filter_map(|row| dated(table, row))
        .min_by_key(|&(is_labelled, ..)| !is_labelled)?;
    readings.settled(table.date_order())
}

/// From the title, or else from a column of dates, a labelled footer, the sheet's name, a header or a caption.
pub fn as_of(table: &Table, notes: &mut Vec<Problem>) -> Option<Date> {
    let grid = &table.grid;
    let dated = |row| dated(table, row);
    let in_title = (0..table.header_row).filter_map(dated).min_by_key(|&(is_labelled, ..)| !is_labelled);
    if let (None, Some(column)) = (in_title, table.mapping.column(Field::AsOf)) {
        return latest_in(table, column, notes);
    }
    let footer = (table.rows.last()? + 1..grid.len()).filter(|&row| grid.filled(row).count() <= 2).take(FOOTER_SEARCH);
    let in_footer = || footer.filter_map(dated).find(|&(is_labelled, ..)| is_labelled);
    let captions =
        grid.captions.iter().rev().filter(|text| Cues::of(text).has(Cue::Date) || Word::AsOf.occurs_in(text));
    let captions = captions.filter(|text| !Word::NotAsOf.occurs_in(text) && !Cues::of(text).has(Cue::OtherDate));
    let size = table.mapping.first_of(&[Field::FloatMcap, Field::Weight]).map(|(_, column)| table.header(column));
    let elsewhere = grid.sheet.as_deref().into_iter().chain(size).chain(captions.map(String::as_str));
    let elsewhere = || elsewhere.map(date::in_text).find(|own| *own != Readings::NONE).map(|own| (false, None, own));
    let (_, line, readings) = in_title.or_else(in_footer).or_else(elsewhere)?;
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
