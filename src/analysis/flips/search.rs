//! Finds where an outcome turns, among the values that can be shown and typed exactly.

use crate::model::{EsgRating, Unit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tried {
    Same,
    Turned,
    NoIndex,
    GaveUp,
}

impl Tried {
    pub fn of<T>(rerun: Result<T, Self>, has_turned: impl FnOnce(&T) -> bool) -> Self {
        match rerun {
            Ok(review) if has_turned(&review) => Self::Turned,
            Ok(_) => Self::Same,
            Err(failure) => failure,
        }
    }
}

/// Two neighbouring values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edge {
    pub short: f64,
    pub turned: f64,
}

/// The nearest value that reads just as it is: of at most four digits, and no more than its unit shows.
pub fn shown(unit: Unit, value: f64) -> f64 {
    match unit {
        Unit::Rating => value.round().clamp(0.0, EsgRating::SCALE.len() as f64 - 1.0),
        Unit::Count | Unit::Date | Unit::Flag => value.round(),
        _ => Unit::parse(&unit.show(format!("{value:.3e}").parse().unwrap_or(value))).unwrap_or(value),
    }
}

/// A walk outwards from a value at which the outcome is as it is.
pub struct Walk {
    same: f64,
    is_upward: bool,
    probes: std::vec::IntoIter<f64>,
}

impl Walk {
    pub fn new(start: f64, is_upward: bool, probes: Vec<f64>) -> Self {
        Self { same: start, is_upward, probes: probes.into_iter() }
    }

    /// First either side of `guess`, then in ever longer strides. A positive figure stays so, unless it is whole.
    pub fn around(start: f64, guess: f64, is_upward: bool, is_whole: bool) -> Self {
        let sign = if is_upward { 1.0 } else { -1.0 };
        let strides = std::iter::once(-1.0).chain((0..13).map(|power| 4_f64.powi(power)));
        let probe = |stride: f64| match guess {
            _ if is_whole => guess + sign * stride,
            _ if guess > 0.0 => guess * (1.0 + 0.002 * stride).powf(sign),
            _ => guess + sign * stride * 0.002 * guess.abs().max(0.05),
        };
        Self::new(start, is_upward, strides.map(probe).collect())
    }

    pub fn is_over(&self) -> bool {
        self.probes.len() == 0
    }

    /// Tries the next value. If the outcome is no longer the same, closes in on the edge and ends.
    pub fn advance(&mut self, snap: impl Fn(f64) -> f64, mut attempt: impl FnMut(f64) -> Tried) -> Option<Edge> {
        let (same, is_upward) = (self.same, self.is_upward);
        let mut beyond =
            self.probes.by_ref().map(&snap).find(|&own| if is_upward { own > same } else { own < same })?;
        let mut found = attempt(beyond);
        if found == Tried::Same {
            self.same = beyond;
            return None;
        }
        self.probes = Vec::new().into_iter();
        // The outcome may turn just before the rules stop giving an index, so that edge is looked for too.
        while found != Tried::GaveUp {
            let middle = snap(f64::midpoint(self.same, beyond));
            if (middle - self.same) * (beyond - middle) <= 0.0 {
                break;
            }
            match attempt(middle) {
                Tried::Same => self.same = middle,
                other => (beyond, found) = (middle, other),
            }
        }
        (found == Tried::Turned).then_some(Edge { short: self.same, turned: beyond })
    }

    pub fn edge(mut self, snap: impl Fn(f64) -> f64, mut attempt: impl FnMut(f64) -> Tried) -> Option<Edge> {
        std::iter::from_fn(|| (!self.is_over()).then(|| self.advance(&snap, &mut attempt))).flatten().next()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_edge_is_found_whatever_the_guess_and_before_the_rules_fail() {
        let attempt = |value: f64| match value {
            0.31.. => Tried::NoIndex,
            0.30301.. => Tried::Turned,
            _ => Tried::Same,
        };
        for guess in [0.1, 0.303, 5.0] {
            let edge = Walk::around(0.1, guess, true, false).edge(|value| shown(Unit::Percent, value), attempt);
            assert_eq!(edge, Some(Edge { short: 0.303, turned: 0.3031 }));
        }
        assert_eq!(Walk::around(0.1, 0.1, false, false).edge(|value| shown(Unit::Percent, value), attempt), None);
    }
}
