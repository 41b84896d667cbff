//! The value and quality scores: sections 2.2 and 2.3, and Appendices II and IV.

use crate::model::{Choice, Field, Grouping, Number, Run, Section, Sector, Unit, listed};
use crate::rules::scores;

const LIMIT: Number = Number::new("scores.limit", "Score limit", Unit::Plain, 3.0, (0.5, 10.0))
    .help("Scores are clipped at plus and minus this, and a missing score is the lowest.");
const TAIL: Number = Number::new("scores.winsorise", "Winsorised tail", Unit::Percent, 0.05, (0.0, 0.5))
    .slider(0.0, 0.2)
    .help("Each quality variable is clipped at this percentile from either end.");
const VALUE_WEIGHTS: [Number; 3] = [
    weight("scores.fwd_pe_weight", "Weight of forward P/E"),
    weight("scores.pb_weight", "Weight of P/B"),
    weight("scores.ev_cfo_weight", "Weight of EV/CFO"),
];
const QUALITY_WEIGHTS: [Number; 3] = [
    weight("scores.roe_weight", "Weight of ROE"),
    weight("scores.debt_weight", "Weight of debt to equity"),
    weight("scores.variability_weight", "Weight of earnings variability"),
];

/// In the order of `Sector::ALL`.
const SECTORS: [&str; 12] = [
    "energy",
    "materials",
    "industrials",
    "consumer-discretionary",
    "consumer-staples",
    "health-care",
    "financials",
    "information-technology",
    "communication-services",
    "utilities",
    "real-estate",
    "none",
];
const WITHOUT_CASH_FLOW: Choice<Option<Sector>> = Choice {
    key: "scores.without_ev_cfo",
    label: "Sector without EV/CFO",
    help: "Its value score uses only forward P/E and P/B.",
    options: &SECTORS,
    default: "financials",
    meaning: |name| SECTORS.into_iter().zip(Sector::ALL).find(|(own, _)| *own == name).map(|(_, sector)| sector),
};
const ONLY_CASH_FLOW: Choice<Option<Sector>> = Choice {
    key: "scores.only_ev_cfo",
    label: "Sector with only EV/CFO",
    help: "Its value score uses neither forward P/E nor P/B.",
    default: "real-estate",
    ..WITHOUT_CASH_FLOW
};

const fn weight(key: &'static str, label: &'static str) -> Number {
    Number::new(key, label, Unit::Plain, 1.0, (0.01, 10.0))
        .slider(0.01, 3.0)
        .help("Its weight in its score, relative to the other two.")
}

pub fn section() -> Section {
    Section::new("Scores", "2.2, 2.3")
        .details([LIMIT, TAIL])
        .details(VALUE_WEIGHTS)
        .details([WITHOUT_CASH_FLOW, ONLY_CASH_FLOW])
        .details(QUALITY_WEIGHTS)
}

/// Each a (ratio, substitute, sector that does not use it).
const VALUE_VARIABLES: [(Field, Option<Field>, Choice<Option<Sector>>); 3] = [
    (Field::ForwardPe, Some(Field::Pe), ONLY_CASH_FLOW),
    (Field::Pb, None, ONLY_CASH_FLOW),
    (Field::EvCfo, Some(Field::PriceToCashEarnings), WITHOUT_CASH_FLOW),
];

/// By row.
pub fn value(run: &mut Run, rows: &[usize]) -> Vec<f64> {
    warn_of_other_sectors(run);
    let snapshot = run.snapshot;
    let (labels, sectors) = (snapshot.labels(Grouping::Sector), snapshot.sectors());
    let mut composites = vec![f64::NAN; rows.len()];
    let mut divisors = vec![0.0; rows.len()];
    for ((field, substitute, not_for), weight) in VALUE_VARIABLES.into_iter().zip(VALUE_WEIGHTS) {
        let columns = [snapshot.numbers(field), substitute.and_then(|field| snapshot.numbers(field))];
        let not_for = run.params.choice(not_for);
        let uses_it = |row: usize| not_for.is_none() || sectors[labels.code(row)] != not_for;
        let inverse = |&row: &usize| {
            let ratio = columns.iter().flatten().map(|column| column[row]).find(|ratio| ratio.abs() > 1e-100);
            ratio.filter(|_| uses_it(row)).map_or(f64::NAN, f64::recip)
        };
        let mut z_scores: Vec<_> = rows.iter().map(inverse).collect();
        scores::standardise(&mut z_scores);
        let weight = run.params.number(weight);
        for (index, z) in z_scores.into_iter().enumerate().filter(|&(index, _)| uses_it(rows[index])) {
            // A missing variable still counts in the divisor, which pulls the composite towards 0.
            divisors[index] += weight;
            if !z.is_nan() {
                composites[index] = weight * z + if composites[index].is_nan() { 0.0 } else { composites[index] };
            }
        }
    }
    composites.iter_mut().zip(divisors).for_each(|(composite, divisor)| *composite /= divisor);
    warn_of_unscored_sectors(run, rows, &composites);
    finish(run, rows, composites)
}

/// By row.
pub fn quality(run: &Run, rows: &[usize]) -> Vec<f64> {
    let [profitability, debt, variability] =
        [Field::Roe, Field::DebtToEquity, Field::EarningsVariability].map(|field| {
            let mut values: Vec<_> = rows.iter().copied().map(run.snapshot.number(field)).collect();
            scores::winsorise(&mut values, run.params.number(TAIL));
            scores::standardise(&mut values);
            values
        });
    let [of_profitability, of_debt, of_variability] = QUALITY_WEIGHTS.map(|weight| run.params.number(weight));
    // With no ROE, or with ROE alone, this is NaN: no composite.
    let composite = |index: usize| {
        let good = of_profitability * profitability[index];
        match [(debt[index], of_debt), (variability[index], of_variability)] {
            [(only, weight), (missing, _)] | [(missing, _), (only, weight)] if missing.is_nan() => {
                (good - weight * only) / (of_profitability + weight)
            }
            [(debt, _), (variability, _)] => {
                (good - of_debt * debt - of_variability * variability) / (of_profitability + of_debt + of_variability)
            }
        }
    };
    finish(run, rows, (0..rows.len()).map(composite).collect())
}

fn finish(run: &Run, rows: &[usize], composites: Vec<f64>) -> Vec<f64> {
    let relative =
        scores::sector_relative(composites, rows, run.snapshot.labels(Grouping::Sector), run.params.number(LIMIT));
    scores::by_row(run.snapshot.len(), rows, relative)
}

/// One missing column is enough for this, as the book scores one sector on EV/CFO alone.
fn warn_of_unscored_sectors(run: &mut Run, rows: &[usize], composites: &[f64]) {
    let labels = run.snapshot.labels(Grouping::Sector);
    // By sector: whether none of its securities has a score, if it has any securities.
    let mut is_unscored = vec![None; labels.names.len()];
    for (&row, composite) in rows.iter().zip(composites) {
        *is_unscored[labels.code(row)].get_or_insert(true) &= composite.is_nan();
    }
    let names =
        listed(labels.names.iter().zip(is_unscored).filter(|(_, own)| *own == Some(true)).map(|(name, _)| name), 11);
    if !names.is_empty() {
        run.warn(format!("No security in {names} has the ratios for a value score, so all of them rank last."));
    }
}

fn warn_of_other_sectors(run: &mut Run) {
    let names = run.snapshot.labels(Grouping::Sector).names.iter().zip(run.snapshot.sectors());
    let others = listed(
        names.filter(|(name, sector)| sector.is_none() && ***name != *crate::model::UNCLASSIFIED).map(|(name, _)| name),
        3,
    );
    if !others.is_empty() {
        run.warn(format!("Some sectors are not GICS sectors ({others}). Each is scored on its own, and as neither Financials nor Real Estate."));
    }
}
