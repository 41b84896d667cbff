//! The cells of one sheet, packed into one string a column, and the limits on their number.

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
    /// By column, because nearly all reading runs down one.
    columns: Vec<Packed>,
    /// Each row as (width, line in the file). Empty rows are not kept.
    rows: Vec<(u32, u32)>,
    /// The width of the row being built, and whether it has any text.
    open_row: (usize, bool),
    bytes: usize,
    cells: usize,
}

#[derive(Debug, Default)]
struct Packed {
    text: String,
    /// Where each row's cell ends in `text`, as far as the last that is filled.
    ends: Vec<u32>,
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

    pub fn width(&self, row: usize) -> usize {
        self.rows[row].0 as usize
    }

    /// Trimmed, and empty past the end of the row.
    #[inline]
    pub fn cell(&self, row: usize, column: usize) -> &str {
        let Some(Packed { text, ends }) = self.columns.get(column).filter(|own| row < own.ends.len()) else {
            return "";
        };
        let offset = |row: usize| (ends[row] & !TYPED) as usize;
        &text[row.checked_sub(1).map_or(0, offset)..offset(row)]
    }

    #[inline]
    pub fn is_typed(&self, row: usize, column: usize) -> bool {
        self.columns.get(column).and_then(|own| own.ends.get(row)).is_some_and(|end| end & TYPED != 0)
    }

    pub fn row(&self, row: usize) -> Vec<&str> {
        (0..self.width(row)).map(|column| self.cell(row, column)).collect()
    }

    pub fn filled(&self, row: usize) -> impl Iterator<Item = &str> {
        (0..self.width(row)).map(move |column| self.cell(row, column)).filter(|cell| !cell.is_empty())
    }

    /// Adds a cell to the row being built. Any column that is skipped is empty.
    #[inline]
    pub fn put(&mut self, column: usize, text: &str, is_typed: bool) -> Result<(), Problem> {
        let text = tidied(text);
        self.open_row.0 = self.open_row.0.max(MAX_COLUMNS.min(column + 1));
        if text.is_empty() {
            return Ok(());
        }
        if column >= self.columns.len() {
            if column >= MAX_COLUMNS {
                return Err(too_many_columns());
            }
            self.columns.resize_with(column + 1, Packed::default);
        }
        let (packed, row) = (&mut self.columns[column], self.rows.len());
        let skipped = row
            .checked_sub(packed.ends.len())
            .ok_or_else(|| Problem::new("it gives one cell twice. Save it again."))?;
        (self.bytes, self.cells) = (self.bytes + text.len(), self.cells + skipped + 1);
        // Text in a code page can double in size as UTF-8.
        if self.bytes > 2 * MAX_BYTES as usize {
            return Err(too_large());
        }
        if self.cells > MAX_CELLS {
            return Err(Problem::new("it has more than the limit of 100,000,000 cells. Save only what you need."));
        }
        if skipped > 0 {
            packed.ends.resize(row, packed.text.len() as u32);
        }
        packed.text.push_str(text);
        packed.ends.push(packed.text.len() as u32 | if is_typed { TYPED } else { 0 });
        self.open_row.1 = true;
        Ok(())
    }

    /// With the other's rows below its own. `None` if together they pass a limit.
    pub fn with_rows_of(mut self, other: Self) -> Option<Self> {
        let height = self.len();
        let padding = height * other.columns.len();
        if height + other.len() > MAX_ROWS + SPARE_ROWS || self.cells + padding + other.cells > MAX_CELLS {
            return None;
        }
        self.columns.resize_with(self.columns.len().max(other.columns.len()), Packed::default);
        for (own, below) in self.columns.iter_mut().zip(other.columns).filter(|(_, below)| !below.ends.is_empty()) {
            let offset = own.text.len() as u32;
            own.ends.resize(height, offset);
            own.ends.extend(below.ends.iter().map(|end| end + offset));
            own.text.push_str(&below.text);
        }
        self.rows.extend(other.rows);
        Some(Self { bytes: self.bytes + other.bytes, cells: self.cells + padding + other.cells, ..self })
    }

    pub fn end_row(&mut self, line: usize) -> Result<(), Problem> {
        let (width, has_text) = std::mem::take(&mut self.open_row);
        if has_text && self.len() >= MAX_ROWS + SPARE_ROWS {
            return Err(too_many_rows());
        }
        self.rows.extend(has_text.then_some((width as u32, line as u32)));
        Ok(())
    }
}

#[inline]
fn tidied(text: &str) -> &str {
    let is_plain = |byte: Option<&u8>| byte.is_none_or(|byte| (b'('..=b'z').contains(byte) && *byte != b'=');
    if is_plain(text.as_bytes().first()) && is_plain(text.as_bytes().last()) {
        return text;
    }
    unguarded(text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')))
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
