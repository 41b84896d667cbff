//! The parts that panels, dialogs and views are built from.

mod bidi;
pub mod chart;
pub mod controls;
pub mod field;
mod grid;
pub mod layout;
pub mod limits;
mod paint;
pub mod parameter;
pub mod playhead;
mod plot;
pub mod stage;
pub mod table;
pub mod text;
pub mod weights;
