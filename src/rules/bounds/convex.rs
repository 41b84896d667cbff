//! Solves for the groups that are watched, and watches more until the answer breaks no bound.

use super::dual::{self, Verdict};
use super::problem::Problem;
use super::reduced::{Origin, Reduced};
use crate::model::{Side, normalise};

pub struct Solution<'a> {
    pub problem: Problem<'a>,
    pub reduced: Reduced,
    /// By member.
    pub weights: Vec<f64>,
    /// The relative entropy from the start.
    pub distance: f64,
}

impl Solution<'_> {
    /// How many groups of a family a bound holds back.
    pub fn held_in(&self, family: usize) -> usize {
        let priced = self.reduced.rows.iter().filter(|row| row.price != 0.0);
        let origins = priced.map(|row| row.origin(if row.price > 0.0 { Side::Max } else { Side::Min }));
        origins.filter(|origin| matches!(origin, Origin::Group(own, _) if *own == family)).count()
    }
}

/// `guess` only says which groups to watch first. The error is never `Solved`.
pub fn solve<'a>(mut problem: Problem<'a>, guess: &[f64], ceiling: f64) -> Result<Solution<'a>, Verdict> {
    if problem.is_plainly_impossible() {
        return Err(Verdict::CannotHold);
    }
    problem.watch(guess);
    loop {
        let mut reduced = Reduced::new(&problem);
        let (verdict, mut by_cell) = dual::solve(&problem, &mut reduced, ceiling);
        if verdict != Verdict::Solved {
            return Err(verdict);
        }
        normalise(&mut by_cell);
        let weights: Vec<_> = reduced.expand(&problem, &by_cell).collect();
        if !problem.watch(&weights) {
            let held = by_cell.iter().zip(&reduced.start).filter(|(new, _)| **new > 0.0);
            let distance = held.map(|(new, old)| new * (new / old).ln()).sum();
            return Ok(Solution { problem, reduced, weights, distance });
        }
    }
}
