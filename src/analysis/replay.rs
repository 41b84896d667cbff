//! Rebuilds any state of a capping step from its recorded moves.

use crate::model::{Capping, Move, MoveKind, Partition, Progress, Receivers, Spread};
use crate::rules::fill::spread_over;

/// However long a capping is, only this many of its states are kept.
const CHECKPOINTS: usize = 32;
const TRACKED_GROUPS: usize = 8;

/// A capping between two moves.
#[derive(Clone, Debug)]
pub struct Frame {
    /// By member.
    pub weights: Vec<f64>,
    /// By member: whether an earlier move has pinned it.
    pub fixed: Vec<bool>,
    /// By bound and group, as relaxed so far.
    pub bounds: Vec<Vec<f64>>,
}

impl Frame {
    pub fn first(capping: &Capping) -> Self {
        let bounds = capping.bounds.iter().map(|bound| bound.values.clone()).collect();
        Self { weights: capping.start.clone(), fixed: vec![false; capping.start.len()], bounds }
    }

    /// By group of the move's own partition: whether it takes up the difference.
    pub fn receivers(&self, capping: &Capping, made: &Move) -> Vec<bool> {
        let partition = &capping.bounds[made.bound].partition;
        let mut receives = vec![!made.is_relaxation(); partition.len()];
        if made.receivers != Receivers::Everyone {
            let pinned = (0..self.fixed.len()).filter(|&member| self.fixed[member]);
            pinned.for_each(|member| receives[partition.group(member)] = false);
        }
        made.targets().into_iter().for_each(|(group, _)| receives[group] = false);
        receives
    }

    pub fn advance(&mut self, capping: &Capping, made: &Move) {
        let partition = &capping.bounds[made.bound].partition;
        let before = partition.totals(&self.weights);
        let after = match &made.kind {
            MoveKind::Relax(bound, change) => return change.apply(&mut self.bounds[*bound]),
            MoveKind::All(_, totals) => totals.clone(),
            MoveKind::One | MoveKind::Several(..) => self.pin(capping, made, &before),
        };
        partition.rescale(&mut self.weights, &before, &after);
    }

    /// Returns the totals by group once the targets are set and the difference is spread.
    fn pin(&mut self, capping: &Capping, made: &Move, before: &[f64]) -> Vec<f64> {
        let receives = self.receivers(capping, made);
        let takers = || (0..before.len()).filter(|&group| receives[group]);
        let mut after = before.to_vec();
        made.targets().into_iter().for_each(|(group, weight)| after[group] = weight);
        let held: f64 = takers().map(|group| before[group]).sum();
        let taken: f64 = (0..before.len()).filter(|&group| !receives[group]).map(|group| after[group]).sum();
        let spread = if let Receivers::Unfixed(spread) = made.receivers { spread } else { Spread::ProRata };
        let landed = spread_over(spread, held, capping.start.iter().sum::<f64>() - taken, takers().count());
        takers().for_each(|group| after[group] = landed(before[group]));
        if made.receivers != Receivers::Everyone {
            let partition = &capping.bounds[made.bound].partition;
            self.fixed.iter_mut().enumerate().for_each(|(member, fixed)| *fixed = !receives[partition.group(member)]);
        }
        after
    }
}

/// One group's weight before the first move and after each.
#[derive(Clone, Debug)]
pub struct Track {
    pub bound: usize,
    pub group: usize,
    pub weights: Vec<f64>,
}

/// Random access to the states of one capping.
#[derive(Clone, Debug)]
pub struct Replay {
    checkpoints: Vec<Frame>,
    stride: usize,
    /// For each grouping, the groups that are moved most often, then the largest.
    pub tracks: Vec<Track>,
}

impl Replay {
    pub fn new(capping: &Capping, progress: &Progress) -> Option<Self> {
        let stride = capping.moves.len().div_ceil(CHECKPOINTS).max(8);
        let mut frame = Frame::first(capping);
        let mut tracked = tracked_groups(capping);
        let mut checkpoints = Vec::new();
        for position in 0..=capping.moves.len() {
            if position % stride == 0 {
                checkpoints.push(frame.clone());
            }
            for (track, members) in &mut tracked {
                track.weights.push(members.iter().map(|&member| frame.weights[member]).sum());
            }
            if progress.is_cancelled() {
                return None;
            }
            capping.moves.get(position).iter().for_each(|made| frame.advance(capping, made));
        }
        Some(Self { checkpoints, stride, tracks: tracked.into_iter().map(|(track, _)| track).collect() })
    }

    /// The state after this many moves.
    pub fn frame(&self, capping: &Capping, position: usize) -> Frame {
        let position = position.min(capping.moves.len());
        let mut frame = self.checkpoints[position / self.stride].clone();
        capping.moves[position - position % self.stride..position].iter().for_each(|made| frame.advance(capping, made));
        frame
    }
}

/// Each with its members.
fn tracked_groups(capping: &Capping) -> Vec<(Track, Vec<usize>)> {
    let mut tracked = Vec::new();
    for bound in capping.distinct_bounds() {
        let partition: &Partition = &capping.bounds[bound].partition;
        let mut times = vec![0; partition.len()];
        let own =
            capping.moves.iter().filter(|made| capping.bounds[made.bound].partition.grouping == partition.grouping);
        own.flat_map(Move::targets).for_each(|(group, _)| times[group] += 1);
        let totals = partition.totals(&capping.start);
        let mut groups: Vec<_> = (0..partition.len()).collect();
        groups.sort_by(|&a, &b| times[b].cmp(&times[a]).then(totals[b].total_cmp(&totals[a])));
        for group in groups.into_iter().take(TRACKED_GROUPS) {
            let members = (0..capping.start.len()).filter(|&member| partition.group(member) == group).collect();
            tracked.push((Track { bound, group, weights: Vec::new() }, members));
        }
    }
    tracked
}
