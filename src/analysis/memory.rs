//! What a replay remembers from earlier reviews that an index's own weights cannot carry.

use jiff::civil::Date;

use crate::model::{Column, CurrentIndex, Field, Holding, Review, ReviewKind, Schedule, Snapshot};

#[derive(Default)]
pub struct Memory {
    /// The members of the Selection, for a methodology that has one.
    selection: Option<CurrentIndex>,
    /// The parent at the last full review.
    parent: Option<CurrentIndex>,
    last_full_review: Option<Date>,
}

impl Memory {
    /// For a replay that starts between reviews, whose first parent stands for that of the last full one.
    pub fn of_parent(parent: CurrentIndex) -> Self {
        Self { parent: Some(parent), ..Self::default() }
    }

    pub fn note(&mut self, review: &Review) {
        let (date, is_full) = (review.context.date, review.context.kind == ReviewKind::Full);
        if let Some(members) = review.state(Field::InSelection) {
            self.selection = Some(index_of(&review.snapshot, members));
        }
        if is_full || self.parent.is_none() || review.params.schedule().full_months.contains(date.month()) {
            self.parent = Some(index_of(&review.snapshot, review.parent()));
        }
        self.last_full_review = is_full.then_some(date).or(self.last_full_review);
    }

    /// The snapshot with what is remembered as columns, and which columns those are.
    pub fn added_to(&self, snapshot: &Snapshot, kind: ReviewKind) -> (Snapshot, Vec<Field>) {
        let flags = |field, index: &CurrentIndex, is_held: bool| {
            let weights = index.aligned_to(snapshot).standing(snapshot).weights;
            Column::numeric(field, weights.iter().map(|weight| f64::from((*weight > 0.0) == is_held)).collect())
        };
        let members = self.selection.as_ref().map(|members| flags(Field::InSelection, members, true));
        let parent = self.parent.as_ref().filter(|_| kind == ReviewKind::Partial && !snapshot.has(Field::NewToParent));
        let columns: Vec<_> =
            members.into_iter().chain(parent.map(|parent| flags(Field::NewToParent, parent, false))).collect();
        let fields = columns.iter().filter_map(|column| column.field).collect();
        if columns.is_empty() {
            return (snapshot.clone(), fields);
        }
        let mut draft = snapshot.to_draft();
        columns.into_iter().for_each(|column| draft.set(column));
        (draft.finish(), fields)
    }

    /// A full review adds a year to `years_unselected`. One that is not the annual review starts from a year less.
    pub fn before_full_review(&self, index: &CurrentIndex, date: Date, schedule: Schedule) -> CurrentIndex {
        let annual_month = schedule.full_months.iter().last().unwrap_or(12);
        let year_of = |date: Date| date.year() - i16::from(date.month() < annual_month);
        let is_annual =
            self.last_full_review.map_or(date.month() == annual_month, |last| year_of(last) < year_of(date));
        if is_annual || index.holdings.iter().all(|holding| holding.years_unselected.is_none()) {
            return index.clone();
        }
        let earlier = |holding: &Holding| Holding {
            years_unselected: Some(holding.years_unselected.unwrap_or(0.0) - 1.0),
            ..holding.clone()
        };
        CurrentIndex::new(index.holdings.iter().map(earlier).collect())
    }
}

/// `weights` is by row.
pub fn index_of(snapshot: &Snapshot, weights: &[f64]) -> CurrentIndex {
    let held = weights.iter().enumerate().filter(|(_, weight)| **weight > 0.0);
    CurrentIndex::new(held.map(|(row, &weight)| Holding::of(snapshot, row, weight)).collect())
}
