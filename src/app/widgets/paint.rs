//! Paints a drawing, and makes its parts answer to the pointer and the keyboard.

use egui::{Align2, CursorIcon, FontId, Pos2, Rect, Response, Role, Sense, Ui, WidgetInfo, pos2, vec2};

use super::bidi::visual;
use crate::app::theme;
use crate::present::drawing::{Anchor, Area, Drawing, Shape, TEXT_SIZE};
use crate::present::palette::Ink;

pub struct Painted {
    origin: Pos2,
    /// The parts that can be clicked, each with its key.
    pub parts: Vec<(usize, Response)>,
}

impl Painted {
    pub fn clicked(&self) -> Option<usize> {
        self.parts.iter().find(|(_, response)| response.clicked()).map(|(key, _)| *key)
    }

    fn at(&self, [x, y]: [f32; 2]) -> Pos2 {
        self.origin + vec2(x, y)
    }

    pub fn on_screen(&self, [left, top, right, bottom]: Area) -> Rect {
        Rect::from_min_max(self.at([left, top]), self.at([right, bottom]))
    }
}

pub fn show(ui: &mut Ui, drawing: &Drawing) -> Painted {
    let (id, whole) = ui.allocate_space(vec2(drawing.width, drawing.height));
    let mut painted = Painted { origin: whole.min, parts: Vec::new() };
    for (place, target) in drawing.targets.iter().enumerate() {
        let (sense, role) =
            if target.key.is_some() { (Sense::click(), Role::Button) } else { (Sense::hover(), Role::Label) };
        let response = ui.interact(painted.on_screen(target.area), id.with(place), sense);
        response.widget_info(|| WidgetInfo::labeled(role, true, &target.description));
        let response = response.on_hover_ui_at_pointer(|ui| {
            ui.set_max_width(ui.spacing().tooltip_width);
            ui.label(visual(&target.description));
        });
        let Some(key) = target.key else { continue };
        if response.hovered() || response.has_focus() || response.context_menu_opened() {
            ui.painter().rect_filled(response.rect.expand(1.0), 3, theme::tint(ui, Ink::Index));
        }
        if response.gained_focus() {
            response.scroll_to_me(None);
        }
        painted.parts.push((key, response.on_hover_cursor(CursorIcon::PointingHand)));
    }
    drawing.shapes.iter().for_each(|own| shape(ui, &painted, own));
    painted
}

fn shape(ui: &Ui, painted: &Painted, shape: &Shape) {
    let (painter, colour) = (ui.painter(), |ink: &Ink| theme::colour(ui, *ink));
    match shape {
        Shape::Box(area, ink) => _ = painter.rect_filled(painted.on_screen(*area), 1, colour(ink)),
        Shape::Band(spans, ink) => painter.extend(spans.array_windows().map(|[a, b]| {
            let corners = [[a[0], a[1]], [b[0], b[1]], [b[0], b[2]], [a[0], a[2]]].map(|own| painted.at(own));
            egui::Shape::convex_polygon(corners.into(), colour(ink), egui::Stroke::NONE)
        })),
        Shape::Dot(centre, radius, ink) => _ = painter.circle_filled(painted.at(*centre), *radius, colour(ink)),
        Shape::Path { points, ink, width, is_dashed } => {
            let (points, stroke) =
                (points.iter().map(|own| painted.at(*own)).collect::<Vec<_>>(), (*width, colour(ink)));
            match is_dashed {
                true => painter.extend(egui::Shape::dashed_line(&points, stroke, 5.0, 4.0)),
                false => _ = painter.line(points, stroke),
            }
        }
        Shape::Text { at, anchor, font, ink, text } => {
            let at = painted.at(*at);
            let align = match anchor {
                Anchor::Left => Align2::LEFT_CENTER,
                Anchor::Middle => Align2::CENTER_CENTER,
                Anchor::Right => Align2::RIGHT_CENTER,
            };
            let font = if font.is_bold { theme::semibold(font.size) } else { FontId::proportional(font.size) };
            if ui.clip_rect().y_range().expand(TEXT_SIZE).contains(at.y) {
                painter.text(pos2(at.x.round(), at.y), align, visual(text), font, colour(ink));
            }
        }
    }
}
