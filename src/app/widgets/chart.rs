//! Shows a chart under its title, and offers to save it.

use egui::{Align2, CursorIcon, FontId, Pos2, Rect, Role, Sense, Ui, WidgetInfo, pos2, vec2};

use super::{controls, layout, plot, text};
use crate::app::action::{Action, Scene};
use crate::app::state::output::Output;
use crate::app::theme;
use crate::present::chart::{Chart, Kind};
use crate::present::drawing::{Anchor, Area, Drawing, Shape, TEXT_SIZE};
use crate::present::palette::Ink;

pub const HEIGHT: f32 = 220.0;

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
    match &chart.kind {
        Kind::Lines(lines) => plot::show(ui, &chart.title, lines, height).map(Hit::At),
        Kind::Bars(_) | Kind::Heat(_) => paint(ui, &Drawing::of(chart, ui.available_width(), height)).map(Hit::Key),
    }
}

fn paint(ui: &mut Ui, drawing: &Drawing) -> Option<usize> {
    let (id, whole) = ui.allocate_space(vec2(drawing.width, drawing.height));
    let at = |[x, y]: [f32; 2]| -> Pos2 { whole.min + pos2(x, y).to_vec2() };
    let area = |[left, top, right, bottom]: Area| Rect::from_min_max(at([left, top]), at([right, bottom]));
    let mut clicked = None;
    for (place, target) in drawing.targets.iter().enumerate() {
        let response = ui.interact(area(target.area), id.with(place), Sense::click());
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, &target.description));
        if response.hovered() || response.has_focus() {
            ui.painter().rect_filled(response.rect.expand(1.0), 3, theme::tint(ui, Ink::Index));
        }
        if response.gained_focus() {
            response.scroll_to_me(None);
        }
        let response = response.on_hover_cursor(CursorIcon::PointingHand).on_hover_text_at_pointer(&target.description);
        clicked = response.clicked().then_some(target.key).or(clicked);
    }
    let (painter, colour) = (ui.painter(), |ink: &Ink| theme::colour(ui, *ink));
    let is_visible = |y: f32| ui.clip_rect().y_range().expand(TEXT_SIZE).contains(whole.top() + y);
    for shape in &drawing.shapes {
        match shape {
            Shape::Box(own, ink) => _ = painter.rect_filled(area(*own), 1, colour(ink)),
            Shape::Dot(centre, radius, ink) => _ = painter.circle_filled(at(*centre), *radius, colour(ink)),
            Shape::Path { points, ink, width, .. } => {
                painter.line(points.iter().copied().map(at).collect(), (*width, colour(ink)));
            }
            Shape::Text(place, _, _, text) if text.is_empty() || !is_visible(place[1]) => {}
            Shape::Text(place, anchor, ink, text) => {
                let align = match anchor {
                    Anchor::Left => Align2::LEFT_CENTER,
                    Anchor::Middle => Align2::CENTER_CENTER,
                    Anchor::Right => Align2::RIGHT_CENTER,
                };
                painter.text(at(*place), align, text, FontId::proportional(TEXT_SIZE), colour(ink));
            }
        }
    }
    clicked
}
