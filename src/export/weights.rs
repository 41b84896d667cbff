//! The weights file, which is also a valid current index for the next review.

use serde::{Deserialize, Serialize};

use super::delimited::Dialect;
use super::rounding::{self, Cap};
use crate::model::{CurrentIndex, Field, Holding, Review, Unit, counted};
use crate::present::table::Table;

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

impl WeightsFile {
    pub fn of_review(review: &Review, format: Format) -> Self {
        let rows = review.ranked.iter().map(|&row| (review.holding(row), review.parent()[row]));
        Self::new(rows.collect(), &rounding::caps(review), format)
    }

    /// For an index between reviews, which has no parent weights.
    pub fn of_index(index: &CurrentIndex, format: Format) -> Self {
        Self::new(index.holdings.iter().map(|holding| (holding.clone(), f64::NAN)).collect(), &[], format)
    }

    /// Each row is a holding with its parent weight.
    fn new(mut rows: Vec<(Holding, f64)>, caps: &[Cap], format: Format) -> Self {
        let in_percent = if format.dialect.percent { 2 } else { 0 };
        let decimals = format.decimals.min(MAX_DECIMALS - in_percent);
        let whole = 10_i64.pow((decimals + in_percent) as u32);
        let rounded = rounding::round(&rows.iter().map(|(holding, _)| holding.weight).collect::<Vec<_>>(), caps, whole);
        rows.iter_mut()
            .zip(&rounded.units)
            .for_each(|((holding, _), &units)| holding.weight = units as f64 / whole as f64);
        rows.sort_unstable_by(|(a, _), (b, _)| b.weight.total_cmp(&a.weight).then_with(|| a.id.cmp(&b.id)));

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
            states.into_iter().filter(|(_, read)| rows.iter().any(|(holding, _)| read(holding).is_some())).collect();
        let table = Table::of("Weights", rows)
            .text("id", |(holding, _)| holding.id.clone())
            .text("name", |(holding, _)| holding.name.clone().unwrap_or_default())
            .text("country", |(holding, _)| holding.country.clone().unwrap_or_default())
            .text("sector", |(holding, _)| holding.sector.clone().unwrap_or_default())
            .percent("parent_weight", |(_, parent)| *parent)
            .decimals(decimals)
            .percent("weight", |(holding, _)| holding.weight)
            .decimals(decimals)
            // The next review may start from the factors, so they keep their precision whatever the weights have.
            .number("factor", Unit::Plain, |(holding, _)| holding.factor.unwrap_or(f64::NAN))
            .decimals(DEFAULT_DECIMALS)
            .each(states, |table, (field, read)| {
                let unit = if field == Field::YearsUnselected { Unit::Count } else { Unit::Plain };
                table.number(field.key(), unit, move |(holding, _)| read(holding).unwrap_or(f64::NAN))
            })
            .done();
        Self { table, warnings: warnings.into_iter().flatten().collect(), dialect: format.dialect }
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.dialect.csv(&self.table)
    }
}
