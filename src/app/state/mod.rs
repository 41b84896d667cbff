//! What the window holds and the work that it has done in the background. Nothing here draws.

pub mod document;
pub mod engine;
pub mod job;
pub mod loading;
pub mod output;
pub mod preferences;
pub mod recovery;
