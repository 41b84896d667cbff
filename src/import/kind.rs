//! What a file holds, going by its headers.

use super::cues::Cues;
use super::grid::Grid;
use super::headers::HEADER_SEARCH;
use super::{Source, events, indicators, prices};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Securities,
    Indicators,
    Events,
}

pub fn kind_of(source: &Source) -> FileKind {
    let kind = |sheets: &[Grid]| {
        let has = |score: fn(&[&str]) -> usize| {
            sheets.iter().any(|grid| (0..grid.len().min(HEADER_SEARCH)).any(|row| score(&grid.row(row)) >= 3))
        };
        if has(indicators::header_score) {
            FileKind::Indicators
        } else if has(events::header_score) {
            FileKind::Events
        } else {
            FileKind::Securities
        }
    };
    source.peek(kind).unwrap_or(FileKind::Securities)
}

/// Telling for certain means parsing it with wider limits, so that is spared for a file that names a size.
pub fn is_price_history(source: &Source) -> bool {
    let names_size = |grid: &Grid| {
        (0..grid.len().min(HEADER_SEARCH)).any(|row| grid.filled(row).any(|cell| Cues::of(cell).names_size()))
    };
    !source.peek(|sheets| sheets.iter().any(names_size)).unwrap_or(false) && prices::is_one(source)
}
