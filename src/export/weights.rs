//! The weights file, which is also a valid current index for the next review.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::delimited::Dialect;
use super::pro_forma::{Available, INDEX_SHARES, ProForma, doubt_about_currency};
use super::rounding::{self, Cap};
use crate::model::{CurrentIndex, Field, Holding, Review, Unit, counted, listed};
use crate::present::table::{Rows, Table};

pub const DEFAULT_DECIMALS: usize = 12;
/// Beyond this a 64-bit float has no more digits to give.
pub const MAX_DECIMALS: usize = 15;
/// With this many units to the whole, one unit over a cap is within the tolerance of every limit.
const UNITS_OF_NO_ACCOUNT: i64 = 100_000_000_000;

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

/// One line of the file.
struct Line {
    /// Its weight is as written.
    holding: Holding,
    parent_weight: f64,
    /// In the review's snapshot.
    row: usize,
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
        let line = |holding: &Holding| Line { holding: holding.clone(), parent_weight: f64::NAN, row: 0 };
        Draft::new(index.holdings.iter().map(line).collect(), &[], format).done()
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
        let line = |&row: &usize| Line { holding: review.holding(row), parent_weight: review.parent()[row], row };
        Self::new(review.ranked.par_iter().with_min_len(4096).map(line).collect(), &rounding::caps(review), format)
    }

    fn new(mut rows: Vec<Line>, caps: &[Cap], format: Format) -> Self {
        let in_percent = if format.dialect.percent { 2 } else { 0 };
        let decimals = format.decimals.min(MAX_DECIMALS - in_percent);
        let whole = 10_i64.pow((decimals + in_percent) as u32);
        let rounded = rounding::round(&rows.iter().map(|line| line.holding.weight).collect::<Vec<_>>(), caps, whole);
        rows.iter_mut()
            .zip(&rounded.units)
            .for_each(|(line, &units)| line.holding.weight = units as f64 / whole as f64);
        rows.sort_unstable_by(|Line { holding: a, .. }, Line { holding: b, .. }| {
            b.weight.total_cmp(&a.weight).then_with(|| a.id.cmp(&b.id))
        });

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
        type Read = fn(&Holding) -> Option<f64>;
        let states: [(Field, Read); 2] =
            [(Field::CountryFactor, |own| own.country_factor), (Field::YearsUnselected, |own| own.years_unselected)];
        let states: Vec<_> =
            states.into_iter().filter(|(_, read)| rows.iter().any(|line| read(&line.holding).is_some())).collect();
        let rows = Table::of("Weights", rows)
            .text("id", |line| line.holding.id.clone())
            .text("name", |line| line.holding.name.clone().unwrap_or_default())
            .text("country", |line| line.holding.country.clone().unwrap_or_default())
            .text("sector", |line| line.holding.sector.clone().unwrap_or_default())
            .percent("parent_weight", |line| line.parent_weight)
            .decimals(decimals)
            .percent("weight", |line| line.holding.weight)
            .decimals(decimals)
            // The next review may start from the factors, so they keep their precision whatever the weights have.
            .number("factor", Unit::Plain, |line| line.holding.factor.unwrap_or(f64::NAN))
            .decimals(DEFAULT_DECIMALS)
            .each(states, |table, (field, read)| {
                let unit = if field == Field::YearsUnselected { Unit::Count } else { Unit::Plain };
                table.number(field.key(), unit, move |line| read(&line.holding).unwrap_or(f64::NAN))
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
            if price > 0.0 { line.holding.weight * index_value / price } else { f64::NAN }
        });
        Ok(self)
    }

    fn done(self) -> WeightsFile {
        WeightsFile { table: self.rows.done(), warnings: self.warnings, dialect: self.dialect }
    }
}
