//! Emerging + Frontier Markets Workforce (book of November 2018).

mod demographics;

use std::sync::LazyLock;

use crate::model::{
    Band, Book, Comparison, EPSILON, EventRules, Fallback, Field, Grouping, Holding, Limit, LimitTest, Methodology,
    Need, Number, Outcome, Picture, Rule, Run, Schedule, Section, Side, SpinOff, State, Step, Switch, Unit, counted,
    dates, listed, percent,
};
use crate::rules::fill::fill;
use crate::rules::group_caps::GroupCap;
use crate::rules::parent::{self, Sizes};
use crate::rules::screens;

static METHODOLOGY: Methodology = Methodology {
    id: "workforce",
    title: "Workforce",
    summary: "Emerging and frontier countries with young, educated and urban workforces, each capped at 20%.",
    sections: &SECTIONS,
    presets: &[],
    schedule: Schedule::full_in(&[ANNUAL_REVIEW_MONTH]),
    reads_indicators: true,
};

pub static BOOK: Book = Book {
    methodology: &METHODOLOGY,
    needs: &[Need::new(Field::Country, "the choice of countries", Fallback::None)],
    events: EventRules { carries_factors: true, ..EventRules::new(SpinOff::Added, true) },
    run,
};

const ANNUAL_REVIEW_MONTH: i8 = 11;

const FLOOR_ON: Switch =
    Switch::on("country.floor.enabled", "Apply the floor", "Switch off to keep countries of any size.");
const FLOOR: Number = Number::share("country.floor", "Country floor", 0.0025)
    .slider(0.0, 0.05)
    .help("A country under this weight is left out.");
const CAP_ON: Switch = Switch::step("country.enabled");
const CAP: GroupCap = GroupCap {
    title: "Country cap",
    label: "Each country",
    trace_key: "country_max",
    grouping: Grouping::Country,
    max: Number::cap("country.max", "Each country", 0.20).slider(0.02, 0.6).help("No country may exceed this."),
};
const STAY_YEARS: Number = Number::count("stay.years", "Years before phase-out", 5, (1, 20))
    .help("A country starts to be phased out once it has failed this many reviews in a row.");
const PHASE_OUT_YEARS: Number = Number::count("stay.phase_out_years", "Years of phase-out", 3, (1, 10))
    .help("Its weight then falls to nothing in this many equal steps.");

static SECTIONS: LazyLock<Vec<Section>> = LazyLock::new(|| {
    let mut sections = Vec::from(demographics::sections());
    sections.extend([
        Section::new("Country floor", "2.2.1").switch(FLOOR_ON).with([FLOOR]),
        Section::new(CAP.title, "2.2.1").switch(CAP_ON).with([CAP.max]),
        Section::new("Stay and phase-out", "3.1").with([STAY_YEARS, PHASE_OUT_YEARS]),
    ]);
    sections
});

static STILL_HELD: Rule = Rule::new("Its country's run of failed reviews", Unit::Count, Comparison::Below).of_country();
static OVER_FLOOR: Rule = Rule::new("Its country's weight", Unit::Percent, Comparison::AtLeast)
    .of_country()
    .lever("market value in its country");
static OVER_FLOOR_PHASED: Rule =
    Rule::new("Its country's weight as it phases out", Unit::Percent, Comparison::AtLeast).of_country();
static HELD_COUNTRY: Rule = Rule::must_be(
    "In a country of the current index",
    true,
    ["Its country is in the current index", "Its country is not in the index, and a partial review adds no countries"],
);

fn run(run: &mut Run) -> Outcome {
    parent::index(run, None, Sizes::LargeAndMid)?;
    let held = match (&run.context.current, run.standing) {
        (Some(current), Some(standing)) => current.by_country(run.snapshot, standing),
        _ => vec![None; run.snapshot.countries().len()],
    };
    let years_before = |code: usize| held[code].map(|holding| holding.years_unselected.unwrap_or(0.0));
    let years: Vec<f64> = if run.is_partial() {
        follow_parent(run, &held)?;
        (0..held.len()).map(|code| years_before(code).unwrap_or(0.0)).collect()
    } else {
        let verdicts = demographics::test(run)?;
        let mut years: Vec<_> = (0..held.len()).map(|code| years_before(code).map(|years| years + 1.0)).collect();
        verdicts.iter().filter(|verdict| verdict.passed).for_each(|verdict| years[verdict.code] = Some(0.0));
        choose_countries(run, verdicts, &years)?;
        let years: Vec<_> = years.into_iter().map(Option::unwrap_or_default).collect();
        apply_floor(run)?;
        if run.params.is_on(CAP_ON) {
            CAP.fill(run, &None)?;
        }
        phase_out(run, &years)?;
        years
    };
    let countries = run.snapshot.labels(Grouping::Country);
    run.fact(
        "countries",
        Unit::Count,
        countries.totals(run.weights()).iter().filter(|weight| **weight > 0.0).count() as f64,
    );
    run.state = Some(State {
        field: Field::YearsUnselected,
        values: countries.codes.iter().map(|&code| years[code as usize]).collect(),
    });
    Ok(())
}

/// The years of failing at which a country's constraint factor reaches 0.
fn years_to_leave(run: &Run) -> f64 {
    run.params.number(STAY_YEARS) + run.params.number(PHASE_OUT_YEARS) - 1.0
}

/// Sections 2.1 and 3.1. `years` is by country: how long it has failed, or `None` if it fails and is not held.
fn choose_countries(run: &mut Run, verdicts: Vec<crate::model::CountryVerdict>, years: &[Option<f64>]) -> Outcome {
    let (countries, limit) = (run.snapshot.labels(Grouping::Country), years_to_leave(run));
    let mut verdict_of = vec![None; years.len()];
    verdicts.iter().for_each(|verdict| verdict_of[verdict.code] = Some(verdict));
    let mut step = Step::new("Countries");
    let mut rows = run.members();
    step.checks.reserve(rows.len() * 4);
    rows.retain(|&row| {
        let code = countries.code(row);
        verdict_of[code].iter().for_each(|verdict| demographics::record(&mut step, row, verdict));
        years[code].is_some_and(|years| years == 0.0 || step.test(&STILL_HELD, row, years, limit))
    });
    let staying =
        verdicts.iter().filter(|verdict| !verdict.passed && years[verdict.code].is_some_and(|years| years < limit));
    let staying = listed(staying.map(|verdict| run.snapshot.group_name(Grouping::Country, verdict.code)), 6);
    step.summary = format!(
        "{} of {} pass the demographic tests.",
        verdicts.iter().filter(|verdict| verdict.passed).count(),
        counted(verdicts.len(), "country")
    );
    if !staying.is_empty() {
        step.summary += &format!(" Failing, but still held: {staying}.");
    }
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
    let weights = countries.totals(run.weights());
    let fault = format!("in countries under {} of the total", percent(floor));
    screens::screen(run, ("Country floor", FLOOR.key), screens::Tested::Everyone, &fault, |step, row| {
        step.test(&OVER_FLOOR, row, weights[countries.code(row)], floor)
    })?;
    run.limit(floor_limit(run));
    Ok(())
}

fn floor_limit(run: &Run) -> Limit {
    Limit::new(FLOOR.key, CAP.label, LimitTest::Each(Grouping::Country), Side::Min, floor(run))
}

/// Section 3.1.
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
    let filled =
        fill(&others.iter().map(|&code| values[code]).collect::<Vec<_>>(), rest, crate::model::Spread::ProRata, |_| {
            (0.0, ceiling)
        });
    others.iter().zip(filled.weights).for_each(|(&code, weight)| weights[code] = weight);
    if ceiling > cap + EPSILON && !others.is_empty() {
        run.warn(format!(
            "Too few countries are left to take up the phase-out under the cap, so it is raised to {}.",
            percent(ceiling)
        ));
    }

    let mut step = Step::new("Phase-out");
    rows.retain(|&row| {
        !leaving.contains(&countries.code(row))
            || step.test(&OVER_FLOOR_PHASED, row, phased[countries.code(row)], floor)
    });
    let name = |code: usize| run.snapshot.group_name(Grouping::Country, code);
    let told = leaving
        .iter()
        .map(|&code| format!("{} from {} to {}", name(code), percent(capped[code]), percent(weights[code])));
    step.summary = format!(
        "Countries that have failed for years are cut: {}. The others fill the rest, under the cap.",
        listed(told, 4)
    );
    let band = |&code: &usize| Band {
        label: name(code),
        value: weights[code],
        reference: Some(capped[code]),
        min: None,
        max: Some(cap).filter(|cap| *cap < 1.0),
    };
    let bands = leaving.iter().chain(&others).map(band).collect();
    step.pictures.push(Picture::Bands {
        title: "Countries through the phase-out",
        value_name: "After",
        reference_name: "Before",
        bands,
    });
    run.binds(PHASE_OUT_YEARS.key, true);
    run.weigh(step, rows, |row| weights[countries.code(row)] * float_mcap[row] / values[countries.code(row)])
}

/// Sections 3.2 and 3.3.1: the countries and their factors stay, and the securities follow the parent.
fn follow_parent(run: &mut Run, held: &[Option<&Holding>]) -> Outcome {
    let (Some(current), Some(standing)) = (&run.context.current, run.standing) else { return Ok(()) };
    let (snapshot, date) = (run.snapshot, run.context.date);
    let (countries, float_mcap) = (snapshot.labels(Grouping::Country), snapshot.float_mcap());
    let mut factors: Vec<_> =
        countries.codes.iter().map(|&code| held[code as usize].and_then(|holding| holding.factor)).collect();
    for (holding, row) in current.holdings.iter().zip(&standing.rows) {
        row.iter().for_each(|&row| factors[row] = holding.factor.or(factors[row]));
    }
    if current.holdings.iter().any(|holding| holding.factor.is_none()) {
        run.warn(
            "The current index lacks factors, so each country's is taken as its current weight over its parent weight.",
        );
        let parent: Vec<_> = run
            .parent()
            .iter()
            .zip(&standing.weights)
            .map(|(&parent, &held)| if held > 0.0 { parent } else { 0.0 })
            .collect();
        let (weights, parent) = (countries.totals(&standing.weights), countries.totals(&parent));
        factors = countries
            .codes
            .iter()
            .map(|&code| Some(weights[code as usize] / parent[code as usize]).filter(|factor| factor.is_normal()))
            .collect();
    }

    let annual_reviews =
        [date.year(), date.year() - 1].map(|year| dates::last_business_day(year, ANNUAL_REVIEW_MONTH, &[]));
    let last_annual = annual_reviews.into_iter().flatten().find(|&review| review < date).unwrap_or(date);
    let (listed_on, latest) = (snapshot.numbers(Field::ListedOn), dates::day_number(last_annual));
    if listed_on.is_none() {
        run.warn("The snapshot has no listed_on column, so new listings cannot be told from other additions to the parent, and all join.");
    }
    let is_current = run.is_current();
    let mut step = Step::new("Follow the parent");
    let mut rows = run.members();
    rows.retain(|&row| {
        step.test_flag(&HELD_COUNTRY, row, factors[row].is_some())
            && (is_current(row) || listed_on.is_none_or(|days| step.test(&screens::LISTED, row, days[row], latest)))
    });
    let added = counted(rows.iter().filter(|&&row| !is_current(row)).count(), "security");
    step.summary = format!(
        "The countries keep their factors. Adds {added} of the parent; any listed after {last_annual} waits for the annual review."
    );
    run.weigh(step, rows, |row| float_mcap[row] * factors[row].unwrap_or(0.0))?;
    if run.params.is_on(CAP_ON) {
        run.limit(CAP.limit(run).not_enforced());
    }
    if run.params.is_on(FLOOR_ON) {
        run.limit(floor_limit(run).not_enforced());
    }
    Ok(())
}
