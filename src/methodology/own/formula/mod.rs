//! The language of `formula` steps. It can reach nothing but the row, and cannot loop.

mod evaluate;
mod syntax;

pub use evaluate::evaluate;
pub use syntax::{Expression, quoted, renamed};
