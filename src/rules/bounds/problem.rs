//! The convex problem: bounds on groups, on fixed sets of groups, on the largest few, and on means.

use std::borrow::Cow;
use std::sync::Arc;

use super::term::{Shape, Term};
use crate::model::{Among, EPSILON, Partition, Side};

/// A group is watched once it is this near to a bound, since the moves of others are likely to take it there.
const NEAR: f64 = 0.75;

/// Every bound on one grouping, of which the tightest counts.
#[derive(Clone)]
pub struct Family {
    pub partition: Arc<Partition>,
    pub min: Vec<f64>,
    pub max: Vec<f64>,
    /// The groups that the solver is told of. Most are never near a bound, and leaving them out is what makes it quick.
    pub watched: Vec<bool>,
}

/// A maximum on the total of some of a family's groups.
#[derive(Clone, Copy)]
pub struct Total<'a, T> {
    pub term: usize,
    pub family: usize,
    pub max: f64,
    /// By group.
    pub counts: &'a [bool],
    pub which: T,
}

#[derive(Clone)]
pub struct Problem<'a> {
    /// By member. Those in a group whose maximum is 0 have none.
    pub start: Cow<'a, [f64]>,
    pub families: Vec<Family>,
    /// Of so many largest groups.
    pub tops: Vec<Total<'a, usize>>,
    /// Of the groups above this weight. These are not convex, so each is left aside until it is made a pool.
    pub larges: Vec<Total<'a, f64>>,
    /// Of these very groups, with the ceiling of the others.
    pub pools: Vec<Total<'a, (Vec<usize>, f64)>>,
    /// Each with its term.
    pub means: Vec<(usize, &'a [f64])>,
}

impl<'a> Problem<'a> {
    pub fn new(start: &'a [f64], terms: impl Iterator<Item = (usize, &'a Term)>) -> Self {
        let (families, tops, larges, pools, means) = Default::default();
        let mut problem = Self { start: start.into(), families, tops, larges, pools, means };
        terms.for_each(|(index, term)| problem.add(index, term));
        for family in problem.families.iter().filter(|family| family.max.iter().any(|max| *max <= 0.0)) {
            let members = problem.start.to_mut().iter_mut().zip(&family.partition.group_of);
            members.filter(|(_, group)| family.max[**group as usize] <= 0.0).for_each(|(weight, _)| *weight = 0.0);
        }
        problem
    }

    fn add(&mut self, index: usize, term: &'a Term) {
        match &term.shape {
            Shape::Mean(excesses) => self.means.push((index, excesses)),
            Shape::Each => {
                let family = self.family_of(&term.bound.partition);
                let (Family { min, max, .. }, values) = (&mut self.families[family], &term.bound.values);
                match term.bound.side {
                    Side::Min => min.iter_mut().zip(values).for_each(|(own, value)| *own = own.max(*value)),
                    Side::Max => max.iter_mut().zip(values).for_each(|(own, value)| *own = own.min(*value)),
                }
            }
            Shape::Together { among, max, counts } => {
                let (term, family, max) = (index, self.family_of(&term.bound.partition), *max);
                match *among {
                    Among::Largest(which) => self.tops.push(Total { term, family, max, counts, which }),
                    Among::Above(which) => self.larges.push(Total { term, family, max, counts, which }),
                }
            }
        }
    }

    fn family_of(&mut self, partition: &Arc<Partition>) -> usize {
        self.families.iter().position(|own| own.partition.grouping == partition.grouping).unwrap_or_else(|| {
            let count = partition.len();
            let (min, max, watched) = (vec![0.0; count], vec![f64::INFINITY; count], vec![false; count]);
            self.families.push(Family { partition: partition.clone(), min, max, watched });
            self.families.len() - 1
        })
    }

    /// Whether a maximum of 0 has taken some members' weight.
    pub fn has_shut_out_some(&self) -> bool {
        matches!(self.start, Cow::Owned(_))
    }

    /// Whether the bounds of one family cannot hold, whatever the others are.
    pub fn is_plainly_impossible(&self) -> bool {
        self.families.iter().any(|Family { min, max, .. }| {
            min.iter().zip(max).any(|(min, max)| *min > max + EPSILON)
                || min.iter().sum::<f64>() > 1.0 + EPSILON
                || max.iter().sum::<f64>() < 1.0 - EPSILON
        })
    }

    /// The problem in which only these groups may be large under one of its `larges`.
    pub fn with_large(&self, index: usize, groups: &[usize]) -> Self {
        let mut problem = self.clone();
        let Total { term, family, max, counts, which: above } = problem.larges.remove(index);
        let own = &mut problem.families[family];
        own.max.iter_mut().zip(counts).filter(|(_, counts)| **counts).for_each(|(max, _)| *max = max.min(above));
        for &group in groups {
            (own.max[group], own.watched[group]) = (self.families[family].max[group], true);
        }
        problem.pools.push(Total { term, family, max, counts, which: (groups.to_vec(), above) });
        problem
    }

    /// Watches the groups that these weights bring near a bound. Returns whether one that was not watched breaks it.
    pub fn watch(&mut self, weights: &[f64]) -> bool {
        let mut is_broken = false;
        for (index, family) in self.families.iter_mut().enumerate() {
            let totals = family.partition.totals(weights);
            let mut near_the_top = Vec::new();
            for top in self.tops.iter().filter(|top| top.family == index) {
                let mut counted: Vec<_> = (0..totals.len()).filter(|&group| top.counts[group]).collect();
                let Some(last) = top.which.min(counted.len()).checked_sub(1) else { continue };
                counted.select_nth_unstable_by(last, |&a, &b| totals[b].total_cmp(&totals[a]));
                let sum: f64 = counted[..=last].iter().map(|&group| totals[group]).sum();
                is_broken |= sum > top.max + EPSILON && counted[..=last].iter().any(|&group| !family.watched[group]);
                let line = NEAR * totals[counted[last]].min(top.max / top.which as f64);
                near_the_top.extend(counted.into_iter().filter(|&group| totals[group] >= line));
            }
            for (((watched, &total), &min), &max) in
                family.watched.iter_mut().zip(&totals).zip(&family.min).zip(&family.max)
            {
                if (total > max * NEAR || total * NEAR < min) && !*watched {
                    is_broken |= total > max + EPSILON || total < min - EPSILON;
                    *watched = true;
                }
            }
            // Only now, since every test above is about what the solver was told of.
            near_the_top.into_iter().for_each(|group| family.watched[group] = true);
        }
        is_broken
    }
}
