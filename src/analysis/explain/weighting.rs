//! What set a constituent's weight.

use crate::model::{Bound, Capping, Effect, MoveKind, Review};

/// The loosest tolerance of any capping.
const ON_THE_BOUND: f64 = 1e-5;

#[derive(Clone, Copy)]
pub enum Weighting<'a> {
    /// No step has changed its share among the constituents.
    MarketValue,
    /// By market value, and then a share of what others lost or needed: most of it in this capping step.
    Shared(usize),
    Step(usize),
    /// It, or a group that it is in, ends this step on the bound.
    Held(usize, &'a Bound),
    /// It, or a group that it is in, broke the bound, and this step cut or raised it.
    Moved(usize, &'a Bound),
}

impl<'a> Weighting<'a> {
    /// The last step that singled it out decides.
    pub fn of(review: &'a Review, row: usize) -> Self {
        let change = |step: usize| (review.steps[step].weights[row] - review.steps[step - 1].weights[row]).abs();
        let mut shared = None;
        for step in (1..review.steps.len()).rev() {
            let own = &review.steps[step];
            let bound = |index: usize| own.capping.as_ref().map(|capping| &capping.bounds[index]);
            let found = match own.effects.get_or_init(|| effects(review, step))[row] {
                Effect::None => None,
                Effect::Shared => {
                    shared = Some(shared.filter(|&later| change(later) >= change(step)).unwrap_or(step));
                    None
                }
                Effect::Weighed => Some(Self::Step(step)),
                Effect::Held(index) => bound(index).map(|bound| Self::Held(step, bound)),
                Effect::Moved(index) => bound(index).map(|bound| Self::Moved(step, bound)),
            };
            if let Some(found) = found {
                return found;
            }
        }
        shared.map_or(Self::MarketValue, Self::Shared)
    }

    pub fn told(self, review: &Review) -> String {
        let title = |step: usize| &review.steps[step].title;
        match self {
            Self::MarketValue => "Its weight is set by its market value alone.".into(),
            Self::Shared(_) => "Its weight is set by its market value, and by the bounds on others.".into(),
            Self::Step(step) => format!("Its weight is set by the step \"{}\".", title(step)),
            Self::Held(step, bound) | Self::Moved(step, bound) => {
                let (whose, side) = (review.snapshot.grouping_noun(bound.partition.grouping), bound.side.noun());
                format!("Its weight is set by the {whose} {side} of the step \"{}\".", title(step))
            }
        }
    }
}

/// By row.
fn effects(review: &Review, step: usize) -> Vec<Effect> {
    let (own, before) = (&review.steps[step], &review.steps[step - 1].weights);
    let after = &own.weights;
    let mut effects = vec![Effect::None; after.len()];
    if let Some(capping) = &own.capping {
        for (&row, effect) in capping.rows.iter().zip(of_capping(capping, after)) {
            let is_untouched = effect == Effect::Shared && (after[row] / before[row] - 1.0).abs() < 1e-12;
            effects[row] = if is_untouched || capping.moves.is_empty() { Effect::None } else { effect };
        }
        return effects;
    }
    let is_near = |a: f64, b: f64| (a / b - 1.0).abs() < 1e-9;
    let mut ratios =
        after.iter().zip(before).filter(|(new, old)| **new > 0.0 && **old > 0.0).map(|(new, old)| new / old);
    if ratios.next().is_some_and(|first| !ratios.all(|ratio| is_near(ratio, first))) {
        for (row, effect) in effects.iter_mut().enumerate() {
            let is_kept = review.standing.as_ref().is_some_and(|standing| is_near(after[row], standing.weights[row]));
            if !own.is_exception || is_kept {
                *effect = Effect::Weighed;
            }
        }
    }
    effects
}

/// By member. Where several bounds hold it, that on the smallest groups is named.
fn of_capping(capping: &Capping, weights: &[f64]) -> Vec<Effect> {
    let after: Vec<_> = capping.rows.iter().map(|&row| weights[row]).collect();
    let mut values: Vec<_> = capping.bounds.iter().map(|bound| bound.values.clone()).collect();
    let mut was_moved: Vec<_> = capping.bounds.iter().map(|bound| vec![false; bound.partition.len()]).collect();
    for made in &capping.moves {
        match &made.kind {
            MoveKind::Relax(bound, change) => change.apply(&mut values[*bound]),
            _ => made.targets().into_iter().for_each(|(group, _)| was_moved[made.bound][group] = true),
        }
    }
    let mut order: Vec<_> = (0..capping.bounds.len()).collect();
    order.sort_by_key(|&index| capping.bounds[index].partition.len());
    let mut effects = vec![Effect::Shared; after.len()];
    for index in order {
        let partition = &capping.bounds[index].partition;
        let totals = partition.totals(&after);
        for (member, effect) in effects.iter_mut().enumerate() {
            let group = partition.group(member);
            if (values[index][group] / totals[group] - 1.0).abs() < ON_THE_BOUND {
                *effect = Effect::Held(index);
            } else if was_moved[index][group] && !matches!(effect, Effect::Held(_)) {
                *effect = Effect::Moved(index);
            }
        }
    }
    effects
}
