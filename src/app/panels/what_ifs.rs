//! The list of data what-ifs, each with its switch.

use egui::Ui;

use crate::app::action::Scene;
use crate::app::command::Command;
use crate::app::widgets::{controls, layout, text};

pub fn show(ui: &mut Ui, scene: Scene) {
    layout::row(
        ui,
        |ui| ui.label(text::strong("Data what-ifs")),
        |ui| {
            if ui.button("Add…").accessible_name(Command::AddWhatIf.text().0).clicked() {
                scene.run(Command::AddWhatIf);
            }
        },
    );
    let scenario = scene.scenario();
    if scenario.what_ifs.is_empty() {
        text::small(ui, Command::AddWhatIf.text().1);
    }
    for (place, what_if) in scenario.what_ifs.iter().enumerate() {
        let (mut is_on, description) = (what_if.enabled, what_if.edit.describe());
        let (switch, remove) = layout::row(
            ui,
            |ui| ui.checkbox(&mut is_on, &description).on_hover_text(&description),
            |ui| controls::icon(ui, "×", &format!("Remove: {description}")),
        );
        if remove.clicked() {
            let mut rest = scenario.what_ifs.clone();
            rest.remove(place);
            scene.edit(|scenario| scenario.what_ifs = rest);
        } else if switch.changed() {
            scene
                .edit(move |scenario| scenario.what_ifs.get_mut(place).into_iter().for_each(|own| own.enabled = is_on));
        }
    }
}
