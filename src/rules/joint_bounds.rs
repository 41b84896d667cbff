//! Minimum and maximum weights on several groupings at once: the feasible weights nearest in relative entropy.
//!
//! Each pass is an exact pro rata fill of one grouping, made after undoing what that grouping's last pass did
//! (Dykstra's method). Without the undoing, a group once capped would stay too low after others had made room.

use std::sync::Arc;

use super::capper::Capper;
use super::feasibility;
use super::fill::fill;
use super::nearest;
use crate::model::{
    Bound, Capping, EPSILON, Grouping, Limit, LimitTest, Move, MoveKind, NoIndex, Outcome, Partition, Receivers, Run,
    Side, Spread, Step, counted, listed, normalise, percent,
};

const TITLE: &str = "Bounds";
/// Passes after this many rounds, or once no weight changes visibly, are recorded as one move, and sped up.
const RECORDED_ROUNDS: usize = 20;
const VISIBLE_CHANGE: f64 = 1e-6;
const SETTLED_CHANGE: f64 = 2e-13;
/// Most bounds settle in this many more, which spares asking a solver whether they can hold at all.
const HOPEFUL_ROUNDS: usize = 35;
const MOST_ROUNDS: usize = 5000;

/// One of the user's bounds: the same value for every group.
#[derive(Clone, Copy)]
pub struct UserBound {
    pub param_key: &'static str,
    pub trace_key: &'static str,
    pub grouping: Grouping,
    pub side: Side,
    pub value: f64,
}

/// The bounds on one grouping, and the factor that they now apply to each group.
struct Layer {
    partition: Arc<Partition>,
    min: Option<usize>,
    max: Option<usize>,
    range: (f64, f64),
    factors: Vec<f64>,
}

pub fn apply(run: &mut Run, asked: &[UserBound]) -> Outcome {
    let rows = run.members();
    let (bounds, layers) = arrange(run, &rows, asked);
    let lone_fault = layers.iter().find_map(|layer| lone_fault(run, asked, layer));
    match (&layers[..], lone_fault) {
        ([], _) => return Ok(()),
        ([_], Some(fault)) => return Err(NoIndex::Rules(fault)),
        (_, Some(fault)) => return Err(conflict(rows.len(), asked, &bounds, Some(fault))),
        ([layer], None) => {
            let mut capper = Capper::new(run, layer.partition.grouping, rows);
            capper.capping.bounds = bounds;
            capper.fill(layer.min, layer.max, Spread::ProRata);
            let noun = run.snapshot.grouping_noun(layer.partition.grouping);
            let summary = format!(
                "A pro rata fill holds {} at a bound, and moves {} of the index.",
                counted(capper.len() - capper.free.len(), noun),
                percent(capper.moved())
            );
            capper.finish(run, TITLE, summary)?;
        }
        (_, None) => hold_together(
            run,
            Capping { start: run.weights_of(&rows), rows, bounds, moves: Vec::new() },
            layers,
            asked,
        )?,
    }
    for bound in asked {
        run.warn_if_no_issuers(bound.grouping);
        let label = format!("Each {}", run.snapshot.grouping_noun(bound.grouping));
        let limit = Limit::new(bound.param_key, label, LimitTest::Each(bound.grouping), bound.side, bound.value);
        run.limit(limit.because(Some(
            "The bounds only just hold together, and the passes did not settle. Loosen one a little.".into(),
        )));
    }
    Ok(())
}

fn arrange(run: &Run, rows: &[usize], asked: &[UserBound]) -> (Vec<Bound>, Vec<Layer>) {
    let (mut bounds, mut layers) = (Vec::new(), Vec::<Layer>::new());
    for (index, bound) in asked.iter().enumerate() {
        let place = layers.iter().position(|layer| layer.partition.grouping == bound.grouping).unwrap_or_else(|| {
            let partition = Arc::new(Partition::new(run.snapshot, bound.grouping, rows));
            layers.push(Layer {
                factors: vec![1.0; partition.len()],
                partition,
                min: None,
                max: None,
                range: (0.0, 1.0),
            });
            layers.len() - 1
        });
        let layer = &mut layers[place];
        match bound.side {
            Side::Min if bound.value >= layer.range.0 => (layer.min, layer.range.0) = (Some(index), bound.value),
            Side::Max if bound.value <= layer.range.1 => (layer.max, layer.range.1) = (Some(index), bound.value),
            _ => {}
        }
        let values = vec![bound.value; layer.partition.len()];
        bounds.push(Bound::new(bound.trace_key, bound.side, &layer.partition, values));
    }
    (bounds, layers)
}

/// A bound that cannot hold even alone.
fn lone_fault(run: &Run, asked: &[UserBound], layer: &Layer) -> Option<String> {
    let count = layer.partition.len() as f64;
    let (bound, remedy) = match layer.range {
        (_, max) if count * max < 1.0 - EPSILON => {
            (layer.max?, format!("lowest cap that works is {}", percent(nearest::rounded_up(1.0 / count))))
        }
        (min, _) if count * min > 1.0 + EPSILON => {
            (layer.min?, format!("highest minimum that works is {}", percent(nearest::rounded_down(1.0 / count))))
        }
        _ => return None,
    };
    let groups = counted(layer.partition.len(), run.snapshot.grouping_noun(layer.partition.grouping));
    Some(format!(
        "{} of {} cannot hold with {groups}: the {remedy}.",
        asked[bound].param_key,
        percent(asked[bound].value)
    ))
}

fn conflict(members: usize, asked: &[UserBound], bounds: &[Bound], lone_fault: Option<String>) -> NoIndex {
    let all: Vec<_> = bounds.iter().collect();
    let culprits = feasibility::conflicting(members, &all);
    let culprits: Vec<_> =
        (0..bounds.len()).filter(|&index| culprits.iter().any(|own| std::ptr::eq(*own, &bounds[index]))).collect();
    let ways: Vec<_> = (culprits.iter())
        .filter_map(|&index| {
            let UserBound { param_key, side, value, .. } = asked[index];
            // A hair to spare, since bounds that only just hold may force some weights to nothing.
            let (loosest, spare) = if side == Side::Max { (1.0, 1.0 - 1e-5) } else { (0.0, 1.0 + 1e-5) };
            let works = nearest::share(value, loosest, |value| {
                let spare = if (value * bounds[index].values.len() as f64 - 1.0).abs() < EPSILON { 1.0 } else { spare };
                let changed =
                    Bound { values: vec![value * spare; bounds[index].values.len()], ..bounds[index].clone() };
                let mut trial = all.clone();
                trial[index] = &changed;
                matches!(feasibility::test(members, &trial), feasibility::Verdict::CanHold)
            })?;
            Some(format!("{param_key} = {}", percent(works)))
        })
        .collect();
    let named = listed(
        culprits.iter().map(|&index| format!("{} of {}", asked[index].param_key, percent(asked[index].value))),
        8,
    );
    let fault = lone_fault.unwrap_or_else(|| format!("These bounds cannot hold together: {named}."));
    let remedy = if ways.is_empty() {
        "More than one bound has to be loosened.".into()
    } else {
        format!("With the other bounds as they are, the nearest value that works is {}.", ways.join(", or "))
    };
    NoIndex::Rules(format!("{fault} {remedy}"))
}

fn hold_together(run: &mut Run, mut capping: Capping, mut layers: Vec<Layer>, asked: &[UserBound]) -> Outcome {
    let mut weights = capping.start.clone();
    let mut rounds = 0;
    let mut change = 1.0;
    while change >= VISIBLE_CHANGE && rounds < RECORDED_ROUNDS {
        (rounds, change) = (rounds + 1, 0.0);
        for layer in &mut layers {
            let (before, after) = layer.pass(&mut weights);
            change = largest_change(&before, &after).max(change);
            capping.moves.extend(layer.record(run, &before, after, rounds));
        }
    }
    if change >= SETTLED_CHANGE {
        let recorded = weights.clone();
        let mut more = settle(run, &capping.start, &mut layers, &mut weights, HOPEFUL_ROUNDS)?;
        if more == HOPEFUL_ROUNDS {
            if feasibility::test(weights.len(), &capping.bounds.iter().collect::<Vec<_>>()).is_conflict() {
                return Err(conflict(weights.len(), asked, &capping.bounds, None));
            }
            more += settle(run, &capping.start, &mut layers, &mut weights, MOST_ROUNDS)?;
        }
        rounds += more;
        record_settling(run, &mut capping, &recorded, &weights, more);
    }
    let moved = weights.iter().zip(&capping.start).map(|(new, old)| (new - old).abs()).sum::<f64>() / 2.0;
    let summary = format!(
        "Pro rata fills of each grouping in turn settle in {}, and move {} of the index.",
        counted(rounds, "round"),
        percent(moved)
    );
    let rows = capping.rows.clone();
    run.reweigh(Step { summary, capping: Some(capping), ..Step::new(TITLE) }, &rows, &weights)
}

/// Weights that have overflowed count as changing most.
fn largest_change(before: &[f64], after: &[f64]) -> f64 {
    before.iter().zip(after).map(|(old, new)| (new - old).abs().min(1.0)).fold(0.0, f64::max)
}

fn is_settled(before: &[f64], after: &[f64]) -> bool {
    before.iter().zip(after).all(|(old, new)| (new - old).abs() < SETTLED_CHANGE)
}

impl Layer {
    /// Returns the group totals before and after.
    fn pass(&mut self, weights: &mut [f64]) -> (Vec<f64>, Vec<f64>) {
        let before = self.partition.totals(weights);
        let undone: Vec<_> = before.iter().zip(&self.factors).map(|(total, factor)| total / factor).collect();
        let filled = fill(&undone, 1.0, Spread::ProRata, |_| self.range);
        let ratio = |group: usize| filled.weights[group] / undone[group];
        let common = ratio(filled.stopped.iter().position(Option::is_none).unwrap_or(0));
        for (group, (factor, stopped)) in self.factors.iter_mut().zip(&filled.stopped).enumerate() {
            *factor = if stopped.is_some() { ratio(group) / common } else { 1.0 };
        }
        self.partition.rescale(weights, &before, &filled.weights);
        (before, filled.weights)
    }

    fn record(&self, run: &Run, before: &[f64], after: Vec<f64>, round: usize) -> Option<Move> {
        let ratios = before.iter().zip(&after).map(|(old, new)| old.max(*new) / old.min(*new));
        let (group, ratio) = ratios.enumerate().max_by(|a, b| a.1.total_cmp(&b.1))?;
        let (min, max) = self.range;
        let (bound, limit) = match (self.min, self.max) {
            (Some(bound), None) => (bound, min),
            (Some(bound), _) if after[group] <= min => (bound, min),
            (_, bound) => (bound?, max),
        };
        let held = after.iter().filter(|&&total| total <= min || total >= max).count();
        let noun = run.snapshot.grouping_noun(self.partition.grouping);
        let reason = format!("Round {round} fills by {noun}, which holds {} at a bound.", counted(held, noun));
        (!is_settled(before, &after)).then(|| {
            let (before, after, kind) = (before[group], after[group], MoveKind::All(reason, after));
            Move { bound, group, ratio, before, after, limit, receivers: Receivers::Everyone, kind }
        })
    }
}

/// Runs up to `most` more rounds, and returns how many.
fn settle(run: &Run, start: &[f64], layers: &mut [Layer], weights: &mut Vec<f64>, most: usize) -> Outcome<usize> {
    let logs = |layers: &[Layer]| -> Vec<Vec<f64>> {
        layers.iter().map(|layer| layer.factors.iter().map(|factor| factor.ln()).collect()).collect()
    };
    let mut earlier = logs(layers);
    for round in 1..=most {
        if run.context.progress.is_cancelled() {
            return Err(NoIndex::Cancelled);
        }
        let moving =
            layers.iter_mut().map(|layer| layer.pass(weights)).filter(|(before, after)| !is_settled(before, after));
        if moving.count() == 0 {
            return Ok(round);
        }
        if round % 10 == 0 && round < most {
            leap(start, layers, &earlier, &logs(layers), weights);
            earlier = logs(layers);
        }
    }
    Ok(most)
}

/// Tight bounds make the factors creep. This carries on along their recent path while the dual objective rises.
fn leap(start: &[f64], layers: &mut [Layer], earlier: &[Vec<f64>], now: &[Vec<f64>], weights: &mut Vec<f64>) {
    let at = |stride: f64| {
        let (mut trial, mut dual, mut factors) = (start.to_vec(), 0.0, Vec::new());
        for ((layer, earlier), now) in layers.iter().zip(earlier).zip(now) {
            let logs = earlier
                .iter()
                .zip(now)
                .map(|(old, new)| Some(new + stride * (new - old)).filter(|log| log * new > 0.0).unwrap_or(0.0));
            dual += logs.clone().map(|log| log * if log < 0.0 { layer.range.1 } else { layer.range.0 }).sum::<f64>();
            let own: Vec<_> = logs.map(f64::exp).collect();
            trial.iter_mut().enumerate().for_each(|(member, weight)| *weight *= own[layer.partition.group(member)]);
            factors.push(own);
        }
        (dual - trial.iter().sum::<f64>().ln(), trial, factors)
    };
    let mut best = at(0.0);
    let mut has_leapt = false;
    for stride in (0..16).map(|doublings| f64::from(1 << doublings)) {
        let next = at(stride);
        if !(next.0 > best.0 + 1e-14 && next.1.iter().all(|weight| (1e-100..1e100).contains(weight))) {
            break;
        }
        (best, has_leapt) = (next, true);
    }
    if has_leapt {
        *weights = best.1;
        normalise(weights);
        layers.iter_mut().zip(best.2).for_each(|(layer, factors)| layer.factors = factors);
    }
}

fn record_settling(run: &Run, capping: &mut Capping, before: &[f64], after: &[f64], rounds: usize) {
    let partition = Arc::new(Partition::new(run.snapshot, Grouping::Security, &capping.rows));
    let (before, after) = (partition.totals(before), partition.totals(after));
    let group =
        (0..before.len()).max_by(|&a, &b| (before[a] - after[a]).total_cmp(&(before[b] - after[b]))).unwrap_or(0);
    capping.bounds.push(Bound::new("all_bounds", Side::Max, &partition, vec![f64::INFINITY; partition.len()]));
    capping.moves.push(Move {
        bound: capping.bounds.len() - 1,
        group,
        ratio: before[group] / after[group],
        before: before[group],
        after: after[group],
        limit: after[group],
        receivers: Receivers::Everyone,
        kind: MoveKind::All(
            format!("The rest of the settling, {}, is shown as one move.", counted(rounds, "round")),
            after,
        ),
    });
}
