//! Caps weights while recording each move.

use std::sync::Arc;

use super::fill::{fill, spread_over};
use crate::model::{
    Among, Bound, Capping, EPSILON, Grouping, Move, MoveKind, Outcome, Partition, Receivers, Run, Side, Spread, Step,
    Text,
};

/// Works on the totals of one partition; members keep their proportions inside a group.
pub struct Capper {
    pub partition: Arc<Partition>,
    /// By group, as they stand now.
    pub totals: Vec<f64>,
    /// The groups that no move has set.
    pub free: Vec<usize>,
    pub capping: Capping,
    start_totals: Vec<f64>,
}

impl Capper {
    pub fn new(run: &Run, grouping: Grouping, rows: Vec<usize>) -> Self {
        let partition = Arc::new(Partition::new(run.snapshot, grouping, &rows));
        let start = run.weights_of(&rows);
        Self::on(partition, rows, start)
    }

    /// `start` is by member of `rows`.
    pub fn on(partition: Arc<Partition>, rows: Vec<usize>, start: Vec<f64>) -> Self {
        let totals = partition.totals(&start);
        let capping = Capping { rows, start, ..Capping::default() };
        Self { free: (0..partition.len()).collect(), partition, start_totals: totals.clone(), totals, capping }
    }

    pub fn len(&self) -> usize {
        self.totals.len()
    }

    pub fn total(&self) -> f64 {
        self.totals.iter().sum()
    }

    /// The largest `count` groups, largest first; ties go by name.
    pub fn largest(&self, count: usize) -> Vec<usize> {
        // Rounded, so that the order in which a total was summed cannot break a tie.
        let mut keyed: Vec<_> =
            self.totals.iter().zip(0..).map(|(total, group)| (-(total * 1e14 + 0.5) as i64, group)).collect();
        if count < keyed.len() {
            keyed.select_nth_unstable(count);
            keyed.truncate(count);
        }
        keyed.sort_unstable();
        keyed.into_iter().map(|(_, group)| group).collect()
    }

    /// Declares a bound, and returns its index.
    pub fn bound(&mut self, key: &'static str, side: Side, value: impl Fn(usize) -> f64) -> usize {
        let values = (0..self.len()).map(value).collect();
        self.capping.bounds.push(Bound::new(key, side, &self.partition, values));
        self.capping.bounds.len() - 1
    }

    /// Declares a maximum on the total of some groups, and returns its index.
    pub fn bound_together(&mut self, key: &'static str, among: Among, max: f64) -> usize {
        let index = self.bound(key, Side::Max, |_| f64::INFINITY);
        self.capping.bounds[index].together = Some((among, max));
        index
    }

    /// Sets some groups, whose total broke `limit`, and spreads the difference over the free ones.
    pub fn set(
        &mut self,
        bound: usize,
        limit: f64,
        targets: &[(usize, f64)],
        who: Option<&'static str>,
        spread: Spread,
    ) {
        let Some(&(group, _)) = targets.first() else { return };
        let before: f64 = targets.iter().map(|&(group, _)| self.totals[group]).sum();
        let after: f64 = targets.iter().map(|(_, weight)| weight).sum();
        let mut is_target = vec![false; self.len()];
        for &(group, weight) in targets {
            (self.totals[group], is_target[group]) = (weight, true);
        }
        self.free.retain(|&group| !is_target[group]);
        let held: f64 = self.free.iter().map(|&group| self.totals[group]).sum();
        let landed = spread_over(spread, held, held + before - after, self.free.len());
        self.free.iter().for_each(|&group| self.totals[group] = landed(self.totals[group]));
        let kind = who.map_or(MoveKind::One, |who| MoveKind::Several(who, targets.to_vec()));
        let receivers = Receivers::Unfixed(spread);
        self.capping.moves.push(Move { bound, group, ratio: before / limit, before, after, limit, receivers, kind });
    }

    /// Gives every group a new weight at once, for the reason given.
    pub fn set_all(&mut self, bound: usize, limit: f64, reason: String, totals: Vec<f64>) {
        let Some(group) = (0..self.len())
            .rev()
            .max_by(|&a, &b| (self.totals[a] - totals[a]).total_cmp(&(self.totals[b] - totals[b])))
        else {
            return;
        };
        let (before, after) = (self.totals[group], totals[group]);
        self.totals.clone_from(&totals);
        let kind = MoveKind::All(reason, totals);
        self.capping.moves.push(Move {
            bound,
            group,
            ratio: before / limit,
            before,
            after,
            limit,
            receivers: Receivers::Everyone,
            kind,
        });
    }

    pub fn set_equal(&mut self, bound: usize, limit: f64, reason: String) {
        self.set_all(bound, limit, reason, vec![self.total() / self.len() as f64; self.len()]);
    }

    /// As `set_all`, for a move that mends no one bound. It is left out if nothing changes.
    pub fn move_to(&mut self, bound: usize, reason: String, totals: Vec<f64>) {
        if self.totals.iter().zip(&totals).any(|(old, new)| (new - old).abs() > 1e-13) {
            self.set_all(bound, f64::NAN, reason, totals);
            self.capping
                .moves
                .last_mut()
                .into_iter()
                .for_each(|made| (made.limit, made.ratio) = (made.after, made.before / made.after));
        }
    }

    /// Fills the free groups within these bounds, each given by its index.
    pub fn fill(&mut self, min: Option<usize>, max: Option<usize>, spread: Spread) {
        let bounds = std::mem::take(&mut self.capping.bounds);
        self.fill_between(spread, |group| [min, max].map(|own| own.map(|bound| (bound, bounds[bound].values[group]))));
        self.capping.bounds = bounds;
    }

    /// Fills the free groups within the tightest of all the bounds.
    pub fn fill_within_all(&mut self, spread: Spread) {
        let bounds = std::mem::take(&mut self.capping.bounds);
        let tightest = |group: usize, side: Side| {
            let own = bounds.iter().enumerate().filter(|(_, bound)| bound.side == side);
            let values = own.map(|(index, bound)| (index, bound.values[group]));
            values
                .reduce(|best, own| if (own.1 < best.1) == (side == Side::Max) && own.1 != best.1 { own } else { best })
        };
        let ranges: Vec<_> =
            (0..self.len()).map(|group| [tightest(group, Side::Min), tightest(group, Side::Max)]).collect();
        self.fill_between(spread, |group| ranges[group]);
        self.capping.bounds = bounds;
    }

    /// `range` gives a group's minimum and maximum, each as (bound, value). The result is solved exactly; the moves then
    /// tell it one group at a time, the furthest out first, which ends at the same weights.
    pub fn fill_between(&mut self, spread: Spread, range: impl Fn(usize) -> [Option<(usize, f64)>; 2]) {
        let start: Vec<_> = self.free.iter().map(|&group| self.totals[group]).collect();
        let total = start.iter().sum();
        let filled = fill(&start, total, spread, |index| {
            let [min, max] = range(self.free[index]);
            (min.map_or(0.0, |(_, value)| value), max.map_or(f64::INFINITY, |(_, value)| value))
        });

        let queue = |side: Side| {
            let distance = |&index: &usize| match spread {
                Spread::ProRata => side.ratio(start[index], filled.weights[index]),
                Spread::Equal => start[index] - filled.weights[index],
            };
            let mut queue: Vec<_> = (0..start.len()).filter(|&index| filled.stopped[index] == Some(side)).collect();
            queue.sort_by(|a, b| distance(b).total_cmp(&distance(a)));
            queue.into_iter().peekable()
        };
        let mut queues = [(Side::Max, queue(Side::Max)), (Side::Min, queue(Side::Min))];
        let (mut from, mut to, mut count) = (total, total, start.len());
        loop {
            let landed = spread_over(spread, from, to, count);
            let heads = queues.iter_mut().filter_map(|(side, queue)| {
                let index = *queue.peek()?;
                let (bound, _) = range(self.free[index])[usize::from(*side == Side::Max)]?;
                Some((side.ratio(landed(start[index]), filled.weights[index]), bound, index, queue))
            });
            let Some((ratio, bound, index, queue)) = heads.max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            if ratio <= 1.0 + EPSILON || count == 1 {
                break;
            }
            queue.next();
            let (group, before, after) = (self.free[index], landed(start[index]), filled.weights[index]);
            let receivers = Receivers::Unfixed(spread);
            self.capping.moves.push(Move {
                bound,
                group,
                ratio,
                before,
                after,
                limit: after,
                receivers,
                kind: MoveKind::One,
            });
            (from, to, count) = (from - start[index], to - after, count - 1);
        }

        self.free.iter().zip(&filled.weights).for_each(|(&group, &weight)| self.totals[group] = weight);
        let mut stopped = filled.stopped.iter();
        self.free.retain(|_| stopped.next().is_some_and(Option::is_none));
    }

    /// Holds each group under one ceiling by a pro rata fill, or gives equal weights if there are too few groups
    /// for that. Returns whether the ceiling holds.
    pub fn fill_under(&mut self, key: &'static str, ceiling: f64) -> bool {
        let bound = self.bound(key, Side::Max, |_| ceiling);
        let holds = self.len() as f64 * ceiling >= self.total() - EPSILON;
        if holds {
            self.fill(None, Some(bound), Spread::ProRata);
        } else {
            self.set_equal(bound, ceiling, "There are too few groups for the cap, so all get the same weight.".into());
        }
        holds
    }

    pub fn has_moved(&self) -> bool {
        !self.capping.moves.is_empty()
    }

    /// The weight that has changed hands.
    pub fn moved(&self) -> f64 {
        self.totals.iter().zip(&self.start_totals).map(|(new, old)| (new - old).abs()).sum::<f64>() / 2.0
    }

    pub fn finish(self, run: &mut Run, title: impl Into<Text>, summary: String) -> Outcome {
        let mut weights = self.capping.start.clone();
        if self.has_moved() {
            self.partition.rescale(&mut weights, &self.start_totals, &self.totals);
        }
        let rows = self.capping.rows.clone();
        run.reweigh(Step { summary, capping: Some(self.capping), ..Step::new(title) }, &rows, &weights)
    }
}
