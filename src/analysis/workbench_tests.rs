//! Comparisons, sweeps and goal seeks, on weights of 50%, 30% and 20%. A 40% cap takes them to 40%, 36% and 24%.

use std::sync::Arc;

use super::compare::{Baseline, Change, Comparison, Fund};
use super::figure::{Figure, Portfolio};
use super::goal::Goal;
use super::sweep::{Axis, Sweep};
use crate::model::{self, Context, CurrentIndex, Dial, Grouping, Methodology, NoIndex, Params, Review, Snapshot, Unit};

const SNAPSHOT: &str =
    "id,country,float_mcap,pb,atvr_12m,atv_6m\nA,Kenya,50,1,0.5,25200\nB,Peru,30,,0.84,\nC,Peru,20,4,0.05,0\n";
const CAP: &str = "security_cap.max";

#[track_caller]
fn assert_near(got: f64, wanted: f64) {
    assert!((got - wanted).abs() < 1e-9, "{got} is not {wanted}");
}

fn snapshot() -> Snapshot {
    Snapshot::parse(SNAPSHOT).unwrap()
}

fn params(method: &str, settings: &[(&str, &str)]) -> Params {
    let mut params = Params::new(Methodology::named(method).unwrap());
    params.set("entity_cap.enabled", "false").unwrap();
    settings.iter().for_each(|(key, value)| params.set(key, value).unwrap());
    params
}

fn context(current: &str) -> Context {
    let current = Some(current).filter(|text| !text.is_empty()).map(|text| CurrentIndex::parse(text).unwrap());
    Context { current, skip_missing: true, ..Context::new(jiff::civil::date(2026, 5, 29)) }
}

fn review(params: &Params, current: &str) -> Arc<Review> {
    Arc::new(crate::review(&snapshot(), params, &context(current)).unwrap())
}

fn capped(current: &str) -> Arc<Review> {
    review(&params("capped", &[(CAP, "40%")]), current)
}

fn against(review: &Arc<Review>, other: Arc<Review>) -> Comparison {
    Comparison::new(review, &Baseline::scenario("Kept", other)).unwrap()
}

fn change<'a>(comparison: &'a Comparison, id: &str) -> &'a Change {
    comparison.changes.iter().find(|change| *change.security.id == *id).unwrap()
}

fn number(params: &Params, key: &str) -> Dial {
    params.param(key).unwrap().dial().unwrap().clone()
}

#[test]
fn a_comparison_with_the_current_index_counts_names_that_left_the_snapshot() {
    let comparison =
        Comparison::new(&capped("id,country,weight\nA,KE,0.55\nB,PE,0.35\nZ,PE,0.1\n"), &Baseline::current()).unwrap();
    let kinds: Vec<_> = comparison.changes.iter().map(|change| (&*change.security.id, change.kind())).collect();
    assert_eq!(kinds, [("C", "added"), ("A", "cut"), ("Z", "deleted"), ("B", "raised")]);
    assert_near(comparison.gap().total(), 0.25);
    assert_eq!(comparison.reason(change(&comparison, "Z")), "No longer in the snapshot");
    let shifts = comparison.shifts(Grouping::Country);
    let (_, before, after) = shifts.iter().find(|(name, ..)| name == "Peru").unwrap();
    assert_eq!(shifts.len(), 2);
    assert_near(*before, 0.45);
    assert_near(*after, 0.6);
    assert!(Comparison::new(&capped(""), &Baseline::current()).is_none());
}

#[test]
fn a_comparison_with_another_scenario_lists_the_parameters_that_differ() {
    let comparison = against(&capped(""), review(&params("capped", &[]), ""));
    let [(_, before, after)] = &comparison.differing_settings()[..] else { panic!("one setting differs") };
    assert_eq!([before, after], ["off", "40%"]);
    assert_near(comparison.gap().total(), 0.1);
}

#[test]
fn across_methodologies_an_addition_or_a_deletion_names_its_rule() {
    let (screened, whole) = (review(&params("fm100", &[("top_two_cap.enabled", "false")]), ""), capped(""));
    for (comparison, kind) in [(against(&screened, whole.clone()), "deleted"), (against(&whole, screened), "added")] {
        let illiquid = change(&comparison, "C");
        assert_eq!(illiquid.kind(), kind);
        assert!(comparison.reason(illiquid).contains("Liquidity"));
        assert_eq!(comparison.differing_settings()[0].0, "Methodology");
    }
}

#[test]
fn the_figures_are_those_worked_by_hand() {
    let review = capped("");
    let figures = [
        (Figure::Count, 3.0),
        (Figure::ActiveShare, 0.1),
        (Figure::TopTen, 1.0),
        (Figure::EffectiveNames, 1.0 / (0.16 + 0.1296 + 0.0576)),
        (Figure::LargestCountry, 0.6),
        // B has no value, so its weight is left out.
        (Figure::Average("pb".into(), Unit::Plain), (0.4 + 0.24 * 4.0) / 0.64),
    ];
    figures.iter().for_each(|(figure, wanted)| assert_near(figure.of(&Portfolio::of(&review)), *wanted));
    assert!([Figure::Turnover, Figure::LargestSector].iter().all(|figure| figure.of(&Portfolio::of(&review)).is_nan()));
}

#[test]
fn days_to_trade_come_from_traded_value_or_else_from_atvr() {
    let review = capped("");
    let comparison = Comparison::new(&review, &Baseline::parent()).unwrap();
    let fund = Fund { size: 1000.0, participation: 0.2 };
    let days = |id| fund.days(&comparison, change(&comparison, id));
    assert_near(fund.trade(change(&comparison, "A")), -100.0);
    // Over 252 days, A trades 100 a day and B 0.1.
    assert_near(days("A"), 100.0 / 20.0);
    assert_near(days("B"), 60.0 / 0.02);
    assert!(days("C").is_nan());
}

#[test]
fn a_sweep_marks_where_a_cap_starts_to_bind_and_can_be_cancelled() {
    let (params, context) = (params("capped", &[]), context(""));
    let run =
        || Sweep::run(&snapshot(), &params, &context, vec![Axis::new(number(&params, CAP), 0.35, 0.65, 4)], Vec::new());
    let sweep = run().unwrap();
    assert_eq!(sweep.axes[0].values, [0.35, 0.45, 0.55, 0.65]);
    assert_eq!([0, 1, 2, 3].map(|point| sweep.starts_binding(point).len()), [0, 1, 0, 0]);
    assert_eq!(context.progress.fraction(), 1.0);
    context.progress.cancel();
    assert!(matches!(run(), Err(NoIndex::Cancelled)));
}

fn tightest(params: &Params, key: &str, current: &str, most_turnover: f64) -> Option<(f64, f64)> {
    let (number, comparison) = (number(params, key), model::Comparison::AtMost);
    let goal = Goal { number, from: 0.01, to: 1.0, figure: Figure::Turnover, comparison, target: most_turnover };
    goal.seek(&snapshot(), params, &context(current)).unwrap().found
}

#[test]
fn a_goal_seek_finds_the_tightest_cap_and_its_answer_was_really_run() {
    let (cap, turnover) = tightest(&params("capped", &[]), CAP, SNAPSHOT, 0.05).unwrap();
    assert_eq!(cap, 0.45);
    assert_eq!(review(&params("capped", &[(CAP, &cap.to_string())]), SNAPSHOT).turnover(), Some(turnover));
}

#[test]
fn a_goal_seek_finds_a_dip_or_says_that_there_is_none() {
    // Turnover from this index is within one point only for caps from 39% to 41%.
    let current = "id,weight\nA,0.4\nB,0.36\nC,0.24\n";
    let (cap, _) = tightest(&params("capped", &[]), CAP, current, 0.01).unwrap();
    assert_eq!(cap, 0.39);
    assert_eq!(tightest(&params("capped", &[]), CAP, "id,weight\nZ,1\n", 0.5), None);
}

#[test]
fn a_cap_that_cannot_hold_is_no_answer() {
    // Two countries are always the whole index.
    let found = tightest(&params("fm100", &[]), "top_two_cap.max", SNAPSHOT, 1.0);
    assert_eq!(found.map(|(cap, _)| cap), Some(1.0));
}

#[test]
fn a_goal_seek_answers_with_a_value_as_it_is_shown() {
    let (cap, _) = tightest(&params("capped", &[]), CAP, SNAPSHOT, 0.054_321_7).unwrap();
    assert_eq!(cap, 0.4457);
}

#[test]
fn holdings_are_matched_by_isin_before_their_tickers() {
    let now = Snapshot::parse("ticker,isin,weight\nY,XS0000000017,5\nX,XS0000000025,3\nW,XS0000000041,2\n").unwrap();
    let then = "ticker,isin,weight\nW,XS0000000033,6\nX,XS0000000017,3\nV,XS0000000041,1\n";
    let ids = CurrentIndex::parse(then).unwrap().ids_in(&now);
    assert_eq!(ids.iter().map(|id| &**id).collect::<Vec<_>>(), ["W@former", "Y", "W"]);
}
