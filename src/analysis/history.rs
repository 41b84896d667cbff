//! Runs a methodology through dated snapshots, carrying all of its state.

use std::sync::Arc;

use jiff::civil::Date;

pub use super::dated::Dated;
use super::dated::check_prices;
use super::eligibility;
use super::events::{Entry, Treatment};
use super::interval::{Interval, terms_of};
use super::memory::{Memory, index_of};
use super::recap::without_deleted;
use crate::methodology;
use crate::model::{Context, CurrentIndex, Event, Field, NoIndex, Outcome, Params, Review, ReviewKind, listed};

const BASE_LEVEL: f64 = 100.0;

/// The index at the close of one snapshot's date.
#[derive(Clone, Debug)]
pub struct Stop {
    pub date: Date,
    /// `None` on a date with no review, when the weights only drift.
    pub review: Option<Arc<Review>>,
    /// The columns that the replay gave the review from its own memory.
    pub remembered: Vec<Field>,
    pub index: CurrentIndex,
    pub level: f64,
    pub parent_level: f64,
    /// NaN with no review.
    pub parent_turnover: f64,
    /// The two levels on each date of the price history since the stop before.
    pub days_before: Vec<(Date, [f64; 2])>,
    /// The share of the weight that followed the price history since then.
    pub by_closes: f64,
    pub events: Vec<Entry>,
    pub notes: Vec<String>,
}

impl Stop {
    fn new(date: Date, index: CurrentIndex) -> Self {
        Self {
            date,
            review: None,
            remembered: Vec::new(),
            index,
            level: BASE_LEVEL,
            parent_level: BASE_LEVEL,
            parent_turnover: f64::NAN,
            days_before: Vec::new(),
            by_closes: 0.0,
            events: Vec::new(),
            notes: Vec::new(),
        }
    }

    pub fn turnover(&self) -> f64 {
        self.review.as_ref().and_then(|review| review.turnover()).unwrap_or(f64::NAN)
    }

    pub fn kind_name(&self) -> &'static str {
        self.review.as_ref().map_or("none", |review| review.context.kind_name())
    }

    /// The stop after this one, before any review. The parent moves on with it.
    fn carried(&self, date: Date, interval: &Interval, params: &Params, parent: &mut Option<CurrentIndex>) -> Self {
        let own = interval.carry(&self.index, Treatment::of(params));
        let carried = parent.take().map(|parent| interval.carry(&parent, Treatment::by_market_value(params)));
        let parents = |day: usize| carried.as_ref().map_or(f64::NAN, |parent| parent.path[day]);
        let levels = |day: usize| [self.level * own.path[day], self.parent_level * parents(day)];
        let days_before = interval.days().iter().enumerate().map(|(day, &date)| (date, levels(day))).collect();
        let renamed = listed(own.renamed.iter().map(|(old, new)| format!("{old} is now {new}")), 6);
        let stop = Self {
            level: self.level * own.growth,
            parent_level: self.parent_level * carried.as_ref().map_or(f64::NAN, |parent| parent.growth),
            days_before,
            by_closes: own.by_closes,
            events: own.log,
            notes: (!renamed.is_empty()).then(|| format!("{renamed}.")).into_iter().collect(),
            ..Self::new(date, own.index)
        };
        *parent = carried.map(|parent| parent.index);
        stop
    }
}

pub struct History<'a> {
    /// In order of date.
    pub snapshots: &'a [Dated],
    pub events: &'a [Event],
    /// Gives the indicators, any price history, and any index to start from. Its date and kind are not used.
    pub context: &'a Context,
    /// Reviews every snapshot in this way, in place of following the calendar.
    pub every: Option<ReviewKind>,
}

impl History<'_> {
    pub fn replay(&self, params: &Params) -> Outcome<Vec<Stop>> {
        check_prices(self.snapshots)?;
        self.context.progress.expect(self.snapshots.len());
        let (mut stops, mut unshown) = (Vec::<Stop>::new(), Vec::new());
        let (mut markets, mut memory, mut parent) = (eligibility::Lists::new(params), Memory::default(), None);
        for (place, dated @ Dated { date, snapshot }) in self.snapshots.iter().enumerate() {
            let mut stop = if let Some(last) = stops.last() {
                let (ends, closes) = ((&self.snapshots[place - 1], dated), self.context.price_history.as_ref());
                let interval = Interval::new(ends, self.events, &unshown, closes);
                let stop = last.carried(*date, &interval, markets.params(), &mut parent);
                unshown = interval.unshown;
                stop
            } else {
                let start = self.context.current.as_ref().map(|index| index.aligned_to(snapshot));
                Stop::new(*date, start.unwrap_or_else(|| CurrentIndex::new(Vec::new())))
            };
            if let Some(kind) = self.kind_at(place, params, stop.index.holdings.is_empty()) {
                stop.notes.extend(markets.advance(*date, snapshot, &self.context.indicators));
                let review = self.review(dated, kind, markets.params(), &memory, &mut stop)?;
                let drifted = parent.replace(index_of(snapshot, review.parent()));
                stop.parent_turnover = drifted.map_or(f64::NAN, |drifted| {
                    let held = drifted.standing(snapshot).weights;
                    review.parent().iter().zip(held).map(|(new, old)| (new - old).max(0.0)).sum()
                });
                memory.note(&review);
                (stop.index, stop.review) = (review.to_current(), Some(Arc::new(review)));
            } else {
                let kept = without_deleted(&stop.index, snapshot, &unshown);
                let (index, entry) = Treatment::of(markets.params()).recap_if_breached(kept, Some(snapshot), *date);
                stop.index = index;
                stop.events.extend(entry);
                parent = parent.map(|parent| without_deleted(&parent, snapshot, &unshown));
                if place == 0 {
                    // Only a review can say what the parent is, so one is run for that alone.
                    let context = Context { date: *date, kind: ReviewKind::Partial, ..self.context.clone() };
                    let review = methodology::review_without_offers(snapshot, params, &context).ok();
                    parent = review.map(|review| index_of(snapshot, review.parent()));
                    parent.iter().for_each(|parent| memory = Memory::of_parent(parent.clone()));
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

    fn review(
        &self,
        Dated { date, snapshot }: &Dated,
        kind: ReviewKind,
        params: &Params,
        memory: &Memory,
        stop: &mut Stop,
    ) -> Outcome<Review> {
        let current = match kind {
            _ if stop.index.holdings.is_empty() => None,
            ReviewKind::Full => Some(memory.before_full_review(&stop.index, *date, params.schedule())),
            ReviewKind::Partial => Some(stop.index.clone()),
        };
        let (snapshot, remembered) = memory.added_to(snapshot, kind);
        stop.remembered = remembered;
        let context = Context { date: *date, kind, current, ..self.context.clone() };
        methodology::review(&snapshot, params, &context).map_err(|why| match why {
            NoIndex::Cancelled => why,
            _ => NoIndex::Rules(format!("The review of {date} gave no index. {why}")),
        })
    }

    /// The same replay under the methodology's own parameters, if `params` differs from them.
    pub fn at_defaults(&self, params: &Params) -> Outcome<Option<Vec<Stop>>> {
        params.changed().next().map(|_| self.replay(&params.defaults())).transpose()
    }

    /// What the user should know about the replay as a whole.
    pub fn warnings(&self, params: &Params, stops: &[Stop]) -> Vec<String> {
        let (Some(first), Some(last)) = (stops.first(), stops.last()) else { return Vec::new() };
        let outside = self.events.iter().filter(|event| event.date <= first.date || event.date > last.date).count();
        let unreviewed = stops.iter().filter(|stop| stop.review.is_none()).count();
        let lacks_prices = self.snapshots.iter().any(|dated| !dated.snapshot.has(Field::Price))
            && stops[1..].iter().any(|stop| stop.by_closes < 0.999);
        let missed = listed(self.missed_reviews(params), 4);
        [
            (!missed.is_empty()).then(|| format!("Reviews not run, for want of a snapshot in their month: {missed}.")),
            (outside > 0).then(|| format!("Events not applied, being outside the snapshots' dates: {outside}.")),
            (unreviewed > 0).then(|| format!("Snapshots off the review calendar, at which the weights only drift: {unreviewed}.")),
            lacks_prices.then(|| "With no price column, weights and levels follow market value, which new shares and fund flows also move.".into()),
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    /// The months of the calendar, from the first snapshot to the last, that have none.
    fn missed_reviews(&self, params: &Params) -> Vec<String> {
        let (month, schedule) = (|dated: &Dated| (dated.date.year(), dated.date.month()), params.schedule());
        let (true, [first, .., last]) = (self.every.is_none() && !schedule.any_date, self.snapshots) else {
            return Vec::new();
        };
        (first.date.year()..=last.date.year())
            .flat_map(|year| schedule.months().map(move |month| (year, month)))
            .filter(|due| (month(first)..month(last)).contains(due))
            .filter(|due| self.snapshots.iter().all(|dated| month(dated) != *due))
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
}

/// A sentence on the splits that were found in the files, if any were.
pub fn splits_found(stops: &[Stop]) -> Option<String> {
    let found = stops.iter().flat_map(|stop| &stop.events).filter(|entry| entry.is_found);
    let told = |event: &Event| Some(format!("{} {} by {}", event.id, terms_of(event.share?), event.date));
    let splits = listed(found.filter_map(|entry| told(entry.event.as_ref()?)), 3);
    (!splits.is_empty()).then(|| {
        format!("Share splits found in the files: {splits}. Each is among the events (--log), and a split event overrides it.")
    })
}
