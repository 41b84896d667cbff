//! The last line of a dialog.

use egui::Ui;

use crate::app::widgets::{controls, layout};

/// Returns whether its main button was clicked.
pub fn buttons(ui: &mut Ui, label: &str, is_ready: bool, others: impl FnOnce(&mut Ui)) -> bool {
    ui.add_space(4.0);
    let right = |ui: &mut Ui| {
        let is_clicked = ui.add_enabled_ui(is_ready, |ui| controls::primary(ui, label).clicked()).inner;
        if ui.button("Cancel").clicked() {
            ui.close();
        }
        is_clicked
    };
    layout::row(ui, others, right).1
}
