//! The rule books. Each file reads from top to bottom like its book, with its parameters beside it.

mod capped;
pub(crate) mod fem_select;
mod fm100;
#[cfg(test)]
mod tests;
mod value_select;
pub(crate) mod workforce;
mod yield_low_vol;

use crate::model::Methodology;

pub(crate) static ALL: [&Methodology; 6] = [
    &fm100::METHODOLOGY,
    &fem_select::METHODOLOGY,
    &value_select::METHODOLOGY,
    &yield_low_vol::METHODOLOGY,
    &workforce::METHODOLOGY,
    &capped::METHODOLOGY,
];

pub(crate) use capped::METHODOLOGY as CAPPED;

impl Methodology {
    /// Every methodology.
    pub fn all() -> &'static [&'static Self] {
        &ALL
    }

    /// The methodology with this id, such as `fm100`.
    pub fn named(id: &str) -> Option<&'static Self> {
        ALL.into_iter().find(|methodology| methodology.id.eq_ignore_ascii_case(id.trim()))
    }
}
