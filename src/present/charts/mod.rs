//! Every chart that indexlab shows or writes.

pub mod capping;
pub mod history;
pub mod review;
pub mod risk;
pub mod sweep;
