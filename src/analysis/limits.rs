//! Tells a limit that its book lets a later step move from one that is really breached.

use crate::model::{InBook, Limit, Review};

/// The later step that moved a limit which had held, if a book puts the two in that order.
/// A user's own order has no such authority: it is more likely a mistake.
pub fn allowed_mover(review: &Review, limit: &Limit) -> Option<usize> {
    let is_a_book =
        !review.params.is_own() && review.params.sections().iter().any(|section| !section.reference.is_empty());
    limit.moved_by.filter(|_| (is_a_book || limit.in_book == Some(InBook::Moved)) && limit.is_unmet())
}

pub fn breaches(review: &Review) -> impl Iterator<Item = &Limit> {
    review.limits.iter().filter(|limit| limit.is_unmet() && allowed_mover(review, limit).is_none())
}

/// Each step that moved some limits as its book allows, with how many.
pub fn movers(review: &Review) -> Vec<(usize, usize)> {
    let mut steps: Vec<_> = review.limits.iter().filter_map(|limit| allowed_mover(review, limit)).collect();
    steps.sort_unstable();
    steps.chunk_by(|a, b| a == b).map(|same| (same[0], same.len())).collect()
}
