//! The list of lessons, and the page of the one that is open.

use std::cell::OnceCell;

use egui::Ui;

use crate::analysis::compare::{Baseline, Change, Comparison};
use crate::analysis::explain::Subject;
use crate::app::action::{Action, Scene};
use crate::app::command::Command;
use crate::app::state::document::Work;
use crate::app::state::job::Same;
use crate::app::widgets::chart::{self, Hit};
use crate::app::widgets::stage::{BarsView, Stage, bars_that_fit};
use crate::app::widgets::table::Listing;
use crate::app::widgets::{controls, layout, limits, parameter, text};
use crate::lessons::{self, Exhibit, Lesson, Page};
use crate::model::{Grouping, counted};
use crate::present::charts::review as charts;
use crate::present::palette::Ink;
use crate::present::tables::comparison::changes;
use crate::scenario::Inputs;

const GLIDE_SECONDS: f64 = 0.9;

#[derive(Default)]
pub struct Lessons {
    built_in: OnceCell<Vec<Result<Same<Lesson>, String>>>,
    open: Option<Open>,
}

struct Open {
    lesson: Same<Lesson>,
    inputs: Same<Inputs>,
    page: usize,
    stage: Stage,
}

impl Lessons {
    pub fn start(&mut self, lesson: Same<Lesson>) {
        self.open = Some(Open { inputs: Same::new(lesson.inputs.clone()), lesson, page: 0, stage: Stage::default() });
    }

    /// Returns the work that the page shows.
    pub fn turn_to(&mut self, page: usize) -> Option<Work> {
        let open = self.open.as_mut()?;
        let scenario = open.lesson.pages.get(page)?.scenario.clone();
        open.page = page;
        Some(Work { scenario, inputs: open.inputs.clone() })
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
        text::title(ui, &format!("{number}  {}", lesson.title));
        ui.label(&lesson.summary);
        ui.horizontal(|ui| {
            if controls::primary(ui, "Start").accessible_name(format!("Start: {}", lesson.title)).clicked() {
                scene.send(Action::StartLesson(lesson.clone()));
            }
            text::muted(ui, &counted(lesson.pages.len(), "page"));
        });
        ui.add_space(2.0);
    });
}

impl Open {
    fn show(&mut self, ui: &mut Ui, scene: Scene) {
        let lesson = self.lesson.clone();
        let page = &lesson.pages[self.page];
        self.navigate(ui, scene);
        ui.separator();
        // For a moment after the lesson opens, the result on show is still the user's own.
        if scene.shown.work.inputs != self.inputs {
            return;
        }
        layout::split(
            ui,
            0.42,
            |ui, part| if part == 0 { tell(ui, scene, page) } else { self.exhibit(ui, scene, page) },
        );
    }

    fn navigate(&self, ui: &mut Ui, scene: Scene) {
        let (pages, mut by) = (self.lesson.pages.len(), controls::nudge(ui));
        layout::row(
            ui,
            |ui| text::title(ui, &self.lesson.title),
            |ui| {
                if self.page + 1 < pages {
                    by += isize::from(controls::primary(ui, "Next →").accessible_name("Next page").clicked());
                } else if controls::primary(ui, "Finish").clicked() {
                    scene.send(Action::LeaveLesson);
                }
                by -= isize::from(
                    ui.add_enabled(self.page > 0, egui::Button::new("← Back"))
                        .accessible_name("Previous page")
                        .clicked(),
                );
                text::muted(ui, &format!("Page {} of {pages}", self.page + 1));
                if !scene.is_presenting {
                    ui.separator();
                    controls::command(ui, scene, Command::Present);
                    if ui.button("Leave the lesson").clicked() {
                        scene.send(Action::LeaveLesson);
                    }
                }
            },
        );
        if let Some(page) = self.page.checked_add_signed(by).filter(|page| *page != self.page && *page < pages) {
            scene.send(Action::TurnToPage(page));
        }
    }

    fn exhibit(&mut self, ui: &mut Ui, scene: Scene, page: &Page) {
        let (review, most) = (scene.review(), bars_that_fit(ui) - 3);
        let weights = |ui: &mut Ui, by: Grouping| {
            if let Some(Hit::Key(code)) = chart::show(ui, scene, &charts::weights(review, by, most), 200.0) {
                scene.select(Subject::new(&review.snapshot, by, code));
            }
        };
        match &page.exhibit {
            Exhibit::Weights(by) => {
                weights(ui, *by);
                layout::gap(ui);
                limits::show(ui, scene);
            }
            Exhibit::Capping { by, moves, .. } => {
                match page.exhibit.step_in(review).map(|step| self.stage.cue(scene, step)) {
                    Some(Some(cued)) => {
                        self.stage.sentence(ui, &cued, *moves);
                        let view =
                            BarsView { position: *moves, by: *by, seconds: GLIDE_SECONDS, most: bars_that_fit(ui) };
                        self.stage.bars(ui, scene, &cued, view);
                    }
                    Some(None) => {}
                    None => weights(ui, by.unwrap_or(Grouping::Security)),
                }
            }
            Exhibit::Step(_) => {
                let pictures =
                    page.exhibit.step_in(review).map(|step| charts::of_step(review, step)).unwrap_or_default();
                pictures.iter().for_each(|picture| _ = chart::show(ui, scene, picture, 280.0));
            }
            Exhibit::Changes => {
                if let Some(comparison) = Comparison::new(scene.shown.shared_review(), &Baseline::current()) {
                    let table = changes("Against the current index", &comparison, |_: &Change| true)
                        .without(&["id", "country", "rule"]);
                    Listing::new(&table).at_most(most).show(ui, scene);
                }
            }
        }
    }
}

fn tell(ui: &mut Ui, scene: Scene, page: &Page) {
    text::heading(ui, &page.title);
    for paragraph in page.text.filled_from(scene.review()).split("\n\n") {
        ui.add_space(2.0);
        text::narration(ui, &paragraph.split_whitespace().collect::<Vec<_>>().join(" "));
    }
    if let Some(param) = &page.slider {
        layout::gap(ui);
        layout::band(ui, Ink::Index, |ui| parameter::show(ui, scene, param));
    }
}
