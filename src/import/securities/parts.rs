//! Where the header comes again: further pages of one list, or further tables.

use foldhash::HashSet;
use jiff::civil::Date;

use super::infer::relations::total_a_whole;
use super::infer::sample::likely_numbers;
use super::title;
use crate::import::mapping::{IDENTIFIERS, position};
use crate::import::options::Condition;
use crate::import::problem::quoted;
use crate::import::table::Table;
use crate::import::{Answer, Filter, ImportError, Problem, number};
use crate::model::{Field, listed};

/// What a filter calls the number of a row's table.
const TABLE: &str = "table";

/// The rows of one date.
pub struct List {
    pub date: Option<Date>,
    pub rows: Vec<usize>,
}

struct Part {
    header: usize,
    /// The rows between the figures before it and its header.
    title: std::ops::Range<usize>,
    rows: Vec<usize>,
}

pub fn picks_table(table: &Table, filter: &Filter) -> bool {
    filter.column.eq_ignore_ascii_case(TABLE)
        && position(&table.headers(), TABLE).is_none()
        && !table.repeats.is_empty()
}

/// One list, or one for each date that the tables' titles give.
pub fn lists(table: &mut Table, size: usize) -> Result<Vec<List>, ImportError> {
    let whole = |rows| Ok(vec![List { date: None, rows }]);
    let mut parts = if table.repeats.is_empty() { Vec::new() } else { parts(table, size) };
    if parts.len() < 2 {
        return whole(table.rows.clone());
    }
    let dates: Vec<_> = parts.iter().map(|part| title::date_among(table, part.title.clone())).collect();
    if let Some(filter) = table.source.options.filters.iter().find(|filter| picks_table(table, filter)) {
        let Condition::OneOf(wanted) = &filter.condition else { return Err(which(table, &parts)) };
        let index =
            (0..parts.len()).find(|index| *wanted == [(index + 1).to_string()]).ok_or_else(|| which(table, &parts))?;
        return Ok(vec![List { date: dates[index], rows: parts.swap_remove(index).rows }]);
    }
    if dates.iter().all(Option::is_some) && dates.iter().collect::<HashSet<_>>().len() == dates.len() {
        return Ok(parts.into_iter().zip(dates).map(|(part, date)| List { date, rows: part.rows }).collect());
    }
    let (overlap, are_whole) = (overlap(table, &parts[0], &parts[1]), parts.iter().all(|part| is_whole(table, part)));
    if overlap < 0.3 && !are_whole {
        let message = "the header is repeated, and the rows under it were read as part of the same list.";
        table.notes.push(Problem::new(message).at(table.grid.line(parts[1].header)));
        return whole(table.rows.clone());
    }
    let heading =
        |part: &Part| part.title.clone().rev().map(|row| table.grid.cell(row, 0)).find(|text| !text.is_empty());
    let longest = (0..parts.len()).rev().max_by_key(|&index| parts[index].rows.len()).unwrap_or(0);
    let is_excerpt = parts[0].rows.len() * 2 <= parts[longest].rows.len();
    let is_one_fund = parts.iter().all(|part| heading(part) == heading(&parts[0]) || heading(part).is_none());
    let is_like_first = is_excerpt || are_alike(table, &parts[0], &parts[1], size);
    if !(is_one_fund || parts.len() == 2 && overlap >= 0.9 && is_like_first) {
        return Err(which(table, &parts));
    }
    let chosen = if is_excerpt { longest } else { 0 };
    let other = if chosen == 0 { 2 } else { 1 };
    let message = format!(
        "the file has {} tables with this header, and only the one here was read. A filter picks another (--filter {TABLE}={other}).",
        parts.len()
    );
    table.notes.push(Problem::new(message).at(table.grid.line(parts[chosen].header)));
    whole(parts.swap_remove(chosen).rows)
}

fn parts(table: &Table, size: usize) -> Vec<Part> {
    let headers = || [table.header_row].into_iter().chain(table.repeats.iter().copied());
    let ends = headers().skip(1).chain([table.grid.len()]);
    let (mut parts, mut title_start) = (Vec::new(), 0);
    for (header, end) in headers().zip(ends) {
        let [from, to] = [header, end].map(|bound| table.rows.partition_point(|&row| row < bound));
        let rows = &table.rows[from..to];
        let is_full = |row: usize| table.grid.filled(row).count() * 2 > table.width().min(5);
        let last = rows.iter().rposition(|&row| number::is_number(table.grid.cell(row, size)) && is_full(row));
        if let Some(last) = last {
            parts.push(Part { header, title: title_start.min(header)..header, rows: rows[..=last].to_vec() });
            title_start = rows[last] + 1;
        }
    }
    parts
}

/// The share of the shorter part's securities that the other has too.
fn overlap(table: &Table, a: &Part, b: &Part) -> f64 {
    let key = |&row: &usize| IDENTIFIERS.map(|field| table.cell(row, field));
    let (a, b): (HashSet<_>, HashSet<_>) = (a.rows.iter().map(key).collect(), b.rows.iter().map(key).collect());
    let (shared, least) = (a.intersection(&b).count(), a.len().min(b.len()));
    // Each page may end in the same subtotal.
    if shared == 1 && least > 1 { 0.0 } else { shared as f64 / least as f64 }
}

fn is_whole(table: &Table, part: &Part) -> bool {
    let weights =
        |rows: &[usize]| table.mapping.column(Field::Weight).map(|column| likely_numbers(table, rows, column));
    let is_whole = |rows: &[usize]| weights(rows).is_some_and(|weights| total_a_whole(&weights));
    is_whole(&part.rows) && part.rows.len() < table.rows.len()
}

fn are_alike(table: &Table, a: &Part, b: &Part, size: usize) -> bool {
    let same = a.rows.iter().zip(&b.rows).filter(|&(&a, &b)| table.grid.cell(a, size) == table.grid.cell(b, size));
    same.count() * 10 >= a.rows.len().min(b.rows.len()) * 9
}

fn which(table: &Table, parts: &[Part]) -> ImportError {
    let told = |(index, part): (usize, &Part)| {
        let heading = part.title.clone().rev().find_map(|row| table.grid.filled(row).last());
        format!(
            "{} on line {}{}",
            index + 1,
            table.grid.line(part.header),
            heading.map_or_else(String::new, |own| format!(" ({})", quoted(own)))
        )
    };
    let message = format!(
        "it holds several tables of securities: {}. Which is meant?",
        listed(parts.iter().enumerate().map(told), 6)
    );
    let answers = (1..=parts.len()).map(|number| Answer::Keep(Filter::equal(TABLE, &number.to_string())));
    table.fail(vec![Problem::new(message).answered_by(answers)])
}
