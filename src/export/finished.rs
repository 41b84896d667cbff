//! A finished review, with all that its files tell of it.

use std::sync::Arc;

use super::pro_forma::Available;
use crate::analysis::compare::{Baseline, Comparison, Fund};
use crate::analysis::risk::{Backtest, NoRisk};
use crate::import::Origin;
use crate::model::Review;
use crate::present::table::Table;
use crate::present::tables::{comparison, setup};
use crate::scenario::{Inputs, Scenario};

#[derive(Clone, Copy)]
pub struct Finished<'a> {
    pub scenario: &'a Scenario,
    pub inputs: &'a Inputs,
    pub review: &'a Arc<Review>,
}

/// All that a review is set beside.
pub struct Baselines {
    pub all: Vec<Baseline>,
    /// Why a comparison is not among them.
    pub warnings: Vec<String>,
}

impl<'a> Finished<'a> {
    pub fn available(self) -> Available<'a> {
        Available { snapshot: &self.review.snapshot, reports: &self.inputs.reports }
    }

    /// Against the current index, or with none against the parent.
    pub fn changes(self) -> Option<Comparison> {
        [Baseline::current(), Baseline::parent()].iter().find_map(|own| Comparison::new(self.review, own))
    }

    /// Hands over the table of the trades from the current index.
    pub fn with_trades<T>(self, fund: Fund, write: impl FnOnce(&Table) -> T) -> Result<T, String> {
        let changes = Comparison::new(self.review, &Baseline::current())
            .ok_or("A trade list starts from a current index. Give one (--current FILE).")?;
        Ok(write(&comparison::trades(&changes, fund)))
    }

    /// Runs the scenario's comparisons.
    pub fn baselines(self) -> Baselines {
        let mut baselines = Baselines { all: vec![Baseline::current()], warnings: Vec::new() };
        for outcome in self.scenario.baselines(self.inputs) {
            outcome.map_or_else(|why| baselines.warnings.push(why), |own| baselines.all.push(own));
        }
        baselines.all.push(Baseline::parent());
        baselines
    }

    pub fn backtest(self) -> Result<Backtest<'a>, NoRisk> {
        Backtest::new(self.review, self.review.weights())
    }

    /// Why a price history of the user's own gave no figures.
    pub fn risk_warning(self) -> Option<String> {
        self.scenario.data.prices.as_ref().filter(|source| !matches!(source.origin, Origin::Sample(_)))?;
        self.backtest().err().map(|why| why.to_string())
    }

    /// The review's own, and those about its turnover and risk.
    pub fn warnings(self) -> impl Iterator<Item = String> {
        let own = self.review.warnings().map(String::from);
        own.chain(self.scenario.repricing_warning(self.inputs)).chain(self.risk_warning())
    }

    /// How the files were read, and what turnover and risk rest on.
    pub fn notes(self) -> impl Iterator<Item = String> {
        let basis = self.backtest().ok().map(|own| own.basis());
        self.inputs.notes().chain(self.scenario.repricing_notes(self.inputs)).chain(basis)
    }

    pub fn about(self, baselines: &Baselines) -> Table<'a> {
        setup::about(self.scenario, self.review, self.warnings().chain(baselines.warnings.clone()), self.notes())
    }
}
