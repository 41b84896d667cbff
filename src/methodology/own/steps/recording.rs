//! What several kinds of step record alike.

use crate::methodology::own::form::Form;
use crate::model::{Column, ColumnData, Outcome, Run, Step};

impl Form {
    pub fn step(&self, summary: String) -> Step {
        Step { summary, ..Step::new(&self.section.title) }
    }

    /// Ends a step that leaves these securities, and scales them pro rata.
    pub fn keep(&self, run: &mut Run, step: Step, rows: Vec<usize>) -> Outcome {
        let weights = run.weights().to_vec();
        run.weigh(step, rows, |row| weights[row])
    }

    /// Ends a step that adds a column under its own name, and moves no weight.
    pub fn add_column(&self, run: &mut Run, data: ColumnData, summary: String) -> Outcome {
        let mut snapshot = run.snapshot.clone();
        snapshot.derive(Column::other(&self.name, data));
        run.derived = Some(snapshot);
        run.reweigh(self.step(summary), &[], &[])
    }
}
