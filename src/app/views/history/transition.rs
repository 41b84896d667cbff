//! A move from the current index to a target, in phases.

use egui::Ui;

use crate::analysis::transition::{BOOK_PHASES, MAX_PHASES, Phase, phases};
use crate::app::action::Scene;
use crate::app::command::Command;
use crate::app::state::job::{Live, Same};
use crate::app::state::loading::Purpose;
use crate::app::widgets::table::Listing;
use crate::app::widgets::{chart, controls, field, layout, text};
use crate::model::{CurrentIndex, Outcome, Review, Unit, counted};
use crate::present::chart::Chart;
use crate::present::charts::history;
use crate::present::table::Frozen;
use crate::present::tables::over_time;
use crate::scenario::Role;
use crate::scenario::folder::Folder;

#[derive(Clone, PartialEq)]
struct Question {
    review: Same<Review>,
    target: Option<Same<CurrentIndex>>,
    prices: Option<Same<Folder>>,
    count: usize,
}

struct Answer {
    phases: Vec<Phase>,
    chart: Chart,
    weights: Frozen,
}

#[derive(Default)]
pub struct Transition {
    count: Option<usize>,
    /// With the name of its file. Without one, the target is the index on show.
    target: Option<(String, Same<CurrentIndex>)>,
    pub prices: Option<Same<Folder>>,
    planned: Live<Question, Outcome<Answer>>,
}

impl Transition {
    pub fn aim_at(&mut self, name: String, index: CurrentIndex) {
        self.target = Some((name, Same::new(index)));
    }

    pub fn show(&mut self, ui: &mut Ui, scene: Scene) {
        if scene.review().context.current.is_none() {
            let advice = "A transition starts from a current index: last time's weights, or a fund's holdings.";
            return layout::empty(ui, "There is no current index", advice, |ui| {
                controls::command(ui, scene, Command::OpenAs(Role::Current))
            });
        }
        egui::Grid::new("transition").show(ui, |ui| self.controls(ui, scene));
        let (count, target) = (self.count.unwrap_or(BOOK_PHASES), self.target.as_ref().map(|(_, index)| index.clone()));
        let question = Question { review: scene.shown.review.clone(), target, prices: self.prices.clone(), count };
        self.planned.follow(scene.workers, question, |question, _| plan(question));
        let given = self.prices.as_ref().map(|folder| folder.snapshots.len()).filter(|given| *given < count);
        layout::warnings(ui, given.map(|given| format!("Prices stay as they are after {}.", counted(given, "phase"))));
        let is_foreign = |(_, target): &(String, Same<CurrentIndex>)| {
            let (review, start) = (scene.review(), scene.review().standing.as_ref());
            let rows = review.snapshot.standing_of(&review.snapshot.aligned(target)).rows;
            start.is_some_and(|start| rows.iter().flatten().all(|&row| start.weights[row] == 0.0))
        };
        let foreign = self.target.as_ref().filter(|own| is_foreign(own));
        layout::warnings(
            ui,
            foreign.map(|_| "The current index and the target share no id. Check that both use the same kind of id."),
        );
        let has_events = self.prices.as_ref().is_some_and(|folder| !folder.events.is_empty());
        layout::warnings(ui, has_events.then_some("The folder's corporate events are not applied in a transition."));
        let scene = scene.stale_if(!self.planned.is_current());
        match self.planned.latest() {
            Some((_, Ok(answer))) => {
                layout::split(ui, 0.58, |ui, part| match part {
                    0 => _ = Listing::new(&over_time::phases(&answer.phases)).at_most(8).show(ui, scene),
                    _ => _ = chart::show(ui, scene, &answer.chart, 170.0),
                });
                Listing::new(&answer.weights.table())
                    .down_the_page(ui, 12)
                    .version(self.planned.serial())
                    .show(ui, scene);
            }
            Some((_, Err(why))) => layout::problem(ui, &why.to_string()),
            None => {}
        }
    }

    fn controls(&mut self, ui: &mut Ui, scene: Scene) {
        text::muted(ui, "Phases");
        let mut count = self.count.unwrap_or(BOOK_PHASES) as f64;
        ui.horizontal(|ui| field::quantity(ui, scene, "Phases", Unit::Count, (1.0, MAX_PHASES as f64), &mut count));
        self.count = Some(count as usize);
        ui.end_row();
        text::muted(ui, "Target");
        ui.horizontal(|ui| {
            ui.label(self.target.as_ref().map_or("The index on show", |(name, _)| name));
            super::open_button(ui, scene, "Open a target…", Purpose::TransitionTarget);
            self.target.take_if(|_| controls::icon(ui, "×", "Aim at the index on show").clicked());
        });
        ui.end_row();
        text::muted(ui, "Prices");
        ui.horizontal(|ui| {
            ui.label(self.prices.as_ref().map_or("Unchanged throughout", |folder| &folder.name));
            super::open_button(ui, scene, "Open prices…", Purpose::TransitionPrices);
            self.prices.take_if(|_| controls::icon(ui, "×", "Leave prices unchanged").clicked());
        });
        ui.end_row();
    }
}

fn plan(Question { review, target, prices, count }: &Question) -> Option<Outcome<Answer>> {
    let start = review.context.current.as_ref()?;
    let target = target.as_ref().map_or_else(|| review.to_current(), |index| index.aligned_to(&review.snapshot));
    let snapshots = prices.as_ref().map_or(&[][..], |folder| &folder.snapshots);
    Some(phases(start, &target, *count, &review.params, snapshots).map(|transition| {
        let phases = transition.phases;
        let weights = Frozen::of(&over_time::phase_weights(&transition.start, &phases));
        Answer { chart: history::transition(&phases), weights, phases }
    }))
}
