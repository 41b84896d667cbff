//! Horizontal bars, each with its reference under it and its limits across it.

use super::{Anchor, Drawing, LINE_HEIGHT, Shape, Target, shortened, text_width};
use crate::model::Unit;
use crate::present::chart::{Bar, Bars};
use crate::present::palette::Ink;

/// The least and the most height of a bar's row.
const ROW: (f32, f32) = (22.0, 36.0);
const NUMBER_WIDTH: f32 = 60.0;

fn shown(weight: f64) -> String {
    Unit::Percent.show_aligned(if weight.abs() < 5e-5 { 0.0 } else { weight })
}

pub fn draw(drawing: &mut Drawing, chart: &Bars, height: f32) {
    let row = (height / chart.bars.len().max(1) as f32).floor().clamp(ROW.0, ROW.1);
    let has_limits = chart.bars.iter().any(|bar| bar.bounds != [None; 2]);
    let entries = chart.legend.iter().map(|(ink, label)| (*ink, "■", label.as_str()));
    let legend_end = drawing.legend(entries.chain(has_limits.then_some((Ink::Limit, "|", "Limit"))));

    let columns = 1 + usize::from(chart.bars.iter().any(|bar| bar.reference.is_some()));
    let number_width = chart.headings.iter().map(|heading| text_width(heading) + 8.0).fold(NUMBER_WIDTH, f32::max);
    let column_right = |column: usize| drawing.width - (columns - 1 - column) as f32 * number_width - 2.0;
    let (rights, right) = ([column_right(0), drawing.width - 2.0], column_right(0) - number_width);
    let indent = if chart.bars.iter().any(|bar| !bar.mark.is_empty()) || chart.reach > 0.0 { 18.0 } else { 2.0 };
    let label_width =
        chart.bars.iter().map(|bar| text_width(&bar.label)).fold(0.0, f32::max).min((right - indent) * 0.62);
    let left = indent + label_width + 8.0;

    // A limit far beyond every bar would squash them all, so it is left to the tooltip.
    let longest =
        chart.bars.iter().map(|bar| bar.value.max(bar.reference.unwrap_or(0.0))).fold(chart.reach, f64::max).max(1e-12);
    let reach = chart
        .bars
        .iter()
        .flat_map(|bar| bar.bounds)
        .flatten()
        .filter(|bound| *bound < longest * 1.6)
        .fold(longest, f64::max);
    let x = |value: f64| left + (value.max(0.0) / reach) as f32 * (right - left).max(0.0);

    // The headings share the legend's last line, if it leaves them room.
    let y = if legend_end < right { drawing.height - LINE_HEIGHT / 2.0 } else { drawing.next_line() };
    chart
        .headings
        .iter()
        .zip(rights)
        .take(columns)
        .for_each(|(heading, right)| drawing.text([right, y], Anchor::Right, Ink::Muted, heading));
    for bar in &chart.bars {
        let top = drawing.height;
        let middle = top + row / 2.0;
        drawing.height += row;
        let down = |points: f32| (top + row * points / ROW.0).round();
        drawing.text([2.0, middle], Anchor::Left, bar.ink, bar.mark);
        drawing.text([indent, middle], Anchor::Left, Ink::Text, shortened(&bar.label, label_width));
        drawing
            .shapes
            .push(Shape::Box([left, down(3.0), x(bar.value), down(if columns == 2 { 13.0 } else { 19.0 })], bar.ink));
        drawing.text([rights[0], middle], Anchor::Right, Ink::Text, shown(bar.value));
        if let Some(reference) = bar.reference {
            drawing.shapes.push(Shape::Box([left, down(14.0), x(reference), down(19.0)], Ink::Reference));
            drawing.text([rights[1], middle], Anchor::Right, Ink::Muted, shown(reference));
        }
        // A minimum opens to the right and a maximum to the left, like brackets.
        for (bound, serif) in bar.bounds.into_iter().zip([3.0, -3.0]) {
            let Some(at) = bound.filter(|bound| *bound <= reach).map(x) else { continue };
            let points =
                vec![[at + serif, top + 2.0], [at, top + 2.0], [at, top + row - 2.0], [at + serif, top + row - 2.0]];
            drawing.shapes.push(Shape::Path { points, ink: Ink::Limit, width: 1.5, is_dashed: false });
        }
        drawing.targets.push(Target {
            area: [0.0, top, drawing.width, top + row],
            key: bar.key,
            description: describe(chart, bar),
        });
    }
    drawing.footnote(&chart.footnote);
}

fn describe(chart: &Bars, bar: &Bar) -> String {
    let reference = chart.headings[1].to_lowercase();
    let parts = [(reference.as_str(), bar.reference), ("minimum", bar.bounds[0]), ("maximum", bar.bounds[1])];
    let parts: String =
        parts.into_iter().filter_map(|(name, value)| Some(format!(", {name} {}", shown(value?)))).collect();
    format!("{}: {}{parts}", bar.label, shown(bar.value))
}
