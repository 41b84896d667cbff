//! Horizontal bars, each with its reference under it and its limits across it.

use super::ruler::{Ruler, shown};
use super::shapes::{Anchor, Drawing, Font, LINE_HEIGHT, Marked, Target};
use super::stack;
use super::text::{shortened, text_width};
use crate::model::{Side, percent};
use crate::present::chart::{Bar, Bars};
use crate::present::palette::Ink;

const NUMBER_WIDTH: f32 = 58.0;
const TALLEST_ROW: f32 = 46.0;
/// In a narrower chart, each name stands over its bar, and the reference's figure is left to the tooltip.
const NAMES_BESIDE: f32 = 400.0;
const NAME_HEIGHT: f32 = 15.0;

/// How a chart's rows are set out across its width.
struct Columns {
    indent: f32,
    name_width: f32,
    /// The right edge of the value, and of the reference if it has a figure.
    figures: Vec<f32>,
    ruler: Ruler,
    is_narrow: bool,
    has_reference: bool,
}

fn lowest_row(width: f32) -> f32 {
    if width < NAMES_BESIDE { 30.0 } else { 22.0 }
}

fn has_heading(chart: &Bars, width: f32) -> bool {
    width >= NAMES_BESIDE || !chart.legend.is_empty() || chart.threshold.is_some()
}

/// How many of `wanted` bars fit in this size, with what else the chart has, and a footnote for the rest.
pub fn bars_that_fit(chart: &Bars, [width, height]: [f32; 2], wanted: usize) -> usize {
    let heading = if has_heading(chart, width) { LINE_HEIGHT } else { 0.0 };
    let (room, row) = (height - chart.stacks.len() as f32 * stack::HEIGHT - heading, lowest_row(width));
    if wanted as f32 * row <= room { wanted } else { (((room - LINE_HEIGHT) / row) as usize).max(2) }
}

pub fn draw(drawing: &mut Drawing, chart: &Bars, height: f32) {
    chart.stacks.iter().enumerate().for_each(|(place, own)| stack::draw(drawing, own, place));
    let columns = Columns::of(chart, drawing.width);
    if has_heading(chart, drawing.width) {
        heading(drawing, chart, &columns);
    }
    let (first, ruler) = (drawing.height, columns.ruler);
    let room = height - first - if chart.footnote.is_empty() { 0.0 } else { LINE_HEIGHT };
    let each = (room / chart.bars.len().max(1) as f32).floor().clamp(lowest_row(drawing.width), TALLEST_ROW);
    for bar in &chart.bars {
        let top = drawing.height;
        drawing.height += each;
        let track = row(drawing, bar, &columns, [top, top + each]);
        if let Some(x) = chart.threshold.filter(|own| *own <= ruler.reach).map(|own| ruler.x(own)) {
            drawing.dashes(track.map(|y| [x, y]).into(), Ink::Text, 1.0);
        }
        let (area, description) = ([0.0, top, drawing.width, top + each], describe(chart, bar));
        drawing.targets.push(Target { area, key: Some(bar.key), description });
    }
    if ruler.floor < 0.0 {
        drawing.line(vec![[ruler.x(0.0), first], [ruler.x(0.0), drawing.height]], Ink::Muted, 1.0);
    }
    drawing.footnote(&chart.footnote);
}

impl Columns {
    fn of(chart: &Bars, width: f32) -> Self {
        let (is_narrow, has_reference) = (width < NAMES_BESIDE, chart.bars.iter().any(|bar| bar.reference.is_some()));
        let number_width = chart.headings.iter().map(|own| text_width(own) + 8.0).fold(NUMBER_WIDTH, f32::max);
        let count = 1 + usize::from(has_reference && !is_narrow);
        let figures: Vec<_> = (0..count).rev().map(|column| width - 2.0 - column as f32 * number_width).collect();
        let indent = if chart.bars.iter().any(|bar| !bar.mark.is_empty()) || chart.reach > 0.0 { 18.0 } else { 2.0 };
        let before_figures = figures[0] - number_width;
        let widest = chart.bars.iter().map(|bar| text_width(&bar.label)).fold(0.0, f32::max);
        let (name_width, left, right) = match widest.min((before_figures - indent) * 0.52) {
            _ if is_narrow => (before_figures - indent, indent, width - 4.0),
            names => (names, indent + names + 8.0, before_figures),
        };
        let floor = chart.bars.iter().map(|bar| bar.value.min(bar.reference.unwrap_or(0.0))).fold(0.0, f64::min);
        let ruler = Ruler { left, length: (right - left).max(0.0), floor, reach: reach(chart) };
        Self { indent, name_width, figures, ruler, is_narrow, has_reference }
    }
}

/// The value at the right edge. A limit far beyond every bar would squash them all, so it is left to the tooltip.
fn reach(chart: &Bars) -> f64 {
    let lengths = chart.bars.iter().map(|bar| bar.value.max(bar.reference.unwrap_or(0.0)));
    let longest = lengths.fold(chart.reach, f64::max).max(1e-12);
    let marks = chart.bars.iter().flat_map(|bar| bar.bounds).flatten().chain(chart.threshold);
    chart.held_reach.unwrap_or_else(|| marks.filter(|mark| *mark < longest * 1.6).fold(longest, f64::max))
}

/// The legend, and beside its last line the headings of the figures.
fn heading(drawing: &mut Drawing, chart: &Bars, columns: &Columns) {
    let has_limits = !chart.legend.is_empty() && chart.bars.iter().any(|bar| bar.bounds != [None; 2]);
    let large = chart.threshold.map(|threshold| format!("Large above {}", percent(threshold)));
    let entries = chart.legend.iter().map(|(ink, label)| (*ink, "■", label.as_str()));
    let entries = entries.chain(has_limits.then_some((Ink::Limit, "]", "Limit")));
    let room = columns.figures[0] - text_width(&chart.headings[0]);
    let (width, top) = (std::mem::replace(&mut drawing.width, room), drawing.height);
    drawing.legend(entries.chain(large.as_deref().map(|label| (Ink::Text, "¦", label))));
    (drawing.width, drawing.height) = (width, drawing.height.max(top + LINE_HEIGHT));
    for (heading, &right) in chart.headings.iter().zip(&columns.figures) {
        drawing.text([right, drawing.height - LINE_HEIGHT / 2.0], Anchor::Right, Ink::Muted, heading);
    }
}

/// Returns the top and the bottom of the part that the bar runs in.
fn row(drawing: &mut Drawing, bar: &Bar, columns: &Columns, [top, bottom]: [f32; 2]) -> [f32; 2] {
    let (words, top) = match columns.is_narrow {
        true => (top + NAME_HEIGHT / 2.0 + 1.0, top + NAME_HEIGHT),
        false => ((top + bottom) / 2.0, top),
    };
    let (ruler, down) = (columns.ruler, |share: f32| (top + (bottom - top) * share).round());
    let font = if bar.ink == Ink::Focus { Font::BOLD } else { Font::PLAIN };
    let [mark, figure] = if bar.is_past { [Ink::Limit; 2] } else { [bar.ink, Ink::Text] };
    drawing.text([2.0, words], Anchor::Left, if bar.ink == Ink::Focus { bar.ink } else { mark }, bar.mark);
    // Bold letters are wider, and over its bar a name has no slack beside it.
    let room = columns.name_width * if font.is_bold && columns.is_narrow { 0.92 } else { 1.0 };
    drawing.write([columns.indent, words], Anchor::Left, font, Ink::Text, shortened(&bar.label, room));
    drawing.write([columns.figures[0], words], Anchor::Right, font, figure, shown(bar.value));

    let own = [down(0.14), down(if columns.has_reference { 0.64 } else { 0.86 })];
    drawing.shapes.push(ruler.span([0.0, bar.value], own, bar.ink));
    match bar.bounds {
        [_, Some(max)] if bar.is_past && bar.value > max => {
            drawing.shapes.push(ruler.span([max, bar.value], own, Ink::Limit))
        }
        [Some(min), _] if bar.is_past => {
            drawing.dashes([bar.value, min].map(|end| [ruler.x(end), (own[0] + own[1]) / 2.0]).into(), Ink::Limit, 1.6)
        }
        _ => {}
    }
    if let Some(reference) = bar.reference {
        drawing.shapes.push(ruler.span([0.0, reference], [own[1] + 1.0, down(0.86)], Ink::Reference));
        if let Some(&right) = columns.figures.get(1) {
            drawing.text([right, words], Anchor::Right, Ink::Muted, shown(reference));
        }
    }
    for (bound, side) in bar.bounds.into_iter().zip([Side::Min, Side::Max]) {
        if let Some(bound) = bound.filter(|bound| *bound <= ruler.reach) {
            ruler.bracket(drawing, bound, Marked::Bar(bar.key, side), [down(0.04), down(0.96)]);
        }
    }
    [top, bottom]
}

fn describe(chart: &Bars, bar: &Bar) -> String {
    let reference = chart.headings[1].to_lowercase();
    let parts = [(reference.as_str(), bar.reference), ("minimum", bar.bounds[0]), ("maximum", bar.bounds[1])];
    let parts: String =
        parts.into_iter().filter_map(|(name, value)| Some(format!(", {name} {}", shown(value?)))).collect();
    format!("{}: {}{parts}", bar.label, shown(bar.value))
}
