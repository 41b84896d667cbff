//! The bounds of a capping that are on the same groups, such as the minimum and the maximum of each sector.

use std::sync::Arc;

use crate::model::{Among, Capping, Limit, Move, Partition};
use crate::present::charts::capping::has_mark;

/// More families than this are shown only if a move is made on them.
const ALWAYS_SHOWN: usize = 3;
/// No chart has room for more bars.
const LARGEST_CAST: usize = 48;

pub struct Family {
    pub partition: Arc<Partition>,
    /// Indices into the capping's bounds.
    pub bounds: Vec<usize>,
    pub aggregates: Vec<Aggregate>,
    /// By group: its weight before the first move.
    pub start: Vec<f64>,
    /// By group: the moves that are about it.
    pub times_fixed: Vec<usize>,
    /// The groups most worth a bar: those fixed most often, then the largest.
    pub cast: Vec<usize>,
}

/// A bound on several groups together.
pub struct Aggregate {
    pub bound: usize,
    pub among: Among,
    pub max: f64,
    /// By group: whether the bound is about it at all.
    pub counts: Vec<bool>,
}

impl Family {
    /// In the order of their first bounds. `limits` are those of the capping's step.
    pub fn all(capping: &Capping, limits: &[&Limit]) -> Vec<Self> {
        let mut gathered: Vec<(&Arc<Partition>, Vec<usize>)> = Vec::new();
        for (index, bound) in capping.bounds.iter().enumerate() {
            let is_same =
                |own: &Partition| own.grouping == bound.partition.grouping && own.group_of == bound.partition.group_of;
            match gathered.iter_mut().find(|(own, _)| is_same(own)) {
                Some((_, bounds)) => bounds.push(index),
                None => gathered.push((&bound.partition, vec![index])),
            }
        }
        let mut families: Vec<_> = gathered
            .into_iter()
            .map(|(partition, bounds)| Self::new(capping, limits, partition.clone(), bounds))
            .collect();
        // A move of every security at once has nothing to be drawn against.
        if families.iter().any(|own| own.has_marks(capping)) {
            families.retain(|own| own.has_marks(capping));
        }
        while families.len() > ALWAYS_SHOWN
            && let Some(idle) = families.iter().rposition(|own| !capping.moves.iter().any(|made| own.makes(made)))
        {
            families.remove(idle);
        }
        families
    }

    fn new(capping: &Capping, limits: &[&Limit], partition: Arc<Partition>, bounds: Vec<usize>) -> Self {
        let (start, mut times_fixed) = (partition.totals(&capping.start), vec![0; partition.len()]);
        let own = capping.moves.iter().filter(|made| bounds.contains(&made.bound));
        own.flat_map(fixed_by).for_each(|group| times_fixed[group] += 1);
        let mut cast: Vec<_> = (0..partition.len()).collect();
        cast.sort_by(|&a, &b| times_fixed[b].cmp(&times_fixed[a]).then(start[b].total_cmp(&start[a])));
        cast.truncate(LARGEST_CAST);
        let aggregate = |&bound: &usize| {
            let (among, max) = capping.bounds[bound].together?;
            let is_its = |limit: &&&Limit| limit.together() == Some((partition.grouping, among)) && limit.bound == max;
            let (limit, mut counts) = (limits.iter().find(is_its), vec![false; partition.len()]);
            for (member, &row) in capping.rows.iter().enumerate() {
                counts[partition.group(member)] |= limit.is_none_or(|limit| limit.covers(row));
            }
            Some(Aggregate { bound, among, max, counts })
        };
        let aggregates = bounds.iter().filter_map(aggregate).collect();
        Self { partition, bounds, aggregates, start, times_fixed, cast }
    }

    fn has_marks(&self, capping: &Capping) -> bool {
        self.bounds.iter().any(|&bound| has_mark(&capping.bounds[bound]))
    }

    pub fn makes(&self, made: &Move) -> bool {
        self.bounds.contains(&made.bound)
    }

    /// At most `most` groups, in the order of the start, so that each keeps its place from move to move.
    /// If none of those being fixed has a place, one borrows the last.
    pub fn on_show(&self, most: usize, being_fixed: &[usize]) -> Vec<usize> {
        let mut shown: Vec<_> = self.cast.iter().copied().take(most.max(1)).collect();
        shown.sort_by(|&a, &b| self.start[b].total_cmp(&self.start[a]).then(a.cmp(&b)));
        if let Some(&group) = being_fixed.first()
            && !being_fixed.iter().any(|group| shown.contains(group))
        {
            shown.pop();
            shown.push(group);
        }
        shown
    }
}

/// The groups that a move is about. That of a relaxation is the one that kept coming back.
pub fn fixed_by(made: &Move) -> Vec<usize> {
    let targets: Vec<_> = made.targets().into_iter().map(|(group, _)| group).collect();
    if targets.is_empty() { vec![made.group] } else { targets }
}
