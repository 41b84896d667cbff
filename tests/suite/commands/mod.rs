//! The commands, and the files that they write.

use crate::support::{Scratch, assert_near};

#[test]
fn four_names_under_a_20_percent_cap_are_refused_naming_25_percent() {
    let scratch = Scratch::with([("four.csv", "id,float_mcap\nA,4\nB,3\nC,2\nD,1\n")]);
    let ran = scratch.run("run capped --snapshot four.csv --set security_cap.max=20% --out weights.csv");
    ran.assert_refused(1, &["25%"]);
    assert!(!scratch.path("weights.csv").exists());
}

#[test]
fn two_share_classes_of_8_percent_get_5_each_under_a_10_percent_issuer_cap() {
    let others: String = (0..12).map(|other| format!("X{other},X{other},7\n")).collect();
    let scratch = Scratch::with([("classes.csv", format!("id,issuer,float_mcap\nA1,A,8\nA2,A,8\n{others}"))]);
    let weights = scratch.run("run capped --snapshot classes.csv --preset 10").table().numbers("id", "weight");
    assert_near(weights["A1"], 0.05);
    assert_near(weights["A2"], 0.05);
    assert_near(weights["X0"], 0.075);
}
