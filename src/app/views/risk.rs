//! What the index costs in risk.
