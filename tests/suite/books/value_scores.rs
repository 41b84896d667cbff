//! The value and quality scores of `value-select`: sections 2.2 and 2.3, and Appendices II and IV.

use std::collections::BTreeMap;

use super::case::{Case, assert_has, lines};
use crate::support::assert_near;

fn scores(header: &str, rows: &str, score: &str) -> BTreeMap<String, f64> {
    let case = Case::new("value-select", &format!("id,sector,float_mcap,{header}\n{rows}"));
    case.set("capping.enabled=false selection.max_coverage=100%").audit().numbers("id", score)
}

/// Each case is (sector, cells, composite z-score), where `+` stands for the variable's good value and `-` for its
/// bad one. Each also gets a mirror image, so every z-score is ±1 and every sector's mean composite is 0.
fn assert_composites(header: &str, good_and_bad: &[[&str; 2]], cases: &[(&str, &str, Option<f64>)], score: &str) {
    let row = |index: usize, side: usize| {
        let cells = cases[index].1.split(',').zip(good_and_bad).map(|(cell, values)| match cell {
            "+" => values[side],
            "-" => values[1 - side],
            other => other,
        });
        format!("S{index}_{side},{},1,{}", cases[index].0, cells.collect::<Vec<_>>().join(","))
    };
    let got = scores(header, &lines(0..cases.len(), |index| format!("{}\n{}", row(index, 0), row(index, 1))), score);
    for (index, (sector, cells, composite)) in cases.iter().enumerate() {
        let peers: Vec<_> = cases.iter().filter(|case| case.0 == *sector).filter_map(|case| case.2).collect();
        let deviation = (peers.iter().map(|peer| peer * peer).sum::<f64>() / peers.len() as f64).sqrt();
        let (got, wanted) = (got[&format!("S{index}_0")], composite.map_or(-3.0, |composite| composite / deviation));
        assert!((got - wanted).abs() < 1e-9, "{sector} with {cells} scores {got}, not {wanted}");
    }
}

#[test]
fn every_row_of_the_value_table_and_both_substitutions() {
    let cases = [
        ("Energy", "+,+,+,,", Some(1.0)),
        ("Energy", "+,+,-,,", Some(1.0 / 3.0)),
        ("Energy", "+,+,,,", Some(2.0 / 3.0)),
        ("Energy", ",+,+,,", Some(2.0 / 3.0)),
        ("Energy", "+,,,,", Some(1.0 / 3.0)),
        ("Energy", ",,-,,", Some(-1.0 / 3.0)),
        ("Energy", ",,,,", None),
        // A substitute fills an empty cell or a 0, and is otherwise ignored.
        ("Energy", ",+,,+,+", Some(1.0)),
        ("Energy", "0,0,0,+,+", Some(2.0 / 3.0)),
        ("Energy", "+,+,+,-,-", Some(1.0)),
        // A variable that the sector does not use stays out of everyone's statistics too.
        ("Financials", "+,+,0.01,,", Some(1.0)),
        ("Financials", "+,,,,", Some(0.5)),
        ("Financials", ",-,,,", Some(-0.5)),
        ("Financials", ",,0.01,,", None),
        ("Real Estate", "0.01,0.01,+,,", Some(1.0)),
        ("Real Estate", ",,,,-", Some(-1.0)),
        ("Real Estate", "0.01,0.01,,,", None),
    ];
    // A loss is kept, and is worse than any profit.
    let (earnings, book, cash) = (["10", "-5"], ["1", "4"], ["5", "20"]);
    assert_composites("fwd_pe,pb,ev_cfo,pe,p_ce", &[earnings, book, cash, earnings, cash], &cases, "value_score");
}

#[test]
fn every_row_of_the_quality_table() {
    let cases = [
        ("Energy", "+,+,+", Some(1.0)),
        ("Energy", "+,+,-", Some(1.0 / 3.0)),
        ("Energy", ",+,+", None),
        ("Energy", "+,,+", Some(1.0)),
        ("Energy", "+,,-", Some(0.0)),
        ("Energy", "+,+,", Some(1.0)),
        ("Energy", "+,,", None),
        ("Energy", ",,", None),
    ];
    let values = [["0.2", "0.1"], ["0.5", "1.5"], ["0.1", "0.3"]];
    assert_composites("roe,debt_to_equity,earnings_variability", &values, &cases, "quality_score");
}

#[test]
fn of_200_securities_the_10th_and_the_191st_set_the_winsorised_range() {
    let rows =
        lines(1..=200, |rank| format!("S{rank},Energy,1,{},0.5", f64::from(rank) / 1000.0)) + "EMPTY,Energy,1,,0.5";
    let got = scores("roe,debt_to_equity", &rows, "quality_score");
    let from_mean = |rank: i32| f64::from(rank.clamp(10, 191)) - 100.5;
    let deviation = ((1..=200).map(|rank| from_mean(rank).powi(2)).sum::<f64>() / 200.0).sqrt();
    (1..=200).for_each(|rank| assert_near(got[&format!("S{rank}")], from_mean(rank) / deviation));
}

#[test]
fn a_score_is_clipped_at_3_and_is_0_where_a_sector_has_no_spread() {
    // One outlier among 17 is 4 deviations from the mean, and the others are a quarter of one.
    let rows = lines(0..16, |n| format!("S{n},Energy,1,2")) + "OUTLIER,Energy,1,0.1\nALONE,Utilities,1,7";
    let got = scores("pb", &rows, "value_score");
    for (id, score) in [("OUTLIER", 3.0), ("S0", -0.25), ("ALONE", 0.0)] {
        assert_near(got[id], score);
    }
}

#[test]
fn a_sector_in_which_nobody_can_be_scored_is_named() {
    let snapshot = "id,country,sector,float_mcap,fwd_pe,pb,ev_cfo,roe,debt_to_equity,earnings_variability\n\
        A,Brazil,Energy,1,10,1,,0.1,1,1\nB,Brazil,Real Estate,1,10,1,,0.1,1,1\n";
    let case = Case::new("value-select", snapshot).set("capping.enabled=false selection.max_coverage=100%");
    assert_has(&case.warnings(), &["No security in Real Estate has the ratios for a value score"]);
}
