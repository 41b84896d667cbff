//! What a view may read, and what it may ask for. Only `update` changes the work.

use std::cell::RefCell;
use std::path::PathBuf;

use super::command::Command;
use super::state::document::{Document, Work};
use super::state::engine::Shown;
use super::state::job::{Same, Workers};
use super::state::loading::{Purpose, Request};
use super::state::output::Output;
use super::state::preferences::Preferences;
use crate::analysis::explain::Subject;
use crate::analysis::what_if::Edit;
use crate::lessons::Lesson;
use crate::model::{Params, Review, Snapshot, Value};
use crate::scenario::Scenario;

pub enum Action {
    Run(Command),
    Edit(Box<dyn FnOnce(&mut Scenario)>),
    /// Takes up a methodology: as it was left, if it was open before.
    Choose(Params),
    /// Takes up this scenario once its files have been read.
    Adopt(Box<Scenario>, Request),
    /// Takes up work whose files are already read.
    Restore(Box<Work>),
    Load(Request),
    CancelLoad,
    DropRefused,
    Write(Output, PathBuf, Option<Departure>),
    Prefer(Box<dyn FnOnce(&mut Preferences)>),
    Select(Option<Subject>),
    /// Lists a group's securities.
    Filter(Subject),
    /// Opens the player on the capping of a step, after so many moves.
    Play(usize, usize),
    /// Opens the dialog that asks which file to open.
    AskWhich(Purpose),
    /// Opens the dialog that asks where to write.
    AskWhere(Output),
    /// Opens the dialog for a data what-if, on these suggestions.
    AskWhatIf(Vec<Edit>),
    Tell(Notice),
    StartLesson(Same<Lesson>),
    TurnToPage(usize),
    LeaveLesson,
    DiscardRecovered,
    SaveThenDepart(Departure),
    /// Goes ahead, whatever is unsaved.
    Depart(Departure),
}

/// A way of leaving the open scenario.
pub enum Departure {
    Quit,
    For(Box<Document>),
    /// For work that a crash left, whose old copy can then go.
    ForRecovered(Box<Document>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Notice {
    /// Goes away by itself.
    Info(String),
    /// Why something typed was not taken. It goes away by itself.
    Refusal(String),
    /// Stays until it is closed.
    Problem(String),
}

/// All that a view sees.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    /// The settings as they stand; `shown` may be behind them.
    pub work: &'a Work,
    pub shown: &'a Shown,
    /// Whether what is drawn is out of date, and so must not be copied or exported.
    pub is_stale: bool,
    pub is_loading: bool,
    pub is_presenting: bool,
    /// Whether the user has just asked for the keyboard to go to the parameters.
    pub is_seeking_parameters: bool,
    pub selection: Option<&'a Subject>,
    pub preferences: &'a Preferences,
    pub workers: &'a Workers,
    pub actions: &'a RefCell<Vec<Action>>,
}

impl<'a> Scene<'a> {
    pub fn review(self) -> &'a Review {
        &self.shown.review
    }

    /// What columns and their values are picked from. The result on show may be that of an earlier file.
    pub fn snapshot(self) -> &'a Snapshot {
        if self.shown.work.inputs == self.work.inputs { &self.review().snapshot } else { &self.work.inputs.snapshot }
    }

    pub fn scenario(self) -> &'a Scenario {
        &self.work.scenario
    }

    /// For a part of a view that has a result of its own.
    pub fn stale_if(self, is_stale: bool) -> Self {
        Self { is_stale: self.is_stale || is_stale, ..self }
    }

    /// For a part of a view that does not show the review.
    pub fn fresh(self) -> Self {
        Self { is_stale: false, ..self }
    }

    /// A message of the engine's, with the window's labels for its keys.
    pub fn in_words(self, message: &str) -> String {
        super::wording::for_the_window(message, &self.scenario().params)
    }

    pub fn send(self, action: Action) {
        self.actions.borrow_mut().push(action);
    }

    pub fn run(self, command: Command) {
        self.send(Action::Run(command));
    }

    pub fn edit(self, change: impl FnOnce(&mut Scenario) + 'static) {
        self.send(Action::Edit(Box::new(change)));
    }

    pub fn set(self, key: &str, value: Value) {
        let key = key.to_string();
        self.edit(move |scenario| scenario.params.put(&key, value));
    }

    pub fn prefer(self, change: impl FnOnce(&mut Preferences) + 'static) {
        self.send(Action::Prefer(Box::new(change)));
    }

    pub fn select(self, subject: Subject) {
        self.send(Action::Select(Some(subject)));
    }

    pub fn inform(self, message: String) {
        self.send(Action::Tell(Notice::Info(message)));
    }

    pub fn complain(self, message: String) {
        self.send(Action::Tell(Notice::Refusal(message)));
    }
}
