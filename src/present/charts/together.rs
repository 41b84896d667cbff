//! A limit on several groups together, as one bar of their weights end to end.

use crate::model::{Among, percent};
use crate::present::chart::Stack;

/// `weights` and `name` go by group.
pub fn stack(among: Among, max: f64, weights: &[f64], name: impl Fn(usize) -> String) -> Stack {
    let label = match among {
        Among::Above(threshold) => format!("Those above {}, together", percent(threshold)),
        Among::Largest(2) => "The largest two, together".into(),
        Among::Largest(count) => format!("The largest {count}, together"),
    };
    let parts = members(among, weights).into_iter().map(|group| (name(group), weights[group])).collect();
    Stack { label, parts, max, reach: 0.0, held_reach: None, is_lit: false }
}

/// The groups that count, largest first.
pub fn members(among: Among, weights: &[f64]) -> Vec<usize> {
    let least = threshold(among).map_or(0.0, |threshold| threshold + 1e-9);
    let mut groups: Vec<_> = (0..weights.len()).filter(|&group| weights[group] > least).collect();
    // Rounded, so that groups at one cap keep their order.
    let larger_first = |&group: &usize| (std::cmp::Reverse((weights[group] * 1e9).round() as u64), group);
    if let Among::Largest(count) = among
        && count < groups.len()
    {
        groups.select_nth_unstable_by_key(count, larger_first);
        groups.truncate(count);
    }
    groups.sort_unstable_by_key(larger_first);
    groups
}

pub fn threshold(among: Among) -> Option<f64> {
    if let Among::Above(threshold) = among { Some(threshold) } else { None }
}
