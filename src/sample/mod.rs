//! The invented sample: its built-in files, and the seeded generator that makes them.

mod generate;
mod indicators;
mod snapshot;
mod world;

use std::sync::LazyLock;

pub use generate::{files, history};
use world::World;

use crate::import::{Origin, Source};
use crate::model::Methodology;

pub const SNAPSHOT: &str = "snapshot.csv";
pub const INDICATORS: &str = "indicators.csv";
pub const EVENTS: &str = "history/events.csv";

macro_rules! built_in {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../sample_data/", $name)))),*] };
}

static BUILT_IN: [(&str, &str); 8] = built_in!(
    "snapshot.csv",
    "indicators.csv",
    "current_fm100.csv",
    "current_fem-select.csv",
    "current_value-select.csv",
    "current_yield-low-vol.csv",
    "current_workforce.csv",
    "current_capped.csv"
);

static WORLD: LazyLock<World> = LazyLock::new(World::new);

/// A built-in file, or one of the history, which is generated when asked for.
pub fn source(name: &str) -> Option<Source> {
    let built_in = BUILT_IN.iter().find(|(own, _)| *own == name).map(|(_, text)| (*text).to_string());
    built_in.or_else(|| generate::history_file(name)).map(|text| named(name, text))
}

fn named(name: &str, text: impl Into<Vec<u8>>) -> Source {
    Source::new(Origin::Sample(name.into()), text)
}

pub fn snapshot() -> Source {
    named(BUILT_IN[0].0, BUILT_IN[0].1)
}

pub fn indicators() -> Source {
    named(BUILT_IN[1].0, BUILT_IN[1].1)
}

fn current_name(methodology: &Methodology) -> String {
    format!("current_{}.csv", methodology.id)
}

pub fn current(methodology: &Methodology) -> Option<Source> {
    source(&current_name(methodology))
}

#[cfg(test)]
mod tests;
