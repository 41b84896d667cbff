//! Lays a chart out as plain shapes, which the window paints and an SVG file holds.

mod bars;
mod heat;
mod lines;
mod ruler;
mod shapes;
mod stack;
mod text;

pub use bars::bars_that_fit;
pub use shapes::{Anchor, Area, Drawing, Font, Grip, Marked, Shape};
pub use text::{TEXT_SIZE, shortened, text_width, wrapped};

use super::chart::{Chart, Kind};

impl Drawing {
    /// Bars spread towards `height`, and take more if they must. A heat map's cells alone take it.
    pub fn of(chart: &Chart, width: f32, height: f32) -> Self {
        let mut drawing = Self { width, ..Self::default() };
        match &chart.kind {
            Kind::Bars(own) => bars::draw(&mut drawing, own, height),
            Kind::Lines(own) => lines::draw(&mut drawing, own, height),
            Kind::Heat(own) => heat::draw(&mut drawing, own, height),
        }
        drawing
    }
}
