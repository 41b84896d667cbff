//! The options of the commands on one review.

use std::path::PathBuf;

use clap::Args;

use super::common::{Given, Out, WeightsFormat};
use super::values::{method, pair};
use crate::model::Methodology;

#[derive(Args)]
pub struct Run {
    #[arg(value_parser = method(), required_unless_present = "scenario")]
    pub method: Option<&'static Methodology>,
    #[command(flatten)]
    pub given: Given,
    #[command(flatten)]
    pub out: Out,
    #[command(flatten)]
    pub format: WeightsFormat,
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

#[derive(Args)]
pub struct Explain {
    #[arg(value_parser = method())]
    pub method: &'static Methodology,
    /// A security's id or name, a country or a sector
    pub id: String,
    #[command(flatten)]
    pub given: Given,
}

#[derive(Args)]
pub struct Sweep {
    #[arg(value_parser = method(), required_unless_present = "scenario")]
    pub method: Option<&'static Methodology>,
    /// STEPS evenly spaced values, both ends included; give it twice for a grid
    #[arg(long, required = true, value_name = "KEY=FROM:TO:STEPS", value_parser = pair)]
    pub vary: Vec<(String, String)>,
    /// Report these figures in place of the key ones, such as average_pb or weight_of_Brazil
    #[arg(long, value_name = "NAME")]
    pub figure: Vec<String>,
    #[command(flatten)]
    pub given: Given,
    #[command(flatten)]
    pub out: Out,
}
