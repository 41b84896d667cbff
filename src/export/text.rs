//! Tables as aligned text, for the terminal.

use crate::present::table::Table;

/// A longer cell does not widen its column.
const WIDEST: usize = 44;

pub fn aligned(table: &Table) -> String {
    let headers = table.columns.iter().map(|column| column.label.clone()).collect();
    let cells =
        (0..table.len).map(|row| table.row(row).map(|cell| cell.shown().replace(char::is_control, " ")).collect());
    let rows: Vec<Vec<String>> = std::iter::once(headers).chain(cells).collect();
    let width = |column: usize| {
        rows.iter().map(|row| row[column].chars().count()).filter(|width| *width <= WIDEST).max().unwrap_or(0)
    };
    let widths: Vec<_> = (0..table.columns.len()).map(width).collect();
    let line = |row: &Vec<String>| {
        let padded = row.iter().zip(&widths).zip(&table.columns).map(|((text, &width), column)| {
            if column.is_numeric { format!("{text:>width$}") } else { format!("{text:width$}") }
        });
        padded.collect::<Vec<_>>().join("  ").trim_end().to_string() + "\n"
    };
    rows.iter().map(line).collect()
}
