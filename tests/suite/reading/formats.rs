//! Encodings, separators, workbooks and zip files.

use std::io::{Cursor, Read, Write};

use indexlab::{Date, Snapshot};
use rust_xlsxwriter::Workbook;
use zip::write::SimpleFileOptions;

use super::{THREE_TO_ONE, assert_weights, read, read_with};
use crate::support::Scratch;

const TABLE: &str = "id,name,float_mcap\nA,Société Ünï,3\nB,Plain,1\n";

pub fn zipped<'a>(parts: impl IntoIterator<Item = (&'a str, &'a [u8])>) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        archive.start_file(name, SimpleFileOptions::default()).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// Each sheet is a name and lines of cells divided by `;`. A name in brackets is hidden.
pub fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut workbook = Workbook::new();
    for (name, text) in sheets {
        let sheet = workbook.add_worksheet().set_name(*name).unwrap();
        sheet.set_hidden(name.starts_with('(')).set_active(!name.starts_with('('));
        for (row, line) in (0..).zip(text.lines()) {
            for (column, cell) in (0..).zip(line.split(';')) {
                match cell.parse::<f64>() {
                    Ok(number) => sheet.write(row, column, number).unwrap(),
                    Err(_) => sheet.write(row, column, cell).unwrap(),
                };
            }
        }
    }
    workbook.save_to_buffer().unwrap()
}

#[test]
fn every_encoding_gives_the_same_names() {
    let utf16 =
        |mark: &str, bytes: fn(u16) -> [u8; 2]| (mark.to_string() + TABLE).encode_utf16().flat_map(bytes).collect();
    let files: [Vec<u8>; 5] = [
        format!("\u{feff}{TABLE}").into(),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(TABLE).0.into(),
    ];
    for file in files {
        assert_eq!(read(file).table().0[0]["name"], "Société Ünï");
    }
}

#[test]
fn a_guessed_code_page_is_named_and_can_be_stated() {
    let file = encoding_rs::WINDOWS_1250.encode("id,name,float_mcap\nA,Łąka,3\n").0;
    read(&file).assert_says(&["windows-1252", "--encoding"]);
    assert_eq!(read_with(&file, &["--encoding", "windows-1250"]).table().0[0]["name"], "Łąka");
}

#[test]
fn every_separator_and_line_end_is_read() {
    for (separator, line_end) in [(";", "\r\n"), ("\t", "\n"), ("|", "\r"), (" , ", "\n\n")] {
        assert_weights(&read(TABLE.replace(',', separator).replace('\n', line_end)), &THREE_TO_ONE);
    }
}

#[test]
fn a_row_that_would_shift_the_columns_is_refused_by_line() {
    read("id,name,float_mcap\nA,Alder,3\nB,Birch, Inc,1\n").assert_refused(1, &["line 3", "4 cells", "quotation"]);
    read("id,name,float_mcap\nA,\"Alder,3\nB,Birch,1\nC,Cedar,2\n").assert_refused(1, &["line 2", "not closed"]);
    read("id,float_mcap\nA,3\nB;1\nC,2\n").assert_refused(1, &["line 3", "another separator"]);
}

#[test]
fn what_is_not_a_table_is_named() {
    let files: [(&[u8], &str); 7] = [
        (b"", "no table"),
        (b"id,float_mcap\n", "no rows"),
        (b"%PDF-1.7\n", "PDF"),
        (b"PAR1\x15\x04", "Parquet"),
        (b"<!DOCTYPE html><p>Please accept our terms</p>", "web page"),
        (b"<table><tr><td>id<td>weight<tr><td>A<td>1", "middle of a table"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\r", "not text"),
    ];
    for (file, cause) in files {
        read(file).assert_refused(1, &["in.csv", cause]);
    }
}

#[test]
fn the_full_list_is_taken_over_hidden_sheets_excerpts_and_bonds() {
    let other = "Ticker;Name;Weight\nX;Other;1";
    let file = workbook(&[("(Old)", other), ("Top 10", other), ("Bonds", other), ("All", "Ticker;Weight\nA;3\nB;1")]);
    let ran = read(&file);
    assert_weights(&ran, &THREE_TO_ONE);
    ran.assert_says(&["\"All\" was read", "--sheet"]);
    assert_weights(&read_with(&file, &["--sheet", "top 10"]), &[("X", 1.0)]);
    read_with(&file, &["--sheet", "None"]).assert_refused(1, &["no sheet", "Top 10"]);
}

#[test]
fn a_sheet_named_after_a_date_gives_the_date() {
    let scratch = Scratch::with([("in.xlsx", workbook(&[("2025-06-30", ";Name;Weighting\n1;A;0.75\n2;B;0.25")]))]);
    assert_eq!(Snapshot::open(scratch.path("in.xlsx")).unwrap().as_of(), Some(Date::constant(2025, 6, 30)));
}

#[test]
fn csv_pasted_into_one_column_of_a_workbook_is_split() {
    assert_weights(&read(workbook(&[("Sheet", TABLE)])), &THREE_TO_ONE);
}

#[test]
fn faulty_styles_do_not_stop_a_workbook() {
    let mut archive = zip::ZipArchive::new(Cursor::new(workbook(&[("Sheet", "id;weight\nA;3\nB;1")]))).unwrap();
    let mut part = |index| {
        let (mut file, mut content) = (archive.by_index(index).unwrap(), Vec::new());
        file.read_to_end(&mut content).unwrap();
        let name = String::from_utf8(file.name_raw().into()).unwrap();
        (name.clone(), if name == "xl/styles.xml" { b"<styleSheet><cellXfs><xf numFmtId=".into() } else { content })
    };
    let parts: Vec<_> = (0..9).map(&mut part).collect();
    let ran = read(zipped(parts.iter().map(|(name, content)| (name.as_str(), &content[..]))));
    assert_weights(&ran, &THREE_TO_ONE);
    ran.assert_says(&["styles are faulty"]);
}

#[test]
fn a_workbook_cut_short_is_refused() {
    let file = workbook(&[("Sheet", "id;weight\nA;3")]);
    read(&file[..file.len() / 2]).assert_refused(1, &["workbook cannot be read"]);
}

#[test]
fn a_zipped_download_is_searched_for_its_table() {
    assert_weights(
        &read(zipped([("notes.csv", &b"Note,Text\n1,x\n"[..]), ("data.CSV", TABLE.as_bytes())])),
        &THREE_TO_ONE,
    );
    read(zipped([("report.pdf", &b"%PDF"[..])])).assert_refused(1, &["zip", "Unzip"]);
}
