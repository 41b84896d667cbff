//! The nearest value that would work, as a number that can be typed just as it is shown.

/// Steps as fine as the digits that `percent` shows at this size.
fn steps_per_unit(value: f64) -> f64 {
    match value {
        value if value < 1e-4 => 1e7,
        value if value < 1e-2 => 1e5,
        _ => 1e4,
    }
}

pub fn rounded_up(share: f64) -> f64 {
    (share * steps_per_unit(share) - 1e-9).ceil() / steps_per_unit(share)
}

/// Bisects over multiples of 1 / `steps`. `works` must stay true once it is, on the way to `loosest`.
pub fn on_grid(fails: f64, loosest: f64, steps: f64, mut works: impl FnMut(f64) -> bool) -> Option<f64> {
    let mut bad = if loosest > fails { (fails * steps).floor() } else { (fails * steps).ceil() };
    let mut good = (loosest * steps).round();
    if !works(good / steps) {
        return None;
    }
    while (good - bad).abs() > 1.0 {
        let middle = f64::midpoint(good, bad).round();
        if works(middle / steps) { good = middle } else { bad = middle }
    }
    Some(good / steps)
}
