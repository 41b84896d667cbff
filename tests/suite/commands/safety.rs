//! Nothing is lost when a write is refused or fails.

use std::process::{Command, Stdio};

use super::{THREE, UNCAPPED, read};
use crate::support::Scratch;

fn scratch() -> Scratch {
    Scratch::with([("three.csv", THREE), ("old.csv", "old")])
}

fn files(scratch: &Scratch) -> usize {
    scratch.path(".").read_dir().unwrap().count()
}

#[test]
fn no_command_writes_over_an_input() {
    let scratch = scratch();
    scratch.write("events.csv", "date,type,id\n2026-03-02,deletion,A\n");
    scratch.write("holidays.csv", "2026-12-25\n");
    scratch.write("figures.csv", "country,indicator,year,value\nPeru,gni_per_capita,2023,7000\n");
    scratch.write("dated/2026-05-29.csv", THREE);
    scratch.run(&format!("run {UNCAPPED} --snapshot three.csv --current three.csv --save-scenario saved.toml")).table();
    let attempts = [
        (format!("run {UNCAPPED} --snapshot three.csv --audit"), "dated/../three.csv"),
        ("run --scenario saved.toml --out".into(), "three.csv"),
        ("run --scenario saved.toml --summary".into(), "saved.toml"),
        ("sweep --scenario saved.toml --vary security_cap.max=40%:50%:2 --out".into(), "saved.toml"),
        ("transition capped --scenario saved.toml --log".into(), "saved.toml"),
        ("events capped --current three.csv --events events.csv --log".into(), "events.csv"),
        (format!("history {UNCAPPED} dated --out-dir dated --log"), "old.csv"),
        ("calendar fm100 2026 --holidays holidays.csv --out".into(), "holidays.csv"),
        ("eligibility 2024 --indicators figures.csv --out".into(), "figures.csv"),
    ];
    for (arguments, file) in attempts {
        let before = read(&scratch, file);
        scratch.run(&format!("{arguments} {file}")).assert_refused(1, &["one of the inputs", "--force"]);
        assert_eq!(read(&scratch, file), before);
    }
}

#[test]
fn force_replaces_an_input_and_a_scenario_may_be_saved_over_itself() {
    let scratch = scratch();
    scratch.run(&format!("run {UNCAPPED} --snapshot three.csv --save-scenario saved.toml")).table();
    scratch.run("run --scenario saved.toml --set security_cap.max=41% --save-scenario ./saved.toml").table();
    assert!(read(&scratch, "saved.toml").contains("41%"));
    scratch.run("run --scenario saved.toml --out three.csv --force").table();
    assert!(read(&scratch, "three.csv").contains(",0.410000000000,"));
}

#[test]
fn when_one_output_fails_none_is_written() {
    let scratch = scratch();
    let run = format!("run {UNCAPPED} --snapshot three.csv");
    for outputs in ["--out old.csv --audit absent/audit.csv", "--out absent/weights.csv --audit old.csv"] {
        scratch.run(&format!("{run} {outputs}")).assert_refused(1, &["absent", "folder does not exist"]);
    }
    scratch.run(&format!("{run} --out old.csv --audit ./old.csv")).assert_refused(2, &["Two outputs"]);
    assert_eq!((read(&scratch, "old.csv").as_str(), files(&scratch)), ("old", 2));
}

/// A limit on the size of files stands in for a disk that fills up part of the way through.
#[cfg(unix)]
#[test]
fn a_full_disk_leaves_the_old_file_whole_and_says_so() {
    let scratch = scratch();
    let script = format!("trap '' XFSZ; ulimit -f 1; exec \"$0\" run {UNCAPPED} --snapshot three.csv --report old.csv");
    let mut shell = Command::new("sh");
    let ran =
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_indexlab")]).current_dir(scratch.path(".")).output().unwrap();
    let messages = String::from_utf8(ran.stderr).unwrap();
    assert!(messages.contains("no room") && messages.contains("The old file is as it was"), "{messages}");
    assert_eq!((ran.status.code(), read(&scratch, "old.csv").as_str(), files(&scratch)), (Some(1), "old", 2));
}

#[cfg(unix)]
#[test]
fn a_link_is_followed_and_the_file_keeps_its_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let scratch = scratch();
    symlink("old.csv", scratch.path("latest.csv")).unwrap();
    symlink("three.csv", scratch.path("input.csv")).unwrap();
    std::fs::set_permissions(scratch.path("old.csv"), PermissionsExt::from_mode(0o640)).unwrap();
    scratch.run(&format!("run {UNCAPPED} --snapshot three.csv --out input.csv")).assert_refused(1, &["inputs"]);
    scratch.run(&format!("run {UNCAPPED} --snapshot three.csv --out latest.csv")).table();
    assert!(scratch.path("latest.csv").is_symlink() && read(&scratch, "old.csv").starts_with("id,"));
    assert_eq!(scratch.path("old.csv").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn a_closed_pipe_is_no_fault() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut program = Command::new(env!("CARGO_BIN_EXE_indexlab"));
    let program = program.args(["run", "fm100"]).stdin(Stdio::null());
    assert!(program.stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap().success());
}
