//! The scenario being edited, with its undo history and the file that it is saved in.

use std::path::PathBuf;

use super::job::Same;
use crate::import::{ImportError, Origin, ReadOptions};
use crate::methodology::own;
use crate::model::{Context, Progress, Snapshot};
use crate::scenario::{Inputs, Prepared, Scenario};

const UNDO_STEPS: usize = 500;

/// A scenario with its files read, so that undo never has to read them again.
#[derive(Clone, Debug, PartialEq)]
pub struct Work {
    pub scenario: Scenario,
    pub inputs: Same<Inputs>,
}

impl Work {
    pub fn load(scenario: Scenario, progress: &Progress) -> Result<Self, ImportError> {
        Ok(Self { inputs: Same::new(scenario.load(progress)?), scenario })
    }

    /// All that a review needs besides its parameters.
    pub fn snapshot_and_context(&self, progress: &Progress) -> (Snapshot, Context) {
        let snapshot = Prepared::new(Inputs::clone(&self.inputs), &self.scenario.what_ifs).snapshot;
        (snapshot, self.scenario.context(&self.inputs, progress))
    }
}

pub struct Document {
    work: Work,
    pub path: Option<PathBuf>,
    /// As it was last opened or saved.
    pub saved: Option<Scenario>,
    /// Whether the result on show, stale or not, came from this document.
    pub has_had_result: bool,
    /// Whether there is work that the scenario does not show, such as under a methodology that was left.
    has_hidden_work: bool,
    undo: Vec<Work>,
    redo: Vec<Work>,
    is_mid_gesture: bool,
}

impl Document {
    pub fn new(work: Work, path: Option<PathBuf>) -> Self {
        let saved = path.is_some().then(|| work.scenario.clone());
        let (undo, redo) = Default::default();
        Self { work, path, saved, has_had_result: false, has_hidden_work: false, undo, redo, is_mid_gesture: false }
    }

    /// For a scenario that its file, if it has one, does not hold.
    pub fn unsaved(self) -> Self {
        Self { saved: None, has_hidden_work: true, ..self }
    }

    pub fn work(&self) -> &Work {
        &self.work
    }

    pub fn scenario(&self) -> &Scenario {
        &self.work.scenario
    }

    /// All changes until `end_gesture` are one undo step.
    pub fn change(&mut self, work: Work) {
        if work == self.work {
            return;
        }
        let params = &self.scenario().params;
        self.has_hidden_work |=
            params.id() != work.scenario.params.id() && (params.changed().next().is_some() || own::is_edited(params));
        let before = std::mem::replace(&mut self.work, work);
        if !std::mem::replace(&mut self.is_mid_gesture, true) {
            self.undo.push(before);
            self.undo.drain(..self.undo.len().saturating_sub(UNDO_STEPS));
        }
        self.redo.clear();
    }

    pub fn end_gesture(&mut self) {
        self.is_mid_gesture = false;
    }

    pub fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.redo.is_empty()
    }

    pub fn undo(&mut self) {
        self.redo.extend(self.undo.pop().map(|work| std::mem::replace(&mut self.work, work)));
    }

    pub fn redo(&mut self) {
        self.undo.extend(self.redo.pop().map(|work| std::mem::replace(&mut self.work, work)));
    }

    /// Merely opening a file or picking a methodology is no work to lose.
    pub fn has_unsaved_work(&self) -> bool {
        let scenario = self.scenario();
        match &self.saved {
            Some(saved) => saved != scenario,
            None => {
                self.has_hidden_work
                    || own::is_edited(&scenario.params)
                    || scenario.params.changed().next().is_some()
                    || scenario.date.is_some()
                    || !scenario.data.joins.is_empty()
                    || !scenario.what_ifs.is_empty()
                    || !scenario.events.is_empty()
                    || !scenario.comparisons.is_empty()
                    || scenario.data.sources().any(|(_, source)| {
                        source.options != ReadOptions::default() || matches!(source.origin, Origin::Text(_))
                    })
            }
        }
    }

    pub fn name(&self) -> Option<String> {
        Some(self.path.as_ref()?.file_stem()?.to_string_lossy().into())
    }
}
