//! How columns of figures bear on one another.

use super::sample::Sample;
use crate::import::cues::Cue;

/// Products are sought among no more columns than this, and on no more rows.
const MOST_COLUMNS: usize = 24;
const MOST_ROWS: usize = 30;

/// Whether they total about 1 or 100, perhaps with that total among them. A fund's cash may be left out.
pub fn total_a_whole(values: &[f64]) -> bool {
    let values = values.iter().filter(|value| !value.is_nan());
    let (sum, largest) = values.clone().fold((0.0, 0.0), |(sum, largest), &value| (sum + value, value.max(largest)));
    let is_near = |value: f64, whole: f64| (0.94..=1.03).contains(&(value / whole));
    let is_whole = |whole| is_near(sum, whole) || is_near(largest, whole) && is_near(sum - largest, whole);
    values.filter(|value| **value > 0.0).count() > 1 && [1.0, 100.0].into_iter().any(is_whole)
}

/// Whether nearly all the ratios are one, and what that is.
fn common_ratio(ratios: impl Iterator<Item = f64>, slack: f64) -> Option<f64> {
    let mut ratios: Vec<_> = ratios.filter(|ratio| ratio.is_finite() && *ratio > 0.0).collect();
    ratios.sort_by(f64::total_cmp);
    let middle = *ratios.get(ratios.len() / 2).filter(|_| ratios.len() >= 3)?;
    let close = ratios.iter().filter(|ratio| (*ratio / middle - 1.0).abs() <= slack).count();
    (close * 5 >= ratios.len() * 4).then_some(middle)
}

/// Judged on the larger half, which rounding disturbs least.
pub fn are_proportional(a: &Sample, b: &Sample) -> bool {
    let mut pairs: Vec<_> = a.numbers.iter().zip(&b.numbers).filter(|(a, b)| **a > 0.0 && **b > 0.0).collect();
    pairs.sort_by(|x, y| y.0.total_cmp(x.0));
    pairs.truncate((pairs.len() / 2).clamp(8, MOST_ROWS));
    a.column != b.column && common_ratio(pairs.into_iter().map(|(a, b)| a / b), 0.04).is_some()
}

/// The amount may be in thousands, or the price in pence.
pub fn is_product(amount: &Sample, count: &Sample, price: &Sample, slack: f64) -> bool {
    let rows = amount.numbers.iter().zip(&count.numbers).zip(&price.numbers).take(MOST_ROWS);
    let ratio = common_ratio(rows.map(|((amount, count), price)| amount / (count * price)), slack);
    ratio.is_some_and(|ratio| (ratio.log10() - ratio.log10().round()).abs() < slack / 2.0)
}

/// Each as [amount, number of shares, price], by column.
pub fn products(samples: &[Sample]) -> Vec<[usize; 3]> {
    let is_figure = |own: &&Sample| own.is_numeric() && !own.is_constant() && !own.cues.has(Cue::OtherFigure);
    let figures: Vec<_> = samples.iter().filter(is_figure).take(MOST_COLUMNS).collect();
    let is_count = |own: &&&Sample| {
        own.cues.has(Cue::Shares)
            || own.values().filter(|value| value.fract() == 0.0 && *value >= 10.0).count() * 5 >= own.texts.len() * 4
    };
    let mut found = Vec::new();
    for count in figures.iter().filter(is_count) {
        for price in figures.iter().filter(|own| own.column != count.column) {
            for amount in figures.iter().filter(|own| ![count.column, price.column].contains(&own.column)) {
                if is_product(amount, count, price, 0.01) {
                    found.push([amount.column, count.column, price.column]);
                }
            }
        }
    }
    found
}
