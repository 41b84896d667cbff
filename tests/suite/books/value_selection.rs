//! Selection, the buffer, the tilt and the turnover threshold of `value-select`.

use super::case::{Case, lines};
use crate::support::assert_near;

/// One country's securities, named A onwards from the cheapest.
fn by_value(sizes: &[f64]) -> Case {
    let rows = lines(('A'..).zip(sizes).zip(10..), |((id, size), pb)| format!("{id},{size},{pb}"));
    Case::new("value-select", &format!("id,float_mcap,pb\n{rows}")).set("capping.enabled=false turnover.enabled=false")
}

#[test]
fn selection_ends_with_the_first_security_that_exceeds_30_percent() {
    by_value(&[20.0, 10.1, 5.0, 64.9]).assert_holds("A B");
    by_value(&[20.0, 10.0, 5.0, 65.0]).assert_holds("A B C");
}

#[test]
fn the_last_addition_goes_only_if_coverage_exceeds_40_percent() {
    by_value(&[20.0, 20.0, 60.0]).assert_holds("A B");
    by_value(&[20.0, 20.1, 59.9]).assert_holds("A");
}

#[test]
fn each_country_is_covered_apart_and_may_be_left_empty_and_equal_scores_go_by_size() {
    let snapshot = "id,country,float_mcap,pb\nSMALL,Peru,31,1\nLARGE,Peru,35,1\nDEAR,Peru,34,2\nONLY,Chile,900,0.5";
    Case::new("value-select", snapshot).set("capping.enabled=false").assert_holds("LARGE");
}

#[test]
fn the_buffer_takes_the_top_15_then_constituents_through_45_then_the_rest() {
    // The coverage ahead of each is 0, 15, 20, 25, 35, 45, 50 and 55.
    let case = by_value(&[15.0, 5.0, 5.0, 10.0, 10.0, 5.0, 5.0, 45.0]);
    case.clone().holding("E F").assert_holds("A B E");
    case.clone().holding("F G").assert_holds("A B F C");
    case.holding("G").assert_holds("A B C D");
}

#[test]
fn the_40_percent_rule_removes_a_constituent_that_the_buffer_added_last() {
    by_value(&[16.0, 14.0, 25.0, 45.0]).holding("C").assert_holds("A");
}

#[test]
fn every_cell_of_the_tilt_table_with_a_security_on_each_line() {
    // As (id, size, ROE, tilt), from the cheapest. The first nine, 32 in all, are the selection and the value universe.
    let securities = [
        ("LARGE_BOTH", 5.0, 0.9, 1.25),
        // The larger ones ahead of it make exactly half of the selection.
        ("LARGE_CHEAP", 5.0, 0.5, 1.0),
        ("SMALL_CHEAP", 2.5, 0.4, 1.0),
        // Its value coverage is exactly 15%.
        ("SMALL_BOTH", 2.5, 0.8, 1.5),
        ("LARGE_QUALITY", 5.5, 0.7, 1.0),
        // Its quality coverage is exactly 50%.
        ("SMALL_QUALITY", 3.0, 0.6, 1.0),
        ("SMALL_NEITHER", 1.0, 0.55, 0.5),
        ("LARGE_NEITHER", 5.5, 0.2, 0.75),
        ("LAST", 2.0, 0.1, 0.5),
        ("DEAR", 68.0, 0.95, 0.0),
    ];
    let rows = lines(securities.iter().zip(10..), |((id, size, roe, _), pb)| format!("{id},{size},{pb},{roe},1"));
    let case =
        Case::new("value-select", &format!("id,float_mcap,pb,roe,debt_to_equity\n{rows}")).set("capping.enabled=false");
    case.assert_percents(&securities.map(|(id, size, _, tilt)| (id, 100.0 * size * tilt / 31.625)));

    let audit = case.audit();
    assert_near(audit.numbers("id", "vc_score")["SMALL_BOTH"], 0.15);
    assert_near(audit.numbers("id", "qc_score")["SMALL_QUALITY"], 0.5);
    assert_near(audit.numbers("id", "qc_score")["DEAR"], 1.0);
}

/// Selects A, B, C and D at 60%, 29.9%, 10% and 0.1%, and leaves out E and F.
fn proposed() -> Case {
    by_value(&[600.0, 299.0, 100.0, 1.0, 1.0, 999.0]).set(
        "selection.coverage=49.99% selection.max_coverage=100% buffer.enabled=false turnover.enabled=true \
         tilt.large_neither=1 tilt.small_neither=1",
    )
}

#[test]
fn changes_of_up_to_10bp_are_not_made_and_the_others_fill_the_rest() {
    let case = proposed().file("current", "id,weight\nA,0.5\nB,0.2979\nC,0.101\nE,0.001\nF,0.0996\nGONE,0.0005");
    let scale = (100.0 - 10.1 - 0.1) / (60.0 + 29.9);
    case.assert_percents(&[("A", 60.0 * scale), ("B", 29.9 * scale), ("C", 10.1), ("D", 0.0), ("E", 0.1), ("F", 0.0)]);
}

#[test]
fn with_no_change_worth_making_the_kept_weights_are_rescaled() {
    let case = proposed().file("current", "id,weight\nA,0.6\nB,0.299\nC,0.1\nGONE,0.001");
    case.assert_percents(&[("A", 60.0 / 0.999), ("D", 0.0)]);
}

#[test]
fn a_partial_review_drops_whatever_has_left_the_parent() {
    let snapshot = "id,market,segment,float_mcap\nA,EM,large,1\nB,EM,mid,9\nSHRUNK,EM,small,1\nPROMOTED,DM,large,1";
    Case::new("value-select", snapshot)
        .holding("A B SHRUNK PROMOTED GONE")
        .partial()
        .assert_percents(&[("A", 50.0), ("B", 50.0)]);
}
