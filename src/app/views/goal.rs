//! Goal seek, over the range and the figure of the sweep above it.

use egui::Ui;

use super::sweep::{Range, apart_from};
use crate::analysis::figure::Figure;
use crate::analysis::goal::{Answer, Goal};
use crate::app::action::Scene;
use crate::app::state::document::Work;
use crate::app::state::job::Live;
use crate::app::widgets::{controls, field, layout, text};
use crate::model::{Comparison, Unit, Value, counted, trimmed};
use crate::present::palette::Ink;

#[derive(Clone, PartialEq)]
struct Question {
    work: Work,
    range: Range,
    figure: Figure,
    wants_lowest: bool,
    comparison: Comparison,
    target: f64,
}

pub struct GoalSeek {
    wants_lowest: bool,
    comparison: Comparison,
    /// With its unit, as a target in one unit means nothing in another.
    target: Option<(Unit, f64)>,
    asked: Option<Question>,
    answer: Live<Question, Answer>,
}

impl Default for GoalSeek {
    fn default() -> Self {
        Self { wants_lowest: true, comparison: Comparison::AtMost, target: None, asked: None, answer: Live::default() }
    }
}

impl GoalSeek {
    pub fn show(&mut self, ui: &mut Ui, scene: Scene, range: Range, figure: &Figure) {
        let unit = figure.unit();
        let usual = if unit == Unit::Percent { 0.05 } else { 100.0 };
        let mut target = self.target.filter(|(own, _)| *own == unit).map_or(usual, |(_, target)| target);
        layout::band(ui, Ink::Panel, |ui| {
            text::title(ui, "Goal seek");
            let is_asked = ui.horizontal_wrapped(|ui| {
                ui.label("The");
                controls::segmented(ui, &mut self.wants_lowest, [(true, "lowest"), (false, "highest")]);
                ui.label(format!("\"{}\" that keeps \"{}\"", range.number.label, figure.label()));
                controls::segmented(
                    ui,
                    &mut self.comparison,
                    [(Comparison::AtMost, "at most"), (Comparison::AtLeast, "at least")],
                );
                field::quantity(ui, scene, "Target", unit, (-1e15, 1e15), &mut target);
                controls::primary(ui, "Seek").clicked()
            });
            self.target = Some((unit, target));
            let (work, figure) = (apart_from(scene.work, std::slice::from_ref(&range)), figure.clone());
            let question =
                Question { work, range, figure, wants_lowest: self.wants_lowest, comparison: self.comparison, target };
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
        let value_shown =
            if unit == Unit::Percent { format!("{}%", trimmed(value * 100.0, 8)) } else { unit.show_exact(value) };
        let found = format!("✓ {value_shown} gives {}.", goal.figure.shown(figure));
        ui.label(text::strong(&found));
        text::muted(ui, &format!("It is the best of {runs}."));
        if ui.button("Adopt it").clicked() {
            scene.set(&goal.number.key, Value::Number(Some(value)));
        }
    }
}

fn seek(question: &Question, progress: &crate::model::Progress) -> Option<Answer> {
    let Question { work, range, figure, wants_lowest, comparison, target } = question.clone();
    let (low, high) = (range.from.min(range.to), range.from.max(range.to));
    let (from, to) = if wants_lowest { (low, high) } else { (high, low) };
    let (snapshot, context) = work.snapshot_and_context(progress);
    Goal { number: range.number, from, to, figure, comparison, target }
        .seek(&snapshot, &work.scenario.params, &context)
        .ok()
}
