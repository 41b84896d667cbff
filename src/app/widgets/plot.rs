//! Lines, points, columns and areas as an interactive plot.

use egui::text::{LayoutJob, TextFormat};
use egui::{Color32, FontId, Ui};
use egui_plot::{AxisHints, Bar, BarChart, FilledArea, GridInput, GridMark, HLine, HoverPosition, Line, LineStyle};
use egui_plot::{MarkerShape, Plot, PlotUi, Points, VLine};

use super::{bidi, text};
use crate::app::theme;
use crate::present::chart::{Lines, Series, Stroke};
use crate::present::palette::Ink;

/// With no `height` it takes what is left of `ui`. Returns the x value of a click.
pub fn show(ui: &mut Ui, title: &str, lines: &Lines, height: Option<f32>) -> Option<f64> {
    let [(x_label, x), (y_label, y)] = &lines.axes;
    legend(ui, if y_label == title { "" } else { y_label }, lines);
    let height = height.unwrap_or(ui.available_height());
    let ticks = |axis: usize, most: f32| {
        move |input: GridInput| {
            let step_size = (input.bounds.1 - input.bounds.0) / f64::from(most.max(1.0));
            let ticks = lines.axes[axis].1.ticks(input.bounds, most.clamp(4.0, 10.0) as usize);
            ticks.into_iter().map(|value| GridMark { value, step_size }).collect()
        }
    };
    let hover = |hover: &HoverPosition| match hover {
        HoverPosition::NearDataPoint { plot_name, position, .. } => {
            let at = format!("{} {}", if x_label.len() < 12 { x_label } else { "" }, x.show(position.x));
            Some(format!("{}\n{}: {}", bidi::visual(plot_name), at.trim(), y.show(position.y)).trim().into())
        }
        HoverPosition::Elsewhere { .. } => None,
    };
    let x_axis = AxisHints::new_x().label(egui::RichText::new(x_label).small().weak()).label_spacing(0.0..=1.0);
    let y_axis = AxisHints::new_y().min_thickness(40.0).label_spacing(0.0..=1.0);
    let plot = Plot::new(ui.next_auto_id())
        .height(height)
        .show_background(false)
        .show_crosshair(false)
        .allow_zoom(false)
        .allow_drag(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false)
        .grid_color(theme::colour(ui, Ink::Reference))
        .x_grid_spacer(ticks(0, ui.available_width() / x.tick_room()))
        .y_grid_spacer(ticks(1, height / 32.0))
        .custom_x_axes(vec![x_axis.formatter(|mark, _| x.show(mark.value))])
        .custom_y_axes(vec![y_axis.formatter(|mark, _| y.show(mark.value))])
        .label_formatter(hover);
    let is_dark = ui.visuals().dark_mode;
    let shown = plot.show(ui, |plot| {
        draw(plot, lines, |ink| theme::rgb(ink, is_dark));
        plot.pointer_coordinate().map(|point| point.x)
    });
    let mut response = shown.response.accessible_name(format!("Plot: {title}"));
    if let Some(at) = shown.inner.filter(|_| lines.series.iter().any(|series| series.stroke.is_filled())) {
        response = response.on_hover_ui_at_pointer(|ui| readings(ui, lines, at));
    }
    shown.inner.filter(|_| response.clicked())
}

fn draw(plot: &mut PlotUi, lines: &Lines, colour: impl Fn(Ink) -> Color32) {
    let [(left, right), (bottom, top)] = [0, 1].map(|axis| lines.range(axis));
    plot.set_plot_bounds_x(left..=right);
    plot.set_plot_bounds_y(bottom..=top);
    for (series, spans) in lines.areas() {
        let [xs, lows, highs] = [0, 1, 2].map(|part| spans.iter().map(|span| span[part]).collect::<Vec<_>>());
        plot.add(FilledArea::new("", &xs, &lows, &highs).fill_color(colour(series.ink)).allow_hover(false));
    }
    for (series, offset, width) in lines.columns() {
        let column = |&[at, value]: &[f64; 2]| Bar::new(at + offset, value).width(width).fill(colour(series.ink));
        let columns = series.points.iter().map(|point| column(point).stroke(egui::Stroke::NONE));
        plot.bar_chart(BarChart::new("", columns.collect()).allow_hover(false));
    }
    for guide in &lines.guides {
        let (colour, style) = (colour(guide.ink), LineStyle::dashed_dense());
        match guide.axis {
            0 => plot.vline(VLine::new("", guide.value).color(colour).width(1.5).style(style).allow_hover(false)),
            _ => plot.hline(HLine::new("", guide.value).color(colour).style(style).allow_hover(false)),
        }
    }
    let is_crowded = lines.is_crowded();
    lines.series.iter().for_each(|series| line_and_points(plot, series, colour(series.ink), is_crowded));
}

fn line_and_points(plot: &mut PlotUi, series: &Series, colour: Color32, is_crowded: bool) {
    if let Some(width) = series.stroke.width() {
        let style = if series.stroke == Stroke::Dashed { LineStyle::dashed_dense() } else { LineStyle::Solid };
        plot.line(Line::new(&series.name, series.points.clone()).color(colour).width(width).style(style));
    }
    let (shape, radius) = match series.stroke {
        Stroke::Line | Stroke::Bold | Stroke::Dashed | Stroke::Columns | Stroke::Area => return,
        Stroke::Dotted => (MarkerShape::Circle, 3.0),
        Stroke::Dots => (MarkerShape::Circle, if is_crowded { 2.4 } else { 4.5 }),
        Stroke::Diamonds => (MarkerShape::Diamond, if is_crowded { 3.5 } else { 6.0 }),
        Stroke::Crosses => (MarkerShape::Cross, if is_crowded { 3.5 } else { 6.0 }),
    };
    plot.points(Points::new(&series.name, series.points.clone()).color(colour).shape(shape).radius(radius));
}

/// The value of each column or area that is nearest to the pointer.
fn readings(ui: &mut Ui, lines: &Lines, at: f64) {
    let filled = || lines.series.iter().filter(|series| series.stroke.is_filled());
    let places = filled().flat_map(|series| &series.points).map(|point| point[0]);
    let Some(nearest) = places.min_by(|a, b| (a - at).abs().total_cmp(&(b - at).abs())) else { return };
    ui.label(text::strong(&lines.axes[0].1.show(nearest)));
    for series in filled() {
        if let Some([_, value]) = series.points.iter().find(|point| point[0] == nearest) {
            text::signed(ui, (series.ink, "■"), format!("{} {}", series.name, lines.axes[1].1.show(*value)).trim());
        }
    }
}

/// After the label of the y axis and above the plot, where it hides no data.
fn legend(ui: &mut Ui, y_label: &str, lines: &Lines) {
    let format = |ink| TextFormat::simple(FontId::proportional(theme::SMALL), theme::colour(ui, ink));
    let mut legend = LayoutJob::default();
    if !y_label.is_empty() {
        legend.append(&format!("{y_label}      "), 0.0, format(Ink::Muted));
    }
    for (ink, sign, label) in lines.legend() {
        legend.append(sign, 0.0, format(ink));
        // Spaces that do not break keep each entry on one line.
        legend.append(&format!(" {}", bidi::visual(label)).replace(' ', "\u{a0}"), 0.0, format(Ink::Muted));
        legend.append("    ", 0.0, format(Ink::Muted));
    }
    if !legend.is_empty() {
        ui.add(egui::Label::new(legend).wrap());
    }
}
