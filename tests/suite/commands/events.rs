//! Each event under each book, on an index of A 40%, B 10% and C 50%.

use super::{assert_column, assert_weights, column, read};
use crate::support::{Csv, Ran, Scratch, assert_near};

const BOOKS: [&str; 5] = ["fm100", "fem-select", "value-select", "yield-low-vol", "workforce"];
const INDEX: &str =
    "id,country,sector,weight,factor\nA,Kenya,Energy,0.4,2\nB,Oman,Energy,0.1,0.5\nC,Oman,Utilities,0.5,1\n";
const SNAPSHOT: &str = "id,country,float_mcap\nA,Kenya,20\nB,Oman,20\nC,Oman,50\nD,Kenya,5\nJ,Japan,5\n";
const UNCHANGED: [(&str, f64); 3] = [("A", 40.0), ("B", 10.0), ("C", 50.0)];

fn with_events(index: &str, events: &[&str]) -> Scratch {
    let lines: String = events.iter().map(|event| format!("2026-03-02,{event}\n")).collect();
    let events = format!("date,type,id,other_id,share\n{lines}");
    Scratch::with([("index.csv", index), ("snapshot.csv", SNAPSHOT), ("events.csv", &events)])
}

fn after(method: &str, events: &[&str]) -> Ran {
    let uncapped = if method == "fem-select" { "--set entity_cap.enabled=false" } else { "" };
    with_events(INDEX, events)
        .run(&format!("events {method} --current index.csv --events events.csv --snapshot snapshot.csv {uncapped}"))
}

#[track_caller]
fn assert_under(methods: &[&str], events: &[&str], amounts: &[(&str, f64)]) {
    for method in methods {
        let ran = after(method, events);
        assert!(!ran.messages.contains("warning"), "{method}: {}", ran.messages);
        assert_weights(&ran.table(), amounts);
    }
}

#[test]
fn a_deletion_leaves_and_an_addition_waits() {
    assert_under(&BOOKS, &["deletion,B,,"], &[("A", 40.0), ("C", 50.0)]);
    assert_under(&BOOKS, &["addition,N,,"], &UNCHANGED);
}

#[test]
fn a_spin_off_is_added_only_where_the_book_says() {
    let added = [("A", 30.0), ("B", 10.0), ("C", 50.0), ("D", 10.0)];
    assert_under(&["fem-select", "value-select", "workforce"], &["spin-off,A,D,0.25"], &added);
    assert_under(&["fm100", "yield-low-vol"], &["spin-off,A,D,0.25"], &added[..3]);
    assert_near(after("workforce", &["spin-off,A,D,0.25"]).table().numbers("id", "factor")["D"], 2.0);
}

#[test]
fn fem_select_adds_a_spin_off_only_if_the_parent_does() {
    let added = [("A", 30.0), ("B", 10.0), ("C", 50.0), ("N", 10.0)];
    assert_under(&["fem-select"], &["spin-off,A,J,0.25"], &added[..3]);
    assert_under(&["fem-select"], &["spin-off,A,N,0.25"], &added[..3]);
    assert_under(&["fem-select"], &["addition,N,,", "spin-off,A,N,0.25"], &added);
}

#[test]
fn an_acquirer_gains_the_part_paid_in_stock() {
    assert_under(&BOOKS, &["acquisition,B,A,0.6"], &[("A", 46.0), ("C", 50.0)]);
    assert_under(&BOOKS, &["acquisition,B,A,0"], &[("A", 40.0), ("C", 50.0)]);
}

#[test]
fn an_acquirer_from_outside_does_not_join() {
    assert_under(&BOOKS, &["acquisition,B,D,1"], &[("A", 40.0), ("C", 50.0)]);
}

#[test]
fn workforce_averages_factors_by_market_value_and_adds_a_newly_created_acquirer() {
    // A is worth 20 at a factor of 2. Of B's 20 at 0.5, 12 are paid in stock.
    let merged = after("workforce", &["acquisition,B,A,0.6"]).table();
    assert_near(merged.numbers("id", "factor")["A"], (20.0 * 2.0 + 12.0 * 0.5) / 32.0);

    let created = after("workforce", &["acquisition,B,N,1"]).table();
    assert_weights(&created, &[("A", 40.0), ("N", 10.0), ("C", 50.0)]);
    assert_near(created.numbers("id", "factor")["N"], 0.5);
    assert_under(&BOOKS[..4], &["acquisition,B,N,1"], &[("A", 40.0), ("C", 50.0)]);
}

#[test]
fn a_change_of_shares_is_followed_or_neutralised() {
    assert_under(&["fm100", "fem-select", "workforce"], &["shares,B,,1.5"], &[("A", 40.0), ("B", 15.0), ("C", 50.0)]);
    assert_under(&["value-select", "yield-low-vol"], &["shares,B,,1.5"], &UNCHANGED);
}

#[test]
fn a_change_of_country_or_sector_keeps_the_weight() {
    let events = ["change,A,Morocco,", "change,B,Financials,"];
    assert_under(&BOOKS, &events, &UNCHANGED);
    let table = after("fm100", &events).table();
    assert_eq!(column(&table, "country"), ["Oman", "Morocco", "Oman"]);
    assert_eq!(column(&table, "sector"), ["Utilities", "Energy", "Financials"]);
    after("fm100", &["change,A,Moroccco,"]).assert_says(&["\"Moroccco\", which is no known country or sector"]);
}

#[test]
fn an_unknown_id_is_reported_but_one_that_an_event_brought_is_not() {
    let ran = after("fm100", &["deletion,Z,,"]);
    ran.assert_says(&["warning", "The id Z is unknown"]);
    assert_weights(&ran.table(), &UNCHANGED);
    assert_under(&["fm100"], &["addition,N,,", "shares,N,,2", "deletion,D,,"], &UNCHANGED);
}

#[test]
fn the_last_constituent_is_not_deleted() {
    let ran = after("fm100", &["deletion,A,,", "deletion,B,,", "deletion,C,,"]);
    ran.assert_says(&["warning", "last constituent"]);
    assert_weights(&ran.table(), &[("C", 1.0)]);
}

#[test]
fn a_faulty_event_is_refused_by_line_and_column() {
    after("fm100", &["deletion,A,,", "spin-off,B,D,25"]).assert_refused(1, &["events.csv", "line 3", "share"]);
}

#[test]
fn the_log_has_the_weights_before_and_after() {
    let scratch = with_events(INDEX, &["acquisition,B,A,0.6"]);
    scratch.run("events fm100 --current index.csv --events events.csv --log log.csv").table();
    let log = Csv::parse(&read(&scratch, "log.csv"));
    for (name, weight) in [("before", 0.1), ("after", 0.0), ("other_before", 0.4), ("other_after", 46.0 / 96.0)] {
        assert_column(&log, name, &[weight]);
    }
    assert!(log.0[0]["explanation"].starts_with("A buys B"));
}

#[test]
fn fem_select_is_capped_again_only_once_its_unbuffered_limit_is_breached() {
    let small: String = (0..40).map(|number| format!("S{number},2\n")).collect();
    let largest = |method: &str, event| {
        let scratch = with_events(&format!("id,weight\nA,20\n{small}"), &[event]);
        scratch.run(&format!("events {method} --current index.csv --events events.csv")).table().numbers("id", "weight")
            ["A"]
    };
    assert_near(largest("fem-select", "shares,A,,1.25"), 25.0 / 105.0);
    assert_near(largest("fem-select", "shares,A,,1.5"), 0.225);
    assert_near(largest("fm100", "shares,A,,1.5"), 30.0 / 110.0);
}

#[test]
fn a_split_changes_no_weight() {
    assert_under(&BOOKS, &["split,B,,4"], &UNCHANGED);
    after("fm100", &["split,B,,0"]).assert_refused(1, &["line 2", "new shares over old"]);
}

#[test]
fn under_workforce_a_security_that_goes_abroad_stays_listed_under_its_old_country() {
    let table = after("workforce", &["spin-off,A,J,0.25", "change,C,Japan,"]).table();
    assert_eq!(column(&table, "id"), ["C", "A", "B", "J"]);
    assert_eq!(column(&table, "country"), ["Oman", "Kenya", "Oman", "Kenya"]);
}
