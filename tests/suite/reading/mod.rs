//! Users' files, in all their shapes.

mod columns;
mod companions;
mod formats;
mod inference;
mod layouts;
mod limits;
mod properties;
mod records;
mod rows;
mod several;
mod values;
mod workbooks;

use std::collections::BTreeMap;

use crate::support::{Ran, Scratch, assert_near};

/// Gives each security its share of the file, and nothing else.
const UNCAPPED: &str = "run capped --set entity_cap.enabled=false --snapshot in.csv";

fn read(content: impl AsRef<[u8]>) -> Ran {
    read_with(content, &[])
}

fn read_with(content: impl AsRef<[u8]>, options: &[&str]) -> Ran {
    Scratch::with([("in.csv", content)]).run_with(UNCAPPED.split(' ').chain(options.iter().copied()))
}

#[track_caller]
fn assert_same(got: &BTreeMap<String, f64>, wanted: &[(&str, f64)]) {
    let wanted = BTreeMap::from_iter(wanted.iter().copied());
    assert_eq!(got.keys().collect::<Vec<_>>(), wanted.keys().collect::<Vec<_>>());
    got.values().zip(wanted.values()).for_each(|(got, wanted)| assert_near(*got, *wanted));
}

#[track_caller]
fn assert_weights(ran: &Ran, wanted: &[(&str, f64)]) {
    assert_same(&ran.table().numbers("id", "weight"), wanted);
}

/// The answer of most small tables here.
const THREE_TO_ONE: [(&str, f64); 2] = [("A", 0.75), ("B", 0.25)];
