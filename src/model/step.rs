//! One step of a review, with the tests that it put each security to.

use std::sync::{Arc, OnceLock};

use super::{Capping, EPSILON, Field, Grouping, Observation, Score, Text, Unit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Above,
    AtLeast,
    AtMost,
    Below,
    /// A yes-or-no fact that must be "yes"; there is no threshold.
    Yes,
    No,
}

impl Comparison {
    /// An empty value (NaN) fails, except against `No`.
    pub fn holds(self, value: f64, threshold: f64) -> bool {
        // Market values are in any currency, so the allowance scales with them.
        let allowance = EPSILON * threshold.abs().min(f64::MAX);
        match self {
            Self::Above => value > threshold + allowance,
            Self::AtLeast => value >= threshold - allowance,
            Self::AtMost => value <= threshold + allowance,
            Self::Below => value < threshold - allowance,
            Self::Yes => value > 0.0,
            Self::No => !Self::Yes.holds(value, threshold),
        }
    }

    pub fn sign(self) -> &'static str {
        [">", "≥", "≤", "<", "=", "≠"][self as usize]
    }

    pub fn is_flag(self) -> bool {
        matches!(self, Self::Yes | Self::No)
    }
}

/// The figure in the data to move, for a test to have the other result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lever {
    /// The market value of the security, or of its group.
    Size(Grouping),
    /// With the noun that follows "its".
    Cell(Field, &'static str),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rule {
    /// What is measured, such as "Market value".
    pub label: &'static str,
    pub unit: Unit,
    pub comparison: Comparison,
    pub lever: Option<Lever>,
    /// The keys of the parameters that draw its line. With none, those of its step's section are tried.
    pub set_by: &'static [&'static str],
    /// For a yes-or-no test: what to say of a "yes", and of a "no".
    pub answers: Option<[&'static str; 2]>,
    /// A sentence on where the threshold comes from, if the label does not make that plain.
    pub note: Option<&'static str>,
    /// The score that says how near a security was, where no one threshold decides.
    pub ranked_by: Option<Score>,
    /// Whether it tests a security's country, not the security.
    pub is_of_country: bool,
}

impl Rule {
    pub const fn new(label: &'static str, unit: Unit, comparison: Comparison) -> Self {
        Self {
            label,
            unit,
            comparison,
            lever: None,
            set_by: &[],
            answers: None,
            note: None,
            ranked_by: None,
            is_of_country: false,
        }
    }

    pub const fn must_be(label: &'static str, wanted: bool, answers: [&'static str; 2]) -> Self {
        let comparison = if wanted { Comparison::Yes } else { Comparison::No };
        Self { answers: Some(answers), ..Self::new(label, Unit::Flag, comparison) }
    }

    pub const fn note(self, note: &'static str) -> Self {
        Self { note: Some(note), ..self }
    }

    pub const fn ranked_by(self, score: Score) -> Self {
        Self { ranked_by: Some(score), ..self }
    }

    pub const fn of_country(self) -> Self {
        Self { is_of_country: true, ..self }
    }

    pub const fn lever(self, lever: Lever) -> Self {
        Self { lever: Some(lever), ..self }
    }

    pub const fn set_by(self, keys: &'static [&'static str]) -> Self {
        Self { set_by: keys, ..self }
    }
}

/// What a user's own step tests, which no rule written in the code can name.
#[derive(Debug)]
pub struct Measured {
    pub label: String,
    pub unit: Unit,
    /// The snapshot's column that the value is read from, if it is read from one as it stands.
    pub column: Option<String>,
    /// In place of the rule's own.
    pub answers: Option<[String; 2]>,
}

#[derive(Clone, Debug)]
pub struct Check {
    pub rule: &'static Rule,
    pub measured: Option<Arc<Measured>>,
    pub row: u32,
    pub passed: bool,
    pub value: f64,
    pub threshold: f64,
}

impl Check {
    pub fn label(&self) -> &str {
        self.measured.as_ref().map_or(self.rule.label, |own| &own.label)
    }

    pub fn unit(&self) -> Unit {
        self.measured.as_ref().map_or(self.rule.unit, |own| own.unit)
    }

    pub fn answers(&self) -> Option<[&str; 2]> {
        let own = self.measured.as_ref().and_then(|own| own.answers.as_ref());
        own.map(|[yes, no]| [yes.as_str(), no.as_str()]).or(self.rule.answers)
    }
}

/// A group's figure against a reference and its bounds.
#[derive(Clone, Debug)]
pub struct Band {
    pub label: String,
    pub value: f64,
    pub reference: Option<f64>,
    pub min: Option<f64>,
    pub max: Option<f64>,
}

#[derive(Clone, Copy, Debug)]
pub struct CountryTest {
    pub rule: &'static Rule,
    /// As a fraction.
    pub seen: Option<Observation>,
    pub threshold: f64,
    pub passed: bool,
}

#[derive(Clone, Debug)]
pub struct CountryVerdict {
    pub code: usize,
    pub tests: [CountryTest; 4],
    pub in_reference: bool,
    pub passed: bool,
}

/// The data behind the picture that explains a step.
#[derive(Clone, Debug)]
pub enum Picture {
    /// Cumulative coverage by size, with the minimum size and the buffer tiers as multiples of it.
    Coverage {
        title: &'static str,
        rows: Vec<usize>,
        target: f64,
        minimum: f64,
        tiers: Vec<f64>,
    },
    /// Two scores against each other, with a line on each, and the points told apart by a third.
    Zones {
        x: (Score, f64),
        y: (Score, f64),
        by: Score,
    },
    Bands {
        title: &'static str,
        value_name: &'static str,
        reference_name: &'static str,
        bands: Vec<Band>,
    },
    Countries(Vec<CountryVerdict>),
}

/// What a step did to a security's weight, beside scaling everyone alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    None,
    /// It took or gave a share of what a capping moved.
    Shared,
    Weighed,
    /// Each with the index of a bound of the step's capping.
    Held(usize),
    Moved(usize),
}

#[derive(Clone, Debug, Default)]
pub struct Step {
    pub title: Text,
    /// One or two sentences on what the step did in this run.
    pub summary: String,
    /// By row, after the step. They total 1, and a security that is out has 0.
    pub weights: Vec<f64>,
    /// In order of row.
    pub checks: Vec<Check>,
    pub capping: Option<Capping>,
    pub pictures: Vec<Picture>,
    /// Whether it only makes exceptions to a selection that is already made.
    pub is_exception: bool,
    /// Each as (threshold, a sentence on how it came to be that), in place of the rule's note.
    pub remarks: Vec<(f64, String)>,
    /// By row. They are worked out when an explanation first asks.
    pub effects: OnceLock<Vec<Effect>>,
}

impl Step {
    pub fn new(title: impl Into<Text>) -> Self {
        Self { title: title.into(), ..Self::default() }
    }

    /// Tests a value, records the test, and says whether it passed.
    pub fn test(&mut self, rule: &'static Rule, row: usize, value: f64, threshold: f64) -> bool {
        let passed = rule.comparison.holds(value, threshold);
        self.checks.push(Check { rule, measured: None, row: row as u32, passed, value, threshold });
        passed
    }

    pub fn test_flag(&mut self, rule: &'static Rule, row: usize, flag: bool) -> bool {
        self.test(rule, row, f64::from(flag), f64::NAN)
    }

    /// Records a test whose outcome a tie-break may have settled.
    pub fn record(&mut self, rule: &'static Rule, row: usize, value: f64, threshold: f64, passed: bool) {
        self.checks.push(Check { rule, measured: None, row: row as u32, passed, value, threshold });
    }

    /// Says what the checks from `first` on have measured.
    pub fn measured_from(&mut self, first: usize, measured: Measured) {
        let measured = Arc::new(measured);
        self.checks[first..].iter_mut().for_each(|check| check.measured = Some(measured.clone()));
    }

    /// Where the check's threshold comes from.
    pub fn note_on(&self, check: &Check) -> Option<&str> {
        let remark = self.remarks.iter().find(|(threshold, _)| *threshold == check.threshold);
        remark.map(|(_, remark)| remark.as_str()).or(check.rule.note)
    }

    pub fn checks_of(&self, row: usize) -> &[Check] {
        let from = self.checks.partition_point(|check| (check.row as usize) < row);
        let to = self.checks.partition_point(|check| check.row as usize <= row);
        &self.checks[from..to]
    }

    pub fn count(&self) -> usize {
        self.weights.iter().filter(|weight| **weight > 0.0).count()
    }
}
