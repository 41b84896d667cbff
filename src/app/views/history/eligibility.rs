//! The yearly review of which emerging markets are eligible.

use egui::Ui;

use crate::analysis::eligibility;
use crate::app::action::{Action, Scene};
use crate::app::command::Command;
use crate::app::widgets::table::Listing;
use crate::app::widgets::{controls, layout, text};
use crate::present::tables::over_time;
use crate::scenario::Role;

#[derive(Default)]
pub struct EligibilityView {
    year: Option<i16>,
}

impl EligibilityView {
    pub fn show(&mut self, ui: &mut Ui, scene: Scene) {
        let (params, inputs) = (&scene.scenario().params, &scene.work.inputs);
        if !eligibility::applies_to(params) {
            let advice = format!("Only \"{}\" reviews its list of markets.", eligibility::params().title());
            return layout::empty(ui, "This methodology has no such review", &advice, |ui| {
                if ui.button("Switch to it").clicked() {
                    scene.send(Action::Choose(eligibility::params()));
                }
            });
        }
        if inputs.indicators.is_empty() {
            let advice =
                "The review reads each country's weight in the all-country index by year, and its GNI per capita.";
            return layout::empty(ui, "There are no indicators", advice, |ui| {
                controls::command(ui, scene, Command::OpenAs(Role::Indicators))
            });
        }
        let controls = |ui: &mut Ui| {
            text::muted(ui, "Decided in November of");
            super::year(ui, scene, &mut self.year)
        };
        let year = ui.horizontal(controls).inner;
        let decided =
            eligibility::review(params, jiff::civil::date(year, 11, 30), Some(&inputs.snapshot), &inputs.indicators);
        layout::warnings(ui, decided.warnings.iter().map(|warning| scene.in_words(warning)));
        let changes = decided.changes();
        ui.horizontal_wrapped(|ui| {
            if changes.is_empty() {
                text::narration(ui, "The list stays as it is.");
            } else {
                text::narration(ui, &format!("From May {}: {changes}.", year + 1));
                if ui.button("Use this list now").clicked() {
                    scene.set(eligibility::LIST.key, decided.list());
                }
            }
        });
        Listing::new(&over_time::eligibility(&decided)).at_most(40).show(ui, scene);
    }
}
