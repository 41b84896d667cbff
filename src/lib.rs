//! Equity index methodologies as a pure function that explains itself.
//!
//! [`review`] takes a [`Snapshot`] of securities, the [`Params`] of a [`Methodology`] and a [`Context`], and gives a
//! [`Review`]: the weights, with every limit checked again on them.
//!
//! ```
//! use indexlab::{Context, Date, Methodology, Params, Snapshot, review};
//!
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let snapshot = Snapshot::parse("id,float_mcap\nA,60\nB,30\nC,10\n")?;
//! let mut params = Params::new(Methodology::named("capped").ok_or("no such methodology")?);
//! params.set("security_cap.max", "50%")?;
//! params.set("entity_cap.enabled", "false")?;
//!
//! let index = review(&snapshot, &params, &Context::new(Date::new(2026, 11, 30)?))?;
//! assert!(index.weight("B").is_some_and(|weight| (weight - 0.375).abs() < 1e-12));
//! assert!(index.limits().iter().all(|limit| !limit.is_unmet()));
//! # Ok(())
//! # }
//! ```
//!
//! indexlab is not affiliated with MSCI, and does not give its official weights.

// Some of the analysis is reached only from the window.
#![cfg_attr(not(feature = "gui"), allow(dead_code, unused_imports))]

mod analysis;
mod api;
#[cfg(feature = "gui")]
mod app;
mod cli;
mod export;
mod import;
#[cfg(feature = "gui")]
mod lessons;
mod methodology;
mod model;
mod present;
mod rules;
mod sample;
mod scenario;

pub use analysis::risk::Risk;
pub use api::review;
#[cfg(feature = "gui")]
#[doc(hidden)]
pub use app::App;
#[doc(hidden)]
pub use cli::main as run_command_line;
pub use import::ImportError;
pub use jiff::civil::Date;
pub use model::prices::PriceHistory;
pub use model::{
    Constituent, Context, CurrentIndex, Indicators, Limit, Methodology, NoIndex, ParamError, Params, Review,
    ReviewKind, Snapshot,
};
