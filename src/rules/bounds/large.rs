//! A maximum on the groups above a threshold is not convex. It becomes so once we say which groups may be large.

use std::collections::BTreeSet;

use super::convex::{self, Solution};
use super::dual::Verdict;
use super::integer;
use super::problem::Problem;
use crate::model::Progress;

/// Every number of large groups is tried, up to this many. Beyond it the search narrows in on the best.
const TRIED_AT_ONCE: usize = 32;
/// Above the solver's own error, and below a limit's.
const MARGIN: f64 = 1e-10;

/// The nearest weights that hold the whole problem, if they are no further than `ceiling`.
pub fn solve<'a>(
    problem: Problem<'a>,
    guess: &[f64],
    ceiling: f64,
    progress: &Progress,
) -> Result<Solution<'a>, Verdict> {
    if progress.is_cancelled() {
        return Err(Verdict::Unsettled);
    }
    let free = convex::solve(problem, guess, ceiling)?;
    let problem = &free.problem;
    let broken = problem.larges.iter().enumerate().find_map(|(index, large)| {
        let totals = problem.families[large.family].partition.totals(&free.weights);
        let counted =
            totals.iter().zip(large.counts).filter(|(total, counts)| **counts && **total > large.which + MARGIN);
        (counted.map(|(total, _)| total).sum::<f64>() > large.max + MARGIN).then_some((index, large, totals))
    });
    let Some((index, large, totals)) = broken else { return Ok(free) };

    // Rounded, so that groups held at one maximum tie, and go by their weight before it.
    let before = problem.families[large.family].partition.totals(&problem.start);
    let key = |&group: &usize| [totals[group] * 1e10, before[group] * 1e14].map(|weight| -(weight + 0.5) as i64);
    let mut ranked: Vec<_> = (0..totals.len()).filter(|&group| large.counts[group]).collect();
    let most = ranked.len().min((large.max / large.which + 1e-9) as usize);
    if most < ranked.len() {
        ranked.select_nth_unstable_by_key(most, |group| (key(group), *group));
    }
    ranked[..most].sort_by_key(|group| (key(group), *group));

    let attempt =
        |groups: &[usize], ceiling| solve(problem.with_large(index, groups), &free.weights, ceiling, progress);
    let fitting = ranked[..most].iter().scan(0.0, |sum, &group| Some(std::mem::replace(sum, *sum + totals[group])));
    let likeliest = fitting.take_while(|sum| *sum < large.max).count();
    let (mut best, mut tried) = (None::<(usize, Solution)>, BTreeSet::new());
    let (mut low, mut high) = (0, most);
    loop {
        let stride = (high - low).div_ceil(TRIED_AT_ONCE).max(1);
        // The likeliest come first, since a good answer lets the solver give up early on the others.
        let mut counts: Vec<_> =
            (low..=high).step_by(stride).chain([high]).filter(|count| tried.insert(*count)).collect();
        counts.sort_by_key(|count| count.abs_diff(likeliest));
        for count in counts {
            let least = best.as_ref().map_or(ceiling, |(_, best)| best.distance);
            let tie = if best.as_ref().is_none_or(|(own, _)| count < *own) { 1e-12 } else { -1e-12 };
            if let Some(found) = attempt(&ranked[..count], least).ok().filter(|found| found.distance < least + tie) {
                best = Some((count, found));
            }
        }
        match &best {
            Some((count, _)) if stride > 1 => (low, high) = (count.saturating_sub(stride), (count + stride).min(most)),
            _ => break,
        }
    }
    match best {
        Some((count, best)) => {
            // One that has a place among the large, but ends small, only uses up their total.
            let ends = problem.families[large.family].partition.totals(&best.weights);
            let kept: Vec<_> = ranked[..count].iter().copied().filter(|&group| ends[group] > large.which).collect();
            let nearer = (kept.len() < count).then(|| attempt(&kept, best.distance).ok()).flatten();
            Ok(nearer.filter(|own| own.distance < best.distance - 1e-12).unwrap_or(best))
        }
        None if ceiling.is_finite() => Err(Verdict::TooFar),
        None if progress.is_cancelled() => Err(Verdict::Unsettled),
        // The program has shown that this choice holds, so a failure now proves nothing about the bounds.
        None => attempt(&integer::choose_large(problem, index, &ranked)?, ceiling).map_err(|_| Verdict::Unsettled),
    }
}
