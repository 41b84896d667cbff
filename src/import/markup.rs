//! SpreadsheetML and HTML tables, which fund sites hand out under the name `.xls`.

use std::collections::BTreeMap;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::Problem;
use super::grid::{Grid, MAX_COLUMNS};

pub fn is_markup(text: &str) -> bool {
    let head = text.trim_start().chars().take(12).collect::<String>().to_lowercase();
    let starts = ["<?xml", "<!", "<html", "<head", "<meta", "<body", "<div", "<style", "<table", "<workbook", "<ss:"];
    starts.iter().any(|start| head.starts_with(start))
}

/// Drops scripts and escapes each `<` that starts no tag, as in `<0.01%`: browsers forgive both, and XML does not.
fn tidied(text: &str) -> String {
    let (mut tidy, mut in_script) = (String::with_capacity(text.len()), false);
    let starts = |part: &str, tag: &str| part.get(..tag.len()).is_some_and(|own| own.eq_ignore_ascii_case(tag));
    for part in text.split('<').skip(1) {
        in_script = starts(part, "script") || in_script && !starts(part, "/script");
        if !in_script {
            tidy.extend([if part.starts_with(|c: char| c.is_ascii_digit() || c == ' ') { "&lt;" } else { "<" }, part]);
        }
    }
    tidy
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let found = tag
        .html_attributes()
        .flatten()
        .find(|attribute| attribute.key.local_name().as_ref().eq_ignore_ascii_case(name))?;
    Some(html_escape::decode_html_entities(&found.value).into())
}

fn number(tag: &BytesStart, name: &str) -> Option<usize> {
    attribute(tag, name)?.parse::<u32>().ok().map(|number| number as usize)
}

#[derive(Default)]
struct Cursor {
    sheets: Vec<Grid>,
    sheet_name: Option<String>,
    line: usize,
    column: usize,
    /// The text of the open cell.
    cell: Option<String>,
    span: usize,
    rows_spanned: usize,
    /// By column, the last line of an HTML cell that spans rows, and its text.
    from_above: BTreeMap<usize, (usize, String)>,
    in_table: bool,
    is_typed: bool,
    in_comment: bool,
}

/// HTML may leave cells and rows unclosed, so opening one closes the one before.
impl Cursor {
    fn open(&mut self, tag: &BytesStart) -> Result<(), Problem> {
        match tag.local_name().as_ref().to_ascii_lowercase().as_str() {
            "worksheet" => self.sheet_name = attribute(tag, "Name"),
            "table" => {
                self.end_row()?;
                self.sheets.push(Grid::new(self.sheet_name.take(), "XML or HTML table"));
                self.from_above.clear();
                (self.line, self.in_table) = (0, true);
            }
            "row" | "tr" => {
                self.end_row()?;
                self.line = number(tag, "Index").unwrap_or(self.line + 1);
            }
            "cell" | "td" | "th" => {
                self.end_cell()?;
                self.repeat_from_above()?;
                self.column =
                    number(tag, "Index").map_or(self.column, |index| index.saturating_sub(1).max(self.column));
                self.span =
                    number(tag, "MergeAcross").map(|more| more + 1).or(number(tag, "colspan")).unwrap_or(1).max(1);
                self.rows_spanned = number(tag, "rowspan").unwrap_or(1);
                (self.cell, self.is_typed) = (Some(String::new()), false);
            }
            "data" if !self.in_comment => self.is_typed = attribute(tag, "Type").is_some_and(|kind| kind == "Number"),
            "comment" => self.in_comment = true,
            "br" => self.write(" "),
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self, name: &str) -> Result<(), Problem> {
        match name.to_ascii_lowercase().as_str() {
            "cell" | "td" | "th" => self.end_cell()?,
            "row" | "tr" => self.end_row()?,
            "table" => {
                self.end_row()?;
                self.in_table = false;
            }
            "comment" => self.in_comment = false,
            _ => {}
        }
        Ok(())
    }

    fn repeat_from_above(&mut self) -> Result<(), Problem> {
        let Some(grid) = self.sheets.last_mut() else { return Ok(()) };
        while let Some((_, text)) = self.from_above.get(&self.column).filter(|(last, _)| *last >= self.line) {
            grid.put(self.column, text, false)?;
            self.column += 1;
        }
        Ok(())
    }

    fn end_cell(&mut self) -> Result<(), Problem> {
        let (Some(text), Some(grid)) = (self.cell.take(), self.sheets.last_mut()) else { return Ok(()) };
        let text = if text.contains('\n') { text.split_whitespace().collect::<Vec<_>>().join(" ") } else { text };
        grid.put(self.column, &text, self.is_typed)?;
        if self.rows_spanned > 1 && self.column < MAX_COLUMNS {
            self.from_above.insert(self.column, (self.line + self.rows_spanned - 1, text));
        }
        self.column += self.span;
        Ok(())
    }

    fn end_row(&mut self) -> Result<(), Problem> {
        self.end_cell()?;
        if self.column > 0 {
            self.repeat_from_above()?;
        }
        self.column = 0;
        self.sheets.last_mut().map_or(Ok(()), |grid| grid.end_row(self.line))
    }

    fn write(&mut self, text: &str) {
        if let (Some(cell), false) = (&mut self.cell, self.in_comment) {
            cell.push_str(text);
        }
    }
}

pub fn read(text: &str) -> Result<Vec<Grid>, Problem> {
    let text = tidied(text);
    let mut reader = Reader::from_str(&text);
    let config = reader.config_mut();
    (config.allow_dangling_amp, config.allow_unmatched_ends, config.check_end_names, config.expand_empty_elements) =
        (true, true, false, true);
    let mut cursor = Cursor::default();
    loop {
        match reader.read_event() {
            Ok(Event::Start(tag)) => cursor.open(&tag)?,
            Ok(Event::End(tag)) => cursor.close(tag.local_name().as_ref())?,
            Ok(Event::Text(text)) => cursor.write(&text),
            Ok(Event::CData(text)) => cursor.write(&text),
            Ok(Event::GeneralRef(name)) => cursor.write(&html_escape::decode_html_entities(&format!("&{};", &*name))),
            Ok(Event::Eof) if cursor.sheets.is_empty() => {
                return Err(Problem::new("it is a web page or XML with no table. Download the data as CSV or xlsx."));
            }
            Ok(Event::Eof) if cursor.in_table => {
                return Err(Problem::new("it ends in the middle of a table. Download or save it again."));
            }
            Ok(Event::Eof) => return Ok(cursor.sheets),
            Ok(_) => {}
            Err(error) => {
                let line =
                    text.bytes().take(reader.error_position() as usize).filter(|&byte| byte == b'\n').count() + 1;
                return Err(Problem::new(format!(
                    "its markup is broken ({error}). Open it in a spreadsheet and save it as xlsx."
                ))
                .at(line));
            }
        }
    }
}
