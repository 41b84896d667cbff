//! Which header means what, and the user's corrections.

use super::{THREE_TO_ONE, assert_weights, read, read_with};

#[test]
fn unknown_headers_are_listed_and_can_be_mapped() {
    let file = "My list\nKey,Size\nA,3\nB,1\n";
    read(file).assert_refused(1, &["line 2", "--map \"float_mcap=Size\"", "\"Key\" and \"Size\""]);
    assert_weights(&read_with(file, &["--map", "id=key", "--map", "float_mcap=Size"]), &THREE_TO_ONE);
    read_with(file, &["--map", "id=Key", "--map", "float_mcap=Sise"]).assert_refused(1, &["no column \"Sise\""]);
}

#[test]
fn market_value_is_preferred_to_a_rounded_weight() {
    let ran = read("Ticker,Weight (%),Market Value\nA,100.00,99999\nB,0.00,1\n");
    assert_weights(&ran, &[("A", 0.99999), ("B", 0.00001)]);
    assert_eq!(ran.messages, "");
}

#[test]
fn a_weight_that_disagrees_with_the_market_value_is_pointed_out() {
    let file = "Ticker,Market Cap,Weight\nA,9,75%\nB,1,25%\n";
    assert_weights(&read(file), &[("A", 0.9), ("B", 0.1)]);
    read(file).assert_says(&["not in proportion", "--map float_mcap="]);
    assert_weights(&read_with(file, &["--map", "float_mcap="]), &THREE_TO_ONE);
}

#[test]
fn amounts_beside_several_currencies_are_pointed_out() {
    read("Ticker,Market Cap,Currency\nA,3,EUR\nB,1,JPY\n").assert_says(&["taken to be in one currency"]);
    assert_eq!(read("Ticker,Market Cap (USD),Currency\nA,3,EUR\nB,1,JPY\n").messages, "");
}

#[test]
fn of_two_columns_for_the_value_the_one_used_is_named() {
    let ran = read("Ticker,Weight 2025,Weight 2024\nA,3,1\nB,1,1\n");
    assert_weights(&ran, &THREE_TO_ONE);
    ran.assert_says(&["column \"Weight 2025\": it was used, and not \"Weight 2024\""]);
    read("id,weight,Weight\nA,3,1\n").assert_refused(1, &["two columns have this header"]);
}

#[test]
fn the_cells_decide_what_a_header_of_several_meanings_is() {
    let country =
        |header: &str, cell: &str| read(format!("id,weight,{header}\nA,1,{cell}\n")).table().0[0]["country"].clone();
    assert_eq!(country("Market", "Japan"), "Japan");
    assert_eq!(country("Region", "JP"), "JP");
    assert_eq!(country("Region", "Asia Pacific"), "");
    assert_weights(&read("Valeur;Poids\nA;3\nB;1\n"), &THREE_TO_ONE);
    assert_weights(&read("Titre;Valeur\nA;3\nB;1\n"), &THREE_TO_ONE);
}

#[test]
fn a_bad_cell_in_a_column_that_is_not_needed_is_a_note() {
    let ran = read("Ticker,Weight,P/E\nA,3,12\nB,1,loss\n");
    assert_weights(&ran, &THREE_TO_ONE);
    ran.assert_says(&["line 3", "\"loss\"", "pe cannot be used"]);
}

#[test]
fn spellings_of_one_country_are_one_group_under_a_cap() {
    let file = "id,country,float_mcap\nA,Korea (South),3\nB,KR,3\nC,Südkorea,2\nD,Atlantis,2\n";
    let ran = read_with(file, &["--set", "country_cap.max=60%"]);
    assert_weights(&ran, &[("A", 0.225), ("B", 0.225), ("C", 0.15), ("D", 0.4)]);
    ran.assert_says(&["line 5", "not recognised: \"Atlantis\""]);
}

#[test]
fn an_issuer_cap_with_no_issuer_column_says_so() {
    read_with("Ticker,Weight\nA,3\nB,1\n", &["--set", "issuer_cap.max=60%"]).assert_says(&["no issuer column"]);
}
