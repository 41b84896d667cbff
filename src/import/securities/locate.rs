//! Finds the table of securities: under a known header, or else as the longest run of rows with one shape.

use std::cmp::Reverse;

use crate::import::cues::{Cue, Cues};
use crate::import::grid::Grid;
use crate::import::mapping::{Mapping, WHOLE};
use crate::import::search::{Place, best_headers, is_secondary};
use crate::import::sections::{divides_header, is_non_equity_section};
use crate::import::table::Table;
use crate::import::{ImportError, Source, date, number};

/// Rows past this many add nothing to the choice.
const DEEPEST: usize = 600;
/// How many times longer another table must be to displace one with a known header.
const FAR_LONGER: usize = 3;

/// Rows of figures, and the header that stands over them.
struct Run {
    place: Place,
    length: usize,
    width: usize,
    /// Those of all its headers.
    cues: Cues,
    /// Its header names both a security and a size.
    is_whole: bool,
}

pub fn table(source: &Source) -> Result<Table<'_>, ImportError> {
    let score = |cells: &[&str]| Mapping::score(cells, &source.options);
    Table::find_among(source, &score, |grids| {
        let mut places = best_headers(grids, &score);
        if let Some(better) = by_shape(grids, places.first().copied()) {
            places.retain(|own| own.sheet != better.sheet);
            places.insert(0, better);
        }
        places
    })
}

fn has_code(cues: Cues) -> bool {
    cues.has_any(&[Cue::Code, Cue::Key, Cue::Isin, Cue::Sedol])
}

/// A better place than `known`, which has the best of the known headers.
fn by_shape(grids: &[Grid], known: Option<Place>) -> Option<Place> {
    let known_whole = known.filter(|own| own.merit >= WHOLE);
    if let Some(Place { sheet, row, .. }) = known_whole {
        let cues = grids[sheet].filled(row).map(Cues::of).fold(Cues::default(), Cues::with);
        if has_code(cues) && !grids[sheet].is_found {
            return None;
        }
    }
    let runs: Vec<_> = grids.iter().enumerate().flat_map(|(sheet, grid)| runs(sheet, grid)).collect();
    let is_main = |run: &Run| {
        let grid = &grids[run.place.sheet];
        !(is_secondary(grid) || run.place.has_header && is_non_equity_section(grid, run.place.row))
    };
    let merit = |run: &Run| {
        let trust = if run.is_whole {
            20
        } else if run.cues.names_security() {
            4
        } else if run.place.has_header {
            2
        } else {
            1
        };
        run.length * run.width.min(4) * trust * if is_main(run) { 10 } else { 1 }
    };
    let best = runs.iter().min_by_key(|run| Reverse(merit(run)))?;
    let is_known = |run: &&Run| {
        run.place.has_header && known.is_some_and(|own| (own.sheet, own.row) == (run.place.sheet, run.place.row))
    };
    let wins = match (known_whole, runs.iter().find(is_known)) {
        // Names with weights and no codes may be a breakdown by sector, or the ten largest.
        (Some(known), Some(own)) => {
            let is_fuller = has_code(best.cues) || grids[known.sheet].is_found && !has_code(own.cues);
            best.is_whole && is_fuller && is_main(best) && best.length >= own.length * FAR_LONGER
        }
        (Some(_), None) => false,
        (None, _) => !is_known(&best) && (best.place.has_header || known.is_none_or(|own| own.merit == 0)),
    };
    wins.then_some(best.place)
}

/// Cuts a sheet at each row that has words above the figures of the rows that follow.
fn runs(sheet: usize, grid: &Grid) -> Vec<Run> {
    let depth = grid.len().min(DEEPEST);
    let figures_of = |row| (0..grid.width(row)).filter(|&column| number::is_number(grid.cell(row, column))).collect();
    let figures: Vec<Vec<usize>> = (0..depth).map(figures_of).collect();
    let widths: Vec<_> = (0..depth).map(|row| grid.filled(row).count()).collect();
    let is_data = |row: usize| widths[row] > 1 && !figures[row].is_empty();
    let is_header = |row: usize| {
        let below = (row + 1..depth.min(row + 5)).skip_while(|&own| !is_data(own)).take_while(|&own| is_data(own));
        let Some(below) = below
            .min_by_key(|&own| Reverse(widths[own]))
            .filter(|&own| widths[row] > 1 && widths[row] * 2 >= widths[own])
        else {
            return false;
        };
        let is_label = |column: usize| {
            let text = grid.cell(row, column);
            !number::is_missing(text) && (!number::is_number(text) || names_period(text))
        };
        let is_named = || grid.filled(row).any(|cell| Cues::of(cell).names_security());
        let has_only_periods = || row < 5 && figures[row].iter().all(|&column| is_label(column)) && is_named();
        let labels = figures[below].iter().filter(|&&column| is_label(column)).count();
        labels * 2 >= figures[below].len()
            && (figures[row].is_empty()
                || has_only_periods() && !figures[below].iter().all(|&column| names_period(grid.cell(below, column))))
    };
    let mut headers: Vec<_> = (0..depth).filter(|&row| is_header(row)).collect();
    // Of a header in two rows, the first stands for both, unless it only groups the columns or is a title.
    let is_second = |row: usize, all: &[usize]| {
        let is_wordy = || grid.filled(row).filter(|cell| !Cues::of(cell).is_empty()).count() * 2 >= widths[row];
        row > 0
            && all.contains(&(row - 1))
            && widths[row - 1] >= widths[row]
            && grid.line(row) == grid.line(row - 1) + 1
            && widths[row] > 2
            && is_wordy()
    };
    let all = headers.clone();
    let divides = |row: usize| divides_header(grid, row);
    headers.retain(|&row| !is_second(row, &all) || divides(row));
    headers.iter_mut().filter(|row| divides(**row)).for_each(|row| *row -= 1);
    headers.dedup();

    let starts = [None].into_iter().chain(headers.iter().copied().map(Some));
    let ends = headers.iter().copied().chain([depth]);
    let run = |(header, end): (Option<usize>, usize)| {
        let rows: Vec<_> = (header.map_or(0, |row| row + 1)..end).filter(|&row| is_data(row)).collect();
        let width = widths[*rows.get(rows.len() / 2)?];
        let mut alike = rows.iter().filter(|&&row| widths[row] * 3 > width * 2).peekable();
        let place =
            Place { sheet, row: header.or(alike.peek().map(|row| **row))?, has_header: header.is_some(), merit: 0 };
        let cues: Vec<_> = header.into_iter().flat_map(|row| grid.filled(row)).map(Cues::of).collect();
        let is_whole = cues.iter().any(|own| own.names_security()) && cues.iter().any(|own| own.names_size());
        let place = Place { merit: if is_whole { WHOLE } else { 0 }, ..place };
        Some(Run {
            place,
            length: alike.count(),
            width,
            cues: cues.into_iter().fold(Cues::default(), Cues::with),
            is_whole,
        })
    };
    starts.zip(ends).filter_map(run).collect()
}

/// A year or a date, as a header may be.
fn names_period(text: &str) -> bool {
    text.parse().is_ok_and(|year: u16| (1990..2100).contains(&year)) || date::parse(text) != number::Readings::NONE
}
