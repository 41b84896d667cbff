//! Emerging Markets Select Country Selection Yield Low Volatility (book of May 2025).

use std::sync::LazyLock;

use crate::model::{
    Book, Comparison, Countries, EventRules, Fallback, Field, Market, Methodology, Need, NoIndex, Number, Outcome,
    Rule, Run, Schedule, Score, Section, SpinOff, State, Switch, Unit,
};
use crate::rules::parent::{self, Sizes};
use crate::rules::screens::{self, LIQUIDITY, Tested};
use crate::rules::{esg_selection, optimiser, scores};

static METHODOLOGY: Methodology = Methodology {
    id: "yield-low-vol",
    title: "EM Yield Low Volatility",
    summary: "Well-rated, liquid securities of 14 emerging markets, optimised for high yield and low volatility.",
    sections: &SECTIONS,
    presets: &[],
    schedule: Schedule { prior_month_data: true, partial_has_data: true, ..Schedule::full_in(&[5]) },
    reads_indicators: false,
};

pub static BOOK: Book = Book {
    methodology: &METHODOLOGY,
    needs: &[
        Need::new(Field::Country, "the country screen", Fallback::SwitchOff(COUNTRIES_ON)),
        Need::new(Field::Country, "the country bands", Fallback::TreatAsEmpty),
        Need::new(Field::Sector, "the sector coverage and bands", Fallback::TreatAsEmpty),
        esg_selection::NEEDS[0],
        esg_selection::NEEDS[1],
        esg_selection::NEEDS[2],
        esg_selection::NEEDS[3],
        esg_selection::NEEDS[4],
        Need::new(Field::TradedValue, "the liquidity screen", Fallback::SwitchOff(LIQUIDITY)),
        needs_exposure(YIELD),
        needs_exposure(BETA),
        needs_exposure(RESIDUAL_VOLATILITY),
    ],
    events: EventRules::new(SpinOff::NotAdded, false),
    run,
};

const COUNTRIES_ON: Switch = Switch::step("countries.enabled");
const COUNTRIES: Countries = Countries::new(
    "countries.eligible",
    "Countries",
    "Brazil; China; Czech Republic; Hungary; Indonesia; Korea; Malaysia; Mexico; Poland; Qatar; South Africa; Taiwan; \
     Thailand; United Arab Emirates",
    "The countries of the eligible universe.",
);
const MIN_TRADED: Number = Number::new("liquidity.min_atv", "Minimum traded value", Unit::Money, 1.25e9, (0.0, 1e13))
    .slider(0.0, 1e10)
    .help("Six-month annualised traded value must be at least this, in US dollars.");
const YIELD_WEIGHT: Number = Number::share("alpha.yield_weight", "Weight of yield", 0.5)
    .help("The share of alpha that is yield; low volatility gets the rest.");
const BETA_WEIGHT: Number = Number::share("alpha.beta_weight", "Weight of beta in volatility", 0.5)
    .help("The share of volatility that is beta; residual volatility gets the rest.");
const STAND_IN_LIMIT: Number = Number::new("alpha.stand_in_limit", "Clip for stand-ins", Unit::Plain, 3.0, (0.5, 10.0))
    .help("Exposures made from raw variables are clipped at plus and minus this.");

/// Each a (factor exposure, raw stand-in).
const YIELD: (Field, Field) = (Field::YieldExposure, Field::DividendYield);
const BETA: (Field, Field) = (Field::BetaExposure, Field::Beta);
const RESIDUAL_VOLATILITY: (Field, Field) = (Field::ResvolExposure, Field::ResidualVolatility);

const fn needs_exposure((exposure, raw): (Field, Field)) -> Need {
    Need::new(exposure, "the alpha score", Fallback::TreatAsEmpty).or(raw)
}

static SECTIONS: LazyLock<Vec<Section>> = LazyLock::new(|| {
    let [exclusions, selection] = esg_selection::sections("2.2");
    vec![
        Section::new("Eligible countries", "2.1").switch(COUNTRIES_ON).with([COUNTRIES]),
        exclusions,
        selection,
        Section::new("Liquidity", "2.3").switch(LIQUIDITY).with([MIN_TRADED]),
        Section::new("Alpha", "2.4.1, Appendix III").with([YIELD_WEIGHT]).details([BETA_WEIGHT, STAND_IN_LIMIT]),
        optimiser::section("2.4.2"),
    ]
});

static TRADED: Rule = Rule::new("6-month traded value", Unit::Money, Comparison::AtLeast).lever("trading");

fn run(run: &mut Run) -> Outcome {
    parent::index(run, Some(Market::Emerging), Sizes::LargeAndMid)?;
    let alpha = alpha(run);
    match screened_universe(run) {
        // A step has left nothing to optimise.
        Err(NoIndex::Rules(reason)) => optimiser::give_up(run, &reason)?,
        screened => screened.and_then(|()| optimiser::apply(run, &alpha))?,
    }
    run.scores.push((Score::Alpha, alpha));
    Ok(())
}

/// Sections 2.1 to 2.3.
fn screened_universe(run: &mut Run) -> Outcome {
    if run.params.is_on(COUNTRIES_ON) {
        let (step, rows) = screens::in_countries(run, "Eligible countries", run.members(), &[COUNTRIES]);
        run.select(step, rows)?;
    }
    esg_selection::apply(run)?;
    let values = run.weights().iter().map(|&weight| f64::from(weight > 0.0)).collect();
    run.state = Some(State { field: Field::InSelection, values });
    liquidity(run)
}

/// Section 2.3.
fn liquidity(run: &mut Run) -> Outcome {
    if !run.params.is_on(LIQUIDITY) {
        return Ok(());
    }
    let (traded, minimum) = (run.snapshot.number(Field::TradedValue), run.params.number(MIN_TRADED));
    let fault = format!("with less than {} US dollars traded a year", Unit::Money.show(minimum));
    screens::screen(run, ("Liquidity", MIN_TRADED.key), Tested::Everyone, &fault, |step, row| {
        step.test(&TRADED, row, traded(row), minimum)
    })
}

/// Section 2.4.1 and Appendix III, by row.
fn alpha(run: &mut Run) -> Vec<f64> {
    let rows = run.parent_rows();
    let [yields, betas, volatilities] = [YIELD, BETA, RESIDUAL_VOLATILITY].map(|fields| exposures(run, &rows, fields));
    let (of_yield, of_beta) = (run.params.number(YIELD_WEIGHT), run.params.number(BETA_WEIGHT));
    let alpha = |index: usize| {
        of_yield * yields[index] - (1.0 - of_yield) * (of_beta * betas[index] + (1.0 - of_beta) * volatilities[index])
    };
    scores::by_row(run.snapshot.len(), &rows, (0..rows.len()).map(alpha))
}

fn exposures(run: &mut Run, rows: &[usize], (exposure, raw): (Field, Field)) -> Vec<f64> {
    let snapshot = run.snapshot;
    let read = |field| rows.iter().copied().map(snapshot.number(field)).collect::<Vec<_>>();
    let values = if snapshot.has(exposure) || !snapshot.has(raw) {
        read(exposure)
    } else {
        run.warn(format!("{} is standardised as a stand-in for {}.", raw.key(), exposure.key()));
        let parent: Vec<_> = rows.iter().map(|&row| run.parent()[row]).collect();
        scores::exposure(read(raw), &parent, run.params.number(STAND_IN_LIMIT))
    };
    values.into_iter().map(|value| if value.is_nan() { 0.0 } else { value }).collect()
}
