//! The rule that decided a security's fate.

use super::weighting::Weighting;
use crate::model::{Check, Review, capitalised};

#[derive(Clone, Copy)]
pub struct Decision<'a> {
    pub is_in: bool,
    pub step: usize,
    pub check: Option<&'a Check>,
    row: usize,
}

impl<'a> Decision<'a> {
    /// What left it out, or for a constituent what set its weight.
    pub fn on(review: &'a Review, row: usize) -> Self {
        let membership = Self::membership(review, row);
        match membership.is_in.then(|| Weighting::of(review, row)) {
            Some(Weighting::Step(step) | Weighting::Held(step, _) | Weighting::Moved(step, _)) => {
                Self { step, check: review.steps[step].checks_of(row).iter().rfind(|own| own.passed), ..membership }
            }
            _ => membership,
        }
    }

    /// The step and the test that settled whether it is in.
    pub fn membership(review: &'a Review, row: usize) -> Self {
        let steps = &review.steps;
        let holds = |step: usize| steps[step].weights[row] > 0.0;
        let is_in = holds(steps.len() - 1);
        let turned = (1..steps.len()).rfind(|&step| holds(step) != holds(step - 1));
        // A security that was never out is there by the last step that could have dropped it.
        let tested = || {
            (0..steps.len()).rfind(|&step| is_in && !steps[step].is_exception && !steps[step].checks_of(row).is_empty())
        };
        let step = turned.or_else(tested).unwrap_or(0);
        let checks = steps[step].checks_of(row);
        let check =
            if is_in { checks.iter().rfind(|check| check.passed) } else { checks.iter().find(|check| !check.passed) };
        Self { is_in, step, check, row }
    }

    /// "Liquidity: 12-month ATVR", or "Caps: Issuer maximum".
    pub fn rule(&self, review: &Review) -> String {
        let title = |step: usize| &review.steps[step].title;
        match self.is_in.then(|| Weighting::of(review, self.row)) {
            Some(Weighting::Held(step, bound) | Weighting::Moved(step, bound)) => {
                let whose = capitalised(review.snapshot.grouping_noun(bound.partition.grouping));
                format!("{}: {whose} {}", title(step), bound.side.noun())
            }
            Some(Weighting::Shared(step)) => format!("Market value, adjusted by {}", title(step)),
            Some(Weighting::MarketValue) if self.step == 0 => "Market value".into(),
            _ => match self.check {
                Some(check) => format!("{}: {}", title(self.step), check.label()),
                None => title(self.step).to_string(),
            },
        }
    }

    /// Why it is in or out, with the figures.
    pub fn reason(&self, review: &Review) -> String {
        let Decision { step, check, .. } = Decision::membership(review, self.row);
        let title = &review.steps[step].title;
        check.map_or_else(|| title.to_string(), |check| format!("{title}: {}", check.told()))
    }
}
