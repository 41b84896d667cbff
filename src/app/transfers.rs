//! Starts the reading and writing of files, and takes in what comes of it.

use std::collections::VecDeque;
use std::path::PathBuf;

use super::App;
use super::action::{Action, Departure, Notice};
use super::dialogs::{OpenDialog, SaveDialog};
use super::state::document::{Document, Work};
use super::state::job::{Job, Lost, Same};
use super::state::loading::{Loaded, Loading, Purpose, Request};
use super::state::output::Output;
use super::view::View;
use crate::import::{ImportError, ReadOptions};
use crate::methodology::CAPPED;
use crate::model::{Params, ReviewKind, counted, listed};
use crate::scenario::{Role, Scenario};

#[derive(Default)]
pub struct Transfers {
    pub loading: Option<Load>,
    /// What was asked for during a load, and would otherwise have cut it short.
    pub waiting: VecDeque<Action>,
    writing: Vec<Write>,
}

pub struct Load {
    pub job: Job<Result<Vec<Loaded>, ImportError>>,
    request: Request,
    /// The open scenario when it started, so that what is edited meanwhile is not lost.
    base: Scenario,
}

struct Write {
    job: Job<Result<Vec<String>, String>>,
    output: Output,
    path: PathBuf,
    /// The scenario, if that is what is being saved.
    scenario: Option<Scenario>,
    then: Option<Departure>,
}

impl Transfers {
    pub fn is_writing(&self) -> bool {
        !self.writing.is_empty()
    }
}

impl App {
    pub(super) fn request(&mut self, request: Request) {
        if !matches!(request, Request::SampleHistory) {
            self.leave_lesson();
            self.notices.forget_problems();
        }
        self.load(self.document.scenario().clone(), request);
    }

    pub(super) fn load(&mut self, scenario: Scenario, request: Request) {
        let (mappings, own_request) = (self.preferences.mappings.clone(), request.clone());
        let job = self.workers.start(move |progress| Loading { scenario, mappings, progress }.run(own_request));
        self.transfers.loading = Some(Load { job, request, base: self.document.scenario().clone() });
    }

    pub(super) fn write(&mut self, output: Output, path: PathBuf, then: Option<Departure>) {
        let (work, shown) = (self.document.work().clone(), self.engine.shown.clone());
        let scenario = matches!(output, Output::Scenario).then(|| work.scenario.clone());
        let (own_output, own_path, preferences) = (output.clone(), path.clone(), self.preferences.clone());
        let job = self.workers.start(move |_| own_output.save(&own_path, &work, &shown, &preferences));
        self.transfers.writing.push(Write { job, output, path, scenario, then });
    }

    pub(super) fn poll_transfers(&mut self) {
        if let Some(load) = self.transfers.loading.take() {
            match load.job.poll() {
                None => self.transfers.loading = Some(load),
                Some(Ok(Ok(haul))) => self.take_in(haul, &load),
                Some(Ok(Err(error))) => self.tell(Notice::Problem(error.to_string())),
                Some(Err(Lost)) => self.tell(Notice::Problem(Lost::MESSAGE.into())),
            }
        }
        while self.transfers.loading.is_none()
            && let Some(action) = self.transfers.waiting.pop_front()
        {
            self.update(action);
        }
        for write in std::mem::take(&mut self.transfers.writing) {
            match write.job.poll().map(|answer| answer.unwrap_or_else(|Lost| Err(Lost::MESSAGE.into()))) {
                None => self.transfers.writing.push(write),
                Some(Ok(warnings)) => self.finish(write, warnings),
                // As when a spreadsheet holds the file open, which the user can put right.
                Some(Err(why)) if self.dialog.is_none() => {
                    self.dialog = Some(SaveDialog::again(write.output, write.path, write.then, why).into())
                }
                Some(Err(why)) => self.tell(Notice::Problem(why)),
            }
        }
    }

    fn finish(&mut self, write: Write, warnings: Vec<String>) {
        self.tell(Notice::Info(format!("Saved {}", write.path.display())));
        warnings.into_iter().for_each(|warning| self.tell(Notice::Problem(warning)));
        self.preferences.note_folder(&write.path);
        if write.scenario.is_some() {
            self.preferences.note_recent(&write.path);
            let document = self.set_aside.as_mut().unwrap_or(&mut self.document);
            (document.path, document.saved) = (Some(write.path), write.scenario);
        }
        write.then.into_iter().for_each(|departure| self.depart(departure));
    }

    fn take_in(&mut self, haul: Vec<Loaded>, load: &Load) {
        // The list of recent files opens each as whatever it seems to be, so it has none that were given a role.
        if let Request::Paths(Purpose::Any | Purpose::History, paths) = &load.request
            && !haul.iter().any(|loaded| matches!(loaded, Loaded::Refused(_)))
        {
            paths.iter().take(1).for_each(|path| self.preferences.note_recent(path));
        }
        let is_opening = matches!(load.request, Request::Paths(..) | Request::Pasted(..));
        let has_snapshot =
            haul.iter().any(|own| matches!(own, Loaded::Work(_) | Loaded::Scenario(..) | Loaded::Refused(_)));
        let was_refused = self.views.data.refused.is_some();
        for loaded in haul {
            // What was opened is shown, whichever view the user was in.
            let is_another = |work: &Work| work.scenario.data.snapshot.origin != load.base.data.snapshot.origin;
            let shows_result = match &loaded {
                Loaded::Work(work) => is_another(work) && (is_opening || was_refused),
                Loaded::Scenario(..) => true,
                Loaded::Methodology(_) => self.views.data.refused.is_none(),
                _ => false,
            };
            if shows_result {
                self.view = View::Overview;
            }
            match loaded {
                Loaded::Work(work) => self.take_data(work, &load.base),
                Loaded::Scenario(work, path) => self.take_scenario(Document::new(work, path), &load.request),
                Loaded::Refused(refused) => (self.views.data.refused, self.view) = (Some(refused), View::Data),
                Loaded::Missing(search, expected) => self.dialog = Some(OpenDialog::locating(search, expected).into()),
                Loaded::Methodology(params) => self.take_methodology(params),
                Loaded::Lesson(lesson) => self.update(Action::StartLesson(Same::new(lesson))),
                Loaded::History(folder) if matches!(load.request, Request::SampleHistory) => {
                    self.views.history.open(folder)
                }
                Loaded::History(folder) => {
                    // Its latest snapshot takes the sample's place, so that the editor offers its columns.
                    if let Some(latest) = folder.sources.last().filter(|_| !has_snapshot && load.base.data.is_sample())
                    {
                        self.edit(|scenario| scenario.data.put(Role::Snapshot, latest.clone()));
                    }
                    self.views.history.open(folder);
                    self.view = View::History;
                }
                Loaded::Events(events) => {
                    self.tell(Notice::Info(format!("Added {}.", counted(events.len(), "event"))));
                    self.edit(|scenario| scenario.events.extend(events));
                    self.views.history.show_events();
                    self.view = View::History;
                }
                Loaded::Holidays(name, days) => self.views.history.calendar.holidays = Some((name, days)),
                Loaded::TransitionTarget(name, index) => self.views.history.transition.aim_at(name, index),
                Loaded::TransitionPrices(folder) => self.views.history.transition.prices = Some(Same::new(folder)),
                Loaded::Note(note) => self.tell(Notice::Info(note)),
                Loaded::Warning(warning) => self.tell(Notice::Problem(warning)),
            }
        }
    }

    fn take_scenario(&mut self, document: Document, request: &Request) {
        self.ask_to_depart(match request {
            Request::Recover(_) | Request::Corrected(None) => Departure::ForRecovered(Box::new(document.unsaved())),
            Request::Corrected(_) | Request::Located(_) => Departure::For(Box::new(document.unsaved())),
            _ => Departure::For(Box::new(document)),
        });
    }

    /// As its file has it, whatever was done with an earlier copy.
    fn take_methodology(&mut self, params: Params) {
        self.parked.remove(params.id());
        self.document.end_gesture();
        if self.document.scenario().params.id() == params.id() {
            self.edit(|scenario| scenario.params = params);
        } else {
            self.update(Action::Choose(params));
        }
    }

    fn take_data(&mut self, mut work: Work, base: &Scenario) {
        let (before, scenario) = (self.document.scenario().clone(), &mut work.scenario);
        macro_rules! keep_edits {
            ($($field:ident),*) => {$(
                if before.$field != base.$field {
                    scenario.$field.clone_from(&before.$field);
                }
            )*};
        }
        keep_edits!(params, date, kind, skip_missing, what_ifs, events, reprice, comparisons);
        if scenario.data.current.is_none() {
            scenario.kind = ReviewKind::Full;
        }
        // The methodology that the window opened on was not the user's choice, so it does not stand in their way.
        if before == self.start.scenario
            && scenario.params == before.params
            && !crate::methodology::lacking(&work.inputs.snapshot, &scenario.params, scenario.kind).is_empty()
        {
            scenario.params = Params::new(CAPPED);
            self.tell(Notice::Info(format!(
                "{} is open under \"{}\", as it lacks columns that \"{}\" needs. You can still choose any methodology.",
                scenario.data.snapshot.name(),
                CAPPED.title,
                before.params.title()
            )));
        }
        self.remember_mappings(&work, &before);
        if work.scenario.data.snapshot.origin != before.data.snapshot.origin {
            let what_ifs = listed(work.scenario.enabled_what_ifs(), 3);
            if !what_ifs.is_empty() {
                self.tell(Notice::Problem(format!("Your data what-ifs apply to this snapshot too: {what_ifs}.")));
            }
            self.selection = None;
            self.views.constituents = Default::default();
        }
        self.views.data.refused = None;
        self.document.end_gesture();
        self.document.change(work);
    }

    /// Filters are about one file's rows, not its layout, so they are not remembered.
    fn remember_mappings(&mut self, work: &Work, before: &Scenario) {
        for ((_, source), report) in work.scenario.data.sources().zip(&work.inputs.reports) {
            let (layout, options) =
                (report.preview.layout(), ReadOptions { filters: Vec::new(), ..source.options.clone() });
            if options != ReadOptions::default() {
                self.preferences.mappings.insert(layout, options);
            } else if before.data.sources().any(|(_, old)| old.origin == source.origin && old.options != source.options)
            {
                self.preferences.mappings.remove(&layout);
            }
        }
    }
}
