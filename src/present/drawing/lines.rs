//! A plot of lines and points, for files. The window draws the same data as an interactive plot.

use super::shapes::{Anchor, Drawing, LINE_HEIGHT, Shape};
use super::text::text_width;
use crate::present::chart::{Lines, Stroke};
use crate::present::palette::Ink;

const LOWEST_PLOT: f32 = 50.0;

pub fn draw(drawing: &mut Drawing, chart: &Lines, height: f32) {
    let [(x_label, _), (y_label, _)] = &chart.axes;
    drawing.legend(chart.legend());
    drawing.footnote(y_label);

    let top = drawing.height + 6.0;
    let bottom = (height - LINE_HEIGHT * if x_label.is_empty() { 1.0 } else { 2.0 }).max(top + LOWEST_PLOT);
    let ranges = [chart.range(0), chart.range(1)];
    let [x_ticks, y_ticks] = [(0, drawing.width / 65.0), (1, (bottom - top) / 26.0)].map(|(axis, most)| {
        let (scale, most) = (chart.axes[axis].1, (most as usize).clamp(3, 8));
        scale.ticks(ranges[axis], most).into_iter().map(|tick| (tick, scale.show(tick))).collect::<Vec<_>>()
    });
    let left = y_ticks.iter().map(|(_, label)| text_width(label)).fold(0.0, f32::max) + 8.0;
    let right = drawing.width - 12.0;
    let share = |axis: usize, value: f64| ((value - ranges[axis].0) / (ranges[axis].1 - ranges[axis].0)) as f32;
    let (x, y) = (|value| left + share(0, value) * (right - left), |value| bottom - share(1, value) * (bottom - top));
    let across = |axis: usize, value| {
        if axis == 0 { vec![[x(value), top], [x(value), bottom]] } else { vec![[left, y(value)], [right, y(value)]] }
    };

    drawing.height = bottom;
    let under = drawing.next_line();
    for (axis, ticks) in [x_ticks, y_ticks].into_iter().enumerate() {
        for (tick, label) in ticks {
            drawing.line(across(axis, tick), Ink::Grid, 1.0);
            let (at, anchor) =
                if axis == 0 { ([x(tick), under], Anchor::Middle) } else { ([left - 6.0, y(tick)], Anchor::Right) };
            drawing.text(at, anchor, Ink::Muted, label);
        }
    }
    drawing.line(vec![[left, bottom], [right, bottom]], Ink::Reference, 1.0);
    if !x_label.is_empty() {
        let under = drawing.next_line();
        drawing.text([(left + right) / 2.0, under], Anchor::Middle, Ink::Muted, x_label);
    }

    for (series, spans) in chart.areas() {
        let band = spans.iter().map(|&[at, low, high]| [x(at), y(high), y(low)]);
        drawing.shapes.push(Shape::Band(band.collect(), series.ink));
    }
    for (series, offset, width) in chart.columns() {
        let column = |&[at, value]: &[f64; 2]| {
            let [left, right] = [-0.5, 0.5].map(|side| x(at + offset + side * width));
            Shape::Box([left, y(value.max(0.0)), right, y(value.min(0.0))], series.ink)
        };
        drawing.shapes.extend(series.points.iter().map(column));
    }
    chart.guides.iter().for_each(|guide| drawing.dashes(across(guide.axis, guide.value), guide.ink, 1.4));
    let radius = if chart.is_crowded() { 2.2 } else { 4.0 };
    for series in &chart.series {
        let (points, ink) = (series.points.iter().map(|point| [x(point[0]), y(point[1])]), series.ink);
        match series.stroke {
            Stroke::Dots => drawing.shapes.extend(points.clone().map(|at| Shape::Dot(at, radius, ink))),
            Stroke::Dotted => drawing.shapes.extend(points.clone().map(|at| Shape::Dot(at, 2.5, ink))),
            Stroke::Diamonds | Stroke::Crosses => {
                points.clone().for_each(|at| drawing.text(at, Anchor::Middle, ink, series.stroke.sign()))
            }
            Stroke::Line | Stroke::Bold | Stroke::Dashed | Stroke::Columns | Stroke::Area => {}
        }
        if let Some(width) = series.stroke.width() {
            let is_dashed = series.stroke == Stroke::Dashed;
            drawing.shapes.push(Shape::Path { points: points.collect(), ink, width, is_dashed });
        }
    }
}
