//! What `explain`, the audit and the trace tell a user.

use super::case::{Case, assert_has};

/// The minimum size is 25, and D is illiquid.
fn frontier() -> Case {
    Case::new("fm100", "id,float_mcap,atvr_12m\nA,55,0.125\nB,25,0.5\nC,16,0.5\nD,4,0.08")
        .set("count.min=1 entity_cap.enabled=false")
}

#[test]
fn a_security_is_told_the_rule_that_decided_and_how_near_it_was() {
    let case = frontier();
    assert_has(&case.explain("A"), &["In the index at 68.75%, from 55% in the parent.", "20% less trading"]);
    assert_has(&case.explain("C"), &["is 16, and must be at least 25", "needs 56.25% more market value to enter"]);
    assert_has(&case.explain("D"), &["is 8%, and must be above 10%", "needs 25% more trading to pass this step"]);
}

#[test]
fn the_waterfall_adds_up_as_printed() {
    let told = frontier().explain("A");
    let stages = told.lines().skip_while(|line| !line.starts_with("From parent weight")).skip(2);
    let figures = stages.flat_map(str::split_whitespace).filter(|word| word.ends_with('%'));
    assert_eq!(figures.collect::<Vec<_>>(), ["55.00%", "+2.29%", "57.29%", "+11.46%", "68.75%"]);
}

#[test]
fn the_audit_has_every_security_with_its_deciding_rule() {
    let audit = frontier().audit().0;
    let told =
        audit.iter().map(|row| ["id", "in_index", "rule_value", "rule_threshold"].map(|key| &*row[key]).join("|"));
    assert_eq!(
        told.collect::<Vec<_>>(),
        ["A|yes|55|at least 25", "B|yes|25|at least 25", "C|no|16|at least 25", "D|no|8%|above 10%"]
    );
}

#[test]
fn a_capped_security_is_told_its_bound_and_the_others_that_they_take_the_excess() {
    let case = Case::new("capped", "id,country,float_mcap\nA,Peru,50\nB,Peru,10\nC,Chile,20\nD,Oman,20")
        .set("entity_cap.enabled=false security_cap.max=35% country_cap.max=70%");
    let told = case.explain("A");
    assert_has(&told, &["cuts it from 50% to its maximum of 35%"]);
    assert!(!told.contains("its country"), "{told}");
    assert_has(&case.explain("C"), &["its share of the weight that others give up"]);
}
