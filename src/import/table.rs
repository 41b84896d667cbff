//! Finds the table in a file: its sheet, its header, and its rows among titles, footers and further sections.

use std::sync::{Arc, OnceLock};

use super::grid::{Grid, MAX_ROWS, too_many_rows};
use super::mapping::{self, Mapping};
use super::problem::quoted;
use super::{ImportError, Problem, Scale, Source, number};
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
            grids.into_iter().filter_map(|grid| Some((header_of(&grid, &score)?, grid))).collect();
        headers.sort_by_key(|((merit, _), _)| std::cmp::Reverse(*merit));
        let rivals = headers.iter().skip(1).filter(|((merit, _), _)| *merit >= headers[0].0.0.min(100) && *merit > 1);
        let rivals = listed(rivals.filter_map(|(_, grid)| grid.sheet.as_deref()), 4);
        let Some(((_, header_row), mut grid)) = headers.into_iter().next() else {
            return Err(source.fail(Problem::new(
                "it holds no table. We need a header row of two or more columns, with rows under it.",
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
            rows: Vec::new(),
            mapping: Mapping::default(),
            notes,
            sheets,
            decimal_evidence: OnceLock::new(),
        };
        table.collect_rows(&score);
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

    /// Takes the rows down to the next header of another layout, setting aside lines that hold one lone text.
    fn collect_rows(&mut self, score: &dyn Fn(&[&str]) -> usize) {
        let (grid, header) = (&self.grid, self.grid.row(self.header_row));
        let (mut asides, mut other_sections, mut is_ours) = (Vec::new(), Vec::new(), true);
        for row in self.header_row + 1..grid.len() {
            let mut filled = grid.filled(row);
            if let (Some(only), None) = (filled.next(), filled.next())
                && !number::is_number(only)
            {
                asides.push(row);
                continue;
            }
            let follows_a_break = grid.line(row) > grid.line(row - 1) + 1 || asides.last() == Some(&(row - 1));
            let repeats = header.iter().enumerate().all(|(column, text)| grid.cell(row, column) == *text);
            if repeats || follows_a_break && !grid.filled(row).any(number::is_number) && score(&grid.row(row)) >= 3 {
                is_ours = repeats && !is_non_equity_section(grid, row);
                // The section's own title is not a row of the section before it.
                self.rows.pop_if(|last| {
                    *last == row - 1 && grid.filled(*last).count() <= 2 && !grid.filled(*last).any(number::is_number)
                });
            } else if is_ours {
                self.rows.push(row);
            } else {
                other_sections.push(row);
            }
        }
        self.note_rows(&asides, "line", "of titles or notes");
        self.note_rows(&other_sections, "line", "of further sections, such as bonds or cash");
    }

    /// Reports rows that were left out. `why` finishes "left out 3 rows ...".
    pub fn note_rows(&mut self, rows: &[usize], noun: &str, why: &str) {
        let Some(&first) = rows.first() else { return };
        let example = quoted(&self.grid.filled(first).take(2).collect::<Vec<_>>().join(", "));
        let others = if rows.len() > 1 {
            format!(" Also lines {}.", listed(rows[1..].iter().map(|&row| self.grid.line(row)), 5))
        } else {
            String::new()
        };
        let message = format!("left out {} {why}, as here: {example}.{others}", counted(rows.len(), noun));
        self.notes.push(Problem::new(message).at(self.grid.line(first)));
    }

    /// Sets aside trailing text that only separators make look like rows. A full row is kept, to be read or refused.
    pub fn trim_footer(&mut self, is_data: impl Fn(&Grid, usize) -> bool) {
        let grid = &self.grid;
        let tail = self.rows.iter().rposition(|&row| is_data(grid, row)).map_or(self.rows.len(), |last| last + 1);
        let width = grid.filled(self.header_row).count();
        let is_prose = |row: usize| {
            grid.filled(row).count() * 2 < width || grid.filled(row).any(|cell| cell.ends_with(':') || cell.len() > 100)
        };
        let starts_footer = |&row: &usize| {
            !grid.filled(row).any(number::is_number) && grid.line(row) > grid.line(row - 1) + 1 || is_prose(row)
        };
        if let Some(start) = self.rows[tail..].iter().position(starts_footer) {
            let footer = self.rows.split_off(tail + start);
            self.note_rows(&footer, "line", "of footer");
        }
    }

    /// A row with more cells than the header has had its columns shifted, and would be misread.
    pub fn check_widths(&mut self) -> Result<(), ImportError> {
        if self.rows.is_empty() {
            return Err(self.fail(vec![
                Problem::new("there are no rows under this header. Add some, or choose another sheet.")
                    .at(self.header_line()),
            ]));
        }
        let (grid, width) = (&self.grid, self.grid.width(self.header_row));
        if grid.separator.is_none() {
            return Ok(());
        }
        let is_regular = self.rows.iter().filter(|&&row| grid.width(row) == width).count() * 2 > self.rows.len();
        let overflows = |&&row: &&usize| {
            (width..grid.width(row))
                .any(|column| is_regular && self.rows.len() > 2 || !grid.cell(row, column).is_empty())
        };
        if let Some(&row) = self.rows.iter().find(overflows) {
            let message = format!(
                "this row has {} cells and the header {width}. Put quotation marks round any cell that holds the separator.",
                grid.width(row)
            );
            return Err(self.fail(vec![Problem::new(message).at(grid.line(row))]));
        }
        let short: Vec<_> = self.rows.iter().filter(|&&row| grid.width(row) < width).collect();
        if let Some(&&first) = short.first() {
            let message = format!(
                "{} fewer cells than the header; the rest were read as empty. Check that the file is whole.",
                if short.len() == 1 { "this row has".into() } else { format!("{} rows have", short.len()) }
            );
            self.notes.push(Problem::new(message).at(grid.line(first)));
        }
        Ok(())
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
        self.source.options.units.get(&field).copied().or_else(|| mapping::scale_in_header(field, self.header(column)))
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

/// The best header of a sheet, as (merit, row). With none that we know, the first of the widest rows of text.
fn header_of(grid: &Grid, score: &dyn Fn(&[&str]) -> usize) -> Option<(usize, usize)> {
    let candidates = (0..grid.len().min(HEADER_SEARCH)).filter(|&row| grid.filled(row).nth(1).is_some());
    let merit = |row: usize| {
        let score = Some(score(&grid.row(row))).filter(|&score| score > 1).unwrap_or(0);
        let is_text = !grid.filled(row).any(number::is_number);
        let width = if score > 0 { 0 } else { grid.filled(row).count() * if is_text { 2 } else { 1 } };
        (score > 0 && !is_non_equity_section(grid, row), score, width)
    };
    candidates
        .rev()
        .map(|row| (merit(row), row))
        .max_by_key(|&(merit, _)| merit)
        .map(|((_, score, _), row)| (score, row))
}

fn is_non_equity_section(grid: &Grid, header_row: usize) -> bool {
    let title: Vec<_> = header_row.checked_sub(1).map(|row| grid.filled(row).collect()).unwrap_or_default();
    // "Cash, -" among the facts of a fund is not a section title.
    matches!(title[..], [name, ref rest @ ..] if Word::NonEquity.matches(name) && rest.iter().all(|cell| Word::AsOf.occurs_in(cell)))
}
