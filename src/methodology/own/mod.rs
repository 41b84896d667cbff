//! Methodologies that users compose: a TOML file of steps, which call the same rules that the books call.

pub mod columns;
mod edit;
mod fault;
mod file;
pub mod form;
pub mod formula;
mod gallery;
mod keys;
mod run;
mod steps;
#[cfg(test)]
mod tests;

pub use edit::{Draft, Place, edit, number_in, text_to_save, written};
pub use fault::Fault;
pub use file::{Own, is_methodology, of, parse, restore};
pub use gallery::{gallery, named};
pub use keys::check_name;
pub use steps::{Kind, OwnStep};

use crate::model::Params;

/// The file as it stands, without the values that sliders have changed.
pub fn text(params: &Params) -> Option<&str> {
    of(params).map(|own| own.text.as_str())
}

/// Whether its steps have changed since it was read.
pub fn is_edited(params: &Params) -> bool {
    of(params).is_some_and(|own| own.is_edited)
}
