//! Names the constraints that make the optimisation infeasible.

use super::constraint::Constraint;
use super::program::{Answer, Program};
use crate::model::{NoIndex, Outcome, Unit, counted, listed};
use crate::rules::nearest;

pub fn describe(program: &Program) -> Outcome<String> {
    // A trial that is not settled counts as one that does not work, so a value that is named always does.
    let asked = Program { is_trial: true, ..program.clone() };
    let with = |program: &Program, constraint: Constraint, value: f64| {
        let mut changed = program.clone();
        changed.values[constraint as usize] = value;
        changed
    };

    let mut loosened = asked.clone();
    let mut culprits = Vec::new();
    for constraint in Constraint::ALL.into_iter().rev() {
        let trial = with(&loosened, constraint, constraint.loosest());
        if matches!(trial.solve()?, Answer::Infeasible) { loosened = trial } else { culprits.insert(0, constraint) }
    }

    let named =
        |constraint: Constraint, value| format!("{} = {}", constraint.param().key, constraint.param().unit.show(value));
    let ways: Vec<_> = (culprits.iter())
        .filter_map(|&constraint| {
            let steps = if constraint.param().unit == Unit::Percent { 1e4 } else { 1.0 };
            let works = |value| matches!(with(&asked, constraint, value).solve(), Ok(Answer::Weights { .. }));
            Some(named(constraint, nearest::on_grid(asked.value(constraint), constraint.loosest(), steps, works)?))
        })
        .collect();
    if program.progress.is_cancelled() {
        return Err(NoIndex::Cancelled);
    }
    let universe = counted(program.alpha.len(), "screened security");
    let culprits = listed(culprits.iter().map(|&constraint| named(constraint, asked.value(constraint))), 8);
    let remedy = if ways.is_empty() {
        "More than one constraint has to be loosened.".into()
    } else {
        format!("It works with {}.", ways.join(", or "))
    };
    Ok(format!("In conflict, given the {universe}: {culprits}. {remedy}"))
}
