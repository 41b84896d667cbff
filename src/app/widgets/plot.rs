//! Lines and points as an interactive plot.

use egui::text::{LayoutJob, TextFormat};
use egui::{FontId, Ui};
use egui_plot::{AxisHints, GridInput, GridMark, HLine, HoverPosition, Line, LineStyle, MarkerShape, Plot, PlotUi};
use egui_plot::{Points, VLine};

use crate::app::theme;
use crate::present::chart::{Lines, Series, Stroke};
use crate::present::palette::Ink;

/// Returns the x value of a click.
pub fn show(ui: &mut Ui, title: &str, lines: &Lines, height: f32) -> Option<f64> {
    legend(ui, lines);
    let [(x_label, x), (y_label, y)] = &lines.axes;
    let ticks = |axis: usize, most: f32| {
        move |input: GridInput| {
            let step_size = (input.bounds.1 - input.bounds.0) / f64::from(most.max(1.0));
            let ticks = lines.axes[axis].1.ticks(input.bounds, most.max(3.0) as usize);
            ticks.into_iter().map(|value| GridMark { value, step_size }).collect()
        }
    };
    let hover = |hover: &HoverPosition| match hover {
        HoverPosition::NearDataPoint { plot_name, position, .. } => {
            Some(format!("{plot_name}\n{}: {}", x.show(position.x), y.show(position.y)).trim().into())
        }
        HoverPosition::Elsewhere { .. } => None,
    };
    if !y_label.is_empty() && y_label != title {
        super::text::small(ui, y_label);
    }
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
        .x_grid_spacer(ticks(0, ui.available_width() / 85.0))
        .y_grid_spacer(ticks(1, height / 36.0))
        .custom_x_axes(vec![x_axis.formatter(|mark, _| x.show(mark.value))])
        .custom_y_axes(vec![y_axis.formatter(|mark, _| y.show(mark.value))])
        .label_formatter(hover);
    let is_dark = ui.visuals().dark_mode;
    let shown = plot.show(ui, |plot| {
        let [(left, right), (bottom, top)] = [0, 1].map(|axis| lines.range(axis));
        plot.set_plot_bounds_x(left..=right);
        plot.set_plot_bounds_y(bottom..=top);
        for guide in &lines.guides {
            let (colour, style) = (theme::rgb(guide.ink, is_dark), LineStyle::dashed_dense());
            match guide.axis {
                0 => plot.vline(VLine::new("", guide.value).color(colour).style(style).allow_hover(false)),
                _ => plot.hline(HLine::new("", guide.value).color(colour).style(style).allow_hover(false)),
            }
        }
        let loose = lines.series.iter().filter(|series| !series.stroke.is_joined());
        let is_crowded = loose.map(|series| series.points.len()).sum::<usize>() > 40;
        lines.series.iter().for_each(|series| draw(plot, series, theme::rgb(series.ink, is_dark), is_crowded));
        plot.pointer_coordinate().map(|point| point.x)
    });
    let response = shown.response.accessible_name(format!("Plot: {title}"));
    shown.inner.filter(|_| response.clicked())
}

fn draw(plot: &mut PlotUi, series: &Series, colour: egui::Color32, is_crowded: bool) {
    if series.stroke.is_joined() {
        let style = if series.stroke == Stroke::Dashed { LineStyle::dashed_dense() } else { LineStyle::Solid };
        plot.line(Line::new(&series.name, series.points.clone()).color(colour).width(1.8).style(style));
    }
    let (shape, radius) = match series.stroke {
        Stroke::Line | Stroke::Dashed => return,
        Stroke::Dotted => (MarkerShape::Circle, 3.0),
        Stroke::Dots => (MarkerShape::Circle, if is_crowded { 2.2 } else { 4.5 }),
        Stroke::Diamonds => (MarkerShape::Diamond, if is_crowded { 3.5 } else { 6.0 }),
        Stroke::Crosses => (MarkerShape::Cross, if is_crowded { 3.5 } else { 6.0 }),
    };
    plot.points(Points::new(&series.name, series.points.clone()).color(colour).shape(shape).radius(radius));
}

/// Above the plot, where it hides no data.
fn legend(ui: &mut Ui, lines: &Lines) {
    let format = |ink| TextFormat::simple(FontId::proportional(theme::SMALL), theme::colour(ui, ink));
    let mut legend = LayoutJob::default();
    for (ink, sign, label) in lines.legend() {
        legend.append(sign, 0.0, format(ink));
        // Spaces that do not break keep each entry on one line.
        legend.append(&format!(" {label}").replace(' ', "\u{a0}"), 0.0, format(Ink::Muted));
        legend.append("    ", 0.0, format(Ink::Muted));
    }
    if !legend.is_empty() {
        ui.add(egui::Label::new(legend).wrap());
    }
}
