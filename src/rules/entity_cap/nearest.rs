//! The entity weights that meet the limits and are nearest to the incoming ones.

use super::limits::{Limits, Ranking};
use crate::model::{Among, EPSILON, Side, Spread};
use crate::rules::capper::Capper;
use crate::rules::fill::fill;

/// Finds the cheapest number of large entities, then makes the moves that lead there. No entity ends above `multiple`
/// times its weight. Returns whether that held one back.
pub fn enforce(limits: Limits, capper: &mut Capper, ranking: &Ranking, spread: Spread, multiple: f64) -> bool {
    let Ranking { order, rank_of, weights } = ranking;
    let own: Vec<_> = weights.iter().map(|weight| weight * multiple).collect();
    let mut best: Option<(f64, usize, Vec<f64>)> = None;
    for large in (0..=limits.most_large(own.len())).filter(|&large| limits.can_hold_with(large, &own)) {
        let nearest = nearest_with(limits, large, weights, &own, spread);
        let miss = |(new, old): (&f64, &f64)| (new - old).powi(2) / if spread == Spread::ProRata { *old } else { 1.0 };
        let cost: f64 = nearest.iter().zip(weights).map(miss).sum();
        // Once the last place goes unused, more places cannot help.
        let is_enough = large > 0 && nearest[large - 1] <= limits.threshold;
        if best.as_ref().is_none_or(|(least, ..)| cost < least * (1.0 - EPSILON)) {
            best = Some((cost, large, nearest));
        }
        if is_enough {
            break;
        }
    }
    let Some((_, large, nearest)) = best else { return false };

    let ceiling = |entity: usize| limits.ceiling(rank_of[entity], large);
    let each = capper.bound("entity_max", Side::Max, ceiling);
    let together = capper.bound_together("entity_aggregate", Among::Above(limits.threshold), limits.aggregate);
    let most = |entity: usize| Some(own[rank_of[entity]]).filter(|own| *own < ceiling(entity)).unwrap_or(f64::INFINITY);
    let mut by_multiple = None;
    let mut fill_the_free = |capper: &mut Capper| {
        loop {
            capper.fill_between(spread, |entity| [None, most(entity).is_infinite().then(|| (each, ceiling(entity)))]);
            let over = capper.free.iter().filter(|&&entity| capper.totals[entity] > most(entity) + 1e-15);
            let targets: Vec<_> = over.map(|&entity| (entity, most(entity))).collect();
            if targets.is_empty() {
                break;
            }
            let bound = *by_multiple.get_or_insert_with(|| capper.bound("entity_multiple", Side::Max, most));
            capper.capping.bounds[bound].note = Some("the largest multiple of its starting weight");
            let who = (targets.len() > 1).then_some("The entities that have grown past the largest multiple");
            capper.set(bound, targets.iter().map(|(_, weight)| weight).sum(), &targets, who, spread);
        }
    };
    fill_the_free(capper);
    if order[..large].iter().map(|&entity| capper.totals[entity]).sum::<f64>() > limits.aggregate + EPSILON {
        let targets: Vec<_> = order.iter().copied().zip(nearest).take(large).collect();
        capper.set(together, limits.aggregate, &targets, Some("The large entities"), spread);
        fill_the_free(capper);
    }
    if limits.threshold < limits.max {
        // The fill knows one bound an entity, but a cut to the threshold has a reason of its own.
        let is_small = |entity: usize| rank_of[entity] >= large;
        let small = capper.bound("entity_threshold", Side::Max, |entity| {
            if is_small(entity) { limits.threshold } else { f64::INFINITY }
        });
        capper.capping.bounds[small].note = Some("this entity has no place among the large ones");
        let cuts = capper.capping.moves.iter_mut().filter(|made| made.bound == each && is_small(made.group));
        cuts.for_each(|made| made.bound = small);
    }
    by_multiple.is_some()
}

/// The nearest weights when only the first `large` may pass the threshold.
fn nearest_with(limits: Limits, large: usize, weights: &[f64], own: &[f64], spread: Spread) -> Vec<f64> {
    let part = |ranks: std::ops::Range<usize>, total| {
        let range = |place| (0.0, limits.ceiling(ranks.start + place, large).min(own[ranks.start + place]));
        fill(&weights[ranks.clone()], total, spread, range).weights
    };
    let together = part(0..weights.len(), 1.0);
    if together[..large].iter().sum::<f64>() <= limits.aggregate + EPSILON {
        return together;
    }
    [part(0..large, limits.aggregate), part(large..weights.len(), 1.0 - limits.aggregate)].concat()
}
