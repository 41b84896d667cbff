//! Goal seek, over the range and the figure of the sweep above it.

use egui::Ui;

use crate::analysis::figure::Figure;
use crate::analysis::goal::{Answer, Goal};
use crate::app::action::Scene;
use crate::app::state::document::Work;
use crate::app::state::job::Live;
use crate::app::widgets::{controls, field, layout, text};
use crate::model::{Comparison, Progress, Text, Value, counted};
use crate::present::palette::Ink;

/// What the sweep has chosen.
#[derive(Clone, PartialEq)]
pub struct Search {
    pub work: Work,
    pub key: Text,
    pub ends: (f64, f64),
    pub figure: Figure,
}

#[derive(Clone, PartialEq)]
struct Question {
    search: Search,
    wants_lowest: bool,
    comparison: Comparison,
    target: f64,
}

pub struct GoalSeek {
    wants_lowest: bool,
    comparison: Comparison,
    /// Once typed, with the figure that it is for.
    target: Option<(Figure, f64)>,
    asked: Option<Question>,
    answer: Live<Question, Answer>,
}

impl Default for GoalSeek {
    fn default() -> Self {
        Self { wants_lowest: true, comparison: Comparison::AtMost, target: None, asked: None, answer: Live::default() }
    }
}

impl GoalSeek {
    /// `swept` is the figure at each point of the sweep.
    pub fn show(&mut self, ui: &mut Ui, scene: Scene, search: Search, swept: impl Iterator<Item = f64>) {
        let (figure, params) = (search.figure.clone(), &scene.scenario().params);
        let typed = self.target.as_ref().filter(|(own, _)| *own == figure);
        let mut target = typed.map_or_else(|| round_middle(swept), |(_, target)| *target);
        layout::band(ui, Ink::Panel, |ui| {
            text::title(ui, "Goal seek");
            let is_asked = ui.horizontal_wrapped(|ui| {
                let label = params.full_label(&search.key);
                ui.label("The");
                controls::segmented(ui, &mut self.wants_lowest, [(true, "lowest"), (false, "highest")]);
                ui.label(format!("\"{label}\" that keeps \"{}\"", figure.label()));
                controls::segmented(
                    ui,
                    &mut self.comparison,
                    [(Comparison::AtMost, "at most"), (Comparison::AtLeast, "at least")],
                );
                if field::quantity(ui, scene, "Target", figure.unit(), (-1e15, 1e15), &mut target) {
                    self.target = Some((figure.clone(), target));
                }
                controls::primary(ui, "Seek").clicked()
            });
            let question = Question { search, wants_lowest: self.wants_lowest, comparison: self.comparison, target };
            if is_asked.inner {
                self.asked = Some(question.clone());
                self.answer.retry();
            }
            if self.asked.as_ref() == Some(&question) {
                self.answer.follow(scene.workers, question, seek);
                ui.horizontal_wrapped(|ui| self.tell(ui, scene));
            } else {
                (self.asked, self.answer) = (None, Live::default());
            }
        });
    }

    fn tell(&mut self, ui: &mut Ui, scene: Scene) {
        layout::progress_of(ui, "Seeking", &mut self.answer);
        let Some((_, Answer { goal, found, runs })) = self.answer.latest().filter(|_| self.answer.is_current()) else {
            return;
        };
        let (unit, runs) = (goal.number.unit, counted(*runs, "run"));
        let Some((value, figure)) = *found else {
            let (low, high) = (unit.show(goal.from.min(goal.to)), unit.show(goal.from.max(goal.to)));
            text::inked(ui, Ink::Limit, &format!("✗ None was found in {runs} from {low} to {high}."));
            return;
        };
        let found = format!("✓ {} gives {}.", unit.show(value), goal.figure.shown(figure));
        ui.label(text::strong(&found));
        text::muted(ui, &format!("It is the best of {runs}."));
        if ui.button("Adopt it").clicked() {
            scene.set(&goal.number.key, Value::Number(Some(value)));
        }
    }
}

/// A target that the sweep can meet, to two digits.
fn round_middle(values: impl Iterator<Item = f64>) -> f64 {
    let (low, high) = values.fold((f64::NAN, f64::NAN), |(low, high), value| (low.min(value), high.max(value)));
    format!("{:.1e}", f64::midpoint(low, high)).parse().ok().filter(|own: &f64| own.is_finite()).unwrap_or(0.0)
}

fn seek(question: &Question, progress: &Progress) -> Option<Answer> {
    let Question { search: Search { work, key, ends, figure }, wants_lowest, comparison, target } = question.clone();
    let (params, (low, high)) = (&work.scenario.params, (ends.0.min(ends.1), ends.0.max(ends.1)));
    let (from, to) = if wants_lowest { (low, high) } else { (high, low) };
    let (number, (snapshot, context)) = (params.param(&key).ok()?.dial()?.clone(), work.snapshot_and_context(progress));
    Goal { number, from, to, figure, comparison, target }.seek(&snapshot, params, &context).ok()
}
