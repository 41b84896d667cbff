//! The objective `low-turnover`, on securities: least Σ (x - w)² + 2 h Σ |x - c|, for current weights c and a band h.
//!
//! At a shift s, a security takes c, clipped to w + s ± h and then to its own bounds. So the whole problem is a search
//! for one shift, cut short for each entity at its ceiling and for the large ones at their aggregate.

use super::limits::{Limits, Ranking};
use crate::model::{EPSILON, Partition};

#[derive(Clone, Copy)]
struct Security {
    member: usize,
    weight: f64,
    current: f64,
}

pub struct LowTurnover {
    /// By the rank of their entity.
    securities: Vec<Security>,
    /// By rank: where the entity's securities start. The last is their end.
    starts: Vec<usize>,
    band: f64,
    floor: f64,
    multiple: f64,
}

/// A total at some shift, with its slope there.
type Reading = (f64, f64);

impl LowTurnover {
    /// `weights` and `current` are by member.
    pub fn new(
        entities: &Partition,
        ranking: &Ranking,
        weights: &[f64],
        current: &[f64],
        band: f64,
        multiple: f64,
    ) -> Self {
        let rank = |member: usize| ranking.rank_of[entities.group(member)];
        let security = |member| Security { member, weight: weights[member], current: current[member] };
        let mut securities: Vec<_> = (0..weights.len()).map(security).collect();
        securities.sort_by_key(|own| rank(own.member));
        let starts =
            (0..=entities.len()).map(|own| securities.partition_point(|other| rank(other.member) < own)).collect();
        Self { securities, starts, band, floor: weights.iter().copied().fold(1.0, f64::min), multiple }
    }

    /// By member, with no limit on any entity.
    pub fn unlimited(&self) -> Vec<f64> {
        self.with_large(Limits { max: 1.0, threshold: 1.0, aggregate: 1.0 }, 0)
    }

    /// By member, with the number of entities that may be large. `None` if the floor on securities leaves no room.
    pub fn solve(&self, limits: Limits, ranking: &Ranking) -> Option<(Vec<f64>, usize)> {
        let own: Vec<_> = ranking.weights.iter().map(|weight| weight * self.multiple).collect();
        let floors = |from: usize, to: usize| (self.starts[to] - self.starts[from]) as f64 * self.floor;
        let can_hold = |&large: &usize| {
            limits.can_hold_with(large, &own)
                && floors(0, large) <= limits.aggregate + EPSILON
                && (0..own.len()).all(|rank| floors(rank, rank + 1) <= limits.ceiling(rank, large) + EPSILON)
        };
        let tried = (0..=limits.most_large(own.len())).filter(can_hold).map(|large| {
            let weights = self.with_large(limits, large);
            let cost = |own: &Security| {
                let new = weights[own.member];
                (new - own.weight).powi(2) + 2.0 * self.band * (new - own.current).abs()
            };
            (self.securities.iter().map(cost).sum::<f64>(), weights, large)
        });
        tried
            .reduce(|best, next| if next.0 < best.0 - 1e-15 { next } else { best })
            .map(|(_, weights, large)| (weights, large))
    }

    fn at(&self, security: &Security, shift: f64) -> Reading {
        let wanted = security.current.clamp(security.weight + shift - self.band, security.weight + shift + self.band);
        let held = wanted.min(security.weight * self.multiple).max(self.floor);
        (held, f64::from(held == wanted && (wanted != security.current || self.band == 0.0)))
    }

    fn of(&self, rank: usize) -> &[Security] {
        &self.securities[self.starts[rank]..self.starts[rank + 1]]
    }

    fn entity(&self, rank: usize, shift: f64) -> Reading {
        sum(self.of(rank).iter().map(|security| self.at(security, shift)))
    }

    fn with_large(&self, limits: Limits, large: usize) -> Vec<f64> {
        let count = self.starts.len() - 1;
        let capped = |ranks: std::ops::Range<usize>, shift: f64| {
            sum(ranks.map(|rank| under(self.entity(rank, shift), limits.ceiling(rank, large))))
        };
        let common =
            shift_to(1.0, |shift| sum([under(capped(0..large, shift), limits.aggregate), capped(large..count, shift)]));
        let cut_short = |shift: f64, most: f64, total: &dyn Fn(f64) -> Reading| {
            if total(shift).0 > most { shift_to(most, total) } else { shift }
        };
        let of_large = cut_short(common, limits.aggregate, &|shift| capped(0..large, shift));
        let mut weights = vec![0.0; self.securities.len()];
        for rank in 0..count {
            let shared = if rank < large { of_large } else { common };
            let shift = cut_short(shared, limits.ceiling(rank, large), &|shift| self.entity(rank, shift));
            self.of(rank).iter().for_each(|security| weights[security.member] = self.at(security, shift).0);
        }
        weights
    }
}

fn sum(readings: impl IntoIterator<Item = Reading>) -> Reading {
    readings.into_iter().fold((0.0, 0.0), |sum, own| (sum.0 + own.0, sum.1 + own.1))
}

fn under(reading: Reading, ceiling: f64) -> Reading {
    if reading.0 > ceiling { (ceiling, 0.0) } else { reading }
}

/// The total rises with the shift in straight pieces, so Newton's step is exact once it is on the right piece.
fn shift_to(target: f64, total: impl Fn(f64) -> Reading) -> f64 {
    let (mut low, mut high, mut shift) = (-2.0, 2.0, 0.0);
    for _ in 0..200 {
        let (value, slope) = total(shift);
        if (value - target).abs() <= 1e-14 || high - low <= 1e-18 {
            break;
        }
        if value < target {
            low = shift
        } else {
            high = shift
        }
        let next = shift + (target - value) / slope;
        shift = if low < next && next < high { next } else { f64::midpoint(low, high) };
    }
    shift
}
