//! The options of the commands that follow an index through time.

use std::path::PathBuf;

use clap::Args;

use super::common::{Given, Out, Settings, WeightsFormat};
use super::method::Method;
use super::reading::Reading;
use super::values::kind;
use crate::analysis::calendar::YEARS;
use crate::analysis::transition::{BOOK_PHASES, MAX_PHASES};
use crate::model::ReviewKind;

#[derive(Args)]
pub struct Events {
    /// A methodology's name, or the path of a methodology file
    pub method: Method,
    /// The index before the events
    #[arg(long, value_name = "FILE")]
    pub current: PathBuf,
    /// The columns are date, type, id, other_id and share
    #[arg(long, value_name = "FILE")]
    pub events: PathBuf,
    /// Says who is in the parent, and in which group entity
    #[arg(long, value_name = "FILE")]
    pub snapshot: Option<PathBuf>,
    #[command(flatten)]
    pub settings: Settings,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub out: Out,
    #[command(flatten)]
    pub format: WeightsFormat,
    /// Write each event with its weights before and after
    #[arg(long, value_name = "FILE")]
    pub log: Option<PathBuf>,
}

#[derive(Args)]
pub struct History {
    /// A methodology's name, or the path of a methodology file
    pub method: Method,
    /// Snapshots with a date in their name or title, and any events and indicators files; or one file of many dates [default: the sample's history]
    pub folder: Option<PathBuf>,
    /// The index before the first date; without it, an initial construction
    #[arg(long, value_name = "FILE")]
    pub current: Option<PathBuf>,
    /// Corporate events, in place of any in the folder
    #[arg(long, value_name = "FILE")]
    pub events: Option<PathBuf>,
    /// Country statistics, ahead of any in the folder
    #[arg(long, value_name = "FILE")]
    pub indicators: Vec<PathBuf>,
    /// Adjusted closes to follow, in place of the snapshots' prices
    #[arg(long, value_name = "FILE|FOLDER")]
    pub price_history: Option<PathBuf>,
    /// Drift by market value, although there is a price column
    #[arg(long)]
    pub ignore_price: bool,
    /// Review every snapshot in this way, in place of following the calendar
    #[arg(long, value_parser = kind())]
    pub review: Option<ReviewKind>,
    /// Switch off each step that lacks its column, in place of stopping
    #[arg(long)]
    pub skip_missing: bool,
    #[command(flatten)]
    pub settings: Settings,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub out: Out,
    /// Write each date's weights file into this folder
    #[arg(long, value_name = "FOLDER")]
    pub out_dir: Option<PathBuf>,
    /// Write each event with its weights before and after
    #[arg(long, value_name = "FILE")]
    pub log: Option<PathBuf>,
    /// Write the closing figures of the index and its parent, as JSON
    #[arg(long, value_name = "FILE")]
    pub summary: Option<PathBuf>,
    /// Exit with status 3 if a limit is unmet at any review
    #[arg(long)]
    pub strict: bool,
}

#[derive(Args)]
pub struct Calendar {
    /// A methodology's name, or the path of a methodology file
    pub method: Method,
    #[arg(value_parser = clap::value_parser!(i16).range(i64::from(*YEARS.start())..=i64::from(*YEARS.end())))]
    pub year: i16,
    /// Dates that are not business days, one on each line
    #[arg(long, value_name = "FILE")]
    pub holidays: Option<PathBuf>,
    #[command(flatten)]
    pub out: Out,
}

#[derive(Args)]
pub struct Transition {
    /// A methodology's name, or the path of a methodology file
    pub method: Method,
    /// The weights to reach [default: the result of the review]
    #[arg(long, value_name = "FILE")]
    pub target: Option<PathBuf>,
    /// The number of phases
    #[arg(long, value_name = "N", default_value_t = BOOK_PHASES as u8, value_parser = clap::value_parser!(u8).range(1..=MAX_PHASES as i64))]
    pub phases: u8,
    /// Dated snapshots, one for each phase, by which both indexes drift [default: unchanged prices]
    #[arg(long, value_name = "FOLDER")]
    pub prices: Option<PathBuf>,
    #[command(flatten)]
    pub given: Given,
    #[command(flatten)]
    pub out: Out,
    /// Write the turnover of each phase
    #[arg(long, value_name = "FILE")]
    pub log: Option<PathBuf>,
}

#[derive(Args)]
pub struct Eligibility {
    /// The year of the November review
    #[arg(value_parser = clap::value_parser!(i16).range(i64::from(*YEARS.start())..=i64::from(*YEARS.end())))]
    pub year: i16,
    /// Files with acwi_weight and gni_per_capita [default: the sample's]
    #[arg(long, value_name = "FILE")]
    pub indicators: Vec<PathBuf>,
    /// Says which countries are emerging markets
    #[arg(long, value_name = "FILE")]
    pub snapshot: Option<PathBuf>,
    #[command(flatten)]
    pub settings: Settings,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub out: Out,
}
