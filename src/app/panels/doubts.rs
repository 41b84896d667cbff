//! Above the result: rows of the snapshot that may not be shares, and likely share classes, each settled in one click.

use egui::Ui;

use crate::analysis::what_if::{Edit, WhatIf};
use crate::app::action::Scene;
use crate::app::command::Command;
use crate::app::state::job::Live;
use crate::app::view::View;
use crate::app::views::data::share_classes;
use crate::app::widgets::{layout, text};
use crate::import::{Doubted, Origin};
use crate::model::{Field, capitalised, counted, listed};
use crate::present::palette::Ink;

#[derive(Default)]
pub struct Doubts {
    share_classes: Live<usize, Vec<Edit>>,
    /// What the user has chosen to keep as it is, each with its file.
    kept: Vec<(Origin, String)>,
}

impl Doubts {
    /// One at a time, so that the result keeps its room.
    pub fn show(&mut self, ui: &mut Ui, scene: Scene) {
        if scene.scenario().data.is_sample() || scene.is_loading {
            return;
        }
        let doubts = scene.work.inputs.reports.iter().take(1).flat_map(|report| &report.doubts);
        match doubts.into_iter().find(|own| !self.is_kept(scene, &own.what())) {
            Some(doubted) => self.rows(ui, scene, doubted),
            None => self.classes(ui, scene),
        }
    }

    fn is_kept(&self, scene: Scene, what: &str) -> bool {
        self.kept.iter().any(|(origin, own)| *origin == scene.scenario().data.snapshot.origin && own == what)
    }

    /// A line with the buttons of `settle`, and one that keeps things as they are.
    fn ask(
        &mut self,
        ui: &mut Ui,
        scene: Scene,
        (what, examples): (String, &str),
        keep: &str,
        settle: impl FnOnce(&mut Ui),
    ) {
        let message = format!("{}: {examples}.", capitalised(&what));
        let buttons = |ui: &mut Ui| {
            let is_kept = ui.button(keep).clicked();
            settle(ui);
            is_kept
        };
        let (_, is_kept) =
            layout::band(ui, Ink::Focus, |ui| layout::row(ui, |ui| ui.label(text::visual(&message)), buttons));
        self.kept.extend(is_kept.then(|| (scene.scenario().data.snapshot.origin.clone(), what)));
    }

    fn rows(&mut self, ui: &mut Ui, scene: Scene, doubted: &Doubted) {
        self.ask(ui, scene, (doubted.what(), &listed(&doubted.names, 4)), "Keep", |ui| {
            let help = "Adds a filter, which the Data view shows and Undo takes back.";
            if let Some(filter) =
                doubted.filter.clone().filter(|_| ui.button("Leave out").on_hover_text(help).clicked())
            {
                scene.edit(|scenario| scenario.data.snapshot.options.filters.push(filter));
            }
        });
    }

    fn classes(&mut self, ui: &mut Ui, scene: Scene) {
        let snapshot = scene.work.inputs.snapshot.clone();
        let is_settled = scene.scenario().what_ifs.iter().any(|own| matches!(own.edit, Edit::SameIssuer { .. }));
        if is_settled || snapshot.has(Field::Issuer) || snapshot.has(Field::Group) {
            return;
        }
        self.share_classes
            .follow(scene.workers, scene.work.inputs.serial(), move |_, _| Some(share_classes::edits(&snapshot)));
        let Some((_, found)) = self.share_classes.latest().filter(|_| self.share_classes.is_current()) else { return };
        let what = format!("{} with several classes of share, it seems", counted(found.len(), "company"));
        if found.is_empty() || self.is_kept(scene, &what) {
            return;
        }
        let issuers = found
            .iter()
            .filter_map(|edit| if let Edit::SameIssuer { issuer, .. } = edit { Some(issuer) } else { None });
        let (examples, mut is_confirmed) = (listed(issuers, 3), false);
        self.ask(ui, scene, (what, &examples), "Keep apart", |ui| {
            if ui.button("Check each").clicked() {
                scene.run(Command::Show(View::Data));
                share_classes::ask_to_see(ui);
            }
            is_confirmed = ui
                .button("Count together")
                .on_hover_text("Caps on issuers then add up each company's classes.")
                .clicked();
        });
        if let Some((_, found)) = self.share_classes.latest().filter(|_| is_confirmed) {
            let what_ifs: Vec<_> = found.iter().map(|edit| WhatIf { enabled: true, edit: edit.clone() }).collect();
            scene.edit(|scenario| scenario.what_ifs.extend(what_ifs));
        }
    }
}
