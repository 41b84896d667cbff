//! The weights file, which is also a valid current index for the next review.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::delimited::Dialect;
use super::pro_forma::{Available, INDEX_SHARES, ProForma, doubt_about_currency};
use super::rounding::{self, Cap};
use crate::model::{CurrentIndex, Field, Holding, Review, Snapshot, Unit, counted, listed};
use crate::present::table::{Cell, Rows, Table};

pub const DEFAULT_DECIMALS: usize = 12;
/// Beyond this a 64-bit float has no more digits to give.
pub const MAX_DECIMALS: usize = 15;
/// With this many units to the whole, one unit over a cap is within the tolerance of every limit.
const UNITS_OF_NO_ACCOUNT: i64 = 100_000_000_000;
/// What the next review needs to know.
const STATES: [(Field, Unit); 2] = [(Field::CountryFactor, Unit::Plain), (Field::YearsUnselected, Unit::Count)];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Format {
    /// Of the number as written, so 2 in percent is as fine as 4 as a fraction.
    pub decimals: usize,
    pub dialect: Dialect,
}

impl Default for Format {
    fn default() -> Self {
        Self { decimals: DEFAULT_DECIMALS, dialect: Dialect::default() }
    }
}

pub struct WeightsFile {
    pub table: Table<'static>,
    /// What the rounding could not keep.
    pub warnings: Vec<String>,
    dialect: Dialect,
}

/// The numbers of one line of the file. There may be a million, so their text stays where it is.
struct Line {
    /// Among the `Names`.
    row: usize,
    /// As written.
    weight: f64,
    parent_weight: f64,
    factor: f64,
    /// By `STATES`; NaN for none.
    states: [f64; 2],
}

#[derive(Clone)]
enum Names {
    /// With the rows that keep another country than the snapshot's.
    OfSnapshot(Snapshot, Vec<(usize, Arc<str>)>),
    OfIndex(CurrentIndex),
}

impl Names {
    fn id(&self, row: usize) -> &str {
        match self {
            Self::OfSnapshot(snapshot, _) => snapshot.id(row),
            Self::OfIndex(index) => &index.holdings[row].id,
        }
    }

    fn text(&self, field: Field, row: usize) -> &str {
        let text = match (self, field) {
            (Self::OfSnapshot(snapshot, kept), _) => {
                let kept = kept.iter().find(|(own, _)| *own == row && field == Field::Country);
                kept.map(|(_, country)| country).or_else(|| snapshot.cell(field, row))
            }
            (Self::OfIndex(index), Field::Country) => index.holdings[row].country.as_ref(),
            (Self::OfIndex(index), Field::Sector) => index.holdings[row].sector.as_ref(),
            (Self::OfIndex(index), _) => index.holdings[row].name.as_ref(),
        };
        text.map_or("", |text| text)
    }
}

/// A file whose standard columns are there.
struct Draft {
    rows: Rows<'static, Line>,
    warnings: Vec<String>,
    dialect: Dialect,
}

impl WeightsFile {
    pub fn of_review(review: &Review, format: Format) -> Self {
        Draft::of_review(review, format).done()
    }

    /// For an index between reviews, which has no parent weights.
    pub fn of_index(index: &CurrentIndex, format: Format) -> Self {
        let line = |(row, holding): (usize, &Holding)| {
            let [factor, states @ ..] =
                [holding.factor, holding.country_factor, holding.years_unselected].map(|own| own.unwrap_or(f64::NAN));
            Line { row, weight: holding.weight, parent_weight: f64::NAN, factor, states }
        };
        let lines = index.holdings.iter().enumerate().map(line).collect();
        Draft::new(lines, Names::OfIndex(index.clone()), &[], format).done()
    }

    /// With the user's own columns after the standard ones, and then the index shares.
    pub fn pro_forma(review: &Review, format: Format, wanted: &ProForma, available: Available) -> Result<Self, String> {
        let mut draft = Draft::of_review(review, format);
        for name in &wanted.columns {
            let extra = available.find(name)?;
            let is_text = extra.is_text();
            draft.rows = draft.rows.cells(name, move |line| extra.cell(line.row)).labelled(name);
            draft.rows = if is_text { draft.rows.left_aligned() } else { draft.rows };
        }
        draft.warnings.extend(wanted.index_value.and_then(|_| doubt_about_currency(review, available)));
        let file = match wanted.index_value {
            Some(value) => draft.with_shares(review, value)?.done(),
            None => draft.done(),
        };
        let keys: Vec<_> = file.table.columns.iter().map(|column| &column.key).collect();
        match (1..keys.len()).find(|&place| keys[..place].contains(&keys[place])) {
            Some(place) => Err(format!("The file would have the column \"{}\" twice. Leave one out.", keys[place])),
            None => Ok(file),
        }
    }

    /// The header and the first `count` rows, as they are written.
    pub fn first_rows(&self, count: usize) -> impl Iterator<Item = Vec<String>> {
        let header = self.table.columns.iter().map(|column| column.key.clone()).collect();
        let rows = (0..count.min(self.table.len)).map(|row| self.dialect.cells(&self.table, row).collect());
        std::iter::once(header).chain(rows)
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.dialect.csv(&self.table)
    }
}

impl Draft {
    fn of_review(review: &Review, format: Format) -> Self {
        let states = STATES.map(|(field, _)| review.state(field));
        let line = |&row: &usize| {
            let (weight, parent_weight) = (review.weights()[row], review.parent()[row]);
            let states = states.map(|values| values.map_or(f64::NAN, |values| values[row]));
            Line { row, weight, parent_weight, factor: weight / parent_weight, states }
        };
        let names = Names::OfSnapshot(review.snapshot.clone(), review.kept_countries.clone());
        Self::new(review.ranked.iter().map(line).collect(), names, &rounding::caps(review), format)
    }

    fn new(mut rows: Vec<Line>, names: Names, caps: &[Cap], format: Format) -> Self {
        let in_percent = if format.dialect.percent { 2 } else { 0 };
        let decimals = format.decimals.min(MAX_DECIMALS - in_percent);
        let whole = 10_i64.pow((decimals + in_percent) as u32);
        let rounded = rounding::round(&rows.iter().map(|line| line.weight).collect::<Vec<_>>(), caps, whole);
        rows.iter_mut().zip(&rounded.units).for_each(|(line, &units)| line.weight = units as f64 / whole as f64);
        rows.sort_unstable_by(|a, b| b.weight.total_cmp(&a.weight).then_with(|| names.id(a.row).cmp(names.id(b.row))));

        let zeros = rounded.units.iter().filter(|units| **units == 0).count();
        let warnings = [
            (rounded.breaks_a_cap && whole < UNITS_OF_NO_ACCOUNT).then(|| {
                format!("At {decimals} decimals the weights cannot total 1 without passing a cap. Use more decimals.")
            }),
            (zeros > 0).then(|| {
                format!(
                    "At {decimals} decimals the weight is 0 for {}. Use more decimals.",
                    counted(zeros, "constituent")
                )
            }),
        ];
        let is_used = |place: &usize| rows.iter().any(|line| !line.states[*place].is_nan());
        let states: Vec<_> = (0..STATES.len()).filter(is_used).collect();
        let ids = names.clone();
        let rows = Table::of("Weights", rows)
            .cells("id", move |line| Cell::Text(ids.id(line.row).into()))
            .left_aligned()
            .each([Field::Name, Field::Country, Field::Sector], |table, field| {
                let names = names.clone();
                table.cells(field.key(), move |line| Cell::Text(names.text(field, line.row).into())).left_aligned()
            })
            .percent("parent_weight", |line| line.parent_weight)
            .decimals(decimals)
            .percent("weight", |line| line.weight)
            .decimals(decimals)
            // The next review may start from the factors, so they keep their precision whatever the weights have.
            .number("factor", Unit::Plain, |line| line.factor)
            .decimals(DEFAULT_DECIMALS)
            .each(states, |table, place| {
                table.number(STATES[place].0.key(), STATES[place].1, move |line| line.states[place])
            });
        Self { rows, warnings: warnings.into_iter().flatten().collect(), dialect: format.dialect }
    }

    fn with_shares(mut self, review: &Review, index_value: f64) -> Result<Self, String> {
        let snapshot = review.snapshot.clone();
        let lacking = "Index shares need a column of prices. Map one (--map price=HEADER), or join a file that has it (--join FILE).";
        snapshot
            .numbers(Field::Price)
            .ok_or_else(|| snapshot.fault(Field::Price).map_or(lacking, |fault| fault).to_string())?;
        let has_price = |row: &&usize| snapshot.number(Field::Price)(**row) > 0.0;
        let unpriced: Vec<_> =
            review.ranked.iter().filter(|row| !has_price(row)).map(|&row| snapshot.id(row)).collect();
        if !unpriced.is_empty() {
            let (count, ids) = (counted(unpriced.len(), "constituent"), listed(&unpriced, 5));
            self.warnings.push(format!("Index shares are empty for {count} with no price: {ids}."));
        }
        self.rows = self.rows.number(INDEX_SHARES, Unit::Plain, move |line| {
            let price = snapshot.number(Field::Price)(line.row);
            if price > 0.0 { line.weight * index_value / price } else { f64::NAN }
        });
        Ok(self)
    }

    fn done(self) -> WeightsFile {
        WeightsFile { table: self.rows.done(), warnings: self.warnings, dialect: self.dialect }
    }
}
