//! The reviews of a folder of dated snapshots, run in order beside the default parameters.

use egui::Ui;

use super::replayed::{Answer, Question};
use crate::app::action::{Action, Scene};
use crate::app::command::Command;
use crate::app::state::job::{Live, Same};
use crate::app::state::loading::{Purpose, Request};
use crate::app::view::View;
use crate::app::widgets::chart::{self, Hit};
use crate::app::widgets::table::Listing;
use crate::app::widgets::{controls, layout, text};
use crate::import::{Origin, Source};
use crate::model::{Outcome, Params, ReviewKind, counted, dates};
use crate::present::table::Table;
use crate::present::tables::over_time;
use crate::scenario::folder::Folder;

const NOTES_SHOWN: usize = 40;

#[derive(Default)]
pub struct Replay {
    folder: Option<Same<Folder>>,
    has_asked_for_sample: bool,
    ignores_prices: bool,
    every: Option<ReviewKind>,
    /// The parameters of the review that was opened, and those of the replay. They differ once a market list has changed.
    opened: Option<(Params, Params)>,
    replayed: Live<Question, Outcome<Answer>>,
}

impl Replay {
    pub fn open(&mut self, folder: Folder) {
        (self.folder, self.replayed) = (Some(Same::new(folder)), Live::default());
    }

    pub fn is_open(&self) -> bool {
        self.folder.is_some()
    }

    pub fn show(&mut self, ui: &mut Ui, scene: Scene) {
        let Some(folder) = self.folder.clone() else { return self.offer(ui, scene) };
        ui.horizontal_wrapped(|ui| {
            ui.label(text::strong(&crate::present::drawing::shortened(&folder.name, 320.0)));
            text::muted(
                ui,
                &format!("{}, {}", counted(folder.snapshots.len(), "snapshot"), counted(folder.events.len(), "event")),
            );
            super::open_button(ui, scene, "Open a folder…", Purpose::History);
            let kinds = [
                (None, "Reviews by the calendar"),
                (Some(ReviewKind::Full), "All full reviews"),
                (Some(ReviewKind::Partial), "All partial reviews"),
            ];
            let shown = kinds.iter().find(|(kind, _)| *kind == self.every).map_or("", |(_, label)| label);
            self.every = controls::combo(ui, "Kinds of review", shown, 186.0, || kinds).unwrap_or(self.every);
            let help = "Drift by market value, for files whose prices are in several currencies.";
            ui.checkbox(&mut self.ignores_prices, "Ignore prices").on_hover_text(help);
            layout::progress_of(ui, "Replaying", &mut self.replayed);
        });
        let what_ifs = scene.scenario().enabled_what_ifs().next();
        layout::warnings(ui, what_ifs.map(|_| "Data what-ifs are for one snapshot, and are not applied in a replay."));
        self.follow(scene, folder);
        let scene = scene.stale_if(!self.replayed.is_current());
        layout::dim_if_behind(ui, &self.replayed);
        match self.replayed.latest() {
            Some((question, Ok(answer))) => {
                if let Some(place) = show_answer(ui, scene, answer, self.replayed.serial()) {
                    self.opened = open_review(scene, question, answer, place).or(self.opened.take());
                }
            }
            Some((_, Err(why))) => {
                layout::problem(ui, &scene.in_words(&why.to_string()));
                let mut skips = scene.scenario().skip_missing;
                if ui.checkbox(&mut skips, "Skip steps that lack a column").changed() {
                    scene.edit(move |scenario| scenario.skip_missing = skips);
                }
            }
            None => {}
        }
    }

    fn offer(&mut self, ui: &mut Ui, scene: Scene) {
        if scene.scenario().data.is_sample()
            && !scene.is_loading
            && !std::mem::replace(&mut self.has_asked_for_sample, true)
        {
            scene.send(Action::Load(Request::SampleHistory));
        }
        if scene.is_loading {
            return layout::empty(ui, "Reading the history", "Its progress shows in the bar below.", |_| {});
        }
        let advice =
            "Put one snapshot for each date in a folder, named like 2025-11-28.csv, with any events and indicators.";
        layout::empty(ui, "No history is open", advice, |ui| {
            super::open_button(ui, scene, "Open a folder…", Purpose::History);
            if ui.button("Use the invented sample history").clicked() {
                scene.send(Action::Load(Request::SampleHistory));
            }
        });
    }

    fn follow(&mut self, scene: Scene, folder: Same<Folder>) {
        let scenario = scene.scenario();
        let params =
            self.opened.as_ref().filter(|(own, _)| *own == scenario.params).map_or(&scenario.params, |(_, own)| own);
        let is_own = |source: &&Source| {
            !matches!(source.origin, Origin::Sample(_)) && !folder.all_sources().any(|own| own == *source)
        };
        let sources: Vec<_> = scenario.data.indicators.iter().filter(is_own).cloned().collect();
        let prices = scenario.data.prices.clone().filter(|source| is_own(&source));
        let inputs = scene.work.inputs.clone();
        let (every, skip_missing, events) = (self.every, scenario.skip_missing, scenario.events.clone());
        let (params, ignores_prices) = (params.clone(), self.ignores_prices);
        let question =
            Question { folder, params, every, skip_missing, ignores_prices, events, indicators: sources, prices };
        self.replayed.follow(scene.workers, question, move |question, progress| {
            Some(question.replay(&inputs, progress)).filter(|_| !progress.is_cancelled())
        });
    }
}

/// Returns the stop that was clicked.
fn show_answer(ui: &mut Ui, scene: Scene, answer: &Answer, version: usize) -> Option<usize> {
    layout::warnings(ui, answer.warnings.iter().map(|warning| scene.in_words(warning)));
    if answer.stops.len() > 1 {
        Listing::new(&answer.performance.table()).at_most(3).version(version).show(ui, scene);
        text::small(ui, &scene.in_words(&answer.basis));
    }
    let hint = if answer.defaults.is_none() { " Move a parameter to run it beside the defaults." } else { "" };
    text::small(ui, &format!("Click a date to open that review in every other view.{hint}"));
    let mut clicked = None;
    for (line, pair) in answer.charts.chunks(2).enumerate() {
        let one = |ui: &mut Ui, part: usize| {
            if let Some(Hit::At(day)) = pair.get(part).and_then(|own| chart::show(ui, scene, own, 170.0)) {
                let reviewed = (0..answer.stops.len()).filter(|&own| answer.stops[own].review.is_some());
                clicked = reviewed.min_by_key(|&own| (dates::day_number(answer.stops[own].date) - day).abs() as u64);
            }
        };
        ui.push_id(line, |ui| layout::split(ui, 0.5, one));
        layout::gap(ui);
    }
    clicked = Listing::new(&over_time::history(&answer.stops, answer.defaults.as_deref()))
        .at_most(10)
        .version(version)
        .show(ui, scene)
        .or(clicked);
    let entries = answer.stops.iter().flat_map(|stop| &stop.events);
    let mut events = over_time::events(entries.filter(|own| own.is_problem || own.weights != [(0.0, 0.0); 2]));
    events.title = "Events that touched the index".into();
    if events.len > 0 {
        Listing::new(&events).at_most(8).version(version).show(ui, scene);
    }
    if !answer.notes.is_empty() {
        ui.collapsing(format!("{} on the files and reviews", counted(answer.notes.len(), "note")), |ui| {
            if answer.notes.len() <= NOTES_SHOWN {
                return answer.notes.iter().for_each(|note| text::signed(ui, text::BULLET, note));
            }
            Listing::new(&Table::of("Notes", &answer.notes).text("note", |note| *note).done())
                .at_most(12)
                .version(version)
                .show(ui, scene);
        });
    }
    clicked
}

/// Returns the parameters of the review, with those of the replay.
fn open_review(scene: Scene, question: &Question, answer: &Answer, place: usize) -> Option<(Params, Params)> {
    let stop = &answer.stops[place];
    let Some(scenario) = question.scenario_of(stop, place) else {
        scene.inform(format!("There was no review on {}; the weights only drifted.", stop.date));
        return None;
    };
    let params = scenario.params.clone();
    scene.send(Action::Adopt(Box::new(scenario), Request::AsGiven));
    scene.run(Command::Show(View::Overview));
    scene.inform(format!("This is the review of {}. Undo goes back.", stop.date));
    Some((params, question.params.clone()))
}
