//! What an index's weights would have done against the parent's, over a price history.

use std::sync::Arc;

use jiff::civil::Date;

use crate::model::prices::{Frequency, Matches, PriceHistory};
use crate::model::{Grouping, Review, counted, percent};

/// A sample deviation needs two.
const FEWEST_RETURNS: usize = 2;
/// With fewer, a volatility is uncertain by more than a seventh of itself.
const FEW_RETURNS: usize = 24;

/// The yearly risk of an index's weights, held constant through a price history.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Risk {
    /// The deviation of the index's return less the parent's.
    pub tracking_error: f64,
    /// The deviation of the index's return.
    pub volatility: f64,
    /// The deviation of the parent's return.
    pub parent_volatility: f64,
    /// The slope of the index's return on the parent's.
    pub beta: f64,
    /// The share of the index that has no return at all, and so is taken to move with the parent.
    pub weight_without_history: f64,
}

impl Review {
    /// `None` unless [`Context::price_history`](crate::Context::price_history) gives the parent at least two returns up
    /// to the review's date.
    pub fn risk(&self) -> Option<Risk> {
        Some(Backtest::new(self, self.weights()).ok()?.risk())
    }
}

/// Why there are no risk figures.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum NoRisk {
    #[error("Risk figures need a price history (--price-history FILE).")]
    NoHistory,
    #[error(
        "There are no risk figures: the price history has no security of the parent, by id, ISIN, SEDOL or ticker. \
         Check that both files share one of them."
    )]
    NoMatch,
    #[error(
        "There are no risk figures: the price history needs three dates up to the review's, {0}. Give a longer \
         history, or a later date (--date YYYY-MM-DD)."
    )]
    TooShort(Date),
}

/// A group's part in the tracking error.
#[derive(Clone, Copy, Debug)]
pub struct Contribution {
    pub code: usize,
    /// Its weight less its weight in the parent.
    pub active_weight: f64,
    /// Those of one grouping total the tracking error.
    pub tracking_error: f64,
}

/// Constant weights, run through the periods up to the review's date in which the parent has a return.
pub struct Backtest<'a> {
    review: &'a Review,
    weights: &'a [f64],
    history: &'a PriceHistory,
    matches: Matches,
    dates: &'a [Date],
    /// By period of the whole history; NaN where it has none.
    parent: Arc<[f64]>,
    periods: Vec<usize>,
    /// By place in `periods`: the index's return less the parent's.
    active: Vec<f64>,
    frequency: Frequency,
}

impl<'a> Backtest<'a> {
    /// `weights` are by row. What they lack of 1 has no history.
    pub fn new(review: &'a Review, weights: &'a [f64]) -> Result<Self, NoRisk> {
        let history = review.context.price_history.as_ref().ok_or(NoRisk::NoHistory)?;
        let (matches, dates) = (history.series_by_row(&review.snapshot), history.dates_up_to(review.context.date));
        if !matches.iter().zip(review.parent()).any(|(series, weight)| series.is_some() && *weight > 0.0) {
            return Err(NoRisk::NoMatch);
        }
        let (parent, span) = (history.parent_returns(&matches, review.parent()), dates.len().saturating_sub(1));
        let periods: Vec<_> = (0..span).filter(|&period| !parent[period].is_nan()).collect();
        if periods.len() < FEWEST_RETURNS {
            return Err(NoRisk::TooShort(review.context.date));
        }
        // A missing return is the parent's own, so only those that are there can differ from it.
        let sums = history.sums(&matches, weights.iter().zip(review.parent()).map(|(own, parent)| own - parent), span);
        let active =
            periods.iter().map(|&period| sums.returns[period] - sums.weights[period] * parent[period]).collect();
        let frequency = Frequency::of(&dates[periods[0]..=periods[periods.len() - 1] + 1]);
        Ok(Self { review, weights, history, matches, dates, parent, periods, active, frequency })
    }

    pub fn risk(&self) -> Risk {
        let parent: Vec<_> = self.periods.iter().map(|&period| self.parent[period]).collect();
        let index: Vec<_> = parent.iter().zip(&self.active).map(|(parent, active)| parent + active).collect();
        let yearly = |returns: &[f64]| deviation(returns) * self.frequency.periods_a_year().sqrt();
        Risk {
            tracking_error: yearly(&self.active),
            volatility: yearly(&index),
            parent_volatility: yearly(&parent),
            beta: covariance(&index, &parent) / covariance(&parent, &parent),
            weight_without_history: self.weight_without_history(self.weights),
        }
    }

    fn span(&self) -> usize {
        self.dates.len() - 1
    }

    fn weight_without_history(&self, weights: &[f64]) -> f64 {
        let has_history =
            |series: &Option<usize>| series.is_some_and(|series| self.history.returns(series).count(self.span()) > 0);
        let covered: f64 = self.matches.iter().zip(weights).filter(|(own, _)| has_history(own)).map(|own| own.1).sum();
        if covered > 1.0 - 1e-9 { 0.0 } else { 1.0 - covered }
    }

    pub fn return_count(&self) -> usize {
        self.periods.len()
    }

    pub fn frequency(&self) -> Frequency {
        self.frequency
    }

    /// The first date and the last.
    pub fn range(&self) -> (Date, Date) {
        (self.dates[self.periods[0]], self.dates[self.periods[self.periods.len() - 1] + 1])
    }

    /// What the figures rest on, and how much weight had no history.
    pub fn basis(&self) -> String {
        let ((from, to), count) = (self.range(), self.return_count());
        let returns = counted(count, &format!("{} return", self.frequency.name()));
        let rough = if count < FEW_RETURNS { ", which is few" } else { "" };
        let lacking = match [self.weights, self.review.parent()].map(|weights| self.weight_without_history(weights)) {
            [0.0, 0.0] => "All of the weight has a history.".into(),
            [index, parent] => format!(
                "{} of the index's weight and {} of the parent's has no history, and is taken to move with the parent.",
                percent(index),
                percent(parent)
            ),
        };
        format!("Risk is measured on {returns}{rough}, from {from} to {to}. {lacking}")
    }

    /// By row: its active weight, times the covariance of its return over the parent's with the index's, over the
    /// tracking error.
    pub fn contributions(&self) -> Contributions<'a> {
        let (centre, spread) = (mean(&self.active), deviation(&self.active));
        let scale = self.frequency.periods_a_year().sqrt() / (spread * (self.active.len() - 1) as f64);
        let mut loads = vec![0.0; self.span()];
        let mut parent_loads = loads.clone();
        for (&period, active) in self.periods.iter().zip(&self.active).filter(|_| spread > 0.0) {
            loads[period] = (active - centre) * scale;
            parent_loads[period] = loads[period] * self.parent[period];
        }
        let of_parent: f64 = parent_loads.iter().sum();
        let active: Vec<_> = self.weights.iter().zip(self.review.parent()).map(|(own, parent)| own - parent).collect();
        let contribution = |(series, &weight): (&Option<usize>, &f64)| {
            let Some(returns) = series.filter(|_| weight != 0.0).map(|own| self.history.returns(own)) else {
                return 0.0;
            };
            let own: f64 = loads.iter().zip(&returns.values).map(|(load, value)| load * value).sum();
            let in_gaps: f64 = returns.gaps.iter().cloned().flatten().map_while(|gap| parent_loads.get(gap)).sum();
            weight * (own + in_gaps - of_parent)
        };
        Contributions {
            review: self.review,
            by_row: self.matches.iter().zip(&active).map(contribution).collect(),
            active,
        }
    }
}

pub struct Contributions<'a> {
    review: &'a Review,
    by_row: Vec<f64>,
    active: Vec<f64>,
}

impl Contributions<'_> {
    /// Largest first. Groups that add nothing are left out.
    pub fn by(&self, grouping: Grouping) -> Vec<Contribution> {
        let labels = self.review.snapshot.labels(grouping);
        let totals = labels.totals(&self.by_row).into_iter().zip(labels.totals(&self.active)).enumerate();
        let mut groups: Vec<_> = totals
            .map(|(code, (tracking_error, active_weight))| Contribution { code, active_weight, tracking_error })
            .filter(|own| own.tracking_error.abs() > 1e-12)
            .collect();
        groups.sort_by(|a, b| b.tracking_error.total_cmp(&a.tracking_error));
        groups
    }
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// Of a sample.
fn covariance(a: &[f64], b: &[f64]) -> f64 {
    let (mean_a, mean_b) = (mean(a), mean(b));
    a.iter().zip(b).map(|(a, b)| (a - mean_a) * (b - mean_b)).sum::<f64>() / (a.len() as f64 - 1.0)
}

/// Of a sample; NaN for fewer than two values.
pub fn deviation(values: &[f64]) -> f64 {
    if values.len() < FEWEST_RETURNS { f64::NAN } else { covariance(values, values).sqrt() }
}
