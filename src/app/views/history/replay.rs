//! The reviews of a folder of dated snapshots, run in order beside the book's defaults.

use egui::Ui;

use crate::analysis::history::{Dated, History, Stop};
use crate::analysis::long_work;
use crate::app::action::{Action, Scene};
use crate::app::command::Command;
use crate::app::state::job::{Live, Same};
use crate::app::state::loading::{Purpose, Request};
use crate::app::view::View;
use crate::app::widgets::chart::{self, Hit};
use crate::app::widgets::table::Listing;
use crate::app::widgets::{controls, layout, text};
use crate::export::delimited::csv;
use crate::export::weights::{Format, MAX_DECIMALS, WeightsFile};
use crate::import::{FileKind, Origin, Source};
use crate::model::{
    Context, Event, Field, Indicators, Outcome, Params, Progress, Review, ReviewKind, Unit, counted, dates,
};
use crate::present::chart::Chart;
use crate::present::charts::history::charts;
use crate::present::table::Table;
use crate::present::tables::over_time;
use crate::scenario::folder::Folder;
use crate::scenario::{Data, Scenario};

const NOTES_SHOWN: usize = 40;

#[derive(Clone, PartialEq)]
struct Question {
    folder: Same<Folder>,
    params: Params,
    every: Option<ReviewKind>,
    skip_missing: bool,
    ignores_prices: bool,
    events: Vec<Event>,
    /// The user's own files, which come before the folder's.
    indicators: Vec<Source>,
}

struct Answer {
    stops: Vec<Stop>,
    defaults: Option<Vec<Stop>>,
    charts: Vec<Chart>,
    warnings: Vec<String>,
    notes: Vec<String>,
}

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
            let help = "Drift by market value, for files whose prices are not adjusted for share splits.";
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
                    self.opened = open_review(scene, question, &answer.stops, place).or(self.opened.take());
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
        let indicators = if sources.is_empty() { Indicators::default() } else { scene.work.inputs.indicators.clone() };
        let (every, skip_missing, events) = (self.every, scenario.skip_missing, scenario.events.clone());
        let (params, ignores_prices) = (params.clone(), self.ignores_prices);
        let question = Question { folder, params, every, skip_missing, ignores_prices, events, indicators: sources };
        self.replayed.follow(scene.workers, question, |question, progress| {
            Some(replay(question, indicators, progress)).filter(|_| !progress.is_cancelled())
        });
    }
}

fn replay(question: &Question, indicators: Indicators, progress: &Progress) -> Outcome<Answer> {
    let Question { folder, params, every, skip_missing, .. } = question;
    let context = Context {
        indicators: indicators.filled_from(&folder.indicators),
        skip_missing: *skip_missing,
        progress: progress.clone(),
        ..Context::new(folder.snapshots[0].date)
    };
    let events = [&folder.events[..], &question.events].concat();
    let mut snapshots = folder.snapshots.clone();
    snapshots.iter_mut().filter(|_| question.ignores_prices).for_each(Dated::forget_prices);
    let history = History { snapshots: &snapshots, events: &events, context: &context, every: *every };
    let (stops, defaults) = long_work::run(|| rayon::join(|| history.replay(params), || history.at_defaults(params)));
    let stops = stops?;
    let mut warnings = history.warnings(&stops);
    warnings.extend(defaults.as_ref().err().map(|why| format!("The book's defaults cannot be replayed. {why}")));
    let unmet = stops.iter().flat_map(|stop| &stop.review).filter(|review| review.unmet_limits() > 0).count();
    warnings.extend(
        (unmet > 0).then(|| format!("A limit is unmet at {}; the table below says which.", counted(unmet, "review"))),
    );
    let mut notes = folder.notes.clone();
    for stop in &stops {
        let problems = stop.events.iter().filter(|entry| entry.is_problem).map(|entry| entry.sentence.as_str());
        notes.extend(
            problems
                .chain(stop.review.iter().flat_map(|own| own.warnings()))
                .map(|note| format!("{}: {note}", stop.date)),
        );
    }
    let defaults = defaults.ok().flatten();
    Ok(Answer { charts: charts(&stops, defaults.as_deref()), stops, defaults, warnings, notes })
}

/// Returns the stop that was clicked.
fn show_answer(ui: &mut Ui, scene: Scene, answer: &Answer, version: usize) -> Option<usize> {
    layout::warnings(ui, answer.warnings.iter().map(|warning| scene.in_words(warning)));
    let hint = if answer.defaults.is_none() { " Move a parameter to run it beside the book's defaults." } else { "" };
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

/// Makes a scenario that gives the very review of a stop. Returns its parameters, with those of the replay.
fn open_review(scene: Scene, question: &Question, stops: &[Stop], place: usize) -> Option<(Params, Params)> {
    let (stop, folder) = (&stops[place], &question.folder);
    let Some(review) = &stop.review else {
        scene.inform(format!("There was no review on {}; the weights only drifted.", stop.date));
        return None;
    };
    let as_text = |name: &str, bytes: Vec<u8>| {
        Source::text(&format!("{name} before {}", stop.date), &String::from_utf8_lossy(&bytes))
    };
    let format = Format { decimals: MAX_DECIMALS, ..Format::default() };
    let companions = folder.companions.iter().filter(|(kind, _)| *kind == FileKind::Indicators);
    let data = Data {
        current: review
            .context
            .current
            .as_ref()
            .map(|index| as_text("index", WeightsFile::of_index(index, format).bytes())),
        joins: selection(review)
            .filter(|_| place > 0)
            .map(|table| as_text("Selection", csv(&table)))
            .into_iter()
            .collect(),
        indicators: question.indicators.iter().chain(companions.map(|(_, source)| source)).cloned().collect(),
        ..Data::of(folder.sources[place].clone())
    };
    let (date, kind, skip_missing) = (Some(stop.date), review.context.kind, question.skip_missing);
    let scenario = Scenario {
        date,
        kind,
        skip_missing,
        events: question.events.clone(),
        ..Scenario::new(review.params.clone(), data)
    };
    scene.send(Action::Adopt(Box::new(scenario), Request::AsGiven));
    scene.run(Command::Show(View::Overview));
    scene.inform(format!("This is the review of {}. Undo goes back.", stop.date));
    Some((review.params.clone(), question.params.clone()))
}

/// The Selection membership that the replay carried into a review, for a methodology that has one.
fn selection(review: &Review) -> Option<Table<'_>> {
    let (snapshot, field) = (&review.snapshot, Field::InSelection);
    let members = review.state(field).and(snapshot.numbers(field))?;
    Some(
        Table::of("", 0..snapshot.len())
            .text("id", |&row| snapshot.id(row))
            .number(field.key(), Unit::Flag, |&row| members[row])
            .done(),
    )
}
