//! What a weights file needs before it can be traded: the user's own columns, and index shares.

use serde::{Deserialize, Serialize};

use crate::import::Report;
use crate::model::{ColumnData, Field, Grouping, Review, Snapshot, Unit, fold, listed};
use crate::present::table::Cell;

pub const INDEX_SHARES: &str = "index_shares";
/// Every weights file has these.
const STANDARD: [Field; 4] = [Field::Id, Field::Name, Field::Country, Field::Sector];

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ProForma {
    /// Keys, or the files' own headers.
    pub columns: Vec<String>,
    /// The value of the whole index, in the currency of the prices.
    pub index_value: Option<f64>,
}

/// Where a further column's cells come from.
#[derive(Clone, Copy)]
enum Origin {
    Column(usize),
    Labels(Grouping),
    FloatMcap,
    AsOf,
}

/// One further column of a weights file.
pub struct Extra {
    snapshot: Snapshot,
    origin: Origin,
    /// A header such as "Value (USD m)" states a unit, which is 10 to this power.
    exponent: i32,
}

impl Extra {
    pub fn is_text(&self) -> bool {
        matches!(self.cell(0), Cell::Text(_))
    }

    pub fn cell(&self, row: usize) -> Cell {
        let snapshot = &self.snapshot;
        let number = |value: f64, unit: Unit| match unit {
            Unit::Flag | Unit::Date | Unit::Rating if value.is_nan() => Cell::Text(String::new()),
            Unit::Flag | Unit::Date | Unit::Rating => Cell::Text(unit.show(value)),
            _ if self.exponent == 0 => Cell::Number(value, unit),
            _ => Cell::Number(value / 10_f64.powi(self.exponent), Unit::Plain),
        };
        match self.origin {
            Origin::Column(index) => match snapshot.column_at(index).map(|column| &column.data) {
                Some(ColumnData::Text(labels)) => Cell::Text(labels.of(row).to_string()),
                Some(ColumnData::Numbers(unit, values)) => number(values[row], *unit),
                None => Cell::Text(String::new()),
            },
            Origin::Labels(grouping) => Cell::Text(snapshot.labels(grouping).of(row).to_string()),
            Origin::FloatMcap => number(snapshot.float_mcap()[row], Unit::Money),
            Origin::AsOf => Cell::Text(snapshot.as_of().map(|date| date.to_string()).unwrap_or_default()),
        }
    }
}

/// The columns that a snapshot can give, under our keys and under the headers of the files that it was read from.
#[derive(Clone, Copy)]
pub struct Available<'a> {
    pub snapshot: &'a Snapshot,
    pub reports: &'a [Report],
}

impl<'a> Available<'a> {
    fn origin_of(self, field: Field) -> Option<Origin> {
        let column = self.snapshot.columns().iter().position(|column| column.field == Some(field));
        column.map(Origin::Column).or(match field {
            Field::Id => Some(Origin::Labels(Grouping::Security)),
            Field::Issuer => Some(Origin::Labels(Grouping::Issuer)),
            Field::Group => Some(Origin::Labels(Grouping::Entity)),
            Field::FloatMcap => Some(Origin::FloatMcap),
            Field::AsOf => self.snapshot.as_of().map(|_| Origin::AsOf),
            _ => None,
        })
    }

    /// Each as (name, the field that it is, origin, exponent). Of two with one name, the first is meant.
    fn all(self) -> impl Iterator<Item = (&'a str, Option<Field>, Origin, i32)> {
        let others = self.snapshot.all_columns().enumerate().filter(|(_, column)| column.field.is_none());
        let others = others.map(|(index, column)| {
            let in_percent = column.name.contains('%') && matches!(column.data, ColumnData::Numbers(Unit::Percent, _));
            (column.name.as_str(), None, Origin::Column(index), if in_percent { -2 } else { 0 })
        });
        let keys =
            Field::ALL.iter().filter_map(move |&field| Some((field.key(), Some(field), self.origin_of(field)?, 0)));
        let headers = self.reports.iter().flat_map(move |report| {
            report.preview.fields.iter().filter_map(move |&(field, column, scale)| {
                // Weights that are no column of their own stood in for the market values.
                let origin = self.origin_of(if field == Field::Weight { Field::FloatMcap } else { field })?;
                Some((report.preview.headers.get(column)?.as_str(), Some(field), origin, scale.exponent()))
            })
        });
        others.chain(keys).chain(headers)
    }

    /// One name for each column that a weights file lacks, as the user's own file has it.
    pub fn offered(self) -> Vec<String> {
        let all: Vec<_> = self.all().collect();
        let name_of = |field: Field| {
            let names = all.iter().filter(|(_, own, ..)| *own == Some(field));
            names.take(2).last().map(|(name, ..)| name.to_string())
        };
        let fields = Field::ALL.iter().copied().filter(|field| !STANDARD.contains(field));
        let fields = fields.filter(|&field| field == Field::FloatMcap || self.snapshot.has(field));
        let others = all.iter().filter(|(_, field, ..)| field.is_none()).map(|(name, ..)| name.to_string());
        fields.filter_map(name_of).chain(others).collect()
    }

    pub fn find(self, name: &str) -> Result<Extra, String> {
        let loosely = || self.all().find(|(own, ..)| !fold(name).is_empty() && fold(own) == fold(name));
        let (.., origin, exponent) = self.all().find(|(own, ..)| *own == name).or_else(loosely).ok_or_else(|| {
            format!("The snapshot has no column \"{name}\" to write. It has {}.", listed(self.offered(), 30))
        })?;
        Ok(Extra { snapshot: self.snapshot.clone(), origin, exponent })
    }
}

impl ProForma {
    /// What this snapshot can give of a choice that was made for another.
    pub fn fitted_to(&self, available: Available) -> Self {
        Self {
            columns: self.columns.iter().filter(|name| available.find(name).is_ok()).cloned().collect(),
            index_value: self.index_value.filter(|_| available.snapshot.has(Field::Price)),
        }
    }
}

/// Where a file gives its shares, a market value that is not shares times price shows a price in another currency.
pub fn doubt_about_currency(review: &Review, available: Available) -> Option<String> {
    /// Funds price their holdings and their totals at different moments.
    const SLACK: f64 = 0.1;
    let snapshot = &review.snapshot;
    let preview = &available.reports.first()?.preview;
    let header = &preview.headers[preview.fields.iter().find(|(field, ..)| *field == Field::Shares)?.1];
    let ColumnData::Numbers(_, shares) = &snapshot.columns().iter().find(|own| own.name == *header)?.data else {
        return None;
    };
    let prices = snapshot.numbers(Field::Price)?;
    let rate = |row: usize| snapshot.float_mcap()[row] / (shares[row] * prices[row]);
    let mut known = review.ranked.iter().copied().filter(|&row| rate(row).is_normal());
    let first = known.next()?;
    let odd: Vec<_> = known.filter(|&row| (rate(row) / rate(first)).ln().abs() > SLACK).collect();
    // A frozen line or two at a token price is no sign.
    (odd.iter().map(|&row| review.weights()[row]).sum::<f64>() > 0.01).then(|| {
        format!(
            "The prices may not all be in one currency: market value over shares times price differs between {} and {}. \
             Index shares are right only if they are.",
            snapshot.id(first),
            listed(odd.iter().map(|&row| snapshot.id(row)), 3)
        )
    })
}
