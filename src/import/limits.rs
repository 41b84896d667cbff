//! The limits on a file's size. Each is checked before the memory is taken.

use super::problem::Problem;

pub const MAX_BYTES: u64 = 256 << 20;
pub const MAX_CELLS: usize = 50_000_000;
pub const MAX_SHEETS: usize = 5_000;
/// For the tags of a web page and the values of JSON or XML, which are held as a tree.
pub const MAX_NODES: usize = 4_000_000;
/// Each costs some fifty bytes in a snapshot, however short it is.
pub const MAX_TEXTS: usize = 10_000_000;
/// Room for title rows and a header above a full table.
pub const SPARE_ROWS: usize = 200;
/// A spreadsheet may pad every row with empty cells up to its own last column.
pub const WIDEST_SPREADSHEET: usize = 16_384;

/// What a file may still take. Its sheets share the bytes and the cells.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub rows: usize,
    pub columns: usize,
    bytes: usize,
    cells: usize,
}

impl Default for Budget {
    fn default() -> Self {
        // Text in a code page can double in size as UTF-8.
        Self { rows: 1_000_000, columns: 1_000, bytes: 2 * MAX_BYTES as usize, cells: MAX_CELLS }
    }
}

impl Budget {
    pub fn for_prices() -> Self {
        Self { rows: 10_000_000, columns: WIDEST_SPREADSHEET, ..Self::default() }
    }

    #[inline]
    pub fn spend(&mut self, bytes: usize, cells: usize) -> Result<(), Problem> {
        self.bytes = self.bytes.checked_sub(bytes).ok_or_else(too_large)?;
        self.cells = self.cells.checked_sub(cells).ok_or_else(too_many_cells)?;
        Ok(())
    }

    pub fn too_many_rows(self) -> Problem {
        too_many(self.rows, "rows")
    }

    pub fn too_many_columns(self) -> Problem {
        too_many(self.columns, "columns")
    }
}

pub fn too_large() -> Problem {
    Problem::new(
        "it is larger than the limit of 256 MB, which also applies once unzipped. Save only the rows and columns that you need.",
    )
}

pub fn too_many_cells() -> Problem {
    too_many(MAX_CELLS, "cells, counting the empty ones among the rest")
}

pub fn too_many(limit: usize, things: &str) -> Problem {
    let digits = limit.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    let limit = groups.join(",");
    Problem::new(format!("it has more than the limit of {limit} {things}. Save only the table that you need, as CSV."))
}
