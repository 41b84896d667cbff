//! Horizontal bars, each with its reference under it and its limits across it.

use super::shapes::{Anchor, Drawing, Font, Grip, LINE_HEIGHT, Marked, Shape, Target};
use super::text::{shortened, text_width};
use crate::model::{Side, Unit, listed, percent};
use crate::present::chart::{Bar, Bars, Stack};
use crate::present::palette::Ink;

/// The least and the most height of a bar's row.
const ROW: (f32, f32) = (22.0, 44.0);
const STACK_HEIGHT: f32 = 52.0;
const NUMBER_WIDTH: f32 = 58.0;
/// A narrower chart leaves the reference's figure to the tooltip.
const TWO_FIGURES: f32 = 390.0;

fn shown(weight: f64) -> String {
    Unit::Percent.show_aligned(if weight.abs() < 5e-5 { 0.0 } else { weight })
}

/// How many of `wanted` bars fit in this height, with what else the chart has, and a footnote for the rest.
pub fn bars_that_fit(chart: &Bars, height: f32, wanted: usize) -> usize {
    let room = height - chart.stacks.len() as f32 * STACK_HEIGHT - LINE_HEIGHT;
    if wanted as f32 * ROW.0 <= room { wanted } else { (((room - LINE_HEIGHT) / ROW.0) as usize).max(3) }
}

/// The run of a chart's bars across the page.
#[derive(Clone, Copy)]
struct Ruler {
    left: f32,
    length: f32,
    /// The values at its two ends.
    floor: f64,
    reach: f64,
}

impl Ruler {
    fn x(self, value: f64) -> f32 {
        self.left + ((value - self.floor) / (self.reach - self.floor)).clamp(0.0, 1.0) as f32 * self.length
    }

    /// From zero to the value, which may be negative.
    fn bar(self, value: f64, [top, bottom]: [f32; 2], ink: Ink) -> Shape {
        Shape::Box([self.x(value.min(0.0)), top, self.x(value.max(0.0)), bottom], ink)
    }
}

pub fn draw(drawing: &mut Drawing, chart: &Bars, height: f32) {
    chart.stacks.iter().enumerate().for_each(|(place, own)| stack(drawing, own, place));

    let has_reference = chart.bars.iter().any(|bar| bar.reference.is_some());
    let columns = 1 + usize::from(has_reference && drawing.width >= TWO_FIGURES);
    let number_width = chart.headings.iter().map(|heading| text_width(heading) + 8.0).fold(NUMBER_WIDTH, f32::max);
    let rights = [drawing.width - (columns - 1) as f32 * number_width - 2.0, drawing.width - 2.0];
    let right = rights[0] - number_width;
    let indent = if chart.bars.iter().any(|bar| !bar.mark.is_empty()) || chart.reach > 0.0 { 18.0 } else { 2.0 };
    let widest = chart.bars.iter().map(|bar| text_width(&bar.label)).fold(0.0, f32::max);
    let label_width = widest.min((right - indent) * 0.52);
    let left = indent + label_width + 8.0;
    let floor = chart.bars.iter().map(|bar| bar.value.min(bar.reference.unwrap_or(0.0))).fold(0.0, f64::min);
    let ruler = Ruler { left, length: (right - left).max(0.0), floor, reach: reach(chart) };

    heading(drawing, chart, &rights[..columns], right);
    let room = height - drawing.height - if chart.footnote.is_empty() { 0.0 } else { LINE_HEIGHT };
    let (first, row) = (drawing.height, (room / chart.bars.len().max(1) as f32).floor().clamp(ROW.0, ROW.1));
    for bar in &chart.bars {
        let top = drawing.height;
        let (middle, down) = (top + row / 2.0, |points: f32| (top + row * points / ROW.0).round());
        drawing.height += row;
        let font = if bar.ink == Ink::Focus { Font::BOLD } else { Font::PLAIN };
        drawing.text([2.0, middle], Anchor::Left, bar.ink, bar.mark);
        drawing.write([indent, middle], Anchor::Left, font, Ink::Text, shortened(&bar.label, label_width));
        let bottom = down(if has_reference { 14.0 } else { 19.0 });
        drawing.shapes.push(ruler.bar(bar.value, [down(3.0), bottom], bar.ink));
        drawing.write([rights[0], middle], Anchor::Right, font, Ink::Text, shown(bar.value));
        if let Some(reference) = bar.reference {
            drawing.shapes.push(ruler.bar(reference, [bottom + 1.0, down(19.0)], Ink::Reference));
            if columns == 2 {
                drawing.text([rights[1], middle], Anchor::Right, Ink::Muted, shown(reference));
            }
        }
        for (bound, side) in bar.bounds.into_iter().zip([Side::Min, Side::Max]) {
            if let Some(bound) = bound.filter(|bound| *bound <= ruler.reach) {
                bracket(drawing, ruler, bound, Marked::Bar(bar.key, side), [top + 1.0, top + row - 1.0]);
            }
        }
        let (area, description) = ([0.0, top, drawing.width, top + row], describe(chart, bar));
        drawing.targets.push(Target { area, key: Some(bar.key), description });
    }
    if let Some(x) = chart.threshold.filter(|own| *own <= ruler.reach).map(|own| ruler.x(own)) {
        drawing.dashes(vec![[x, first], [x, drawing.height]], Ink::Text, 1.0);
    }
    if floor < 0.0 {
        drawing.line(vec![[ruler.x(0.0), first], [ruler.x(0.0), drawing.height]], Ink::Muted, 1.0);
    }
    drawing.footnote(&chart.footnote);
}

/// The value at the right edge. A limit far beyond every bar would squash them all, so it is left to the tooltip.
fn reach(chart: &Bars) -> f64 {
    let lengths = chart.bars.iter().map(|bar| bar.value.max(bar.reference.unwrap_or(0.0)));
    let longest = lengths.fold(chart.reach, f64::max).max(1e-12);
    let marks = chart.bars.iter().flat_map(|bar| bar.bounds).flatten().chain(chart.threshold);
    chart.held_reach.unwrap_or_else(|| marks.filter(|mark| *mark < longest * 1.6).fold(longest, f64::max))
}

/// The legend, which ends at `right`, and beside its last line the headings of the figures.
fn heading(drawing: &mut Drawing, chart: &Bars, rights: &[f32], right: f32) {
    let has_limits = !chart.legend.is_empty() && chart.bars.iter().any(|bar| bar.bounds != [None; 2]);
    let large = chart.threshold.map(|threshold| format!("Large above {}", percent(threshold)));
    let entries = chart.legend.iter().map(|(ink, label)| (*ink, "■", label.as_str()));
    let entries = entries.chain(has_limits.then_some((Ink::Limit, "]", "Limit")));
    let (width, top) = (std::mem::replace(&mut drawing.width, right), drawing.height);
    drawing.legend(entries.chain(large.as_deref().map(|label| (Ink::Text, "¦", label))));
    (drawing.width, drawing.height) = (width, drawing.height.max(top + LINE_HEIGHT));
    for (heading, &right) in chart.headings.iter().zip(rights) {
        drawing.text([right, drawing.height - LINE_HEIGHT / 2.0], Anchor::Right, Ink::Muted, heading);
    }
}

/// A minimum opens to the right and a maximum to the left.
fn bracket(drawing: &mut Drawing, ruler: Ruler, value: f64, marked: Marked, [top, bottom]: [f32; 2]) {
    let (at, serif) = (ruler.x(value), if matches!(marked, Marked::Bar(_, Side::Min)) { 3.5 } else { -3.5 });
    let points = vec![[at + serif, top + 1.0], [at, top + 1.0], [at, bottom - 1.0], [at + serif, bottom - 1.0]];
    // Its pale edge keeps it in sight on a bar of any colour.
    drawing.line(vec![[at, top + 1.0], [at, bottom - 1.0]], Ink::Page, 4.0);
    drawing.line(points, Ink::Limit, 1.8);
    let area = [at - 6.0, top, at + 6.0, bottom];
    drawing.grips.push(Grip { area, marked, value, reach: ruler.reach, length: ruler.length });
}

/// It has a scale of its own, as the whole would dwarf its parts.
fn stack(drawing: &mut Drawing, stack: &Stack, place: usize) {
    let (first, right) = (drawing.height, drawing.width - 2.0);
    let total: f64 = stack.parts.iter().map(|(_, weight)| weight).fold(0.0, |sum, weight| sum + weight);
    let is_past = total > stack.max + 1e-9;
    let (ink, mark) = match (stack.is_lit, is_past) {
        (true, _) => (Ink::Focus, "▶ "),
        (false, true) => (Ink::Limit, "✗ "),
        (false, false) => (Ink::Index, ""),
    };
    let (y, max, figure) = (drawing.next_line(), format!("max {}", percent(stack.max)), shown(total));
    let figure_right = right - text_width(&max) - 6.0;
    let label = shortened(&format!("{mark}{}", stack.label), figure_right - text_width(&figure) - 10.0);
    drawing.text([2.0, y], Anchor::Left, Ink::Text, label);
    drawing.write([figure_right, y], Anchor::Right, Font::BOLD, if is_past { Ink::Limit } else { Ink::Text }, &figure);
    drawing.text([right, y], Anchor::Right, Ink::Muted, max);

    let reach = stack.held_reach.unwrap_or((stack.max * 1.2).max(stack.reach).max(total));
    let (ruler, top) = (Ruler { left: 2.0, length: right - 4.0, floor: 0.0, reach }, drawing.height + 3.0);
    drawing.shapes.push(Shape::Box([ruler.left, top, ruler.x(reach), top + 20.0], Ink::Grid));
    let mut before = 0.0;
    for (name, weight) in &stack.parts {
        let (left, right) = (ruler.x(before), ruler.x(before + weight));
        drawing.shapes.push(Shape::Box([left, top, (right - 1.0).max(left + 0.5), top + 20.0], ink));
        if right - left >= 44.0 {
            drawing.text([left + 4.0, top + 10.0], Anchor::Left, Ink::Page, shortened(name, right - left - 8.0));
        }
        before += weight;
    }
    bracket(drawing, ruler, stack.max, Marked::Stack(place), [top - 4.0, top + 24.0]);
    drawing.height = first + STACK_HEIGHT;
    let parts = listed(stack.parts.iter().map(|(name, weight)| format!("{name} {}", shown(*weight))), 12);
    let description = format!("{}: {figure}, maximum {}\n{parts}", stack.label, shown(stack.max));
    drawing.targets.push(Target { area: [0.0, first, drawing.width, top + 24.0], key: None, description });
}

fn describe(chart: &Bars, bar: &Bar) -> String {
    let reference = chart.headings[1].to_lowercase();
    let parts = [(reference.as_str(), bar.reference), ("minimum", bar.bounds[0]), ("maximum", bar.bounds[1])];
    let parts: String =
        parts.into_iter().filter_map(|(name, value)| Some(format!(", {name} {}", shown(value?)))).collect();
    format!("{}: {}{parts}", bar.label, shown(bar.value))
}
