//! Likely share classes of one issuer, for the user to confirm. Each becomes a data what-if.

use egui::{Id, ScrollArea, Ui};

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

/// An edit for each company that seems to have several classes of share.
pub fn edits(snapshot: &Snapshot) -> Vec<Edit> {
    let ids = |rows: Vec<usize>| rows.into_iter().map(|row| snapshot.id(row).to_string()).collect();
    likely(snapshot).into_iter().map(|own| Edit::SameIssuer { issuer: own.issuer, ids: ids(own.rows) }).collect()
}

fn find(snapshot: &Snapshot) -> Vec<(Edit, String)> {
    let named = |id: &String| Some(format!("{} ({id})", snapshot.name(snapshot.row_of(id)?)));
    let names = |edit: &Edit| match edit {
        Edit::SameIssuer { ids, .. } => ids.iter().filter_map(named).collect::<Vec<_>>().join("  +  "),
        _ => String::new(),
    };
    edits(snapshot).into_iter().map(|edit| (edit.clone(), names(&edit))).collect()
}

fn wish() -> Id {
    Id::unique("share classes")
}

/// Has the Data view open on them when it is next shown.
pub fn ask_to_see(ui: &Ui) {
    ui.data_mut(|data| data.insert_temp(wish(), true));
}

pub fn were_asked_for(ui: &Ui) -> bool {
    ui.data_mut(|data| data.remove_temp(wish())).unwrap_or(false)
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
