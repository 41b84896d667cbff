//! Capping that mends the most violated bound first, and relaxes bounds that fight.

use std::sync::Arc;

use foldhash::HashMap;

use crate::model::{Capping, EPSILON, Move, MoveKind, NoIndex, Outcome, Progress, Receivers, Relaxation, Side};

pub struct Settings {
    pub max_iterations: usize,
    /// How often one violation may recur before a bound is relaxed.
    pub repeats: usize,
    /// Ratios are compared after rounding to this many decimals.
    pub decimals: i32,
    /// Each as (bound, change), in the order in which they are tried.
    pub relaxations: Vec<(usize, Relaxation)>,
}

pub struct Capped {
    /// By member.
    pub weights: Vec<f64>,
    /// By bound and group, after relaxation.
    pub bounds: Vec<Vec<f64>>,
    pub converged: bool,
}

/// Ties go to the earlier bound, then to the earlier name.
pub fn cap(capping: &mut Capping, settings: &Settings, progress: &Progress) -> Outcome<Capped> {
    let mut weights = capping.start.clone();
    let mut values: Vec<_> = capping.bounds.iter().map(|bound| bound.values.clone()).collect();
    // A minimum and a maximum on one partition share their totals.
    let owner: Vec<_> = (capping.bounds.iter())
        .map(|bound| {
            capping.bounds.iter().position(|other| Arc::ptr_eq(&other.partition, &bound.partition)).unwrap_or(0)
        })
        .collect();
    let mut totals = values.clone();
    let mut relaxations = settings.relaxations.iter();
    let mut seen: HashMap<(usize, usize, u64), usize> = HashMap::default();
    let precision = 10_f64.powi(settings.decimals);
    let mut iterations = 0;

    let converged = loop {
        let mut worst = (0.0, 0, 0);
        for (index, bound) in capping.bounds.iter().enumerate() {
            if owner[index] == index {
                let totals = &mut totals[index];
                totals.fill(0.0);
                bound
                    .partition
                    .group_of
                    .iter()
                    .zip(&weights)
                    .for_each(|(&group, weight)| totals[group as usize] += weight);
            }
            let (totals, values) = (&totals[owner[index]], &values[index]);
            let (tops, bottoms) = if bound.side == Side::Max { (totals, values) } else { (values, totals) };
            // Multiplying keeps division out of the hot loop.
            let mut to_beat = (worst.0 * (1.0 + EPSILON)).max(1.0);
            for (group, (top, bottom)) in tops.iter().zip(bottoms).enumerate() {
                if *top > to_beat * bottom {
                    worst = (top / bottom, index, group);
                    to_beat = worst.0 * (1.0 + EPSILON);
                }
            }
        }
        let (ratio, bound, group) = worst;
        let rounded = (ratio * precision).round();
        if rounded <= precision {
            break true;
        }
        let partition = &capping.bounds[bound].partition;
        if iterations >= settings.max_iterations || partition.len() == 1 {
            break false;
        }
        if progress.is_cancelled() {
            return Err(NoIndex::Cancelled);
        }

        let (before, limit) = (totals[owner[bound]][group], values[bound][group]);
        let made = Move {
            bound,
            group,
            ratio,
            before,
            after: limit,
            limit,
            receivers: Receivers::Everyone,
            kind: MoveKind::One,
        };
        if relaxations.len() > 0 {
            let times = seen.entry((bound, group, rounded.to_bits())).or_default();
            *times += 1;
            if let Some(&(relaxed, change)) = (*times > settings.repeats).then(|| relaxations.next()).flatten() {
                change.apply(&mut values[relaxed]);
                seen.clear();
                capping.moves.push(Move { after: before, kind: MoveKind::Relax(relaxed, change), ..made });
                continue;
            }
        }

        // The others' own sum, not 1 less the group: that error would grow over thousands of iterations.
        let group_totals = &totals[owner[bound]];
        let others = sum(&group_totals[..group]) + sum(&group_totals[group + 1..]);
        let (inside, outside) = (limit / before, (1.0 - limit) / others);
        if !(inside.is_normal() && outside.is_normal() && outside > 0.0) {
            break false;
        }
        for (weight, &own) in weights.iter_mut().zip(&partition.group_of) {
            *weight *= if own == group as u32 { inside } else { outside };
        }
        capping.moves.push(made);
        iterations += 1;
    };
    Ok(Capped { weights, bounds: values, converged })
}

/// Four running sums, so that each addition need not wait for the one before.
fn sum(values: &[f64]) -> f64 {
    let (chunks, rest) = values.as_chunks::<4>();
    let lanes = chunks.iter().fold([0.0; 4], |sums, chunk| std::array::from_fn(|lane| sums[lane] + chunk[lane]));
    lanes.iter().chain(rest).sum()
}
