//! The table in a file: its sheet, its header and its rows, with the notes made while reading it.

use std::sync::{Arc, OnceLock};

use jiff::civil::Date;

use super::grid::Grid;
use super::mapping::Mapping;
use super::preview::{Preview, column_name};
use super::problem::quoted;
use super::{ImportError, Problem, Report, Scale, Source, headers, number};
use crate::model::{Field, counted, listed};

const PREVIEW_ROWS: usize = 100;

pub struct Table<'a> {
    pub source: &'a Source,
    pub grid: Grid,
    /// With no header, the first row of data.
    pub header_row: usize,
    pub has_header: bool,
    /// A second row of the header, which gives the columns' units or translations.
    pub units_row: Option<usize>,
    /// Where each header is made of both rows.
    pub joined_headers: Vec<String>,
    /// The grid's rows that hold data.
    pub rows: Vec<usize>,
    /// The rows where the header comes again.
    pub repeats: Vec<usize>,
    pub mapping: Mapping,
    /// The fields whose headers are not among the known spellings.
    pub inferred: Vec<Field>,
    pub notes: Vec<Problem>,
    /// The names of all the file's sheets.
    pub sheets: Vec<String>,
    /// In order, if the file holds several.
    pub all_dates: Vec<Date>,
    /// Programs write `NaN` for a day with no price. Elsewhere it is the mark of a failed calculation.
    pub is_nan_a_gap: bool,
    decimal_evidence: OnceLock<Option<usize>>,
}

impl<'a> Table<'a> {
    pub fn at(source: &'a Source, mut grid: Grid, header_row: usize, rows: Vec<usize>) -> Self {
        Self {
            source,
            notes: std::mem::take(&mut grid.notes),
            grid,
            header_row,
            has_header: true,
            units_row: None,
            joined_headers: Vec::new(),
            rows,
            repeats: Vec::new(),
            mapping: Mapping::default(),
            inferred: Vec::new(),
            sheets: Vec::new(),
            all_dates: Vec::new(),
            is_nan_a_gap: false,
            decimal_evidence: OnceLock::new(),
        }
    }

    /// A workbook's row ends at its last filled cell, so columns with no header may follow.
    pub fn width(&self) -> usize {
        let own = self.grid.width(self.header_row);
        let below = self.rows.iter().take(5).map(|&row| self.grid.width(row));
        match self.grid.separator {
            Some(_) => own,
            None if self.has_header => own.max(below.min().unwrap_or(0)),
            None => own.max(below.max().unwrap_or(0)),
        }
    }

    pub fn headers(&self) -> Vec<&str> {
        (0..self.width()).map(|column| self.header(column)).collect()
    }

    pub fn header(&self, column: usize) -> &str {
        let own = if self.has_header { self.grid.cell(self.header_row, column) } else { "" };
        self.joined_headers.get(column).map_or(own, String::as_str)
    }

    /// For messages, mappings and filters.
    pub fn name(&self, column: usize) -> String {
        column_name(&self.headers(), column)
    }

    pub fn header_line(&self) -> usize {
        self.grid.line(self.header_row)
    }

    pub fn cell(&self, row: usize, field: Field) -> &str {
        self.mapping.column(field).map_or("", |column| self.grid.cell(row, column))
    }

    pub fn problem(&self, row: usize, column: usize, message: String) -> Problem {
        Problem::new(message).at(self.grid.line(row)).column(&self.name(column))
    }

    /// Reports rows that were left out. `why` finishes "left out 3 rows ...".
    pub fn note_rows(&mut self, rows: &[usize], noun: &str, why: &str) {
        let Some(&first) = rows.first() else { return };
        let name = Some(self.cell(first, Field::Name)).filter(|name| !number::is_missing(name));
        let example =
            quoted(&name.map_or_else(|| self.grid.filled(first).take(2).collect::<Vec<_>>().join(", "), String::from));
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
        let texts = |row| (0..self.width()).map(|column| self.grid.cell(row, column).to_string()).collect();
        Arc::new(Preview {
            format: self.grid.format.clone(),
            sheets: self.sheets.clone(),
            sheet: self.grid.sheet.clone(),
            header_line: self.has_header.then(|| self.header_line()),
            headers: self.headers().into_iter().map(String::from).collect(),
            fields: self
                .mapping
                .0
                .iter()
                .map(|&(field, column)| (field, column, self.scale(field, column).unwrap_or(Scale::Plain)))
                .collect(),
            rows: self.rows.iter().take(PREVIEW_ROWS).map(|&row| (self.grid.line(row), texts(row))).collect(),
            row_count: self.rows.len(),
            dates: self.all_dates.clone(),
        })
    }

    pub fn fail(&self, mut problems: Vec<Problem>) -> ImportError {
        problems.sort_by_key(|problem| problem.line);
        ImportError { file: self.source.name(), problems, preview: Some(self.preview()) }
    }

    pub fn into_report(self) -> Report {
        Report { file: self.source.name(), preview: self.preview(), notes: self.notes, doubts: Vec::new() }
    }
}
