//! A plot of lines and points, for files. The window draws the same data as an interactive plot.

use super::{Anchor, Drawing, Shape, text_width};
use crate::present::chart::{Lines, Stroke};
use crate::present::palette::Ink;

pub fn draw(drawing: &mut Drawing, chart: &Lines, height: f32) {
    drawing.legend(chart.legend());
    let y = drawing.next_line();
    drawing.text([0.0, y], Anchor::Left, Ink::Muted, &chart.axes[1].0);

    let ranges = [chart.range(0), chart.range(1)];
    let [x_ticks, y_ticks] = [(0, drawing.width / 65.0), (1, height / 45.0)].map(|(axis, most)| {
        let scale = chart.axes[axis].1;
        scale.ticks(ranges[axis], most as usize).into_iter().map(|tick| (tick, scale.show(tick))).collect::<Vec<_>>()
    });
    let left = y_ticks.iter().map(|(_, label)| text_width(label)).fold(0.0, f32::max) + 8.0;
    let (right, top, bottom) = (drawing.width - 12.0, drawing.height + 4.0, drawing.height + height);
    let share = |axis: usize, value: f64| ((value - ranges[axis].0) / (ranges[axis].1 - ranges[axis].0)) as f32;
    let (x, y) = (|value| left + share(0, value) * (right - left), |value| bottom - share(1, value) * (bottom - top));
    let across = |axis: usize, value| {
        if axis == 0 { vec![[x(value), top], [x(value), bottom]] } else { vec![[left, y(value)], [right, y(value)]] }
    };

    drawing.height = bottom;
    let under = drawing.next_line();
    for (axis, ticks) in [x_ticks, y_ticks].into_iter().enumerate() {
        for (tick, label) in ticks {
            drawing.shapes.push(Shape::Path {
                points: across(axis, tick),
                ink: Ink::Grid,
                width: 1.0,
                is_dashed: false,
            });
            let (at, anchor) =
                if axis == 0 { ([x(tick), under], Anchor::Middle) } else { ([left - 6.0, y(tick)], Anchor::Right) };
            drawing.text(at, anchor, Ink::Muted, label);
        }
    }
    drawing.line([left, bottom], [right, bottom], Ink::Reference, 1.0);
    let under = drawing.next_line();
    drawing.text([(left + right) / 2.0, under], Anchor::Middle, Ink::Muted, &chart.axes[0].0);

    for guide in &chart.guides {
        drawing.shapes.push(Shape::Path {
            points: across(guide.axis, guide.value),
            ink: guide.ink,
            width: 1.2,
            is_dashed: true,
        });
    }
    for series in &chart.series {
        let points: Vec<_> = series.points.iter().map(|point| [x(point[0]), y(point[1])]).collect();
        match series.stroke {
            Stroke::Dots | Stroke::Dotted => {
                drawing.shapes.extend(points.iter().map(|&at| Shape::Dot(at, 2.5, series.ink)))
            }
            Stroke::Diamonds | Stroke::Crosses => {
                points.iter().for_each(|&at| drawing.text(at, Anchor::Middle, series.ink, series.stroke.sign()))
            }
            Stroke::Line | Stroke::Dashed => {}
        }
        if series.stroke.is_joined() {
            drawing.shapes.push(Shape::Path {
                points,
                ink: series.ink,
                width: 1.8,
                is_dashed: series.stroke == Stroke::Dashed,
            });
        }
    }
}
