//! What gives a security its size: the market value, the weight, or the price and the number of shares.

use std::collections::BTreeMap;

use super::infer::relations::total_a_whole;
use super::infer::sample::likely_numbers;
use super::layout::is_ours;
use crate::import::cues::{Cue, Cues};
use crate::import::problem::quoted;
use crate::import::table::Table;
use crate::import::{ImportError, Problem, Scale, headers, number};
use crate::model::{Column, ColumnData, Field, Word, words};

/// How far a weight may lie from its market value's share, since funds price the two at different moments.
const RELATIVE_SLACK: f64 = 0.03;
/// Half a step of a weight written as 0.1%, the coarsest that counts as rounded.
const COARSEST_ROUNDING: f64 = 5e-4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Snapshot,
    Current,
}

#[derive(Clone, Copy)]
pub enum Size {
    Column(Field, usize),
    Product { price: usize, shares: usize },
}

impl Size {
    pub fn best(table: &Table) -> Option<Self> {
        let product = || {
            Some(Self::Product {
                price: table.mapping.column(Field::Price)?,
                shares: table.mapping.column(Field::Shares)?,
            })
        };
        let own = table.mapping.first_of(&[Field::FloatMcap, Field::Weight]);
        own.map(|(field, column)| Self::Column(field, column)).or_else(product)
    }

    /// The one that every row of data has a figure in.
    pub fn column(self) -> usize {
        let (Self::Column(_, column) | Self::Product { shares: column, .. }) = self;
        column
    }

    /// The weight instead of the market value, where that is the better. Any doubt about the choice is noted.
    pub fn checked(self, table: &mut Table, role: Role) -> Self {
        let Self::Column(field, column) = self else { return self };
        let (field, column) = choose(table, role, (field, column));
        Self::Column(field, column)
    }

    pub fn values(self, table: &mut Table) -> Result<Vec<f64>, ImportError> {
        match self {
            Self::Column(field, column) => table.field_numbers(field, column).map_err(|problems| table.fail(problems)),
            Self::Product { price, shares } => product(table, price, shares),
        }
    }

    /// Research databases mark a price that is a mid-quote, and no trade, with a minus.
    pub fn tidy_prices(self, columns: &mut [Column]) {
        for column in columns.iter_mut().filter(|column| column.field == Some(Field::Price)) {
            if let (Self::Product { .. }, ColumnData::Numbers(_, prices)) = (self, &mut column.data) {
                prices.iter_mut().for_each(|price| *price = price.abs());
            }
        }
    }
}

fn product(table: &mut Table, price: usize, shares: usize) -> Result<Vec<f64>, ImportError> {
    let numbers = |column| table.numbers(column, Scale::Plain).map_err(|problems| table.fail(problems));
    let name = |column| quoted(&table.name(column));
    let mut signs = table.rows.iter().filter_map(|&row| table.written(row, price).currency);
    if mixed_currencies(table).next().is_some() || signs.next().is_some_and(|first| signs.any(|own| own != first)) {
        let message = "it has no market value or weight, and its prices are in several currencies. Add a column of values in one.";
        return Err(table.fail(vec![Problem::new(message).at(table.header_line())]));
    }
    let prices = numbers(price)?;
    let mut values: Vec<_> = prices.iter().zip(numbers(shares)?).map(|(price, shares)| price.abs() * shares).collect();
    let mut factors = format!("{} times {}", name(price), name(shares));
    let is_float =
        |&column: &usize| !table.mapping.has_column(column) && Cues::of(table.header(column)).has(Cue::Float);
    for column in (0..table.width()).filter(is_float).take(1) {
        let floats = numbers(column)?;
        let largest = floats.iter().copied().fold(0.0, f64::max);
        if largest <= 100.0 {
            let whole = if largest > 1.0 { 100.0 } else { 1.0 };
            values.iter_mut().zip(floats).for_each(|(value, float)| *value *= float / whole);
            factors += &format!(" times {}", name(column));
        }
    }
    let signs = if prices.iter().any(|price| *price < 0.0) { " The minus signs of prices were ignored." } else { "" };
    table.notes.push(Problem::new(format!("it has no market value or weight, so each size is {factors}.{signs}")));
    values.iter_mut().filter(|value| value.abs() >= 1e100).for_each(|value| *value = f64::NAN);
    Ok(values)
}

/// `best` is the market value if there is one, or else the weight.
fn choose(table: &mut Table, role: Role, best: (Field, usize)) -> (Field, usize) {
    let (field, column) = best;
    let is_own = table.header(column) == Field::FloatMcap.key();
    let is_stated = table.source.options.columns.contains_key(&Field::FloatMcap);
    let weights = table.mapping.column(Field::Weight).filter(|&weights| weights != column);
    let is_inferred = |field| table.inferred.contains(&field);
    let (chosen, doubt) = match (role, weights) {
        (_, Some(weights)) if is_inferred(Field::FloatMcap) && !adds_detail(table, weights, column) => {
            ((Field::Weight, weights), None)
        }
        (Role::Current, Some(weights)) if is_own || is_ours(table) || !is_rounding(table, weights, column) => {
            ((Field::Weight, weights), None)
        }
        _ if is_own || is_stated || field == Field::Weight => (best, None),
        (Role::Snapshot, Some(weights)) if !is_rounding(table, weights, column) => disagreement(table, weights, column),
        (_, Some(_)) => (best, None),
        (_, None) => (best, doubt_about_currency(table, column)),
    };
    let doubts = doubt.into_iter().chain(rival(table, chosen).filter(|_| !is_ours(table)));
    let notes: Vec<_> = doubts.map(|doubt| Problem::new(doubt).column(table.header(chosen.1))).collect();
    table.notes.extend(notes);
    chosen
}

/// Whether values under an unknown header are worth taking over the weights, which may round a holding to nothing.
fn adds_detail(table: &Table, weights: usize, values: usize) -> bool {
    pairs(table, weights, values).is_some_and(|pairs| {
        let is_lost = |&(weight, value): &(f64, f64)| weight == 0.0 && value > 0.0;
        are_proportional(&pairs, rounding(&pairs))
            && (table.inferred.contains(&Field::Weight) || pairs.iter().any(is_lost))
    })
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
    let header = table.header(values);
    let is_vague = Word::Local.occurs_in(header) || headers::meanings(header).iter().all(|own| own.needs_proof);
    let is_weaker = is_vague || table.inferred.contains(&Field::Weight) && !Cues::of(header).has(Cue::Float);
    if is_weaker && total_a_whole(&likely_numbers(table, &table.rows, weights)) {
        let doubt = format!(
            "the weights were used, because they total 100% and {} is not in proportion to them. To use it, unmap them (--map weight=).",
            quoted(header)
        );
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
    let is_of_currencies = |&column: &usize| {
        let is_code = |&row: &usize| number::is_currency(table.grid.cell(row, column));
        Cues::of(table.header(column)).has(Cue::Currency)
            || Word::Currency.occurs_in(table.header(column))
            || table.rows.iter().take(5).all(is_code)
    };
    (0..table.headers().len()).filter(is_of_currencies).filter(|&column| {
        let mut codes = table
            .rows
            .iter()
            .map(|&row| table.grid.cell(row, column))
            .filter(|code| code.len() == 3 && code.bytes().all(|byte| byte.is_ascii_alphabetic()));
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
