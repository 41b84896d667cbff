//! Emerging + Frontier Markets Workforce (book of November 2018).

mod demographics;
mod parameters;
mod quarterly;
mod sentences;

use parameters::{CAP, CAP_ON, FLOOR, FLOOR_ON, PHASE_OUT_YEARS, STAY_YEARS};
use sentences as say;

use crate::model::{
    Band, Book, CountryVerdict, EPSILON, EventRules, Field, Grouping, Limit, LimitTest, Methodology, Outcome, Picture,
    Run, Schedule, Side, SpinOff, Spread, State, Step, Unit,
};
use crate::rules::fill::fill;
use crate::rules::parent::{self, Sizes};
use crate::rules::screens;

const ANNUAL_REVIEW_MONTH: i8 = 11;

pub static BOOK: Book = Book {
    methodology: &Methodology {
        id: "workforce",
        title: "Workforce",
        summary: say::SUMMARY,
        sections: &parameters::SECTIONS,
        presets: &[],
        schedule: Schedule::full_in(&[ANNUAL_REVIEW_MONTH]),
        reads_indicators: true,
    },
    needs: parameters::NEEDS,
    events: EventRules { carries_factors: true, ..EventRules::new(SpinOff::Added, true) },
    run,
};

fn run(run: &mut Run) -> Outcome {
    parent::index(run, None, Sizes::LargeAndMid)?;
    let years_unselected = if run.is_partial() { quarterly_review(run)? } else { annual_review(run)? };
    let weights = run.snapshot.labels(Grouping::Country).totals(run.weights());
    run.fact("countries", Unit::Count, weights.iter().filter(|weight| **weight > 0.0).count() as f64);
    run.state = Some(State { field: Field::YearsUnselected, values: years_unselected });
    Ok(())
}

/// Sections 2 and 3.1. Returns by row how many years its country has failed.
fn annual_review(run: &mut Run) -> Outcome<Vec<f64>> {
    let verdicts = demographics::test(run)?;
    let years = years_failed(run, &verdicts);
    choose_countries(run, verdicts, &years)?;
    let years: Vec<_> = years.into_iter().map(Option::unwrap_or_default).collect();
    apply_floor(run)?;
    if run.params.is_on(CAP_ON) {
        CAP.fill(run, &None)?;
    }
    phase_out(run, &years)?;
    Ok(run.snapshot.labels(Grouping::Country).codes.iter().map(|&code| years[code as usize]).collect())
}

/// Section 3.2. The cap and the floor are measured, but not restored.
fn quarterly_review(run: &mut Run) -> Outcome<Vec<f64>> {
    let years = quarterly::follow_parent(run, ANNUAL_REVIEW_MONTH)?;
    if run.params.is_on(CAP_ON) {
        run.limit(CAP.limit(run).not_enforced());
    }
    if run.params.is_on(FLOOR_ON) {
        run.limit(floor_limit(run).not_enforced());
    }
    Ok(years)
}

/// Section 3.1, by country. `None` if it fails and is not in the current index.
fn years_failed(run: &Run, verdicts: &[CountryVerdict]) -> Vec<Option<f64>> {
    let held = match (&run.context.current, run.standing) {
        (Some(current), Some(standing)) => current.by_country(run.snapshot, standing),
        _ => vec![None; run.snapshot.countries().len()],
    };
    let mut years: Vec<_> =
        held.iter().map(|holding| holding.map(|holding| holding.years_unselected.unwrap_or(0.0) + 1.0)).collect();
    verdicts.iter().filter(|verdict| verdict.passed).for_each(|verdict| years[verdict.code] = Some(0.0));
    years
}

/// The years of failing at which a country's constraint factor reaches 0.
fn years_to_leave(run: &Run) -> f64 {
    run.params.number(STAY_YEARS) + run.params.number(PHASE_OUT_YEARS) - 1.0
}

/// Sections 2.1 and 3.1.
fn choose_countries(run: &mut Run, verdicts: Vec<CountryVerdict>, years: &[Option<f64>]) -> Outcome {
    let (countries, limit) = (run.snapshot.labels(Grouping::Country), years_to_leave(run));
    let mut verdict_of = vec![None; years.len()];
    verdicts.iter().for_each(|verdict| verdict_of[verdict.code] = Some(verdict));
    let mut step = Step::new("Countries");
    let mut rows = run.members();
    step.checks.reserve(rows.len() * 4);
    rows.retain(|&row| {
        let (verdict, years) = (verdict_of[countries.code(row)], years[countries.code(row)]);
        verdict.iter().for_each(|verdict| demographics::record(&mut step, row, verdict));
        verdict.is_some_and(|verdict| verdict.passed)
            || years.is_some_and(|years| step.test(&say::STILL_HELD, row, years, limit))
    });
    let is_staying = |verdict: &&CountryVerdict| !verdict.passed && years[verdict.code].is_some_and(|own| own < limit);
    let staying: Vec<_> = verdicts.iter().filter(is_staying).collect();
    step.summary = say::countries(run.snapshot, &verdicts, &staying);
    run.binds(STAY_YEARS.key, !staying.is_empty());
    step.pictures.push(Picture::Countries(verdicts));
    run.select(step, rows)
}

fn floor(run: &Run) -> f64 {
    if run.params.is_on(FLOOR_ON) { run.params.number(FLOOR) } else { 0.0 }
}

/// Section 2.2.1.
fn apply_floor(run: &mut Run) -> Outcome {
    if !run.params.is_on(FLOOR_ON) {
        return Ok(());
    }
    let (countries, floor) = (run.snapshot.labels(Grouping::Country), floor(run));
    let (weights, fault) = (countries.totals(run.weights()), say::under_floor(floor));
    screens::screen(run, ("Country floor", FLOOR.key), screens::Tested::Everyone, &fault, |step, row| {
        step.test(&say::OVER_FLOOR, row, weights[countries.code(row)], floor)
    })?;
    run.limit(floor_limit(run));
    Ok(())
}

fn floor_limit(run: &Run) -> Limit {
    Limit::new(FLOOR.key, CAP.label, LimitTest::Each(Grouping::Country), Side::Min, floor(run))
}

/// Section 3.1. `years` is by country.
fn phase_out(run: &mut Run, years: &[f64]) -> Outcome {
    let (countries, float_mcap) = (run.snapshot.labels(Grouping::Country), run.snapshot.float_mcap());
    let factor = |code: usize| ((years_to_leave(run) - years[code]) / run.params.number(PHASE_OUT_YEARS)).min(1.0);
    let (capped, floor) = (countries.totals(run.weights()), floor(run));
    let (leaving, others): (Vec<_>, Vec<_>) =
        (0..capped.len()).filter(|&code| capped[code] > 0.0).partition(|&code| factor(code) < 1.0);
    if leaving.is_empty() {
        return Ok(());
    }
    let phased: Vec<_> = (0..capped.len()).map(|code| capped[code] * factor(code)).collect();
    let mut weights = vec![0.0; capped.len()];
    leaving.iter().filter(|&&code| phased[code] >= floor - EPSILON).for_each(|&code| weights[code] = phased[code]);

    let mut rows = run.members();
    let mut values = vec![0.0; capped.len()];
    rows.iter().for_each(|&row| values[countries.code(row)] += float_mcap[row]);
    let rest = 1.0 - weights.iter().sum::<f64>();
    let cap = if run.params.is_on(CAP_ON) { run.params.number(CAP.max) } else { 1.0 };
    let ceiling = cap.max(rest / others.len() as f64);
    let by_value: Vec<_> = others.iter().map(|&code| values[code]).collect();
    let filled = fill(&by_value, rest, Spread::ProRata, |_| (0.0, ceiling));
    others.iter().zip(filled.weights).for_each(|(&code, weight)| weights[code] = weight);
    if ceiling > cap + EPSILON && !others.is_empty() {
        run.warn(say::cap_raised(ceiling));
    }

    let mut step = Step::new("Phase-out");
    rows.retain(|&row| {
        !leaving.contains(&countries.code(row))
            || step.test(&say::OVER_FLOOR_PHASED, row, phased[countries.code(row)], floor)
    });
    let band = |&code: &usize| Band {
        label: run.snapshot.group_name(Grouping::Country, code),
        value: weights[code],
        reference: Some(capped[code]),
        min: None,
        max: Some(cap).filter(|cap| *cap < 1.0),
    };
    let bands: Vec<_> = leaving.iter().chain(&others).map(band).collect();
    step.summary = say::phase_out(&bands[..leaving.len()]);
    step.pictures.push(say::phase_out_picture(bands));
    run.binds(PHASE_OUT_YEARS.key, true);
    run.weigh(step, rows, |row| weights[countries.code(row)] * float_mcap[row] / values[countries.code(row)])
}
