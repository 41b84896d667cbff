//! The commands, and the files that they write.

mod calendar;
mod eligibility;
mod events;
mod exports;
mod history;
mod methods;
mod pro_forma;
mod risk;
mod safety;
mod scenarios;
mod sweep;
mod transition;
mod turnover;
mod usage;

use crate::support::{Csv, Scratch, assert_near};

/// Half, three tenths and a fifth.
const THREE: &str =
    "id,name,country,sector,float_mcap\nA,Alpha,Kenya,Energy,50\nB,Beta,Peru,Energy,30\nC,Gamma,Peru,Utilities,20\n";
/// `capped` with no cap at all, as a few names cannot meet 25/50.
const UNCAPPED: &str = "capped --set entity_cap.enabled=false";

fn read(scratch: &Scratch, name: &str) -> String {
    std::fs::read_to_string(scratch.path(name)).unwrap()
}

fn summary(scratch: &Scratch) -> serde_json::Value {
    serde_json::from_str(&read(scratch, "summary.json")).unwrap()
}

fn column<'a>(table: &'a Csv, name: &str) -> Vec<&'a str> {
    table.0.iter().map(|row| row[name].as_str()).collect()
}

#[track_caller]
fn assert_column(table: &Csv, name: &str, wanted: &[f64]) {
    assert_eq!(table.0.len(), wanted.len());
    column(table, name).iter().zip(wanted).for_each(|(got, wanted)| assert_near(got.parse().unwrap(), *wanted));
}

/// The index holds just these ids, in proportion to these amounts.
#[track_caller]
fn assert_weights(table: &Csv, amounts: &[(&str, f64)]) {
    let (weights, total) = (table.numbers("id", "weight"), amounts.iter().map(|(_, amount)| amount).sum::<f64>());
    assert_eq!(weights.len(), amounts.len(), "{weights:?}");
    for (id, amount) in amounts {
        assert_near(weights[*id], amount / total);
    }
}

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
