//! A price history.
