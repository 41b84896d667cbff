//! The tables of a comparison and of a sweep.

use std::collections::BTreeMap;

use crate::analysis::compare::{Baseline, Change, Comparison, Fund};
use crate::analysis::figure::{Figure, Portfolio};
use crate::analysis::sweep::{Point, Sweep};
use crate::model::{Dial, Field, Grouping, Holding, Review, Text, Unit};
use crate::present::table::{Cell, Rows, Table};
use crate::scenario::kept::THIS_SCENARIO;

/// A row for each figure, and a column for the review and each baseline.
pub fn figures<'a>(review: &Review, baselines: &[Baseline]) -> Table<'a> {
    let others = baselines.iter().filter_map(|baseline| Some((baseline.name.as_str(), baseline.portfolio(review)?)));
    let indexes: Vec<_> = std::iter::once((THIS_SCENARIO, Portfolio::of(review))).chain(others).collect();
    let row = |figure: Figure| (indexes.iter().map(|(_, index)| figure.of(index)).collect::<Vec<_>>(), figure);
    let with_parts = |figure: Figure| {
        let parts = Figure::TURNOVER_PARTS.into_iter().filter(|_| figure == Figure::Turnover);
        [vec![figure.clone()], parts.collect()].concat()
    };
    let rows = Figure::usual(&review.context)
        .flat_map(with_parts)
        .chain(Figure::averages(&review.snapshot))
        .map(row)
        .filter(|(values, _)| !values[0].is_nan());
    Table::of("Figures", rows)
        .text("figure", |(_, figure)| figure.label())
        .each(indexes.iter().enumerate(), |table, (place, (name, _))| {
            table.cells(name, move |(values, figure)| Cell::Number(values[place], figure.unit())).labelled(*name)
        })
        .done()
}

/// A row for each security that any of them holds, and a column for the review and each baseline.
pub fn side_by_side<'a>(review: &Review, baselines: &[Baseline]) -> Table<'a> {
    let others = baselines.iter().filter_map(|baseline| Some((baseline.name.as_str(), baseline.index(review)?)));
    let indexes: Vec<_> = std::iter::once((THIS_SCENARIO, review.to_current())).chain(others).collect();
    let mut rows: BTreeMap<&str, (Holding, Vec<f64>)> = BTreeMap::new();
    for (place, (_, index)) in indexes.iter().enumerate() {
        for holding in index.holdings.iter() {
            rows.entry(&holding.id).or_insert_with(|| (holding.clone(), vec![0.0; indexes.len()])).1[place] +=
                holding.weight;
        }
    }
    let mut rows: Vec<_> = rows.into_values().collect();
    rows.sort_by(|(_, a), (_, b)| b.partial_cmp(a).unwrap_or(std::cmp::Ordering::Equal));
    Table::of("Side by side", rows)
        .text("id", |(holding, _)| holding.id.clone())
        .text("name", |(holding, _)| holding.label().clone())
        .text("country", |(holding, _)| holding.country.clone().unwrap_or_default())
        .each(indexes.iter().enumerate(), |table, (place, (name, _))| {
            table.percent(name, move |(_, weights)| weights[place]).labelled(*name)
        })
        .done()
}

/// Each row is (setting, the baseline's value, this scenario's).
pub fn differences<'a>(rows: impl IntoIterator<Item = (String, String, String)>, baseline: &str) -> Table<'a> {
    Table::of("Settings that differ", rows)
        .text("setting", |(label, ..)| label.clone())
        .text("before", |(_, old, _)| old.clone())
        .labelled(baseline)
        .text("after", |(.., new)| new.clone())
        .labelled(THIS_SCENARIO)
        .done()
}

fn securities<'a>(
    title: &str,
    comparison: &'a Comparison,
    is_wanted: impl Fn(&Change) -> bool,
) -> Rows<'a, &'a Change> {
    Table::of(title, comparison.changes.iter().filter(|change| is_wanted(change)))
        .text("id", |change| change.security.id.clone())
        .text("name", |change| change.security.label().clone())
        .text("country", |change| comparison.group_of(change, Grouping::Country))
}

pub fn changes<'a>(title: &str, comparison: &'a Comparison, is_wanted: impl Fn(&Change) -> bool) -> Table<'a> {
    securities(title, comparison, is_wanted)
        .text("kind", |change| change.kind())
        .percent("before", |change| change.before)
        .percent("after", |change| change.after)
        .percent("change", |change| change.size())
        .text("rule", |change| comparison.reason(change))
        .done()
}

pub fn trades(comparison: &Comparison, fund: Fund) -> Table<'_> {
    let snapshot = &comparison.review.snapshot;
    let price = |change: &Change| change.row.map(snapshot.number(Field::Price)).filter(|price| *price > 0.0);
    let isin = |change: &Change| {
        change.row.and_then(|row| snapshot.cell(Field::Isin, row)).or(change.security.isin.as_ref()).cloned()
    };
    securities("Trades", comparison, Change::is_traded)
        .text("side", |change| if change.size() > 0.0 { "buy" } else { "sell" })
        .percent("change", |change| change.size())
        .number("amount", Unit::Count, move |change| fund.trade(change))
        .number("daily_traded_value", Unit::Count, |change| comparison.daily_value(change))
        .number("days_to_trade", Unit::Plain, move |change| fund.days(comparison, change))
        .each(snapshot.numbers(Field::Price), |table, _| {
            table.number("shares", Unit::Count, move |own| price(own).map_or(f64::NAN, |price| fund.trade(own) / price))
        })
        .each(snapshot.text(Field::Isin), |table, _| {
            table.text("isin", move |change| isin(change).unwrap_or_default()).labelled("ISIN")
        })
        .done()
}

/// `reworded` gets each reason why there is no index.
pub fn sweep<'a>(sweep: &'a Sweep, reworded: impl Fn(&str) -> String + Send + Sync + 'a) -> Table<'a> {
    let labels =
        |limits: &[(Text, String)]| limits.iter().map(|(_, label)| label.as_str()).collect::<Vec<_>>().join("; ");
    let status = |point: &&Point| {
        if point.reading.is_err() {
            "no index"
        } else if point.has_unmet_limit() {
            "limit unmet"
        } else {
            "ok"
        }
    };
    Table::of("Sweep", &sweep.points)
        .each(sweep.axes.iter().enumerate(), |table, (index, axis)| {
            let Dial { key, label, unit, .. } = &axis.number;
            let is_a_figure_too = sweep.figures.iter().any(|figure| figure.label() == **label);
            let label = format!("{label}{}", if is_a_figure_too { ", as set" } else { "" });
            table.number(key, *unit, move |point| point.values[index]).labelled(label)
        })
        .text("status", status)
        .each(sweep.figures.iter().enumerate(), |table, (index, figure)| {
            table.number(&figure.key(), figure.unit(), move |point| point.figure(index)).labelled(figure.label())
        })
        .text("binding", move |point| {
            point.reading.as_ref().map(|reading| labels(&reading.binding)).unwrap_or_default()
        })
        .text("unmet", move |point| {
            point.reading.as_ref().map_or_else(|why| reworded(why), |reading| labels(&reading.unmet))
        })
        .done()
}
