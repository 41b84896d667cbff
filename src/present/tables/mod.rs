//! Every table that indexlab shows or writes.

pub mod comparison;
pub mod over_time;
pub mod review;
pub mod risk;
pub mod setup;
