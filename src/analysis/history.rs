//! Runs a methodology through dated snapshots, carrying all of its state.

use std::sync::Arc;

use jiff::civil::Date;

use super::drift::{drift, seeming_splits, without_deleted};
use super::eligibility;
use super::events::{self, Entry};
use crate::methodology::CAPPED;
use crate::model::{
    Column, Context, CurrentIndex, Event, Field, Holding, NoIndex, Outcome, Params, Review, ReviewKind, Schedule,
    Snapshot, listed,
};

const BASE_LEVEL: f64 = 100.0;

#[derive(Clone, Debug)]
pub struct Dated {
    pub date: Date,
    pub snapshot: Snapshot,
}

impl Dated {
    /// Done after reading, as a price may be all that tells two lines of one stock apart.
    pub fn forget_prices(&mut self) {
        let mut draft = self.snapshot.to_draft();
        draft.columns.retain(|column| column.field != Some(Field::Price));
        self.snapshot = draft.finish();
    }
}

/// The index at the close of one snapshot's date.
#[derive(Clone, Debug)]
pub struct Stop {
    pub date: Date,
    /// `None` on a date with no review, when the weights only drift.
    pub review: Option<Arc<Review>>,
    pub index: CurrentIndex,
    pub level: f64,
    pub parent_level: f64,
    /// Since the stop before.
    pub events: Vec<Entry>,
    pub notes: Vec<String>,
}

impl Stop {
    pub fn turnover(&self) -> f64 {
        self.review.as_ref().and_then(|review| review.turnover()).unwrap_or(f64::NAN)
    }

    pub fn kind_name(&self) -> &'static str {
        self.review.as_ref().map_or("none", |review| review.context.kind_name())
    }
}

pub struct History<'a> {
    /// In order of date.
    pub snapshots: &'a [Dated],
    pub events: &'a [Event],
    /// Gives the indicators, and any index to start from. Its date and kind are not used.
    pub context: &'a Context,
    /// Reviews every snapshot in this way, in place of following the calendar.
    pub every: Option<ReviewKind>,
}

impl History<'_> {
    pub fn replay(&self, params: &Params) -> Outcome<Vec<Stop>> {
        self.context.progress.expect(self.snapshots.len());
        let mut stops: Vec<Stop> = Vec::new();
        let mut markets = eligibility::Lists::new(params);
        let mut parent: Option<CurrentIndex> = None;
        for (place, Dated { date, snapshot }) in self.snapshots.iter().enumerate() {
            let mut stop = self.carry(stops.last(), place, markets.params(), &mut parent);
            if let Some(kind) = self.kind_at(place, params, stop.index.holdings.is_empty()) {
                stop.notes.extend(markets.advance(*date, snapshot, &self.context.indicators));
                let current = Some(stop.index.clone()).filter(|index| !index.holdings.is_empty());
                let context = Context { date: *date, kind, current, ..self.context.clone() };
                let last_review = stops.iter().rev().find_map(|stop| stop.review.as_deref());
                let review =
                    crate::methodology::review(&with_selection(snapshot, last_review), markets.params(), &context)
                        .map_err(|why| match why {
                            NoIndex::Cancelled => why,
                            _ => NoIndex::Rules(format!("The review of {date} gave no index. {why}")),
                        })?;
                (stop.index, parent) = (review.to_current(), Some(parent_of(&review)));
                stop.review = Some(Arc::new(review));
            } else {
                let (index, entry) = events::recap_if_breached(
                    without_deleted(&stop.index, snapshot),
                    markets.params(),
                    Some(snapshot),
                    *date,
                );
                stop.index = index;
                stop.events.extend(entry);
                parent = parent.map(|parent| without_deleted(&parent, snapshot));
                if place == 0 {
                    // Only a review can say what the parent is, so one is run for that alone.
                    let context = Context { date: *date, kind: ReviewKind::Partial, ..self.context.clone() };
                    parent =
                        crate::methodology::review(snapshot, params, &context).ok().map(|review| parent_of(&review));
                }
            }
            stops.push(stop);
            self.context.progress.advance();
            if self.context.progress.is_cancelled() {
                return Err(NoIndex::Cancelled);
            }
        }
        Ok(stops)
    }

    /// The same replay under the book's own parameters, if `params` differs from them.
    pub fn at_defaults(&self, params: &Params) -> Outcome<Option<Vec<Stop>>> {
        params.changed().next().map(|_| self.replay(&params.defaults())).transpose()
    }

    /// What the user should know about the replay as a whole.
    pub fn warnings(&self, stops: &[Stop]) -> Vec<String> {
        let (Some(first), Some(last)) = (stops.first(), stops.last()) else { return Vec::new() };
        let outside = self.events.iter().filter(|event| event.date <= first.date || event.date > last.date).count();
        let unreviewed = stops.iter().filter(|stop| stop.review.is_none()).count();
        let lacks_prices = self.snapshots.iter().any(|dated| !dated.snapshot.has(Field::Price));
        let missed = listed(self.missed_reviews(stops), 4);
        let splits = stops.iter().zip(self.snapshots.windows(2)).flat_map(|(stop, pair)| {
            let split = seeming_splits(&stop.index, &pair[0].snapshot, &pair[1].snapshot);
            split.into_iter().map(|holding| format!("{} by {}", holding.id, pair[1].date))
        });
        let splits = listed(splits, 4);
        [
            (!missed.is_empty()).then(|| format!("Reviews not run, for want of a snapshot in their month: {missed}.")),
            (!splits.is_empty()).then(|| format!("A price jumps while the market value does not, as at a share split: {splits}. Weights and levels follow the price, so adjust it for splits, or ignore prices (--ignore-price) to drift by market value.")),
            (outside > 0).then(|| format!("Events not applied, being outside the snapshots' dates: {outside}.")),
            (unreviewed > 0).then(|| format!("Snapshots off the review calendar, at which the weights only drift: {unreviewed}.")),
            lacks_prices.then(|| "With no price column, weights and levels follow market value, which new shares and fund flows also move.".into()),
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    /// The months of the calendar, from the first snapshot to the last, that have none.
    fn missed_reviews(&self, stops: &[Stop]) -> Vec<String> {
        let month = |stop: &Stop| (stop.date.year(), stop.date.month());
        let review = stops.iter().find_map(|stop| stop.review.as_ref());
        let follows_calendar = self.every.is_none() && review.is_none_or(|review| !review.params.schedule().any_date);
        let (true, [first, .., last]) = (follows_calendar, stops) else { return Vec::new() };
        (first.date.year()..=last.date.year())
            .flat_map(|year| Schedule::QUARTERS.map(|month| (year, month)))
            .filter(|due| (month(first)..month(last)).contains(due) && stops.iter().all(|stop| month(stop) != *due))
            .map(|(year, month)| format!("{year}-{month:02}"))
            .collect()
    }

    /// A month's review falls on its last snapshot.
    fn kind_at(&self, place: usize, params: &Params, has_no_index: bool) -> Option<ReviewKind> {
        let (date, schedule) = (self.snapshots[place].date, params.schedule());
        let ends_month = self.snapshots.get(place + 1).is_none_or(|next| next.date > date.last_of_month());
        let by_calendar = schedule.kind_in(date.month()).filter(|_| ends_month || schedule.any_date);
        if has_no_index { Some(ReviewKind::Full) } else { self.every.or(by_calendar) }
    }

    /// The index on arriving at a snapshot: the events since the last one, then the drift.
    fn carry(&self, last: Option<&Stop>, place: usize, params: &Params, parent: &mut Option<CurrentIndex>) -> Stop {
        let Dated { date, snapshot } = &self.snapshots[place];
        let start = || {
            self.context
                .current
                .as_ref()
                .map_or_else(|| CurrentIndex::new(Vec::new()), |index| index.aligned_to(snapshot))
        };
        let fresh = |index| Stop {
            date: *date,
            review: None,
            index,
            level: BASE_LEVEL,
            parent_level: BASE_LEVEL,
            events: Vec::new(),
            notes: Vec::new(),
        };
        let Some(last) = last else { return fresh(start()) };
        let before = &self.snapshots[place - 1].snapshot;
        let mut due: Vec<_> =
            self.events.iter().filter(|event| last.date < event.date && event.date <= *date).cloned().collect();
        due.sort_by_key(|event| event.date);
        let carried = |index: &CurrentIndex, params: &Params| {
            let (index, log) = events::apply_between(index, &due, params, before, snapshot);
            (drift(&index, before, snapshot, &due), log)
        };
        let ((index, growth), events) = carried(&last.index, params);
        let mut parent_growth = f64::NAN;
        if let Some(parent) = parent {
            // The parent follows every event, as a plain index by market value does.
            (*parent, parent_growth) = carried(parent, &Params::new(CAPPED)).0;
        }
        Stop { level: last.level * growth, parent_level: last.parent_level * parent_growth, events, ..fresh(index) }
    }
}

fn parent_of(review: &Review) -> CurrentIndex {
    let rows = review.parent().iter().enumerate().filter(|(_, weight)| **weight > 0.0);
    CurrentIndex::new(rows.map(|(row, &weight)| Holding::of(&review.snapshot, row, weight)).collect())
}

/// Selection membership is the one piece of state that an index's weights cannot carry.
fn with_selection(snapshot: &Snapshot, last: Option<&Review>) -> Snapshot {
    let Some((last, members)) = last.and_then(|review| Some((review, review.state(Field::InSelection)?))) else {
        return snapshot.clone();
    };
    let values = (0..snapshot.len()).map(|row| last.snapshot.row_of(snapshot.id(row)).map_or(0.0, |row| members[row]));
    let mut draft = snapshot.to_draft();
    draft.set(Column::numeric(Field::InSelection, values.collect()));
    draft.finish()
}
