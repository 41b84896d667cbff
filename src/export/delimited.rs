//! Tables as CSV, and for the clipboard.

use std::fmt::Write as _;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::model::{Unit, looks_like_formula, trimmed};
use crate::present::table::{Cell, Table};

const ROWS_PER_TASK: usize = 4096;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
pub enum Separator {
    #[default]
    Comma,
    Semicolon,
    Tab,
}

impl Separator {
    pub fn usual(has_decimal_comma: bool) -> Self {
        if has_decimal_comma { Self::Semicolon } else { Self::Comma }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Dialect {
    pub separator: Separator,
    pub decimal_comma: bool,
    /// Writes weights as `12.5%` in place of `0.125`.
    pub percent: bool,
    /// Without one, Excel takes UTF-8 for the system's code page.
    pub byte_order_mark: bool,
}

impl Dialect {
    fn number(self, value: f64, unit: Unit, decimals: Option<usize>) -> String {
        let (value, sign) = if self.percent && unit == Unit::Percent { (value * 100.0, "%") } else { (value, "") };
        let digits = match (unit, decimals) {
            _ if !value.is_finite() => return String::new(),
            (Unit::Flag | Unit::Date | Unit::Rating, _) => return unit.show(value),
            (_, Some(decimals)) => fixed(value, decimals),
            _ if value == 0.0 => "0".into(),
            // Fifteen digits are all that a float holds.
            (_, None) => trimmed(value, (14.0 - value.abs().log10().floor()).clamp(0.0, 12.0) as usize),
        };
        (if self.decimal_comma { digits.replace('.', ",") } else { digits }) + sign
    }

    /// One row's cells, as they are written.
    pub fn cells(self, table: &Table, row: usize) -> impl Iterator<Item = String> {
        table.columns.iter().map(move |column| match column.cell(row) {
            Cell::Text(text) => guarded(text),
            Cell::Number(value, unit) => self.number(value, unit, column.decimals),
        })
    }

    fn write(self, table: &Table, headers: impl Iterator<Item = String>, rows: Vec<usize>) -> Vec<u8> {
        let writer = |start| csv::WriterBuilder::new().delimiter(b",;\t"[self.separator as usize]).from_writer(start);
        // Writing to memory cannot fail.
        let part = |rows: &[usize]| {
            let mut part = writer(Vec::new());
            rows.iter().for_each(|&row| _ = part.write_record(self.cells(table, row)));
            part.into_inner().unwrap_or_default()
        };
        let parts: Vec<_> = rows.par_chunks(ROWS_PER_TASK).map(part).collect();
        let mut head = writer(Vec::from(if self.byte_order_mark { "\u{feff}" } else { "" }));
        _ = head.write_record(headers.map(guarded));
        let mut bytes = head.into_inner().unwrap_or_default();
        bytes.reserve_exact(parts.iter().map(Vec::len).sum());
        parts.into_iter().for_each(|part| bytes.extend(part));
        bytes
    }

    pub fn csv(self, table: &Table) -> Vec<u8> {
        self.write(table, table.columns.iter().map(|column| column.key.clone()), (0..table.len).collect())
    }
}

/// As `format!("{value:.decimals$}")`, which alone is a fifth of the time of a large run.
fn fixed(value: f64, decimals: usize) -> String {
    let Some(whole) = 10_u64.checked_pow(decimals as u32).filter(|_| decimals > 0) else {
        return format!("{value:.decimals$}");
    };
    let scaled = value * whole as f64;
    // The product is off by less than 0.01, so away from a tie it rounds as the exact value does.
    if scaled > 0.0 && scaled < 1e13 && (scaled.fract() - 0.5).abs() > 0.01 {
        // A string that grows takes the allocator's lock, for which the threads would queue.
        let (units, mut text) = (scaled.round() as u64, String::with_capacity(24));
        _ = write!(text, "{}.{:0decimals$}", units / whole, units % whole);
        text
    } else {
        format!("{value:.decimals$}")
    }
}

pub fn csv(table: &Table) -> Vec<u8> {
    Dialect::default().csv(table)
}

/// These rows, ready to paste into a spreadsheet.
pub fn clipboard(table: &Table, rows: impl Iterator<Item = usize>, decimal_comma: bool) -> String {
    let dialect = Dialect { separator: Separator::Tab, decimal_comma, percent: true, byte_order_mark: false };
    String::from_utf8_lossy(&dialect.write(
        table,
        table.columns.iter().map(|column| column.label.clone()),
        rows.collect(),
    ))
    .into()
}

/// An apostrophe stops a spreadsheet from running the text. Our reader takes it off again.
fn guarded(text: String) -> String {
    if looks_like_formula(&text) { format!("'{text}") } else { text }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_quick_way_to_fixed_decimals_agrees_with_the_standard_one() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..20_000 {
            let value = [random.f64(), f64::from(random.u8(..)) / 64.0, -0.0][random.usize(..3)]
                * 10_f64.powi(random.i32(-8..6));
            let decimals = random.usize(..22);
            assert_eq!(super::fixed(value, decimals), format!("{value:.decimals$}"));
        }
    }
}
