//! Reads users' files: bytes, then a grid of cells, then a table with mapped columns, then the model.

mod cells;
mod cues;
mod date;
pub mod events;
mod formats;
mod grid;
mod headers;
pub mod indicators;
mod kind;
mod limits;
mod mapping;
mod number;
mod options;
mod preview;
pub mod prices;
mod problem;
mod report;
mod search;
mod sections;
pub mod securities;
pub mod share_classes;
mod source;
mod table;

pub use formats::decode::text as decode_text;
pub use kind::{FileKind, is_price_history, kind_of};
pub use options::{Answer, DateOrder, Decimal, Filter, ReadOptions, Scale};
pub use preview::Preview;
pub use problem::{ImportError, Problem};
pub use report::{Doubt, Doubted, Report};
pub use source::{Origin, Source};

/// A typed date in any usual spelling, unless it can be read in two ways.
pub fn clear_date(text: &str) -> Option<jiff::civil::Date> {
    date::parse(text).settled(None)
}

/// The date in a file's name, unless it can be read in two ways.
pub fn date_in_name(source: &Source) -> Option<jiff::civil::Date> {
    date::in_text(&source.name()).settled(source.options.dates)
}

#[cfg(test)]
mod tests;
