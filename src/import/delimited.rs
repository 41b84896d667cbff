//! CSV and its kin.

use std::borrow::Cow;

use super::grid::{Grid, MAX_ROWS, too_many_rows};
use super::table::HEADER_SEARCH;
use super::{Problem, mapping};
use crate::model::Progress;

const SEPARATORS: [(u8, &str); 4] = [(b',', "comma"), (b';', "semicolon"), (b'\t', "tab"), (b'|', "bar")];
const ROWS_PER_REPORT: usize = 4096;

fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(text.as_bytes())
}

pub fn read(text: &str, progress: &Progress) -> Result<Grid, Problem> {
    let line_end = if text.contains('\n') { b'\n' } else { b'\r' };
    let count_lines = |bytes: &[u8]| bytes.iter().filter(|&&byte| byte == line_end).count();
    let lines = count_lines(text.as_bytes());
    if lines > 2 * MAX_ROWS + HEADER_SEARCH {
        return Err(too_many_rows());
    }
    progress.expect(lines / ROWS_PER_REPORT + 1);
    let (separator, name) = separator_of(text);
    let text = without_space_before_quotes(text, separator);
    let mut grid = Grid::new(None, &format!("{name}-separated text"));
    grid.separator = Some(separator);

    let (mut records, mut record) = (reader(&text, separator), csv::StringRecord::new());
    let (mut counted_to, mut line, mut widest) = (0, 1, 0);
    while records.read_record(&mut record).map_err(|error| Problem::new(error.to_string()).at(line))? {
        // The reader's own line count stops short of the blank lines that it skips.
        let from = record.position().map_or(counted_to, |position| position.byte() as usize);
        let start = from + text.as_bytes()[from..].iter().take_while(|byte| matches!(byte, b'\r' | b'\n')).count();
        line += count_lines(&text.as_bytes()[counted_to..start]);
        counted_to = start;
        if record.as_slice().contains('\n') && record.iter().any(|cell| holds_rows(cell, separator, widest)) {
            return Err(Problem::new(
                "a quotation mark is not closed, and swallows the rows after it. Close it, or remove it.",
            )
            .at(line));
        }
        widest = widest.max(record.len());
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
    Ok(grid)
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
        let known = records
            .iter()
            .take(30)
            .map(|record| mapping::known_headers(record.iter()))
            .max()
            .filter(|&known| known > 1);
        let mut widths: Vec<_> = records.iter().map(csv::StringRecord::len).filter(|&width| width > 1).collect();
        widths.sort_unstable();
        (known, widths.chunk_by(|a, b| a == b).map(|same| (same.len(), same[0])).max())
    };
    SEPARATORS.into_iter().rev().max_by_key(merit).unwrap_or(SEPARATORS[0])
}

/// In `a, "b, c"` the quotation mark does not start its cell, and a strict reader would split inside it.
fn without_space_before_quotes(text: &str, separator: u8) -> Cow<'_, str> {
    if !text.contains(" \"") {
        return text.into();
    }
    let mut tidy = String::with_capacity(text.len());
    let (mut is_quoted, mut was_quoted) = (false, false);
    for c in text.chars() {
        if c == '"' {
            let before = tidy.trim_end_matches(' ');
            let opens = !is_quoted && before.bytes().last().is_none_or(|last| last == separator || last == b'\n');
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
