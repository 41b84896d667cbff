//! Turns tables and charts into files.

pub mod delimited;
pub mod picture;
pub mod pro_forma;
pub mod report;
mod rounding;
pub mod save;
#[cfg(feature = "gui")]
pub mod slides;
pub mod summary;
pub mod text;
pub mod weights;
pub mod workbook;

mod finished;
pub use finished::Finished;

#[cfg(test)]
mod tests;
