//! Carries an index from one snapshot to the next: the events between them, the drift, and the events of the later day.

use std::sync::Arc;

use jiff::civil::Date;

use super::dated::Dated;
use super::events::{Entry, Treatment};
use super::returns::{Link, Quote, Returns};
use crate::model::prices::{Matches, PriceHistory};
use crate::model::{CurrentIndex, Event, EventKind, Holding, Snapshot, percent, trimmed};

pub struct Interval<'a> {
    from: &'a Dated,
    to: &'a Dated,
    /// No price is known for their days, so they come before the drift.
    between: Vec<Event>,
    on_the_day: Vec<Event>,
    /// Those of the day that the later snapshot does not show yet, and the one after it will.
    pub unshown: Vec<Event>,
    returns: Returns,
    /// With the series of each row of the earlier snapshot.
    closes: Option<(&'a PriceHistory, Matches)>,
}

pub struct Carried {
    /// It still has the securities that the later snapshot lacks, at their last value.
    pub index: CurrentIndex,
    pub growth: f64,
    /// Its growth to each of `Interval::days`.
    pub path: Vec<f64>,
    /// The share of its weight that followed the price history.
    pub by_closes: f64,
    pub log: Vec<Entry>,
    /// Each as (old id, new id).
    pub renamed: Vec<(Arc<str>, Arc<str>)>,
}

impl<'a> Interval<'a> {
    /// `unshown` is that of the interval before.
    pub fn new(
        (from, to): (&'a Dated, &'a Dated),
        events: &[Event],
        unshown: &[Event],
        closes: Option<&'a PriceHistory>,
    ) -> Self {
        let mut due: Vec<_> =
            events.iter().filter(|own| from.date < own.date && own.date <= to.date).cloned().collect();
        due.sort_by_key(|event| event.date);
        let (between, on_the_day): (Vec<_>, Vec<_>) = due.into_iter().partition(|event| event.date < to.date);
        let (shown, not_yet): (Vec<_>, Vec<_>) =
            on_the_day.iter().cloned().partition(|event| is_shown(event, &from.snapshot, &to.snapshot));
        let returns = Returns::between(&from.snapshot, &to.snapshot, &[unshown, &between, &shown].concat());
        Self {
            from,
            to,
            between: between.into_iter().map(|event| event.renamed(|id| returns.old_id(id))).collect(),
            on_the_day: on_the_day.into_iter().map(|event| event.renamed(|id| returns.new_id(id))).collect(),
            unshown: not_yet,
            returns,
            closes: closes.map(|history| (history, history.series_by_row(&from.snapshot))),
        }
    }

    /// The dates of the price history between the two snapshots.
    pub fn days(&self) -> &[Date] {
        let dates = self.closes.as_ref().map_or(&[][..], |(history, _)| history.dates());
        &dates[dates.partition_point(|day| *day <= self.from.date)..dates.partition_point(|day| *day < self.to.date)]
    }

    pub fn carry(&self, index: &CurrentIndex, treatment: Treatment) -> Carried {
        let (from, to) = (&self.from.snapshot, &self.to.snapshot);
        let (index, mut log) = treatment.apply(index, &self.between, Some(from), Some(to));
        for entry in log.iter_mut().filter(|entry| entry.weights[0].0 > 0.0) {
            entry.sentence += &format!(
                " With no prices for that day, this is on the weights of {}, before the drift.",
                self.from.date
            );
        }
        let mut carried = self.drift(&index);
        let (index, on_the_day) = treatment.apply(&carried.index, &self.on_the_day, Some(from), Some(to));
        carried.log = [log, carried.log, on_the_day].concat();
        Carried { index, ..carried }
    }

    fn drift(&self, index: &CurrentIndex) -> Carried {
        let (days, span) = (self.days(), self.to.date.duration_since(self.from.date));
        let (mut path, mut by_closes) = (vec![0.0; days.len()], 0.0);
        let (mut holdings, mut found, mut renamed) = (Vec::new(), Vec::new(), Vec::new());
        for holding in index.holdings.iter() {
            let link = self.returns.of(&holding.id);
            let close = link.and_then(|link| self.close(link));
            let by_snapshots = link.map(|link| link.growth.ratio).filter(|ratio| !ratio.is_nan()).unwrap_or(1.0);
            let ratio = close.map_or(by_snapshots, |(_, _, ratio)| ratio);
            for (value, &day) in path.iter_mut().zip(days) {
                let known = close.and_then(|(history, series, _)| history.growth(series, self.from.date, day));
                let evenly = || 1.0 + (ratio - 1.0) * day.duration_since(self.from.date).div_duration_f64(span);
                *value += holding.weight * known.unwrap_or_else(evenly);
            }
            by_closes += close.map_or(0.0, |_| holding.weight);
            let id = link.map_or(&holding.id, |link| &link.id).clone();
            if id != holding.id && link.is_some_and(|link| link.to.is_some()) {
                renamed.push((holding.id.clone(), id.clone()));
            }
            let split = link.and_then(|link| link.growth.split).filter(|_| close.is_none());
            found.extend(self.finding(holding, &id, ratio, split).map(|entry| (entry, holding.weight * ratio)));
            holdings.push(Holding { id, weight: holding.weight * ratio, ..holding.clone() });
        }
        let growth: f64 = holdings.iter().map(|holding| holding.weight).sum();
        let settled = |(mut entry, value): (Entry, f64)| {
            entry.weights[0].1 = if value > 0.0 { value / growth } else { 0.0 };
            entry
        };
        let log = found.into_iter().map(settled).collect();
        Carried { index: CurrentIndex::new(holdings), growth, path, by_closes, log, renamed }
    }

    /// Its series and its growth in the price history, unless that misses a loss or a split that the snapshots show.
    fn close(&self, link: &Link) -> Option<(&PriceHistory, usize, f64)> {
        let (history, by_row) = self.closes.as_ref().filter(|_| link.growth.ratio != 0.0)?;
        let series = by_row[link.from?]?;
        let ratio = history.growth(series, self.from.date, self.to.date)?;
        let gap = |other: f64| (ratio / other).ln().abs();
        let split = link.growth.split.or(link.declared_split);
        let is_unadjusted = split.is_some_and(|split| gap(link.growth.ratio / split) < gap(link.growth.ratio));
        (!is_unadjusted).then_some((history, series, ratio))
    }

    /// A split or a total loss that the files show, though no event told of it.
    fn finding(&self, holding: &Holding, id: &str, ratio: f64, split: Option<f64>) -> Option<Entry> {
        let name = holding.label();
        let (kind, sentence) = match split {
            Some(split) => {
                let [old, new] = [Quote::of(&self.from.snapshot, &holding.id), Quote::of(&self.to.snapshot, id)];
                let (old, new, terms) = (trimmed(old.price, 2), trimmed(new.price, 2), terms_of(split));
                let sentence = format!(
                    "{name} has split {terms}: its price went from {old} to {new}, and its shares the other way. Its \
                     return is {}.",
                    percent(ratio - 1.0)
                );
                (EventKind::Split, sentence)
            }
            None if ratio == 0.0 => (
                EventKind::Deletion,
                format!("{name} is listed at nothing, so its {} is lost.", percent(holding.weight)),
            ),
            None => return None,
        };
        let event = Event { date: self.to.date, kind, id: id.into(), other_id: String::new(), share: split };
        let weights = [(holding.weight, 0.0), (0.0, 0.0)];
        Some(Entry { date: event.date, event: Some(event), sentence, weights, is_problem: false, is_found: true })
    }
}

/// "4 for 1", "1 for 8".
pub fn terms_of(split: f64) -> String {
    if split < 1.0 { format!("1 for {}", trimmed(split.recip(), 1)) } else { format!("{} for 1", trimmed(split, 1)) }
}

/// Whether a snapshot of the event's own day was taken after it. Files of both kinds are common.
fn is_shown(event: &Event, from: &Snapshot, to: &Snapshot) -> bool {
    let (old, new, share) = (Quote::of(from, &event.id), Quote::of(to, &event.id), event.share.unwrap_or(1.0));
    let (price, size) = (new.price / old.price, new.size / old.size);
    let is_nearer = |ratio: f64, if_shown: f64| (ratio / if_shown).ln().abs() < ratio.ln().abs();
    match event.kind {
        EventKind::SpinOff => {
            to.row_of(&event.other_id).is_some() || is_nearer(if price.is_nan() { size } else { price }, 1.0 - share)
        }
        EventKind::Shares => is_nearer(if price.is_nan() { size } else { size / price }, share),
        EventKind::Acquisition => to.row_of(&event.id).is_none(),
        EventKind::Split | EventKind::Deletion | EventKind::Addition | EventKind::Change => true,
    }
}
