//! One plain sentence for each capping move. They are made only when shown.

use super::replay::Frame;
use crate::model::{
    Bound, Capping, Move, MoveKind, Receivers, Relaxation, Side, Snapshot, Spread, Step, counted, listed, percent,
    points, trimmed,
};

/// What there is to say before the first move.
pub fn opening(step: &Step) -> String {
    format!("Before the first move. {}", step.summary)
}

/// Tells the move at `index`, given the state before it.
pub fn sentence(snapshot: &Snapshot, capping: &Capping, index: usize, before: &Frame) -> String {
    let made = &capping.moves[index];
    let bound = &capping.bounds[made.bound];
    let name = |group| bound.partition.name(snapshot, group);
    let iteration = capping.iteration_at(index + 1);
    let (weight, limit) = told_apart(made.before, made.limit);
    let past = if bound.side == Side::Max { "above" } else { "below" };
    let landed = if made.after == made.limit { limit.clone() } else { percent(made.after) };
    let change = if made.after < made.before { "cut" } else { "raised" };
    let why = bound.note.map(|note| format!(" ({note})")).unwrap_or_default();
    let buffer = if made.after < made.limit { " to leave a buffer" } else { "" };
    match &made.kind {
        MoveKind::One => format!(
            "Iteration {iteration}: {} is {weight}, {past} its {} of {limit}{why}. It is {change} to {landed}{buffer}, and {}.",
            name(made.group),
            bound.side.noun(),
            difference(snapshot, capping, made, before),
        ),
        MoveKind::Several(who, targets) => format!(
            "Iteration {iteration}: {who} ({}) total {weight}, {past} their {} of {limit}. They are {change} to {landed}, and {}.",
            listed(targets.iter().map(|&(group, _)| name(group)), 3),
            bound.side.noun(),
            difference(snapshot, capping, made, before),
        ),
        MoveKind::All(reason, _) => {
            let (from, to) = told_apart(made.before, made.after);
            format!("Iteration {iteration}: {reason} {} goes from {from} to {to}.", name(made.group))
        }
        MoveKind::Relax(relaxed, how) => format!(
            "Relaxation: {} keeps coming back to {weight}, {past} its {} of {limit}, so the bounds are fighting. {}",
            name(made.group),
            bound.side.noun(),
            relaxation(snapshot, &capping.bounds[*relaxed], *how),
        ),
    }
}

/// "Every country minimum is lowered by 1 point."
pub fn relaxation(snapshot: &Snapshot, relaxed: &Bound, how: Relaxation) -> String {
    let how = match how {
        Relaxation::Shift(by) => {
            format!("{} by {}", if relaxed.side == Side::Min { "lowered" } else { "raised" }, points(by.abs()))
        }
        Relaxation::Scale(factor) => format!("multiplied by {}", trimmed(factor, 4)),
    };
    format!("Every {} {} is {how}.", snapshot.grouping_noun(relaxed.partition.grouping), relaxed.side.noun())
}

/// Where the excess goes, or where the shortfall comes from.
fn difference(snapshot: &Snapshot, capping: &Capping, made: &Move, before: &Frame) -> String {
    let partition = &capping.bounds[made.bound].partition;
    let receives = before.receivers(capping, made);
    let others = match made.receivers {
        Receivers::Everyone => {
            let count = partition.group_of.iter().filter(|&&group| receives[group as usize]).count();
            format!("the other {}", counted(count, "security"))
        }
        Receivers::Unfixed(_) => {
            let count = receives.iter().filter(|receives| **receives).count();
            let groups = counted(count, snapshot.grouping_noun(partition.grouping));
            if before.fixed.contains(&true) {
                format!("the {groups} not yet fixed")
            } else {
                format!("the other {groups}")
            }
        }
    };
    let how = if made.receivers == Receivers::Unfixed(Spread::Equal) { "in equal parts" } else { "pro rata" };
    // The last moves of a long capping are too small for the decimals shown.
    let amount = Some(points((made.before - made.after).abs())).filter(|amount| *amount != points(0.0));
    let amount = amount.unwrap_or_else(|| "the tiny difference".into());
    let ending = |singular| if amount.ends_with('s') { "" } else { singular };
    if made.after < made.before {
        format!("{amount} go{} {how} to {others}", ending("es"))
    } else {
        format!("{amount} come{} {how} from {others}", ending("s"))
    }
}

/// Two weights with enough decimals to differ, so that "5% is above 5%" is never said.
pub fn told_apart(a: f64, b: f64) -> (String, String) {
    let finer = (3..=8).map(|decimals| [a, b].map(|weight| format!("{}%", trimmed(weight * 100.0, decimals))).into());
    let plain = (percent(a), percent(b));
    std::iter::once(plain.clone()).chain(finer).find(|(a, b)| a != b).unwrap_or(plain)
}
