//! The tables of the calendar, events, history, transition and eligibility.

use std::collections::{BTreeMap, BTreeSet};

use crate::analysis::calendar::ReviewDates;
use crate::analysis::eligibility::Eligibility;
use crate::analysis::events::Entry;
use crate::analysis::history::Stop;
use crate::analysis::performance::Performance;
use crate::analysis::transition::Phase;
use crate::model::{CurrentIndex, Event, EventKind, Unit};
use crate::present::table::Table;

pub fn calendar<'a>(reviews: Vec<ReviewDates>) -> Table<'a> {
    Table::of("Review calendar", reviews)
        .text("review", |dates| dates.kind.name())
        .text("effective", |dates| dates.effective)
        .text("announced", |dates| dates.announced)
        .text("data", |dates| dates.data.map(|date| date.to_string()).unwrap_or_default())
        .labelled("Data as of")
        .done()
}

pub fn events<'a>(log: impl IntoIterator<Item = &'a Entry>) -> Table<'a> {
    let of_event = |read: fn(&Event) -> &str| move |entry: &&Entry| entry.event.as_ref().map_or("", read).to_string();
    let other = |entry: &Entry, weight: f64| {
        if entry.event.as_ref().is_some_and(|event| event.kind != EventKind::Change && !event.other_id.is_empty()) {
            weight
        } else {
            f64::NAN
        }
    };
    Table::of("Events", log)
        .text("date", |entry| entry.date)
        .text("type", |entry| entry.event.as_ref().map_or("capping", |event| event.kind.name()))
        .text("id", of_event(|event| &event.id))
        .percent("before", |entry| entry.weights[0].0)
        .percent("after", |entry| entry.weights[0].1)
        .text("other_id", of_event(|event| &event.other_id))
        .labelled("Other party")
        .percent("other_before", move |entry| other(entry, entry.weights[1].0))
        .percent("other_after", move |entry| other(entry, entry.weights[1].1))
        .text("explanation", |entry| entry.sentence.clone())
        .done()
}

/// `defaults` is the same replay with no parameter changed.
pub fn history<'a>(stops: &'a [Stop], defaults: Option<&'a [Stop]>) -> Table<'a> {
    Table::of("History", 0..stops.len())
        .text("date", |&at| stops[at].date)
        .text("review", |&at| stops[at].kind_name())
        .count("count", |&at| stops[at].index.holdings.len())
        .percent("turnover", |&at| stops[at].turnover())
        .number("level", Unit::Plain, |&at| stops[at].level)
        .number("parent_level", Unit::Plain, |&at| stops[at].parent_level)
        .each(defaults, |table, defaults| {
            table
                .count("default_count", |&at| defaults[at].index.holdings.len())
                .percent("default_turnover", |&at| defaults[at].turnover())
                .number("default_level", Unit::Plain, |&at| defaults[at].level)
        })
        .count("events", |&at| stops[at].events.iter().filter(|entry| entry.weights[0].0 != 0.0).count())
        .count("unmet_limits", |&at| stops[at].review.as_ref().map_or(0, |review| review.unmet_limits()))
        .text("notes", |&at| stops[at].notes.join(" "))
        .done()
}

/// The figures that a replay ends with, beside those of the parent and of the default parameters.
pub fn performance<'a>(stops: &[Stop], defaults: Option<&[Stop]>) -> Table<'a> {
    let [own, parent] = Performance::of(stops);
    let defaults = defaults.map(|stops| ("Defaults", Performance::of(stops)[0]));
    Table::of("Over the whole replay", [("This scenario", own), ("Parent", parent)].into_iter().chain(defaults))
        .text("index", |(name, _)| *name)
        .each(own.figures().into_iter().enumerate(), |table, (place, (key, _))| {
            table.percent(key, move |(_, performance)| performance.figures()[place].1)
        })
        .done()
}

pub fn phases(phases: &[Phase]) -> Table<'_> {
    Table::of("Phases", phases.iter().enumerate())
        .count("phase", |(index, _)| index + 1)
        .percent("share_of_remainder", |(_, phase)| phase.share)
        .count("count", |(_, phase)| phase.index.holdings.len())
        .percent("turnover", |(_, phase)| phase.turnover)
        .percent("remaining", |(_, phase)| phase.remaining)
        .done()
}

/// A row for each security, and a column for the start and each phase.
pub fn phase_weights<'a>(start: &'a CurrentIndex, phases: &'a [Phase]) -> Table<'a> {
    let indexes: Vec<_> = std::iter::once(start).chain(phases.iter().map(|phase| &phase.index)).collect();
    let mut weights: BTreeMap<&str, Vec<f64>> = BTreeMap::new();
    for (place, index) in indexes.iter().enumerate() {
        index.holdings.iter().for_each(|holding| {
            weights.entry(&holding.id).or_insert_with(|| vec![0.0; indexes.len()])[place] = holding.weight
        });
    }
    let mut seen = BTreeSet::new();
    let securities =
        indexes.iter().rev().flat_map(|index| index.holdings.iter()).filter(|holding| seen.insert(&holding.id));
    Table::of("Weights by phase", securities.filter_map(|holding| Some((holding, weights.remove(&*holding.id)?))))
        .text("id", |(holding, _)| holding.id.clone())
        .text("name", |(holding, _)| holding.label().clone())
        .percent("start", |(_, weights)| weights[0])
        .each(1..indexes.len(), |table, phase| {
            table.percent(&format!("phase_{phase}"), move |(_, weights)| weights[phase])
        })
        .done()
}

pub fn eligibility(eligibility: &Eligibility) -> Table<'_> {
    Table::of("EM eligibility", &eligibility.verdicts)
        .text("country", |verdict| verdict.country.name().to_string())
        .text("outcome", |verdict| verdict.outcome())
        .number("acwi_weight", Unit::BasisPoints, |verdict| verdict.weight.map_or(f64::NAN, |seen| seen.value))
        .labelled("All-country weight")
        .number("gni_per_capita", Unit::Count, |verdict| verdict.income.map_or(f64::NAN, |seen| seen.value))
        .labelled("GNI per capita")
        .text("gni_year", |verdict| verdict.income.map(|seen| seen.year.to_string()).unwrap_or_default())
        .labelled("Year")
        .text("reason", |verdict| verdict.reason.clone())
        .done()
}
