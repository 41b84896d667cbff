//! The change that an explanation names turns the outcome, and the value just short of it does not.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::explanations::assert_reads_well;
use super::trial::{Trial, for_each_review};
use crate::analysis::explain::{Decision, Subject};
use crate::analysis::flips::{DataFlip, Flips, ParameterFlip, Turn};
use crate::analysis::what_if::{self, Edit, WhatIf};
use crate::model::{Params, Progress, Review, Snapshot, Unit, Value};

/// Reruns it from the trial's own inputs, as a user would. `None` if there is no index.
fn has_turned(trial: &Trial, inputs: (&Snapshot, &Params), id: &str, turn: &Turn, before: &Review) -> Option<bool> {
    let after = crate::review(inputs.0, inputs.1, &trial.context).ok()?;
    let is_in = after.weight(id)? > 0.0;
    let rule = |review: &Review| review.snapshot.row_of(id).map(|row| Decision::on(review, row).rule(review));
    Some(match turn {
        Turn::Enters => is_in,
        Turn::Leaves => !is_in,
        // The audit names the bound that moved it as it names one that holds it, so its weight is asked too.
        Turn::IsFreed { .. } => {
            is_in && (rule(&after) != rule(before) || turn.has_come(&after, &Subject::security(id)))
        }
    })
}

fn edited(snapshot: &Snapshot, edits: &[Edit]) -> Snapshot {
    let what_ifs: Vec<_> = edits.iter().map(|edit| WhatIf { enabled: true, edit: edit.clone() }).collect();
    let (snapshot, failures) = what_if::apply(snapshot, &what_ifs);
    assert_eq!(failures, [""; 0]);
    snapshot
}

/// The sentence must give the very figure of the edit, and the value short of it must be its close neighbour.
fn assert_names(sentence: &str, edit: &Edit, short: &Edit) {
    match (edit, short) {
        (Edit::Shock { by, .. }, Edit::Shock { by: short, .. }) => {
            let words: Vec<_> = sentence.split(' ').collect();
            let named = words.windows(2).find_map(|pair| match pair[1] {
                "more" => Unit::parse(pair[0]),
                "less" => Unit::parse(pair[0]).map(|less| -less),
                "times" => Unit::parse(pair[0]).map(|times| times - 1.0),
                _ => None,
            });
            assert!((named.unwrap() - by).abs() < 1e-9, "{sentence} {edit:?}");
            assert!(short.abs() < by.abs() && (by - short).abs() <= 0.011 * (1.0 + by.abs()), "{by}, {short}");
        }
        (Edit::Override { value, .. }, _) => {
            assert!(sentence.contains(value) || sentence.contains(" flag "), "{sentence}")
        }
        _ => panic!("{edit:?} is not like {short:?}"),
    }
}

fn assert_data_flips(trial: &Trial, review: &Review, id: &str, flip: &DataFlip) {
    let snapshot = trial.snapshot();
    let turn = flip.turn.as_ref().unwrap_or(&Turn::Enters);
    let turns = |edits: &[Edit]| has_turned(trial, (&edited(&snapshot, edits), &trial.params), id, turn, review);
    assert_eq!(turns(&flip.edits), Some(flip.turn.is_some()), "{id}: {}", flip.sentence);
    for (place, short) in flip.shorts.iter().enumerate() {
        assert_names(&flip.sentence, &flip.edits[place], short);
        let mut edits = flip.edits.clone();
        edits[place] = short.clone();
        assert!(flip.turn.is_none() || turns(&edits) == Some(false), "{id}: {short:?} is enough: {}", flip.sentence);
    }
}

fn assert_parameter_flips(trial: &Trial, review: &Review, id: &str, flip: &ParameterFlip) {
    let setting = flip.sentence.split("(--set ").nth(1).and_then(|rest| rest.strip_suffix(").")).unwrap();
    let ((key, text), mut named) = (setting.split_once('=').unwrap(), trial.params.clone());
    named.set(key, text).unwrap();
    let turns = |params: &Params| has_turned(trial, (&trial.snapshot(), params), id, &flip.turn, review);
    assert_eq!(turns(&named), Some(true), "{id}: {}", flip.sentence);
    assert_eq!(turns(&trial.params.with(key, flip.short.clone())), Some(false), "{id}: {}", flip.sentence);
    if let (Value::Number(Some(value)), Value::Number(Some(short))) = (&flip.value, &flip.short) {
        let is_next_whole = value.fract() == 0.0 && (value - short).abs() == 1.0;
        assert!(is_next_whole || (value - short).abs() <= 0.011 * value.abs().max(0.1), "{value}, {short}");
    }
}

#[test]
fn a_named_change_turns_the_outcome_and_just_short_of_it_does_not() {
    let found = RefCell::new(BTreeMap::<String, [usize; 2]>::new());
    for_each_review(|trial, review| {
        // Each security takes some fifty reruns, so a third of the trials must do.
        // Under `capped` they are quick, and few of its trials hold a security at a cap.
        if trial.seed % 3 != 0 && trial.params.id() != "capped" {
            return;
        }
        let mut rng = fastrand::Rng::with_seed(trial.seed);
        let mut pick = |rows: Vec<usize>| rng.choice(rows);
        let left_out =
            (0..review.snapshot.len()).filter(|&row| review.parent()[row] > 0.0 && review.weights()[row] == 0.0);
        let held = if trial.seed % 2 == 0 { review.ranked[..1].to_vec() } else { review.ranked.clone() };
        for row in [pick(left_out.collect()), pick(held)].into_iter().flatten() {
            let id = review.snapshot.id(row);
            let flips = Flips::find(review, &Subject::security(id), &Progress::default());
            flips.sentences().for_each(assert_reads_well);
            flips.data.iter().for_each(|flip| assert_data_flips(trial, review, id, flip));
            flips.parameter.iter().for_each(|flip| assert_parameter_flips(trial, review, id, flip));
            let mut found = found.borrow_mut();
            let [data, parameter] =
                found.entry(if trial.params.is_own() { "own" } else { trial.params.id() }.into()).or_default();
            (*data, *parameter) = (*data + flips.data.iter().len(), *parameter + flips.parameter.iter().len());
        }
    });
    let found = found.into_inner();
    assert!(found.values().flatten().all(|count| *count >= 2), "too few changes are named: {found:?}");
}
