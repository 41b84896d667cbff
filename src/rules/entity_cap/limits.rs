//! The three limits of the group-entity cap, and whether they can hold.

use crate::model::EPSILON;

#[derive(Clone, Copy)]
pub struct Limits {
    pub max: f64,
    pub threshold: f64,
    pub aggregate: f64,
}

impl Limits {
    pub fn less(self, buffer: f64) -> Self {
        let keep = 1.0 - buffer;
        Self { max: self.max * keep, threshold: self.threshold * keep, aggregate: self.aggregate * keep }
    }

    /// The ceiling of the entity with this rank, when only the first `large` may pass the threshold.
    pub fn ceiling(self, rank: usize, large: usize) -> f64 {
        if rank < large { self.max } else { self.threshold.min(self.max) }
    }

    pub fn most_large(self, count: usize) -> usize {
        if self.max <= self.threshold { 0 } else { count.min((self.aggregate / self.threshold + 1e-9) as usize) }
    }

    /// `own` has the most that each entity could take for reasons of its own, by rank.
    pub fn can_hold_with(self, large: usize, own: &[f64]) -> bool {
        let room =
            |ranks: std::ops::Range<usize>| ranks.map(|rank| own[rank].min(self.ceiling(rank, large))).sum::<f64>();
        room(0..large).min(self.aggregate) + room(large..own.len()) >= 1.0 - EPSILON
    }

    /// Whether there are enough entities.
    pub fn can_hold(self, count: usize) -> bool {
        let room =
            |large: usize| (large as f64 * self.max).min(self.aggregate) + (count - large) as f64 * self.ceiling(0, 0);
        (0..=self.most_large(count)).any(|large| room(large) >= 1.0 - EPSILON)
    }

    pub fn large_total(self, totals: &[f64]) -> f64 {
        totals.iter().filter(|&&total| total > self.threshold + EPSILON).fold(0.0, |sum, total| sum + total)
    }

    pub fn hold_for(self, totals: &[f64]) -> bool {
        totals.iter().all(|&total| total <= self.max + EPSILON) && self.large_total(totals) <= self.aggregate + EPSILON
    }

    /// The multiple, raised by the fewest whole steps that let the limits hold. `weights` are by rank.
    pub fn least_multiple(self, multiple: f64, weights: &[f64]) -> f64 {
        let holds = |steps: f64| {
            let own: Vec<_> = weights.iter().map(|weight| weight * (multiple + steps)).collect();
            (0..=self.most_large(own.len())).any(|large| self.can_hold_with(large, &own))
        };
        // Past this, whole steps cannot be told apart.
        const MOST_STEPS: f64 = 4e15;
        let (mut bad, mut good) = (-1.0, 0.0);
        while !holds(good) {
            if good > MOST_STEPS {
                return f64::INFINITY;
            }
            (bad, good) = (good, good * 2.0 + 1.0);
        }
        while good - bad > 1.0 {
            let middle = f64::midpoint(bad, good).floor();
            if holds(middle) { good = middle } else { bad = middle }
        }
        multiple + good
    }
}

/// The entities in an order in which the first few are the largest.
pub struct Ranking {
    /// By rank: the entity.
    pub order: Vec<usize>,
    /// By entity.
    pub rank_of: Vec<usize>,
    /// By rank.
    pub weights: Vec<f64>,
}

impl Ranking {
    pub fn new(mut order: Vec<usize>, totals: &[f64]) -> Self {
        let mut rank_of = vec![usize::MAX; totals.len()];
        order.iter().for_each(|&entity| rank_of[entity] = 0);
        order.extend((0..totals.len()).filter(|&entity| rank_of[entity] == usize::MAX));
        order.iter().enumerate().for_each(|(rank, &entity)| rank_of[entity] = rank);
        Self { weights: order.iter().map(|&entity| totals[entity]).collect(), order, rank_of }
    }
}
