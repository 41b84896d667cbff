//! The options that several commands take.

use std::path::PathBuf;

use clap::Args;
use jiff::civil::Date;

use super::reading::Reading;
use super::values::{date, kind, pair};
use crate::export::delimited::{Dialect, Separator};
use crate::export::weights::{DEFAULT_DECIMALS, Format, MAX_DECIMALS};
use crate::model::ReviewKind;

#[derive(Args)]
#[command(next_help_heading = "Parameters")]
pub struct Settings {
    /// Start from a preset; capped has 25/50, 10/40 and 10
    #[arg(long, value_name = "NAME")]
    pub preset: Option<String>,
    /// Set a parameter, as in top_two_cap.max=35%; see `indexlab params`
    #[arg(long, value_name = "KEY=VALUE", value_parser = pair)]
    pub set: Vec<(String, String)>,
}

#[derive(Args)]
#[command(next_help_heading = "Inputs")]
pub struct Given {
    /// The securities and their data [default: the invented sample]
    #[arg(long, value_name = "FILE")]
    pub snapshot: Option<PathBuf>,
    /// The index before the review; without it, an initial construction
    #[arg(long, value_name = "FILE")]
    pub current: Option<PathBuf>,
    /// Use the sample's own current index
    #[arg(long, conflicts_with_all = ["current", "snapshot"])]
    pub sample_current: bool,
    /// Bring the current index to the snapshot's prices first, so that turnover counts only trades
    #[arg(long)]
    pub reprice: bool,
    /// Prices by date, or a folder of dated snapshots, for tracking error, volatility and beta
    #[arg(long, value_name = "FILE|FOLDER")]
    pub price_history: Option<PathBuf>,
    /// Country statistics; a later file only fills what the earlier ones lack
    #[arg(long, value_name = "FILE")]
    pub indicators: Vec<PathBuf>,
    /// Add a file's columns to the snapshot, by id, ISIN or ticker
    #[arg(long, value_name = "FILE")]
    pub join: Vec<PathBuf>,
    /// The effective date [default: the snapshot's own, else today]
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = date)]
    pub date: Option<Date>,
    /// The kind of review [default: full]
    #[arg(long, value_parser = kind())]
    pub review: Option<ReviewKind>,
    /// Switch off each step that lacks its column, in place of stopping
    #[arg(long)]
    pub skip_missing: bool,
    /// Start from a saved scenario; the other options override it
    #[arg(long, value_name = "FILE")]
    pub scenario: Option<PathBuf>,
    /// Go on although the scenario's inputs have changed
    #[arg(long, requires = "scenario")]
    pub accept_changed: bool,
    #[command(flatten)]
    pub settings: Settings,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Out {
    /// Where to write the result [default: standard output]
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// Allow an output to replace one of the inputs
    #[arg(long)]
    pub force: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct WeightsFormat {
    /// Decimals of the weights, which still total exactly 1
    #[arg(long, value_name = "N", default_value_t = DEFAULT_DECIMALS as u8, value_parser = clap::value_parser!(u8).range(0..=MAX_DECIMALS as i64))]
    decimals: u8,
    /// Write weights as 12.5% in place of 0.125
    #[arg(long)]
    percent: bool,
    /// What divides the columns of the weights file [default: comma, or semicolon with --decimal-comma]
    #[arg(long, value_enum)]
    separator: Option<Separator>,
    /// Write weights as 0,125
    #[arg(long)]
    decimal_comma: bool,
    /// Start CSV with the byte-order mark that Excel needs to read accented names
    #[arg(long)]
    bom: bool,
}

impl WeightsFormat {
    pub fn format(&self) -> Format {
        let separator = self.separator.unwrap_or(Separator::usual(self.decimal_comma));
        Format {
            decimals: self.decimals.into(),
            dialect: Dialect {
                separator,
                decimal_comma: self.decimal_comma,
                percent: self.percent,
                byte_order_mark: self.bom,
            },
        }
    }
}
