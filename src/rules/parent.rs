//! The parent index, and the steps that only follow it.

use crate::model::{Market, Outcome, Rule, Run, Step, Unit, counted, percent};

static IN_MARKET: [Rule; 2] = [
    Rule::must_be("Classed as a frontier market", true, ["Its market is FM", "Its market is not FM"]),
    Rule::must_be("Classed as an emerging market", true, ["Its market is EM", "Its market is not EM"]),
];
static SMALL_CAP: Rule =
    Rule::must_be("Small cap", false, ["It is a small cap, and the parent has none", "It is not a small cap"]);
pub static HELD: Rule =
    Rule::must_be("In the current index", true, ["It is in the current index", "It is not in the current index"]);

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
    step.checks.reserve(snapshot.len() * (usize::from(markets.is_some()) + usize::from(small_caps.is_some())));
    let mut rows: Vec<_> = (0..snapshot.len()).collect();
    if markets.is_some() || small_caps.is_some() {
        rows.retain(|&row| {
            markets.is_none_or(|(wanted, markets)| {
                step.test_flag(&IN_MARKET[usize::from(wanted == Market::Emerging)], row, markets[row] == Some(wanted))
            }) && small_caps.is_none_or(|small| step.test_flag(&SMALL_CAP, row, small[row]))
        });
    }
    let who = match (markets, small_caps) {
        (Some((market, _)), Some(_)) => format!(": the large and mid caps whose market is {}", market.code()),
        (Some((market, _)), None) => format!(": those whose market is {}", market.code()),
        (None, Some(_)) => ": the large and mid caps".into(),
        (None, None) => String::new(),
    };
    step.summary = format!(
        "The parent has {} of the snapshot's {}{who}. Weights follow market value.",
        if rows.len() == snapshot.len() { "all".into() } else { Unit::Count.show(rows.len() as f64) },
        counted(snapshot.len(), "security"),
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
    step.summary = format!("The current index keeps the {} still in the parent.", counted(rows.len(), "security"));
    if kept < 1.0 - 1e-9 {
        step.summary += &format!(" The {} held by those that left is spread pro rata.", percent(1.0 - kept));
    }
    run.weigh(step, rows, |row| current[row])
}
