//! Rounds weights so that they total exactly 1, and lift nobody over a cap.

use crate::model::{Among, Limit, LimitTest, Review, Side};

/// A cap on groups of constituents.
pub struct Cap {
    /// By constituent; `None` if the cap does not cover it.
    group_of: Vec<Option<usize>>,
    /// By group.
    bounds: Vec<f64>,
}

pub struct Rounded {
    /// By constituent, in units of the last decimal.
    pub units: Vec<i64>,
    pub breaks_a_cap: bool,
}

/// Rounds all down, then hands out the units that are left, to the largest remainders that have room.
pub fn round(weights: &[f64], caps: &[Cap], whole: i64) -> Rounded {
    let scale = whole as f64 / weights.iter().sum::<f64>();
    // The allowance keeps 0.15 from falling to 0.1499... through its binary form.
    let floor = |units: f64| (units * (1.0 + 4e-16) + 1e-6).floor() as i64;
    let mut units: Vec<_> = weights.iter().map(|weight| floor(weight * scale)).collect();
    let mut rooms: Vec<Vec<i64>> =
        caps.iter().map(|cap| cap.bounds.iter().map(|bound| floor(bound.min(1.0) * whole as f64)).collect()).collect();
    let groups_of =
        |member: usize| caps.iter().enumerate().filter_map(move |(index, cap)| Some((index, cap.group_of[member]?)));
    for (member, held) in units.iter().enumerate() {
        groups_of(member).for_each(|(cap, group)| rooms[cap][group] -= held);
    }

    let mut order: Vec<_> = (0..units.len()).collect();
    let remainder = |member: usize| ((weights[member] * scale - units[member] as f64) * 1e6).round() as i64;
    order.sort_by_cached_key(|&member| -remainder(member));
    let mut left = whole - units.iter().sum::<i64>();
    let mut breaks_a_cap = false;
    while left > 0 && !order.is_empty() {
        let before = left;
        for &member in &order {
            if left > 0 && (breaks_a_cap || groups_of(member).all(|(cap, group)| rooms[cap][group] > 0)) {
                groups_of(member).for_each(|(cap, group)| rooms[cap][group] -= 1);
                (units[member], left) = (units[member] + 1, left - 1);
            }
        }
        breaks_a_cap |= left == before;
    }
    // At the finest decimals, floating point can leave a unit too many.
    units.iter_mut().take(1).for_each(|largest| *largest += left.min(0));
    Rounded { units, breaks_a_cap }
}

/// The maximums that the review meets, over its constituents in order of weight.
pub fn caps(review: &Review) -> Vec<Cap> {
    let held = review.limits.iter().filter(|limit| limit.side == Side::Max && limit.value <= limit.bound * 1.00001);
    held.filter_map(|limit| cap(review, limit)).collect()
}

fn cap(review: &Review, limit: &Limit) -> Option<Cap> {
    if matches!(limit.test, LimitTest::Total) {
        let group_of = review.ranked.iter().map(|&row| limit.covers(row).then_some(0)).collect();
        return Some(Cap { group_of, bounds: vec![limit.bound] });
    }
    let grouping = match limit.test {
        LimitTest::Together(grouping, _) => grouping,
        _ => limit.grouping()?,
    };
    let labels = review.snapshot.labels(grouping);
    let covered: Vec<_> = review
        .weights()
        .iter()
        .enumerate()
        .map(|(row, &weight)| if limit.covers(row) { weight } else { 0.0 })
        .collect();
    let totals = labels.totals(&covered);
    let mut pooled: Vec<_> = (0..totals.len()).collect();
    let bounds = match &limit.test {
        LimitTest::EachOwn(_, bounds) => bounds.iter().map(|&bound| if bound > 0.0 { bound } else { 1.0 }).collect(),
        LimitTest::Together(_, Among::Largest(count)) => {
            // The largest share any slack, and none of the others may pass the least of them.
            let mut descending = totals.clone();
            descending.sort_by(|a, b| b.total_cmp(a));
            let least = *descending[..descending.len().min(*count)].last()?;
            let slack = (limit.bound - limit.value).max(0.0) / *count as f64;
            totals.iter().map(|total| total.max(least) + slack).collect()
        }
        LimitTest::Together(_, Among::Above(threshold)) => {
            // The large entities share the aggregate as one further group, and the rest must not become large.
            pooled.iter_mut().filter(|code| totals[**code] > threshold + 1e-9).for_each(|code| *code = totals.len());
            std::iter::repeat_n(*threshold, totals.len()).chain([limit.bound]).collect()
        }
        _ => vec![limit.bound; totals.len()],
    };
    Some(Cap {
        group_of: review.ranked.iter().map(|&row| limit.covers(row).then(|| pooled[labels.code(row)])).collect(),
        bounds,
    })
}
