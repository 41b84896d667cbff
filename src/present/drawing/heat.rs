//! A grid of shaded cells, with the first value of y at the bottom.

use super::shapes::{Anchor, Drawing, Shape, Target};
use super::text::text_width;
use crate::present::chart::Heat;
use crate::present::palette::Ink;

pub fn draw(drawing: &mut Drawing, chart: &Heat, height: f32) {
    let [(x_label, xs), (y_label, ys)] = &chart.axes;
    let values = || chart.cells.iter().map(|(value, _)| *value);
    let (low, high) = (values().fold(f64::NAN, f64::min), values().fold(f64::NAN, f64::max));
    let ends =
        [(0.0, format!("Lowest, {}", chart.unit.show(low))), (1.0, format!("Highest, {}", chart.unit.show(high)))];
    drawing.legend(ends.iter().map(|(share, label)| (Ink::Ramp(*share), "■", label.as_str())));
    let y = drawing.next_line();
    drawing.text([0.0, y], Anchor::Left, Ink::Muted, y_label);

    let widest = |labels: &[String]| labels.iter().map(|label| text_width(label)).fold(0.0, f32::max) + 8.0;
    let (left, bottom) = (widest(ys), drawing.height + height);
    let (cell_width, cell_height) = ((drawing.width - left) / xs.len() as f32, height / ys.len() as f32);
    let middle = |column: usize, row: usize| {
        [left + (column as f32 + 0.5) * cell_width, bottom - (row as f32 + 0.5) * cell_height]
    };
    for (index, &(value, mark)) in chart.cells.iter().enumerate() {
        let (column, row) = (index % xs.len(), index / xs.len());
        let [x, y] = middle(column, row);
        let area =
            [x - cell_width / 2.0, y - cell_height / 2.0, x + cell_width / 2.0 - 1.0, y + cell_height / 2.0 - 1.0];
        let share = if high - low > 1e-12 { ((value - low) / (high - low)) as f32 } else { 0.5 };
        drawing.shapes.push(Shape::Box(area, if value.is_nan() { Ink::Panel } else { Ink::Ramp(share) }));
        let text = format!("{mark} {}", chart.unit.show_aligned(value));
        let text = if text_width(text.trim()) < cell_width - 2.0 && cell_height > 15.0 { text.trim() } else { mark };
        drawing.text([x, y], Anchor::Middle, if share > 0.5 && !value.is_nan() { Ink::Page } else { Ink::Text }, text);
        let description = format!("{x_label} {}, {y_label} {}: {} {mark}", xs[column], ys[row], chart.unit.show(value));
        drawing.targets.push(Target { area, key: Some(index), description });
    }

    drawing.height = bottom;
    let under = drawing.next_line();
    for (row, label) in ys.iter().enumerate().step_by((16.0 / cell_height).ceil().max(1.0) as usize) {
        drawing.text([left - 6.0, middle(0, row)[1]], Anchor::Right, Ink::Muted, label);
    }
    for (column, label) in xs.iter().enumerate().step_by((widest(xs) / cell_width).ceil().max(1.0) as usize) {
        drawing.text(
            [middle(column, 0)[0].min(drawing.width - text_width(label) / 2.0), under],
            Anchor::Middle,
            Ink::Muted,
            label,
        );
    }
    let under = drawing.next_line();
    drawing.text([(left + drawing.width) / 2.0, under], Anchor::Middle, Ink::Muted, x_label);
    drawing.footnote(&chart.footnote);
}
