//! `weight`: sets weights in proportion to columns, and tilts them by a score.

use crate::methodology::own::columns;
use crate::methodology::own::form::{Form, Key, Size, Wanted};
use crate::methodology::own::keys::Keys;
use crate::model::{Comparison, Dial, Measured, Outcome, Rule, Run, Unit, counted, trimmed};

const BY: Key = Key::new("by", "Weight by", "Equal, or the product of these columns.")
    .added_as("by = \"equal\"")
    .replacing(&["power"]);
const POWER: Key =
    Key::new("power", "To the power", "At 0.5 it is the square root, and at -1 the inverse.").added_as("power = 1");
const TILT: Key =
    Key::new("tilt", "Tilt by", "A score z: weights are multiplied by 1 + z above 0, and 1 / (1 - z) below.")
        .added_as("tilt = \"\"");

static POSITIVE: Rule = Rule::new("", Unit::Plain, Comparison::Above);

#[derive(Debug)]
pub struct Weight {
    /// No columns are equal weights.
    by: Option<(Vec<String>, Dial)>,
    tilt: Option<String>,
}

impl Weight {
    pub fn read(keys: &mut Keys) -> Self {
        let by = keys.columns(BY, "equal");
        keys.is_offering = by.as_ref().is_some_and(|columns| !columns.is_empty());
        let power = keys.number_or(POWER, Size::new(Unit::Plain, (-10.0, 10.0)).slider(-1.0, 2.0), Some(1.0));
        keys.is_offering = true;
        keys.needs(POWER.name, BY.name);
        let tilt = keys.column(TILT, Wanted::Numbers);
        if by.is_none() && tilt.is_none() {
            keys.unfinished("A weighting needs \"by\" or \"tilt\".");
        }
        Self { by: by.map(|columns| (columns, power)), tilt }
    }

    pub fn run(&self, form: &Form, run: &mut Run) -> Outcome {
        let (snapshot, mut rows, mut amounts) = (run.snapshot, run.members(), run.weights().to_vec());
        let (mut step, before) = (form.step("Keeps the incoming weights".into()), rows.len());
        if let Some((by, power)) = &self.by {
            // In logarithms, since a power of a product of market values would overflow.
            let (mut logs, power) = (vec![0.0; snapshot.len()], run.params.dialled(power).unwrap_or(1.0));
            for name in by {
                let ((unit, values), first) =
                    (columns::numbers(snapshot, name).map_err(|why| form.refusal(why))?, step.checks.len());
                rows.retain(|&row| values[row] > 0.0 || step.test(&POSITIVE, row, values[row], 0.0));
                step.measured_from(first, Measured { label: columns::label(name), unit, column: None, answers: None });
                rows.iter().for_each(|&row| logs[row] += power * values[row].ln());
            }
            let largest = rows.iter().map(|&row| logs[row]).fold(f64::NEG_INFINITY, f64::max);
            rows.iter().for_each(|&row| amounts[row] = (logs[row] - largest).max(-600.0).exp());
            let product = by.iter().map(|name| columns::label(name)).collect::<Vec<_>>().join(" × ");
            step.summary = match (by.is_empty(), power == 1.0) {
                (true, _) => "Gives every security the same weight".into(),
                (false, true) => format!("Weights by {product}"),
                (false, false) => format!("Weights by {product} to the power {}", trimmed(power, 3)),
            };
        }
        if let Some(name) = &self.tilt {
            let (_, scores) = columns::numbers(snapshot, name).map_err(|why| form.refusal(why))?;
            for &row in rows.iter().filter(|&&row| !scores[row].is_nan()) {
                amounts[row] *= if scores[row] > 0.0 { 1.0 + scores[row] } else { 1.0 / (1.0 - scores[row]) };
            }
            step.summary += &format!(", tilted by {}", columns::label(name));
        }
        step.summary += ".";
        if rows.len() < before {
            let left = counted(before - rows.len(), "security");
            step.summary += &format!(" It removes {left} with no positive value.");
        }
        run.weigh(step, rows, |row| amounts[row])
    }
}
