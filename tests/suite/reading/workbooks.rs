//! Workbooks, as a spreadsheet shows them.

use rust_xlsxwriter::{Format, Workbook, Worksheet};

use super::formats::zipped;
use super::layouts::fixture;
use super::{THREE_TO_ONE, assert_weights, read, read_with};

/// Has a merged country, codes padded with zeros, yields formatted as percentages, a hidden row and a stray cell.
fn formatted() -> Vec<u8> {
    let mut workbook = Workbook::new();
    let sheet: &mut Worksheet = workbook.add_worksheet();
    sheet.write_row(0, 0, ["Ticker", "Country", "Weight", "Dividend yield (%)"]).unwrap();
    sheet.merge_range(1, 1, 2, 1, "Kenya", &Format::new()).unwrap();
    for (row, code, weight, dividends) in [(1, 5930, 3, 0.04), (2, 660, 1, 0.02)] {
        sheet.write_with_format(row, 0, code, &Format::new().set_num_format("000000")).unwrap();
        sheet.write(row, 2, weight).unwrap();
        sheet.write_with_format(row, 3, dividends, &Format::new().set_num_format("0.0%")).unwrap();
    }
    sheet.set_row_hidden(2).unwrap().write(900_000, 16_000, "x").unwrap();
    workbook.save_to_buffer().unwrap()
}

pub fn open_document(rows: &str) -> Vec<u8> {
    let styles = "<number:number-style style:name='N'><number:number number:min-integer-digits='6'/></number:number-style>\
        <style:style style:name='code' style:data-style-name='N'/>";
    let content = format!(
        "<office:document-content>{styles}<table:table table:name='S'>{rows}</table:table></office:document-content>"
    );
    zipped([("content.xml", content.as_bytes())])
}

fn formatted_open_document() -> Vec<u8> {
    let text =
        |text: &str| format!("<table:table-cell office:value-type='string'><text:p>{text}</text:p></table:table-cell>");
    let row = |shown: &str, code: u32, country: &str, weight: u32, dividends: f64| {
        format!(
            "<table:table-row {shown}><table:table-cell table:style-name='code' office:value-type='float' office:value='{code}'/>\
             {country}<table:table-cell office:value-type='float' office:value='{weight}'/>\
             <table:table-cell office:value-type='percentage' office:value='{dividends}'/></table:table-row>"
        )
    };
    let header = ["Ticker", "Country", "Weight", "Dividend yield (%)"].map(text).concat();
    let first = row(
        "",
        5930,
        &text("Kenya").replace("office:value-type", "table:number-rows-spanned='2' office:value-type"),
        3,
        0.04,
    );
    let second = row("table:visibility='filter'", 660, "<table:covered-table-cell/>", 1, 0.02);
    open_document(&format!("<table:table-row>{header}</table:table-row>{first}{second}"))
}

#[test]
fn formats_merges_and_hidden_rows_are_read_as_they_are_shown() {
    for file in [formatted(), fixture("formatted.xls"), formatted_open_document()] {
        let ran = read_with(&file, &["--filter", "country=Kenya", "--filter", "dividend_yield>1%"]);
        assert_weights(&ran, &[("005930", 0.75), ("000660", 0.25)]);
        ran.assert_says(&["line 3", "hidden"]);
    }
}

#[test]
fn a_stray_figure_far_below_a_table_is_no_security() {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet
        .write_column(0, 0, ["id", "A", "B"])
        .unwrap()
        .write(0, 1, "weight")
        .unwrap()
        .write_column(1, 1, [3, 1])
        .unwrap();
    sheet.write(500_000, 1, 7).unwrap();
    assert_weights(&read(workbook.save_to_buffer().unwrap()), &THREE_TO_ONE);
}
