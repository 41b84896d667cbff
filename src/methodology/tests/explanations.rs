//! What a review records must lead to the weights that it gives.

use super::trial::for_each_review;
use crate::analysis::explain::{Decision, Subject, explain};
use crate::analysis::replay::Frame;
use crate::analysis::{funnel, narrate};
use crate::model::Grouping;

#[track_caller]
pub fn assert_reads_well(text: &str) {
    let is_broken = |word: &str| ["NaN", "inf"].contains(&word.trim_matches(|c: char| !c.is_alphabetic()));
    assert!(text.ends_with('.') && !text.contains("  ") && !text.split(' ').any(is_broken), "{text}");
}

#[test]
fn replaying_the_moves_of_a_capping_gives_the_weights_after_it() {
    for_each_review(|_, review| {
        for (step, capping) in review.cappings() {
            let after = |step: usize| capping.rows.iter().map(move |&row| review.steps[step].weights[row]);
            let mut frame = Frame::first(capping);
            assert!(after(step - 1).eq(frame.weights.iter().copied()));
            for (index, made) in capping.moves.iter().enumerate() {
                let totals = capping.bounds[made.bound].partition.totals(&frame.weights);
                let before = match &made.targets()[..] {
                    [] => totals[made.group],
                    targets => targets.iter().map(|&(group, _)| totals[group]).sum(),
                };
                assert!((before - made.before).abs() < 1e-9, "move {index} starts from {before}: {made:?}");
                assert_reads_well(&narrate::sentence(&review.snapshot, capping, index, &frame));
                frame.advance(capping, made);
            }
            for (replayed, weight) in frame.weights.iter().zip(after(step)) {
                assert!((replayed - weight).abs() < 1e-9, "{}: {replayed} is not {weight}", review.steps[step].title);
            }
        }
    });
}

#[test]
fn every_waterfall_runs_unbroken_from_the_parent_weight_to_the_final_weight() {
    for_each_review(|_, review| {
        let snapshot = &review.snapshot;
        for grouping in [Grouping::Security, Grouping::Country, Grouping::Sector] {
            let labels = snapshot.labels(grouping);
            let (parent, last) = (labels.totals(review.parent()), labels.totals(review.weights()));
            for code in 0..labels.names.len() {
                let explanation = explain(review, &Subject::new(snapshot, grouping, code)).unwrap();
                let stages = &explanation.waterfall;
                assert!((stages[0].after - parent[code]).abs() < 1e-13);
                assert!(stages.windows(2).all(|pair| pair[0].after == pair[1].before));
                assert_eq!(stages.last().unwrap().after, last[code]);
                explanation.details.iter().chain([&explanation.verdict]).for_each(|text| assert_reads_well(text));
            }
        }
    });
}

#[test]
fn whoever_is_out_failed_a_test_and_the_funnel_accounts_for_everyone() {
    for_each_review(|_, review| {
        for row in 0..review.snapshot.len() {
            let decision = Decision::on(review, row);
            assert_eq!(decision.is_in, review.weights()[row] > 0.0);
            assert!(decision.is_in || decision.check.is_some(), "{}", decision.rule(review));
        }
        let mut count = review.snapshot.len();
        for (level, step) in funnel::levels(review).iter().zip(&review.steps) {
            count = count + level.added - level.removed;
            assert_eq!(count, step.count());
            assert_reads_well(&step.summary);
        }
        review.warnings().for_each(assert_reads_well);
    });
}

#[test]
fn a_figure_is_on_the_side_of_its_line_that_its_result_says() {
    for_each_review(|_, review| {
        let checks = review.steps.iter().flat_map(|step| &step.checks);
        for check in checks.filter(|check| !check.threshold.is_nan() && check.value != check.threshold) {
            assert_eq!(check.rule.comparison.holds(check.value, check.threshold), check.passed, "{}", check.told());
        }
    });
}

#[test]
fn no_constituent_is_said_to_be_decided_by_the_parent_index() {
    for_each_review(|_, review| {
        for &row in &review.ranked {
            let rule = Decision::on(review, row).rule(review);
            assert!(!rule.starts_with(&*review.steps[0].title), "{rule}");
        }
    });
}
