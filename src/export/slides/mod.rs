//! A capping for a class: one move as a slide, or all of them as an animated picture or a page to step through.

mod animation;
mod deck;
mod page;

pub use animation::gif;
pub use deck::{Deck, slide};
pub use page::html;

#[cfg(test)]
mod tests;
