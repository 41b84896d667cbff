//! What stands above every view until it is dealt with.

use std::path::PathBuf;

use egui::Ui;

use crate::app::action::{Action, Scene};
use crate::app::command::Command;
use crate::app::editor;
use crate::app::state::loading::Request;
use crate::app::view::View;
use crate::app::widgets::{controls, layout, text};
use crate::methodology;
use crate::model::{Field, Lack, Methodology, Missing, NoIndex, Params};
use crate::present::palette::Ink;
use crate::scenario::Role;

pub struct Banners<'a> {
    pub failure: Option<&'a NoIndex>,
    /// Whether the result on show is an earlier one of this same scenario.
    pub can_go_back: bool,
    pub recovered: Option<&'a PathBuf>,
    /// The title of the lesson that has the window, if another view is open.
    pub lesson: Option<&'a str>,
}

pub fn show(ui: &mut Ui, scene: Scene, banners: &Banners) {
    if let Some(path) = banners.recovered {
        offer(ui, "indexlab was closed with work that had not been saved.", |ui| {
            if ui.button("Discard it").clicked() {
                scene.send(Action::DiscardRecovered);
            }
            if controls::primary(ui, "Recover it").clicked() {
                scene.send(Action::Load(Request::Recover(path.clone())));
            }
        });
    }
    if let Some(title) = banners.lesson.filter(|_| !scene.is_presenting) {
        offer(ui, &format!("This is the data of the lesson \"{title}\"."), |ui| {
            if ui.button("Leave the lesson").clicked() {
                scene.send(Action::LeaveLesson);
            }
            if ui.button("Back to the lesson").clicked() {
                scene.run(Command::Show(View::Lessons));
            }
        });
    }
    match banners.failure {
        Some(NoIndex::MissingColumns(missing)) => layout::band(ui, Ink::Focus, |ui| lacking(ui, scene, missing)),
        Some(why) => layout::band(ui, Ink::Limit, |ui| refused(ui, scene, why, banners.can_go_back)),
        None if scene.is_stale => {}
        None => scene.review().conflict.iter().for_each(|conflict| {
            layout::band(ui, Ink::Limit, |ui| {
                text::signed(ui, text::FAILED, &scene.in_words(&conflict.cause()));
                ui.horizontal_wrapped(|ui| editor::offers(ui, scene, conflict));
            })
        }),
    }
}

fn offer(ui: &mut Ui, message: &str, buttons: impl FnOnce(&mut Ui)) {
    layout::band(ui, Ink::Index, |ui| layout::row(ui, |ui| ui.label(message), buttons));
}

fn lacking(ui: &mut Ui, scene: Scene, missing: &Missing) {
    // The key stays beside the label, as it is the header that needs no mapping.
    let labelled = |text: String, field: Field| {
        text.replace(&format!(" {} (for ", field.key()), &format!(" {} ({}, for ", field.label(), field.key()))
    };
    text::signed(ui, text::WARNING, &missing.0.iter().filter_map(Lack::field).fold(missing.headline(), labelled));
    ui.horizontal_wrapped(|ui| {
        if missing.can_skip() && controls::primary(ui, "Skip what is missing").clicked() {
            scene.edit(|scenario| scenario.skip_missing = true);
        }
        let lacks_nothing = |params: &Params| {
            !params.reads_indicators()
                && methodology::lacking(scene.snapshot(), params, scene.scenario().kind).is_empty()
        };
        let other = Methodology::all().iter().map(|own| Params::new(own)).find(lacks_nothing);
        if let Some(other) = other.filter(|own| own.id() != scene.scenario().params.id())
            && ui
                .button(format!("Use \"{}\"", other.title()))
                .on_hover_text("It needs no more than this file has.")
                .clicked()
        {
            scene.send(Action::Choose(other));
        }
        if ui.button("Map columns").clicked() {
            scene.run(Command::Show(View::Data));
        }
        controls::command(ui, scene, Command::OpenAs(Role::Join));
        stale_note(ui);
    });
}

fn refused(ui: &mut Ui, scene: Scene, why: &NoIndex, can_go_back: bool) {
    let conflict = if let NoIndex::Conflict(conflict) = why { Some(conflict) } else { None };
    let cause = conflict.map_or_else(|| why.to_string(), |conflict| conflict.cause());
    text::signed(ui, text::FAILED, &scene.in_words(&format!("No index. {cause}")));
    ui.horizontal_wrapped(|ui| {
        conflict.into_iter().for_each(|conflict| editor::offers(ui, scene, conflict));
        if can_go_back && ui.button("Go back to the last result").clicked() {
            scene.send(Action::Restore(Box::new(scene.shown.work.clone())));
        }
        if scene.scenario().params.reads_indicators() {
            controls::command(ui, scene, Command::OpenAs(Role::Indicators));
        }
        stale_note(ui);
    });
}

fn stale_note(ui: &mut Ui) {
    text::muted(ui, "The result on show is stale.");
}
