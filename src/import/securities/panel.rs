//! A table that lists its securities again for each date, or for each fund.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use super::infer::relations::total_a_whole;
use super::infer::sample::likely_numbers;
use super::parts::List;
use crate::import::cues::{Cue, Cues};
use crate::import::mapping::IDENTIFIERS;
use crate::import::problem::quoted;
use crate::import::table::Table;
use crate::import::{Answer, Filter, ImportError, Problem, number};
use crate::model::{Field, counted};

/// More different texts than this name no funds.
const MOST_FUNDS: usize = 2_000;

/// What two rows of one security have in common.
fn keys<'a>(table: &'a Table) -> impl Fn(usize) -> &'a str {
    let columns: Vec<_> = IDENTIFIERS.iter().filter_map(|&field| table.mapping.column(field)).collect();
    move |row| {
        columns.iter().map(|&column| table.grid.cell(row, column)).find(|text| !number::is_dashes(text)).unwrap_or("")
    }
}

/// `None` unless the securities of one date come again at others. Dates such as each one's last trade do not.
pub fn by_date(table: &Table) -> Result<Option<Vec<List>>, ImportError> {
    let Some(column) = table.mapping.column(Field::AsOf) else { return Ok(None) };
    let (labels, key) = (table.labels(column, |text| text), keys(table));
    if labels.names.iter().filter(|name| !name.is_empty()).count() < 2 {
        return Ok(None);
    }
    let mut first_dates = HashMap::default();
    let rows = table.rows.iter().zip(&labels.codes);
    let repeats = rows.filter(|&(&row, code)| *first_dates.entry(key(row)).or_insert(code) != code).count();
    let counts = labels.totals(&vec![1.0; table.rows.len()]);
    let beyond_one_date = table.rows.len() - counts.into_iter().fold(0.0, f64::max) as usize;
    if repeats * 2 < beyond_one_date {
        return Ok(None);
    }
    let dates = table.dates(column).map_err(|problems| table.fail(problems))?;
    let (mut by_date, mut last) = (BTreeMap::<_, Vec<_>>::new(), None);
    for (&row, date) in table.rows.iter().zip(dates) {
        // A date may stand only on the first of its rows.
        last = date.or(last);
        let undated = || table.fail(vec![table.problem(row, column, "this row has no date. Give it one.".into())]);
        by_date.entry(last.ok_or_else(undated)?).or_default().push(row);
    }
    Ok(Some(by_date.into_iter().map(|(date, rows)| List { date: Some(date), rows }).collect()))
}

/// The last of the lists, or the last up to the source's date.
pub fn latest(table: &mut Table, mut lists: Vec<List>) -> Result<List, ImportError> {
    let dates: Vec<_> = lists.iter().filter_map(|list| list.date).collect();
    let [first, .., last] = dates[..] else { return Ok(lists.swap_remove(0)) };
    let span = format!("it holds {} dates, from {first} to {last}", dates.len());
    table.all_dates = dates;
    let up_to = table.source.up_to.unwrap_or(last);
    lists.retain(|list| list.date <= Some(up_to));
    let too_early =
        || table.fail(vec![Problem::new(format!("{span}, and none up to {up_to}. Give a later date (--date)."))]);
    let list = lists.pop().ok_or_else(too_early)?;
    let message = format!("{span}, and {} was read. For another, set the date (--date).", list.date.unwrap_or(last));
    table.notes.push(Problem::new(message));
    Ok(list)
}

/// Refuses a list of several funds, with the filter that picks each.
pub fn check_one_fund(table: &Table) -> Result<(), ImportError> {
    let mut candidates: Vec<_> = (0..table.width()).filter(|&column| !table.mapping.has_column(column)).collect();
    let is_owner = |column: usize| Cues::of(table.header(column)).has(Cue::Owner);
    candidates.retain(|&column| {
        let head = || table.rows.iter().take(20).map(|&row| table.grid.cell(row, column));
        head().all(|text| !(text.is_empty() || text.contains(['.', ',']) && number::is_number(text)))
    });
    if candidates.is_empty() {
        return Ok(());
    }
    candidates.sort_by_key(|&column| !is_owner(column));

    let key = keys(table);
    let repeats = |rows: &[usize]| rows.len() - rows.iter().map(|&row| key(row)).collect::<HashSet<_>>().len();
    let is_whole = |rows: &[usize]| {
        table.mapping.column(Field::Weight).is_some_and(|column| total_a_whole(&likely_numbers(table, rows, column)))
    };
    let all_repeats = repeats(&table.rows);
    if is_whole(&table.rows) || all_repeats == 0 && table.mapping.column(Field::Weight).is_none() {
        return Ok(());
    }
    for column in candidates {
        let Some(groups) = groups(table, column) else { continue };
        let are_whole = groups.values().filter(|rows| is_whole(rows)).count() * 3 >= groups.len() * 2;
        let left: usize = groups.values().map(|rows| repeats(rows)).sum();
        let are_blocks = || {
            table.rows.chunk_by(|&a, &b| table.grid.cell(a, column) == table.grid.cell(b, column)).count()
                == groups.len()
        };
        let is_likely = is_owner(column) || all_repeats * 5 >= table.rows.len() && are_blocks();
        if are_whole || is_likely && all_repeats > 0 && left * 5 <= all_repeats {
            let name = table.name(column);
            let message =
                format!("it holds {}, told apart by {}. Which is meant?", counted(groups.len(), "fund"), quoted(&name));
            let answers = groups.keys().map(|fund| Answer::Keep(Filter::equal(&name, fund)));
            return Err(table.fail(vec![Problem::new(message).answered_by(answers)]));
        }
    }
    Ok(())
}

/// The rows by their text in a column, if that makes a few groups.
fn groups<'a>(table: &'a Table, column: usize) -> Option<BTreeMap<&'a str, Vec<usize>>> {
    let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for &row in table.rows.iter().filter(|&&row| !table.grid.cell(row, column).is_empty()) {
        groups.entry(table.grid.cell(row, column)).or_default().push(row);
        if groups.len() > MOST_FUNDS.min(table.rows.len() / 2) {
            return None;
        }
    }
    (groups.len() > 1).then_some(groups)
}
