//! The sample's files that are built into the program.

use crate::import::{Origin, Source};
use crate::model::Methodology;

pub const SNAPSHOT: &str = "snapshot.csv";
pub const INDICATORS: &str = "indicators.csv";
pub const PRICES: &str = "prices.csv";
pub const EVENTS: &str = "history/events.csv";

macro_rules! built_in {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../sample_data/", $name)))),*] };
}

pub static FILES: [(&str, &str); 9] = built_in!(
    "snapshot.csv",
    "indicators.csv",
    "prices.csv",
    "current_fm100.csv",
    "current_fem-select.csv",
    "current_value-select.csv",
    "current_yield-low-vol.csv",
    "current_workforce.csv",
    "current_capped.csv"
);

pub fn named(name: &str, text: impl Into<Vec<u8>>) -> Source {
    Source::new(Origin::Sample(name.into()), text)
}

pub fn nth(place: usize) -> Source {
    named(FILES[place].0, FILES[place].1)
}

pub fn find(name: &str) -> Option<Source> {
    FILES.iter().position(|(own, _)| *own == name).map(nth)
}

pub fn current_name(methodology: &Methodology) -> String {
    format!("current_{}.csv", methodology.id)
}
