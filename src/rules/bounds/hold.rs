//! The bounds step: solves, records what it did, or says which bounds are in conflict.

use std::time::Instant;

use super::convex::Solution;
use super::dual::Verdict;
use super::problem::Problem;
use super::term::{Shape, Term};
use super::{integer, large, story};
use crate::model::{
    Bound, Capping, Conflict, Grouping, NoIndex, Outcome, Run, Side, Spread, Step, Text, counted, listed, percent,
};
use crate::rules::capper::Capper;

/// Gives the run's members the weights that hold every term and are nearest to theirs in relative entropy.
pub fn hold(run: &mut Run, title: impl Into<Text>, terms: Vec<Term>) -> Outcome {
    let rows = run.members();
    let start = run.weights_of(&rows);
    let problem = Problem::new(&start, terms.iter().enumerate());
    let is_plain = terms.iter().all(|term| matches!(term.shape, Shape::Each));
    match &problem.families[..] {
        [family] if is_plain && !problem.is_plainly_impossible() && !problem.has_shut_out_some() => {
            let mut capper = Capper::on(family.partition.clone(), rows, start.clone());
            capper.capping.bounds = terms.iter().map(|term| term.bound.clone()).collect();
            capper.fill_within_all(Spread::ProRata);
            let summary = summary(run, [(family.partition.grouping, capper.len() - capper.free.len())], capper.moved());
            capper.finish(run, title, summary)?;
        }
        _ => {
            let solved = large::solve(problem, &start, f64::INFINITY, &run.context.progress);
            let solution = solved.map_err(|verdict| refusal(run, &start, &terms, verdict))?;
            // The large ones may end well under their total, because a group was cut to keep it from being one.
            let pooled = solution.problem.pools.iter().flat_map(|pool| &terms[pool.term].suspects);
            pooled.for_each(|suspect| run.binds(suspect.key.clone(), true));
            let (step, weights) = (record(run, &terms, &solution, rows.clone(), start.clone()), solution.weights);
            run.reweigh(Step { title: title.into(), ..step }, &rows, &weights)?;
        }
    }
    for term in terms {
        run.warn_if_no_issuers(term.bound.partition.grouping);
        run.limit(term.limit.because(Some("The bounds only just hold together. Loosen one a little.".into())));
    }
    Ok(())
}

fn record(run: &Run, terms: &[Term], solution: &Solution, rows: Vec<usize>, start: Vec<f64>) -> Step {
    let moved = solution.weights.iter().zip(&start).map(|(new, old)| (new - old).abs()).sum::<f64>() / 2.0;
    let mut bounds: Vec<_> = terms.iter().map(|term| term.bound.clone()).collect();
    for pool in &solution.problem.pools {
        let (large, above) = &pool.which;
        let mut values: Vec<_> =
            pool.counts.iter().map(|&counts| if counts { *above } else { f64::INFINITY }).collect();
        large.iter().for_each(|&group| values[group] = f64::INFINITY);
        let own = &terms[pool.term].bound;
        let bound = Bound::new(format!("{}_threshold", own.key), Side::Max, &own.partition, values);
        bounds.push(Bound { note: Some("it has no place among the large ones"), ..bound });
    }
    let held = solution
        .problem
        .families
        .iter()
        .enumerate()
        .map(|(index, family)| (family.partition.grouping, solution.held_in(index)));
    let summary = summary(run, held, moved);
    let mut capping = Capping { rows, start, bounds, moves: Vec::new() };
    story::tell(run.snapshot, terms, solution, &mut capping);
    Step { summary, capping: Some(capping), ..Step::default() }
}

/// `held` has each grouping, with the number of its groups that end on one.
fn summary(run: &Run, held: impl IntoIterator<Item = (Grouping, usize)>, moved: f64) -> String {
    if moved < 1e-14 {
        return "Every bound already holds, so nothing moves.".into();
    }
    let held = held.into_iter().filter(|(_, count)| *count > 0);
    let held = listed(held.map(|(grouping, count)| counted(count, run.snapshot.grouping_noun(grouping))), 5);
    let held = if held.is_empty() { held } else { format!(", and leaves {held} at a bound") };
    format!("Holding the bounds moves {} of the index{held}.", percent(moved))
}

/// Drops each term that the conflict survives without. What is left conflicts, and, given time, no part of it does.
fn refusal(run: &Run, start: &[f64], terms: &[Term], verdict: Verdict) -> NoIndex {
    let progress = &run.context.progress;
    let mut kept: Vec<_> = terms.iter().enumerate().collect();
    let started = Instant::now();
    let is_wanted = || verdict == Verdict::CannotHold && !run.is_trial && started.elapsed() < integer::TIME_LIMIT;
    for place in (0..kept.len()).rev().take_while(|_| is_wanted()) {
        let term = kept.remove(place);
        let solved = large::solve(Problem::new(start, kept.iter().copied()), start, f64::INFINITY, progress);
        if !matches!(solved, Err(Verdict::CannotHold)) {
            kept.insert(place, term);
        }
    }
    if progress.is_cancelled() {
        return NoIndex::Cancelled;
    }
    let mut conflict = Conflict::between(run.params, kept.iter().flat_map(|(_, term)| term.suspects.iter().cloned()));
    conflict.is_proven = verdict == Verdict::CannotHold;
    if let [(_, first), others @ ..] = &kept[..]
        && others.iter().all(|(_, term)| term.bound.partition.grouping == first.bound.partition.grouping)
    {
        let partition = &first.bound.partition;
        conflict.setting = format!("with {}", counted(partition.len(), run.snapshot.grouping_noun(partition.grouping)));
    }
    conflict.into()
}
