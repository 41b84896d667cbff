//! `turnover`: goes only so far from the current index towards the incoming weights.

use crate::methodology::own::form::{Form, Key, Size};
use crate::methodology::own::keys::Keys;
use crate::model::{Dial, EPSILON, Limit, LimitTest, Outcome, Rule, Run, Side, counted, percent};

const MAX: Key = Key::new("max", "At most", "The most one-way turnover from the current index, forced sales included.");

static PARTLY_SOLD: Rule = Rule::must_be(
    "Held back by turnover",
    true,
    ["It was not selected, but the limit on turnover lets only part of it be sold", ""],
);

#[derive(Debug)]
pub struct Turnover(Option<Dial>);

impl Turnover {
    pub fn read(keys: &mut Keys) -> Self {
        Self(keys.required_number(MAX, Size::SHARE.slider(0.0, 0.5)))
    }

    /// `has_failed` says by row whether a screen removed the security, which must then be sold.
    pub fn run(&self, form: &Form, run: &mut Run, has_failed: &[bool]) -> Outcome {
        let max = self.0.as_ref().and_then(|dial| run.params.dialled(dial)).unwrap_or(1.0);
        let Some(current) = run.standing.map(|standing| &standing.weights) else {
            return run.reweigh(form.step("With no current index there is no turnover to limit.".into()), &[], &[]);
        };
        let (rows, target) = (run.parent_rows(), run.weights().to_vec());
        let kept = |row: usize| if has_failed[row] { 0.0 } else { current[row] };
        let total: f64 = rows.iter().map(|&row| kept(row)).sum();
        let start = |row: usize| if total > 0.0 { kept(row) / total } else { target[row] };
        let at = |share: f64, row: usize| {
            if share == 1.0 { target[row] } else { start(row) + share * (target[row] - start(row)) }
        };
        // Turnover is convex and made of straight pieces, so Newton's steps from the far end land on the limit exactly.
        let mut share = 1.0;
        for _ in 0..200 {
            let bought = rows.iter().filter(|&&row| at(share, row) > current[row]);
            let (turnover, slope) = bought.fold((0.0, 0.0), |sum, &row| {
                (sum.0 + at(share, row) - current[row], sum.1 + target[row] - start(row))
            });
            if turnover <= max + EPSILON || share == 0.0 {
                break;
            }
            share = if slope > 0.0 { (share - (turnover - max) / slope).max(0.0) } else { 0.0 };
        }

        let mut step = form.step(match share {
            1.0 => format!("Turnover is within {}, so nothing is held back.", percent(max)),
            _ => format!(
                "To keep turnover within {}, the index goes {} of the way to its new weights.",
                percent(max),
                percent(share)
            ),
        });
        let unsold = rows.iter().filter(|&&row| target[row] == 0.0 && at(share, row) > 0.0);
        unsold.for_each(|&row| _ = step.test_flag(&PARTLY_SOLD, row, true));
        if !step.checks.is_empty() {
            let count = counted(step.checks.len(), "security");
            run.warn(format!("\"{}\" keeps part of {count} that would have left, so the count is larger.", form.name));
        }
        step.is_exception = true;
        let weights: Vec<_> = (0..target.len()).map(|row| at(share, row)).collect();
        run.weigh(step, rows, |row| weights[row])?;
        let limit = Limit::new(form.key(MAX.name), "Turnover", LimitTest::Turnover(current.clone()), Side::Max, max);
        run.limit(limit.because(Some(format!("Forced sales alone are {}.", percent(1.0 - total)))));
        Ok(())
    }
}
