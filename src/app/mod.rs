//! The window. Views read a `Scene` and send actions; `update` applies them; slow work runs in `state`'s jobs.

mod action;
mod command;
mod dialogs;
mod editor;
mod frame;
pub mod native;
mod panels;
mod state;
mod theme;
mod transfers;
mod update;
mod view;
mod views;
mod widgets;
mod wording;

use std::collections::BTreeMap;

use action::{Action, Notice};
use dialogs::Dialog;
use panels::doubts::Doubts;
use panels::notices::Notices;
use panels::why::Why;
use state::document::{Document, Work};
use state::engine::{Engine, Shown};
use state::job::Workers;
use state::loading::{Purpose, Request};
use state::preferences::Preferences;
use state::recovery::Recovery;
use transfers::Transfers;
use view::View;
use views::Views;

use crate::analysis::explain::Subject;
use crate::model::{Methodology, Params, Progress};
use crate::scenario::{Data, Scenario};

/// The whole window, apart from the platform's part of it.
pub struct App {
    ctx: egui::Context,
    workers: Workers,
    document: Document,
    /// The user's own document, while a lesson has the window.
    set_aside: Option<Document>,
    /// The sample as the window opens on it.
    start: Work,
    /// By methodology: its parameters as they were left, for when the user comes back to it.
    parked: BTreeMap<String, Params>,
    engine: Engine,
    transfers: Transfers,
    preferences: Preferences,
    recovery: Option<Recovery>,
    view: View,
    views: Views,
    selection: Option<Subject>,
    why: Why,
    doubts: Doubts,
    dialog: Option<Dialog>,
    notices: Notices,
    is_presenting: bool,
    /// Whether the keyboard is to go to the parameters when they are next drawn.
    is_seeking_parameters: bool,
    /// Whether the system's own file dialogs may be shown.
    has_native_dialogs: bool,
    is_quitting: bool,
}

impl App {
    /// Opens on the sample, with a finished result.
    pub fn new(ctx: &egui::Context) -> Result<Self, String> {
        theme::install(ctx);
        let (methodology, progress) = (Methodology::all()[0], Progress::default());
        let scenario = Scenario::new(Params::new(methodology), Data::sample(Some(methodology)));
        let start = Work::load(scenario, &progress).map_err(|error| error.to_string())?;
        let shown = Shown::run(&start, None, &progress).map_err(|why| why.to_string())?;
        Ok(Self {
            ctx: ctx.clone(),
            workers: Workers::new(ctx),
            document: Document::new(start.clone(), None),
            set_aside: None,
            start,
            parked: BTreeMap::new(),
            engine: Engine::new(shown),
            transfers: Transfers::default(),
            preferences: Preferences::default(),
            recovery: None,
            view: View::Overview,
            views: Views::default(),
            selection: None,
            why: Why::default(),
            doubts: Doubts::default(),
            dialog: None,
            notices: Notices::default(),
            is_presenting: false,
            is_seeking_parameters: false,
            has_native_dialogs: false,
            is_quitting: false,
        })
    }

    /// Opens files as if they were the program's arguments.
    pub fn open(&mut self, paths: Vec<std::path::PathBuf>) {
        if !paths.is_empty() {
            self.update(Action::Load(Request::Paths(Purpose::Any, paths)));
        }
    }

    /// Whether no background work is under way.
    pub fn is_idle(&self) -> bool {
        self.workers.are_idle()
    }

    /// The document that holds the user's own work, even during a lesson.
    fn own_document(&self) -> &Document {
        self.set_aside.as_ref().unwrap_or(&self.document)
    }

    fn is_stale(&self) -> bool {
        self.engine.shown.work != *self.document.work()
    }

    fn tell(&mut self, notice: Notice) {
        self.notices.add(notice);
    }
}

#[cfg(test)]
mod tests;
