//! A capping as a film: the pictures of each move, which the player, the lessons and the slides all show.

pub mod board;
mod family;
mod pictures;
mod reel;
pub mod slide;

pub use pictures::{KEY, Pose};
pub use reel::{Film, Still};

#[cfg(test)]
mod tests;
