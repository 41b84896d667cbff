//! Whole files, in the layouts of fund houses, terminals, screeners and users' own workbooks.

use indexlab::{Date, Snapshot};

use super::{assert_same, read, read_with};

fn path(name: &str) -> String {
    format!("{}/tests/suite/reading/fixtures/{name}", env!("CARGO_MANIFEST_DIR"))
}

pub fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(path(name)).unwrap()
}

fn check(name: &str, is_dated: bool, notes: &[&str]) {
    let ran = read(fixture(name));
    ran.assert_says(notes);
    let weights = ran.table().numbers("name", "weight");
    assert_same(&weights, &[("Alder Bank", 0.5), ("Birch Energy", 0.3), ("Cedar Chips", 0.2)]);

    // Only a recognised country and sector answer to their English names.
    let filters = ["--filter", "country=Germany|Korea", "--filter", "sector=Energy|Information Technology"];
    assert_same(&read_with(fixture(name), &filters).table().numbers("name", "weight"), &[("Cedar Chips", 1.0)]);
    assert_eq!(Snapshot::open(path(name)).unwrap().as_of(), is_dated.then_some(Date::constant(2025, 6, 30)));
}

macro_rules! layouts {
    ($($name:ident $ending:literal $is_dated:literal $notes:expr,)*) => {
        $(#[test]
        fn $name() {
            check(concat!(stringify!($name), $ending), $is_dated, &$notes);
        })*
    };
}

layouts! {
    fund_titles_and_footer ".csv" true ["2 rows of cash", "100k (1% of", "1 row with no value"],
    fund_sections ".csv" true ["2 lines of further sections"],
    fund_region_de ".csv" true [],
    fund_prefixed_headers ".csv" false ["2 rows of cash"],
    fund_fr ".csv" true ["1 row of cash", "windows-1252"],
    fund_it ".csv" true ["1 row of cash"],
    fund_date_column ".csv" true ["1 row of cash"],
    fund_numbered ".csv" true ["2 rows of cash"],
    fund_web_page ".xls" true [],
    fund_spreadsheet_ml ".xls" true [],
    terminal_fields ".csv" false ["1 row with no value"],
    terminal_groups ".txt" false ["3 rows of totals"],
    screener ".csv" false ["column \"Listed\": its cells do not suit listed_on", "do not suit esg_rating"],
    portfolio_es ".txt" true ["1 row of totals", "1 row of cash, bonds"],
    bank_statement_ch ".csv" true ["1 row of totals", "1 line of further sections"],
    local_currencies ".csv" false ["the weights were used", "several currencies"],
    lines_in_one_cell ".csv" false [],
    own_workbook ".ods" true ["1 row of totals"],
}

#[test]
fn own_workbook_in_the_old_excel_format() {
    check("own_workbook.xls", true, &["1 row of totals"]);
}
