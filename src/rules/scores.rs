//! Standardising variables into scores. NaN is a missing value throughout.

use crate::model::{EPSILON, Labels};

/// Clips to the k-th lowest and k-th highest value, where k is `tail` of the count, rounded up.
pub fn winsorise(values: &mut [f64], tail: f64) {
    let mut present: Vec<_> = values.iter().copied().filter(|value| !value.is_nan()).collect();
    let count = present.len();
    if count == 0 {
        return;
    }
    let k = ((tail * count as f64 - 1e-9).ceil() as usize).clamp(1, count.div_ceil(2));
    let low = *present.select_nth_unstable_by(k - 1, f64::total_cmp).1;
    let high = *present.select_nth_unstable_by(count - k, f64::total_cmp).1;
    values.iter_mut().for_each(|value| *value = value.clamp(low, high));
}

/// z-scores within each group, by the equal-weighted mean and the population deviation.
fn standardise_groups(values: &mut [f64], groups: usize, group_of: impl Fn(usize) -> usize) {
    let present = || values.iter().enumerate().filter(|(_, value)| !value.is_nan());
    let (mut counts, mut means, mut squares) = (vec![0.0; groups], vec![0.0; groups], vec![0.0; groups]);
    for (index, value) in present() {
        counts[group_of(index)] += 1.0;
        means[group_of(index)] += value;
    }
    means.iter_mut().zip(&counts).for_each(|(mean, count)| *mean /= count);
    present().for_each(|(index, value)| squares[group_of(index)] += (value - means[group_of(index)]).powi(2));
    let scales: Vec<_> =
        (0..groups).map(|group| per_deviation((squares[group] / counts[group]).sqrt(), means[group])).collect();
    for (index, value) in values.iter_mut().enumerate() {
        *value = (*value - means[group_of(index)]) * scales[group_of(index)];
    }
}

/// Equal values leave a deviation of rounding noise, which must give z = 0 and not ±1.
fn per_deviation(deviation: f64, mean: f64) -> f64 {
    if deviation > EPSILON * mean.abs().max(1e-3) { deviation.recip() } else { 0.0 }
}

pub fn standardise(values: &mut [f64]) {
    standardise_groups(values, 1, |_| 0);
}

/// Standardises within each sector and clips at ±`limit`. A missing score is the lowest.
pub fn sector_relative(mut composites: Vec<f64>, rows: &[usize], sectors: &Labels, limit: f64) -> Vec<f64> {
    standardise_groups(&mut composites, sectors.names.len(), |index| sectors.code(rows[index]));
    composites.iter().map(|score| if score.is_nan() { -limit } else { score.clamp(-limit, limit) }).collect()
}

/// A factor exposure from a raw variable: cap-weighted mean, equal-weighted deviation, clipped at ±`limit`.
pub fn exposure(mut values: Vec<f64>, weights: &[f64], limit: f64) -> Vec<f64> {
    standardise(&mut values);
    let present = || values.iter().zip(weights).filter(|(value, _)| !value.is_nan());
    let mean =
        present().map(|(value, weight)| value * weight).sum::<f64>() / present().map(|(_, weight)| weight).sum::<f64>();
    values.iter().map(|value| (value - mean).clamp(-limit, limit)).collect()
}

/// Rows by score descending. Scores are rounded to 10 decimals, so noise cannot overrule the tie-break by size.
pub fn ranked(rows: &[usize], score: impl Fn(usize) -> f64) -> Vec<usize> {
    let mut keyed: Vec<_> = rows.iter().map(|&row| (-(score(row) * 1e10).round() as i64, row)).collect();
    keyed.sort_unstable();
    keyed.into_iter().map(|(_, row)| row).collect()
}

/// Values given for some rows, by row of the whole snapshot.
pub fn by_row(length: usize, rows: &[usize], values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut spread = vec![f64::NAN; length];
    rows.iter().zip(values).for_each(|(&row, value)| spread[row] = value);
    spread
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn of_200_values_the_10th_and_191st_are_the_limits() {
        let mut values: Vec<_> = (1..=200).map(f64::from).chain([f64::NAN]).collect();
        winsorise(&mut values, 0.05);
        assert_eq!(values[..11], [10.0, 10.0, 10.0, 10.0, 10.0, 10.0, 10.0, 10.0, 10.0, 10.0, 11.0]);
        assert_eq!(values[189], 190.0);
        assert_eq!(values[190..200], [191.0; 10]);
        assert!(values[200].is_nan());
    }

    #[test]
    fn equal_values_score_zero() {
        let mut values = [0.1; 7];
        standardise(&mut values);
        assert_eq!(values.map(f64::abs), [0.0; 7]);
    }
}
