//! What each step removed, added or moved.

use crate::model::Review;

#[derive(Clone, Debug, Default)]
pub struct Level {
    /// The securities that hold weight after the step.
    pub count: usize,
    pub removed: usize,
    pub added: usize,
    /// The share of the parent's weight that those left make up.
    pub coverage: f64,
    /// The weight that changed hands; where the step removes securities, at least theirs.
    pub moved: f64,
}

/// By step. The first step starts from the whole snapshot.
pub fn levels(review: &Review) -> Vec<Level> {
    let parent = review.parent();
    let level = |index: usize| {
        let (before, after) = (&review.steps[index.saturating_sub(1)].weights, &review.steps[index].weights);
        let mut level = Level::default();
        for ((&old, &new), parent) in before.iter().zip(after).zip(parent) {
            level.count += usize::from(new > 0.0);
            level.removed += usize::from(new == 0.0 && (old > 0.0 || index == 0));
            level.added += usize::from(new > 0.0 && old == 0.0);
            level.coverage += if new > 0.0 { *parent } else { 0.0 };
            level.moved += (old - new).max(0.0);
        }
        level
    };
    (0..review.steps.len()).map(level).collect()
}

/// The rows that a step removed or added; if there are none, those whose weight it changed, most first.
pub fn affected(review: &Review, step: usize) -> Vec<usize> {
    let (before, after) = (&review.steps[step.saturating_sub(1)].weights, &review.steps[step].weights);
    let turned: Vec<_> =
        (0..after.len()).filter(|&row| (step == 0 || before[row] > 0.0) != (after[row] > 0.0)).collect();
    if !turned.is_empty() {
        return turned;
    }
    let change = |row: usize| (after[row] - before[row]).abs();
    let mut moved: Vec<_> = (0..after.len()).filter(|&row| change(row) > 1e-13).collect();
    moved.sort_by(|&a, &b| change(b).total_cmp(&change(a)));
    moved
}
