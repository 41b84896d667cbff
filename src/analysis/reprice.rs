//! Moves a current index with prices.
