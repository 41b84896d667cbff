//! Every chart that indexlab shows or writes.

pub mod capping;
pub mod handle;
pub mod history;
pub mod review;
pub mod risk;
pub mod sweep;
pub mod together;
