//! The options of a weights file.
