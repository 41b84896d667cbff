//! Settles by a mixed-integer program whether any choice of large groups lets the bounds hold.
//!
//! Groups that no other bound tells apart form one class, and the program chooses only how many of each class are large.
//! That keeps it small, and spares it from trying every order of equals.

use std::collections::BTreeMap;
use std::time::Duration;

use microlp::ComparisonOp::{Eq, Ge, Le};
use microlp::{OptimizationDirection, Variable};

use super::dual::Verdict;
use super::problem::Problem;
use super::reduced::{Origin, Reduced, Row};
use crate::model::Side;

pub const TIME_LIMIT: Duration = Duration::from_secs(3);

/// The groups to let be large under one of the problem's `larges`, preferring those early in `ranked`.
pub fn choose_large(problem: &Problem, index: usize, ranked: &[usize]) -> Result<Vec<usize>, Verdict> {
    let large = problem.larges[index];
    let family = &problem.families[large.family];
    let reduced = Reduced::new(&with_all_else_watched(problem, large.family));

    let mut cells_of = vec![Vec::new(); family.min.len()];
    for (member, &cell) in reduced.cell_of.iter().enumerate().filter(|(member, _)| problem.start[*member] > 0.0) {
        cells_of[family.partition.group(member)].push(cell);
    }
    let mut classes = BTreeMap::<_, Vec<usize>>::new();
    for group in ranked.iter().copied().chain((0..cells_of.len()).filter(|&group| !large.counts[group])) {
        let mut cells = std::mem::take(&mut cells_of[group]);
        cells.sort_unstable();
        cells.dedup();
        let range = [family.min[group], family.max[group].min(1.0)].map(f64::to_bits);
        classes.entry((cells, range, large.counts[group])).or_default().push(group);
    }

    let mut program = microlp::Problem::new(OptimizationDirection::Minimize);
    let mut by_cell = vec![Vec::new(); reduced.start.len()];
    let (mut choices, mut large_parts) = (Vec::new(), Vec::new());
    for ((cells, range, counts), groups) in &classes {
        let ([min, max], size) = (range.map(f64::from_bits), groups.len() as f64);
        let small_max = if *counts { max.min(large.which) } else { max };
        let most = if max > small_max { groups.len() as i32 } else { 0 };
        let chosen = program.add_integer_var(0.0, (0, most));
        let [small_part, large_part] = [(); 2].map(|()| program.add_var(0.0, (0.0, 1.0)));
        program.add_constraint([(small_part, 1.0), (chosen, small_max)], Le, small_max * size);
        program.add_constraint([(large_part, 1.0), (chosen, -max)], Le, 0.0);
        if min > 0.0 {
            program.add_constraint([(small_part, 1.0), (chosen, min)], Ge, min * size);
            program.add_constraint([(large_part, 1.0), (chosen, -min)], Ge, 0.0);
        }
        let mut balance = vec![(small_part, -1.0), (large_part, -1.0)];
        for &cell in cells {
            let part = program.add_var(0.0, (0.0, 1.0));
            by_cell[cell].push(part);
            balance.push((part, 1.0));
        }
        program.add_constraint(balance, Eq, 0.0);
        large_parts.push((large_part, 1.0));
        choices.push((chosen, groups));
    }
    program.add_constraint(large_parts, Le, large.max);
    reduced.rows.iter().for_each(|row| add_row(&mut program, problem, row, &by_cell));

    program.set_time_limit(TIME_LIMIT);
    match program.solve() {
        Err(microlp::Error::Infeasible) => Err(Verdict::CannotHold),
        Err(_) => Err(Verdict::Unsettled),
        Ok(outcome) => {
            let solution = outcome.solution().ok_or(Verdict::Unsettled)?;
            let chosen = |(count, groups): (Variable, &'_ Vec<usize>)| {
                groups.iter().copied().take(solution.var_value(count).round() as usize).collect::<Vec<_>>()
            };
            Ok(choices.into_iter().flat_map(chosen).collect())
        }
    }
}

/// The classes hold the bounds of the family `own`, so it keeps only the groups that its totals are about.
fn with_all_else_watched<'a>(problem: &Problem<'a>, own: usize) -> Problem<'a> {
    let mut problem = problem.clone();
    for (index, family) in problem.families.iter_mut().enumerate() {
        let has_top = problem.tops.iter().any(|top| top.family == index);
        for (group, watched) in family.watched.iter_mut().enumerate() {
            *watched = has_top || index != own && (family.min[group] > 0.0 || family.max[group] < 1.0);
        }
        let pooled = problem.pools.iter().filter(|pool| pool.family == index).flat_map(|pool| &pool.which.0);
        pooled.for_each(|&group| family.watched[group] = true);
    }
    problem
}

fn add_row(program: &mut microlp::Problem, problem: &Problem, row: &Row, by_cell: &[Vec<Variable>]) {
    let sum = |entries: &[(usize, f64)], scale: Option<f64>| -> Vec<_> {
        let parts = |&(cell, own): &(usize, f64)| by_cell[cell].iter().map(move |&part| (part, scale.unwrap_or(own)));
        entries.iter().flat_map(parts).collect()
    };
    if let Origin::Top(top) = row.origin(Side::Max) {
        // The largest n total n times some level, and what all have above that level.
        let level = program.add_var(0.0, (0.0, 1.0));
        let mut total = vec![(level, problem.tops[top].which as f64)];
        for entries in row.by_group() {
            let above = program.add_var(0.0, (0.0, 1.0));
            program.add_constraint([sum(entries, Some(1.0)), vec![(level, -1.0), (above, -1.0)]].concat(), Le, 0.0);
            total.push((above, 1.0));
        }
        return program.add_constraint(total, Le, row.max);
    }
    if row.min > 0.0 {
        program.add_constraint(sum(&row.entries, None), Ge, row.min);
    }
    if row.max.is_finite() {
        program.add_constraint(sum(&row.entries, None), Le, row.max);
    }
}
