//! Each key of a bound, on figures that can be checked by hand.

use super::{SIX, Trial, assert_has};

pub fn bounded(snapshot: &str, bounds: &[&str]) -> Trial {
    let bounds: Vec<_> =
        bounds.iter().enumerate().map(|(place, keys)| format!("{{ name = 'b{place}', {keys} }}")).collect();
    Trial::new(snapshot, &[&format!("name = 'caps', type = 'bounds', bound = [{}]", bounds.join(", "))])
}

#[test]
fn a_bound_is_on_the_groups_that_it_lists_each_or_together() {
    bounded(SIX, &["on = 'country', only = ['Peru'], max = '30%'"])
        .gives(&[("A", 30.0 * 40.0 / 45.0), ("E", 70.0 * 10.0 / 55.0)]);
    bounded(SIX, &["on = 'country', except = ['Peru'], max = '30%'"])
        .gives(&[("B", 30.0 * 20.0 / 45.0), ("E", 70.0 * 10.0 / 55.0)]);
    bounded(SIX, &["on = 'country', only = ['Peru', 'CL'], together = true, max = '45%'"])
        .gives(&[("A", 20.0), ("E", 55.0)]);
    bounded(SIX, &["on = 'security', only = ['A'], max = 0"]).gives(&[("A", 0.0), ("B", 100.0 / 3.0)]);
}

#[test]
fn relative_bounds_go_by_the_parent_and_the_tightest_counts() {
    let equal_then = |keys: &str| {
        let bounds = format!("name = 'caps', type = 'bounds', bound = [{{ name = 'b', on = 'security', {keys} }}]");
        Trial::new("id,float_mcap\nA,70\nB,20\nC,10", &["name = 'w', type = 'weight', by = 'equal'", &bounds])
    };
    equal_then("max_multiple = 2").gives(&[("A", 40.0), ("B", 40.0), ("C", 20.0)]);
    equal_then("active = '10%'").gives(&[("A", 60.0), ("B", 20.0), ("C", 20.0)]);
    equal_then("active = '10%', min_active = '-30%'").gives(&[("A", 50.0), ("B", 30.0), ("C", 20.0)]);
    equal_then("max_multiple = 2, max_active = '15%', min_multiple = 0.5").gives(&[
        ("A", 45.0),
        ("B", 35.0),
        ("C", 20.0),
    ]);
}

#[test]
fn the_first_few_have_their_own_maximum_and_a_trigger_must_be_passed() {
    let snapshot = "id,float_mcap\nA,50\nB,30\nC,10\nD,5\nE,5";
    bounded(snapshot, &["on = 'security', max = '20%', first_max = '35%'"]).gives(&[
        ("A", 35.0),
        ("B", 20.0),
        ("C", 20.0),
        ("D", 12.5),
    ]);
    bounded(snapshot, &["on = 'security', max = '15%', first_max = ['35%', '25%']"]).gives(&[
        ("B", 25.0),
        ("C", 15.0),
        ("D", 12.5),
    ]);
    let triggered = bounded(snapshot, &["on = 'security', max = '40%', trigger = '50%'"]);
    triggered.gives(&[("A", 50.0)]);
    triggered.set("b0.trigger", "49%").gives(&[("A", 40.0)]);
}

#[test]
fn the_largest_few_are_those_of_the_result() {
    // Cut pro rata to 50%, A and B would leave C the second largest. So all three end level.
    let snapshot = "id,float_mcap\nA,45\nB,24\nC,21\nD,5\nE,5";
    bounded(snapshot, &["on = 'security', top = 2, top_max = '50%'"]).gives(&[
        ("A", 25.0),
        ("B", 25.0),
        ("C", 25.0),
        ("D", 12.5),
    ]);
    bounded(snapshot, &["on = 'security', top = 3, top_max = '72%'"]).gives(&[("A", 36.0), ("C", 16.8), ("D", 14.0)]);
}

#[test]
fn an_average_is_over_the_securities_that_have_a_value() {
    // A gets three times B's weight. With their ratios r and 1 / r³ to C's, r = 3 / r³, so r is the fourth root of 3.
    let ratio = 3_f64.powf(0.25);
    let total = ratio + ratio / 3.0 + 2.0;
    let trial = bounded("id,float_mcap,pb\nA,25,1\nB,25,5\nC,50,", &["average = 'pb', max = 2"]);
    trial.gives(&[("A", 100.0 * ratio / total), ("C", 200.0 / total)]);
    assert_has(&trial.set("b0.max", "0.5").refusal(), &["cannot hold", "b0.max = 1"]);
}

#[test]
fn a_minimum_for_a_group_with_no_security_is_void_with_a_warning() {
    assert_has(&bounded(SIX, &["on = 'country', only = ['Japan'], min = '5%'"]).warnings(), &["void for Japan"]);
}

#[test]
fn the_large_ones_are_found_even_when_they_are_not_the_largest() {
    // Peru needs 25% and has only P, which must then be the one large company, although A comes in and would end larger.
    let others: String = (0..8).map(|n| format!("\nX{n},Chile,4")).collect();
    let bounds =
        ["on = 'country', only = ['Peru'], min = '25%'", "on = 'security', large_above = '10%', large_max = '30%'"];
    bounded(&format!("id,country,float_mcap\nA,Chile,67\nP,Peru,1{others}"), &bounds).gives(&[
        ("P", 25.0),
        ("A", 10.0),
        ("X0", 65.0 / 8.0),
    ]);
}

#[test]
fn only_the_bounds_in_conflict_are_named() {
    let bounds =
        ["on = 'sector', max = '70%'", "on = 'country', only = ['Egypt'], min = '40%'", "on = 'security', max = '30%'"];
    let message = bounded(SIX, &bounds).refusal();
    assert_has(&message, &["cannot hold together", "b1.min = 30%", "b2.max = 40%"]);
    assert!(!message.contains("b0"), "{message}");
}

#[test]
fn two_conflicts_at_once_get_one_offer_that_mends_both() {
    let message = bounded(SIX, &["on = 'country', max = '20%'", "on = 'security', max = '10%'"]).refusal();
    assert_has(&message, &["these work together", "b0.max = ", "b1.max = "]);
}

#[test]
fn a_security_that_is_lifted_to_the_top_still_keeps_its_own_maximum() {
    let bounds =
        ["on = 'country', only = ['Chile'], max = '10%'", "on = 'security', max = '45%', top = 1, top_max = '90%'"];
    let snapshot = "id,country,float_mcap\nA,Chile,80\nB,Peru,12\nC,Peru,4\nD,Peru,4";
    bounded(snapshot, &bounds).gives(&[("A", 10.0), ("B", 45.0), ("C", 22.5)]);
}
