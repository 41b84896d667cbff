//! A review's limits: what to know about those that do not hold, and the list of them all.

use egui::{Rect, Sense, Ui, vec2};

use super::{layout, table, text};
use crate::analysis::limits::{allowed_mover, breaches, movers};
use crate::analysis::narrate::told_apart;
use crate::app::action::Scene;
use crate::app::theme;
use crate::model::{Limit, LimitStatus, Side, Unit, Value, counted, percent};
use crate::present::palette::Ink;
use crate::present::tables::review::{limit_sentence, limits, worst_group};

pub const MOVED: (Ink, &str) = (Ink::Index, "→");
const STATUS_WIDTH: f32 = 74.0;
/// A narrower list has no room for gauges.
const WITH_GAUGES: f32 = 470.0;

/// A band for the breaches, and a calm one for each later step that moved some limits as its book allows.
pub fn alerts(ui: &mut Ui, scene: Scene) {
    let review = scene.review();
    let told = breaches(review).map(|limit| scene.in_words(&format!("Unmet. {}", limit_sentence(review, limit))));
    layout::list(ui, text::FAILED, told);
    let mut culprits: Vec<_> = breaches(review).filter_map(|limit| limit.moved_by).collect();
    culprits.sort_unstable();
    culprits.dedup();
    if !culprits.is_empty() {
        ui.horizontal_wrapped(|ui| {
            for step in culprits {
                leave_out(ui, scene, step, &format!("See it without \"{}\"", review.steps[step].title));
            }
        });
    }
    for (step, count) in movers(review) {
        let (limits, title) = (counted(count, "limit"), &review.steps[step].title);
        let told = format!("{limits} held, until moved by a later step, as the book allows: {title}.");
        layout::band(ui, MOVED.0, |ui| {
            layout::row(ui, |ui| ui.label(told), |ui| leave_out(ui, scene, step, "See it without that step"))
        });
    }
}

fn leave_out(ui: &mut Ui, scene: Scene, step: usize, label: &str) {
    if let Some(key) = scene.review().switch_of(step)
        && ui
            .button(label)
            .on_hover_text("Switches the step off. Undo, or its tick on the left, puts it back.")
            .clicked()
    {
        scene.set(key, Value::Switch(false));
    }
}

pub fn show(ui: &mut Ui, scene: Scene) {
    let review = scene.review();
    layout::row(ui, |ui| text::title(ui, "Limits"), |ui| table::menu(ui, scene, &limits(review), &|row| row));
    if review.limits.is_empty() {
        text::muted(ui, "No limit is switched on.");
    }
    let mut limits: Vec<_> = review.limits.iter().collect();
    limits.sort_by_key(|limit| (!limit.is_unmet(), allowed_mover(review, limit).is_some()));
    for limit in limits {
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            one(ui, scene, limit);
        });
    }
}

fn one(ui: &mut Ui, scene: Scene, limit: &Limit) {
    let (group, is_moved) = (worst_group(scene.review(), limit), allowed_mover(scene.review(), limit).is_some());
    let ((ink, sign), status) =
        if is_moved { (MOVED, "moved") } else { (theme::of_status(limit.status), limit.status.name()) };
    let (value, bound) = match limit.unit() {
        Unit::Percent if limit.status == LimitStatus::Unmet => told_apart(limit.value, limit.bound),
        unit => (unit.show(limit.value), unit.show(limit.bound)),
    };
    let has_gauge = ui.available_width() >= WITH_GAUGES;
    let label = |ui: &mut Ui| {
        ui.allocate_ui(vec2(STATUS_WIDTH, 18.0), |ui| {
            ui.set_width(STATUS_WIDTH);
            text::inked(ui, ink, &format!("{sign} {status}"))
        });
        ui.label(text::visual(&limit.label));
        if !group.is_empty() && group != limit.label {
            text::muted(ui, &group);
        }
    };
    let figures = |ui: &mut Ui| {
        if has_gauge {
            gauge(ui, limit, ink);
        }
        text::muted(ui, &format!("{} {bound}", if limit.side == Side::Max { "max" } else { "min" }));
        ui.label(text::strong(&value));
    };
    layout::row(ui, label, figures);
    let relaxed = limit.original().map(|original| format!("Relaxed from {}.", percent(original)));
    for note in relaxed.iter().chain(limit.cause.iter().filter(|_| !is_moved)) {
        ui.horizontal_top(|ui| {
            ui.add_space(STATUS_WIDTH + 8.0);
            let ink = if limit.is_unmet() && !is_moved { Ink::Limit } else { Ink::Muted };
            ui.vertical(|ui| text::inked(ui, ink, &scene.in_words(note)));
        });
    }
}

/// The value as a bar, on a scale that puts every limit's mark in one place.
fn gauge(ui: &mut Ui, limit: &Limit, ink: Ink) {
    let (area, _) = ui.allocate_exact_size(vec2(64.0, 14.0), Sense::hover());
    let (track, mark) = (area.shrink2(vec2(0.0, 4.0)), area.left() + area.width() * 0.75);
    let share = (0.75 * limit.value / limit.bound) as f32;
    ui.painter().rect_filled(track, 2, theme::colour(ui, Ink::Grid));
    if share > 0.0 {
        let bar = Rect::from_min_size(track.min, vec2(track.width() * share.min(1.0), track.height()));
        ui.painter().rect_filled(bar, 2, theme::colour(ui, ink));
    }
    ui.painter().vline(mark, area.y_range(), (1.5, theme::colour(ui, Ink::Limit)));
}
