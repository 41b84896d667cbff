//! Scenario files, and the what-ifs in them.

use super::{THREE, UNCAPPED, assert_column, assert_weights, read};
use crate::support::{Csv, Ran, Scratch};

/// A scenario in one folder, with its inputs in another.
fn saved() -> Scratch {
    let scratch = Scratch::with([("data/three.csv", THREE), ("data/current.csv", THREE), ("work/notes.txt", "")]);
    let inputs = "--snapshot data/three.csv --current data/current.csv";
    scratch.run(&format!("run {UNCAPPED} {inputs} --set security_cap.max=40% --save-scenario work/saved.toml")).table();
    scratch
}

fn edited(old: &str, new: &str) -> Ran {
    let scratch = saved();
    let text = read(&scratch, "work/saved.toml");
    assert!(text.contains(old), "{text}");
    scratch.write("work/saved.toml", text.replacen(old, new, 1));
    scratch.run("run --scenario work/saved.toml")
}

/// A scenario as a person would write it.
fn with_what_if(method: &str, edit: &str) -> Ran {
    let snapshot = "id,country,market,sector,float_mcap,atvr_12m\nA,Kenya,FM,Energy,50,0.5\nB,Oman,FM,Energy,30,0.5\n\
                    C,Oman,FM,Utilities,20,0.5\nD,Peru,EM,Utilities,25,0.5\n";
    let text = format!(
        "version = 1\nmethodology = \"{method}\"\ndate = 2026-05-29\nskip_missing = true\n\
         input = [{{ role = \"snapshot\", path = \"four.csv\" }}]\nwhat_if = [{{ edit = {{ {edit} }} }}]\n\
         [parameters]\nentity_cap.enabled = false\ntop_two_cap.max = 1\n"
    );
    let scratch = Scratch::with([("four.csv", snapshot), ("own.toml", &text)]);
    let ran = scratch.run("run --scenario own.toml");
    assert_eq!(read(&scratch, "four.csv"), snapshot);
    ran
}

#[test]
fn a_reopened_scenario_gives_the_same_bytes_under_every_methodology() {
    let scratch = Scratch::with::<&str>([]);
    let settings = [
        "fm100 --set top_two_cap.max=1/3",
        "fem-select --review partial --set markets.em=Peru;Egypt",
        "value-select --set capping.issuer_max=0.0412345678901234",
        "yield-low-vol --set liquidity.min_atv=1.2345bn",
        "workforce --date 2024-11-29",
        "capped --preset 10/40 --filter country!=China",
    ];
    for setting in settings {
        let first = scratch.run(&format!("run {setting} --sample-current --save-scenario first.toml"));
        let second = scratch.run("run --scenario first.toml --save-scenario second.toml");
        assert!(first.table().0.len() > 20 && first.out == second.out, "{setting}: {}", second.messages);
        assert_eq!(read(&scratch, "first.toml"), read(&scratch, "second.toml"));
    }
}

#[test]
fn a_scenario_moves_with_its_inputs_and_options_override_it() {
    let scratch = saved();
    let moved = ["data/three.csv", "data/current.csv", "work/saved.toml"].map(|name| (name, read(&scratch, name)));
    drop(scratch);
    let run = |options| Scratch::with(moved.clone()).run(&format!("run --scenario work/saved.toml {options}")).table();
    assert_weights(&run(""), &[("A", 40.0), ("B", 36.0), ("C", 24.0)]);
    assert_weights(&run("--set security_cap.max=45%"), &[("A", 45.0), ("B", 33.0), ("C", 22.0)]);
}

#[test]
fn a_changed_input_is_named_and_used_only_when_accepted() {
    let scratch = saved();
    scratch.write("data/three.csv", THREE.replace("30", "20"));
    scratch.run("run --scenario work/saved.toml").assert_refused(1, &["three.csv has changed", "--accept-changed"]);
    let accepted = scratch.run("run --scenario work/saved.toml --accept-changed");
    accepted.assert_says(&["warning", "three.csv has changed"]);
    assert_weights(&accepted.table(), &[("A", 40.0), ("B", 30.0), ("C", 30.0)]);
}

#[test]
fn a_missing_input_is_named_and_an_option_can_take_its_place() {
    let scratch = saved();
    std::fs::remove_file(scratch.path("data/three.csv")).unwrap();
    scratch
        .run("run --scenario work/saved.toml")
        .assert_refused(1, &["saved.toml, line", "../data/three.csv is missing"]);
    scratch.write("next.csv", "id,float_mcap,as_of\nA,1,2020-01-31\nB,1,2020-01-31\nC,1,2020-01-31\n");
    let replaced = scratch.run("run --scenario work/saved.toml --snapshot next.csv");
    replaced.assert_says(&["--date 2020-01-31"]);
    assert_weights(&replaced.table(), &[("A", 1.0), ("B", 1.0), ("C", 1.0)]);
}

#[test]
fn an_unknown_key_a_bad_value_or_a_newer_version_is_named() {
    edited("skip_missing", "skip_misssing").assert_refused(1, &["line 6", "skip_misssing"]);
    edited("sha256", "sha").assert_refused(1, &["`sha`"]);
    edited("security_cap.max", "security_cap.most").assert_refused(1, &["line", "security_cap.most"]);
    edited("\"40%\"", "\"140%\"").assert_refused(1, &["line", "security_cap.max", "140%"]);
    edited("\"capped\"", "\"caped\"").assert_refused(1, &["line 3", "caped"]);
    edited("version = 2", "version = 3\nnovelty = true").assert_refused(1, &["version 3", "newer indexlab"]);
    edited("version = 2", "").assert_refused(1, &["not a scenario"]);
    with_what_if("fm100", "type = 'exclude', target.country = 'Oman', by = 1").assert_refused(1, &["`by`"]);
}

#[test]
fn the_version_1_file_opens_for_good() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/suite/commands/scenario_v1/scenario.toml");
    let scratch = Scratch::with::<&str>([]);
    let ran = scratch.run_with(["run", "--scenario", path, "--save-scenario", "again.toml"]);
    // A is shocked to 60 and shares an issuer with D's 10. That is capped at 40%, and B's 30 and C's 20 get the rest.
    assert_weights(&ran.table(), &[("A", 240.0 / 7.0), ("D", 40.0 / 7.0), ("B", 36.0), ("C", 24.0)]);
    assert!(!ran.messages.contains("was not made"), "{}", ran.messages);
    ran.assert_says(&["1 corporate event"]);
    assert_eq!(scratch.run("run --scenario again.toml").out, ran.out);
}

#[test]
fn a_version_1_scenario_has_no_largest_multiple_and_so_keeps_its_weights() {
    // Least squares shares A's excess of 20 points equally, which lifts E a hundredfold.
    let text = "version = 1\nmethodology = 'capped'\n\
        input = [{ role = 'snapshot', text = \"id,weight\\nA,60\\nB,20\\nC,10\\nD,9.95\\nE,0.05\" }]\n\
        parameters.entity_cap = { max = '40%', threshold = '40%', aggregate = '100%', buffer = 0 }\n";
    let scratch = Scratch::with([("old.toml", text), ("new.toml", &text.replace("version = 1", "version = 2"))]);
    let released = [("A", 40.0), ("B", 25.0), ("C", 15.0), ("D", 14.95), ("E", 5.05)];
    assert_weights(&scratch.run("run --scenario old.toml --save-scenario again.toml").table(), &released);
    assert!(read(&scratch, "again.toml").contains("version = 2"));
    assert_weights(&scratch.run("run --scenario again.toml").table(), &released);
    assert_eq!(scratch.run("run --scenario new.toml").table().numbers("id", "weight")["E"], 0.002);
}

const COMPARISONS: &str = "[[comparison]]\nname = 'Looser'\nmethodology = 'capped'\n\
    parameters = { 'entity_cap.enabled' = false, 'security_cap.max' = '45%' }\n\
    [[comparison]]\nname = '=Other data'\nmethodology = 'capped'\nparameters = { 'entity_cap.enabled' = false }\n\
    input = [{ role = 'snapshot', text = \"id,weight\\nA,1\\nZ,3\" }]\n\
    [[comparison]]\nname = 'Hopeless'\nmethodology = 'capped'\n";

#[test]
fn comparisons_are_saved_again_and_written_side_by_side() {
    let scratch = saved();
    let text = read(&scratch, "work/saved.toml") + COMPARISONS;
    scratch.write("work/saved.toml", &text);
    scratch.run("run --scenario work/saved.toml --save-scenario again.toml").table();
    let ran = scratch.run("run --scenario again.toml --comparisons sides.csv");
    ran.assert_says(&["\"Hopeless\" gives no index"]);
    let sides = Csv::parse(&read(&scratch, "sides.csv"));
    assert_column(&sides, "This scenario", &[0.4, 0.36, 0.24, 0.0]);
    assert_column(&sides, "Looser", &[0.45, 0.33, 0.22, 0.0]);
    assert_column(&sides, "'=Other data", &[0.25, 0.0, 0.0, 0.75]);
    assert_column(&sides, "Current index", &[0.5, 0.3, 0.2, 0.0]);

    scratch.write("next.csv", "id,float_mcap\nA,8\nB,1\nC,1\n");
    scratch.run("run --scenario again.toml --snapshot next.csv --comparisons sides.csv").table();
    assert_column(&Csv::parse(&read(&scratch, "sides.csv")), "Looser", &[0.45, 0.275, 0.275, 0.0]);

    let line = format!("line {}", text.lines().count() - 2);
    scratch.write("work/saved.toml", text.replace("Hopeless", "Looser"));
    scratch.run("run --scenario work/saved.toml").assert_refused(1, &[&line, "\"Looser\" is taken"]);
}

#[test]
fn each_what_if_changes_the_index_and_not_the_file() {
    let cases: [(_, &[_]); 7] = [
        ("type = 'shock', target.security = 'A', by = -0.2", &[("A", 40.0), ("B", 30.0), ("C", 20.0)]),
        ("type = 'shock', target.country = 'OM', by = 1", &[("A", 50.0), ("B", 60.0), ("C", 40.0)]),
        ("type = 'shock', target.sector = 'Energy', by = 0.1", &[("A", 55.0), ("B", 33.0), ("C", 20.0)]),
        ("type = 'exclude', target.security = 'B'", &[("A", 50.0), ("C", 20.0)]),
        ("type = 'reclassify', country = 'Kenya', market = 'EM'", &[("B", 30.0), ("C", 20.0)]),
        ("type = 'reclassify', country = 'Peru', market = 'FM'", &[("A", 50.0), ("B", 30.0), ("C", 20.0), ("D", 25.0)]),
        ("type = 'override', id = 'C', column = 'atvr_12m', value = '5%'", &[("A", 50.0), ("B", 30.0)]),
    ];
    cases.into_iter().for_each(|(edit, amounts)| assert_weights(&with_what_if("fm100", edit).table(), amounts));
}

#[test]
fn a_what_if_that_does_nothing_is_told() {
    let cases = [
        ("fm100", "type = 'exclude', target.country = 'Chile'", "no \"Chile\""),
        ("fm100", "type = 'shock', target.security = 'A', by = -2", "from -100%"),
        ("fm100", "type = 'override', id = 'A', column = 'pb', value = '1'", "no column \"pb\""),
        ("fm100", "type = 'override', id = 'A', column = 'atvr_12m', value = 'high'", "not a number"),
        ("fem-select", "type = 'reclassify', country = 'Peru', market = 'FM'", "its own lists"),
    ];
    cases.into_iter().for_each(|(method, edit, why)| with_what_if(method, edit).assert_says(&["warning", why]));
}

#[test]
fn what_ifs_that_leave_nobody_give_no_index() {
    let text = "version = 1\nmethodology = 'capped'\ninput = [{ role = 'snapshot', text = \"id,weight\\nA,1\" }]\n\
                what_if = [{ edit = { type = 'exclude', target.security = 'A' } }]\n";
    let scratch = Scratch::with([("none.toml", text)]);
    for method in ["capped", "fm100", "value-select"] {
        scratch
            .run(&format!("run {method} --scenario none.toml --skip-missing"))
            .assert_refused(1, &["No security is left"]);
    }
}
