//! What surrounds the view: bars, side panels, banners and notices.

pub mod banners;
pub mod doubts;
pub mod notices;
pub mod parameters;
pub mod reprice;
pub mod status_bar;
pub mod top_bar;
mod what_ifs;
pub mod why;
