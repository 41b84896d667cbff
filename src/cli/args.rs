//! The commands and their options. The doc comments are the `--help` text.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use jiff::civil::Date;

use crate::analysis::transition::{BOOK_PHASES, MAX_PHASES};
use crate::export::delimited::{Dialect, Separator};
use crate::export::weights::{DEFAULT_DECIMALS, Format, MAX_DECIMALS};
use crate::import::{DateOrder, Decimal, Filter, Scale};
use crate::model::{Field, Methodology, ReviewKind};

/// Explore equity index methodologies. With no command it opens the window.
#[derive(Parser)]
#[command(name = "indexlab", version, args_conflicts_with_subcommands = true)]
#[command(after_help = "indexlab is not affiliated with MSCI, and does not give its official weights.")]
pub struct Cli {
    /// Files to open in the window: a snapshot, then a current index; indicators, events, a scenario, a lesson or a history folder
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(subcommand)]
    pub command: Option<Command>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Review an index, and write its weights
    Run(Run),
    /// List a methodology's parameters: key, default, range and meaning
    Params {
        #[arg(value_parser = method())]
        method: &'static Methodology,
    },
    /// Say why a security, country or sector is in or out, and at what weight
    Explain(Explain),
    /// Rerun a review over a range of one or two parameters; CSV, a row a value
    Sweep(Sweep),
    /// Apply corporate events to a current index, and write the weights after them
    Events(Events),
    /// Replay a folder of dated snapshots; CSV, a row a date
    History(History),
    /// List a year's reviews with their effective, announcement and data dates
    Calendar(Calendar),
    /// Move from a current index to a target in phases; CSV, a column a phase
    Transition(Transition),
    /// Run the annual EM eligibility review of fem-select
    Eligibility(Eligibility),
    /// Generate the invented sample files in a folder
    Sample {
        /// Made if it is not there
        folder: PathBuf,
        /// Also write nine years of quarterly snapshots and their events, in FOLDER/history
        #[arg(long)]
        history: bool,
        /// Replace files that are already there
        #[arg(long)]
        force: bool,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

fn method() -> impl TypedValueParser<Value = &'static Methodology> {
    let known = Methodology::all().iter().map(|methodology| PossibleValue::new(methodology.id).help(methodology.title));
    PossibleValuesParser::new(known).try_map(|id| Methodology::named(&id).ok_or("unknown methodology"))
}

fn kind() -> impl TypedValueParser<Value = ReviewKind> {
    let kinds = [ReviewKind::Full, ReviewKind::Partial];
    PossibleValuesParser::new(kinds.map(ReviewKind::name))
        .try_map(move |name| kinds.into_iter().find(|kind| kind.name() == name).ok_or("unknown review"))
}

fn date(text: &str) -> Result<Date, String> {
    text.parse()
        .ok()
        .filter(|date: &Date| (1900..=2999).contains(&date.year()))
        .ok_or_else(|| "write a real date as YYYY-MM-DD".into())
}

fn pair(text: &str) -> Result<(String, String), String> {
    text.split_once('=')
        .map(|(key, value)| (key.trim().into(), value.into()))
        .ok_or_else(|| "write it as NAME=VALUE".into())
}

fn field_and_text(text: &str) -> Result<(Field, String), String> {
    let (key, value) = pair(text)?;
    let known = || {
        format!(
            "\"{key}\" is not one of our columns: {}",
            Field::ALL.iter().map(|field| field.key()).collect::<Vec<_>>().join(", ")
        )
    };
    Ok((Field::from_key(&key.to_lowercase()).ok_or_else(known)?, value))
}

fn field_and_unit(text: &str) -> Result<(Field, Scale), String> {
    let (field, unit) = field_and_text(text)?;
    Ok((
        field,
        Scale::from_str(&unit, true)
            .map_err(|_| "the unit must be fraction, percent, thousands, millions or billions")?,
    ))
}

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
#[command(next_help_heading = "Reading files")]
pub struct Reading {
    /// Read one of our columns from this header, as in "float_mcap=Market Cap"
    #[arg(long, value_name = "COLUMN=HEADER", value_parser = field_and_text)]
    pub map: Vec<(Field, String)>,
    /// The unit of a column's bare numbers: fraction, percent, thousands, millions or billions
    #[arg(long, value_name = "COLUMN=UNIT", value_parser = field_and_unit)]
    pub unit: Vec<(Field, Scale)>,
    /// Keep only some rows of the snapshot, as in "Country=Brazil|Chile" or "Market Cap>=1bn"
    #[arg(long, value_name = "CONDITION")]
    pub filter: Vec<Filter>,
    /// The snapshot's sheet in a workbook
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
    /// The code page of files that are not Unicode, such as windows-1250
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
    /// The decimal mark, where a file leaves it open
    #[arg(long)]
    pub decimal: Option<Decimal>,
    /// The order of day and month, where a file leaves it open
    #[arg(long)]
    pub date_order: Option<DateOrder>,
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
}

impl WeightsFormat {
    pub fn format(&self) -> Format {
        let separator =
            self.separator.unwrap_or(if self.decimal_comma { Separator::Semicolon } else { Separator::Comma });
        Format {
            decimals: self.decimals.into(),
            dialect: Dialect { separator, decimal_comma: self.decimal_comma, percent: self.percent },
        }
    }
}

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

#[derive(Args)]
pub struct Events {
    #[arg(value_parser = method())]
    pub method: &'static Methodology,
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
    #[arg(value_parser = method())]
    pub method: &'static Methodology,
    /// Snapshots with a date in their name or title, and any events and indicators files [default: the sample's history]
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
    /// Exit with status 3 if a limit is unmet at any review
    #[arg(long)]
    pub strict: bool,
}

#[derive(Args)]
pub struct Calendar {
    #[arg(value_parser = method())]
    pub method: &'static Methodology,
    #[arg(value_parser = clap::value_parser!(i16).range(1900..=2999))]
    pub year: i16,
    /// Dates that are not business days, one on each line
    #[arg(long, value_name = "FILE")]
    pub holidays: Option<PathBuf>,
    #[command(flatten)]
    pub out: Out,
}

#[derive(Args)]
pub struct Transition {
    #[arg(value_parser = method())]
    pub method: &'static Methodology,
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
    #[arg(value_parser = clap::value_parser!(i16).range(1900..=2999))]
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
