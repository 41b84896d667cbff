//! Tests of all six methodologies that need their declarations or the inside of a review.

mod docs;
mod explanations;
mod flips;
mod laws;
mod trial;
