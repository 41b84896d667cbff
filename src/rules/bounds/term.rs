//! One thing that a bounds step must hold, with the limit that checks it.

use std::sync::Arc;

use crate::model::{Among, Bound, Grouping, Limit, LimitTest, Partition, Scope, Side, Snapshot, Suspect, Text, Unit};

#[derive(Clone)]
pub struct Term {
    /// As the player and the trace show it. Where it is about each group, its values are the bounds.
    pub bound: Bound,
    pub shape: Shape,
    pub limit: Limit,
    /// The parameters that could be loosened if it cannot hold.
    pub suspects: Vec<Suspect>,
}

#[derive(Clone)]
pub enum Shape {
    Each,
    /// A maximum on the total of some of the groups that count.
    Together {
        among: Among,
        max: f64,
        counts: Vec<bool>,
    },
    /// By member: how far its value is on the wrong side of the bound. Weighted, these total at most 0.
    Mean(Vec<f64>),
}

/// What a term is called.
pub struct Names {
    /// The parameter that sets it.
    pub key: Text,
    pub in_trace: Text,
    pub label: String,
}

impl Term {
    fn new(names: Names, partition: &Arc<Partition>, side: Side, test: LimitTest, value: f64) -> Self {
        Self {
            bound: Bound::new(names.in_trace, side, partition, vec![side.no_bound(); partition.len()]),
            shape: Shape::Each,
            suspects: vec![Suspect::new(&names.key, side == Side::Max)],
            limit: Limit::new(names.key, names.label, test, side, value),
        }
    }

    /// The same bound on every group.
    pub fn all_alike(names: Names, partition: &Arc<Partition>, side: Side, value: f64) -> Self {
        let mut term = Self::new(names, partition, side, LimitTest::Each(partition.grouping), value);
        term.bound.values.fill(value);
        term
    }

    /// A bound for each group; NaN is none.
    pub fn each_own(names: Names, snapshot: &Snapshot, partition: &Arc<Partition>, side: Side, values: &[f64]) -> Self {
        let mut by_code = vec![f64::NAN; snapshot.labels(partition.grouping).names.len()];
        for (&code, &value) in partition.codes.iter().zip(values) {
            // To a limit 0 is no bound, but a maximum of 0 is one.
            by_code[code] = if side == Side::Max && value <= 0.0 { f64::MIN_POSITIVE } else { value };
        }
        let mut term = Self::new(names, partition, side, LimitTest::EachOwn(partition.grouping, by_code), f64::NAN);
        let given = term.bound.values.iter_mut().zip(values).filter(|(_, value)| !value.is_nan());
        given.for_each(|(own, &value)| *own = if side == Side::Min { value.max(0.0) } else { value });
        term
    }

    /// `counts` is by group, and `scope` says the same by row.
    pub fn together(
        names: Names,
        partition: &Arc<Partition>,
        (among, max): (Among, f64),
        (counts, scope): (Vec<bool>, &Scope),
    ) -> Self {
        let mut term = Self::new(names, partition, Side::Max, LimitTest::Together(partition.grouping, among), max);
        term.bound.together = Some((among, max));
        Self { shape: Shape::Together { among, max, counts }, limit: term.limit.within(scope), ..term }
    }

    /// A bound on the weighted mean of `values`, which are by row, over the members that have one.
    pub fn mean(
        names: Names,
        snapshot: &Snapshot,
        (rows, weights): (&[usize], &[f64]),
        (unit, values): (Unit, Arc<[f64]>),
        side: Side,
        value: f64,
    ) -> Self {
        let sign = if side == Side::Max { 1.0 } else { -1.0 };
        let excess = |&row: &usize| if values[row].is_nan() { 0.0 } else { sign * (values[row] - value) };
        let mut excesses: Vec<_> = rows.iter().map(excess).collect();
        // In units of their usual size, so that one tolerance suits every column.
        let usual = excesses.iter().zip(weights).map(|(excess, weight)| excess.abs() * weight).sum::<f64>().max(1e-300);
        // The securities with no value must not meet the bound merely by taking all of the weight.
        let is_in_reach = rows.iter().any(|&row| sign * (values[row] - value) <= 0.0);
        excesses.iter_mut().for_each(|excess| *excess = if is_in_reach { *excess / usual } else { 1.0 });
        let securities = Arc::new(Partition::new(snapshot, Grouping::Security, rows));
        let mut term = Self::new(names, &securities, side, LimitTest::Average(unit, values), value);
        term.limit.tolerance = (1e-9 * (usual + value.abs()), 0.0);
        Self { shape: Shape::Mean(excesses), ..term }
    }
}
