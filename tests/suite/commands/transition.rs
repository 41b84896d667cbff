//! `fm100`, Appendix I.

use super::{assert_column, column, read};
use crate::support::{Csv, Scratch, assert_near};

const FILES: [(&str, &str); 2] = [("from.csv", "id,weight\nA,0.7\nB,0.3\n"), ("to.csv", "id,weight\nB,0.3\nC,0.7\n")];

#[test]
fn unchanged_prices_give_equal_sevenths() {
    let scratch = Scratch::with(FILES);
    let table = scratch.run("transition fm100 --current from.csv --target to.csv --log phases.csv").table();
    assert_eq!(column(&table, "id"), ["C", "B", "A"]);
    assert_column(&table, "start", &[0.0, 0.3, 0.7]);
    for phase in 1..=7 {
        let moved = f64::from(phase) / 10.0;
        assert_column(&table, &format!("phase_{phase}"), &[moved, 0.3, 0.7 - moved]);
    }
    let phases = Csv::parse(&read(&scratch, "phases.csv"));
    assert_column(&phases, "turnover", &[0.1; 7]);
    assert_column(&phases, "share_of_remainder", &[7.0, 6.0, 5.0, 4.0, 3.0, 2.0, 1.0].map(f64::recip));
}

#[test]
fn any_number_of_phases_will_do() {
    let table = Scratch::with(FILES).run("transition capped --current from.csv --target to.csv --phases 2").table();
    assert_column(&table, "phase_1", &[0.35, 0.3, 0.35]);
    assert_column(&table, "phase_2", &[0.7, 0.3, 0.0]);
}

#[test]
fn the_target_drifts_and_has_its_country_cap_applied_again() {
    let countries = ["Kenya", "Oman", "Jordan", "Serbia", "Croatia", "Estonia", "Morocco", "Romania"];
    let snapshot = |first_two: u32| {
        let line = |(place, name)| format!("{name},{name},{}\n", if place < 2 { first_two } else { 10 });
        format!("id,country,float_mcap\n{}", countries.iter().enumerate().map(line).collect::<String>())
    };
    let scratch = Scratch::with([
        ("from.csv", "id,weight\nRomania,1\n".into()),
        ("to.csv", snapshot(10)),
        ("prices/2026-05-29.csv", snapshot(10)),
        ("prices/2026-06-30.csv", snapshot(30)),
    ]);
    let last = |method| {
        let arguments = format!("transition {method} --current from.csv --target to.csv --phases 2 --prices prices");
        scratch.run(&arguments).table().numbers("id", "phase_2")
    };
    // The two that trebled have drifted to a quarter each.
    assert_near(last("capped")["Kenya"], 0.25);
    let capped = last("fm100");
    assert_near(capped["Kenya"], 0.2);
    assert_near(capped["Romania"], 0.1);
}

#[test]
fn a_lacking_start_or_one_with_other_ids_is_told() {
    let scratch = Scratch::with(FILES);
    scratch.run("transition fm100 --target to.csv").assert_refused(2, &["--current"]);
    scratch.write("from.csv", "id,weight\nZ,1\n");
    scratch.run("transition fm100 --current from.csv --target to.csv").assert_says(&["share no id"]);
}
