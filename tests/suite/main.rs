//! Tests through the program and the public library. They are one binary, so that they link once.

// A panic is how a test fails, in its helpers too.
#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod books;
mod commands;
mod layers;
mod own;
mod reading;
mod released;
mod support;
