//! The invented sample: its built-in files, and the seeded generator that makes them.

mod built_in;
mod generate;
mod indicators;
mod prices;
mod snapshot;
mod world;

use built_in::current_name;
pub use generate::{files, history};

use crate::import::Source;
use crate::model::Methodology;

/// A built-in file, or one of the history, which is generated when asked for.
pub fn source(name: &str) -> Option<Source> {
    built_in::find(name).or_else(|| generate::history_file(name))
}

pub fn snapshot() -> Source {
    built_in::nth(0)
}

pub fn indicators() -> Source {
    built_in::nth(1)
}

pub fn prices() -> Source {
    built_in::nth(2)
}

pub fn current(methodology: &Methodology) -> Option<Source> {
    source(&current_name(methodology))
}

#[cfg(test)]
mod tests;
