//! `drop-small`: removes the securities whose weight is too small to trade.

use crate::methodology::own::form::{Form, Key, Size};
use crate::methodology::own::keys::Keys;
use crate::model::{Comparison, Dial, Outcome, Rule, Run, Unit, counted, percent};

const BELOW: Key = Key::new("below", "Below", "A security with less weight than this leaves.");

static LARGE_ENOUGH: Rule = Rule::new("Weight", Unit::Percent, Comparison::AtLeast);

#[derive(Debug)]
pub struct DropSmall(Option<Dial>);

impl DropSmall {
    pub fn read(keys: &mut Keys) -> Self {
        Self(keys.required_number(BELOW, Size::SHARE.slider(0.0, 0.005)))
    }

    pub fn run(&self, form: &Form, run: &mut Run) -> Outcome {
        let line = self.0.as_ref().and_then(|dial| run.params.dialled(dial)).unwrap_or_default();
        let (mut step, mut rows) = (form.step(String::new()), run.members());
        rows.retain(|&row| step.test(&LARGE_ENOUGH, row, run.weights()[row], line));
        let (removed, freed) = (step.checks.len() - rows.len(), 1.0 - run.weights_of(&rows).iter().sum::<f64>());
        step.summary = format!(
            "Removes {} under {}, and spreads their {} pro rata.",
            counted(removed, "security"),
            percent(line),
            percent(freed)
        );
        run.binds(form.key(BELOW.name), removed > 0);
        form.keep(run, step, rows)
    }
}
