//! The parameters of one step of a book.

use egui::collapsing_header::{CollapsingState, paint_default_icon};
use egui::{Label, RichText, Sense, Ui};

use crate::app::action::Scene;
use crate::app::theme;
use crate::app::widgets::{layout, parameter, text};
use crate::model::{Param, Section, Value};
use crate::present::palette::Ink;

/// One whose bounds are all off until set starts folded, unless it `is_prominent`.
pub fn show(ui: &mut Ui, scene: Scene, heading: &str, section: &Section, is_prominent: bool) {
    let params = &scene.scenario().params;
    let is_on = params.applies(section);
    let is_skipped = is_on && !scene.is_stale && !scene.review().params.applies(section);
    let has_content = !section.params.is_empty() || !section.details.is_empty();
    let has_value = section.params.iter().any(|param| matches!(param.default_value(), Value::Number(Some(_))));
    let id = ui.make_persistent_id(&section.title);
    let mut fold = CollapsingState::load_with_default_open(
        ui.ctx(),
        id,
        !section.params.is_empty() && (has_value || is_prominent || !section.reference.is_empty()),
    );
    let title = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        if has_content {
            fold.show_toggle_button(ui, paint_default_icon)
                .accessible_name(format!("Fold or unfold {}", section.title));
        } else {
            ui.add_space(ui.spacing().indent + 3.0);
        }
        let colour = theme::colour(ui, if is_on && !is_skipped { Ink::Text } else { Ink::Muted });
        let mut label = ui.add(Label::new(text::strong(heading).color(colour)).sense(Sense::CLICK));
        if !section.reference.is_empty() {
            label = label.on_hover_text(format!("In the book: {}", section.reference));
        }
        if label.clicked() {
            fold.toggle(ui);
        }
    };
    layout::row(ui, title, |ui| {
        if let Some(switch) = &section.switch {
            let (mut is_on, name) = (is_on, format!("Apply {}", section.title));
            if ui.add(egui::Checkbox::without_text(&mut is_on)).accessible_name(&name).on_hover_text(name).changed() {
                scene.set(&switch.key, Value::Switch(is_on));
            }
        }
        if is_skipped {
            text::inked(ui, Ink::Focus, "skipped").on_hover_text("The snapshot lacks the column that this step needs.");
        } else if section.all().any(|param| params.is_changed(param)) {
            ui.label(RichText::new("changed").small().color(theme::colour(ui, Ink::Index)));
        }
    });
    if has_content && is_on {
        fold.show_body_unindented(ui, |ui| body(ui, scene, section));
    } else {
        fold.store(ui.ctx());
    }
}

pub fn body(ui: &mut Ui, scene: Scene, section: &Section) {
    let list = |ui: &mut Ui, params: &[Param]| params.iter().for_each(|param| parameter::show(ui, scene, param));
    list(ui, &section.params);
    if section.params.is_empty() {
        list(ui, &section.details);
    } else if !section.details.is_empty() {
        let more = RichText::new(format!("{} more", section.details.len())).small().weak();
        let header = egui::CollapsingHeader::new(more)
            .id_salt(&section.title)
            .show_unindented(ui, |ui| list(ui, &section.details));
        header.header_response.accessible_name(format!("More parameters of {}", section.title));
    }
}
