//! Text in the theme's type scale.

use egui::{Label, Response, RichText, Ui};

pub use super::bidi::visual;
use crate::app::theme;
use crate::present::palette::Ink;

pub fn heading(ui: &mut Ui, text: &str) -> Response {
    ui.label(RichText::new(visual(text)).font(theme::semibold(theme::HEADING)))
}

pub fn title(ui: &mut Ui, text: &str) -> Response {
    ui.label(RichText::new(visual(text)).font(theme::semibold(theme::TITLE)))
}

pub fn strong(text: &str) -> RichText {
    RichText::new(visual(text)).font(theme::semibold(theme::BODY))
}

pub fn narration(ui: &mut Ui, text: &str) -> Response {
    narration_at(ui, text, theme::NARRATION)
}

pub fn narration_at(ui: &mut Ui, text: &str, size: f32) -> Response {
    ui.add(Label::new(RichText::new(visual(text)).size(size).line_height(Some(size * 1.4))).wrap())
}

pub fn muted(ui: &mut Ui, text: &str) -> Response {
    inked(ui, Ink::Muted, text)
}

pub fn small(ui: &mut Ui, text: &str) -> Response {
    ui.label(RichText::new(visual(text)).small().color(theme::colour(ui, Ink::Muted)))
}

pub fn inked(ui: &mut Ui, ink: Ink, text: &str) -> Response {
    ui.colored_label(theme::colour(ui, ink), visual(text))
}

/// A sign in the margin, with text that wraps beside it.
pub fn signed(ui: &mut Ui, (ink, sign): (Ink, &str), text: &str) {
    ui.horizontal_top(|ui| {
        ui.add_sized([14.0, 16.0], Label::new(RichText::new(sign).color(theme::colour(ui, ink))));
        ui.add(Label::new(visual(text)).wrap());
    });
}

pub const WARNING: (Ink, &str) = (Ink::Focus, "⚠");
pub const FAILED: (Ink, &str) = (Ink::Limit, "✗");
pub const PASSED: (Ink, &str) = (Ink::Gain, "✓");
pub const BULLET: (Ink, &str) = (Ink::Muted, "•");
