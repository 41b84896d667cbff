//! The cells of one sheet, packed into one string a column.

use rayon::prelude::*;

use super::limits::{Budget, SPARE_ROWS};
use super::problem::Problem;

/// Marks a cell that a workbook holds as a number, and that no spelling convention applies to.
const TYPED: u32 = 1 << 31;
/// What an empty column costs in memory, counted in cells.
const COLUMN_COST: usize = size_of::<Packed>() / size_of::<u32>();

#[derive(Debug, Default)]
pub struct Grid {
    pub sheet: Option<String>,
    /// For people, as in "comma-separated text, UTF-8".
    pub format: String,
    pub separator: Option<u8>,
    pub is_hidden: bool,
    /// It is one of the tables that were found in a page or among records, and has no name of the author's.
    pub is_found: bool,
    /// Text from outside the cells that may date them, such as a page's headings.
    pub captions: Vec<String>,
    /// In order.
    pub hidden_lines: Vec<usize>,
    pub notes: Vec<Problem>,
    /// What is left for this sheet and those after it.
    pub budget: Budget,
    /// By column, because nearly all reading runs down one.
    columns: Vec<Packed>,
    /// Each row as (width, line in the file). Empty rows are not kept.
    rows: Vec<(u32, u32)>,
    /// The width of the row being built, and whether it has any text.
    open_row: (usize, bool),
}

#[derive(Debug, Default)]
struct Packed {
    text: String,
    /// Where each row's cell ends in `text`, as far as the last that is filled.
    ends: Vec<u32>,
}

impl Grid {
    pub fn new(sheet: Option<String>, format: &str, budget: Budget) -> Self {
        Self { sheet, format: format.into(), budget, ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn line(&self, row: usize) -> usize {
        self.rows[row].1 as usize
    }

    /// Whether empty lines stand between it and the row before.
    pub fn follows_a_gap(&self, row: usize) -> bool {
        row > 0 && self.line(row) > self.line(row - 1) + 1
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
        self.open_row.0 = self.open_row.0.max(self.budget.columns.min(column + 1));
        if text.is_empty() {
            return Ok(());
        }
        if column >= self.columns.len() {
            if column >= self.budget.columns {
                return Err(self.budget.too_many_columns());
            }
            self.budget.spend(0, (column + 1 - self.columns.len()) * COLUMN_COST)?;
            self.columns.resize_with(column + 1, Packed::default);
        }
        let (packed, row) = (&mut self.columns[column], self.rows.len());
        let skipped = row
            .checked_sub(packed.ends.len())
            .ok_or_else(|| Problem::new("it gives one cell twice. Save it again."))?;
        self.budget.spend(text.len(), skipped + 1)?;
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
        if height + other.len() > self.budget.rows + SPARE_ROWS {
            return None;
        }
        let (bytes, cells) =
            other.columns.iter().fold((0, 0), |sum, own| (sum.0 + own.text.len(), sum.1 + own.ends.len()));
        self.budget.spend(bytes, cells + padding).ok()?;
        self.columns.resize_with(self.columns.len().max(other.columns.len()), Packed::default);
        self.columns.par_iter_mut().zip(other.columns).filter(|(_, below)| !below.ends.is_empty()).for_each(
            |(own, below)| {
                let offset = own.text.len() as u32;
                own.ends.reserve_exact(height + below.ends.len() - own.ends.len());
                own.text.reserve_exact(below.text.len());
                own.ends.resize(height, offset);
                own.ends.extend(below.ends.iter().map(|end| end + offset));
                own.text.push_str(&below.text);
            },
        );
        self.rows.extend(other.rows);
        Some(self)
    }

    /// Whether the row being built has any text.
    pub fn has_open_row(&self) -> bool {
        self.open_row.1
    }

    pub fn end_row(&mut self, line: usize) -> Result<(), Problem> {
        let (width, has_text) = std::mem::take(&mut self.open_row);
        if has_text && self.len() >= self.budget.rows + SPARE_ROWS {
            return Err(self.budget.too_many_rows());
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
