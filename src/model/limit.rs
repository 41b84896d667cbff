//! Limits, measured afresh from weights. Nothing here shares code with the capping that it checks.

use std::sync::Arc;

use super::{Among, Grouping, Side, Snapshot, Step, Text, Unit};

/// By row: whether a security counts towards a limit. `None` is all of them.
pub type Scope = Option<Arc<[bool]>>;

#[derive(Clone, Debug)]
pub enum LimitTest {
    /// Every group that holds weight, against the limit's one bound.
    Each(Grouping),
    /// Each group (by code) against a bound of its own; NaN is none.
    EachOwn(Grouping, Vec<f64>),
    /// The total of some groups.
    Together(Grouping, Among),
    /// The weighted mean of these values by row, over the securities that have one.
    Average(Unit, Arc<[f64]>),
    Total,
    Count,
    /// One-way turnover from these weights by row, which total less than 1 if some names have left the snapshot.
    Turnover(Vec<f64>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LimitStatus {
    Held,
    /// Held, with nothing to spare.
    Binding,
    Unmet,
    /// Passed, but this kind of review does not restore it, or it is a book's and the user's own steps have moved it.
    Drifted,
}

impl LimitStatus {
    pub fn name(self) -> &'static str {
        match self {
            Self::Held => "held",
            Self::Binding => "binding",
            Self::Unmet => "unmet",
            Self::Drifted => "drifted",
        }
    }
}

/// How a limit stood in a book's own result, from which a user's steps then derive another index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InBook {
    Held,
    /// By a later step of that book.
    Moved,
}

/// A limit of the book, checked again on the final weights.
#[derive(Clone, Debug)]
pub struct Limit {
    /// The parameter that sets it.
    pub(crate) key: Text,
    pub(crate) label: String,
    pub(crate) test: LimitTest,
    pub(crate) side: Side,
    pub(crate) scope: Scope,
    /// For `EachOwn`, that of the worst group once checked.
    pub(crate) bound: f64,
    /// Before relaxation: one value, or for `EachOwn` one by code.
    pub(crate) originals: Vec<f64>,
    /// Absolute and relative.
    pub(crate) tolerance: (f64, f64),
    pub(crate) enforced: bool,
    pub(crate) in_book: Option<InBook>,
    /// The step that sets out to meet it.
    pub(crate) step: usize,
    pub(crate) value: f64,
    pub(crate) worst_group: Option<usize>,
    pub(crate) status: LimitStatus,
    /// The later step that broke it, if it held after its own.
    pub(crate) moved_by: Option<usize>,
    /// Why it is unmet, and what would work.
    pub(crate) cause: Option<String>,
}

struct Reading {
    value: f64,
    bound: f64,
    group: Option<usize>,
}

impl Limit {
    /// What is limited, such as "Top two countries".
    pub fn label(&self) -> &str {
        &self.label
    }

    /// The final figure. For a limit on many groups, that of the group nearest to or furthest past its bound.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// The bound that `value` was checked against.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// Whether the limit applies to this review and does not hold.
    pub fn is_unmet(&self) -> bool {
        self.status == LimitStatus::Unmet
    }

    pub(crate) fn new(key: impl Into<Text>, label: impl Into<String>, test: LimitTest, side: Side, bound: f64) -> Self {
        Self {
            key: key.into(),
            label: label.into(),
            test,
            side,
            scope: None,
            bound,
            originals: Vec::new(),
            tolerance: (1e-9, 0.0),
            enforced: true,
            in_book: None,
            step: 0,
            value: f64::NAN,
            worst_group: None,
            status: LimitStatus::Held,
            moved_by: None,
            cause: None,
        }
    }

    pub(crate) fn within(self, scope: &Scope) -> Self {
        Self { scope: scope.clone(), ..self }
    }

    pub(crate) fn because(self, cause: Option<String>) -> Self {
        Self { cause, ..self }
    }

    pub(crate) fn not_enforced(self) -> Self {
        Self { enforced: false, ..self }
    }

    pub(crate) fn unit(&self) -> Unit {
        match self.test {
            LimitTest::Count => Unit::Count,
            LimitTest::Average(unit, _) => unit,
            _ => Unit::Percent,
        }
    }

    pub(crate) fn grouping(&self) -> Option<Grouping> {
        match self.test {
            LimitTest::Each(grouping) | LimitTest::EachOwn(grouping, _) => Some(grouping),
            _ => None,
        }
    }

    pub(crate) fn together(&self) -> Option<(Grouping, Among)> {
        if let LimitTest::Together(grouping, among) = self.test { Some((grouping, among)) } else { None }
    }

    /// The bound on one group (by code), of which `row` is a member.
    pub(crate) fn bound_on(&self, code: usize, row: usize) -> Option<f64> {
        match &self.test {
            LimitTest::Each(_) => self.covers(row).then_some(self.bound),
            LimitTest::EachOwn(_, bounds) => bounds.get(code).copied().filter(|bound| *bound > 0.0),
            _ => None,
        }
    }

    /// The worst group's bound before relaxation, if it was relaxed.
    pub(crate) fn original(&self) -> Option<f64> {
        let index = if matches!(self.test, LimitTest::EachOwn(..)) { self.worst_group? } else { 0 };
        self.originals.get(index).copied().filter(|original| (original - self.bound).abs() > 1e-12)
    }

    pub(crate) fn covers(&self, row: usize) -> bool {
        self.scope.as_ref().is_none_or(|scope| scope[row])
    }

    /// Measures the last step's weights, and names the step that broke the limit if an earlier one met it.
    pub(crate) fn check(&mut self, snapshot: &Snapshot, steps: &[Step], constituents: &[usize]) {
        let Some(last) = steps.last() else { return };
        let reading = self.measure(snapshot, &last.weights, constituents);
        self.status = match self.excess(&reading) {
            excess if excess > 1.0 && self.enforced && self.in_book != Some(InBook::Held) => LimitStatus::Unmet,
            excess if excess > 1.0 => LimitStatus::Drifted,
            excess if excess >= -1.0 && reading.value > 0.0 => LimitStatus::Binding,
            _ => LimitStatus::Held,
        };
        let held_after = |step: &Step| {
            let rows: Vec<_> = (0..step.weights.len()).filter(|&row| step.weights[row] > 0.0).collect();
            self.holds(snapshot, &step.weights, &rows)
        };
        let last_held = || (self.step..steps.len() - 1).rev().find(|&index| held_after(&steps[index]));
        let is_passed = self.is_unmet() || self.status == LimitStatus::Drifted && self.enforced;
        self.moved_by = is_passed.then(last_held).flatten().map(|index| index + 1);
        self.cause = match self.status {
            LimitStatus::Unmet => match self.moved_by {
                Some(index) => Some(format!("It held until a later step broke it: {}.", steps[index].title)),
                None => self.cause.take(),
            },
            LimitStatus::Drifted => Some(match self.moved_by {
                Some(index) => format!("It held in the book's own result, until your step \"{}\".", steps[index].title),
                None => "A partial review does not restore this limit.".into(),
            }),
            LimitStatus::Held | LimitStatus::Binding => None,
        };
        (self.value, self.bound, self.worst_group) = (reading.value, reading.bound, reading.group);
    }

    pub(crate) fn holds(&self, snapshot: &Snapshot, weights: &[f64], constituents: &[usize]) -> bool {
        self.excess(&self.measure(snapshot, weights, constituents)) <= 1.0
    }

    /// How far past the bound, in tolerances.
    fn excess(&self, reading: &Reading) -> f64 {
        let (absolute, relative) = self.tolerance;
        let (high, low) =
            if self.side == Side::Max { (reading.value, reading.bound) } else { (reading.bound, reading.value) };
        (high - low) / (absolute + relative * low).max(f64::MIN_POSITIVE)
    }

    fn measure(&self, snapshot: &Snapshot, weights: &[f64], constituents: &[usize]) -> Reading {
        let rows = || constituents.iter().copied().filter(|&row| self.covers(row));
        let totals = |grouping| {
            let labels = snapshot.labels(grouping);
            if self.scope.is_none() && constituents.len() * 2 > weights.len() {
                return labels.totals(weights);
            }
            let mut totals = vec![0.0; labels.names.len()];
            rows().for_each(|row| totals[labels.code(row)] += weights[row]);
            totals
        };
        let whole = |value| Reading { value, bound: self.bound, group: None };
        let worst = |readings: &mut dyn Iterator<Item = Reading>| {
            let graded = readings.map(|reading| (self.excess(&reading), reading));
            graded.reduce(|a, b| if b.0 > a.0 + 0.01 { b } else { a }).map(|(_, reading)| reading)
        };
        match &self.test {
            LimitTest::Each(grouping) => {
                let sign = if self.side == Side::Max { 1.0 } else { -1.0 };
                let (mut found, mut line) = (None, f64::NEG_INFINITY);
                for (code, total) in totals(*grouping).into_iter().enumerate() {
                    if sign * total > line && total > 0.0 {
                        (found, line) = (Some((code, total)), sign * total + 1e-14);
                    }
                }
                found.map_or(whole(0.0), |(code, value)| Reading { group: Some(code), ..whole(value) })
            }
            LimitTest::EachOwn(grouping, bounds) => {
                let mut readings = (totals(*grouping).into_iter().zip(bounds).enumerate())
                    .filter(|(_, (_, bound))| **bound > 0.0)
                    .map(|(code, (value, &bound))| Reading { value, bound, group: Some(code) });
                worst(&mut readings).unwrap_or(Reading { value: 0.0, bound: 0.0, group: None })
            }
            LimitTest::Together(grouping, Among::Largest(count)) => {
                let mut totals = totals(*grouping);
                if *count < totals.len() {
                    totals.select_nth_unstable_by(*count, |a, b| b.total_cmp(a));
                }
                whole(totals.iter().take(*count).sum())
            }
            LimitTest::Together(grouping, Among::Above(threshold)) => whole(
                totals(*grouping).iter().filter(|&&total| total > threshold + 1e-9).fold(0.0, |sum, total| sum + total),
            ),
            LimitTest::Average(_, values) => {
                let valued = || rows().filter(|&row| !values[row].is_nan());
                whole(
                    valued().map(|row| weights[row] * values[row]).sum::<f64>()
                        / valued().map(|row| weights[row]).sum::<f64>(),
                )
            }
            LimitTest::Total => whole(rows().fold(0.0, |sum, row| sum + weights[row])),
            LimitTest::Count => whole(rows().count() as f64),
            LimitTest::Turnover(current) => whole(rows().map(|row| (weights[row] - current[row]).max(0.0)).sum()),
        }
    }
}
