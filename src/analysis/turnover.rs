//! The one-way move between two sets of weights, split by its cause.

/// Each part is half the sum of its absolute changes, so the three total the one-way turnover.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Turnover {
    pub additions: f64,
    pub deletions: f64,
    pub reweighting: f64,
}

impl Turnover {
    /// From each security's (weight before, weight after).
    pub fn of(weights: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let mut turnover = Self::default();
        for (before, after) in weights {
            let part = match (before > 0.0, after > 0.0) {
                (false, _) => &mut turnover.additions,
                (_, false) => &mut turnover.deletions,
                _ => &mut turnover.reweighting,
            };
            *part += (after - before).abs() / 2.0;
        }
        turnover
    }

    /// From the review's current index, if it has one.
    pub fn of_review(review: &crate::model::Review) -> Option<Self> {
        let (standing, current) = (review.standing.as_ref()?, review.context.current.as_ref()?);
        let gone = current.holdings.iter().zip(&standing.rows).filter(|(_, row)| row.is_none());
        let listed = standing.weights.iter().copied().zip(review.weights().iter().copied());
        Some(Self::of(listed.chain(gone.map(|(holding, _)| (holding.weight, 0.0)))))
    }

    pub fn total(self) -> f64 {
        self.additions + self.deletions + self.reweighting
    }
}
