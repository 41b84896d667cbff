//! A button for each change that lets limits in conflict hold.

use egui::Ui;

use crate::app::action::Scene;
use crate::app::widgets::controls;
use crate::model::{Conflict, Loosening, Value, listed};

pub fn offers(ui: &mut Ui, scene: Scene, conflict: &Conflict) {
    let params = &scene.scenario().params;
    let told = |own: &Loosening| match (&own.value, params.section_of(&own.key)) {
        (Value::Switch(_), Some(section)) => format!("\"{}\" off", section.title),
        _ => format!("\"{}\" to {}", params.full_label(&own.key), own.shown),
    };
    for (place, offer) in conflict.offers.iter().enumerate() {
        let label = format!("Set {}", listed(offer.iter().map(told), 3));
        let button = if place == 0 { controls::primary(ui, &label) } else { ui.button(&label) };
        if button.on_hover_text("This was run, and every bound then holds.").clicked() {
            offer.iter().for_each(|own| scene.set(&own.key, own.value.clone()));
        }
    }
}
