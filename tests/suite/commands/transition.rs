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

/// Each snapshot is given as rows of id, market value and price.
fn phased(method: &str, from: &str, snapshots: [&str; 3]) -> Csv {
    let scratch = Scratch::with([("from.csv", from), ("to.csv", "id,weight\nA,1\nB,1\nC,1\nD,1\n")]);
    for (month, rows) in (6..).zip(snapshots) {
        scratch.write(
            &format!("prices/2014-0{month}-30.csv"),
            format!("id,float_mcap,price\n{}", rows.replace(' ', "\n")),
        );
    }
    let uncapped = if method == "fm100" { "--set top_two_cap.enabled=no" } else { "" };
    scratch
        .run(&format!("transition {method} --current from.csv --target to.csv --phases 3 --prices prices {uncapped}"))
        .table()
}

const FOUR: &str = "A,10,1 B,10,1 C,10,1 D,10,1";

#[test]
fn a_name_that_is_already_out_of_the_parent_is_phased_out_and_one_that_goes_later_leaves_at_once() {
    let (from, with_late) = ("id,weight\nOLD,0.6\nLATE,0.4\n", format!("{FOUR} LATE,10,1"));
    let second = phased("fm100", from, [&with_late, &with_late, FOUR]).numbers("id", "phase_2");
    assert_near(second["OLD"], 0.2);
    // Of 2/5, 4/15 and the target's 1/3 after the first phase, OLD is then 6/11.
    let second = phased("fm100", from, [&with_late, FOUR, FOUR]).numbers("id", "phase_2");
    assert_near(second["LATE"], 0.0);
    assert_near(second["OLD"], 3.0 / 11.0);
}

#[test]
fn a_change_of_float_is_followed_as_the_methodology_follows_it_and_a_split_is_none() {
    let later = "A,20,1 B,10,0.25 C,10,1 D,10,1 E,10,1 F,10,1";
    let second = |method| {
        phased(method, "id,weight\nA,1\nB,1\nC,1\nD,1\n", [&format!("{FOUR} E,10,1 F,10,1"), later, later])
            .numbers("id", "phase_2")
    };
    assert_near(second("fm100")["A"], 0.4);
    assert_near(second("value-select")["A"], 0.25);
    assert_near(second("value-select")["B"], 0.25);
}
