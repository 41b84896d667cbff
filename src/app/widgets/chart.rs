//! Shows a chart under its title, and offers to save it.

use egui::Ui;

use super::{controls, layout, paint, plot, text};
use crate::app::action::{Action, Scene};
use crate::app::state::output::Output;
use crate::present::chart::{Chart, Kind};
use crate::present::drawing::Drawing;

pub const HEIGHT: f32 = 220.0;
/// With the space under it.
pub const TITLE_HEIGHT: f32 = 27.0;

/// Where a chart was clicked.
#[derive(Clone, Copy)]
pub enum Hit {
    /// A bar or a cell.
    Key(usize),
    /// The x value of a place in a plot.
    At(f64),
}

pub fn show(ui: &mut Ui, scene: Scene, chart: &Chart, height: f32) -> Option<Hit> {
    layout::row(ui, |ui| text::title(ui, &chart.title), |ui| menu(ui, scene, chart));
    body(ui, chart, height)
}

/// With its title, in all the height that `ui` has left.
pub fn fill(ui: &mut Ui, scene: Scene, chart: &Chart) -> Option<Hit> {
    layout::row(ui, |ui| text::title(ui, &chart.title), |ui| menu(ui, scene, chart));
    draw(ui, chart, None)
}

pub fn menu(ui: &mut Ui, scene: Scene, chart: &Chart) {
    controls::more(ui, &format!("Save chart: {}", chart.title), |ui| {
        for (label, output) in [("Save as PNG…", Output::Png as fn(_) -> _), ("Save as SVG…", Output::Svg)] {
            let button = ui.add_enabled(!scene.is_stale, egui::Button::new(label));
            if button.on_disabled_hover_text("This chart is out of date.").clicked() {
                scene.send(Action::AskWhere(output(Box::new(chart.clone()))));
            }
        }
    });
}

/// The chart without its title. `height` is that of a plot; bars spread towards it.
pub fn body(ui: &mut Ui, chart: &Chart, height: f32) -> Option<Hit> {
    draw(ui, chart, Some(height))
}

fn draw(ui: &mut Ui, chart: &Chart, height: Option<f32>) -> Option<Hit> {
    if let Kind::Lines(lines) = &chart.kind {
        return plot::show(ui, &chart.title, lines, height).map(Hit::At);
    }
    let drawing = Drawing::of(chart, ui.available_width(), height.unwrap_or(ui.available_height()));
    paint::show(ui, &drawing).clicked().map(Hit::Key)
}
