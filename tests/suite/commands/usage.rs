//! Exit statuses and messages.

use super::{THREE, UNCAPPED, assert_weights};
use crate::support::{Scratch, assert_near};

fn scratch() -> Scratch {
    Scratch::with([("three.csv", THREE)])
}

#[test]
fn bad_usage_is_status_2_and_says_what_was_meant() {
    let slips = [
        ("rn fm100", "`indexlab run`"),
        ("fm100", "`indexlab run fm100`"),
        ("run", "METHOD"),
        ("run fm10", "fm100"),
        ("run fm100 --set top_two.max=35%", "top_two_cap.max"),
        ("run fm100 --set top_two_cap.max=35", "35%"),
        ("run fm100 --date 2026-02-30", "YYYY-MM-DD"),
        ("run capped --preset 5/40", "10/40"),
        ("run capped --snapshot three.csv --set entity_cap.enabled=no --out weights.xlsx", "--workbook"),
    ];
    let scratch = scratch();
    slips.into_iter().for_each(|(arguments, hint)| scratch.run(arguments).assert_refused(2, &[hint]));
}

#[test]
fn bad_input_is_status_1_with_nothing_on_standard_output() {
    let faults = [
        ("run fm100 --snapshot absent.csv", "absent.csv"),
        ("run fm100 --snapshot three.csv", "atvr_12m"),
        ("run capped --snapshot three.csv --review partial", "current index"),
        ("run --scenario three.csv", "not a scenario"),
        ("history capped absent", "absent"),
    ];
    for (arguments, hint) in faults {
        let ran = scratch().run(arguments);
        ran.assert_refused(1, &[hint]);
        assert_eq!(ran.out, "");
    }
}

#[test]
fn an_unmet_limit_is_always_told_and_is_status_3_only_with_strict() {
    let arguments = "run fm100 --snapshot three.csv --skip-missing --set entity_cap.enabled=false";
    let (lenient, strict) = (scratch().run(arguments), scratch().run(&format!("{arguments} --strict")));
    lenient.assert_says(&["limit unmet", "Skipped the liquidity screen"]);
    assert_weights(&lenient.table(), &[("A", 50.0), ("B", 30.0), ("C", 20.0)]);
    strict.assert_refused(3, &["limit unmet"]);
    assert_eq!(strict.out, lenient.out);
}

#[test]
fn params_lists_a_key_with_its_default() {
    let listing = scratch().run("params fm100").out;
    let line = listing.lines().find(|line| line.starts_with("top_two_cap.max ")).unwrap();
    assert_eq!(line.split_whitespace().nth(1), Some("40%"));
}

#[test]
fn explain_takes_a_name_and_suggests_one_that_is_near() {
    let explain =
        |who| scratch().run(&format!("explain {UNCAPPED} {who} --snapshot three.csv --set security_cap.max=40%"));
    assert!(explain("beta").out.contains("36%"));
    explain("gam").assert_refused(1, &["C (Gamma)"]);
}

#[test]
fn any_one_output_can_go_to_standard_output() {
    let run = format!("run {UNCAPPED} --snapshot three.csv --audit -");
    assert_near(scratch().run(&format!("{run} --out weights.csv")).table().numbers("id", "weight")["B"], 0.3);
    scratch().run(&run).assert_refused(2, &["standard output"]);
}
