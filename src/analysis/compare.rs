//! One index against another.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::explain::{Decision, Subject};
use super::figure::Portfolio;
use super::turnover::Turnover;
use crate::model::{CurrentIndex, Field, Grouping, Holding, Param, Params, Review, Text, UNCLASSIFIED, Value};

const TRADING_DAYS: f64 = 252.0;

/// What a review is compared with.
#[derive(Clone, Debug)]
pub struct Baseline {
    pub name: String,
    pub kind: BaselineKind,
}

#[derive(Clone, Debug)]
pub enum BaselineKind {
    /// Of the review in hand, as is `Parent`.
    Current,
    Parent,
    /// The result of other settings.
    Scenario(Arc<Review>),
}

impl Baseline {
    pub fn current() -> Self {
        Self { name: "Current index".into(), kind: BaselineKind::Current }
    }

    pub fn parent() -> Self {
        Self { name: "Parent index".into(), kind: BaselineKind::Parent }
    }

    pub fn scenario(name: &str, review: Arc<Review>) -> Self {
        Self { name: name.into(), kind: BaselineKind::Scenario(review) }
    }

    /// What the one-way gap to it is called. Only the move from the current index is turnover.
    pub fn gap_name(&self) -> &'static str {
        match self.kind {
            BaselineKind::Current => "One-way turnover",
            BaselineKind::Parent => "Active share",
            BaselineKind::Scenario(_) => "Weight that differs",
        }
    }

    /// `None`, as for `index`, if it is a current index that the review does not have.
    pub fn portfolio<'a>(&'a self, review: &'a Review) -> Option<Portfolio<'a>> {
        match &self.kind {
            BaselineKind::Current => Portfolio::before(review),
            BaselineKind::Parent => Some(Portfolio::parent(review)),
            BaselineKind::Scenario(own) => Some(Portfolio::of(own)),
        }
    }

    /// With the ids of the review's snapshot.
    pub fn index(&self, review: &Review) -> Option<CurrentIndex> {
        let in_parent = |(row, &weight)| Holding::of(&review.snapshot, row, weight);
        match &self.kind {
            BaselineKind::Current => review.context.current.clone(),
            BaselineKind::Parent => {
                Some(CurrentIndex::new(review.parent().iter().enumerate().map(in_parent).collect()))
            }
            BaselineKind::Scenario(own) => Some(own.to_current().aligned_to(&review.snapshot)),
        }
    }
}

/// One security that either index holds.
#[derive(Clone, Debug)]
pub struct Change {
    /// As the baseline holds it, or else as the snapshot describes it.
    pub security: Holding,
    pub row: Option<usize>,
    pub before: f64,
    pub after: f64,
}

impl Change {
    pub fn size(&self) -> f64 {
        self.after - self.before
    }

    pub fn is_addition(&self) -> bool {
        self.before == 0.0
    }

    pub fn is_deletion(&self) -> bool {
        self.after == 0.0
    }

    pub fn is_traded(&self) -> bool {
        self.size().abs() > 1e-12
    }

    pub fn kind(&self) -> &'static str {
        match self.size() {
            _ if self.is_addition() => "added",
            _ if self.is_deletion() => "deleted",
            size if size > 1e-12 => "raised",
            size if size < -1e-12 => "cut",
            _ => "same",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Comparison {
    pub review: Arc<Review>,
    pub baseline: Baseline,
    /// Largest change first.
    pub changes: Vec<Change>,
}

impl Comparison {
    /// `None` if the baseline is a current index that the review does not have.
    pub fn new(review: &Arc<Review>, baseline: &Baseline) -> Option<Self> {
        let (snapshot, weights) = (&review.snapshot, review.weights());
        let held = baseline.index(review)?;
        let standing = held.standing(snapshot);
        let old = held.holdings.iter().zip(&standing.rows).map(|(holding, &row)| Change {
            security: holding.clone(),
            row,
            before: holding.weight,
            after: row.map_or(0.0, |row| weights[row]),
        });
        let added = review.ranked.iter().filter(|&&row| standing.weights[row] == 0.0);
        let added = added.map(|&row| Change {
            security: Holding::of(snapshot, row, 0.0),
            row: Some(row),
            before: 0.0,
            after: weights[row],
        });
        let mut changes: Vec<_> = old.chain(added).collect();
        changes.sort_by(|a, b| b.size().abs().total_cmp(&a.size().abs()));
        Some(Self { review: review.clone(), baseline: baseline.clone(), changes })
    }

    /// One-way; see `Baseline::gap_name`.
    pub fn gap(&self) -> Turnover {
        Turnover::of(self.changes.iter().map(|change| (change.before, change.after)))
    }

    pub fn count(&self, is_of_kind: fn(&Change) -> bool) -> usize {
        self.changes.iter().filter(|change| is_of_kind(change)).count()
    }

    /// The rule behind an addition or a deletion.
    pub fn reason(&self, change: &Change) -> String {
        let reason = |review: &Review, row| Decision::on(review, row).reason(review);
        match (change.row, &self.baseline.kind) {
            _ if !change.is_addition() && !change.is_deletion() => String::new(),
            (None, _) => "No longer in the snapshot".into(),
            (Some(_), BaselineKind::Scenario(other)) if change.is_addition() => {
                match other.snapshot.row_of(&change.security.id) {
                    Some(row) => format!("Was left out by {}", reason(other, row)),
                    None => "Was not in the snapshot".into(),
                }
            }
            (Some(row), _) => reason(&self.review, row),
        }
    }

    /// A security's country or sector, as the snapshot names it.
    pub fn group_of(&self, change: &Change, grouping: Grouping) -> String {
        let snapshot = &self.review.snapshot;
        let own = if grouping == Grouping::Country { &change.security.country } else { &change.security.sector };
        let label = own.as_deref().unwrap_or(UNCLASSIFIED);
        let code = change
            .row
            .map(|row| snapshot.labels(grouping).code(row))
            .or_else(|| Subject { grouping, label: label.into() }.code_in(snapshot));
        code.map_or_else(|| label.into(), |code| snapshot.group_name(grouping, code))
    }

    /// Each country or sector as (name, before, after), largest shift first.
    pub fn shifts(&self, grouping: Grouping) -> Vec<(String, f64, f64)> {
        let mut totals: BTreeMap<String, (f64, f64)> = BTreeMap::new();
        for change in &self.changes {
            let total = totals.entry(self.group_of(change, grouping)).or_default();
            *total = (total.0 + change.before, total.1 + change.after);
        }
        let mut shifts: Vec<_> = totals.into_iter().map(|(name, (before, after))| (name, before, after)).collect();
        shifts.sort_by(|a, b| (b.2 - b.1).abs().total_cmp(&(a.2 - a.1).abs()));
        shifts
    }

    /// Each setting that differs, as (what, baseline's, review's).
    pub fn differing_settings(&self) -> Vec<(String, String, String)> {
        let BaselineKind::Scenario(other) = &self.baseline.kind else { return Vec::new() };
        let settings = |review: &Review| -> Vec<(Text, String, String)> {
            let (params, context) = (&review.params, &review.context);
            let general = [
                ("Methodology", params.title().into()),
                ("Review", context.kind_name().into()),
                ("Date", context.date.to_string()),
            ];
            let own = params.declared().map(|own| (own.key.clone(), params.full_label(&own.key), shown(params, own)));
            general.into_iter().map(|(label, value)| (label.into(), label.into(), value)).chain(own).collect()
        };
        let theirs = settings(other);
        let differing = settings(&self.review).into_iter().filter_map(|(key, label, value)| {
            let (.., old) = theirs.iter().find(|(own, _, old)| *own == key && *old != value)?;
            Some((label, old.clone(), value))
        });
        differing.collect()
    }

    /// The value traded on an average day, from `atv_6m` or else from ATVR and market value. NaN if unknown.
    pub fn daily_value(&self, change: &Change) -> f64 {
        let snapshot = &self.review.snapshot;
        change.row.map_or(f64::NAN, |row| {
            let yearly = Some(snapshot.number(Field::TradedValue)(row)).filter(|value| !value.is_nan());
            yearly.unwrap_or_else(|| snapshot.number(Field::Atvr)(row) * snapshot.float_mcap()[row]) / TRADING_DAYS
        })
    }
}

/// A parameter's value for people: in its unit, and rounded.
pub fn shown(params: &Params, param: &Param) -> String {
    match (params.value(param), param.dial()) {
        (Value::Number(Some(value)), Some(dial)) => dial.unit.show(value),
        (Value::Switch(is_on), _) => if is_on { "on" } else { "off" }.into(),
        (value, _) => param.text(&value),
    }
}

/// The fund that would make the trades.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Fund {
    pub size: f64,
    /// The share of a day's trading that the fund may be.
    pub participation: f64,
}

impl Default for Fund {
    fn default() -> Self {
        Self { size: 1e8, participation: 0.2 }
    }
}

impl Fund {
    /// Positive to buy.
    pub fn trade(self, change: &Change) -> f64 {
        change.size() * self.size
    }

    /// NaN where liquidity is unknown or nil.
    pub fn days(self, comparison: &Comparison, change: &Change) -> f64 {
        let days = self.trade(change).abs() / (self.participation * comparison.daily_value(change));
        if days.is_finite() { days } else { f64::NAN }
    }
}
