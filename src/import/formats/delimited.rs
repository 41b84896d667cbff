//! CSV and its kin.

use std::borrow::Cow;

use memchr::{memchr, memchr_iter, memmem};

use crate::import::grid::Grid;
use crate::import::headers::{self, HEADER_SEARCH};
use crate::import::limits::{Budget, SPARE_ROWS, WIDEST_SPREADSHEET};
use crate::import::problem::Problem;
use crate::model::Progress;

pub const SEPARATORS: [(u8, &str); 4] = [(b',', "comma"), (b';', "semicolon"), (b'\t', "tab"), (b'|', "bar")];
const ROWS_PER_REPORT: usize = 4096;
const MOST_TITLES: usize = 3;
const LONG_TEXT: usize = 1 << 18;

fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(text.as_bytes())
}

pub fn read(text: &str, budget: Budget, progress: &Progress) -> Result<Grid, Problem> {
    if let Some(text) = aligned_with_spaces(text) {
        let mut grid = split(&text, budget, progress)?;
        grid.format = "text in aligned columns".into();
        return Ok(grid);
    }
    let grid = split(text, budget, progress)?;
    lines_in_cells(&grid).map_or(Ok(grid), |text| split(&text, budget, progress))
}

/// A printed table, whose columns are divided by spaces, as text with tabs. Each row must fill every column.
fn aligned_with_spaces(text: &str) -> Option<String> {
    let is_row = |line: &&str| line.contains(char::is_alphanumeric);
    let with_gap = |gap: &'static str| {
        let cells = |line| str::split(line, gap).map(str::trim).filter(|cell| !cell.is_empty());
        let head = &text[..text.floor_char_boundary(1 << 16)];
        // A title may have gaps of its own, so the width is that of a line further down.
        let divided: Vec<_> = head.lines().filter(is_row).filter(|line| cells(line).nth(1).is_some()).collect();
        let width = cells(divided.get(if gap.len() > 1 { divided.len() / 2 } else { 0 })?).count();
        let first = *divided.iter().take(MOST_TITLES + 1).find(|line| cells(line).count() == width)?;
        let mut rows = text.lines().filter(is_row).skip_while(|line| *line != first);
        let is_table = !head.contains([',', ';', '\t', '|'])
            || gap.len() > 1
                && !first.contains([',', ';', '\t', '|'])
                && (first == divided[0]
                    || !head.contains([';', '\t', '|'])
                        && !divided[0].contains("\"")
                        && headers::count_known(cells(first)) > 1);
        let tabbed = |line| cells(line).filter(|_| is_row(&line)).collect::<Vec<_>>().join("\t") + "\n";
        (is_table && rows.clone().nth(1).is_some() && rows.all(|line| cells(line).count() == width))
            .then(|| text.lines().map(tabbed).collect())
    };
    with_gap("  ").or_else(|| with_gap(" "))
}

/// A spreadsheet that expects another separator puts each line in one cell, and saves it so. This gives the lines back.
pub fn lines_in_cells(grid: &Grid) -> Option<String> {
    let is_lone = |&row: &usize| grid.filled(row).nth(1).is_none();
    let top = 0..grid.len().min(HEADER_SEARCH);
    let is_header = |row: usize| {
        let splits =
            |&(separator, _): &(u8, &str)| headers::count_known(grid.cell(row, 0).split(char::from(separator))) > 1;
        SEPARATORS.iter().any(splits)
    };
    if top.clone().filter(is_lone).count() * 2 <= top.len() || !top.filter(is_lone).any(is_header) {
        return None;
    }
    let separator = char::from(grid.separator.unwrap_or(b';')).to_string();
    let (mut text, mut line) = (String::new(), 1);
    for row in 0..grid.len() {
        text += &"\n".repeat(grid.line(row).saturating_sub(line).clamp(usize::from(row > 0), HEADER_SEARCH));
        text += &grid.filled(row).collect::<Vec<_>>().join(&separator);
        line = grid.line(row);
    }
    Some(text)
}

/// Refuses a file past the limits before any cell is stored.
fn check_size(text: &str, separator: u8, line_end: u8, lines: usize, budget: Budget) -> Result<(), Problem> {
    let too_wide = |line: &str| {
        line.len() > WIDEST_SPREADSHEET
            && line.split('"').step_by(2).map(|part| part.matches(char::from(separator)).count()).sum::<usize>()
                > WIDEST_SPREADSHEET
    };
    let each_line = || {
        let ends = memchr_iter(line_end, text.as_bytes()).chain([text.len()]);
        ends.scan(0, |start, end| Some(&text[std::mem::replace(start, end + 1)..end]))
    };
    if let Some(index) = each_line().position(too_wide) {
        return Err(budget.too_many_columns().at(index + 1));
    }
    if lines <= budget.rows + SPARE_ROWS {
        return Ok(());
    }
    // Blank lines and line breaks inside cells are not rows.
    let (mut rows, mut is_quoted) = (0, false);
    for line in each_line() {
        rows += usize::from(!is_quoted && line.bytes().any(|byte| byte.is_ascii_alphanumeric()));
        is_quoted ^= line.bytes().filter(|&byte| byte == b'"').count() % 2 == 1;
        if rows > budget.rows + SPARE_ROWS {
            return Err(budget.too_many_rows());
        }
    }
    Ok(())
}

fn split(text: &str, budget: Budget, progress: &Progress) -> Result<Grid, Problem> {
    let line_end = if text.contains('\n') { b'\n' } else { b'\r' };
    let lines = memchr_iter(line_end, text.as_bytes()).count();
    let (separator, name) = separator_of(text);
    check_size(text, separator, line_end, lines, budget)?;
    progress.expect(lines / ROWS_PER_REPORT + 1);
    let text = without_space_before_quotes(text, separator);
    let splitter = Splitter { separator, line_end, budget, progress };
    let mut grid = splitter.in_halves(&text).map_or_else(|| splitter.rows(&text, 1).map(|(grid, _)| grid), Ok)?;
    (grid.format, grid.separator) = (format!("{name}-separated text"), Some(separator));
    Ok(grid)
}

struct Splitter<'a> {
    separator: u8,
    line_end: u8,
    budget: Budget,
    progress: &'a Progress,
}

impl Splitter<'_> {
    /// Reads a long text on two threads. `None` if it must be read whole: it has a fault, or the cut fell inside a cell.
    fn in_halves(&self, text: &str) -> Option<Grid> {
        let middle = Some(text.len() / 2).filter(|_| text.len() > LONG_TEXT)?;
        let (top, bottom) = text.split_at(middle + memchr(self.line_end, &text.as_bytes()[middle..])? + 1);
        let second_line = memchr_iter(self.line_end, top.as_bytes()).count() + 1;
        let (top, bottom) = rayon::join(|| self.rows(top, 1), || self.rows(bottom, second_line));
        let (grid, _) = top.ok().filter(|(_, ends_in_quotes)| !ends_in_quotes)?;
        grid.with_rows_of(bottom.ok()?.0)
    }

    /// The rows of a text that starts on `line`, and whether it may end inside quotation marks.
    fn rows(&self, text: &str, mut line: usize) -> Result<(Grid, bool), Problem> {
        let &Self { separator, line_end, budget, progress } = self;
        let (mut records, mut record) = (reader(text, separator), csv::StringRecord::new());
        let (mut grid, mut counted_to, mut widest, mut ends_in_quotes) = (Grid::new(None, "", budget), 0, 0, false);
        while records.read_record(&mut record).map_err(|error| Problem::new(error.to_string()).at(line))? {
            // The reader's own line count stops short of the blank lines that it skips.
            let from = record.position().map_or(counted_to, |position| position.byte() as usize);
            let start = from + text.as_bytes()[from..].iter().take_while(|byte| matches!(byte, b'\r' | b'\n')).count();
            line += memchr_iter(line_end, &text.as_bytes()[counted_to..start]).count();
            counted_to = start;
            if memchr(b'\n', record.as_slice().as_bytes()).is_some()
                && record.iter().any(|cell| holds_rows(cell, separator, widest))
            {
                return Err(Problem::new(
                    "a quotation mark is not closed, and swallows the rows after it. Close it, or remove it.",
                )
                .at(line));
            }
            (widest, ends_in_quotes) = (widest.max(record.len()), record.as_slice().ends_with(char::from(line_end)));
            record
                .iter()
                .enumerate()
                .try_for_each(|(column, cell)| grid.put(column, cell, false))
                .map_err(|problem| problem.at(line))?;
            grid.end_row(line)?;
            if grid.len().is_multiple_of(ROWS_PER_REPORT) {
                progress.advance();
                if progress.is_cancelled() {
                    return Err(Problem::new("loading was cancelled."));
                }
            }
        }
        Ok((grid, ends_in_quotes))
    }
}

/// Whether a cell's later lines look like rows of the table. In prose, a space follows each comma.
fn holds_rows(cell: &str, separator: u8, width: usize) -> bool {
    let tight = |line: &str| line.as_bytes().windows(2).filter(|pair| pair[0] == separator && pair[1] != b' ').count();
    let lines: Vec<_> = cell.lines().skip(1).take(20).collect();
    width > 1 && lines.iter().filter(|line| tight(line) + 1 >= width.max(3) - 1).count() * 2 > lines.len()
}

/// The separator that yields the most known headers, and failing that the most rows of one width.
fn separator_of(text: &str) -> (u8, &'static str) {
    let head = &text[..text.floor_char_boundary(1 << 16)];
    let merit = |&(separator, _): &(u8, &str)| {
        let records: Vec<_> = reader(head, separator).into_records().take(HEADER_SEARCH).flatten().collect();
        let known = records.iter().map(|record| headers::count_known(record.iter())).max().filter(|&known| known > 1);
        let mut widths: Vec<_> = records.iter().map(csv::StringRecord::len).filter(|&width| width > 1).collect();
        widths.sort_unstable();
        // Decimal commas and prose also give rows of one width, where other separators seldom do by chance.
        let trust = if separator == b',' { 2 } else { 3 };
        (known, widths.chunk_by(|a, b| a == b).map(|same| (same.len() * trust, same[0])).max())
    };
    SEPARATORS.into_iter().rev().max_by_key(merit).unwrap_or(SEPARATORS[0])
}

/// In `a, "b, c"` the quotation mark does not start its cell, and a strict reader would split inside it.
fn without_space_before_quotes(text: &str, separator: u8) -> Cow<'_, str> {
    let starts_cell = |before: &str| before.bytes().last().is_none_or(|last| last == separator || last == b'\n');
    if !memmem::find_iter(text.as_bytes(), " \"").any(|offset| starts_cell(text[..offset].trim_end_matches(' '))) {
        return text.into();
    }
    let mut tidy = String::with_capacity(text.len());
    let (mut is_quoted, mut was_quoted) = (false, false);
    for c in text.chars() {
        if c == '"' {
            let before = tidy.trim_end_matches(' ');
            let opens = !is_quoted && starts_cell(before);
            if opens {
                tidy.truncate(before.len());
            }
            (is_quoted, was_quoted) = (opens || was_quoted, is_quoted);
        } else {
            was_quoted = false;
        }
        tidy.push(c);
    }
    tidy.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows(count: usize) -> String {
        (0..count).map(|row| format!("{row},{},x\n", if row % 3 == 0 { "" } else { "some text of a cell" })).collect()
    }

    #[test]
    fn a_long_text_keeps_its_cells_and_lines_across_the_cut() {
        let grid =
            read(&format!("a,b,c\n\n{}1,2,3,4\n", rows(15_000)), Budget::default(), &Progress::default()).unwrap();
        assert_eq!((grid.len(), grid.row(15_001)), (15_002, vec!["1", "2", "3", "4"]));
        for (index, line) in rows(15_000).lines().enumerate() {
            assert_eq!((grid.row(index + 1).join(",").as_str(), grid.line(index + 1)), (line, index + 3));
        }
    }

    #[test]
    fn a_cell_of_several_lines_is_not_cut() {
        let (half, prose) = (rows(7000), "A line of prose.\n".repeat(50));
        let grid = read(&format!("{half}1,\"{prose}\",x\n{half}"), Budget::default(), &Progress::default()).unwrap();
        assert_eq!((grid.len(), grid.cell(7000, 1)), (14_001, prose.trim()));
    }
}
