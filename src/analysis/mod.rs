//! Questions asked of reviews: why, compared with what, what if, and over time. No I/O and no window.

pub mod calendar;
pub mod compare;
pub mod drift;
pub mod eligibility;
pub mod events;
pub mod explain;
pub mod figure;
pub mod funnel;
pub mod goal;
pub mod history;
pub mod long_work;
pub mod narrate;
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
