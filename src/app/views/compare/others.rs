//! Runs the scenarios that the result is compared with: those that were kept, and the default settings.

use egui::Ui;

use crate::app::action::Scene;
use crate::app::state::document::Work;
use crate::app::state::engine::Shown;
use crate::app::state::job::Live;
use crate::app::widgets::{layout, text};
use crate::model::Progress;
use crate::present::palette::Ink;
use crate::scenario::Scenario;
use crate::scenario::kept::{DEFAULTS, no_index};

#[derive(Default)]
pub struct Others {
    names: Vec<String>,
    /// By name. Names are no part of the key, so that renaming runs nothing.
    runs: Live<Vec<Scenario>, Vec<Result<Shown, String>>>,
    /// The scenarios that `names` are for.
    wanted: Vec<Scenario>,
}

impl Others {
    /// Returns whether every one has been run.
    pub fn follow(&mut self, scene: Scene) -> bool {
        let present = scene.shown.scenario().without_comparisons();
        let defaults = Scenario { params: present.params.defaults(), what_ifs: Vec::new(), ..present.clone() };
        let kept = scene.scenario().comparisons.iter().map(|own| (own.name.clone(), own.scenario.clone()));
        (self.names, self.wanted) = kept.chain((defaults != present).then(|| (DEFAULTS.into(), defaults))).unzip();

        let known = self.results().map(|(_, shown)| shown).chain([scene.shown]);
        let known: Vec<_> =
            known.filter(|_| self.runs.latest().is_none_or(|(own, _)| *own != self.wanted)).cloned().collect();
        self.runs.follow(scene.workers, self.wanted.clone(), move |scenarios, progress| {
            Some(scenarios.iter().map(|own| run(own, &known, progress)).collect()).filter(|_| !progress.is_cancelled())
        });
        self.runs.is_current()
    }

    /// Those that have been run, each with its name.
    fn outcomes(&self) -> impl Iterator<Item = (&str, &Result<Shown, String>)> {
        self.names.iter().zip(&self.wanted).filter_map(|(name, wanted)| {
            let (scenarios, outcomes) = self.runs.latest()?;
            Some((name.as_str(), &outcomes[scenarios.iter().position(|own| own == wanted)?]))
        })
    }

    pub fn results(&self) -> impl Iterator<Item = (&str, &Shown)> {
        self.outcomes().filter_map(|(name, outcome)| Some((name, outcome.as_ref().ok()?)))
    }

    pub fn named(&self, name: &str) -> Option<&Shown> {
        self.results().find(|(own, _)| *own == name).map(|(_, shown)| shown)
    }

    /// Default settings that give no index are simply not offered.
    pub fn show_failures(&self, ui: &mut Ui, scene: Scene) {
        for (name, outcome) in self.outcomes().filter(|(name, _)| *name != DEFAULTS) {
            let Err(why) = outcome else { continue };
            layout::band(ui, Ink::Focus, |ui| {
                text::signed(ui, text::WARNING, &scene.in_words(&no_index(name, why)));
                remove_button(ui, scene, name);
            });
        }
    }
}

/// What is `known` lends its files, and its result too if the settings are the same.
fn run(scenario: &Scenario, known: &[Shown], progress: &Progress) -> Result<Shown, String> {
    let same = known.iter().find(|own| own.scenario().without_comparisons() == *scenario);
    let lender = same.or_else(|| {
        known.iter().find(|own| own.scenario().data == scenario.data && own.work.inputs.holds_on(scenario.date))
    });
    let work = match lender {
        Some(lender) => Work { scenario: scenario.clone(), inputs: lender.work.inputs.clone() },
        None => Work::load(scenario.clone(), progress).map_err(|error| error.to_string())?,
    };
    Shown::run(&work, lender, progress).map_err(|why| why.to_string())
}

pub fn remove_button(ui: &mut Ui, scene: Scene, name: &str) {
    if ui.button("Remove").accessible_name(format!("Remove {name}")).clicked() {
        let name = name.to_string();
        scene.edit(move |scenario| scenario.comparisons.retain(|own| own.name != name));
    }
}
