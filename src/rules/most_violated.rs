//! Capping that mends the most violated bound first, and relaxes bounds that fight.

use std::ops::Range;
use std::sync::Arc;

use foldhash::HashMap;

use crate::model::{
    Capping, EPSILON, Move, MoveKind, NoIndex, Outcome, Partition, Progress, Receivers, Relaxation, Side,
};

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

/// Partitions are summed this many at a time, so that an addition to one need not wait for the last to another.
const ABREAST: usize = 4;

/// The weights by member, with their totals for every bound.
struct Ledger {
    weights: Vec<f64>,
    /// The groups of all the partitions, end to end, and a spare place for filling up a batch.
    totals: Vec<f64>,
    /// By bound: its part of `totals`. A minimum and a maximum on one partition share theirs.
    spans: Vec<Range<usize>>,
    /// By batch of partitions and member: its places in `totals`.
    batches: Vec<Vec<[u32; ABREAST]>>,
}

impl Ledger {
    fn new(capping: &Capping) -> Self {
        let (mut spans, mut distinct, mut end) = (Vec::<Range<usize>>::new(), Vec::new(), 0);
        for bound in &capping.bounds {
            let first = capping.bounds.iter().position(|other| Arc::ptr_eq(&other.partition, &bound.partition));
            spans.push(first.and_then(|first| spans.get(first).cloned()).unwrap_or_else(|| {
                distinct.push((end, &bound.partition));
                end += bound.partition.len();
                end - bound.partition.len()..end
            }));
        }
        let batches = distinct.chunks(ABREAST).map(|batch| {
            let place = |lane, member| {
                batch.get(lane).map_or(end, |(start, own): &(usize, &Arc<Partition>)| start + own.group(member))
            };
            (0..capping.start.len()).map(|member| std::array::from_fn(|lane| place(lane, member) as u32)).collect()
        });
        let mut ledger =
            Self { weights: capping.start.clone(), totals: vec![0.0; end + 1], spans, batches: batches.collect() };
        ledger.add_up();
        ledger
    }

    fn totals(&self, bound: usize) -> &[f64] {
        &self.totals[self.spans[bound].clone()]
    }

    fn scale(&mut self, group_of: &[u32], group: u32, inside: f64, outside: f64) {
        for (weight, &own) in self.weights.iter_mut().zip(group_of) {
            *weight *= if own == group { inside } else { outside };
        }
        self.add_up();
    }

    fn add_up(&mut self) {
        let totals = &mut self.totals[..];
        totals.fill(0.0);
        for batch in &self.batches {
            for (places, weight) in batch.iter().zip(&self.weights) {
                places.iter().for_each(|&place| totals[place as usize] += weight);
            }
        }
    }
}

/// Ties go to the earlier bound, then to the earlier name.
pub fn cap(capping: &mut Capping, settings: &Settings, progress: &Progress) -> Outcome<Capped> {
    let mut ledger = Ledger::new(capping);
    let mut values: Vec<_> = capping.bounds.iter().map(|bound| bound.values.clone()).collect();
    let mut relaxations = settings.relaxations.iter();
    let mut seen: HashMap<(usize, usize, u64), usize> = HashMap::default();
    let precision = 10_f64.powi(settings.decimals);
    let mut iterations = 0;

    let converged = loop {
        let mut worst = (0.0, 0, 0);
        for (index, bound) in capping.bounds.iter().enumerate() {
            let (totals, values) = (ledger.totals(index), &values[index][..]);
            let (tops, bottoms) = if bound.side == Side::Max { (totals, values) } else { (values, totals) };
            // Multiplying keeps division out of the hot loop, and a first look with no branch runs in parallel lanes.
            let mut to_beat = (worst.0 * (1.0 + EPSILON)).max(1.0);
            let pairs = || tops.iter().zip(bottoms);
            if !pairs().fold(false, |is_beaten, (top, bottom)| is_beaten | (*top > to_beat * bottom)) {
                continue;
            }
            for (group, (top, bottom)) in pairs().enumerate() {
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

        let (before, limit) = (ledger.totals(bound)[group], values[bound][group]);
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
        let group_totals = ledger.totals(bound);
        let others = sum(&group_totals[..group]) + sum(&group_totals[group + 1..]);
        let (inside, outside) = (limit / before, (1.0 - limit) / others);
        if !(inside.is_normal() && outside.is_normal() && outside > 0.0) {
            break false;
        }
        ledger.scale(&partition.group_of, group as u32, inside, outside);
        capping.moves.push(made);
        iterations += 1;
    };
    Ok(Capped { weights: ledger.weights, bounds: values, converged })
}

/// Four running sums, so that each addition need not wait for the one before.
fn sum(values: &[f64]) -> f64 {
    let (chunks, rest) = values.as_chunks::<4>();
    let lanes = chunks.iter().fold([0.0; 4], |sums, chunk| std::array::from_fn(|lane| sums[lane] + chunk[lane]));
    lanes.iter().chain(rest).sum()
}
