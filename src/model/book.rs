//! The rules of a built-in methodology.

use super::{Methodology, Need, Outcome, Params, Run, Snapshot};

#[derive(Debug)]
pub struct Book {
    pub methodology: &'static Methodology,
    pub needs: &'static [Need],
    pub events: EventRules,
    pub run: fn(&mut Run) -> Outcome,
}

#[derive(Clone, Copy, Debug)]
pub enum SpinOff {
    NotAdded,
    /// With the test of whether a row of a snapshot is in the parent.
    AddedIfInParent(fn(&Snapshot, &Params, usize) -> bool),
    Added,
}

/// How corporate events are treated between reviews.
#[derive(Clone, Copy, Debug)]
pub struct EventRules {
    pub spin_off: SpinOff,
    /// Otherwise a change of shares or float is neutralised.
    pub follows_shares: bool,
    /// Whether constraint factors pass to merged and newly created securities.
    pub carries_factors: bool,
    /// Runs on the drifted weights after each date's events, and may change them.
    pub daily: Option<fn(&mut Run) -> Outcome>,
    /// Runs on the drifted target at each later phase of a transition.
    pub in_transition: Option<fn(&mut Run) -> Outcome>,
}

impl EventRules {
    pub const fn new(spin_off: SpinOff, follows_shares: bool) -> Self {
        Self { spin_off, follows_shares, carries_factors: false, daily: None, in_transition: None }
    }
}
