//! Turnover, by its causes.
