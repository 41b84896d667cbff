//! The one bounds solver: the weights x that meet every bound and minimise Σ x ln(x / w).
//!
//! `hold` is the step. `large` chooses which groups may be large, `convex` and `dual` solve for one such choice, and
//! `story` tells the answer as moves.

mod cholesky;
mod convex;
mod dual;
mod hold;
mod integer;
mod large;
mod largest;
mod problem;
mod reduced;
mod story;
mod term;

pub use hold::hold;
pub use term::{Names, Term};
