//! The user's own bounds, and the group-entity cap.

use super::case::{Case, assert_has, lines};
use crate::support::assert_near;

/// For each (prefix, count, market value), that many entities named `prefix00` onwards.
fn entities(kinds: &[(&str, usize, f64)]) -> Case {
    let rows =
        kinds.iter().flat_map(|&(prefix, count, value)| (0..count).map(move |n| format!("{prefix}{n:02},{value}")));
    Case::new("capped", &format!("id,float_mcap\n{}", lines(rows, |row| row)))
}

fn bounded(snapshot: &str, bounds: &str) -> Case {
    Case::new("capped", snapshot).set("entity_cap.enabled=false").set(bounds)
}

#[test]
fn four_names_cannot_be_capped_at_20_percent_and_the_25_percent_that_is_named_works() {
    let case = bounded("id,float_mcap\nA,70\nB,15\nC,10\nD,5", "security_cap.max=20%");
    assert_has(&case.refusal(), &["cannot hold with 4 securities", "security_cap.max = 25%"]);
    case.set("security_cap.max=25%").assert_percents(&[("A", 25.0), ("D", 25.0)]);
}

#[test]
fn share_classes_are_capped_as_one_issuer() {
    let others = lines(0..21, |n| format!("X{n},,4"));
    bounded(&format!("id,issuer,float_mcap\nORD,Acme,8\nPREF,Acme,8\n{others}"), "issuer_cap.max=10%")
        .assert_percents(&[("ORD", 5.0), ("PREF", 5.0), ("X0", 90.0 / 21.0)]);
}

#[test]
fn any_column_can_have_a_minimum_and_a_maximum() {
    let snapshot = "id,region,float_mcap\nA,North,60\nB,North,20\nC,East,12\nD,South,6\nE,West,2";
    bounded(snapshot, "column_cap.column=region column_cap.max=45% column_cap.min=10%").assert_percents(&[
        ("A", 33.75),
        ("B", 11.25),
        ("C", 30.0),
        ("D", 15.0),
        ("E", 10.0),
    ]);
}

const CROSSED: &str = "id,country,sector,float_mcap
    A,Peru,Energy,40
    B,Peru,Utilities,20
    C,Chile,Energy,20
    D,Chile,Utilities,20";

#[test]
fn two_caps_together_keep_the_odds_ratio() {
    // Every margin is 50%, so A = D, B = C = 50 - A, and AD / BC stays 2.
    let a = 50.0 * 2_f64.sqrt() / (1.0 + 2_f64.sqrt());
    bounded(CROSSED, "country_cap.max=50% sector_cap.max=50%").assert_percents(&[("A", a), ("B", 50.0 - a), ("D", a)]);
}

#[test]
fn a_cap_that_another_makes_needless_leaves_no_trace() {
    // The sector cap alone takes Peru from 60% to 58.33%, which is under its cap.
    bounded(CROSSED, "country_cap.max=59% sector_cap.max=50%").assert_percents(&[("A", 100.0 / 3.0), ("B", 25.0)]);
}

#[test]
fn a_move_that_holds_many_securities_at_once_brings_them_to_their_cap() {
    let rows = lines(1..=300, |rank| {
        format!("S{rank},{},{}", ["Energy", "Utilities", "Materials"][rank % 4 % 3], 1.0 / rank as f64)
    });
    for cap in [0.007, 0.008, 0.01, 0.012] {
        let case = bounded(
            &format!("id,sector,float_mcap\n{rows}"),
            &format!("security_cap.max={}bp sector_cap.max=48%", cap * 1e4),
        );
        let trace = case.trace().0;
        let fills: Vec<_> = trace.iter().filter(|row| row["note"].contains("pro rata fill")).collect();
        assert!(!fills.is_empty());
        fills.iter().for_each(|row| assert_near(row["after"].parse().unwrap(), cap));
    }
}

#[test]
fn bounds_in_conflict_are_named_with_values_that_work() {
    let case = bounded(&CROSSED.replace("C,Chile", "C,Peru"), "country_cap.max=60% security_cap.max=30%");
    assert_has(&case.refusal(), &["cannot hold together", "country_cap.max = 70", "security_cap.max = 40"]);
}

#[test]
fn an_entity_under_25_percent_is_cut_by_the_buffer_alone() {
    let case = entities(&[("L", 1, 24.0), ("M", 12, 3.0), ("S", 40, 1.0)]);
    case.assert_percents(&[("L00", 22.5), ("M00", 3.0 + 1.5 / 52.0), ("S00", 1.0 + 1.5 / 52.0)]);
    case.clone().set("entity_cap.objective=proportional").assert_percents(&[("M00", 3.0 * 77.5 / 76.0)]);
    case.set("entity_cap.buffer=0").assert_percents(&[("L00", 24.0)]);
}

#[test]
fn large_entities_under_50_percent_are_cut_by_the_buffer_alone() {
    // Cutting all eight by 0.375 costs 1.47 in squares; cutting one to 4.5 costs 2.32.
    entities(&[("L", 8, 6.0), ("S", 26, 2.0)]).assert_percents(&[("L07", 45.0 / 8.0), ("S00", 2.0 + 3.0 / 26.0)]);
}

#[test]
fn entities_under_5_percent_count_as_large_by_the_buffer_alone_and_tie_by_name() {
    entities(&[("L", 10, 4.8), ("S", 26, 2.0)]).assert_percents(&[("L08", 4.8 + 0.3 / 35.0), ("L09", 4.5)]);
}

#[test]
fn weights_exactly_on_the_buffered_limits_stay() {
    let case = entities(&[("L", 2, 22.5), ("M", 10, 4.5), ("S", 5, 2.0)]);
    assert!(case.trace().0.is_empty());
}

#[test]
fn the_buffer_thins_with_few_entities_until_there_is_no_index() {
    for (count, buffer) in [(15, 0.10), (14, 0.09), (13, 0.04), (12, 0.0)] {
        let index = entities(&[("L", 2, 100.0), ("S", count - 2, 1.0)]).review();
        assert_near(index.weight("L00").unwrap(), 0.25 * (1.0 - buffer));
    }
    assert_has(&entities(&[("S", 11, 1.0)]).refusal(), &["11 group entities", "at least 12"]);
}
