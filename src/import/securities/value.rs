//! Whether the market value or the weight gives a security its size.

use std::collections::BTreeMap;

use super::Role;
use crate::import::problem::quoted;
use crate::import::table::Table;
use crate::import::{Problem, Scale, headers, number};
use crate::model::{Field, Word, words};

/// How far a weight may lie from its market value's share, since funds price the two at different moments.
const RELATIVE_SLACK: f64 = 0.03;
/// Half a step of a weight written as 0.1%, the coarsest that counts as rounded.
const COARSEST_ROUNDING: f64 = 5e-4;

/// `best` is the market value if there is one, or else the weight. Any doubt about the choice is noted.
pub fn choose(table: &mut Table, role: Role, best: (Field, usize)) -> (Field, usize) {
    let (field, column) = best;
    let is_own = table.header(column) == Field::FloatMcap.key();
    let is_stated = table.source.options.columns.contains_key(&Field::FloatMcap);
    let weights = table.mapping.column(Field::Weight).filter(|&weights| weights != column);
    let (chosen, doubt) = match (role, weights) {
        (Role::Current, Some(weights)) if is_own || !is_rounding(table, weights, column) => {
            ((Field::Weight, weights), None)
        }
        _ if is_own || is_stated || field == Field::Weight => (best, None),
        (Role::Snapshot, Some(weights)) if !is_rounding(table, weights, column) => disagreement(table, weights, column),
        (_, Some(_)) => (best, None),
        (_, None) => (best, doubt_about_currency(table, column)),
    };
    let doubts = doubt.into_iter().chain(rival(table, chosen));
    let notes: Vec<_> = doubts.map(|doubt| Problem::new(doubt).column(table.header(chosen.1))).collect();
    table.notes.extend(notes);
    chosen
}

fn disagreement(table: &Table, weights: usize, values: usize) -> ((Field, usize), Option<String>) {
    let is_local = |currencies: usize| {
        let Some(pairs) = pairs(table, weights, values) else { return false };
        let mut by_currency: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (&row, &pair) in table.rows.iter().zip(&pairs) {
            by_currency.entry(table.grid.cell(row, currencies)).or_default().push(pair);
        }
        let rounding = rounding(&pairs);
        by_currency.values().all(|own| are_proportional(own, rounding))
    };
    if mixed_currencies(table).any(is_local) {
        let doubt =
            format!("the weights were used, because {} is in several currencies.", quoted(table.header(values)));
        return ((Field::Weight, weights), Some(doubt));
    }
    let doubt = format!(
        "it was used, though {} is not in proportion to it. To use the weights, unmap it (--map float_mcap=).",
        quoted(table.header(weights))
    );
    ((Field::FloatMcap, values), Some(doubt))
}

fn doubt_about_currency(table: &Table, values: usize) -> Option<String> {
    let has_sign = table.rows.iter().take(5).any(|&row| number::parse(table.grid.cell(row, values)).currency.is_some());
    let header = table.header(values);
    if has_sign || header.contains(['$', '€', '£']) || words(header).any(number::is_currency) {
        return None;
    }
    let currencies = quoted(table.header(mixed_currencies(table).next()?));
    Some(format!(
        "its amounts are taken to be in one currency, though {currencies} lists several. If not, convert them."
    ))
}

/// Another column with as good a claim, as "Weight (new)" has beside "Weight (old)".
fn rival(table: &Table, (field, column): (Field, usize)) -> Option<String> {
    let rank = |column| Some(headers::meanings(table.header(column)).into_iter().find(|own| own.field == field)?.rank);
    let own = rank(column).filter(|_| !table.source.options.columns.contains_key(&field))?;
    let other = (0..table.headers().len()).find(|&other| other != column && rank(other) == Some(own))?;
    let (other, key) = (quoted(table.header(other)), field.key());
    Some(format!("it was used, and not {other}. To use another column, map it (--map {key}=HEADER)."))
}

/// The columns of currencies that list more than one.
fn mixed_currencies<'a>(table: &'a Table) -> impl Iterator<Item = usize> + 'a {
    (0..table.headers().len()).filter(|&column| Word::Currency.occurs_in(table.header(column))).filter(|&column| {
        let mut codes = table.rows.iter().map(|&row| table.grid.cell(row, column)).filter(|code| code.len() == 3);
        codes.next().is_some_and(|first| codes.any(|code| code != first))
    })
}

/// Each row's (weight, value), with 0 for a missing or negative one.
fn pairs(table: &Table, weights: usize, values: usize) -> Option<Vec<(f64, f64)>> {
    let numbers = |column| table.numbers(column, Scale::Plain).ok();
    let (weights, values) = rayon::join(|| numbers(weights), || numbers(values));
    let both = |(weight, value): (f64, f64)| if weight >= 0.0 && value >= 0.0 { (weight, value) } else { (0.0, 0.0) };
    Some(weights?.into_iter().zip(values?).map(both).collect())
}

/// Half a step of the last decimal that the weights use.
fn rounding(pairs: &[(f64, f64)]) -> f64 {
    let is_step = |step: &f64| pairs.iter().all(|(weight, _)| (weight / step - (weight / step).round()).abs() < 1e-6);
    let step = (0..9).map(|decimals| number::scaled(1.0, -decimals)).find(is_step).unwrap_or(0.0);
    (step / 2.0).min(COARSEST_ROUNDING * pairs.iter().map(|(weight, _)| weight).sum::<f64>())
}

/// The largest holding sets the proportion, because rounding disturbs it least.
fn are_proportional(pairs: &[(f64, f64)], rounding: f64) -> bool {
    let Some(&(top_weight, top_value)) = pairs.iter().max_by(|a, b| a.1.total_cmp(&b.1)).filter(|top| top.1 > 0.0)
    else {
        return true;
    };
    let is_close = |&(weight, value): &(f64, f64)| {
        (weight - top_weight * value / top_value).abs() <= 2.0 * rounding + RELATIVE_SLACK * weight + 1e-6 * top_weight
    };
    pairs.iter().all(is_close)
}

/// Whether the weights only repeat the market values, with fewer digits. If not, they may be capped.
fn is_rounding(table: &Table, weights: usize, values: usize) -> bool {
    pairs(table, weights, values).is_none_or(|pairs| are_proportional(&pairs, rounding(&pairs)))
}
