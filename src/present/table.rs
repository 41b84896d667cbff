//! A table whose cells are worked out only when asked for, so that a long one costs nothing to scroll.

use std::cmp::Ordering;
use std::sync::Arc;

use crate::model::{Unit, capitalised};

#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Text(String),
    /// NaN is an empty cell.
    Number(f64, Unit),
}

impl Cell {
    /// For people.
    pub fn shown(&self) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Number(value, unit) => unit.show_aligned(*value),
        }
    }

    /// Empty cells come last whichever way a column is sorted.
    pub fn order(&self, other: &Self, descending: bool) -> Ordering {
        let order = match (self, other) {
            (Self::Number(a, _), Self::Number(b, _)) if a.is_nan() || b.is_nan() => return a.is_nan().cmp(&b.is_nan()),
            (Self::Number(a, _), Self::Number(b, _)) => a.total_cmp(b),
            (Self::Text(a), Self::Text(b)) => {
                a.bytes().map(|byte| byte.to_ascii_lowercase()).cmp(b.bytes().map(|byte| byte.to_ascii_lowercase()))
            }
            (a, b) => matches!(a, Self::Text(_)).cmp(&matches!(b, Self::Text(_))),
        };
        if descending { order.reverse() } else { order }
    }
}

pub struct Column<'a> {
    /// The header in files, which scripts rely on.
    pub key: String,
    /// The header for people.
    pub label: String,
    pub is_numeric: bool,
    /// The decimals in a CSV file; without it, as many as the number needs.
    pub decimals: Option<usize>,
    cell: Box<dyn Fn(usize) -> Cell + Send + Sync + 'a>,
}

impl Column<'_> {
    pub fn cell(&self, row: usize) -> Cell {
        (self.cell)(row)
    }

    /// The characters in the longest of its first `rows` cells.
    pub fn longest(&self, rows: usize) -> usize {
        (0..rows).map(|row| self.cell(row).shown().chars().count()).max().unwrap_or(0)
    }
}

pub struct Table<'a> {
    pub title: String,
    pub len: usize,
    pub columns: Vec<Column<'a>>,
}

impl<'a> Table<'a> {
    /// Starts a table with a row for each item.
    pub fn of<T: Send + Sync + 'a>(title: impl Into<String>, items: impl IntoIterator<Item = T>) -> Rows<'a, T> {
        let items: Arc<Vec<T>> = Arc::new(items.into_iter().collect());
        Rows { table: Self { title: title.into(), len: items.len(), columns: Vec::new() }, items }
    }

    pub fn row(&self, row: usize) -> impl Iterator<Item = Cell> {
        self.columns.iter().map(move |column| column.cell(row))
    }

    pub fn without(mut self, keys: &[&str]) -> Self {
        self.columns.retain(|column| !keys.contains(&column.key.as_str()));
        self
    }

    pub fn without_empty_columns(mut self) -> Self {
        self.columns.retain(|column| (0..self.len).any(|row| !column.cell(row).shown().is_empty()));
        self
    }

    pub fn first(self, rows: usize) -> Self {
        Self { len: self.len.min(rows), ..self }
    }
}

pub struct Rows<'a, T> {
    table: Table<'a>,
    items: Arc<Vec<T>>,
}

impl<'a, T: Send + Sync + 'a> Rows<'a, T> {
    /// A column whose unit differs from row to row.
    pub fn cells(mut self, key: &str, cell: impl Fn(&T) -> Cell + Send + Sync + 'a) -> Self {
        let (items, label) = (self.items.clone(), capitalised(&key.replace('_', " ")));
        let cell = Box::new(move |row| cell(&items[row]));
        self.table.columns.push(Column { key: key.into(), label, is_numeric: true, decimals: None, cell });
        self
    }

    pub fn text<S: ToString>(self, key: &str, text: impl Fn(&T) -> S + Send + Sync + 'a) -> Self {
        self.cells(key, move |item| Cell::Text(text(item).to_string())).left_aligned()
    }

    pub fn number(self, key: &str, unit: Unit, number: impl Fn(&T) -> f64 + Send + Sync + 'a) -> Self {
        self.cells(key, move |item| Cell::Number(number(item), unit))
    }

    pub fn percent(self, key: &str, number: impl Fn(&T) -> f64 + Send + Sync + 'a) -> Self {
        self.number(key, Unit::Percent, number)
    }

    pub fn count(self, key: &str, count: impl Fn(&T) -> usize + Send + Sync + 'a) -> Self {
        self.number(key, Unit::Count, move |item| count(item) as f64)
    }

    /// Aligns the column just added as text, whatever its cells are.
    pub fn left_aligned(self) -> Self {
        self.adjust(|column| column.is_numeric = false)
    }

    /// Names the column just added.
    pub fn labelled(self, label: impl Into<String>) -> Self {
        self.adjust(|column| column.label = label.into())
    }

    /// Fixes the decimals of the column just added.
    pub fn decimals(self, decimals: usize) -> Self {
        self.adjust(|column| column.decimals = Some(decimals))
    }

    fn adjust(mut self, change: impl FnOnce(&mut Column<'a>)) -> Self {
        self.table.columns.last_mut().map(change);
        self
    }

    /// Adds columns for each of some things.
    pub fn each<U>(self, things: impl IntoIterator<Item = U>, add: impl FnMut(Self, U) -> Self) -> Self {
        things.into_iter().fold(self, add)
    }

    pub fn has(&self, key: &str) -> bool {
        self.table.columns.iter().any(|column| column.key == key)
    }

    pub fn done(self) -> Table<'a> {
        self.table
    }
}

/// A table with its cells worked out, which can go from one thread to another.
pub struct Frozen {
    title: String,
    /// Each as (key, label, whether it is numeric, cells).
    columns: Vec<(String, String, bool, Vec<Cell>)>,
}

impl Frozen {
    pub fn of(table: &Table) -> Self {
        let cells = |column: &Column| (0..table.len).map(|row| column.cell(row)).collect();
        let columns = table.columns.iter().map(|own| (own.key.clone(), own.label.clone(), own.is_numeric, cells(own)));
        Self { title: table.title.clone(), columns: columns.collect() }
    }

    pub fn table(&self) -> Table<'_> {
        Table::of(&self.title, 0..self.columns.first().map_or(0, |(.., cells)| cells.len()))
            .each(&self.columns, |table, (key, label, is_numeric, cells)| {
                table.cells(key, |&row| cells[row].clone()).labelled(label).adjust(|own| own.is_numeric = *is_numeric)
            })
            .done()
    }
}

/// "FM country cap" as `fm_country_cap`.
pub fn snake_case(text: &str) -> String {
    text.split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("_")
        .to_lowercase()
}
