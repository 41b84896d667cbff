//! The parent index, and the steps that only follow it.

use crate::model::{Market, Outcome, Rule, Run, Step, Unit, counted, percent};

static IN_MARKET: [Rule; 2] =
    [Rule::must_be("Classed as a frontier market", true), Rule::must_be("Classed as an emerging market", true)];
static SMALL_CAP: Rule = Rule::must_be("Small cap", false);
static HELD: Rule = Rule::must_be("In the current index", true);

pub const TITLE: &str = "Parent index";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sizes {
    All,
    LargeAndMid,
}

/// The snapshot's rows of one market (or all), weighted by market value.
pub fn index(run: &mut Run, market: Option<Market>, sizes: Sizes) -> Outcome {
    let snapshot = run.snapshot;
    let markets = market.zip(snapshot.markets());
    if let (Some(market), None) = (market, markets) {
        run.warn(format!(
            "The snapshot has no market column, so all of it stands as the {} parent index.",
            market.code()
        ));
    }
    let small_caps = snapshot.small_caps().filter(|_| sizes == Sizes::LargeAndMid);
    let mut step = Step::new(TITLE);
    let rows: Vec<_> = (0..snapshot.len())
        .filter(|&row| {
            markets.is_none_or(|(wanted, markets)| {
                step.test_flag(&IN_MARKET[usize::from(wanted == Market::Emerging)], row, markets[row] == Some(wanted))
            }) && small_caps.is_none_or(|small| step.test_flag(&SMALL_CAP, row, small[row]))
        })
        .collect();
    step.summary = format!(
        "The parent has {} of the snapshot's {}{}{}, weighted by market value.",
        Unit::Count.show(rows.len() as f64),
        counted(snapshot.len(), "security"),
        markets.map_or_else(String::new, |(market, _)| format!(": those whose market is {}", market.code())),
        if small_caps.is_some() { ", with no small caps" } else { "" },
    );
    run.select(step, rows)
}

/// The current index less the names that have left the parent, rescaled.
pub fn keep_current(run: &mut Run, title: &'static str) -> Outcome {
    let current = run.standing.map_or(&[][..], |standing| &standing.weights);
    let is_current = run.is_current();
    let mut step = Step::new(title);
    let mut rows = run.parent_rows();
    rows.retain(|&row| step.test_flag(&HELD, row, is_current(row)));
    let kept: f64 = rows.iter().map(|&row| current[row]).sum();
    step.summary = format!(
        "The current index keeps the {} still in the parent. The {} held by those that left is spread pro rata.",
        counted(rows.len(), "security"),
        percent((1.0 - kept).max(0.0)),
    );
    run.weigh(step, rows, |row| current[row])
}
