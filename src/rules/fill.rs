//! The fill: share a total among groups, none beyond its bounds, changing the others all alike.

use crate::model::{EPSILON, Side, Spread};

pub struct Filled {
    pub weights: Vec<f64>,
    /// The bound that each group was stopped at.
    pub stopped: Vec<Option<Side>>,
}

/// Where a weight lands when weights that sum to `from` are taken to `to` over `count` groups.
pub fn spread_over(spread: Spread, from: f64, to: f64, count: usize) -> impl Fn(f64) -> f64 {
    let (scale, shift) = match spread {
        Spread::ProRata => (to / from, 0.0),
        Spread::Equal => (1.0, (to - from) / count as f64),
    };
    move |weight| weight * scale + shift
}

/// Scales (or shifts) `weights` to `total`, clipped at each group's (minimum, maximum). The bounds must allow it.
///
/// Each pass stops the side that is over by more, since those groups stay stopped in the solution
/// (Bitran and Hax, 1981).
pub fn fill(weights: &[f64], total: f64, spread: Spread, bounds: impl Fn(usize) -> (f64, f64)) -> Filled {
    let mut filled = Filled { weights: weights.to_vec(), stopped: vec![None; weights.len()] };
    let mut free: Vec<_> = (0..weights.len()).collect();
    let (mut held, mut left) = (weights.iter().sum(), total);
    while !free.is_empty() {
        let landed = spread_over(spread, held, left, free.len());
        let (mut over, mut under) = (0.0, 0.0);
        for &group in &free {
            let ((min, max), weight) = (bounds(group), landed(weights[group]));
            filled.weights[group] = weight;
            if weight > max {
                over += weight - max;
            } else if weight < min {
                under += min - weight;
            }
        }
        if over + under <= EPSILON * 1e-3 {
            break;
        }
        let side = if over >= under { Side::Max } else { Side::Min };
        let mut kept = 0;
        held = 0.0;
        for place in 0..free.len() {
            let group = free[place];
            let ((min, max), weight) = (bounds(group), filled.weights[group]);
            let (bound, is_past) = if side == Side::Max { (max, weight > max) } else { (min, weight < min) };
            if is_past {
                (filled.weights[group], filled.stopped[group], left) = (bound, Some(side), left - bound);
            } else {
                (free[kept], kept, held) = (group, kept + 1, held + weights[group]);
            }
        }
        free.truncate(kept);
    }
    filled
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_near(got: &[f64], want: &[f64]) {
        assert!(got.iter().zip(want).all(|(a, b)| (a - b).abs() < 1e-15), "{got:?} is not {want:?}");
    }

    #[test]
    fn a_group_lifted_over_the_cap_is_capped_in_its_turn() {
        let filled = fill(&[0.5, 0.25, 0.15, 0.1], 1.0, Spread::ProRata, |_| (0.0, 0.3));
        assert_near(&filled.weights, &[0.3, 0.3, 0.24, 0.16]);
    }

    #[test]
    fn a_group_that_the_excess_lifts_past_its_minimum_is_not_held_at_it() {
        let filled = fill(&[0.8, 0.12, 0.08], 1.0, Spread::ProRata, |_| (0.1, 0.5));
        assert_near(&filled.weights, &[0.5, 0.3, 0.2]);
    }

    #[test]
    fn an_equal_spread_gives_each_the_same_amount() {
        let filled = fill(&[0.6, 0.3, 0.1], 1.0, Spread::Equal, |_| (0.0, 0.5));
        assert_near(&filled.weights, &[0.5, 0.35, 0.15]);
    }
}
