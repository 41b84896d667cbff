//! The rule books. Each file reads from top to bottom like its book, with its parameters beside it.

mod books;
mod capped;
mod customise;
mod dispatch;
pub(crate) mod fem_select;
mod fm100;
mod gaps;
mod offers;
pub(crate) mod own;
#[cfg(test)]
mod tests;
mod value_select;
pub(crate) mod workforce;
mod yield_low_vol;

pub(crate) use books::CAPPED;
pub(crate) use customise::customise;
pub(crate) use dispatch::{event_rules, lacking, review, review_without_offers};
