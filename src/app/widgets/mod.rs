//! The parts that panels, dialogs and views are built from.

pub mod chart;
pub mod controls;
pub mod field;
pub mod layout;
pub mod limits;
pub mod parameter;
mod plot;
pub mod stage;
pub mod table;
pub mod text;
