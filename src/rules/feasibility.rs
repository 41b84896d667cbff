//! Whether bounds on several groupings can hold together, by linear programming.

use std::time::Duration;

use foldhash::HashMap;
use microlp::{ComparisonOp, OptimizationDirection, Problem, Variable};

use crate::model::{Bound, EPSILON, Grouping, Side};

const TIME_LIMIT: Duration = Duration::from_secs(2);

pub enum Verdict {
    CanHold,
    /// With the groups, as (bound, group), that give way when the least weight is out of bounds.
    Conflict(Vec<(usize, usize)>),
    /// The solver gave up.
    Unknown,
}

impl Verdict {
    pub fn is_conflict(&self) -> bool {
        matches!(self, Self::Conflict(_))
    }
}

/// Securities that are alike to every bound share one variable, which keeps the program small at any size.
struct Cell {
    member: usize,
    min: f64,
    max: f64,
    /// Its issuer spans cells, and so needs a row.
    is_lone: bool,
}

pub fn test(members: usize, bounds: &[&Bound]) -> Verdict {
    let Some(cells) = cells(members, bounds) else { return Verdict::Conflict(Vec::new()) };
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let variables: Vec<_> =
        cells.iter().map(|cell| problem.add_var(0.0, (cell.min, cell.max.max(cell.min).min(1.0)))).collect();
    problem.add_constraint(variables.iter().map(|&variable| (variable, 1.0)), ComparisonOp::Eq, 1.0);
    let mut slacks = Vec::new();
    for (index, bound) in bounds.iter().enumerate().filter(|(_, bound)| bound.partition.grouping != Grouping::Security)
    {
        let mut rows: Vec<Vec<(Variable, f64)>> = vec![Vec::new(); bound.values.len()];
        for (cell, &variable) in cells.iter().zip(&variables) {
            if cell.is_lone || bound.partition.grouping != Grouping::Issuer {
                rows[bound.partition.group(cell.member)].push((variable, 1.0));
            }
        }
        for (group, (mut row, &value)) in rows.into_iter().zip(&bound.values).enumerate() {
            if !row.is_empty() && value > 0.0 && value.is_finite() {
                let slack = problem.add_var(1.0, (0.0, f64::INFINITY));
                let (sign, comparison) =
                    if bound.side == Side::Max { (-1.0, ComparisonOp::Le) } else { (1.0, ComparisonOp::Ge) };
                row.push((slack, sign));
                problem.add_constraint(row, comparison, value);
                slacks.push((index, group, slack));
            }
        }
    }
    problem.set_time_limit(TIME_LIMIT);
    match problem.solve() {
        Err(microlp::Error::Infeasible) => Verdict::Conflict(Vec::new()),
        Ok(outcome) => match outcome.solution().filter(|_| outcome.is_optimal()) {
            Some(solution) if solution.objective() <= 1e-9 => Verdict::CanHold,
            Some(solution) => {
                slacks.retain(|&(.., slack)| solution.var_value(slack) > 1e-9);
                Verdict::Conflict(slacks.into_iter().map(|(bound, group, _)| (bound, group)).collect())
            }
            None => Verdict::Unknown,
        },
        Err(_) => Verdict::Unknown,
    }
}

/// Drops each bound that the conflict survives without. What is left conflicts, and no part of it does.
pub fn conflicting<'a>(members: usize, bounds: &[&'a Bound]) -> Vec<&'a Bound> {
    let mut kept = bounds.to_vec();
    for index in (0..kept.len()).rev() {
        let bound = kept.remove(index);
        if !test(members, &kept).is_conflict() {
            kept.insert(index, bound);
        }
    }
    kept
}

/// `None` if the bounds of some security or issuer contradict each other.
fn cells(members: usize, bounds: &[&Bound]) -> Option<Vec<Cell>> {
    let is_fine = |bound: &Bound| matches!(bound.partition.grouping, Grouping::Security | Grouping::Issuer);
    let range = |grouping, member: usize| {
        bounds.iter().filter(|bound| bound.partition.grouping == grouping).fold(
            (0.0, 1.0),
            |(min, max): (f64, f64), bound| {
                let value = bound.values[bound.partition.group(member)];
                if bound.side == Side::Min { (min.max(value), max) } else { (min, max.min(value)) }
            },
        )
    };
    let mut cell_of = vec![0; members];
    for bound in bounds.iter().filter(|bound| !is_fine(bound)) {
        let mut numbers = HashMap::default();
        for (member, cell) in cell_of.iter_mut().enumerate() {
            let next = numbers.len();
            *cell = *numbers.entry((*cell, bound.partition.group(member))).or_insert(next);
        }
    }
    let issuers = bounds.iter().find(|bound| bound.partition.grouping == Grouping::Issuer);
    let issuer_of = |member: usize| issuers.map_or(member, |bound| bound.partition.group(member));
    let mut by_issuer: Vec<_> = (0..members).collect();
    by_issuer.sort_by_key(|&member| issuer_of(member));

    let mut cells: Vec<Cell> = Vec::new();
    let mut places = vec![None; members];
    for issued in by_issuer.chunk_by(|&a, &b| issuer_of(a) == issuer_of(b)) {
        let (member, own) = (issued[0], issued.iter().map(|&member| (member, range(Grouping::Security, member))));
        if issued.iter().any(|&other| cell_of[other] != cell_of[member]) {
            cells.extend(own.map(|(member, (min, max))| Cell { member, min, max, is_lone: true }));
            continue;
        }
        let sums = own.fold((0.0, 0.0), |sums, (_, (min, max))| (sums.0 + min, sums.1 + max));
        let (min, max) = range(Grouping::Issuer, member);
        let (min, max) = (min.max(sums.0), max.min(sums.1));
        if min > max + EPSILON {
            return None;
        }
        let place = *places[cell_of[member]].get_or_insert_with(|| {
            cells.push(Cell { member, min: 0.0, max: 0.0, is_lone: false });
            cells.len() - 1
        });
        cells[place].min += min;
        cells[place].max += max;
    }
    cells.iter().all(|cell| cell.min <= cell.max.min(1.0) + EPSILON).then_some(cells)
}
