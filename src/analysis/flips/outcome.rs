//! The outcome that is to be turned, and the reruns that show whether it has.

use std::time::{Duration, Instant};

use super::search::Tried;
use crate::analysis::explain::{Decision, Subject, Weighting};
use crate::methodology;
use crate::model::{Check, Context, Grouping, NoIndex, Params, Progress, Review, Side, Snapshot, Text};

#[derive(Clone, Debug, PartialEq)]
pub enum Turn {
    Enters,
    Leaves,
    /// It stays in the index, and this step no longer holds it, or its group, at this kind of bound.
    IsFreed {
        step: Text,
        grouping: Grouping,
        side: Side,
    },
}

impl Turn {
    pub fn has_come(&self, review: &Review, subject: &Subject) -> bool {
        let rows = subject.rows_in(&review.snapshot);
        let member = rows.iter().find(|&&row| review.weights()[row] > 0.0);
        match self {
            Self::Enters => member.is_some(),
            Self::Leaves => member.is_none() && !rows.is_empty(),
            Self::IsFreed { .. } => member.is_some_and(|&row| Self::freeing(review, row).as_ref() != Some(self)),
        }
    }

    fn freeing(review: &Review, row: usize) -> Option<Self> {
        let Weighting::Held(step, bound) = Weighting::of(review, row) else { return None };
        let step = review.steps[step].title.clone();
        Some(Self::IsFreed { step, grouping: bound.partition.grouping, side: bound.side })
    }

    /// Follows "It would".
    pub fn told(&self, snapshot: &Snapshot) -> String {
        match self {
            Self::Enters => "enter".into(),
            Self::Leaves => "be left out".into(),
            Self::IsFreed { grouping, side, .. } => {
                format!("no longer be held by the {} {}", snapshot.grouping_noun(*grouping), side.noun())
            }
        }
    }
}

/// A test with the title of its step.
pub type Test = (Text, Check);

pub struct Question<'a> {
    pub review: &'a Review,
    pub subject: &'a Subject,
    /// For a group, that of the security that got furthest.
    pub row: usize,
    pub turn: Turn,
    context: Context,
    deadline: Instant,
}

impl<'a> Question<'a> {
    /// `None` for a group that is in the index, which no one test decides.
    pub fn new(review: &'a Review, subject: &'a Subject, progress: &Progress, patience: Duration) -> Option<Self> {
        let decisions =
            subject.rows_in(&review.snapshot).into_iter().map(|row| (row, Decision::membership(review, row)));
        let (row, decision) = decisions.rev().max_by_key(|(_, decision)| (decision.is_in, decision.step))?;
        let turn = match Turn::freeing(review, row) {
            _ if !decision.is_in => Turn::Enters,
            _ if subject.grouping != Grouping::Security => return None,
            Some(turn @ Turn::IsFreed { grouping: Grouping::Security | Grouping::Issuer | Grouping::Entity, .. }) => {
                turn
            }
            Some(turn) if decision.step == 0 => turn,
            _ => Turn::Leaves,
        };
        let context = Context { progress: progress.clone(), ..review.context.clone() };
        Some(Self { review, subject, row, turn, context, deadline: Instant::now() + patience })
    }

    /// The test that let it in or left it out, in this review or a rerun of it.
    pub fn deciding_test(review: &Review, row: usize) -> Option<Test> {
        let decision = Decision::membership(review, row);
        Some((review.steps[decision.step].title.clone(), decision.check?.clone()))
    }

    pub fn rerun(&self, snapshot: &Snapshot, params: &Params) -> Result<Review, Tried> {
        if Instant::now() > self.deadline || self.context.progress.is_cancelled() {
            return Err(Tried::GaveUp);
        }
        methodology::review_without_offers(snapshot, params, &self.context).map_err(|why| match why {
            NoIndex::Cancelled => Tried::GaveUp,
            _ => Tried::NoIndex,
        })
    }

    pub fn has_turned(&self, review: &Review) -> bool {
        self.turn.has_come(review, self.subject)
    }
}
