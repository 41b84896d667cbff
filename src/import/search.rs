//! Finds the table among a file's sheets, by its header.

use std::cmp::Reverse;

use super::grid::Grid;
use super::headers::HEADER_SEARCH;
use super::mapping::WHOLE;
use super::sections::is_non_equity_section;
use super::table::Table;
use super::{ImportError, Problem, Source, number};
use crate::model::{Word, listed};

/// Where a table may start.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub sheet: usize,
    pub row: usize,
    pub has_header: bool,
    /// How much its first row looks like the header that is sought; 2 or more is a likeness.
    pub merit: usize,
}

impl<'a> Table<'a> {
    /// `score` gives the merit of a row as the header.
    pub fn find(source: &'a Source, score: impl Fn(&[&str]) -> usize) -> Result<Self, ImportError> {
        Self::find_among(source, &score, |grids| best_headers(grids, &score))
    }

    /// `rank` gives the places, best first.
    pub fn find_among(
        source: &'a Source,
        score: &dyn Fn(&[&str]) -> usize,
        rank: impl FnOnce(&[Grid]) -> Vec<Place>,
    ) -> Result<Self, ImportError> {
        let mut grids = source.sheets().map_err(|problem| source.fail(problem))?;
        let sheets: Vec<_> = grids.iter().filter_map(|grid| grid.sheet.clone()).collect();
        if let Some(wanted) = source.options.sheet.as_ref().filter(|_| !sheets.is_empty()) {
            grids.retain(|grid| grid.sheet.as_ref().is_some_and(|name| name.eq_ignore_ascii_case(wanted)));
            if grids.is_empty() {
                let message = format!("there is no sheet \"{wanted}\". The sheets are {}.", listed(&sheets, 20));
                return Err(source.fail(Problem::new(message)));
            }
        }
        let places = rank(&grids);
        let Some(&best) = places.first() else {
            return Err(source.fail(Problem::new(
                "it holds no table. We need rows of two or more columns; in text, divided by commas, semicolons, tabs or bars.",
            )));
        };
        let rivals = places.iter().filter(|own| own.sheet != best.sheet && own.merit >= best.merit.clamp(2, WHOLE));
        let rivals = listed(rivals.filter_map(|own| grids[own.sheet].sheet.as_deref()), 4);

        let mut table = Self::at(source, grids.swap_remove(best.sheet), best.row, Vec::new());
        (table.has_header, table.sheets) = (best.has_header, sheets);
        if let (Some(sheet), false) = (&table.grid.sheet, rivals.is_empty()) {
            let message =
                format!("the sheet \"{sheet}\" was read, and not {rivals}. To read another, choose it (--sheet).");
            table.notes.push(Problem::new(message));
        }
        table.collect_rows(score)?;
        if table.rows.len() > source.budget.rows { Err(source.fail(source.budget.too_many_rows())) } else { Ok(table) }
    }
}

/// A sheet that is hidden, or named as an excerpt or as another class of assets.
pub fn is_secondary(grid: &Grid) -> bool {
    let name = grid.sheet.as_deref().unwrap_or_default();
    grid.is_hidden || Word::Excerpt.occurs_in(name) || Word::NonEquity.matches(name)
}

/// Each sheet's best header, best first.
pub fn best_headers(grids: &[Grid], score: &dyn Fn(&[&str]) -> usize) -> Vec<Place> {
    let place =
        |(sheet, grid)| header_of(grid, score).map(|(merit, row)| Place { sheet, row, has_header: true, merit });
    let mut places: Vec<_> = grids.iter().enumerate().filter_map(place).collect();
    places.sort_by_key(|own| (Reverse(WHOLE.min(own.merit)), is_secondary(&grids[own.sheet]), Reverse(own.merit)));
    places
}

/// The best header of a sheet, as (merit, row). With none that we know, the first of the widest rows of text.
fn header_of(grid: &Grid, score: &dyn Fn(&[&str]) -> usize) -> Option<(usize, usize)> {
    let candidates = (0..grid.len().min(HEADER_SEARCH)).filter(|&row| grid.filled(row).nth(1).is_some());
    let merit = |row: usize| {
        let score = Some(score(&grid.row(row))).filter(|&score| score > 1).unwrap_or(0);
        let is_text = !grid.filled(row).any(number::is_number);
        let width = if score > 0 { 0 } else { grid.filled(row).count() * if is_text { 2 } else { 1 } };
        (score > 0 && !is_non_equity_section(grid, row), score, width)
    };
    candidates
        .rev()
        .map(|row| (merit(row), row))
        .max_by_key(|&(merit, _)| merit)
        .map(|((_, score, _), row)| (score, row))
}
