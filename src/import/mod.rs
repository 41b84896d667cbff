//! Reads users' files: bytes, then a grid of cells, then a table with mapped columns, then the model.

mod archive;
mod cells;
mod date;
mod decode;
mod delimited;
pub mod events;
mod grid;
mod headers;
mod identity;
pub mod indicators;
pub mod join;
mod mapping;
mod markup;
mod number;
mod options;
mod problem;
mod sections;
pub mod securities;
pub mod share_classes;
mod source;
mod table;
mod title;
mod workbook;

pub use decode::text as decode_text;
pub use options::{DateOrder, Decimal, Filter, ReadOptions, Scale};
pub use problem::{ImportError, Problem};
pub use source::{Origin, Source};
pub use table::{Preview, Report};

/// What a file holds, going by its headers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Securities,
    Indicators,
    Events,
}

pub fn kind_of(source: &Source) -> FileKind {
    let sheets = source.sheets().unwrap_or_default();
    let has = |score: fn(&[&str]) -> usize| {
        sheets.iter().any(|grid| (0..grid.len().min(table::HEADER_SEARCH)).any(|row| score(&grid.row(row)) >= 3))
    };
    if has(indicators::header_score) {
        FileKind::Indicators
    } else if has(events::header_score) {
        FileKind::Events
    } else {
        FileKind::Securities
    }
}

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
