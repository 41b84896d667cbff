//! From the bytes of a file to its sheets. The content tells the format, since a name such as `.xls` often lies.

mod archive;
mod biff;
pub mod decode;
pub mod delimited;
mod html;
mod ods;
mod records;
mod sheet;
mod shown;
mod spreadsheet_ml;
mod workbook;
mod xml;

use super::grid::Grid;
use super::limits::{Budget, MAX_BYTES, too_large};
use super::problem::Problem;
use crate::model::Progress;
use archive::Content;
use records::Dialect;
use sheet::Book;

/// What users try that holds no table for us, by its first bytes.
const OTHER_FORMATS: [(&[u8], &str); 3] =
    [(b"%PDF", "a PDF file"), (b"\x1f\x8b", "a gzip file"), (b"PAR1", "a Parquet file")];

pub fn read(bytes: &[u8], encoding: Option<&str>, budget: Budget, progress: &Progress) -> Result<Vec<Grid>, Problem> {
    if bytes.len() as u64 > MAX_BYTES {
        return Err(too_large());
    }
    let mut book = Book::new(budget);
    let content = if archive::is_zip(bytes) { Some(archive::content(bytes)?) } else { None };
    match content {
        Some(Content::Texts(parts)) => {
            for (name, content) in parts {
                let before = book.sheets.len();
                read_text(&content, encoding, &mut book, progress)?;
                for grid in &mut book.sheets[before..] {
                    grid.sheet = Some(grid.sheet.take().map_or_else(|| name.clone(), |own| format!("{name}, {own}")));
                }
            }
            return Ok(book.sheets);
        }
        Some(Content::OpenDocument(content)) => ods::read(&String::from_utf8_lossy(&content), &mut book)?,
        Some(Content::Excel) => book = workbook::read(bytes, budget)?,
        None if workbook::is_compound_file(bytes) => book = workbook::read(bytes, budget)?,
        None => return read_text(bytes, encoding, &mut book, progress).map(|()| book.sheets),
    }
    let unpacked = |grid: Grid| {
        let Some(text) = delimited::lines_in_cells(&grid) else { return Ok(grid) };
        let mut inner = delimited::read(&text, book.budget, progress)?;
        (inner.sheet, inner.is_hidden, book.budget) = (grid.sheet, grid.is_hidden, inner.budget);
        Ok(inner)
    };
    book.sheets.into_iter().map(unpacked).collect()
}

fn read_text(bytes: &[u8], encoding: Option<&str>, book: &mut Book, progress: &Progress) -> Result<(), Problem> {
    if let Some((_, format)) = OTHER_FORMATS.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(Problem::new(format!("it is {format}, which we do not read. Get the table as CSV or xlsx.")));
    }
    let decoded = decode::text(bytes, encoding)?;
    let (text, before) = (&*decoded.text, book.sheets.len());
    if records::is_json(text) {
        records::read(&records::parse_json(text)?, Dialect::Json, book)?;
    } else if !xml::is_markup(text) {
        book.add(delimited::read(text, book.budget, progress)?)?;
    } else if spreadsheet_ml::is_one(text) {
        spreadsheet_ml::read(text, book)?;
    } else if html::is_one(text) {
        html::read(text, book)?;
    } else {
        records::read(&xml::tree(text)?, Dialect::Xml, book)?;
    }
    for grid in &mut book.sheets[before..] {
        grid.format = format!("{}, {}", grid.format, decoded.encoding);
        grid.notes.extend(decoded.note.clone());
    }
    Ok(())
}
