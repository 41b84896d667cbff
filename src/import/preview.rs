//! The top of a table as it was read, for the user to check.

use jiff::civil::Date;

use super::options::Scale;
use crate::model::{Field, fold};

#[derive(Clone, Debug, Default)]
pub struct Preview {
    pub format: String,
    pub sheets: Vec<String>,
    pub sheet: Option<String>,
    /// `None` if the table has no header.
    pub header_line: Option<usize>,
    /// As the file has them, and so perhaps empty.
    pub headers: Vec<String>,
    /// Each as (field, column, unit of its bare numbers).
    pub fields: Vec<(Field, usize, Scale)>,
    /// Each with its line.
    pub rows: Vec<(usize, Vec<String>)>,
    pub row_count: usize,
    /// In order, if the file holds several.
    pub dates: Vec<Date>,
}

impl Preview {
    /// The same for files of one layout, so that a mapping can be remembered for it.
    pub fn layout(&self) -> String {
        self.headers.iter().map(|header| fold(header)).collect::<Vec<_>>().join("|")
    }

    pub fn name(&self, column: usize) -> String {
        column_name(&self.headers, column)
    }
}

/// What a mapping or a filter calls a column: its header, or its place if that is empty or another's too.
pub fn column_name(headers: &[impl AsRef<str>], column: usize) -> String {
    let own = headers.get(column).map_or("", AsRef::as_ref);
    if own.is_empty() || headers[..column].iter().any(|earlier| earlier.as_ref() == own) {
        format!("Column {}", column + 1)
    } else {
        own.into()
    }
}
