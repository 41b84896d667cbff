//! Applies actions and commands.

use egui::ViewportCommand;

use super::App;
use super::action::{Action, Departure, Notice};
use super::command::Command;
use super::dialogs::{Dialog, HelpPage, OpenDialog, SaveDialog, WhatIfDialog};
use super::state::document::{Document, Work};
use super::state::loading::{Purpose, Request};
use super::state::output::Output;
use super::state::recovery;
use super::view::View;
use crate::model::{Params, ReviewKind};
use crate::sample;
use crate::scenario::Scenario;

impl App {
    pub(super) fn update(&mut self, action: Action) {
        let is_loading = self.transfers.loading.is_some();
        match action {
            Action::Load(_) | Action::Choose(_) | Action::StartLesson(_) if is_loading => {
                self.transfers.waiting.push_back(action)
            }
            Action::Adopt(..) if is_loading => self.tell(Notice::Refusal(
                "A file is still being read. Try again when it is done, or cancel it below.".into(),
            )),
            Action::Run(command) if self.can_run(command) => self.run(command),
            Action::Run(command) if Command::EXPORTS.contains(&command) => {
                self.tell(Notice::Problem("There is no up-to-date result to export.".into()))
            }
            Action::Run(_) => {}
            Action::Edit(change) => self.edit(change),
            Action::Choose(params) => self.choose(params),
            Action::Adopt(scenario, request) => self.load(*scenario, request),
            Action::Restore(work) => self.document.change(*work),
            Action::Load(request) => self.request(request),
            Action::CancelLoad => self.transfers.loading = None,
            Action::DropRefused => self.views.data.refused = None,
            Action::Write(output, path, then) => self.write(output, path, then),
            Action::Prefer(change) => change(&mut self.preferences),
            Action::Select(subject) => self.selection = subject,
            Action::Filter(group) => {
                self.views.constituents.list(group.clone());
                (self.view, self.selection) = (View::Constituents, Some(group));
            }
            Action::Play(step, position) => {
                self.views.player.go_to(step, position);
                self.view = View::Capping;
            }
            Action::AskWhich(purpose) => self.dialog = Some(OpenDialog::new(purpose).into()),
            Action::AskWhere(output) => self.ask_where(output),
            Action::AskWhatIf(edits) => self.dialog = Some(WhatIfDialog::of(edits).into()),
            Action::Tell(notice) => self.tell(notice),
            Action::StartLesson(lesson) => {
                self.views.lessons.start(lesson);
                self.turn_to_page(0);
            }
            Action::TurnToPage(page) => self.turn_to_page(page),
            Action::LeaveLesson => self.leave_lesson(),
            Action::DiscardRecovered => {
                self.recovery.iter_mut().filter_map(|own| own.orphans.pop()).for_each(|path| recovery::discard(&path))
            }
            Action::SaveThenDepart(departure) => self.save(false, Some(departure)),
            Action::Depart(departure) => self.depart(departure),
        }
    }

    pub(super) fn can_run(&self, command: Command) -> bool {
        let scenario = self.document.scenario();
        match command {
            Command::Undo => self.document.can_undo(),
            Command::Redo => self.document.can_redo(),
            Command::ResetParameters => scenario.params.changed().next().is_some(),
            Command::Reload => scenario.data.paths().next().is_some(),
            // A rerun that is still under way will have finished before the file's name is chosen.
            _ if Command::EXPORTS.contains(&command) => self.engine.failure.is_none(),
            Command::Pin => !self.is_stale(),
            _ => true,
        }
    }

    fn run(&mut self, command: Command) {
        match command {
            Command::New => self.ask_to_depart(Departure::For(Box::new(Document::new(self.start.clone(), None)))),
            Command::Open => self.dialog = Some(OpenDialog::new(Purpose::Any).into()),
            Command::OpenAs(role) => self.dialog = Some(OpenDialog::new(Purpose::Input(role)).into()),
            Command::Paste => self.ctx.send_viewport_cmd(ViewportCommand::RequestPaste),
            Command::Reload => self.update(Action::Load(Request::Reload)),
            Command::Save | Command::SaveAs => self.save(command == Command::SaveAs, None),
            Command::ExportWeights => self.ask_where(Output::Weights),
            Command::ExportTrades => self.ask_where(Output::Trades),
            Command::ExportComparisons => self.ask_where(Output::SideBySide),
            Command::ExportWorkbook => self.ask_where(Output::Workbook),
            Command::ExportReport => self.ask_where(Output::Report),
            Command::ExportAudit => self.ask_where(Output::Audit),
            Command::ExportTrace => self.ask_where(Output::Trace),
            Command::ExportSummary => self.ask_where(Output::Summary),
            Command::Quit => self.ask_to_depart(Departure::Quit),
            Command::Undo => self.document.undo(),
            Command::Redo => self.document.redo(),
            Command::ResetParameters => self.edit(|own| own.params = own.params.defaults()),
            Command::AddWhatIf => self.dialog = Some(WhatIfDialog::about(self.selection.as_ref()).into()),
            Command::Pin => {
                let mut work = self.document.work().clone();
                let name = self.views.compare.keep(&mut work);
                self.document.change(work);
                self.tell(Notice::Info(format!(
                    "Kept as \"{name}\". Rename it in Compare; it is saved with the scenario."
                )));
            }
            Command::Find => {
                self.views.constituents.focus_search();
                self.view = View::Constituents;
            }
            Command::Parameters => {
                self.is_seeking_parameters = true;
                if self.is_presenting && self.view != View::Lessons {
                    self.present(false);
                }
            }
            Command::Show(view) => self.view = view,
            Command::Present => self.present(!self.is_presenting),
            Command::Guide => self.dialog = Some(Dialog::Help(HelpPage::Guide)),
            Command::Shortcuts => self.dialog = Some(Dialog::Help(HelpPage::Shortcuts)),
            Command::About => self.dialog = Some(Dialog::Help(HelpPage::About)),
        }
    }

    /// An edit of the data takes effect only once the files have been read.
    pub(super) fn edit(&mut self, change: impl FnOnce(&mut Scenario)) {
        let Work { mut scenario, inputs } = self.document.work().clone();
        change(&mut scenario);
        if scenario.data == self.document.scenario().data && inputs.holds_on(scenario.date) {
            self.document.change(Work { scenario, inputs });
        } else {
            self.update(Action::Adopt(Box::new(scenario), Request::AsGiven));
        }
    }

    fn choose(&mut self, fresh: Params) {
        let left = self.document.scenario().params.clone();
        self.parked.insert(left.id().into(), left);
        let params = self.parked.get(fresh.id()).cloned().unwrap_or(fresh);
        self.edit(|scenario| {
            // Each methodology's steps are skipped only when the user has said so for it.
            (scenario.params, scenario.skip_missing) = (params, false);
            // What is no file of the user's was made for the methodology that is being left.
            if scenario.data.is_sample()
                && scenario.data.current.as_ref().is_some_and(|current| current.path().is_none())
            {
                scenario.data.current = sample::current(scenario.params.methodology());
            }
            if scenario.params.schedule().any_date {
                scenario.kind = ReviewKind::Full;
            }
        });
    }

    fn ask_where(&mut self, output: Output) {
        self.dialog = Some(SaveDialog::new(output).into());
    }

    fn save(&mut self, under_new_name: bool, then: Option<Departure>) {
        self.leave_lesson();
        match self.document.path.clone().filter(|_| !under_new_name) {
            Some(path) => self.write(Output::Scenario, path, then),
            None => self.dialog = Some(SaveDialog::new(Output::Scenario).then(then).into()),
        }
    }

    pub(super) fn ask_to_depart(&mut self, departure: Departure) {
        if matches!(departure, Departure::Quit) && self.transfers.is_writing() {
            self.tell(Notice::Refusal("A file is still being written. Quit again in a moment.".into()));
        } else if self.own_document().has_unsaved_work() {
            self.dialog = Some(Dialog::Unsaved(departure));
        } else {
            self.depart(departure);
        }
    }

    pub(super) fn depart(&mut self, departure: Departure) {
        self.leave_lesson();
        match departure {
            Departure::Quit => {
                self.is_quitting = true;
                self.ctx.send_viewport_cmd(ViewportCommand::Close);
            }
            Departure::For(document) => _ = self.replace_document(*document),
            Departure::ForRecovered(document) => {
                self.replace_document(*document);
                self.update(Action::DiscardRecovered);
            }
        }
        self.parked.clear();
    }

    /// Whatever was being read was for the old one, which is returned.
    fn replace_document(&mut self, mut document: Document) -> Document {
        (self.selection, self.views.data.refused, self.transfers.loading) = (None, None, None);
        document.has_had_result = false;
        std::mem::replace(&mut self.document, document)
    }

    fn turn_to_page(&mut self, page: usize) {
        let Some(work) = self.views.lessons.turn_to(page, &self.document.scenario().params) else { return };
        let left = self.replace_document(Document::new(work, None));
        self.set_aside.get_or_insert(left);
        self.view = View::Lessons;
    }

    pub(super) fn leave_lesson(&mut self) {
        if let Some(document) = self.set_aside.take() {
            self.replace_document(document);
            self.views.lessons.leave();
        }
    }

    pub(super) fn present(&mut self, is_on: bool) {
        if is_on && !self.is_presenting {
            self.preferences.zoom = self.ctx.zoom_factor();
        } else if !is_on {
            self.ctx.set_zoom_factor(self.preferences.zoom);
        }
        self.is_presenting = is_on;
        self.ctx.send_viewport_cmd(ViewportCommand::Fullscreen(is_on));
    }
}
