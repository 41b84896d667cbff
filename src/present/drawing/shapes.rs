//! What a drawing is made of.

use super::text::{TEXT_SIZE, shortened, text_width};
use crate::model::Side;
use crate::present::palette::Ink;

pub const LINE_HEIGHT: f32 = 20.0;

/// (left, top, right, bottom).
pub type Area = [f32; 4];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    Left,
    Middle,
    Right,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Font {
    pub size: f32,
    pub is_bold: bool,
}

impl Font {
    pub const PLAIN: Self = Self { size: TEXT_SIZE, is_bold: false };
    pub const BOLD: Self = Self { size: TEXT_SIZE, is_bold: true };
}

#[derive(Clone, Debug)]
pub enum Shape {
    Box(Area, Ink),
    /// The space between two lines, each point as (x, top, bottom).
    Band(Vec<[f32; 3]>, Ink),
    Path {
        points: Vec<[f32; 2]>,
        ink: Ink,
        width: f32,
        is_dashed: bool,
    },
    Dot([f32; 2], f32, Ink),
    /// Centred vertically on its point.
    Text {
        at: [f32; 2],
        anchor: Anchor,
        font: Font,
        ink: Ink,
        text: String,
    },
}

/// A part of a chart that can be pointed at.
#[derive(Clone, Debug)]
pub struct Target {
    pub area: Area,
    /// `None` if a click on it means nothing.
    pub key: Option<usize>,
    pub description: String,
}

/// What a limit's mark stands on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Marked {
    /// By the bar's key.
    Bar(usize, Side),
    /// By the stack's place in the chart.
    Stack(usize),
}

/// Where a limit's mark can be taken hold of.
#[derive(Clone, Copy, Debug)]
pub struct Grip {
    pub area: Area,
    pub marked: Marked,
    pub value: f64,
    /// The value at the right edge of its scale, and the length of the scale.
    pub reach: f64,
    pub length: f32,
}

#[derive(Clone, Debug, Default)]
pub struct Drawing {
    pub width: f32,
    pub height: f32,
    pub shapes: Vec<Shape>,
    pub targets: Vec<Target>,
    pub grips: Vec<Grip>,
}

impl Drawing {
    /// A legend by itself.
    pub fn key<'a>(entries: impl IntoIterator<Item = (Ink, &'a str, &'a str)>, width: f32) -> Self {
        let mut drawing = Self { width, ..Self::default() };
        drawing.legend(entries.into_iter());
        drawing
    }

    pub fn write(&mut self, at: [f32; 2], anchor: Anchor, font: Font, ink: Ink, text: impl Into<String>) {
        let text = text.into();
        self.shapes.extend((!text.is_empty()).then_some(Shape::Text { at, anchor, font, ink, text }));
    }

    /// Takes in the shapes of another, scaled and with its corner at this point.
    pub fn place(&mut self, part: Self, [left, top]: [f32; 2], scale: f32) {
        let (x, y) = (|x: f32| left + x * scale, |y: f32| top + y * scale);
        let point = |own: [f32; 2]| [x(own[0]), y(own[1])];
        self.shapes.extend(part.shapes.into_iter().map(|shape| match shape {
            Shape::Box(own, ink) => Shape::Box([x(own[0]), y(own[1]), x(own[2]), y(own[3])], ink),
            Shape::Band(own, ink) => {
                Shape::Band(own.into_iter().map(|own| [x(own[0]), y(own[1]), y(own[2])]).collect(), ink)
            }
            Shape::Path { points, ink, width, is_dashed } => {
                Shape::Path { points: points.into_iter().map(point).collect(), ink, width: width * scale, is_dashed }
            }
            Shape::Dot(centre, radius, ink) => Shape::Dot(point(centre), radius * scale, ink),
            Shape::Text { at, anchor, font, ink, text } => {
                Shape::Text { at: point(at), anchor, font: Font { size: font.size * scale, ..font }, ink, text }
            }
        }));
    }

    pub(super) fn text(&mut self, at: [f32; 2], anchor: Anchor, ink: Ink, text: impl Into<String>) {
        self.write(at, anchor, Font::PLAIN, ink, text);
    }

    pub(super) fn line(&mut self, points: Vec<[f32; 2]>, ink: Ink, width: f32) {
        self.shapes.push(Shape::Path { points, ink, width, is_dashed: false });
    }

    pub(super) fn dashes(&mut self, points: Vec<[f32; 2]>, ink: Ink, width: f32) {
        self.shapes.push(Shape::Path { points, ink, width, is_dashed: true });
    }

    /// Takes the next line of the drawing, and returns its middle.
    pub(super) fn next_line(&mut self) -> f32 {
        self.height += LINE_HEIGHT;
        self.height - LINE_HEIGHT / 2.0
    }

    /// Each entry is (colour, sign, label); they wrap onto further lines.
    pub(super) fn legend<'a>(&mut self, entries: impl Iterator<Item = (Ink, &'a str, &'a str)>) {
        let (mut x, mut y) = (f32::INFINITY, 0.0);
        for (ink, sign, label) in entries {
            let label = shortened(label, self.width - 16.0);
            let width = text_width(&label);
            if x + width + 16.0 > self.width {
                (x, y) = (0.0, self.next_line());
            }
            self.write([x + 6.0, y], Anchor::Middle, Font::BOLD, ink, sign);
            self.text([x + 16.0, y], Anchor::Left, Ink::Muted, label);
            x += width + 28.0;
        }
    }

    pub(super) fn footnote(&mut self, text: &str) {
        if !text.is_empty() {
            let y = self.next_line();
            self.text([0.0, y], Anchor::Left, Ink::Muted, shortened(text, self.width));
        }
    }
}
