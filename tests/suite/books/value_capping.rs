//! Appendix V of `value-select`: the bounds, the order of the capping, and the relaxations.

use super::case::{Case, assert_has};
use crate::support::assert_near;

/// Selects everything, at its parent weight.
fn untilted(snapshot: &str) -> Case {
    Case::new("value-select", snapshot).set(
        "selection.coverage=100% selection.max_coverage=100% capping.issuer_max=100% \
         tilt.large_both=1 tilt.small_both=1 tilt.large_neither=1 tilt.small_neither=1",
    )
}

#[test]
fn country_bounds_go_by_size_and_accounting_standard() {
    let case =
        untilted("id,country,float_mcap\nA,Brazil,62\nB,China,30\nC,Peru,2.5\nD,India,2.5\nE,Egypt,2\nF,Indonesia,1");
    assert_has(&case.explain("Brazil"), &["(minimum): 57%", "(maximum): 67%"]);
    assert_has(&case.explain("China"), &["(minimum): 27.5%", "(maximum): 32.5%"]);
    // Peru and India are exactly on the line, and so small.
    for (country, maximum) in [("Peru", 7.5), ("India", 5.0), ("Egypt", 4.5), ("Indonesia", 3.0)] {
        let told = case.explain(country);
        assert_has(&told, &[&format!("(maximum): {maximum}%")]);
        assert!(!told.contains("(minimum)"), "{told}");
    }
}

#[test]
fn the_most_violated_bound_is_mended_first_and_all_others_take_the_excess() {
    let case = untilted("id,float_mcap\nA,35\nB,45\nC,10\nD,10").set("capping.issuer_max=30% capping.max_iterations=2");
    // B goes to 30%, which lifts A to 35 × 70 / 55. Cutting A then lifts B again.
    let lifted = 35.0 * 70.0 / 55.0;
    case.assert_percents(&[("A", 30.0), ("B", 30.0 * 70.0 / (100.0 - lifted))]);
    assert_has(&case.warnings(), &["did not converge", "can hold together, so"]);
    assert_eq!(case.unmet(), ["Each issuer"]);
}

#[test]
fn a_ratio_that_rounds_to_1_at_five_decimals_holds() {
    let moves = |value: f64| {
        let snapshot = format!("id,float_mcap\nA,{value}\nB,{rest}\nC,{rest}", rest = (100.0 - value) / 2.0);
        let case = untilted(&snapshot).set("capping.issuer_max=50%");
        assert!(case.unmet().is_empty());
        case.trace().0.len()
    };
    assert_eq!([50.0002, 50.0003].map(moves), [0, 1]);
}

#[test]
fn an_empty_sector_is_spread_over_the_others_before_their_bounds_are_set() {
    // With no scores the largest are taken first. That leaves out C and D, and with them all of Materials.
    let snapshot = "id,sector,float_mcap\nA,Energy,45\nB,Utilities,30\nC,Materials,15\nD,Materials,10";
    let case = untilted(snapshot).set("selection.coverage=70%");
    assert_has(&case.explain("Energy"), &["(minimum): 57%", "(maximum): 63%"]);
}

#[test]
fn a_minimum_that_the_issuers_cannot_reach_is_first_relaxed_to_what_they_can() {
    let case = untilted(
        "id,issuer,country,float_mcap
        A1,A,Peru,30
        A2,A,Peru,29
        B,B,Peru,1
        C,C,Chile,20
        D,D,Chile,20",
    );
    // A can hold 30%, and B twenty times its 1%.
    let case = case.set("capping.issuer_max=30% capping.max_iterations=0");
    assert_has(&case.warnings(), &["what the issuers can hold, for Peru from 55% to 50%"]);
}

/// Only A and B are selected. Peru is 80% of the parent, so A needs 75%, but A is all of Energy.
fn fight(energy: u32) -> Case {
    let snapshot = format!(
        "id,country,sector,float_mcap,pb
        A,Peru,Energy,{energy},1
        B,Chile,Utilities,6,1
        C,Peru,Utilities,{},2
        D,Chile,Utilities,14,2",
        80 - energy
    );
    untilted(&snapshot).set("selection.coverage=10%")
}

fn relaxations(case: &Case) -> Vec<String> {
    case.trace().0.iter().filter(|row| row["iteration"].is_empty()).map(|row| row["note"].clone()).collect()
}

const ROUND: [&str; 3] = [
    "Every country minimum is lowered by 1 point.",
    "Every sector minimum is multiplied by 0.95.",
    "Every country maximum is raised by 1 point.",
];

#[test]
fn the_eleventh_repeat_is_a_relaxation_and_not_an_iteration() {
    // Peru's minimum is the worst, at 75 / 21, in iterations 2, 4 and so on to 20.
    let trace = fight(20).trace().0;
    let iterations: Vec<_> = trace[20..23].iter().map(|row| row["iteration"].as_str()).collect();
    assert_eq!(iterations, ["21", "", "22"]);
    assert_near(trace[22]["after"].parse().unwrap(), 0.74);
}

#[test]
fn relaxations_take_turns_until_the_bounds_can_hold() {
    // Energy may have 73.5%. That needs Peru's minimum at 73%, Utilities' under 26.5% and Chile's maximum at 27%.
    let case = fight(70);
    assert_eq!(relaxations(&case), ROUND.repeat(2));
    case.assert_percents(&[("A", 73.5), ("B", 26.5)]);
    assert!(case.unmet().is_empty());
}

#[test]
fn each_relaxation_is_made_five_times_at_most_and_then_the_conflict_is_named() {
    let case = fight(20);
    assert_eq!(relaxations(&case), ROUND.repeat(5));
    assert_eq!(case.trace().0.len(), 2000 + 15);
    let bounds = |label, kind| {
        let limit = case.limit(label, kind);
        ["original_bound", "bound"].map(|key| limit[key].as_f64().unwrap())
    };
    let [from, to] = bounds("Each country", "minimum");
    assert_near(to, from - 0.05);
    let [from, to] = bounds("Each sector", "minimum");
    assert_near(to, from * 0.95_f64.powi(5));
    let [from, to] = bounds("Each country", "maximum");
    assert_near(to, from + 0.05);
    assert_has(&case.warnings(), &["did not converge", "cannot hold together"]);
}
