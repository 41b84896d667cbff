//! The offer to bring the current index to the snapshot's prices, and what came of it.

use egui::Ui;

use crate::app::action::Scene;
use crate::app::widgets::{layout, text};
use crate::model::{counted, percent};
use crate::present::palette::Ink;

/// One line, if there is anything to say.
pub fn show(ui: &mut Ui, scene: Scene) {
    let (scenario, inputs) = (scene.scenario(), &scene.work.inputs);
    let line = |ui: &mut Ui, ink, sign, message: &str, button: &str, details: &[String]| {
        layout::band(ui, ink, |ui| {
            let words = |ui: &mut Ui| {
                ui.scope(|ui| text::signed(ui, sign, message)).response.on_hover_ui(|ui| {
                    details.iter().for_each(|detail| _ = ui.label(scene.in_words(detail)));
                });
            };
            let (_, button) = egui::Sides::new().shrink_left().wrap().show(ui, words, |ui| ui.button(button));
            if button.clicked() {
                scene.edit(|scenario| scenario.reprice = !scenario.reprice);
            }
        });
    };
    match (&inputs.repricing, scenario.repricing_warning(inputs)) {
        (Some(repricing), _) if scenario.reprice => {
            let found = match repricing.splits.len() {
                _ if !repricing.is_by_price => " They moved with market value, for want of prices.".into(),
                0 => String::new(),
                count => format!(" {} left out; point here for the list.", counted(count, "split")),
            };
            let details: Vec<_> = std::iter::once(repricing.headline()).chain(repricing.details()).collect();
            line(ui, Ink::Panel, text::PASSED, &(repricing.headline() + &found), "Use it as given", &details);
        }
        (Some(repricing), Some(_)) => {
            let message = format!(
                "Prices have moved the current index by {}, and turnover counts that as trading.",
                percent(repricing.moved)
            );
            let help = "Repricing moves each current weight by its price since then, less any split.";
            line(ui, Ink::Focus, text::WARNING, &message, "Reprice it", &[help.into()]);
        }
        (None, Some(why)) => {
            line(ui, Ink::Focus, text::WARNING, &scene.in_words(&why), "Use it as given", std::slice::from_ref(&why));
        }
        (_, None) => {}
    }
}
