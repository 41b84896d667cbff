//! Rebuilds any state of a capping step from its recorded moves.

use crate::model::{Capping, Move, MoveKind, Receivers, Spread};
use crate::rules::fill::spread_over;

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
