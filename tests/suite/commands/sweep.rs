//! Sweeps over weights of 50%, 30% and 20%.

use super::{THREE, UNCAPPED, assert_column, column};
use crate::support::{Ran, Scratch};

fn sweep(options: &str) -> Ran {
    Scratch::with([("three.csv", THREE)]).run(&format!("sweep {UNCAPPED} --snapshot three.csv {options}"))
}

#[test]
fn each_value_has_its_figures_and_says_whether_the_cap_binds_or_cannot_hold() {
    let mut table = sweep("--current three.csv --vary security_cap.max=30%:60%:7").table();
    assert_column(&table, "security_cap.max", &[0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6]);
    let too_tight = table.0.remove(0);
    assert_eq!((&*too_tight["status"], &*too_tight["turnover"]), ("no index", ""));
    assert!(too_tight["unmet"].contains("cannot hold with 3 securities"), "{too_tight:?}");
    assert_column(&table, "turnover", &[0.15, 0.1, 0.05, 0.0, 0.0, 0.0]);
    assert_column(&table, "largest_weight", &[0.35, 0.4, 0.45, 0.5, 0.5, 0.5]);
    let binds: Vec<_> = column(&table, "binding").iter().map(|labels| !labels.is_empty()).collect();
    assert_eq!(binds, [true, true, true, true, false, false]);
}

#[test]
fn two_parameters_give_a_grid_in_which_the_first_varies_fastest() {
    // A is alone in Kenya, and shares Energy with B.
    let table =
        sweep("--vary security_cap.max=40%:60%:2 --vary sector_cap.max=60%:100%:2 --figure weight_of_Kenya").table();
    assert_column(&table, "security_cap.max", &[0.4, 0.6, 0.4, 0.6]);
    assert_column(&table, "weight_of_Kenya", &[0.375, 0.375, 0.4, 0.5]);
}

#[test]
fn a_skipped_step_is_told_even_if_the_starting_value_gives_no_index() {
    let skipping = "--skip-missing --set industry_cap.max=50% --set security_cap.max=20%";
    sweep(&format!("{skipping} --vary security_cap.max=20%:40%:2")).assert_says(&["Skipped", "turnover is empty"]);
    sweep("--vary entity_cap.max=20%:30%:2").assert_says(&["entity_cap.max is switched off"]);
}

#[test]
fn a_sweep_that_cannot_run_says_why() {
    sweep("--vary security_cap.max=10%:20%:3").assert_refused(1, &["No value gives an index"]);
    sweep("--vary security_cap.max=40%:60%:5%").assert_refused(2, &["FROM:TO:STEPS"]);
    sweep("--vary security_cap.max=40:60:3").assert_refused(2, &["40%"]);
    sweep("--vary entity_cap.enabled=0:1:2").assert_refused(2, &["not a number"]);
    sweep("--vary security_cap.max=40%:60%:2 --figure sharpe").assert_refused(2, &["sharpe", "turnover"]);
}
