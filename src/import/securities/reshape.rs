//! Tables that are laid out for the eye or for a chart, turned into one row a security.

use foldhash::HashSet;

use super::infer::codes::has_ticker_shape;
use super::infer::relations::total_a_whole;
use crate::import::grid::Grid;
use crate::import::table::Table;
use crate::import::{Problem, date, number};

/// Fewer headers than this could be codes by chance.
const FEWEST_SECURITIES: usize = 5;

/// A row of the new table: its line in the file, and its cells with whether each is typed.
type Row<'a> = (usize, Vec<(&'a str, bool)>);

pub fn as_one_list(table: &mut Table) -> Result<(), Problem> {
    let Some((grid, note)) = side_by_side(table).or_else(|| column_a_security(table)).transpose()? else {
        return Ok(());
    };
    table.notes.push(Problem::new(note).at(table.header_line()));
    (table.rows, table.grid) = ((table.header_row + 1..grid.len()).collect(), grid);
    (table.units_row, table.repeats, table.joined_headers) = (None, Vec::new(), Vec::new());
    Ok(())
}

fn cell<'a>(table: &'a Table, row: usize, column: usize) -> (&'a str, bool) {
    (table.grid.cell(row, column), table.grid.is_typed(row, column))
}

/// With the old table's title above it.
fn rebuilt<'a>(table: &'a Table, headers: &[&'a str], rows: impl Iterator<Item = Row<'a>>) -> Result<Grid, Problem> {
    let old = &table.grid;
    let mut grid = Grid::new(old.sheet.clone(), &old.format, table.source.budget);
    grid.captions.clone_from(&old.captions);
    let title = (0..table.header_row)
        .map(|row| (old.line(row), (0..old.width(row)).map(|column| cell(table, row, column)).collect()));
    let header = (table.header_line(), headers.iter().map(|&text| (text, false)).collect());
    for (line, cells) in title.chain([header]).chain(rows) {
        cells.into_iter().enumerate().try_for_each(|(column, (text, is_typed))| grid.put(column, text, is_typed))?;
        grid.end_row(line)?;
    }
    Ok(grid)
}

/// One list that goes on in a second block of the same columns.
fn side_by_side(table: &Table) -> Option<Result<(Grid, &'static str), Problem>> {
    let headers = table.headers();
    let first = headers.iter().position(|header| !header.is_empty())?;
    let starts: Vec<_> = (first..headers.len()).filter(|&column| headers[column] == headers[first]).collect();
    let block = &headers[first..*starts.get(1)?];
    let block = &block[..=block.iter().rposition(|header| !header.is_empty())?];
    let is_copy = |&start: &usize| headers.get(start..start + block.len()) == Some(block);
    let is_all = headers.iter().skip(starts[starts.len() - 1] + block.len()).all(|header| header.is_empty());
    if block.len() < 2 || !starts.iter().all(is_copy) || !is_all {
        return None;
    }
    // Two lists of the same securities, such as before and after, are not one.
    let labels = |start: usize| -> HashSet<Vec<&str>> {
        let cells = |row| (start..start + block.len()).map(move |column| table.grid.cell(row, column));
        let labels = table
            .rows
            .iter()
            .map(|&row| cells(row).filter(|text| !text.is_empty() && !number::is_number(text)).collect());
        labels.filter(|own: &Vec<_>| !own.is_empty()).collect()
    };
    if labels(starts[0]).intersection(&labels(starts[1])).nth(1).is_some() {
        return None;
    }
    let row = |start: usize, row: usize| {
        (table.grid.line(row), (start..start + block.len()).map(|column| cell(table, row, column)).collect())
    };
    let rows = starts.iter().flat_map(|&start| table.rows.iter().map(move |&own| row(start, own)));
    Some(
        rebuilt(table, block, rows)
            .map(|grid| (grid, "the blocks of columns that stand side by side were read as one list.")),
    )
}

/// Weights with a row a date. Prices come in this layout too, but do not total 100%.
fn column_a_security(table: &Table) -> Option<Result<(Grid, &'static str), Problem>> {
    let (headers, &last) = (table.headers(), table.rows.last()?);
    let codes = headers
        .get(1..)
        .filter(|codes| codes.len() >= FEWEST_SECURITIES && codes.iter().all(|code| has_ticker_shape(code)))?;
    let weights: Vec<_> = (1..headers.len())
        .filter_map(|column| table.written(last, column).readings.0.into_iter().flatten().next())
        .collect();
    if date::parse_cell(table.grid.cell(last, 0)) == number::Readings::NONE || !total_a_whole(&weights) {
        return None;
    }
    let row = |row: usize, place: usize| {
        (table.grid.line(row), vec![cell(table, row, 0), (codes[place], false), cell(table, row, place + 1)])
    };
    let rows = table.rows.iter().flat_map(|&own| (0..codes.len()).map(move |place| row(own, place)));
    let note = "each column was read as a security, and each row as the weights of a date.";
    Some(
        rebuilt(table, &["Date", "Ticker", "Weight"], rows.filter(|(_, cells)| !cells[2].0.is_empty()))
            .map(|grid| (grid, note)),
    )
}
