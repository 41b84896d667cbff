//! Results shaped as tables and charts. The window, the command line and every export show these same values.

pub mod chart;
pub mod charts;
pub mod drawing;
pub mod film;
pub mod palette;
pub mod table;
pub mod tables;
