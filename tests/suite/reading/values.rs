//! Numbers, dates and flags, and the choice that an ambiguous column leaves to the user.

use indexlab::{Date, Snapshot};

use super::{THREE_TO_ONE, assert_weights, read, read_with};
use crate::support::Scratch;

#[test]
fn a_number_is_the_same_in_every_spelling() {
    let spellings = [
        ("1,234,567.5", "411522.5"),
        ("1.234.567,5", "411522,5"),
        ("1 234 567,5", "411\u{202f}522,5"),
        ("1'234'567.5", "411’522.5"),
        ("12,34,567.5", "4,11,522.5"),
        ("$1.2bn", "US$ 400m"),
        ("1,2 Mrd. €", "400 Mio. EUR"),
        ("1,2 Md€", "400 M€"),
        ("Fr. 1'500.–", "CHF 500.-"),
        ("NOK 1.5E+3", "500 NOK"),
        ("7,5 %", "250bp"),
    ];
    for (large, small) in spellings {
        assert_weights(&read(format!("id\tfloat_mcap\nA\t{large}\nB\t{small}\n")), &THREE_TO_ONE);
    }
}

#[test]
fn negative_and_missing_values_are_left_out_and_counted() {
    let ran = read("id;float_mcap\nA;3\nC;(2)\nD;−1\nE;1-\nF;-\nG;..\nH;N/A\nI;#N/A\nJ;0\nB;1\n");
    assert_weights(&ran, &THREE_TO_ONE);
    ran.assert_says(&["3 rows with a negative value, worth -4", "5 rows with no value"]);
}

#[test]
fn what_is_not_a_number_is_refused_by_line_column_and_value() {
    for cell in ["NaN", "inf", "-Infinity", "1e999", "#DIV/0!", "3.SA60", "1,23,4", "12 34", "--5", "5%%"] {
        let ran = read(format!("id;float_mcap\nA;3\nB;{cell}\n"));
        ran.assert_refused(1, &["line 3", "column \"float_mcap\"", cell, "not a number"]);
    }
}

#[test]
fn an_ambiguous_decimal_mark_is_settled_by_the_file_or_the_user() {
    let open = "id;float_mcap\nA;1.500\nB;500\n";
    read(open).assert_refused(1, &["line 2", "1.5 or 1500", "--decimal"]);
    assert_weights(&read_with(open, &["--decimal", "comma"]), &THREE_TO_ONE);
    assert_weights(&read("id;float_mcap;price\nA;1.500;12,5\nB;500;8\n"), &THREE_TO_ONE);
    assert_weights(&read("id;float_mcap\nA;1.500\nB;0.5\n"), &THREE_TO_ONE);
}

#[test]
fn a_column_in_two_conventions_currencies_or_units_is_refused() {
    read("id;float_mcap\nA;1.5\nB;2.5\nC;3,5\n").assert_refused(1, &["line 4", "decimal point"]);
    read("id;float_mcap\nA;$3\nB;€1\n").assert_refused(1, &["line 3", "one currency"]);
    let mixed = "id,weight\nA,75%\nB,25\n";
    read(mixed).assert_refused(1, &["no percent sign", "--unit weight=percent"]);
    assert_weights(&read_with(mixed, &["--unit", "weight=percent"]), &THREE_TO_ONE);
}

#[test]
fn a_unit_in_the_header_applies_to_bare_cells_only() {
    assert_weights(&read("id,Market cap (USD m)\nA,1.2bn\nB,400\n"), &THREE_TO_ONE);
    assert_weights(&read("id,Market cap,ATVR\n,USD m,(%)\nA,1.2bn,45\nB,400,8\n"), &THREE_TO_ONE);
}

#[test]
fn a_bare_traded_value_ratio_in_percent_is_ambiguous() {
    let file = "id,float_mcap,atvr_12m\nA,3,45\nB,1,8\n";
    read(file).assert_says(&["ambiguous", "--unit atvr_12m=percent"]);
    assert_weights(&read_with(file, &["--unit", "atvr_12m=percent", "--filter", "atvr_12m>10%"]), &[("A", 1.0)]);
}

#[test]
fn ids_are_always_text() {
    let ran = read("id,float_mcap\nNA,4\n005930,2\nTRUE,1\n1E5,1\nN/A,1\n=\"007\",1\n");
    assert_weights(&ran, &[("NA", 0.4), ("005930", 0.2), ("TRUE", 0.1), ("1E5", 0.1), ("N/A", 0.1), ("007", 0.1)]);
}

#[test]
fn a_date_is_the_same_in_every_spelling() {
    let spellings = "2025-03-28|2025/3/28|20250328|28.03.2025|28/03/25|3/28/2025|28-Mar-25|28MAR2025|March 28th, 2025|\
        Friday, 28 March 2025|28. März 2025|28 mars 2025|28 de marzo de 2025|2025-03-28T17:30:00|3/28/2025 5:30 PM|45744";
    for date in spellings.split('|') {
        let snapshot = Snapshot::parse(&format!("id;weight;as_of\nA;1;{date}\n")).unwrap();
        assert_eq!(snapshot.as_of(), Some(Date::constant(2025, 3, 28)), "{date}");
    }
}

#[test]
fn an_ambiguous_date_is_never_guessed() {
    let column = "id,float_mcap,listed_on\nA,3,03/04/2020\nB,1,05/06/2020\n";
    read(column).assert_says(&["line 2", "ambiguous", "--date-order"]);
    assert_weights(&read_with(column, &["--date-order", "day-first"]), &THREE_TO_ONE);
    read("As of 03/04/2025\nid,weight\nA,1\n").assert_says(&["2025-04-03 or 2025-03-04", "not used"]);
    read("id,weight,Date\nA,1,03/04/2025\n").assert_says(&["not used", "--date-order"]);
}

#[test]
fn the_title_gives_the_date_among_other_numbers_and_dates() {
    for title in ["Top 10 May 31, 2024", "Launch 2 May 2001\nPrinted 3 June 2024\nAs at 31 May 2024"] {
        let snapshot = Snapshot::parse(&format!("{title}\nid;weight\nA;1\n")).unwrap();
        assert_eq!(snapshot.as_of(), Some(Date::constant(2024, 5, 31)), "{title}");
    }
}

#[test]
fn yes_and_no_are_read_in_their_usual_spellings() {
    let (yes, no) =
        (["Yes", "TRUE", "1", "x", "ja", "oui", "sí", "✓"], ["no", "FALSE", "0", "", "-", "nein", "faux", "✗"]);
    let rows = |name: &str, cells: [&str; 8]| -> String {
        cells.iter().enumerate().map(|(index, cell)| format!("{name}{index},Kenya,1,0.5,{cell}\n")).collect()
    };
    let file = format!("id,country,float_mcap,atvr_12m,low_foreign_room\n{}{}", rows("Y", yes), rows("N", no));
    let ran = Scratch::with([("in.csv", file)]).run("run fm100 --snapshot in.csv --set entity_cap.enabled=false");
    let ids: Vec<_> = ran.table().numbers("id", "weight").into_keys().collect();
    assert_eq!(ids, ["N0", "N1", "N2", "N3", "N4", "N5", "N6", "N7"]);
    for cell in ["maybe", "10", "0.1"] {
        read(format!("id,float_mcap,suspended\nA,1,{cell}\n")).assert_says(&["line 2", "not yes or no"]);
    }
}
