//! Likely share classes of one issuer, for the user to confirm. Each becomes a data what-if.

use egui::{ScrollArea, Ui};

use crate::analysis::what_if::{Edit, WhatIf};
use crate::app::action::Scene;
use crate::app::state::job::Live;
use crate::app::widgets::{controls, layout, text};
use crate::import::share_classes::likely;
use crate::model::{Snapshot, counted};

#[derive(Default)]
pub struct Suggestions {
    /// Each with its securities' names.
    found: Live<usize, Vec<(Edit, String)>>,
}

fn find(snapshot: &Snapshot) -> Vec<(Edit, String)> {
    let suggestion = |classes: crate::import::share_classes::ShareClasses| {
        let ids = classes.rows.iter().map(|&row| snapshot.id(row).to_string()).collect();
        let names: Vec<_> =
            classes.rows.iter().map(|&row| format!("{} ({})", snapshot.name(row), snapshot.id(row))).collect();
        (Edit::SameIssuer { issuer: classes.issuer, ids }, names.join("  +  "))
    };
    likely(snapshot).into_iter().map(suggestion).collect()
}

/// Makes each of these edits an enabled what-if, or takes it away.
fn confirm(scene: Scene, edits: Vec<Edit>, is_confirmed: bool) {
    scene.edit(move |scenario| {
        scenario.what_ifs.retain(|own| !edits.contains(&own.edit));
        scenario.what_ifs.extend(edits.into_iter().filter(|_| is_confirmed).map(|edit| WhatIf { enabled: true, edit }));
    });
}

impl Suggestions {
    pub fn show(&mut self, ui: &mut Ui, scene: Scene) {
        let snapshot = scene.work.inputs.snapshot.clone();
        self.found.follow(scene.workers, scene.work.inputs.serial(), move |_, _| Some(find(&snapshot)));
        let Some((_, found)) = self.found.latest().filter(|_| self.found.is_current()) else { return };
        if found.is_empty() {
            let advice = "No two securities of different issuers have names that differ only in their class of share.";
            return layout::empty(ui, "There is nothing to confirm", advice, |_| {});
        }
        ui.label("These look like share classes of one company. Tick those that are, and issuer caps will count them together.");
        ui.horizontal(|ui| {
            let all = || found.iter().map(|(edit, _)| edit.clone()).collect();
            if controls::primary(ui, "Confirm all").clicked() {
                confirm(scene, all(), true);
            }
            if ui.button("Confirm none").clicked() {
                confirm(scene, all(), false);
            }
            text::muted(ui, &counted(found.len(), "suggestion"));
        });
        ScrollArea::both().auto_shrink(false).show_rows(ui, ui.spacing().interact_size.y, found.len(), |ui, rows| {
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
            for (edit, names) in &found[rows] {
                let mut is_confirmed = scene.scenario().what_ifs.iter().any(|own| own.enabled && own.edit == *edit);
                if ui.checkbox(&mut is_confirmed, names).changed() {
                    confirm(scene, vec![edit.clone()], is_confirmed);
                }
            }
        });
    }
}
