//! The result of a review, with its explanation as data.

use std::sync::Arc;

use super::{
    Capping, Conflict, Context, CurrentIndex, Field, Grouping, Holding, Limit, Missing, Params, Score, Snapshot,
    Standing, Step, Text, Unit,
};

/// What the next review needs to know, by row.
#[derive(Clone, Debug)]
pub struct State {
    pub field: Field,
    pub values: Vec<f64>,
}

/// An intermediate figure, such as the minimum size.
#[derive(Clone, Copy, Debug)]
pub struct Fact {
    pub key: &'static str,
    pub unit: Unit,
    pub value: f64,
}

/// An index, with every step that led to it.
#[derive(Clone, Debug)]
pub struct Review {
    pub(crate) snapshot: Snapshot,
    /// As run: a step that was skipped for want of a column is switched off here.
    pub(crate) params: Params,
    pub(crate) context: Context,
    pub(crate) standing: Option<Standing>,
    /// The first is the parent index; the last holds the final weights.
    pub(crate) steps: Vec<Step>,
    /// Rows, by weight descending and then id.
    pub(crate) ranked: Vec<usize>,
    pub(crate) limits: Vec<Limit>,
    /// By row; NaN where a security has none.
    pub(crate) scores: Vec<(Score, Vec<f64>)>,
    pub(crate) state: Option<State>,
    pub(crate) kept_countries: Vec<(usize, Arc<str>)>,
    pub(crate) facts: Vec<Fact>,
    /// Keys of the parameters that changed something in this run.
    pub(crate) binding: Vec<Text>,
    pub(crate) warnings: Vec<String>,
    pub(crate) skipped: Vec<String>,
    /// Why some limits cannot hold together, where the rules give weights all the same.
    pub(crate) conflict: Option<Conflict>,
    /// For each of a user's own steps that ran: its name, and how many securities it took and left.
    pub(crate) passages: Vec<(Text, usize, usize)>,
}

/// One security of an index.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Constituent<'a> {
    /// Its key in the snapshot.
    pub id: &'a str,
    /// Its name, or its id if the snapshot gives none.
    pub name: &'a str,
    /// Its country, as the snapshot spells it.
    pub country: &'a str,
    /// Its sector, as the snapshot spells it.
    pub sector: &'a str,
    /// Its weight in the parent index, as a fraction.
    pub parent_weight: f64,
    /// Its weight in the index, as a fraction.
    pub weight: f64,
}

impl Review {
    /// The constituents, by weight descending and then id.
    pub fn constituents(&self) -> impl ExactSizeIterator<Item = Constituent<'_>> {
        self.ranked.iter().map(|&row| Constituent {
            id: self.snapshot.id(row),
            name: self.snapshot.name(row),
            country: self.snapshot.labels(Grouping::Country).of(row),
            sector: self.snapshot.labels(Grouping::Sector).of(row),
            parent_weight: self.parent()[row],
            weight: self.weights()[row],
        })
    }

    /// A security's weight: 0 if it is out, and `None` if the snapshot does not have it.
    pub fn weight(&self, id: &str) -> Option<f64> {
        self.snapshot.row_of(id).map(|row| self.weights()[row])
    }

    /// Every limit, checked on the final weights.
    pub fn limits(&self) -> &[Limit] {
        &self.limits
    }

    /// What the user should know about this run, skipped steps included.
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        self.skipped.iter().chain(&self.warnings).map(String::as_str)
    }

    /// One-way turnover from the current index, if there was one.
    pub fn turnover(&self) -> Option<f64> {
        let current = &self.standing.as_ref()?.weights;
        Some(self.ranked.iter().map(|&row| (self.weights()[row] - current[row]).max(0.0)).sum())
    }

    /// This index as the current one for the next review.
    pub fn to_current(&self) -> CurrentIndex {
        CurrentIndex::new(self.ranked.iter().map(|&row| self.holding(row)).collect())
    }

    fn holding(&self, row: usize) -> Holding {
        let state = |field| self.state(field).map(|values| values[row]);
        let plain = Holding::of(&self.snapshot, row, self.weights()[row]);
        let kept = self.kept_countries.iter().find(|(own, _)| *own == row).map(|(_, country)| country.clone());
        Holding {
            country: kept.or(plain.country),
            factor: Some(self.weights()[row] / self.parent()[row]),
            country_factor: state(Field::CountryFactor),
            years_unselected: state(Field::YearsUnselected),
            ..plain
        }
    }

    /// By row.
    pub(crate) fn weights(&self) -> &[f64] {
        self.steps.last().map_or(&[], |step| &step.weights)
    }

    /// By row.
    pub(crate) fn parent(&self) -> &[f64] {
        self.steps.first().map_or(&[], |step| &step.weights)
    }

    pub(crate) fn score(&self, score: Score) -> Option<&[f64]> {
        self.scores.iter().find(|(own, _)| *own == score).map(|(_, values)| &values[..])
    }

    pub(crate) fn state(&self, field: Field) -> Option<&[f64]> {
        self.state.as_ref().filter(|state| state.field == field).map(|state| &state.values[..])
    }

    pub(crate) fn fact(&self, key: &str) -> Option<&Fact> {
        self.facts.iter().find(|fact| fact.key == key)
    }

    /// The cappings that moved something, each with the index of its step.
    pub(crate) fn cappings(&self) -> impl Iterator<Item = (usize, &Capping)> {
        let cappings = self.steps.iter().enumerate().filter_map(|(index, step)| Some((index, step.capping.as_ref()?)));
        cappings.filter(|(_, capping)| !capping.moves.is_empty())
    }

    /// The key of the switch that leaves a step out.
    pub(crate) fn switch_of(&self, step: usize) -> Option<&Text> {
        let titled = self.params.sections().iter().find(|section| section.title == self.steps[step].title);
        let limited = || self.params.section_of(&self.limits.iter().find(|limit| limit.step == step)?.key);
        Some(&titled.or_else(limited)?.switch.as_ref()?.key)
    }

    pub(crate) fn unmet_limits(&self) -> usize {
        self.limits.iter().filter(|limit| limit.is_unmet()).count()
    }
}

/// Why a review gave no index.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum NoIndex {
    /// A step lacks its column. See [`Context::skip_missing`].
    #[error("{0}")]
    MissingColumns(Missing),
    /// The rules cannot be met. The text gives the cause, and what would work.
    #[error("{0}")]
    Rules(String),
    /// The run gave way to a newer one.
    #[error("The run was cancelled.")]
    Cancelled,
    /// Limits that cannot hold, with the ways out as data. [`review`](crate::review) gives it as `Rules`.
    #[doc(hidden)]
    #[error("{0}")]
    Conflict(Box<Conflict>),
}

impl From<Conflict> for NoIndex {
    fn from(conflict: Conflict) -> Self {
        Self::Conflict(Box::new(conflict))
    }
}
