//! Files that hold several dates, funds or tables, or several lots of one security.

use super::{THREE_TO_ONE, assert_weights, read, read_with};

const EVEN: [(&str, f64); 2] = [("A", 0.5), ("B", 0.5)];

#[test]
fn the_latest_date_up_to_that_of_the_review_is_read() {
    let by_column = "Periode,Ticker,Weight\n2025-06-30,A,3\n2025-06-30,B,1\n2025-05-30,A,1\n2025-05-30,B,1\n";
    let by_title = "As of 30 May 2025\nTicker,Weight\nA,1\nB,1\n\nAs of 30 June 2025\nTicker,Weight\nA,3\nB,1\n";
    for file in [by_column, by_title] {
        assert_weights(&read(file), &THREE_TO_ONE);
        assert_weights(&read_with(file, &["--date", "2025-06-29"]), &EVEN);
        read_with(file, &["--date", "2025-01-01"]).assert_refused(1, &["none up to 2025-01-01"]);
    }
}

#[test]
fn dates_of_last_trades_do_not_divide_a_list() {
    assert_weights(&read("Ticker,Date,Weight\nA,2025-06-30,3\nB,2025-06-27,1\n"), &THREE_TO_ONE);
}

#[test]
fn several_funds_are_refused_with_the_filter_that_picks_each() {
    let sharing = "Account,Ticker,Market Value\nX,A,3\nX,B,1\nY,A,1\nY,B,1\n";
    let apart = "Account,Ticker,Weight\nX,A,75\nX,B,25\nY,C,50\nY,D,50\n";
    for file in [sharing, apart] {
        read(file).assert_refused(1, &["2 funds", "--filter \"Account=X\" or --filter \"Account=Y\""]);
        assert_weights(&read_with(file, &["--filter", "Account=X"]), &THREE_TO_ONE);
    }
}

#[test]
fn a_second_table_is_not_added_to_the_first() {
    let ran = read("Holdings\nTicker,Weight\nA,3\nB,1\n\nHoldings\nTicker,Weight\nA,3\nB,1\n");
    assert_weights(&ran, &THREE_TO_ONE);
    ran.assert_says(&["2 tables", "--filter table=2"]);

    let funds = "North fund\nTicker,Weight\nA,75\nB,25\n\nSouth fund\nTicker,Weight\nA,50\nB,50\n";
    read(funds).assert_refused(1, &["\"South fund\"", "--filter \"table=2\""]);
    assert_weights(&read_with(funds, &["--filter", "table=2"]), &EVEN);
}

#[test]
fn lots_of_one_security_are_added_up() {
    let ran = read("Ticker,Shares,Market Value\nA,100,200\nB,20,100\nA,50,100\n");
    assert_weights(&ran, &THREE_TO_ONE);
    ran.assert_says(&["line 4", "further lot"]);
    read("Ticker,Shares,Market Value\nA,100,200\nB,20,100\nA,100,200\n").assert_refused(1, &["duplicate"]);
}
