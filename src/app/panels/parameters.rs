//! The left panel: a book's parameters by step, or the editor of the user's own steps; then the data what-ifs.

use egui::Ui;

use crate::app::action::{Action, Scene};
use crate::app::command::Command;
use crate::app::editor;
use crate::app::state::output::Output;
use crate::app::widgets::{controls, layout, text};
use crate::methodology::own;

/// Of the bounds that are off until set, only so many start unfolded.
const PROMINENT_SECTIONS: usize = 4;

pub fn show(ui: &mut Ui, scene: Scene) {
    let params = &scene.scenario().params;
    layout::row(
        ui,
        |ui| text::title(ui, if params.is_own() { "Steps" } else { "Parameters" }),
        |ui| buttons(ui, scene),
    );
    ui.push_id(params.id(), |ui| {
        layout::page(ui, |ui| {
            match own::of(params) {
                Some(own) => editor::show(ui, scene, own),
                None => book(ui, scene),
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

fn buttons(ui: &mut Ui, scene: Scene) {
    let params = &scene.scenario().params;
    if let Some(own) = own::of(params) {
        let button = ui.button("Save…").accessible_name("Save methodology…");
        if button.on_hover_text("These steps as a file, which the command line runs too.").clicked() {
            scene.send(Action::AskWhere(Output::Methodology));
        }
        editor::add_button(ui, scene, own);
    } else if ui
        .button("Customise")
        .on_hover_text("Make your own copy with the same weights, and add steps to it.")
        .clicked()
    {
        editor::customise(scene);
    }
    // An edit of the steps writes the changed values into them, so only a book has defaults to go back to.
    let changed = if params.is_own() { 0 } else { params.changed().count() };
    if changed > 0 && ui.button(format!("↺ Reset {changed}")).accessible_name("Reset all").clicked() {
        scene.run(Command::ResetParameters);
    }
}

fn book(ui: &mut Ui, scene: Scene) {
    let params = &scene.scenario().params;
    text::small(ui, params.summary());
    presets(ui, scene);
    for (section, number) in params.sections().iter().zip(1..) {
        ui.separator();
        editor::section(ui, scene, &format!("{number}  {}", section.title), section, number <= PROMINENT_SECTIONS);
    }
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
