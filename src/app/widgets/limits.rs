//! The list of a review's limits, each held or unmet.

use egui::Ui;

use super::{layout, table, text};
use crate::analysis::narrate::told_apart;
use crate::app::action::Scene;
use crate::app::theme;
use crate::model::{Limit, LimitStatus, Side, Unit, percent};
use crate::present::palette::Ink;
use crate::present::tables::review::{limits, worst_group};

pub fn show(ui: &mut Ui, scene: Scene) {
    let review = scene.review();
    layout::row(ui, |ui| text::title(ui, "Limits"), |ui| table::menu(ui, scene, &limits(review), &|row| row));
    if review.limits.is_empty() {
        text::muted(ui, "No limit is switched on.");
    }
    let mut limits: Vec<_> = review.limits.iter().collect();
    limits.sort_by_key(|limit| !limit.is_unmet());
    for limit in limits {
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            one(ui, scene, limit, &worst_group(review, limit));
        });
    }
}

fn one(ui: &mut Ui, scene: Scene, limit: &Limit, group: &str) {
    let (ink, sign) = theme::of_status(limit.status);
    let (value, bound) = match limit.unit() {
        Unit::Percent if limit.status == LimitStatus::Unmet => told_apart(limit.value, limit.bound),
        unit => (unit.show(limit.value), unit.show(limit.bound)),
    };
    let label = |ui: &mut Ui| {
        ui.allocate_ui(egui::vec2(74.0, 18.0), |ui| {
            ui.set_width(74.0);
            text::inked(ui, ink, &format!("{sign} {}", limit.status.name()))
        });
        ui.label(&limit.label);
        if !group.is_empty() {
            text::muted(ui, group);
        }
    };
    let figures = |ui: &mut Ui| {
        text::muted(ui, &format!("{} {bound}", if limit.side == Side::Max { "max" } else { "min" }));
        ui.label(text::strong(&value));
    };
    layout::row(ui, label, figures);
    let relaxed = limit.original().map(|original| format!("Relaxed from {}.", percent(original)));
    for note in relaxed.iter().chain(&limit.cause) {
        ui.horizontal_top(|ui| {
            ui.add_space(82.0);
            ui.vertical(|ui| {
                text::inked(ui, if limit.is_unmet() { Ink::Limit } else { Ink::Muted }, &scene.in_words(note))
            });
        });
    }
}
