//! One input of a scenario, whether that is the open one or one that could not be read.

use crate::app::action::{Action, Scene};
use crate::app::state::loading::{Refused, Request};
use crate::import::{Preview, ReadOptions, Source};
use crate::scenario::{Data, Role, Scenario};

#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub refused: Option<&'a Refused>,
    /// Among the scenario's sources.
    pub place: usize,
    pub role: Role,
    pub source: &'a Source,
    pub preview: Option<&'a Preview>,
}

impl Input<'_> {
    /// Reads the file again, with changed options.
    pub fn reread(&self, scene: Scene, change: impl FnOnce(&mut ReadOptions)) {
        self.correct(scene, |data| {
            if let Some(source) = data.sources_mut().nth(self.place) {
                change(&mut source.options);
            }
        });
    }

    pub fn correct(&self, scene: Scene, change: impl FnOnce(&mut Data)) {
        let open = scene.scenario().clone();
        let (mut scenario, request) = match self.refused.cloned() {
            None => (open, Request::AsGiven),
            Some(Refused { scenario, scenario_file: Some(path), .. }) => (scenario, Request::Corrected(path)),
            Some(Refused { scenario: Scenario { data, date, skip_missing, .. }, .. }) => {
                (Scenario { data, date, skip_missing, ..open }, Request::AsGiven)
            }
        };
        change(&mut scenario.data);
        scene.send(Action::Adopt(Box::new(scenario), request));
    }

    /// Other files have fixed columns, and no rows to choose among.
    pub fn lists_securities(&self) -> bool {
        matches!(self.role, Role::Snapshot | Role::Join | Role::Current)
    }
}
