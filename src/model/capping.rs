//! The record of a capping step: where it started, and each move. Any state in between can be replayed from it,
//! so no weight vector is kept for an iteration.

use std::sync::Arc;

use super::{Partition, Text};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Min,
    Max,
}

impl Side {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Min => "minimum",
            Self::Max => "maximum",
        }
    }

    /// The value that stands for no bound.
    pub fn no_bound(self) -> f64 {
        match self {
            Self::Min => 0.0,
            Self::Max => f64::INFINITY,
        }
    }

    /// Above 1 when the weight breaks the bound.
    pub fn ratio(self, weight: f64, bound: f64) -> f64 {
        match self {
            Self::Min => bound / weight,
            Self::Max => weight / bound,
        }
    }
}

/// The groups that a bound on their total is about.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Among {
    Above(f64),
    Largest(usize),
}

/// One kind of bound, with its value for each group.
#[derive(Clone, Debug)]
pub struct Bound {
    /// As the trace names it, such as `sector_max`.
    pub key: Text,
    pub side: Side,
    pub partition: Arc<Partition>,
    /// Before any relaxation. A minimum of 0 or an infinite maximum is no bound.
    pub values: Vec<f64>,
    /// A clause on why it is there, if no parameter states it.
    pub note: Option<&'static str>,
    /// The most that some of the groups may total.
    pub together: Option<(Among, f64)>,
}

impl Bound {
    pub fn new(key: impl Into<Text>, side: Side, partition: &Arc<Partition>, values: Vec<f64>) -> Self {
        Self { key: key.into(), side, partition: partition.clone(), values, note: None, together: None }
    }
}

/// How weight is shared among those who take it up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spread {
    ProRata,
    /// The same amount for each group.
    Equal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Receivers {
    Everyone,
    /// Those that no earlier move has set.
    Unfixed(Spread),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Relaxation {
    Shift(f64),
    Scale(f64),
}

impl Relaxation {
    pub fn apply(self, values: &mut [f64]) {
        for value in values {
            *value = match self {
                Self::Shift(amount) => (*value + amount).max(0.0),
                Self::Scale(factor) => *value * factor,
            };
        }
    }
}

#[derive(Clone, Debug)]
pub enum MoveKind {
    /// Sets the move's group to `after`.
    One,
    /// Sets several groups at once, which the text names; `before` and `after` are their total.
    Several(&'static str, Vec<(usize, f64)>),
    /// Sets every group, for the reason given; `before` and `after` are those of the move's group.
    All(String, Vec<f64>),
    /// Loosens a bound (by its index), because the move's group kept coming back. No weight moves.
    Relax(usize, Relaxation),
}

#[derive(Clone, Debug)]
pub struct Move {
    /// An index into the capping's bounds.
    pub bound: usize,
    pub group: usize,
    pub ratio: f64,
    pub before: f64,
    pub after: f64,
    /// The bound that was broken. It differs from `after` where a buffer applies.
    pub limit: f64,
    pub receivers: Receivers,
    pub kind: MoveKind,
}

impl Move {
    pub fn is_relaxation(&self) -> bool {
        matches!(self.kind, MoveKind::Relax(..))
    }

    /// The groups that the move is about, each with its new weight.
    pub fn targets(&self) -> Vec<(usize, f64)> {
        match &self.kind {
            MoveKind::Several(_, targets) => targets.clone(),
            MoveKind::One | MoveKind::All(..) => vec![(self.group, self.after)],
            MoveKind::Relax(..) => Vec::new(),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Capping {
    /// The snapshot rows that take part. Their total weight never changes.
    pub rows: Vec<usize>,
    /// By member of `rows`.
    pub start: Vec<f64>,
    pub bounds: Vec<Bound>,
    pub moves: Vec<Move>,
}

impl Capping {
    pub fn iterations(&self) -> usize {
        self.iteration_at(self.moves.len())
    }

    /// The iterations among the first `moves` moves; a relaxation is not one.
    pub fn iteration_at(&self, moves: usize) -> usize {
        self.moves[..moves].iter().filter(|made| !made.is_relaxation()).count()
    }

    /// The first bound on each grouping.
    pub fn distinct_bounds(&self) -> impl Iterator<Item = usize> {
        let grouping = |index: usize| self.bounds[index].partition.grouping;
        (0..self.bounds.len()).filter(move |&index| (0..index).all(|earlier| grouping(earlier) != grouping(index)))
    }
}
