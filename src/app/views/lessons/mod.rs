//! The list of lessons, and the one that is open.

mod open;

use std::cell::OnceCell;

use egui::Ui;
use open::Open;

use crate::app::action::{Action, Scene};
use crate::app::command::Command;
use crate::app::state::document::Work;
use crate::app::state::job::Same;
use crate::app::widgets::{controls, layout, text};
use crate::lessons::{self, Lesson};
use crate::model::{Params, counted};
use crate::present::palette::Ink;

#[derive(Default)]
pub struct Lessons {
    built_in: OnceCell<Vec<Result<Same<Lesson>, String>>>,
    open: Option<Open>,
}

impl Lessons {
    pub fn start(&mut self, lesson: Same<Lesson>) {
        self.open = Some(Open::new(lesson));
    }

    /// `left` is what the trainer leaves the last page at. Returns the work that the new page shows.
    pub fn turn_to(&mut self, page: usize, left: &Params) -> Option<Work> {
        self.open.as_mut()?.turn_to(page, left)
    }

    pub fn leave(&mut self) {
        self.open = None;
    }

    pub fn title(&self) -> Option<&str> {
        self.open.as_ref().map(|open| open.lesson.title.as_str())
    }

    pub fn show(&mut self, ui: &mut Ui, scene: Scene) {
        layout::page(ui, |ui| match &mut self.open {
            Some(open) => open.show(ui, scene),
            None => self.list(ui, scene),
        });
    }

    fn list(&self, ui: &mut Ui, scene: Scene) {
        layout::row(
            ui,
            |ui| text::heading(ui, "Lessons"),
            |ui| {
                if ui.button("Open a lesson of your own…").clicked() {
                    scene.run(Command::Open);
                }
            },
        );
        text::muted(
            ui,
            "Each has invented data that is small enough to check on a calculator. Your own work waits until you leave.",
        );
        let read = || lessons::built_in().map(|own| own.map(Same::new).map_err(|error| error.to_string())).collect();
        for (line, pair) in self.built_in.get_or_init(read).chunks(2).enumerate() {
            ui.add_space(6.0);
            let one = |ui: &mut Ui, part: usize| match pair.get(part) {
                Some(Ok(lesson)) => card(ui, scene, lesson, 2 * line + part + 1),
                Some(Err(why)) => layout::problem(ui, why),
                None => {}
            };
            ui.push_id(line, |ui| layout::split(ui, 0.5, one));
        }
    }
}

fn card(ui: &mut Ui, scene: Scene, lesson: &Same<Lesson>, number: usize) {
    layout::band(ui, Ink::Panel, |ui| {
        ui.add_space(4.0);
        text::title(ui, &format!("{number}  {}", lesson.full_title()));
        // Room for two lines keeps the cards level.
        ui.scope(|ui| {
            ui.set_min_height(34.0);
            ui.label(&lesson.summary)
        });
        ui.horizontal(|ui| {
            if controls::primary(ui, "Start").accessible_name(format!("Start: {}", lesson.title)).clicked() {
                scene.send(Action::StartLesson(lesson.clone()));
            }
            text::muted(ui, &counted(lesson.pages.len(), "page"));
        });
        ui.add_space(2.0);
    });
}
