//! What `yield-low-vol` says of its own tests and steps. The Selection step and the optimiser speak for themselves.

use crate::model::{Comparison, Field, Lever, Rule, Unit};

pub const SUMMARY: &str =
    "Well-rated, liquid securities of 14 emerging markets, optimised for high yield and low volatility.";

pub static TRADED: Rule = Rule::new("6-month traded value", Unit::Money, Comparison::AtLeast)
    .lever(Lever::Cell(Field::TradedValue, "6-month traded value"));

pub fn illiquid(minimum: f64) -> String {
    format!("with less than {} US dollars traded a year", Unit::Money.show(minimum))
}

pub fn stand_in(raw: Field, exposure: Field) -> String {
    format!("{} is standardised as a stand-in for {}.", raw.key(), exposure.key())
}
