//! Reading and reviewing large snapshots, from the file on disk to the weights.

// A panic is how a benchmark fails.
#![allow(clippy::unwrap_used)]

mod common;

use std::io::Write;
use std::process::Command;

use divan::Bencher;
use indexlab::{Context, Date, Methodology, Params, Snapshot, review};
use tempfile::NamedTempFile;

const SIZES: [usize; 2] = [10_000, 100_000];

fn main() {
    divan::main();
    // Linux only. It is the peak of the whole process, so run one case at a time to read it.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    status
        .lines()
        .filter_map(|line| line.strip_prefix("VmHWM:"))
        .for_each(|peak| println!("Peak memory: {}", peak.trim()));
}

/// A fund's holdings in German: a title, quoted cells, thousands marks and decimal commas.
fn fund_layout(rows: usize) -> NamedTempFile {
    let mut text = String::from("Stand,30.06.2025\n\nTicker,Name,Sektor,Anlageklasse,Marktwert,Kurs,Standort\n");
    let mut random = fastrand::Rng::with_seed(1);
    for row in 0..rows {
        let sector = ["IT", "Energie", "Versorger"][row % 3];
        let country = ["Brasilien", "Indien", "Polen", "Südkorea"][row % 4];
        let value = format!("{}.{:03}.{:03},50", random.u32(1..1000), random.u32(..1000), random.u32(..1000));
        let price = random.u32(1..1000);
        text += &format!("T{row},Beispiel {row} AG,{sector},Aktien,\"{value}\",\"{price},25\",{country}\n");
    }
    let mut file = NamedTempFile::new().unwrap();
    file.write_all(text.as_bytes()).unwrap();
    file
}

fn read_and_review(bencher: Bencher, file: &NamedTempFile, methodology: &str) {
    let params = Params::new(Methodology::named(methodology).unwrap());
    let context = Context::new(Date::constant(2026, 11, 30));
    bencher.bench(|| review(&Snapshot::open(file).unwrap(), &params, &context).unwrap());
}

#[divan::bench(args = SIZES, sample_count = 10)]
fn snapshot_capped(bencher: Bencher, rows: usize) {
    read_and_review(bencher, &common::sample_grown_to(rows), "capped");
}

#[divan::bench(args = SIZES, sample_count = 10)]
fn snapshot_value_select(bencher: Bencher, rows: usize) {
    read_and_review(bencher, &common::sample_grown_to(rows), "value-select");
}

#[divan::bench(args = SIZES, sample_count = 10)]
fn holdings_capped(bencher: Bencher, rows: usize) {
    read_and_review(bencher, &fund_layout(rows), "capped");
}

/// The whole command, with the start of the process and the writing of every weight.
#[divan::bench(sample_count = 10)]
fn whole_run(bencher: Bencher) {
    let (snapshot, folder) = (common::sample_grown_to(100_000), tempfile::tempdir().unwrap());
    let mut command = Command::new(env!("CARGO_BIN_EXE_indexlab"));
    command
        .args(["run", "capped", "--snapshot"])
        .arg(snapshot.path())
        .arg("--out")
        .arg(folder.path().join("weights.csv"));
    bencher.bench_local(|| assert!(command.status().unwrap().success()));
}

/// Month ends of a fund of 500 names, from the files to the levels.
#[divan::bench(sample_count = 10)]
fn replay_of_49_files(bencher: Bencher) {
    let (snapshot, folder) = (common::sample_grown_to(500), tempfile::tempdir().unwrap());
    for month in 0..49 {
        std::fs::copy(&snapshot, folder.path().join(format!("{}-{:02}-28.csv", 2020 + month / 12, month % 12 + 1)))
            .unwrap();
    }
    let mut command = Command::new(env!("CARGO_BIN_EXE_indexlab"));
    command.args(["history", "capped", "--set", "security_cap.max=1%"]).arg(folder.path());
    bencher.bench_local(|| assert!(command.output().unwrap().status.success()));
}
