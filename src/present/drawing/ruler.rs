//! The scale that bars and their limits are set against.

use super::shapes::{Drawing, Grip, Marked, Shape};
use crate::model::{Side, Unit};
use crate::present::palette::Ink;

#[derive(Clone, Copy)]
pub struct Ruler {
    pub left: f32,
    pub length: f32,
    /// The values at its two ends.
    pub floor: f64,
    pub reach: f64,
}

impl Ruler {
    pub fn x(self, value: f64) -> f32 {
        self.left + ((value - self.floor) / (self.reach - self.floor)).clamp(0.0, 1.0) as f32 * self.length
    }

    /// From one value to another, in either direction.
    pub fn span(self, [from, to]: [f64; 2], [top, bottom]: [f32; 2], ink: Ink) -> Shape {
        Shape::Box([self.x(from.min(to)), top, self.x(from.max(to)), bottom], ink)
    }

    /// A limit's mark. A minimum opens to the right and a maximum to the left.
    pub fn bracket(self, drawing: &mut Drawing, value: f64, marked: Marked, [top, bottom]: [f32; 2]) {
        let (at, serif) = (self.x(value), if matches!(marked, Marked::Bar(_, Side::Min)) { 3.0 } else { -3.0 });
        let points = vec![[at + serif, top + 1.0], [at, top + 1.0], [at, bottom - 1.0], [at + serif, bottom - 1.0]];
        // Its pale edge keeps it in sight on a bar of any colour.
        drawing.line(vec![[at, top + 1.0], [at, bottom - 1.0]], Ink::Page, 3.2);
        drawing.line(points, Ink::Limit, 1.6);
        let area = [at - 6.0, top, at + 6.0, bottom];
        drawing.grips.push(Grip { area, marked, value, reach: self.reach, length: self.length });
    }
}

pub fn shown(weight: f64) -> String {
    Unit::Percent.show_aligned(if weight.abs() < 5e-5 { 0.0 } else { weight })
}
