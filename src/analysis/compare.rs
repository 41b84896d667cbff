//! One index against another.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::explain::{Decision, Subject};
use super::figure::Portfolio;
use crate::model::{CurrentIndex, Field, Grouping, Holding, Review, UNCLASSIFIED};

const TRADING_DAYS: f64 = 252.0;

/// What a review is compared with.
#[derive(Clone, Debug)]
pub struct Baseline {
    pub name: String,
    /// `None` stands for the current index of the review in hand.
    pub review: Option<Arc<Review>>,
}

impl Baseline {
    pub fn current() -> Self {
        Self { name: "Current index".into(), review: None }
    }

    /// The review's own parent index, as if it had stopped after its first step.
    pub fn parent(review: &Review) -> Self {
        let weights = review.parent();
        let ranked = (0..weights.len()).filter(|&row| weights[row] > 0.0).collect();
        let steps = review.steps.iter().take(1).cloned().collect();
        let parent = Review { steps, ranked, limits: Vec::new(), state: None, standing: None, ..review.clone() };
        Self { name: "Parent index".into(), review: Some(Arc::new(parent)) }
    }

    pub fn portfolio<'a>(&'a self, review: &'a Review) -> Option<Portfolio<'a>> {
        self.review.as_deref().map_or_else(
            || Portfolio::before(review),
            |own| {
                let is_parent = own.steps.len() == 1 && own.limits.is_empty();
                Some(if is_parent { Portfolio::of(own).without_run() } else { Portfolio::of(own) })
            },
        )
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
        let held: CurrentIndex = match &baseline.review {
            Some(other) => other.to_current().aligned_to(snapshot),
            None => review.context.current.clone()?,
        };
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

    /// One-way.
    pub fn turnover(&self) -> f64 {
        self.changes.iter().map(|change| change.size().abs()).sum::<f64>() / 2.0
    }

    pub fn count(&self, is_of_kind: fn(&Change) -> bool) -> usize {
        self.changes.iter().filter(|change| is_of_kind(change)).count()
    }

    /// The rule behind an addition or a deletion.
    pub fn reason(&self, change: &Change) -> String {
        let reason = |review: &Review, row| Decision::on(review, row).reason(review);
        match (change.row, self.baseline.review.as_deref()) {
            _ if !change.is_addition() && !change.is_deletion() => String::new(),
            (None, _) => "No longer in the snapshot".into(),
            (Some(_), Some(other)) if change.is_addition() => match other.snapshot.row_of(&change.security.id) {
                Some(row) => format!("Was left out by {}", reason(other, row)),
                None => "Was not in the snapshot".into(),
            },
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
        let Some(other) = &self.baseline.review else { return Vec::new() };
        let settings = |review: &Review| {
            let (methodology, context) = (&review.params, &review.context);
            let general = [
                ("Methodology", methodology.title().into()),
                ("Review", context.kind_name().into()),
                ("Date", context.date.to_string()),
            ];
            let params = methodology
                .declared()
                .map(|param| (param.key.clone(), methodology.full_label(&param.key), review.params.text(param)));
            general.into_iter().map(|(label, value)| (label.into(), label.into(), value)).chain(params).collect::<Vec<(
                crate::model::Text,
                String,
                String,
            )>>()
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

/// The fund that would make the trades.
#[derive(Clone, Copy, Debug, PartialEq)]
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
