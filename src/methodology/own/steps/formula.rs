//! `formula`: adds a column that is worked out from others.

use crate::methodology::own::form::{Form, Key};
use crate::methodology::own::formula::{Expression, evaluate};
use crate::methodology::own::keys::Keys;
use crate::model::{Column, ColumnData, Outcome, Run, Unit, counted};

const IS: Key = Key::new(
    "is",
    "Is",
    "Columns with + - * /, comparisons, and, or, not, min, max, abs, sqrt, ln, if(test, a, b) and days_since(date).",
);

#[derive(Debug)]
pub struct Formula {
    text: String,
    expression: Expression,
}

impl Formula {
    pub fn read(keys: &mut Keys) -> Self {
        let text = keys.formula(IS);
        let expression = Expression::parse(&text).unwrap_or_else(|why| {
            match text.trim() {
                "" => keys.unfinished("Write the formula, such as 1 / pe."),
                _ => keys.invalid(IS.name, format!("The formula cannot be read: {why}.")),
            }
            Expression::Text(String::new())
        });
        expression.columns().into_iter().for_each(|column| keys.uses(IS.name, column, false));
        Self { text, expression }
    }

    pub fn run(&self, form: &Form, run: &mut Run) -> Outcome {
        let data = evaluate(&self.expression, run.snapshot, run.context.date).map_err(|why| form.refusal(why))?;
        let in_parent = run.parent().iter().enumerate().map(|(row, weight)| (*weight > 0.0).then_some(row));
        let data = Column::other("", data).picked(in_parent).data;
        let rows = run.parent_rows();
        let count = |holds: &dyn Fn(usize) -> bool| rows.iter().filter(|&&row| holds(row)).count();
        let (count, verb) = match &data {
            ColumnData::Numbers(Unit::Flag, values) => (count(&|row| values[row] > 0.0), "holds"),
            ColumnData::Numbers(_, values) => (count(&|row| !values[row].is_nan()), "has a value"),
            ColumnData::Text(labels) => (count(&|row| !labels.of(row).is_empty()), "has a value"),
        };
        let summary = format!(
            "Adds the column {}, which is {}. It {verb} for {} of the parent's {}.",
            form.name,
            self.text,
            Unit::Count.show(count as f64),
            counted(rows.len(), "security"),
        );
        form.add_column(run, data, summary)
    }
}
