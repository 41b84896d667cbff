//! The commands and their options. The doc comments are the `--help` text.

mod common;
mod method;
mod over_time;
mod reading;
mod review;
mod values;

use std::path::PathBuf;

use clap::{Parser, Subcommand};
pub use common::*;
pub use method::Method;
pub use over_time::*;
pub use reading::*;
pub use review::*;

/// Explore equity index methodologies. With no command it opens the window.
#[derive(Parser)]
#[command(name = "indexlab", version, args_conflicts_with_subcommands = true)]
#[command(after_help = "indexlab is affiliated with no index provider, and does not give official weights.")]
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
    Run(Box<Run>),
    /// List a methodology's parameters: key, default, range and meaning
    Params {
        /// A methodology's name, or the path of a methodology file
        method: Method,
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
