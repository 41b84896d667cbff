//! The least cut, in relative entropy, that brings the largest few weights down to a total.
//!
//! The largest are all cut by one ratio, a tier below them is cut to one level, and the rest are left alone.

/// Returns the logarithm of the largest weights' ratio, and by weight the share of that which it bears. The shares total
/// at most `count`, so that any weights within the bound also keep `Σ share × weight` within it.
pub fn cut(weights: &[f64], count: usize, max: f64) -> (f64, Vec<f64>) {
    let mut order: Vec<_> = (0..weights.len()).collect();
    order.sort_unstable_by(|&a, &b| weights[b].total_cmp(&weights[a]));
    let sorted: Vec<_> = order.iter().map(|&index| weights[index].max(1e-300)).collect();
    let count = count.min(sorted.len());
    let (top, mut shares) = (sorted[..count].iter().sum::<f64>(), vec![0.0; sorted.len()]);
    if top <= max || sorted.get(count).is_none_or(|next| sorted[count - 1] * max / top >= *next) {
        order[..count].iter().for_each(|&index| shares[index] = 1.0);
        return ((top / max).ln().max(0.0), shares);
    }

    let logs: Vec<_> = sorted.iter().map(|weight| weight.ln()).collect();
    let cuts = |level: f64, most: f64| {
        let level = level.ln();
        logs.iter().take_while(move |log| **log > level).map(move |log| (log - level).min(most))
    };
    // With a tier at this level, the cut of those above it that just meets the total.
    let price_at = |level: f64| {
        let ratios = sorted[..count].iter().zip(1..).scan(0.0, |sum, (weight, above): (_, usize)| {
            *sum += weight;
            Some(*sum / (max - (count - above) as f64 * level))
        });
        ratios.fold(1.0, f64::max).ln()
    };
    let (mut low, mut level) = (0.0, max / count as f64);
    let mut price = cuts(level, f64::INFINITY).sum::<f64>() / count as f64;
    if price < price_at(level) {
        while level - low > level * 4e-16 {
            let middle = f64::midpoint(low, level);
            price = price_at(middle);
            if cuts(middle, price).sum::<f64>() > count as f64 * price { low = middle } else { level = middle }
        }
        price = price_at(level);
    }
    order.iter().zip(cuts(level, price)).for_each(|(&index, cut)| shares[index] = cut / price);
    (price, shares)
}

#[cfg(test)]
mod tests {
    fn assert_cut_to(weights: &[f64], count: usize, max: f64, wanted: &[f64]) {
        let (price, shares) = super::cut(weights, count, max);
        let got: Vec<_> = weights.iter().zip(shares).map(|(weight, share)| weight * (-price * share).exp()).collect();
        assert!(got.iter().zip(wanted).all(|(got, want)| (got - want).abs() < 1e-12), "{got:?}");
    }

    #[test]
    fn the_largest_are_cut_pro_rata_while_they_stay_the_largest() {
        assert_cut_to(&[0.1, 0.6, 0.3], 2, 0.6, &[0.1, 0.4, 0.2]);
    }

    #[test]
    fn two_that_tie_for_the_last_place_share_its_cut() {
        // The first is cut to a quarter, and the other two to the root of that.
        assert_cut_to(&[0.8, 0.1, 0.1], 2, 0.25, &[0.2, 0.05, 0.05]);
    }

    #[test]
    fn a_deep_cut_levels_them_all() {
        assert_cut_to(&[0.3, 0.3, 0.2, 0.2], 2, 0.2, &[0.1; 4]);
    }
}
