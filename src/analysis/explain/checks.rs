//! A test in words, and how near it was.

use super::Decision;
use crate::model::{Check, Comparison, Review, Score, Unit, counted, percent, points, trimmed};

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

    /// The relative change of the value that would bring it to the threshold.
    fn margin(&self) -> Option<(f64, &'static str)> {
        Some((self.threshold / self.value - 1.0, self.rule.lever?))
            .filter(|(margin, _)| margin.is_finite() && *margin > -1.0)
    }
}

/// How near the decision was, with everything else as it is.
pub fn nearness(review: &Review, row: usize, decision: Decision) -> Option<String> {
    match decision.check.and_then(|check| check.rule.ranked_by) {
        Some(score) => standing_by(review, row, decision.step, score),
        None if decision.is_in => narrowest_pass(review, row),
        None => shortfall(review, decision),
    }
}

/// Its place among those that the step chose from.
fn standing_by(review: &Review, row: usize, step: usize, score: Score) -> Option<String> {
    let (values, before) = (review.score(score)?, &review.steps[step.checked_sub(1)?]);
    let higher = values.iter().zip(&before.weights).filter(|(value, weight)| **weight > 0.0 && **value > values[row]);
    Some(format!(
        "By {} it ranks {} of the {} that this step chose from.",
        score.label().to_lowercase(),
        Unit::Count.show(higher.count() as f64 + 1.0),
        counted(before.count(), "security"),
    ))
}

fn narrowest_pass(review: &Review, row: usize) -> Option<String> {
    let passes = review.steps.iter().flat_map(|step| {
        step.checks_of(row).iter().filter(|check| check.passed).filter_map(|check| Some((&step.title, check.margin()?)))
    });
    let (title, (margin, lever)) = passes.max_by(|a, b| a.1.0.total_cmp(&b.1.0))?;
    Some(if margin > -1e-9 {
        format!("It passes the step \"{title}\" with no {lever} to spare.")
    } else {
        format!("It would still pass the step \"{title}\" with up to {} less {lever}.", percent(-margin))
    })
}

fn shortfall(review: &Review, decision: Decision) -> Option<String> {
    let check = decision.check.filter(|check| !check.threshold.is_nan())?;
    let is_last_hurdle =
        review.steps[decision.step + 1..].iter().all(|step| step.checks.is_empty() || step.is_exception);
    let aim = if is_last_hurdle { "enter" } else { "pass this step" };
    let gap = (check.threshold - check.value).abs();
    Some(match (check.margin(), check.unit()) {
        _ if check.value.is_nan() => "With no figure in the data, it fails this test.".into(),
        _ if check.rule.comparison.holds(check.value, check.threshold) => {
            "It ties with the last one taken. Ties go to the larger security, then by id or name.".into()
        }
        _ if gap <= 1e-12 * check.threshold.abs() => "It is exactly on the line, which is not enough.".into(),
        (Some((margin, lever)), _) if margin >= 1.0 => {
            format!("It needs {} times as much {lever} to {aim}.", trimmed(1.0 + margin, 1))
        }
        (Some((margin, lever)), _) => format!("It needs {} more {lever} to {aim}.", percent(margin)),
        (None, Unit::Date) => format!("It misses by {}.", counted(gap as usize, "day")),
        (None, Unit::Rating) => format!("It misses by {}.", counted(gap as usize, "grade")),
        (None, Unit::Percent) => format!("It misses by {}.", points(gap)),
        (None, unit) => format!("It misses by {}.", unit.show(gap)),
    })
}
