//! Questions asked of reviews: why, compared with what, what if, and over time. No I/O and no window.

pub mod calendar;
pub mod compare;
pub mod dated;
pub mod eligibility;
pub mod events;
pub mod explain;
pub mod figure;
pub mod flips;
pub mod funnel;
pub mod goal;
pub mod history;
mod interval;
pub mod limits;
pub mod long_work;
mod memory;
pub mod narrate;
pub mod performance;
mod recap;
pub mod replay;
pub mod reprice;
pub mod returns;
pub mod risk;
pub mod sweep;
pub mod transition;
pub mod turnover;
pub mod what_if;

#[cfg(test)]
mod workbench_tests;
