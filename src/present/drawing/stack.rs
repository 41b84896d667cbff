//! Some groups end to end, against their limit. It has a scale of its own, as the whole would dwarf its parts.

use super::ruler::{Ruler, shown};
use super::shapes::{Anchor, Drawing, Font, Marked, Shape, Target};
use super::text::{shortened, text_width};
use crate::model::{listed, percent};
use crate::present::chart::Stack;
use crate::present::palette::Ink;

pub const HEIGHT: f32 = 52.0;

pub fn draw(drawing: &mut Drawing, stack: &Stack, place: usize) {
    let (first, right) = (drawing.height, drawing.width - 2.0);
    let total = stack.parts.iter().fold(0.0, |sum, (_, weight)| sum + weight);
    let is_past = total > stack.max + 1e-9;
    let (y, max, figure) = (drawing.next_line(), format!("max {}", percent(stack.max)), shown(total));
    let figure_right = right - text_width(&max) - 6.0;
    let sign = stack.is_lit.then_some((Ink::Focus, "▶")).or(is_past.then_some((Ink::Limit, "✗")));
    let indent = if sign.is_some() { 18.0 } else { 2.0 };
    sign.into_iter().for_each(|(ink, sign)| drawing.text([2.0, y], Anchor::Left, ink, sign));
    let label = shortened(&stack.label, figure_right - text_width(&figure) - indent - 8.0);
    drawing.text([indent, y], Anchor::Left, Ink::Text, label);
    drawing.write([figure_right, y], Anchor::Right, Font::BOLD, if is_past { Ink::Limit } else { Ink::Text }, &figure);
    drawing.text([right, y], Anchor::Right, Ink::Muted, max);

    let reach = stack.held_reach.unwrap_or((stack.max * 1.2).max(stack.reach).max(total));
    let (ruler, top) = (Ruler { left: 2.0, length: right - 2.0, floor: 0.0, reach }, drawing.height + 3.0);
    let rows = [top, top + 20.0];
    drawing.shapes.push(ruler.span([0.0, reach], rows, Ink::Grid));
    drawing.shapes.push(ruler.span([0.0, total], rows, if stack.is_lit { Ink::Focus } else { Ink::Index }));
    drawing.shapes.extend(is_past.then(|| ruler.span([stack.max, total], rows, Ink::Limit)));
    let mut before = 0.0;
    for (name, weight) in &stack.parts {
        let (left, right) = (ruler.x(before), ruler.x(before + weight));
        drawing
            .shapes
            .extend((right - left >= 3.0).then_some(Shape::Box([right - 1.0, top, right, rows[1]], Ink::Page)));
        if right - left >= 44.0 {
            drawing.text([left + 4.0, top + 10.0], Anchor::Left, Ink::Page, shortened(name, right - left - 8.0));
        }
        before += weight;
    }
    ruler.bracket(drawing, stack.max, Marked::Stack(place), [top - 4.0, top + 24.0]);
    drawing.height = first + HEIGHT;
    let parts = listed(stack.parts.iter().map(|(name, weight)| format!("{name} {}", shown(*weight))), 12);
    let description = format!("{}: {figure}, maximum {}\n{parts}", stack.label, shown(stack.max));
    drawing.targets.push(Target { area: [0.0, first, drawing.width, top + 24.0], key: None, description });
}
