//! The left panel: the parameters by step, in the book's order, and the data what-ifs.

use egui::collapsing_header::{CollapsingState, paint_default_icon};
use egui::{Label, RichText, Sense, Ui};

use crate::app::action::Scene;
use crate::app::command::Command;
use crate::app::theme;
use crate::app::widgets::{controls, layout, parameter, text};
use crate::model::{Param, Section, Value};
use crate::present::palette::Ink;

pub fn show(ui: &mut Ui, scene: Scene) {
    let params = &scene.scenario().params;
    layout::row(
        ui,
        |ui| text::title(ui, "Parameters"),
        |ui| {
            let changed = params.changed().count();
            if changed > 0 && ui.button(format!("↺ Reset {changed}")).accessible_name("Reset all").clicked() {
                scene.run(Command::ResetParameters);
            }
        },
    );
    ui.push_id(params.id(), |ui| {
        layout::page(ui, |ui| {
            text::small(ui, params.summary());
            presets(ui, scene);
            for (place, section) in params.sections().iter().enumerate() {
                ui.separator();
                show_section(ui, scene, place + 1, section);
            }
            ui.separator();
            super::what_ifs::show(ui, scene);
            let mut skips = scene.scenario().skip_missing;
            if skips && ui.checkbox(&mut skips, "Skip steps that lack a column").changed() {
                scene.edit(|scenario| scenario.skip_missing = false);
            }
        })
    });
}

fn presets(ui: &mut Ui, scene: Scene) {
    let methodology = scene.scenario().params.methodology();
    let mut params = scene.scenario().params.clone();
    let presets = methodology.presets.iter().map(|preset| (scene.scenario().params.with_preset(preset), preset.label));
    if !methodology.presets.is_empty()
        && ui.horizontal_wrapped(|ui| controls::segmented(ui, &mut params, presets)).inner
    {
        scene.edit(|scenario| scenario.params = params);
    }
}

fn show_section(ui: &mut Ui, scene: Scene, number: usize, section: &Section) {
    let params = &scene.scenario().params;
    let is_on = params.applies(section);
    let is_skipped = is_on && !scene.is_stale && !scene.review().params.applies(section);
    let has_content = !section.params.is_empty() || !section.details.is_empty();
    // Of the bounds that are off until set, only the first few start open.
    let has_value = section.params.iter().any(|param| matches!(param.default_value(), Value::Number(Some(_))));
    let id = ui.make_persistent_id(&section.title);
    let mut fold = CollapsingState::load_with_default_open(
        ui.ctx(),
        id,
        !section.params.is_empty() && (has_value || number <= 4 || !section.reference.is_empty()),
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
        let mut label =
            ui.add(Label::new(text::strong(&format!("{number}  {}", section.title)).color(colour)).sense(Sense::CLICK));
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

fn body(ui: &mut Ui, scene: Scene, section: &Section) {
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
