//! Turns tables and charts into files.

pub mod delimited;
pub mod picture;
pub mod report;
mod rounding;
pub mod save;
#[cfg(feature = "gui")]
pub mod slides;
pub mod summary;
pub mod text;
pub mod weights;
pub mod workbook;

use std::sync::Arc;

use crate::analysis::compare::{Baseline, Comparison};
use crate::model::Review;
use crate::scenario::{Inputs, Scenario};

/// A finished review with all that went into it.
#[derive(Clone, Copy)]
pub struct Finished<'a> {
    pub scenario: &'a Scenario,
    pub inputs: &'a Inputs,
    pub review: &'a Arc<Review>,
}

impl Finished<'_> {
    /// Against the current index, or with none against the parent.
    fn changes(self) -> Option<Comparison> {
        Comparison::new(self.review, &Baseline::current()).or_else(|| Comparison::new(self.review, &Baseline::parent()))
    }
}

#[cfg(test)]
mod tests;
