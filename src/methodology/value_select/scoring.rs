//! The value and quality scores: sections 2.2 and 2.3, and Appendices II and IV.

use super::parameters::{LIMIT, ONLY_CASH_FLOW, QUALITY_WEIGHTS, TAIL, VALUE_WEIGHTS, WITHOUT_CASH_FLOW};
use super::sentences as say;
use crate::model::{Choice, Field, Grouping, Run, Sector};
use crate::rules::scores;

/// Each a (ratio, substitute, sector that does not use it).
const VALUE_VARIABLES: [(Field, Option<Field>, Choice<Option<Sector>>); 3] = [
    (Field::ForwardPe, Some(Field::Pe), ONLY_CASH_FLOW),
    (Field::Pb, None, ONLY_CASH_FLOW),
    (Field::EvCfo, Some(Field::PriceToCashEarnings), WITHOUT_CASH_FLOW),
];

/// By row.
pub fn value(run: &mut Run, rows: &[usize]) -> Vec<f64> {
    say::warn_of_other_sectors(run);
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
    say::warn_of_unscored_sectors(run, rows, &composites);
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
