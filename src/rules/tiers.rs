//! What the S&P and Nasdaq rules share: weights are set in tiers, and the rest are filled under a ceiling.

use super::capper::Capper;
use super::fill::fill;
use crate::model::{
    Among, Conflict, EPSILON, Limit, LimitTest, Number, Outcome, Run, Side, Spread, Suspect, counted, percent,
};

/// Why a fill gives no index.
pub fn no_room(run: &Run, capper: &Capper, ceiling: Number) -> Conflict {
    let setting = format!("with {}", counted(capper.len(), run.snapshot.grouping_noun(capper.partition.grouping)));
    Conflict { setting, ..Conflict::between(run.params, [Suspect::new(ceiling.key, true)]) }
}

/// Fills every group to 100% under a ceiling, a move for each.
pub fn fill_all(run: &Run, capper: &mut Capper, in_trace: &'static str, ceiling: Number) -> Outcome {
    let value = run.params.number(ceiling);
    if capper.len() as f64 * value < 1.0 - EPSILON {
        return Err(no_room(run, capper, ceiling).into());
    }
    let bound = capper.bound(in_trace, Side::Max, |_| value);
    if capper.free.len() == capper.len() {
        capper.fill(None, Some(bound), Spread::ProRata);
    } else {
        // An earlier round has fixed some groups, and this fill frees them again.
        let totals = fill(&capper.totals, 1.0, Spread::ProRata, |_| (0.0, value)).weights;
        capper.move_to(bound, format!("All are filled again under {}.", percent(value)), totals);
    }
    Ok(())
}

/// The totals once `takers` have been filled, under a ceiling, to what the others leave; `None` if they have no room.
pub fn fill_rest(totals: &[f64], takers: &[usize], ceiling: f64) -> Option<Vec<f64>> {
    let held: Vec<_> = takers.iter().map(|&group| totals[group]).collect();
    let left = 1.0 - (totals.iter().sum::<f64>() - held.iter().sum::<f64>());
    if takers.len() as f64 * ceiling < left - EPSILON || left < -EPSILON {
        return None;
    }
    let mut filled = totals.to_vec();
    let weights = fill(&held, left, Spread::ProRata, |_| (0.0, ceiling)).weights;
    takers.iter().zip(weights).for_each(|(&group, weight)| filled[group] = weight);
    Some(filled)
}

pub fn above(totals: &[f64], line: f64) -> Vec<usize> {
    (0..totals.len()).filter(|&group| totals[group] > line + EPSILON).collect()
}

pub fn total(totals: &[f64], groups: &[usize]) -> f64 {
    groups.iter().fold(0.0, |sum, &group| sum + totals[group])
}

/// The limits whose breach sets a rule off: one on each group, and one on some of them together.
pub fn limits(run: &Run, capper: &Capper, each: Number, (among, together): (Among, Number)) -> [Limit; 2] {
    let grouping = capper.partition.grouping;
    let noun = run.snapshot.grouping_noun(grouping);
    let label = match among {
        Among::Above(line) => format!("Companies above {}", percent(line)),
        Among::Largest(count) => format!("The largest {}", counted(count, noun)),
    };
    let limit = |number: Number, label, test| Limit::new(number.key, label, test, Side::Max, run.params.number(number));
    [
        limit(each, format!("Each {noun}"), LimitTest::Each(grouping)),
        limit(together, label, LimitTest::Together(grouping, among)),
    ]
    .map(|limit| limit.because(Some("With these parameters, the rule's own steps do not meet it.".into())))
}

pub fn summary(capper: &Capper) -> String {
    match capper.has_moved() {
        true => format!("A limit is passed, and the rule moves {} of the index.", percent(capper.moved())),
        false => "No limit is passed, so nothing moves.".into(),
    }
}
