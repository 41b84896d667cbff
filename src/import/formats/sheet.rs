//! Fills grids from formats that give each cell with its place.

use std::collections::BTreeMap;

use crate::import::grid::Grid;
use crate::import::limits::{Budget, MAX_SHEETS, too_many};
use crate::import::problem::Problem;

/// The sheets of one file, which share its budget.
pub struct Book {
    pub sheets: Vec<Grid>,
    pub budget: Budget,
}

impl Book {
    pub fn new(budget: Budget) -> Self {
        Self { sheets: Vec::new(), budget }
    }

    pub fn start(&self, name: Option<String>, format: &str) -> Sheet {
        Sheet { grid: Grid::new(name, format, self.budget), row: 0, filled: 0, merged: BTreeMap::new(), stray: None }
    }

    pub fn add(&mut self, grid: Grid) -> Result<(), Problem> {
        if self.sheets.len() >= MAX_SHEETS {
            return Err(too_many(MAX_SHEETS, "tables"));
        }
        self.budget = grid.budget;
        self.sheets.push(grid);
        Ok(())
    }
}

/// Takes cells row by row, counted from 0.
pub struct Sheet {
    pub grid: Grid,
    row: usize,
    /// How many cells the open row has.
    filled: usize,
    /// By column, the first and last rows of a merged cell, and its text.
    merged: BTreeMap<usize, (usize, usize, String)>,
    /// The row of the first cell that lay alone past the last column.
    stray: Option<usize>,
}

impl Sheet {
    /// `height` is the number of rows that the cell spans.
    pub fn put(
        &mut self,
        (row, column): (usize, usize),
        text: &str,
        is_typed: bool,
        height: usize,
    ) -> Result<(), Problem> {
        if text.is_empty() {
            return Ok(());
        }
        if row != self.row {
            self.end_row()?;
            self.row = row;
        }
        if column >= self.grid.budget.columns && self.filled * 2 < self.grid.budget.columns {
            self.stray = self.stray.or(Some(row));
            return Ok(());
        }
        self.filled += 1;
        self.merged.remove(&column);
        // A label holds for each of its rows. An amount is theirs together, and must not count twice.
        if height > 1 && !is_typed && !crate::import::number::is_number(text) {
            self.merged.insert(column, (row, row.saturating_add(height - 1), text.into()));
        }
        self.grid.put(column, text, is_typed)
    }

    fn end_row(&mut self) -> Result<(), Problem> {
        self.merged.retain(|_, (_, last, _)| *last >= self.row);
        if self.grid.has_open_row() {
            for (&column, (_, _, text)) in self.merged.iter().filter(|(_, (first, ..))| *first < self.row) {
                self.grid.put(column, text, false)?;
            }
        }
        self.filled = 0;
        self.grid.end_row(self.row.saturating_add(1))
    }

    pub fn finish(mut self) -> Result<Grid, Problem> {
        self.end_row()?;
        let note = |row: usize| Problem::new("left out a cell far to the right of the table.").at(row + 1);
        self.grid.notes.extend(self.stray.map(note));
        self.grid.hidden_lines.sort_unstable();
        Ok(self.grid)
    }
}
