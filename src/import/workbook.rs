//! xlsx, xls and ods workbooks.

use std::cell::Cell;
use std::fmt::Display;
use std::io::Cursor;
use std::panic;
use std::sync::Once;

use calamine::{Data, Reader, Sheets};
use zip::{ZipArchive, ZipWriter};

use super::grid::Grid;
use super::{Problem, archive};

const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

pub fn is_workbook(bytes: &[u8]) -> bool {
    archive::is_zip(bytes) || bytes.starts_with(COMPOUND_FILE)
}

pub fn damaged(cause: impl Display) -> Problem {
    Problem::new(format!(
        "the workbook cannot be read ({cause}). If it has a password, remove it; otherwise save it again as xlsx or CSV."
    ))
}

pub fn read(bytes: &[u8]) -> Result<Vec<Grid>, Problem> {
    guarded(bytes).or_else(|problem| {
        let mut sheets = without_styles(bytes).and_then(|bytes| guarded(&bytes).ok()).ok_or(problem)?;
        let note = Problem::new("its styles are faulty and were ignored; the values are not affected.");
        sheets.iter_mut().for_each(|grid| grid.notes.push(note.clone()));
        Ok(sheets)
    })
}

/// A damaged file can make the workbook parser panic. That is an error in the file, so no panic is printed.
fn guarded(bytes: &[u8]) -> Result<Vec<Grid>, Problem> {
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
    let outcome = panic::catch_unwind(|| sheets(bytes));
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

fn sheets(bytes: &[u8]) -> Result<Vec<Grid>, Problem> {
    let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged)?;
    let mut sheets = Vec::new();
    for sheet in
        workbook.sheets_metadata().to_vec().into_iter().filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet)
    {
        let mut filler = Filler { grid: Grid::new(Some(sheet.name.clone()), "workbook"), row: 0 };
        if let Sheets::Xlsx(xlsx) = &mut workbook {
            // Cell by cell: one stray cell far from the table would make a whole range enormous.
            let mut cells = xlsx.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
            while let Some(cell) = cells.next_cell().map_err(damaged)? {
                let (row, column) = cell.get_position();
                filler.put(row as usize, column as usize, &cell.get_value().clone().into())?;
            }
        } else {
            let range = workbook.worksheet_range(&sheet.name).map_err(damaged)?;
            let (top, left) = range.start().unwrap_or_default();
            range
                .used_cells()
                .try_for_each(|(row, column, value)| filler.put(top as usize + row, left as usize + column, value))?;
        }
        filler.grid.end_row(filler.row + 1)?;
        filler.grid.is_hidden = sheet.visible != calamine::SheetVisible::Visible;
        sheets.push(filler.grid);
    }
    Ok(sheets)
}

struct Filler {
    grid: Grid,
    row: usize,
}

impl Filler {
    fn put(&mut self, row: usize, column: usize, value: &Data) -> Result<(), Problem> {
        if row != self.row {
            self.grid.end_row(self.row + 1)?;
            self.row = row;
        }
        match value {
            Data::Empty => Ok(()),
            Data::Int(_) | Data::Float(_) => self.grid.put(column, &value.to_string(), true),
            Data::Bool(flag) => self.grid.put(column, if *flag { "TRUE" } else { "FALSE" }, false),
            Data::DateTime(moment) => {
                let (year, month, day, ..) = moment.to_ymd_hms_milli();
                self.grid.put(column, &format!("{year:04}-{month:02}-{day:02}"), false)
            }
            _ => self.grid.put(column, &value.to_string(), false),
        }
    }
}
