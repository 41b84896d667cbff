//! Tells a table's header and rows from the titles, footers and further sections round them.

use super::cues::Cues;
use super::formats::delimited::SEPARATORS;
use super::grid::Grid;
use super::table::Table;
use super::{ImportError, Problem, headers, number};
use crate::model::{Word, words};

const MOST_CLOSING_FACTS: usize = 10;

impl Table<'_> {
    /// Takes the rows down to the next header of another layout, setting aside lines that hold one lone text.
    pub fn collect_rows(&mut self, score: &dyn Fn(&[&str]) -> usize) -> Result<(), ImportError> {
        let (grid, header) = (&self.grid, self.grid.row(self.header_row));
        let names_columns = |row: usize| score(&grid.row(row)) >= 3 || is_header_in_words(grid, row);
        let (mut asides, mut other_sections, mut is_ours) = (Vec::new(), Vec::new(), true);
        let (mut is_our_layout, mut has_class_titles) = (true, false);
        // The first column is usually the id, and B, M and T are tickers as well as units.
        let gives_units = |row: usize| grid.cell(row, 0).is_empty() && grid.filled(row).all(headers::is_unit);
        let is_second = |&row: &usize| {
            row < grid.len() && (gives_units(row) || continues_header(grid, row) || divides_header(grid, row))
        };
        self.units_row = Some(self.header_row + 1).filter(|_| self.has_header).filter(is_second);
        if let Some(second) = self.units_row.filter(|&row| !gives_units(row)) {
            let columns = 0..header.len().max(grid.width(second));
            let spans = divides_header(grid, second);
            let upper = |column: usize| {
                let from = if spans && !grid.cell(second, column).is_empty() { 0 } else { column };
                (from..=column).map(|own| grid.cell(self.header_row, own)).rfind(|own| !own.is_empty()).unwrap_or("")
            };
            self.joined_headers = columns.map(|column| joined(upper(column), grid.cell(second, column))).collect();
        }
        for row in self.units_row.unwrap_or(self.header_row) + usize::from(self.has_header)..grid.len() {
            let mut filled = grid.filled(row);
            if let (Some(only), None) = (filled.next(), filled.next())
                && !number::is_number(only)
            {
                if self.is_row_with_another_separator(only) {
                    let message = "this row has another separator than the rest. Use one throughout.";
                    return Err(self.fail(vec![Problem::new(message).at(grid.line(row))]));
                }
                // Alone, "Cash" may be a security with no data; it is a title in a list that also has "Equities".
                if is_title_of(Word::Equity, only) {
                    (is_ours, has_class_titles) = (is_our_layout, true);
                } else if has_class_titles && is_title_of(Word::NonEquity, only) {
                    is_ours = false;
                }
                asides.push(row);
                continue;
            }
            let follows_a_break = grid.follows_a_gap(row) || asides.last().is_some_and(|aside| aside + 1 == row);
            let repeats = self.has_header
                && header.iter().enumerate().all(|(column, text)| grid.cell(row, column) == *text)
                && grid.cell(row, header.len()).is_empty();
            if repeats || follows_a_break && !grid.filled(row).any(number::is_number) && names_columns(row) {
                is_our_layout = repeats;
                is_ours = repeats && !is_non_equity_section(grid, row);
                self.repeats.extend(is_ours.then_some(row));
                // The section's own title is not a row of the section before it.
                let is_title = |last: &mut usize| {
                    *last + 1 == row && grid.filled(*last).count() <= 2 && !grid.filled(*last).any(number::is_number)
                };
                self.rows.pop_if(is_title).or_else(|| other_sections.pop_if(is_title));
            } else if is_ours {
                self.rows.push(row);
            } else {
                other_sections.push(row);
            }
        }
        let is_like_data = |&row: &usize| grid.filled(row).count() > 2 && grid.filled(row).any(number::is_number);
        let above: Vec<_> = (0..self.header_row).filter(is_like_data).collect();
        self.note_rows(&above, "line", "of figures above the header");
        self.note_rows(&asides, "line", "holding only a title, a note or a name");
        self.note_rows(&other_sections, "line", "of further sections, such as bonds or cash");
        self.note_hidden_rows();
        Ok(())
    }

    fn note_hidden_rows(&mut self) {
        let lines = self.rows.iter().map(|&row| self.grid.line(row));
        let hidden: Vec<_> = lines.filter(|line| self.grid.hidden_lines.binary_search(line).is_ok()).collect();
        if let Some(&first) = hidden.first() {
            let message = format!(
                "{} hidden in the file, and read like the rest. To leave rows out, delete them or use a filter.",
                if hidden.len() == 1 { "this row is".into() } else { format!("{} rows are", hidden.len()) }
            );
            self.notes.push(Problem::new(message).at(first));
        }
    }

    fn is_row_with_another_separator(&self, text: &str) -> bool {
        let mut others = SEPARATORS.iter().filter(|(other, _)| self.grid.separator.is_some_and(|own| own != *other));
        others.any(|&(other, _)| {
            let cells = || text.split(char::from(other));
            cells().count() == self.grid.width(self.header_row) && cells().any(number::is_number)
        })
    }

    /// Sets aside trailing text that only separators make look like rows. A full row is kept, to be read or refused.
    pub fn trim_footer(&mut self, is_data: impl Fn(&Grid, usize) -> bool) {
        let grid = &self.grid;
        let tail = self.rows.iter().rposition(|&row| is_data(grid, row)).map_or(self.rows.len(), |last| last + 1);
        let width = grid.filled(self.header_row).count();
        let is_prose = |row: usize| {
            let has_figures = grid.filled(row).filter(|cell| number::is_number(cell)).nth(2).is_some();
            grid.filled(row).count() * 2 < width && !has_figures
                || grid.filled(row).any(|cell| cell.ends_with(':') || cell.len() > 100)
        };
        let starts_footer =
            |&row: &usize| !grid.filled(row).any(number::is_number) && grid.follows_a_gap(row) || is_prose(row);
        if let Some(start) = self.rows[tail..].iter().position(starts_footer) {
            let footer = self.rows.split_off(tail + start);
            self.note_rows(&footer, "line", "of footer");
        }
    }

    /// Sets aside a last block of labels with a figure each, such as "Number of holdings, 50", under a wider table.
    pub fn trim_closing_facts(&mut self) {
        let is_stray = |row: usize| self.grid.filled(row).nth(1).is_none() && self.grid.follows_a_gap(row);
        let strays = self.rows.iter().skip(1).rev().take_while(|&&row| is_stray(row)).count();
        let strays = self.rows.split_off(self.rows.len() - strays);
        self.note_rows(&strays, "line", "with a lone figure");
        let (grid, rows) = (&self.grid, &self.rows);
        let follows_a_break = |index: usize| grid.follows_a_gap(rows[index]);
        let last_wide = rows.iter().rposition(|&row| grid.filled(row).nth(2).is_some());
        let Some(last) = last_wide.filter(|&last| last + 1 < rows.len() && grid.filled(rows[last]).count() > 3) else {
            return;
        };
        if follows_a_break(last + 1) && !follows_a_break(last) && rows.len() - last <= MOST_CLOSING_FACTS {
            let footer = self.rows.split_off(last + 1);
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
}

/// Whether most of a row's cells hold words that headers use.
fn is_header_in_words(grid: &Grid, row: usize) -> bool {
    let known = grid.filled(row).filter(|cell| !Cues::of(cell).is_empty()).count();
    known >= 3 && known * 3 >= grid.filled(row).count() * 2
}

/// Whether the row under a header is more of it: it has a header's words, above the figures of the next row.
fn continues_header(grid: &Grid, row: usize) -> bool {
    let is_wordy = |cell: &str| !Cues::of(cell).is_empty() || headers::is_unit(cell);
    let above_figures = || (0..grid.width(row)).filter(|&column| number::is_number(grid.cell(row + 1, column)));
    let mut labels = above_figures().map(|column| grid.cell(row, column)).filter(|cell| !cell.is_empty());
    let known = grid.filled(row).filter(|cell| is_wordy(cell)).count();
    !grid.filled(row).any(number::is_number)
        && labels.any(is_wordy)
        && known >= 2
        && known * 2 >= grid.filled(row).count()
}

/// Whether a row only divides some headers of the row above, as "Before" and "After" divide "Weight".
pub fn divides_header(grid: &Grid, row: usize) -> bool {
    let Some(upper) = row.checked_sub(1).filter(|_| row + 1 < grid.len()) else { return false };
    let is_own = |column: usize| !["", grid.cell(upper, column)].contains(&grid.cell(row, column));
    let is_over_figures = |&column: &usize| {
        is_own(column) && !number::is_missing(grid.cell(row, column)) && number::is_number(grid.cell(row + 1, column))
    };
    let names_security = |column: usize| Cues::of(grid.cell(upper, column)).names_security() && !is_own(column);
    !grid.filled(row).chain(grid.filled(upper)).any(number::is_number)
        && (0..grid.width(upper)).any(names_security)
        && (0..grid.width(row)).filter(is_over_figures).nth(1).is_some()
}

/// "Market" over "Value" is one header. Of a header and its translation, the one that we know serves.
fn joined(upper: &str, lower: &str) -> String {
    let both = if upper == lower { upper.into() } else { format!("{upper} {lower}") };
    [both.trim(), lower, upper].into_iter().find(|own| !headers::meanings(own).is_empty()).unwrap_or(both.trim()).into()
}

/// Whether a line names a class of assets and no more, as "Money Market Funds (1.2%)" does.
fn is_title_of(class: Word, text: &str) -> bool {
    let own: Vec<_> = words(text)
        .filter(|word| word.contains(char::is_alphabetic) && !Word::TitleFiller.matches(word))
        .take(6)
        .collect();
    class.matches(text) || class.matches(&own.concat()) || !own.is_empty() && own.iter().all(|word| class.matches(word))
}

pub fn is_non_equity_section(grid: &Grid, header_row: usize) -> bool {
    let title: Vec<_> = header_row.checked_sub(1).map(|row| grid.filled(row).collect()).unwrap_or_default();
    // "Cash, -" among the facts of a fund is not a section title.
    matches!(title[..], [name, ref rest @ ..] if Word::NonEquity.matches(name) && rest.iter().all(|cell| Word::AsOf.occurs_in(cell)))
}
