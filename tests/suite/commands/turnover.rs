//! Turnover, repricing and the trade list.

use super::{UNCAPPED, assert_column, column, read, summary};
use crate::support::{Csv, Ran, Scratch, assert_near};

/// A has risen by half, B has split four for one, and nobody has traded.
const NOW: &str = "id,float_mcap,price\nA,750,15\nB,300,5\nC,100,10\nD,100,10\n";
const THEN: &str = "id,float_mcap,price\nA,500,10\nB,300,20\nC,100,10\nD,100,10\n";

fn review(scratch: &Scratch, options: &str) -> (Ran, f64) {
    let ran = scratch.run(&format!("run {UNCAPPED} --snapshot now.csv --summary summary.json {options}"));
    ran.table();
    (ran, summary(scratch)["figures"]["turnover"].as_f64().unwrap())
}

#[test]
fn a_price_move_and_a_split_are_no_trades_and_a_run_that_counts_them_says_so() {
    let scratch = Scratch::with([("now.csv", NOW), ("then.csv", THEN)]);
    let (ran, turnover) = review(&scratch, "--current then.csv");
    assert_near(turnover, 0.1);
    ran.assert_says(&["warning", "by 10% one-way", "--reprice"]);

    let (ran, turnover) = review(&scratch, "--current then.csv --reprice --save-scenario saved.toml");
    assert_near(turnover, 0.0);
    ran.assert_says(&["1 split", "B (4 for 1)"]);
    scratch.run("run --scenario saved.toml").assert_says(&["is repriced"]);
}

#[test]
fn a_move_of_under_half_a_point_is_not_mentioned() {
    let scratch = Scratch::with([("now.csv", THEN.replace("500,10", "505,10.1")), ("then.csv", THEN.into())]);
    assert!(!review(&scratch, "--current then.csv").0.messages.contains("reprice"));
}

#[test]
fn a_capped_weights_file_is_repriced_by_its_parent_weights() {
    // Capped to 40, 36, 12 and 12, of which A grows to 60 of 120. The parent now has 60, 24, 8 and 8 of 100.
    let scratch = Scratch::with([("now.csv", NOW), ("then.csv", THEN)]);
    for (columns, says) in [("--columns price", "B (4 for 1)"), ("", "moved with market value")] {
        scratch.run(&format!("run {UNCAPPED} --snapshot then.csv --set security_cap.max=40% --out old.csv {columns}"));
        let (ran, turnover) = review(&scratch, "--current old.csv --reprice");
        assert_near(turnover, 0.1);
        ran.assert_says(&[says]);
    }
}

#[test]
fn repricing_with_nothing_to_go_by_is_refused() {
    let scratch = Scratch::with([("now.csv", NOW), ("bare.csv", "id,weight\nA,0.5\nB,0.5\n")]);
    let run = |options| scratch.run(&format!("run {UNCAPPED} --snapshot now.csv --reprice {options}"));
    run("--current bare.csv").assert_refused(1, &["cannot be repriced", "price"]);
    run("").assert_refused(2, &["--current"]);
}

#[test]
fn turnover_is_split_by_cause_and_the_trades_make_it() {
    let scratch = Scratch::with([("now.csv", NOW), ("old.csv", "id,weight\nA,0.5\nB,0.3\nC,0.08\nZ,0.12\n")]);
    let (_, turnover) = review(&scratch, "--current old.csv --trades trades.csv --fund-size 3m");
    assert_near(turnover, 0.18);
    for (part, wanted) in [("additions", 0.04), ("deletions", 0.06), ("reweighting", 0.08)] {
        assert_near(summary(&scratch)["figures"][format!("turnover_{part}")].as_f64().unwrap(), wanted);
    }
    let mut trades = Csv::parse(&read(&scratch, "trades.csv"));
    assert_eq!(column(&trades, "id"), ["Z", "A", "D", "B"]);
    assert_eq!(column(&trades, "side"), ["sell", "buy", "buy", "sell"]);
    assert_column(&trades, "amount", &[-360_000.0, 300_000.0, 240_000.0, -180_000.0]);
    assert_eq!(trades.0.remove(0)["shares"], "");
    assert_column(&trades, "shares", &[20_000.0, 24_000.0, -36_000.0]);
    scratch.run(&format!("run {UNCAPPED} --snapshot now.csv --trades t.csv")).assert_refused(2, &["--current"]);
}
