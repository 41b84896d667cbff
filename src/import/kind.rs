//! What a file holds, going by its headers.

use super::grid::Grid;
use super::headers::HEADER_SEARCH;
use super::{Source, events, indicators};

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
