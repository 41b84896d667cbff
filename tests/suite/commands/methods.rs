//! METHOD as a gallery name or a file.

use super::{THREE, assert_column, assert_weights, read};
use crate::support::Scratch;

const MINE: &str = "# Kept as it is.\nversion = 1\ntitle = \"My <cap>\"\n\n\
    [[step]]\nname = \"double\"\ntype = \"formula\"\nis = \"2 * float_mcap\"\n\n\
    [[step]]\nname = \"caps\"\ntype = \"bounds\"\nbound = [{ name = \"each\", on = \"security\", max = \"40%\" }]\n";
const CAPPED: [(&str, f64); 3] = [("A", 40.0), ("B", 36.0), ("C", 24.0)];

fn files() -> Scratch {
    Scratch::with([("three.csv", THREE), ("mine.toml", MINE), ("history/2025-05-30.csv", THREE)])
}

#[test]
fn a_file_or_a_gallery_name_serves_in_every_command() {
    let scratch = files();
    scratch.write("events.csv", "date,type,id\n2025-06-02,deletion,C\n");
    for method in ["mine.toml", "equal-weight"] {
        let commands = [
            "params METHOD",
            "explain METHOD A --snapshot three.csv",
            "run METHOD --snapshot three.csv --workbook w.xlsx --report r.html --audit a.csv --summary s.json",
            "events METHOD --current three.csv --events events.csv",
            "history METHOD history",
            "calendar METHOD 2025",
            "transition METHOD --snapshot three.csv --current three.csv",
        ];
        for command in commands {
            let ran = scratch.run(&command.replace("METHOD", method));
            assert!(ran.status == 0 && !ran.out.is_empty(), "{command} with {method}: {}", ran.messages);
        }
    }
    assert_weights(
        &scratch.run("run equal-weight --snapshot three.csv").table(),
        &[("A", 1.0), ("B", 1.0), ("C", 1.0)],
    );
    let run = scratch.run("run mine.toml --snapshot three.csv --columns double --report r.html").table();
    assert_weights(&run, &CAPPED);
    assert_column(&run, "double", &[100.0, 60.0, 40.0]);
    assert!(read(&scratch, "r.html").contains("<h1>My &lt;cap&gt;</h1>"));
    let sweep = scratch.run("sweep mine.toml --snapshot three.csv --vary each.max=40%:45%:2").table();
    assert_column(&sweep, "largest_weight", &[0.4, 0.45]);
}

#[test]
fn a_scenario_carries_the_steps_and_needs_their_file_no_more() {
    let scratch = files();
    let first = scratch.run("run mine.toml --snapshot three.csv --set each.max=45% --save-scenario saved.toml");
    assert_weights(&first.table(), &[("A", 45.0), ("B", 33.0), ("C", 22.0)]);
    assert_eq!(scratch.run("run mine.toml --scenario saved.toml").out, first.out);
    std::fs::remove_file(scratch.path("mine.toml")).unwrap();
    assert_eq!(scratch.run("run --scenario saved.toml --save-scenario again.toml").out, first.out);
    assert_eq!(read(&scratch, "again.toml"), read(&scratch, "saved.toml"));
    assert!(read(&scratch, "saved.toml").contains("# Kept as it is.\n"));
    assert_weights(&scratch.run("run --scenario saved.toml --set each.max=40%").table(), &CAPPED);
}

#[test]
fn a_scenario_written_by_hand_may_name_the_file() {
    let scratch = files();
    scratch.write(
        "work/s.toml",
        "version = 2\nmethodology = '../mine.toml'\ninput = [{ role = 'snapshot', path = '../three.csv' }]",
    );
    assert_weights(&scratch.run("run --scenario work/s.toml").table(), &CAPPED);
}

#[test]
fn a_bad_file_is_bad_input_and_an_unknown_name_bad_usage() {
    let scratch = files();
    scratch.run("run equal-wieght").assert_refused(2, &["equal-weight"]);
    scratch.run("run gone.toml").assert_refused(1, &["gone.toml", "cannot be read"]);
    scratch.run("run mine.toml --snapshot three.csv --out mine.toml").assert_refused(1, &["one of the inputs"]);
    scratch.run("run mine.toml --snapshot three.csv --save-scenario saved.toml").table();
    scratch.run("run saved.toml").assert_refused(1, &["--scenario"]);
    scratch.write("mine.toml", MINE.replace("max =", "maks ="));
    scratch.run("params mine.toml").assert_refused(1, &["mine.toml, line 13", "maks"]);
    scratch.write("mine.toml", "#".repeat(2 << 20));
    scratch.run("params mine.toml").assert_refused(1, &["1 MB"]);
}
