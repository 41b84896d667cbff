//! The page of the lesson that is open.

use std::collections::BTreeMap;

use egui::{Key, RichText, Ui};

use crate::analysis::compare::{Baseline, Change, Comparison};
use crate::analysis::explain::Subject;
use crate::app::action::{Action, Scene};
use crate::app::command::Command;
use crate::app::state::document::Work;
use crate::app::state::job::Same;
use crate::app::theme;
use crate::app::widgets::playhead::{Playhead, Speed, reel_of};
use crate::app::widgets::stage::{Stage, Staging};
use crate::app::widgets::table::Listing;
use crate::app::widgets::{chart, controls, layout, limits, parameter, text, weights};
use crate::lessons::{Exhibit, Lesson, Page};
use crate::model::{Grouping, Params, Text, Value};
use crate::present::charts::review as charts;
use crate::present::film::slide::counter;
use crate::present::palette::Ink;
use crate::present::tables::comparison::changes;
use crate::scenario::Inputs;

const GLIDE_SECONDS: f64 = 0.9;

pub struct Open {
    pub lesson: Same<Lesson>,
    inputs: Same<Inputs>,
    page: usize,
    /// The parameters that the page began with.
    entered: Option<Params>,
    /// The trainer's own numbers, by key. They hold on every page until they are reset.
    tried: BTreeMap<Text, Value>,
    stage: Stage,
    /// While the iterations have the place of the page's own exhibit.
    playing: Option<Playhead>,
}

impl Open {
    pub fn new(lesson: Same<Lesson>) -> Self {
        let (inputs, stage) = (Same::new(lesson.inputs.clone()), Stage::default());
        Self { lesson, inputs, page: 0, entered: None, tried: BTreeMap::new(), stage, playing: None }
    }

    pub fn turn_to(&mut self, page: usize, left: &Params) -> Option<Work> {
        let mut scenario = self.lesson.pages.get(page)?.scenario.clone();
        let written = &self.lesson.pages[self.page].scenario.params;
        for param in written.declared() {
            let value = left.value(param);
            if self.entered.as_ref().is_some_and(|entered| entered.value(param) != value) {
                self.tried.remove(&param.key);
                self.tried.extend((value != written.value(param)).then(|| (param.key.clone(), value)));
            }
        }
        self.tried.iter().for_each(|(key, value)| scenario.params.put(key, value.clone()));
        (self.page, self.entered, self.playing) = (page, Some(scenario.params.clone()), None);
        Some(Work { scenario, inputs: self.inputs.clone() })
    }

    pub fn show(&mut self, ui: &mut Ui, scene: Scene) {
        let lesson = self.lesson.clone();
        let page = &lesson.pages[self.page];
        self.navigate(ui, scene);
        ui.separator();
        // For a moment after the lesson opens, the result on show is still the user's own.
        if scene.shown.work.inputs != self.inputs {
            return;
        }
        layout::split(ui, 0.36, |ui, part| match part {
            0 => self.tell(ui, scene, page),
            _ => self.exhibit(ui, scene, page),
        });
    }

    fn navigate(&self, ui: &mut Ui, scene: Scene) {
        let (pages, mut by) = (self.lesson.pages.len(), controls::nudge(ui));
        let buttons = |ui: &mut Ui| {
            if self.page + 1 < pages {
                by += isize::from(controls::primary(ui, "Next →").accessible_name("Next page").clicked());
            } else if controls::primary(ui, "Finish").clicked() {
                scene.send(Action::LeaveLesson);
            }
            let back = ui.add_enabled(self.page > 0, egui::Button::new("← Back"));
            by -= isize::from(back.accessible_name("Previous page").clicked());
            text::muted(ui, &format!("Page {} of {pages}", self.page + 1));
            if !scene.is_presenting {
                ui.separator();
                controls::command(ui, scene, Command::Present);
                if ui.button("Leave the lesson").clicked() {
                    scene.send(Action::LeaveLesson);
                }
            }
        };
        layout::row(ui, |ui| text::title(ui, &self.lesson.full_title()), buttons);
        if let Some(page) = self.page.checked_add_signed(by).filter(|page| *page != self.page && *page < pages) {
            scene.send(Action::TurnToPage(page));
        }
    }

    fn tell(&mut self, ui: &mut Ui, scene: Scene, page: &Page) {
        let size = (ui.available_width() / 32.0).clamp(theme::NARRATION, 22.0).round();
        ui.label(RichText::new(text::visual(&page.title)).font(theme::semibold(size + 3.0)));
        for paragraph in page.text.filled_from(scene.review()).split("\n\n") {
            ui.add_space(2.0);
            text::narration_at(ui, &paragraph.split_whitespace().collect::<Vec<_>>().join(" "), size);
        }
        ui.add_space(4.0);
        ui.horizontal_wrapped(|ui| self.play_buttons(ui, scene));
        let (written, now) = (&page.scenario.params, &scene.scenario().params);
        // What was changed in another view shows here too, so that it is never a secret.
        let is_offered = |key: &str| self.lesson.sliders.iter().any(|own| *own.key == *key);
        let others = written.declared().filter(|own| now.value(own) != written.value(own) && !is_offered(&own.key));
        let sliders: Vec<_> = self.lesson.sliders.iter().chain(others).collect();
        if sliders.is_empty() {
            return;
        }
        ui.add_space(4.0);
        layout::band(ui, Ink::Panel, |ui| {
            controls::focus_next_if(ui, scene.is_seeking_parameters);
            sliders.iter().for_each(|param| parameter::show_against(ui, scene, param, &written.value(param)));
            if now != written {
                let note = |ui: &mut Ui| text::small(ui, "The words were written for the lesson's numbers.");
                if layout::row(ui, note, |ui| ui.button("↺ Reset").accessible_name("Reset the lesson's numbers"))
                    .1
                    .clicked()
                {
                    let written = written.clone();
                    (self.tried, self.entered) = (BTreeMap::new(), Some(written.clone()));
                    scene.edit(move |scenario| scenario.params = written);
                }
            }
        });
    }

    fn play_buttons(&mut self, ui: &mut Ui, scene: Scene) {
        let reel = reel_of(scene.review());
        let Some(&(first, _)) = reel.first() else { return self.playing = None };
        self.playing.iter_mut().for_each(|head| head.run(ui, &reel));
        let label =
            if self.playing.as_ref().is_some_and(Playhead::is_playing) { "Pause" } else { "▶ Play the iterations" };
        if ui.button(label).on_hover_text("Space").clicked() || controls::pressed(ui, Key::Space) {
            match &mut self.playing {
                Some(head) => head.play_or_pause(ui, &reel),
                None => self.playing = Some(Playhead::playing_from(ui, first, Speed::Quickening)),
            }
            ui.request_repaint();
        }
        if let Some(head) = &self.playing {
            text::muted(ui, &counter(head.position, head.moves(&reel)));
            self.playing.take_if(|_| controls::icon(ui, "×", "Back to the page's own picture").clicked());
        }
    }

    fn exhibit(&mut self, ui: &mut Ui, scene: Scene, page: &Page) {
        let (review, step) = (scene.review(), page.exhibit.step_in(scene.review()));
        if let Some(head) = &mut self.playing {
            let with_plots = head.moves(&reel_of(review)) > 6;
            let staging = Staging { position: head.position, seconds: head.glide_seconds(), only: None, with_plots };
            let clicked =
                self.stage.cue(scene, head.step).and_then(|film| self.stage.show(ui, scene, &film, staging, |_| {}));
            return clicked.into_iter().for_each(|position| head.go_to(head.step, position));
        }
        match (&page.exhibit, step) {
            (Exhibit::Weights(by), _) => show_weights(ui, scene, *by),
            (Exhibit::Capping { by, .. }, None) => show_weights(ui, scene, by.unwrap_or(Grouping::Security)),
            (Exhibit::Capping { by, moves, .. }, Some(step)) => {
                let staging = Staging { position: *moves, seconds: GLIDE_SECONDS, only: *by, with_plots: false };
                self.stage.cue(scene, step).map(|film| self.stage.show(ui, scene, &film, staging, |_| {}));
            }
            (Exhibit::Step(_), _) => {
                let pictures = step.map(|step| charts::of_step(review, step)).unwrap_or_default();
                let height = (layout::height_left(ui) / pictures.len() as f32 - 80.0).clamp(220.0, 560.0);
                pictures.iter().for_each(|picture| _ = chart::show(ui, scene, picture, height));
            }
            (Exhibit::Changes, _) => {
                if let Some(comparison) = Comparison::new(scene.shown.shared_review(), &Baseline::current()) {
                    let table = changes("Against the current index", &comparison, |_: &Change| true);
                    Listing::new(&table.without(&["id", "country", "rule"])).at_most(16).show(ui, scene);
                }
            }
        }
    }
}

fn show_weights(ui: &mut Ui, scene: Scene, by: Grouping) {
    let review = scene.review();
    let below = (review.limits.len() + 1) as f32 * 28.0 + 12.0;
    let height = (layout::height_left(ui) - chart::TITLE_HEIGHT - below).clamp(150.0, 640.0);
    let bars = charts::weights_within(review, by, [ui.available_width(), height]);
    layout::row(ui, |ui| text::title(ui, &bars.title), |ui| chart::menu(ui, scene, &bars));
    if let Some(code) = weights::show(ui, scene, &bars, by, height).clicked() {
        scene.select(Subject::new(&review.snapshot, by, code));
    }
    ui.add_space(4.0);
    limits::show(ui, scene);
}
