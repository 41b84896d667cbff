//! Which parameter puts a limit's mark where it is, so that the mark can be dragged.

use crate::model::{Dial, Grouping, Limit, Review, Side, Unit};

/// The mark stands at `base + slope × the parameter's value`.
#[derive(Clone, Debug)]
pub struct Handle {
    pub number: Dial,
    base: f64,
    slope: f64,
}

impl Handle {
    /// That of the tightest bound on one side of a group.
    pub fn on_group(review: &Review, grouping: Grouping, code: usize, side: Side) -> Option<Self> {
        let labels = review.snapshot.labels(grouping);
        let row = review.ranked.iter().copied().find(|&row| labels.code(row) == code)?;
        let limits = review.limits.iter().filter(|limit| limit.grouping() == Some(grouping) && limit.side == side);
        let bounds = limits.filter_map(|limit| Some((limit, limit.bound_on(code, row)?)));
        let (limit, bound) = bounds.reduce(|a, b| if side.ratio(1.0, b.1) > side.ratio(1.0, a.1) { b } else { a })?;
        let unrelaxed = limit.originals.get(code).copied().filter(|_| limit.originals.len() > 1).unwrap_or(bound);
        let parent = labels.totals(review.parent())[code];
        Self::exact(review, limit, unrelaxed, parent)
            .map(|handle| Self { base: handle.base + bound - unrelaxed, ..handle })
            .or_else(|| Self::in_proportion(review, limit, bound))
    }

    /// That of a limit on several groups together.
    pub fn on_stack(review: &Review, limit: &Limit) -> Option<Self> {
        Self::in_proportion(review, limit, limit.bound)
    }

    /// The limit's own parameter, or another of its step, that gives this very bound: as it is, as a band round the
    /// parent's weight, or as a multiple of that.
    fn exact(review: &Review, limit: &Limit, bound: f64, parent: f64) -> Option<Self> {
        let params = &review.params;
        let others = params.section_of(&limit.key).into_iter().flat_map(|section| section.all());
        params.param(&limit.key).ok().into_iter().chain(others).find_map(|param| {
            let number = param.dial()?;
            let value = params.dialled(number)?;
            let ways = match number.unit {
                Unit::Multiple => vec![(0.0, parent)],
                Unit::Percent | Unit::BasisPoints => vec![(0.0, 1.0), (parent, 1.0), (parent, -1.0)],
                _ => return None,
            };
            let fits = |(base, slope): &(f64, f64)| *slope != 0.0 && (base + slope * value - bound).abs() < 1e-10;
            ways.into_iter().find(fits).map(|(base, slope)| Self { number: number.clone(), base, slope })
        })
    }

    /// For a bound that is its parameter less a buffer, or a multiple of some other weight than the parent's.
    fn in_proportion(review: &Review, limit: &Limit, bound: f64) -> Option<Self> {
        let number = review.params.param(&limit.key).ok()?.dial()?;
        let slope = bound / review.params.dialled(number)?;
        (slope.is_normal() && slope > 0.0).then(|| Self { number: number.clone(), base: 0.0, slope })
    }

    /// The value, as one would type it, that puts the mark within about `precision` of this weight.
    pub fn value_at(&self, weight: f64, precision: f64) -> f64 {
        let finest = precision / self.slope.abs();
        let power = 10_f64.powf(finest.log10().floor());
        let step =
            [1.0, 2.5, 5.0].into_iter().map(|digit| digit * power).find(|step| *step >= finest).unwrap_or(10.0 * power);
        self.number.tidied(((weight - self.base) / self.slope / step).round() * step)
    }
}
