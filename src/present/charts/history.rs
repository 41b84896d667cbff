//! The charts of a replay.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::analysis::history::Stop;
use crate::analysis::transition::Phase;
use crate::model::{Holding, UNCLASSIFIED, Unit, dates, percent};
use crate::present::chart::{Chart, Lines, Scale, Series, Stroke};
use crate::present::palette::Ink;

const GROUPS_SHOWN: usize = 8;

/// `defaults` is the same replay under the book's own parameters, where they differ.
pub fn charts(stops: &[Stop], defaults: Option<&[Stop]>) -> Vec<Chart> {
    let mut in_all =
        beside(stops, defaults, Unit::Percent, |stop| if stop.turnover().is_nan() { 0.0 } else { stop.turnover() });
    let mut totals = Vec::new();
    for series in &mut in_all.series {
        let mut total = 0.0;
        for point in &mut series.points {
            total += point[1];
            point[1] = total;
        }
        totals.push(percent(total));
    }
    let mut level = beside(stops, defaults, Unit::Plain, |stop| stop.level);
    level.add(series("Parent", Ink::Reference, Stroke::Line, stops, |stop| stop.parent_level));
    vec![
        beside(stops, defaults, Unit::Percent, Stop::turnover).titled("Turnover by review"),
        in_all.titled(format!("Turnover in all: {}", totals.join(" against "))),
        groups(stops, |holding| &holding.country).titled("Country weights"),
        groups(stops, |holding| &holding.sector).titled("Sector weights"),
        beside(stops, defaults, Unit::Count, |stop| stop.index.holdings.len() as f64).titled("Constituents"),
        level.titled("Price level"),
    ]
}

fn series(name: &str, ink: Ink, stroke: Stroke, stops: &[Stop], value: impl Fn(&Stop) -> f64) -> Series {
    Series::new(name, ink, stroke, stops.iter().map(|stop| [dates::day_number(stop.date), value(stop)]))
}

fn by_date(unit: Unit) -> Lines {
    Lines::new(("", Scale::Linear(Unit::Date)), ("", Scale::Linear(unit)))
}

fn beside(stops: &[Stop], defaults: Option<&[Stop]>, unit: Unit, value: fn(&Stop) -> f64) -> Lines {
    let mut lines = by_date(unit);
    lines.add(series("This scenario", Ink::Index, Stroke::Dotted, stops, value));
    defaults
        .into_iter()
        .for_each(|defaults| lines.add(series("Book's defaults", Ink::Focus, Stroke::Dashed, defaults, value)));
    lines
}

/// The groups that were largest at any time, so that one that leaves is seen to.
fn groups(stops: &[Stop], group: fn(&Holding) -> &Option<Arc<str>>) -> Lines {
    let mut weights: BTreeMap<&str, Vec<f64>> = BTreeMap::new();
    for (place, stop) in stops.iter().enumerate() {
        for holding in stop.index.holdings.iter() {
            weights
                .entry(group(holding).as_deref().unwrap_or(UNCLASSIFIED))
                .or_insert_with(|| vec![0.0; stops.len()])[place] += holding.weight;
        }
    }
    let peak = |weights: &[f64]| weights.iter().copied().fold(0.0, f64::max);
    let mut weights: Vec<_> = weights.into_iter().collect();
    weights.sort_by(|a, b| peak(&b.1).total_cmp(&peak(&a.1)));
    let mut lines = by_date(Unit::Percent);
    for (index, (name, weights)) in weights.into_iter().take(2 * GROUPS_SHOWN).enumerate() {
        let points = stops.iter().zip(weights).map(|(stop, weight)| [dates::day_number(stop.date), weight]);
        lines.add(Series::new(
            name,
            Ink::Series(index),
            if index < GROUPS_SHOWN { Stroke::Line } else { Stroke::Dashed },
            points,
        ));
    }
    lines
}

pub fn transition(phases: &[Phase]) -> Chart {
    let mut lines = Lines::new(("Phase", Scale::Linear(Unit::Count)), ("", Scale::Linear(Unit::Percent)));
    let by_phase =
        |value: fn(&Phase) -> f64| phases.iter().zip(1..).map(move |(phase, number)| [f64::from(number), value(phase)]);
    lines.add(Series::new("In this phase", Ink::Index, Stroke::Dotted, by_phase(|phase| phase.turnover)));
    lines.add(Series::new("Still to go", Ink::Reference, Stroke::Dashed, by_phase(|phase| phase.remaining)));
    lines.titled("One-way turnover")
}
