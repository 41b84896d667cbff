//! The options of the commands on one review.

use std::path::PathBuf;

use clap::Args;

use super::common::{Given, Out, WeightsFormat};
use super::method::Method;
use super::values::{amount, pair, share};
use crate::analysis::compare::Fund;
use crate::export::pro_forma::ProForma;

#[derive(Args)]
pub struct Run {
    /// A methodology's name, or the path of a methodology file
    #[arg(required_unless_present = "scenario")]
    pub method: Option<Method>,
    #[command(flatten)]
    pub given: Given,
    #[command(flatten)]
    pub out: Out,
    #[command(flatten)]
    pub format: WeightsFormat,
    /// Add these columns to the weights: our keys or the snapshot's own headers, as in "isin,Desk"
    #[arg(long, value_name = "LIST")]
    columns: Vec<String>,
    /// Add index shares for an index of this value, such as 100m, in the currency of the prices
    #[arg(long, value_name = "V", value_parser = amount)]
    index_value: Option<f64>,
    /// Write the trades from the current index
    #[arg(long, value_name = "FILE")]
    pub trades: Option<PathBuf>,
    /// The fund that makes the trades [default: the index value, else 100m]
    #[arg(long, value_name = "V", value_parser = amount, requires = "trades")]
    fund_size: Option<f64>,
    /// The fund's share of a day's trading, for the days to trade [default: 20%]
    #[arg(long, value_name = "SHARE", value_parser = share, requires = "trades")]
    participation: Option<f64>,
    /// Write the weights beside those of the current index, the scenario's comparisons and the parent
    #[arg(long, value_name = "FILE")]
    pub comparisons: Option<PathBuf>,
    /// Write the capping moves, a row an iteration
    #[arg(long, value_name = "FILE")]
    pub trace: Option<PathBuf>,
    /// Write every security's deciding rule, scores and weight after each step
    #[arg(long, value_name = "FILE")]
    pub audit: Option<PathBuf>,
    /// Write the parameters, figures, limits and warnings as JSON
    #[arg(long, value_name = "FILE")]
    pub summary: Option<PathBuf>,
    /// Write an Excel workbook
    #[arg(long, value_name = "FILE")]
    pub workbook: Option<PathBuf>,
    /// Write an HTML report
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    /// Save all of this as a scenario
    #[arg(long, value_name = "FILE")]
    pub save_scenario: Option<PathBuf>,
    /// Exit with status 3 if a limit is unmet
    #[arg(long)]
    pub strict: bool,
}

impl Run {
    /// `is_column` tells a header that has a comma in it from a list.
    pub fn pro_forma(&self, is_column: impl Fn(&str) -> bool) -> ProForma {
        let names =
            self.columns.iter().flat_map(|list| list.split(|c| c == ',' && !is_column(list)).collect::<Vec<_>>());
        let columns = names.map(str::trim).filter(|name| !name.is_empty()).map(String::from).collect();
        ProForma { columns, index_value: self.index_value }
    }

    pub fn fund(&self) -> Fund {
        let usual = Fund::default();
        Fund {
            size: self.fund_size.or(self.index_value).unwrap_or(usual.size),
            participation: self.participation.unwrap_or(usual.participation),
        }
    }
}

#[derive(Args)]
pub struct Explain {
    /// A methodology's name, or the path of a methodology file
    pub method: Method,
    /// A security's id or name, a country or a sector
    pub id: String,
    #[command(flatten)]
    pub given: Given,
}

#[derive(Args)]
pub struct Sweep {
    /// A methodology's name, or the path of a methodology file
    #[arg(required_unless_present = "scenario")]
    pub method: Option<Method>,
    /// STEPS evenly spaced values, both ends included; give it twice for a grid
    #[arg(long, required = true, value_name = "KEY=FROM:TO:STEPS", value_parser = pair)]
    pub vary: Vec<(String, String)>,
    /// Report these figures in place of the key ones, such as tracking_error, average_pb or weight_of_Brazil
    #[arg(long, value_name = "NAME")]
    pub figure: Vec<String>,
    #[command(flatten)]
    pub given: Given,
    #[command(flatten)]
    pub out: Out,
}
