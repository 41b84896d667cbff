//! Reads the values of options.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use jiff::civil::Date;

use crate::model::{ReviewKind, Unit};

pub fn kind() -> impl TypedValueParser<Value = ReviewKind> {
    let kinds = [ReviewKind::Full, ReviewKind::Partial];
    PossibleValuesParser::new(kinds.map(ReviewKind::name))
        .try_map(move |name| kinds.into_iter().find(|kind| kind.name() == name).ok_or("unknown review"))
}

pub fn date(text: &str) -> Result<Date, String> {
    text.parse()
        .ok()
        .filter(|date: &Date| (1900..=2999).contains(&date.year()))
        .ok_or_else(|| "write a real date as YYYY-MM-DD".into())
}

pub fn pair(text: &str) -> Result<(String, String), String> {
    text.split_once('=')
        .map(|(key, value)| (key.trim().into(), value.into()))
        .ok_or_else(|| "write it as NAME=VALUE".into())
}

pub fn amount(text: &str) -> Result<f64, String> {
    let amount = Unit::parse(text).filter(|amount| *amount > 0.0 && *amount <= 1e18);
    amount.ok_or_else(|| "write an amount above 0, such as 250000, 100m or 1.5bn".into())
}

pub fn share(text: &str) -> Result<f64, String> {
    let share = Unit::parse(text).filter(|share| *share > 0.0 && *share <= 1.0);
    share.ok_or_else(|| "write a share above 0 and up to 100%, such as 20%".into())
}
