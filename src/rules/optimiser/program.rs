//! The mixed-integer program, and how it is solved.
//!
//! Few securities ever land between 0 and the minimum weight, so only those that do (and the next in line) get a
//! yes-or-no variable, and the program is solved again. Each round is a relaxation of the whole problem: once its
//! optimum breaks no rule, it is the whole problem's optimum.

use std::time::Instant;

use microlp::{ComparisonOp, OptimizationDirection, Problem, ResumeOptions, SolveOptions, TerminationReason, Variable};

use super::constraint::Constraint::{
    self, CountryBand, MaxTurnover, MaxWeight, MinCount, MinWeight, ParentMultiple, SectorOver, SectorUnder,
};
use crate::model::{EPSILON, NoIndex, Outcome, Partition, Progress};

const RELATIVE_GAP: f64 = 1e-7;
/// The solver's tolerances are absolute, and suit weights in percent.
const SCALE: f64 = 100.0;
/// Nodes between looks at the clock. A slice of time would make the search, and so a tie, differ from run to run.
const NODES_AT_A_TIME: u64 = 50;
const NODES_PER_TRIAL: u64 = 500;
const LAZY_ROUNDS: usize = 12;

#[derive(Clone)]
pub struct Program {
    pub alpha: Vec<f64>,
    pub reference: Vec<f64>,
    /// Current weights, at a review.
    pub held: Option<Vec<f64>>,
    pub countries: Partition,
    pub sectors: Partition,
    pub values: [f64; Constraint::ALL.len()],
    pub deadline: Instant,
    /// Whether any weights that meet the constraints will do, and only a short search is made for them.
    pub is_trial: bool,
    pub progress: Progress,
}

pub enum Answer {
    Weights { weights: Vec<f64>, is_proven: bool },
    Infeasible,
    OutOfTime,
}

type Terms = Vec<(Variable, f64)>;

impl Program {
    pub fn value(&self, constraint: Constraint) -> f64 {
        self.values[constraint as usize]
    }

    pub fn upper(&self, member: usize) -> f64 {
        self.value(MaxWeight).min(self.value(ParentMultiple) * self.reference[member])
    }

    /// The (minimum, maximum) of each country, then of each sector.
    pub fn bands(&self) -> [(&Partition, Vec<(f64, f64)>); 2] {
        [(&self.countries, CountryBand, CountryBand), (&self.sectors, SectorUnder, SectorOver)].map(
            |(partition, under, over)| {
                let range = |&total: &f64| (total - self.value(under), total + self.value(over));
                (partition, partition.totals(&self.reference).iter().map(range).collect())
            },
        )
    }

    pub fn solve(&self) -> Outcome<Answer> {
        let (min, count) = (self.value(MinWeight), self.alpha.len());
        let holdable = (0..count).filter(|&member| self.upper(member) >= min - EPSILON).count();
        if (holdable as f64) < self.value(MinCount) || self.value(MinCount) * min > 1.0 + EPSILON {
            return Ok(Answer::Infeasible);
        }
        // Half the time is kept for the whole problem, where any answer found is one that can be used.
        let halfway = Instant::now() + self.deadline.saturating_duration_since(Instant::now()) / 2;
        let mut is_discrete = vec![false; count];
        for round in 0..LAZY_ROUNDS {
            let weights = match self.solve_round(&is_discrete, halfway)? {
                Answer::Weights { weights, is_proven: true } => weights,
                Answer::Infeasible => return Ok(Answer::Infeasible),
                _ if self.is_trial => return Ok(Answer::OutOfTime),
                _ => break,
            };
            let between: Vec<_> =
                (0..count).filter(|&member| weights[member] > 0.0 && weights[member] < min - 1e-9).collect();
            if between.is_empty() {
                return Ok(Answer::Weights { weights, is_proven: true });
            }
            between.iter().for_each(|&member| is_discrete[member] = true);
            // A small gap in a band passes from each security to the next best, so later rounds look further ahead.
            for partition in [&self.countries, &self.sectors] {
                let has_gap = |other: usize| between.iter().any(|&own| partition.group(own) == partition.group(other));
                let mut next: Vec<_> = (0..count)
                    .filter(|&other| weights[other] == 0.0 && !is_discrete[other] && has_gap(other))
                    .collect();
                next.sort_by(|&a, &b| self.alpha[b].total_cmp(&self.alpha[a]));
                next.into_iter().take(2 * round).for_each(|other| is_discrete[other] = true);
            }
        }
        self.solve_round(&vec![true; count], self.deadline)
    }

    fn solve_round(&self, is_discrete: &[bool], deadline: Instant) -> Outcome<Answer> {
        let (problem, weights) = self.build(is_discrete);
        let time_left = || Some(deadline.saturating_duration_since(Instant::now()));
        let gap = if self.is_trial { 1e9 } else { RELATIVE_GAP };
        let mut options = SolveOptions::default();
        (options.mip_gap, options.node_limit, options.time_limit) = (gap, Some(NODES_AT_A_TIME), time_left());
        let mut attempt = problem.solve_with(options);
        let mut nodes = 0;
        let outcome = loop {
            nodes += NODES_AT_A_TIME;
            let may_go_on = (!self.is_trial || nodes < NODES_PER_TRIAL) && Instant::now() < deadline;
            match attempt {
                _ if self.progress.is_cancelled() => return Err(NoIndex::Cancelled),
                Ok(outcome) if outcome.termination_reason() == TerminationReason::NodeLimit && may_go_on => {
                    let mut options = ResumeOptions::default();
                    (options.mip_gap, options.node_limit, options.time_limit) =
                        (Some(gap), Some(NODES_AT_A_TIME), time_left());
                    attempt = outcome.resume_with(options);
                }
                Ok(outcome) => break outcome,
                Err(microlp::Error::Infeasible) => return Ok(Answer::Infeasible),
                Err(error) => {
                    return Err(NoIndex::Rules(format!(
                        "The solver failed ({error}). Look for extreme exposures, or change a constraint a little."
                    )));
                }
            }
        };
        let Some(solution) = outcome.solution() else { return Ok(Answer::OutOfTime) };
        let weight = |(terms, &is_discrete): (&Terms, &bool)| {
            let weight = terms.iter().map(|&(variable, size)| solution.var_value(variable) * size).sum::<f64>() / SCALE;
            let noise = if is_discrete { self.value(MinWeight) / 2.0 } else { 1e-10 };
            if weight < noise { 0.0 } else { weight }
        };
        let is_proven =
            matches!(outcome.termination_reason(), TerminationReason::ProvenOptimal | TerminationReason::MipGap);
        Ok(Answer::Weights { weights: weights.iter().zip(is_discrete).map(weight).collect(), is_proven })
    }

    /// A weight is `min × in + extra`, where `in` runs from 0 to 1. The `in` variables add up to the count.
    fn build(&self, is_discrete: &[bool]) -> (Problem, Vec<Terms>) {
        let mut problem = Problem::new(OptimizationDirection::Maximize);
        let min = self.value(MinWeight) * SCALE;
        let mut weights = vec![Terms::new(); self.alpha.len()];
        let (mut count, mut purchases) = (Terms::new(), Terms::new());
        for (member, &alpha) in self.alpha.iter().enumerate() {
            let room = self.upper(member) * SCALE - min;
            if room < -EPSILON * SCALE {
                continue;
            }
            let is_in = if is_discrete[member] {
                problem.add_binary_var(alpha * min)
            } else {
                problem.add_var(alpha * min, (0.0, 1.0))
            };
            let extra = problem.add_var(alpha, (0.0, room.max(0.0)));
            if is_discrete[member] && room > 1e-9 {
                problem.add_constraint([(extra, 1.0), (is_in, -room)], ComparisonOp::Le, 0.0);
            }
            weights[member] = vec![(is_in, min), (extra, 1.0)];
            count.push((is_in, 1.0));
            match self.held.as_ref().map(|held| held[member] * SCALE) {
                Some(held) if held >= min + room => {}
                Some(held) if held > 0.0 => {
                    let bought = problem.add_var(0.0, (0.0, f64::INFINITY));
                    // What is held counts only as far as the security is in, which tightens the relaxation.
                    let (of_in, most) = if held < min { (min - held, 0.0) } else { (min, held) };
                    problem.add_constraint([(is_in, of_in), (extra, 1.0), (bought, -1.0)], ComparisonOp::Le, most);
                    purchases.push((bought, 1.0));
                }
                Some(_) => purchases.extend(&weights[member]),
                None => {}
            }
        }
        problem.add_constraint(weights.concat(), ComparisonOp::Eq, SCALE);
        problem.add_constraint(count, ComparisonOp::Ge, self.value(MinCount));
        // Purchases equal sales, forced ones included, so they are the one-way turnover.
        problem.add_constraint(purchases, ComparisonOp::Le, self.value(MaxTurnover) * SCALE);
        for (partition, ranges) in self.bands() {
            let mut groups = vec![Terms::new(); partition.len()];
            weights.iter().enumerate().for_each(|(member, terms)| groups[partition.group(member)].extend(terms));
            for (terms, (least, max)) in groups.into_iter().zip(ranges) {
                if least > EPSILON {
                    // A group that needs any weight needs a whole security. Left unsaid, the search tries each in turn.
                    problem.add_constraint(terms.clone(), ComparisonOp::Ge, (least * SCALE).max(min));
                }
                problem.add_constraint(terms, ComparisonOp::Le, max * SCALE);
            }
        }
        (problem, weights)
    }
}
