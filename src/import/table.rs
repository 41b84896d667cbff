//! The table in a file: its sheet, its header and its rows, with the notes made while reading it.

use std::cmp::Reverse;
use std::sync::{Arc, OnceLock};

use super::grid::{Grid, MAX_ROWS, too_many_rows};
use super::mapping::{Mapping, WHOLE};
use super::problem::quoted;
use super::{ImportError, Problem, Scale, Source, headers, number, sections};
use crate::model::{Field, Word, counted, fold, listed};

/// How many rows from the top may be the header.
pub const HEADER_SEARCH: usize = 100;
const PREVIEW_ROWS: usize = 100;

/// The top of a table as it was read, for the user to check.
#[derive(Clone, Debug, Default)]
pub struct Preview {
    pub format: String,
    pub sheets: Vec<String>,
    pub sheet: Option<String>,
    pub header_line: usize,
    pub headers: Vec<String>,
    /// Each as (field, column, unit of its bare numbers).
    pub fields: Vec<(Field, usize, Scale)>,
    /// Each with its line.
    pub rows: Vec<(usize, Vec<String>)>,
    pub row_count: usize,
}

impl Preview {
    /// The same for files of one layout, so that a mapping can be remembered for it.
    pub fn layout(&self) -> String {
        self.headers.iter().map(|header| fold(header)).collect::<Vec<_>>().join("|")
    }
}

/// How a file was read, and what was left out or assumed.
#[derive(Clone, Debug, Default)]
pub struct Report {
    pub file: String,
    pub preview: Arc<Preview>,
    pub notes: Vec<Problem>,
}

impl Report {
    pub fn lines(&self) -> impl Iterator<Item = String> {
        self.notes.iter().map(|note| note.in_file(&self.file))
    }
}

pub struct Table<'a> {
    pub source: &'a Source,
    pub grid: Grid,
    pub header_row: usize,
    /// A second row of the header, which gives the columns' units.
    pub units_row: Option<usize>,
    /// The grid's rows that hold data.
    pub rows: Vec<usize>,
    pub mapping: Mapping,
    pub notes: Vec<Problem>,
    sheets: Vec<String>,
    decimal_evidence: OnceLock<Option<usize>>,
}

impl<'a> Table<'a> {
    /// `score` says how much a row looks like the header; 2 or more is a likeness.
    pub fn find(source: &'a Source, score: impl Fn(&[&str]) -> usize) -> Result<Self, ImportError> {
        let mut grids = source.sheets().map_err(|problem| source.fail(problem))?;
        let sheets: Vec<_> = grids.iter().filter_map(|grid| grid.sheet.clone()).collect();
        if let Some(wanted) = source.options.sheet.as_ref().filter(|_| !sheets.is_empty()) {
            grids.retain(|grid| grid.sheet.as_ref().is_some_and(|name| name.eq_ignore_ascii_case(wanted)));
            if grids.is_empty() {
                return Err(source.fail(Problem::new(format!(
                    "there is no sheet \"{wanted}\". The sheets are {}.",
                    listed(&sheets, 20)
                ))));
            }
        }
        let mut headers: Vec<_> =
            grids.into_iter().filter_map(|grid| Some((sections::header_of(&grid, &score)?, grid))).collect();
        let is_secondary = |grid: &Grid| {
            let name = grid.sheet.as_deref().unwrap_or_default();
            grid.is_hidden || Word::Excerpt.occurs_in(name) || Word::NonEquity.matches(name)
        };
        headers.sort_by_key(|((merit, _), grid)| (Reverse(WHOLE.min(*merit)), is_secondary(grid), Reverse(*merit)));
        let rivals = headers.iter().skip(1).filter(|((merit, _), _)| *merit >= headers[0].0.0.min(WHOLE) && *merit > 1);
        let rivals = listed(rivals.filter_map(|(_, grid)| grid.sheet.as_deref()), 4);
        let Some(((_, header_row), mut grid)) = headers.into_iter().next() else {
            return Err(source.fail(Problem::new(
                "it holds no table. We need a header row of two or more columns, with rows under it; in text, divided by commas, semicolons, tabs or bars.",
            )));
        };

        let mut notes = std::mem::take(&mut grid.notes);
        if let (Some(sheet), false) = (&grid.sheet, rivals.is_empty()) {
            notes.push(Problem::new(format!(
                "the sheet \"{sheet}\" was read, and not {rivals}. To read another, choose it (--sheet)."
            )));
        }
        let mut table = Self {
            source,
            grid,
            header_row,
            units_row: None,
            rows: Vec::new(),
            mapping: Mapping::default(),
            notes,
            sheets,
            decimal_evidence: OnceLock::new(),
        };
        table.collect_rows(&score)?;
        if table.rows.len() > MAX_ROWS { Err(source.fail(too_many_rows())) } else { Ok(table) }
    }

    pub fn headers(&self) -> Vec<&str> {
        self.grid.row(self.header_row)
    }

    pub fn header(&self, column: usize) -> &str {
        self.grid.cell(self.header_row, column)
    }

    pub fn header_line(&self) -> usize {
        self.grid.line(self.header_row)
    }

    pub fn cell(&self, row: usize, field: Field) -> &str {
        self.mapping.column(field).map_or("", |column| self.grid.cell(row, column))
    }

    pub fn problem(&self, row: usize, column: usize, message: String) -> Problem {
        Problem::new(message).at(self.grid.line(row)).column(self.header(column))
    }

    /// Reports rows that were left out. `why` finishes "left out 3 rows ...".
    pub fn note_rows(&mut self, rows: &[usize], noun: &str, why: &str) {
        let Some(&first) = rows.first() else { return };
        let example = quoted(&self.grid.filled(first).take(2).collect::<Vec<_>>().join(", "));
        let lines = listed(rows[1..].iter().map(|&row| self.grid.line(row)), 5);
        let others = match rows.len() {
            1 => String::new(),
            2 => format!(" Also line {lines}."),
            _ => format!(" Also lines {lines}."),
        };
        let message = format!("left out {} {why}, as here: {example}.{others}", counted(rows.len(), noun));
        self.notes.push(Problem::new(message).at(self.grid.line(first)));
    }

    /// The decimal convention that the file's other cells show: 0 for a point, 1 for a comma.
    pub fn decimal_evidence(&self) -> Option<usize> {
        *self.decimal_evidence.get_or_init(|| {
            let is_text = |column| {
                self.mapping
                    .0
                    .iter()
                    .any(|&(field, own)| own == column && field.kind() == crate::model::FieldKind::Text)
            };
            let mut votes = [0; 2];
            for &row in self.rows.iter().take(500) {
                let written =
                    (0..self.grid.width(row)).filter(|&column| !self.grid.is_typed(row, column) && !is_text(column));
                written
                    .filter_map(|column| number::parse(self.grid.cell(row, column)).readings.evidence())
                    .for_each(|side| votes[side] += 1);
            }
            (0..2).find(|&side| votes[side] > 10 * votes[1 - side])
        })
    }

    pub fn scale(&self, field: Field, column: usize) -> Option<Scale> {
        let unit = self.units_row.map_or("", |row| self.grid.cell(row, column));
        let in_header = || headers::scale(field, &format!("{} {unit}", self.header(column)));
        self.source.options.units.get(&field).copied().or_else(in_header)
    }

    fn preview(&self) -> Arc<Preview> {
        let texts =
            |row| (0..self.grid.width(self.header_row)).map(|column| self.grid.cell(row, column).to_string()).collect();
        Arc::new(Preview {
            format: self.grid.format.clone(),
            sheets: self.sheets.clone(),
            sheet: self.grid.sheet.clone(),
            header_line: self.header_line(),
            headers: texts(self.header_row),
            fields: self
                .mapping
                .0
                .iter()
                .map(|&(field, column)| (field, column, self.scale(field, column).unwrap_or(Scale::Plain)))
                .collect(),
            rows: self.rows.iter().take(PREVIEW_ROWS).map(|&row| (self.grid.line(row), texts(row))).collect(),
            row_count: self.rows.len(),
        })
    }

    pub fn fail(&self, mut problems: Vec<Problem>) -> ImportError {
        problems.sort_by_key(|problem| problem.line);
        ImportError { file: self.source.name(), problems, preview: Some(self.preview()) }
    }

    pub fn into_report(self) -> Report {
        Report { file: self.source.name(), preview: self.preview(), notes: self.notes }
    }
}
