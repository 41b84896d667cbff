//! The cells of one sheet, packed into a single string, and the limits on their number.

use super::Problem;

pub const MAX_BYTES: u64 = 256 << 20;
pub const MAX_ROWS: usize = 1_000_000;
pub const MAX_COLUMNS: usize = 1_000;
const MAX_CELLS: usize = 100_000_000;
/// Room for title rows and a header above a full table.
pub const SPARE_ROWS: usize = 200;
/// Marks a cell that a workbook holds as a number, and that no spelling convention applies to.
const TYPED: u32 = 1 << 31;

pub fn too_large() -> Problem {
    Problem::new(
        "it is larger than the limit of 256 MB, which also applies once unzipped. Save only the rows and columns that you need.",
    )
}

pub fn too_many_rows() -> Problem {
    Problem::new("it has more than the limit of 1,000,000 rows. Split it, or save only the rows that you need.")
}

pub fn too_many_columns() -> Problem {
    Problem::new("it has more than the limit of 1,000 columns. Save only the columns that you need.")
}

#[derive(Debug, Default)]
pub struct Grid {
    pub sheet: Option<String>,
    /// For people, as in "comma-separated text, UTF-8".
    pub format: String,
    pub separator: Option<u8>,
    pub is_hidden: bool,
    pub notes: Vec<Problem>,
    text: String,
    /// Where each cell ends in `text`.
    ends: Vec<u32>,
    /// Each row as (end in `ends`, line in the file). Empty rows are not kept.
    rows: Vec<(u32, u32)>,
}

impl Grid {
    pub fn new(sheet: Option<String>, format: &str) -> Self {
        Self { sheet, format: format.into(), ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn line(&self, row: usize) -> usize {
        self.rows[row].1 as usize
    }

    fn start(&self, row: usize) -> usize {
        row.checked_sub(1).map_or(0, |before| self.rows[before].0 as usize)
    }

    fn offset(&self, cell: usize) -> usize {
        cell.checked_sub(1).map_or(0, |before| (self.ends[before] & !TYPED) as usize)
    }

    pub fn width(&self, row: usize) -> usize {
        self.rows[row].0 as usize - self.start(row)
    }

    /// Trimmed, and empty past the end of the row.
    pub fn cell(&self, row: usize, column: usize) -> &str {
        let cell = self.start(row) + column;
        if column < self.width(row) { &self.text[self.offset(cell)..self.offset(cell + 1)] } else { "" }
    }

    pub fn is_typed(&self, row: usize, column: usize) -> bool {
        column < self.width(row) && self.ends[self.start(row) + column] & TYPED != 0
    }

    pub fn row(&self, row: usize) -> Vec<&str> {
        (0..self.width(row)).map(|column| self.cell(row, column)).collect()
    }

    pub fn filled(&self, row: usize) -> impl Iterator<Item = &str> {
        (0..self.width(row)).map(move |column| self.cell(row, column)).filter(|cell| !cell.is_empty())
    }

    /// Adds a cell to the row being built. Columns come in rising order; any skipped are empty.
    pub fn put(&mut self, column: usize, text: &str, is_typed: bool) -> Result<(), Problem> {
        let text = unguarded(
            text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')),
        );
        if column >= MAX_COLUMNS {
            return if text.is_empty() { Ok(()) } else { Err(too_many_columns()) };
        }
        if self.text.len() + text.len() > 2 * MAX_BYTES as usize {
            return Err(too_large());
        }
        if self.ends.len() > MAX_CELLS {
            return Err(Problem::new("it has more than the limit of 100,000,000 cells. Save only what you need."));
        }
        let cell = self.start(self.len()) + column;
        if cell > self.ends.len() {
            self.ends.resize(cell, self.text.len() as u32);
        }
        self.text.push_str(text);
        self.ends.push(self.text.len() as u32 | if is_typed { TYPED } else { 0 });
        Ok(())
    }

    pub fn end_row(&mut self, line: usize) -> Result<(), Problem> {
        let start = self.start(self.len());
        if self.offset(start) == self.text.len() {
            self.ends.truncate(start);
        } else if self.len() >= MAX_ROWS + SPARE_ROWS {
            return Err(too_many_rows());
        } else {
            self.rows.push((self.ends.len() as u32, line as u32));
        }
        Ok(())
    }
}

/// Undoes the two ways of keeping text from a spreadsheet's formulas: our leading apostrophe, and `="005930"`.
fn unguarded(text: &str) -> &str {
    match text.strip_prefix('\'') {
        Some(rest) if crate::model::looks_like_formula(rest) => rest,
        _ => text
            .strip_prefix("=\"")
            .and_then(|rest| rest.strip_suffix('"'))
            .filter(|inner| !inner.contains('"'))
            .unwrap_or(text),
    }
}
