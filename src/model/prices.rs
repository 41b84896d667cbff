//! Prices over time.
