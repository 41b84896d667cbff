//! Everything a review reads besides the snapshot and the parameters.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use super::prices::PriceHistory;
use super::{CurrentIndex, Indicators};

/// How much of the index a review reconsiders. With no current index, a full review is an initial construction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ReviewKind {
    /// Selects and weights afresh, with the book's buffers for current constituents.
    #[default]
    Full,
    /// The lighter review of the quarters in between. It needs a current index.
    Partial,
}

impl ReviewKind {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Full => "full",
            Self::Partial => "partial",
        }
    }
}

/// The date, the kind of review, and the inputs beside the snapshot.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Context {
    /// The date on which the review takes effect.
    pub date: Date,
    /// Full or partial.
    pub kind: ReviewKind,
    /// The index before the review; `None` for an initial construction.
    pub current: Option<CurrentIndex>,
    /// Country statistics, for `workforce`.
    pub indicators: Indicators,
    /// Past prices, for [`Review::risk`](crate::Review::risk). They never change the weights.
    pub price_history: Option<PriceHistory>,
    /// Switch off each step that lacks its column, in place of stopping.
    pub skip_missing: bool,
    pub(crate) progress: Progress,
}

impl Context {
    /// An initial construction on this date.
    pub fn new(date: Date) -> Self {
        Self {
            date,
            kind: ReviewKind::Full,
            current: None,
            indicators: Indicators::default(),
            price_history: None,
            skip_missing: false,
            progress: Progress::default(),
        }
    }

    pub(crate) fn kind_name(&self) -> &'static str {
        if self.current.is_none() { "initial" } else { self.kind.name() }
    }
}

/// Lets long work report how far it is, and be told to stop.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<ProgressState>);

#[derive(Debug, Default)]
struct ProgressState {
    cancelled: AtomicBool,
    done: AtomicUsize,
    total: AtomicUsize,
}

impl Progress {
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.cancelled.load(Ordering::Relaxed)
    }

    pub fn expect(&self, steps: usize) {
        self.0.total.fetch_add(steps, Ordering::Relaxed);
    }

    pub fn advance(&self) {
        self.0.done.fetch_add(1, Ordering::Relaxed);
    }

    pub fn fraction(&self) -> f32 {
        self.0.done.load(Ordering::Relaxed) as f32 / self.0.total.load(Ordering::Relaxed).max(1) as f32
    }
}
