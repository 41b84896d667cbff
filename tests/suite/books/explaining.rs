//! What `explain`, the audit and the trace tell a user.

use super::case::{Case, assert_has, lines};

/// The minimum size is 25, and D is illiquid.
fn frontier() -> Case {
    Case::new("fm100", "id,float_mcap,atvr_12m\nA,55,0.125\nB,25,0.5\nC,16,0.5\nD,4,0.08")
        .set("count.min=1 entity_cap.enabled=false")
}

#[test]
fn a_security_is_told_the_rule_that_decided_and_how_near_it_was() {
    let case = frontier();
    let wanted = ["In the index at 68.75%, from 55% in the parent.", "left out with its 12-month ATVR at 10%"];
    assert_has(&case.explain("A"), &wanted);
    // At 70% coverage, B still sets the minimum size when C has caught up with it.
    let wanted = ["is 16, and must be at least 25", "needs 56.25% more market value to enter"];
    assert_has(&case.clone().set("size.coverage=70%").explain("C"), &wanted);
    assert_has(&case.explain("D"), &["is 8%, and must be above 10%", "with all of: its 12-month ATVR at 10.01% and"]);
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

#[test]
fn a_capped_security_is_decided_by_its_cap_and_told_what_would_free_it() {
    let case =
        Case::new("capped", "id,float_mcap\nA,50\nB,25\nC,25").set("entity_cap.enabled=false security_cap.max=40%");
    let rules: Vec<_> = case.audit().0.iter().map(|row| row["rule"].clone()).collect();
    assert!(rules[0].ends_with(": Security maximum") && rules[1].starts_with("Market value, adjusted"), "{rules:?}");
    // It is 40% of the parent at two thirds of its size.
    assert_has(&case.explain("A"), &["set by the security maximum", "with 33.34% less market value", "max=50%"]);
}

#[test]
fn a_suspended_security_is_not_told_that_size_would_let_it_in() {
    let case = Case::new("fm100", "id,float_mcap,suspended\nA,55,no\nB,25,no\nC,16,yes\nD,4,no").holding("A B");
    let told = case.set("count.min=1 size.coverage=70% entity_cap.enabled=false").explain("C");
    assert_has(&told, &["with all of: 56.25% more market value and its suspension flag cleared"]);
    assert!(!told.contains("to enter"), "{told}");
}

#[test]
fn a_constituent_is_told_the_line_of_the_buffer() {
    let rows =
        lines(('A'..).zip([10, 10, 10, 10, 10, 10, 40]).zip(10..), |((id, size), pb)| format!("{id},{size},{pb}"));
    let audit = Case::new("value-select", &format!("id,float_mcap,pb\n{rows}")).holding("F").audit();
    let line = |id| {
        let row = audit.0.iter().find(|row| row["id"] == id).unwrap();
        row["rule_threshold"].trim_start_matches("at least ").parse::<f64>().unwrap()
    };
    // A newcomer must beat C, the last one taken. A constituent need only beat E, the last within 45%.
    let scores = audit.numbers("id", "value_score");
    assert!((line("G") - scores["C"]).abs() < 1e-4 && (line("F") - scores["E"]).abs() < 1e-4);
}

#[test]
fn a_line_that_is_not_the_minimum_size_is_reconciled_with_it() {
    let told = frontier().set("count.max=1").explain("B");
    assert_has(&told, &["must be at least 55", "minimum size of 25 qualifies more than the 1 place can take"]);
}
