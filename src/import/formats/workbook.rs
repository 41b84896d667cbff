//! Excel's workbooks, as Excel shows them.

use std::cell::Cell;
use std::io::Cursor;
use std::panic;
use std::sync::Once;

use calamine::{Data, Reader, SheetType, SheetVisible, Xls, XlsError, XlsOptions, Xlsb, Xlsx};
use foldhash::HashMap;
use memchr::memmem;
use zip::{ZipArchive, ZipWriter};

use super::archive::{self, Archive, damaged};
use super::biff;
use super::sheet::{Book, Sheet};
use super::shown::Shown;
use super::xml::{self, Piece, Tag};
use crate::import::limits::{Budget, MAX_BYTES, too_large, too_many};
use crate::import::problem::Problem;

/// Every cell up to the last of each sheet is held, so this leaves room for one stray cell in the far corner.
const MAX_XLS_CELLS: usize = 20_000_000;

/// How many rows each merged cell spans, by its (row, column).
type Heights = HashMap<(usize, usize), usize>;

pub fn is_compound_file(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

pub fn read(bytes: &[u8], budget: Budget) -> Result<Book, Problem> {
    guarded(bytes, budget).or_else(|problem| {
        let mut book = without_styles(bytes).and_then(|bytes| guarded(&bytes, budget).ok()).ok_or(problem)?;
        let note = Problem::new("its styles are faulty and were ignored, so dates and percentages are bare numbers.");
        book.sheets.iter_mut().for_each(|grid| grid.notes.push(note.clone()));
        Ok(book)
    })
}

/// A damaged file can make the workbook parser panic. That is an error in the file, so no panic is printed.
fn guarded(bytes: &[u8], budget: Budget) -> Result<Book, Problem> {
    thread_local!(static IS_PARSING: Cell<bool> = const { Cell::new(false) });
    static QUIET_HOOK: Once = Once::new();
    QUIET_HOOK.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !IS_PARSING.get() {
                report(info);
            }
        }));
    });
    IS_PARSING.set(true);
    let outcome = panic::catch_unwind(|| sheets(bytes, budget));
    IS_PARSING.set(false);
    outcome.unwrap_or_else(|_| Err(damaged("it is damaged")))
}

fn without_styles(bytes: &[u8]) -> Option<Vec<u8>> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).ok()?;
    let styles = archive.index_for_name("xl/styles.xml")?;
    let mut copy = ZipWriter::new(Cursor::new(Vec::new()));
    for index in (0..archive.len()).filter(|&index| index != styles) {
        copy.raw_copy_file(archive.by_index_raw(index).ok()?).ok()?;
    }
    Some(copy.finish().ok()?.into_inner())
}

fn sheets(bytes: &[u8], budget: Budget) -> Result<Book, Problem> {
    let mut book = Book::new(budget);
    if is_compound_file(bytes) {
        read_xls(bytes, &mut book)?;
        return Ok(book);
    }
    let archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if archive.index_for_name("xl/workbook.bin").is_some() {
        read_xlsb(bytes, &mut book)?;
    } else {
        read_xlsx(bytes, archive, &mut book)?;
    }
    Ok(book)
}

/// Calls `fill` for each worksheet, with its place and name.
fn each_sheet(
    sheets: Vec<calamine::Sheet>,
    book: &mut Book,
    mut fill: impl FnMut(usize, &str, &mut Sheet) -> Result<(), Problem>,
) -> Result<(), Problem> {
    for (place, own) in sheets.iter().enumerate().filter(|(_, own)| own.typ == SheetType::WorkSheet) {
        let mut sheet = book.start(Some(own.name.clone()), "workbook");
        sheet.grid.is_hidden = own.visible != SheetVisible::Visible;
        fill(place, &own.name, &mut sheet)?;
        book.add(sheet.finish()?)?;
    }
    Ok(())
}

fn read_xlsx(bytes: &[u8], mut archive: Archive, book: &mut Book) -> Result<(), Problem> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let (paths, mut styles, mut room) = (sheet_paths(&mut archive), None, MAX_BYTES as usize);
    each_sheet(workbook.sheets_metadata().to_vec(), book, |_, name, sheet| {
        let content = paths.get(name).and_then(|path| archive::part(&mut archive, path)).unwrap_or_default();
        // Many sheets can share one part.
        room = room.checked_sub(content.len()).ok_or_else(too_large)?;
        let heights = merges_and_hidden_rows(content, &mut sheet.grid.hidden_lines);
        // Cell by cell: one stray cell far from the table would make a whole range enormous.
        let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
        let shown = |style: &calamine::Style| match &style.number_format {
            Some(format) if format.format_id.is_some_and(|id| Shown::built_in(id) != Shown::Plain) => Shown::Percent,
            Some(format) => Shown::of(&format.format_code),
            None => Shown::Plain,
        };
        let styles: &Vec<_> = styles.get_or_insert_with(|| cells.styles().iter().map(shown).collect());
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
            let shown = styles.get(style).copied().unwrap_or_default();
            put(sheet, place_of(cell.get_position()), &cell.get_value().clone().into(), shown, &heights)?;
        }
        Ok(())
    })
}

fn read_xlsb(bytes: &[u8], book: &mut Book) -> Result<(), Problem> {
    let mut workbook = Xlsb::new(Cursor::new(bytes)).map_err(damaged)?;
    each_sheet(workbook.sheets_metadata().to_vec(), book, |_, name, sheet| {
        let (mut cells, heights) = (workbook.worksheet_cells_reader(name).map_err(damaged)?, Heights::default());
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            put(sheet, place_of(cell.get_position()), &cell.get_value().clone().into(), Shown::Plain, &heights)?;
        }
        Ok(())
    })
}

fn read_xls(bytes: &[u8], book: &mut Book) -> Result<(), Problem> {
    let mut options = XlsOptions::default();
    options.max_cells = MAX_XLS_CELLS;
    let mut workbook = Xls::new_with_options(Cursor::new(bytes), options).map_err(|error| match error {
        XlsError::CellLimitExceeded { .. } => too_many(MAX_XLS_CELLS, "cells in an xls file, counting the empty ones"),
        other => damaged(other),
    })?;
    let mut looks = biff::looks(bytes).unwrap_or_default();
    each_sheet(workbook.sheets_metadata().to_vec(), book, |place, name, sheet| {
        let (looks, merges) = (looks.remove(&place).unwrap_or_default(), workbook.merge_cells_by_sheet_name(name));
        let height =
            |own: calamine::Dimensions| (place_of(own.start), own.end.0.saturating_sub(own.start.0) as usize + 1);
        let heights = merges.unwrap_or_default().into_iter().map(height).collect();
        sheet.grid.hidden_lines = looks.hidden_lines;
        let range = workbook.worksheet_range(name).map_err(damaged)?;
        let (top, left) = place_of(range.start().unwrap_or_default());
        range.used_cells().try_for_each(|(row, column, value)| {
            let place = (top + row, left + column);
            put(sheet, place, value, looks.shown.get(&place).copied().unwrap_or_default(), &heights)
        })
    })
}

fn place_of((row, column): (u32, u32)) -> (usize, usize) {
    (row as usize, column as usize)
}

fn put(sheet: &mut Sheet, place: (usize, usize), value: &Data, shown: Shown, heights: &Heights) -> Result<(), Problem> {
    let (text, is_typed) = match value {
        Data::Empty => return Ok(()),
        Data::Int(number) => (shown.text(*number as f64), true),
        Data::Float(number) => (shown.text(*number), true),
        Data::Bool(flag) => (flag.to_string().to_uppercase(), false),
        Data::DateTime(moment) => {
            let (year, month, day, ..) = moment.to_ymd_hms_milli();
            (format!("{year:04}-{month:02}-{day:02}"), false)
        }
        _ => (value.to_string(), false),
    };
    sheet.put(place, &text, is_typed, heights.get(&place).copied().unwrap_or(1))
}

/// Visits the tags of one name, as far as the XML is sound.
fn each_tag(content: &[u8], name: &str, mut visit: impl FnMut(&Tag)) {
    _ = xml::walk(&String::from_utf8_lossy(content), |piece| {
        if let Piece::Open(tag) = piece
            && tag.name() == name
        {
            visit(&tag);
        }
        Ok(())
    });
}

/// The part that holds each sheet, by the sheet's name.
fn sheet_paths(archive: &mut Archive) -> HashMap<String, String> {
    let (mut targets, mut paths) = (HashMap::default(), HashMap::default());
    each_tag(&archive::part(archive, "xl/_rels/workbook.xml.rels").unwrap_or_default(), "Relationship", |tag| {
        let path = |target: String| target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), String::from);
        targets.extend(tag.attribute("Id").zip(tag.attribute("Target").map(path)));
    });
    each_tag(&archive::part(archive, "xl/workbook.xml").unwrap_or_default(), "sheet", |tag| {
        paths.extend(tag.attribute("name").zip(tag.attribute("id").and_then(|id| targets.get(&id).cloned())));
    });
    paths
}

/// Most sheets have neither, so they are searched for before anything is parsed.
fn merges_and_hidden_rows(content: Vec<u8>, hidden_lines: &mut Vec<usize>) -> Heights {
    if ["hidden=\"1", "hidden=\"t"].iter().any(|mark| memmem::find(&content, mark.as_bytes()).is_some()) {
        let mut line = 0;
        each_tag(&content, "row", |tag| {
            line = tag.count("r").unwrap_or(line + 1);
            hidden_lines.extend(tag.attribute("hidden").filter(|own| own == "1" || own == "true").map(|_| line));
        });
    }
    let mut heights = Heights::default();
    let start = memmem::find(&content, b"mergeCells").unwrap_or(content.len());
    each_tag(&content[start..], "mergeCell", |tag| {
        let corners =
            tag.attribute("ref").and_then(|own| own.split_once(':').and_then(|(a, b)| cell_at(a).zip(cell_at(b))));
        heights.extend(
            corners.filter(|(first, last)| last.0 > first.0).map(|(first, last)| (first, last.0 - first.0 + 1)),
        );
    });
    heights
}

/// The (row, column) of a reference such as `B2`.
fn cell_at(reference: &str) -> Option<(usize, usize)> {
    let (letters, digits) =
        reference.split_at(reference.find(|c: char| !c.is_ascii_uppercase()).filter(|&at| at <= 3)?);
    let column = letters.bytes().fold(0, |column, letter| column * 26 + usize::from(letter - b'A') + 1);
    digits.parse::<usize>().ok()?.checked_sub(1).zip(column.checked_sub(1))
}
