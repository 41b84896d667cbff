//! The offer to reprice the current index.
