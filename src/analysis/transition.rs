//! Moves from one index to another in phases (`fm100`, Appendix I).

use std::collections::BTreeMap;

use super::dated::{Dated, check_prices};
use super::recap::recap;
use super::returns::Returns;
use crate::methodology::event_rules;
use crate::model::{CurrentIndex, Holding, Outcome, Params};

pub const BOOK_PHASES: usize = 7;
pub const MAX_PHASES: usize = 120;

#[derive(Clone, Debug)]
pub struct Phase {
    /// The share of the remaining difference that it implements.
    pub share: f64,
    pub index: CurrentIndex,
    /// One-way.
    pub turnover: f64,
    /// The one-way turnover still to go.
    pub remaining: f64,
}

pub struct Transition {
    /// The index that it starts from, with the ids that the phases use.
    pub start: CurrentIndex,
    pub phases: Vec<Phase>,
}

/// `snapshots` holds the data of each phase in turn. Where they run out, prices stay as they are.
pub fn phases(
    from: &CurrentIndex,
    to: &CurrentIndex,
    count: usize,
    params: &Params,
    snapshots: &[Dated],
) -> Outcome<Transition> {
    check_prices(snapshots)?;
    let aligned = |index: &CurrentIndex| match snapshots.first() {
        Some(first) => index.aligned_to(&first.snapshot),
        None => index.clone(),
    };
    let (start, rules) = (aligned(from), event_rules(params));
    let (mut index, mut target, mut phases) = (start.clone(), aligned(to), Vec::new());
    for phase in 0..count {
        if let Some([earlier, later]) = phase.checked_sub(1).and_then(|before| snapshots.get(before..=phase)) {
            let returns = Returns::between(&earlier.snapshot, &later.snapshot, &[]);
            [index, target] = [index, target].map(|index| drifted(index, &returns, rules.follows_shares));
            if let Some(rules) = rules.in_transition {
                target = recap(&target, rules, params, Some(&later.snapshot), later.date)?
                    .map_or(target, |(capped, _)| capped);
            }
        }
        let share = 1.0 / (count - phase) as f64;
        let (blended, distance) = blend(&index, &target, share);
        index = blended;
        phases.push(Phase {
            share,
            index: index.clone(),
            turnover: distance * share,
            remaining: distance * (1.0 - share),
        });
    }
    Ok(Transition { start, phases })
}

/// A security that leaves the parent now goes at once. One that was already out is there to be phased out.
fn drifted(index: CurrentIndex, returns: &Returns, follows_float: bool) -> CurrentIndex {
    let moved = |holding: &Holding| {
        let Some(link) = returns.of(&holding.id) else { return Some(holding.clone()) };
        let weight = holding.weight * link.growth.ratio * if follows_float { link.growth.float } else { 1.0 };
        link.to.map(|_| Holding { id: link.id.clone(), weight, ..holding.clone() })
    };
    Some(CurrentIndex::new(index.holdings.iter().filter_map(moved).collect()))
        .filter(|moved| !moved.holdings.is_empty())
        .unwrap_or(index)
}

/// Returns the index `share` of the way to the target, and the one-way turnover of the whole way.
fn blend(index: &CurrentIndex, target: &CurrentIndex, share: f64) -> (CurrentIndex, f64) {
    let mut both: BTreeMap<&str, (&Holding, f64, f64)> =
        index.holdings.iter().map(|held| (&*held.id, (held, held.weight, 0.0))).collect();
    for wanted in target.holdings.iter() {
        let held = both.get(&*wanted.id).map_or(0.0, |(_, held, _)| *held);
        both.insert(&wanted.id, (wanted, held, wanted.weight));
    }
    let distance = both.values().map(|(_, held, wanted)| (wanted - held).abs()).sum::<f64>() / 2.0;
    let blended = both
        .into_values()
        .map(|(holding, held, wanted)| Holding { weight: held * (1.0 - share) + wanted * share, ..holding.clone() });
    (CurrentIndex::new(blended.collect()), distance)
}
