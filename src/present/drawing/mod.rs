//! Lays a chart out as plain shapes, which the window paints and an SVG file holds.

mod bars;
mod heat;
mod lines;

use super::chart::{Chart, Kind};
use super::palette::Ink;

pub const TEXT_SIZE: f32 = 12.5;
const LINE_HEIGHT: f32 = 20.0;

/// (left, top, right, bottom).
pub type Area = [f32; 4];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    Left,
    Middle,
    Right,
}

#[derive(Clone, Debug)]
pub enum Shape {
    Box(Area, Ink),
    Path {
        points: Vec<[f32; 2]>,
        ink: Ink,
        width: f32,
        is_dashed: bool,
    },
    Dot([f32; 2], f32, Ink),
    /// Centred vertically on its point.
    Text([f32; 2], Anchor, Ink, String),
}

/// A part of a chart that can be pointed at.
#[derive(Clone, Debug)]
pub struct Target {
    pub area: Area,
    pub key: usize,
    pub description: String,
}

#[derive(Clone, Debug, Default)]
pub struct Drawing {
    pub width: f32,
    pub height: f32,
    pub shapes: Vec<Shape>,
    pub targets: Vec<Target>,
}

impl Drawing {
    /// `height` is that of a plot; bars spread towards it, and take more if they must.
    pub fn of(chart: &Chart, width: f32, height: f32) -> Self {
        let mut drawing = Self { width, ..Self::default() };
        match &chart.kind {
            Kind::Bars(own) => bars::draw(&mut drawing, own, height),
            Kind::Lines(own) => lines::draw(&mut drawing, own, height),
            Kind::Heat(own) => heat::draw(&mut drawing, own, height),
        }
        drawing
    }

    fn text(&mut self, at: [f32; 2], anchor: Anchor, ink: Ink, text: impl Into<String>) {
        self.shapes.push(Shape::Text(at, anchor, ink, text.into()));
    }

    fn line(&mut self, from: [f32; 2], to: [f32; 2], ink: Ink, width: f32) {
        self.shapes.push(Shape::Path { points: vec![from, to], ink, width, is_dashed: false });
    }

    /// Takes the next line of the drawing, and returns its middle.
    fn next_line(&mut self) -> f32 {
        self.height += LINE_HEIGHT;
        self.height - LINE_HEIGHT / 2.0
    }

    /// Each entry is (colour, sign, label); they wrap onto further lines. Returns where the last one ends.
    fn legend<'a>(&mut self, entries: impl Iterator<Item = (Ink, &'a str, &'a str)>) -> f32 {
        let (mut x, mut y) = (f32::INFINITY, 0.0);
        for (ink, sign, label) in entries {
            if x + text_width(label) + 16.0 > self.width {
                (x, y) = (0.0, self.next_line());
            }
            self.text([x + 6.0, y], Anchor::Middle, ink, sign);
            self.text([x + 16.0, y], Anchor::Left, Ink::Muted, label);
            x += text_width(label) + 30.0;
        }
        x
    }

    fn footnote(&mut self, text: &str) {
        if !text.is_empty() {
            let y = self.next_line();
            self.text([0.0, y], Anchor::Left, Ink::Muted, shortened(text, self.width));
        }
    }
}

/// A little over what Inter needs, so that layout needs no font.
pub fn text_width(text: &str) -> f32 {
    let em = |c: char| match c {
        ' ' | '.' | ',' | 'i' | 'j' | 'l' | 'I' | '\'' => 0.28,
        'f' | 'r' | 't' | '(' | ')' | '-' | '/' => 0.4,
        'm' | 'w' | 'M' | 'W' | '%' => 0.95,
        'A'..='Z' | '&' => 0.71,
        '0'..='9' => 0.65,
        _ if c < '\u{2000}' => 0.6,
        _ => 1.0,
    };
    text.chars().map(em).sum::<f32>() * TEXT_SIZE
}

pub fn shortened(text: &str, width: f32) -> String {
    if text_width(text) <= width + 0.5 {
        return text.into();
    }
    let mut used = text_width("…");
    let fits = |c: &char| {
        used += text_width(c.encode_utf8(&mut [0; 4]));
        used <= width
    };
    text.chars().take_while(fits).chain(['…']).collect()
}
