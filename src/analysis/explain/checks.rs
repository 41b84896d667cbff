//! A test in words.

use super::decision::Decision;
use crate::model::{Check, Comparison, Review, Unit, counted};

impl Check {
    /// "12-month ATVR is 8%, and must be above 10%".
    pub fn told(&self) -> String {
        let (label, seen) = (self.label(), self.seen());
        match self.answers() {
            Some([yes, no]) => if self.value > 0.0 { yes } else { no }.into(),
            None if !self.threshold.is_nan() => format!("{label} is {seen}, and must be {}", self.needs()),
            None if self.passed => format!("{label} is {seen}"),
            None => format!("{label} is {seen}, but no place is left"),
        }
    }

    pub fn seen(&self) -> String {
        if self.rule.comparison.is_flag() { Unit::Flag.show(self.value.max(0.0)) } else { self.unit().show(self.value) }
    }

    /// "above 10%", or "yes"; empty if no value would pass.
    pub fn needs(&self) -> String {
        let relation = match (self.rule.comparison, self.unit()) {
            (Comparison::Yes, _) => return "yes".into(),
            (Comparison::No, _) => return "no".into(),
            _ if self.threshold.is_nan() => return String::new(),
            (Comparison::AtMost, Unit::Date) => "on or before",
            (Comparison::Above, _) => "above",
            (Comparison::AtLeast, _) => "at least",
            (Comparison::AtMost, _) => "at most",
            (Comparison::Below, _) => "below",
        };
        format!("{relation} {}", self.unit().show(self.threshold))
    }
}

/// What the deciding test's own figures do not tell: a tie, or a place in a ranking.
pub fn standing(review: &Review, row: usize, decision: Decision) -> Option<String> {
    let check = decision.check?;
    let Some(score) = check.rule.ranked_by else {
        let is_on_the_line = !check.passed && check.value == check.threshold;
        return is_on_the_line.then(|| match check.rule.comparison.holds(check.value, check.threshold) {
            true => "It ties with the last one taken. Ties go to the larger security, then by id or name.".into(),
            false => "It is exactly on the line, which is not enough.".into(),
        });
    };
    let (values, before) = (review.score(score)?, &review.steps[decision.step.checked_sub(1)?]);
    let higher = values.iter().zip(&before.weights).filter(|(value, weight)| **weight > 0.0 && **value > values[row]);
    Some(format!(
        "By {} it ranks {} of the {} that this step chose from.",
        score.label().to_lowercase(),
        Unit::Count.show(higher.count() as f64 + 1.0),
        counted(before.count(), "security"),
    ))
}
