//! The stated limits on size.

use super::formats::{workbook, zipped};
use super::workbooks::open_document;
use super::{THREE_TO_ONE, UNCAPPED, assert_weights, read};
use crate::support::Scratch;

#[test]
fn a_file_over_256_mb_is_refused_unread() {
    let scratch = Scratch::with([("in.csv", "id,weight\nA,1\n")]);
    std::fs::File::options().write(true).open(scratch.path("in.csv")).unwrap().set_len((256 << 20) + 1).unwrap();
    scratch.run(UNCAPPED).assert_refused(1, &["256 MB"]);
}

#[test]
fn a_zip_file_that_declares_over_256_mb_is_refused_unpacked() {
    const UNZIPPED_SIZE: std::ops::Range<usize> = 24..28;
    let mut file = zipped([("in.csv", &b"id,weight\nA,1\n"[..])]);
    let directory = file.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap();
    file[directory..][UNZIPPED_SIZE].copy_from_slice(&(300_u32 << 20).to_le_bytes());
    read(file).assert_refused(1, &["256 MB", "unzipped"]);
}

#[test]
fn over_a_million_rows_are_refused() {
    read("id,weight\n".to_string() + &"A,1\n".repeat(1_001_000)).assert_refused(1, &["1,000,000 rows"]);
}

#[test]
fn a_thousand_columns_are_read_and_one_more_is_refused() {
    let table = |columns: usize| {
        let headers: String = (2..columns).map(|column| format!(";c{column}")).collect();
        format!("id;weight{headers}\nA;3\nB;1\n")
    };
    assert_weights(&read(table(1000)), &THREE_TO_ONE);
    read(table(1001)).assert_refused(1, &["1,000 columns"]);
    read(workbook(&[("Sheet", &table(1001))])).assert_refused(1, &["1,000 columns"]);
    read(format!("id,weight\nA,3{}\n", ",".repeat(20_000))).assert_refused(1, &["line 2", "1,000 columns"]);
}

#[test]
fn empty_cells_that_a_spreadsheet_pads_with_count_for_nothing() {
    let padding = ",".repeat(16_382);
    assert_weights(&read(format!("id,weight{padding}\nA,3{padding}\nB,1{padding}\n")), &THREE_TO_ONE);
}

#[test]
fn a_small_file_that_stands_for_a_vast_one_is_refused() {
    let cell = "<table:table-cell table:number-columns-repeated='900' office:value='1'/>";
    let repeated =
        open_document(&format!("<table:table-row table:number-rows-repeated='900000'>{cell}</table:table-row>"));
    read(repeated).assert_refused(1, &["50,000,000 cells"]);
    read("<table><tr><td colspan=999><td>x</table>".repeat(5001)).assert_refused(1, &["5,000 tables"]);
    read(format!("<html>{}<td>", "<div>".repeat(30_000))).assert_refused(1, &["nested too deeply"]);
    read("<a>".repeat(200)).assert_refused(1, &["levels of nesting"]);

    let headers: String = (2..1000).map(|column| format!(",c{column}")).collect();
    let rows: String = (0..50_001).map(|row| format!("S{row},1\n")).collect();
    read(format!("id,weight{headers}\n{rows}")).assert_refused(1, &["50,000,000 cells"]);
}
