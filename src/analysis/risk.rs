//! Tracking error, volatility and beta.
