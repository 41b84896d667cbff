//! SpreadsheetML and HTML tables, which fund sites hand out under the name `.xls`.

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::Problem;
use super::grid::Grid;

pub fn is_markup(text: &str) -> bool {
    let head = text.trim_start().chars().take(12).collect::<String>().to_lowercase();
    ["<?xml", "<!doctype", "<html", "<table", "<workbook", "<ss:"].iter().any(|start| head.starts_with(start))
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let found = tag
        .html_attributes()
        .flatten()
        .find(|attribute| attribute.key.local_name().as_ref().eq_ignore_ascii_case(name))?;
    Some(found.value.to_string())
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
    is_typed: bool,
    in_comment: bool,
}

impl Cursor {
    fn open(&mut self, tag: &BytesStart) {
        match tag.local_name().as_ref().to_ascii_lowercase().as_str() {
            "worksheet" => self.sheet_name = attribute(tag, "Name"),
            "table" => {
                self.sheets.push(Grid::new(self.sheet_name.take(), "XML or HTML table"));
                self.line = 0;
            }
            "row" | "tr" => (self.line, self.column) = (number(tag, "Index").unwrap_or(self.line + 1), 0),
            "cell" | "td" | "th" => {
                self.column =
                    number(tag, "Index").map_or(self.column, |index| index.saturating_sub(1).max(self.column));
                self.span =
                    number(tag, "MergeAcross").map(|more| more + 1).or(number(tag, "colspan")).unwrap_or(1).max(1);
                (self.cell, self.is_typed) = (Some(String::new()), false);
            }
            "data" if !self.in_comment => self.is_typed = attribute(tag, "Type").is_some_and(|kind| kind == "Number"),
            "comment" => self.in_comment = true,
            _ => {}
        }
    }

    fn close(&mut self, name: &str) -> Result<(), Problem> {
        let Some(grid) = self.sheets.last_mut() else { return Ok(()) };
        match name.to_ascii_lowercase().as_str() {
            "cell" | "td" | "th" => {
                grid.put(self.column, &self.cell.take().unwrap_or_default(), self.is_typed)?;
                self.column += self.span;
            }
            "row" | "tr" => grid.end_row(self.line)?,
            "comment" => self.in_comment = false,
            _ => {}
        }
        Ok(())
    }

    fn write(&mut self, text: &str) {
        if let (Some(cell), false) = (&mut self.cell, self.in_comment) {
            cell.push_str(text);
        }
    }
}

pub fn read(text: &str) -> Result<Vec<Grid>, Problem> {
    let mut reader = Reader::from_str(text);
    let config = reader.config_mut();
    (config.allow_dangling_amp, config.allow_unmatched_ends, config.check_end_names, config.expand_empty_elements) =
        (true, true, false, true);
    let mut cursor = Cursor::default();
    let mut is_open = false;
    loop {
        match reader.read_event() {
            Ok(Event::Start(tag)) => {
                is_open |= tag.local_name().as_ref().eq_ignore_ascii_case("table");
                cursor.open(&tag);
            }
            Ok(Event::End(tag)) => {
                is_open &= !tag.local_name().as_ref().eq_ignore_ascii_case("table");
                cursor.close(tag.local_name().as_ref())?;
            }
            Ok(Event::Text(text)) => cursor.write(&text),
            Ok(Event::CData(text)) => cursor.write(&text),
            Ok(Event::GeneralRef(name)) => {
                let written = format!("&{};", &*name).replace("&nbsp;", " ");
                cursor.write(&quick_xml::escape::unescape(&written).unwrap_or(written.as_str().into()));
            }
            Ok(Event::Eof) if is_open => {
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
