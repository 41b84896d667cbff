//! The charts of a replay.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::analysis::history::Stop;
use crate::analysis::performance;
use crate::analysis::transition::Phase;
use crate::model::{Holding, UNCLASSIFIED, Unit, dates};
use crate::present::chart::{Chart, Lines, Scale, Series, Stroke};
use crate::present::palette::Ink;

/// The rest are one band.
const GROUPS_SHOWN: usize = 6;

/// `defaults` is the same replay with no parameter changed, where any is.
pub fn charts(stops: &[Stop], defaults: Option<&[Stop]>) -> Vec<Chart> {
    let count = |stop: &Stop| stop.index.holdings.len() as f64;
    let mut charts = vec![
        level(stops, defaults).titled("Level, from 100"),
        beside(stops, defaults, Unit::Percent, [Stroke::Columns; 2], Stop::turnover)
            .titled("One-way turnover by review"),
    ];
    charts.extend(groups(stops, |holding| &holding.country).map(|own| own.titled("Country weights")));
    charts.extend(groups(stops, |holding| &holding.sector).map(|own| own.titled("Sector weights")));
    charts.push(beside(stops, defaults, Unit::Count, [Stroke::Line, Stroke::Dashed], count).titled("Constituents"));
    charts
}

fn by_date(unit: Unit) -> Lines {
    Lines::new(("", Scale::Linear(Unit::Date)), ("", Scale::Linear(unit)))
}

fn level(stops: &[Stop], defaults: Option<&[Stop]>) -> Lines {
    let mut lines = by_date(Unit::Plain);
    let sides = [
        ("Parent", Ink::Reference, Stroke::Line, Some(stops), 1),
        ("This scenario", Ink::Index, Stroke::Line, Some(stops), 0),
        ("Defaults", Ink::Focus, Stroke::Dashed, defaults, 0),
    ];
    for (name, ink, stroke, stops, side) in sides {
        let levels = performance::levels(stops.unwrap_or_default());
        let points =
            levels.iter().map(|(date, levels)| [dates::day_number(*date), (levels[side] * 100.0).round() / 100.0]);
        lines.add(Series::new(name, ink, stroke, points));
    }
    lines
}

fn beside(
    stops: &[Stop],
    defaults: Option<&[Stop]>,
    unit: Unit,
    strokes: [Stroke; 2],
    value: fn(&Stop) -> f64,
) -> Lines {
    let mut lines = by_date(unit);
    let sides = [("This scenario", Ink::Index, stops), ("Defaults", Ink::Focus, defaults.unwrap_or_default())];
    for ((name, ink, stops), stroke) in sides.into_iter().zip(strokes) {
        lines.add(Series::new(name, ink, stroke, stops.iter().map(|stop| [dates::day_number(stop.date), value(stop)])));
    }
    lines
}

/// The groups that were largest at any time, so that one that leaves is seen to. `None` if there is only one.
fn groups(stops: &[Stop], group: fn(&Holding) -> &Option<Arc<str>>) -> Option<Lines> {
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
    let others = weights.split_off(if weights.len() > GROUPS_SHOWN + 1 { GROUPS_SHOWN } else { weights.len() });

    let mut lines = by_date(Unit::Percent);
    let mut add = |name: &str, ink, weight: &dyn Fn(usize) -> f64| {
        let points = stops.iter().enumerate().map(|(place, stop)| [dates::day_number(stop.date), weight(place)]);
        lines.add(Series::new(name, ink, Stroke::Area, points));
    };
    for (index, (name, weights)) in weights.iter().enumerate() {
        add(name, Ink::Series(index), &|place| weights[place]);
    }
    if !others.is_empty() {
        let name = format!("{} others", others.len());
        add(&name, Ink::Reference, &|place| others.iter().map(|(_, weights)| weights[place]).sum());
    }
    (weights.len() > 1).then_some(lines)
}

pub fn transition(phases: &[Phase]) -> Chart {
    let mut lines = Lines::new(("Phase", Scale::Linear(Unit::Count)), ("", Scale::Linear(Unit::Percent)));
    let by_phase =
        |value: fn(&Phase) -> f64| phases.iter().zip(1..).map(move |(phase, number)| [f64::from(number), value(phase)]);
    lines.add(Series::new("In this phase", Ink::Index, Stroke::Columns, by_phase(|phase| phase.turnover)));
    lines.add(Series::new("Still to go", Ink::Reference, Stroke::Dashed, by_phase(|phase| phase.remaining)));
    lines.titled("One-way turnover")
}
