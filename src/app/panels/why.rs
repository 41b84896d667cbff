//! The right panel: why the selected security or group has its weight.

use egui::{Rect, Sense, Ui, vec2};

use crate::analysis::explain::{Stage, Subject, explain};
use crate::analysis::flips::Flips;
use crate::analysis::what_if::Target;
use crate::app::action::{Action, Scene};
use crate::app::command::Command;
use crate::app::state::job::{Live, Memo, Same};
use crate::app::theme;
use crate::app::widgets::{controls, layout, table, text};
use crate::model::{Grouping, Review};
use crate::present::palette::Ink;
use crate::present::table::{Frozen, Table};
use crate::present::tables::review as tables;

#[derive(Default)]
pub struct Why {
    told: Memo<(usize, Subject), Option<Told>>,
    /// They take many reruns of the review.
    flips: Live<(Same<Review>, Subject), Flips>,
}

/// An explanation that no longer needs its review.
struct Told {
    name: String,
    about: String,
    verdict: String,
    details: Vec<String>,
    stages: Vec<Stage>,
    figures: Vec<(String, String)>,
    tests: Vec<Test>,
    /// The stages and the tests, for copying.
    tables: [Frozen; 2],
}

struct Test {
    step: String,
    sentence: String,
    passed: bool,
    has_decided: bool,
}

impl Why {
    pub fn show(&mut self, ui: &mut Ui, scene: Scene, subject: &Subject) {
        let review = &scene.shown.review;
        let key = (review.clone(), subject.clone());
        // During a drag, the cores are for the slider.
        if ui.input(|input| input.pointer.any_down()) {
            self.flips.rest();
        } else {
            self.flips.follow(scene.workers, key.clone(), |(review, subject), progress| {
                Some(Flips::find(review, subject, progress)).filter(|_| !progress.is_cancelled())
            });
        }
        let flips = self.flips.latest().filter(|(own, _)| *own == key).map(|(_, flips)| flips);
        let told = self.told.get((review.serial(), subject.clone()), || Told::new(review, subject));
        panel(ui, scene, subject, told.as_ref(), flips);
    }
}

impl Told {
    fn new(review: &Review, subject: &Subject) -> Option<Self> {
        let explanation = explain(review, subject)?;
        let tests = explanation.checks.iter().map(|&(step, check, has_decided)| Test {
            step: step.into(),
            sentence: check.told(),
            passed: check.passed,
            has_decided,
        });
        let tables = [tables::waterfall(&explanation), tables::checks(&explanation)].map(|table| Frozen::of(&table));
        Some(Self {
            tests: tests.collect(),
            tables,
            name: explanation.name,
            about: explanation.about,
            verdict: explanation.verdict,
            details: explanation.details,
            stages: explanation.waterfall,
            figures: explanation.figures,
        })
    }
}

fn panel(ui: &mut Ui, scene: Scene, subject: &Subject, told: Option<&Told>, flips: Option<&Flips>) {
    layout::row(
        ui,
        |ui| text::title(ui, "Why this weight?"),
        |ui| {
            if controls::icon(ui, "×", "Close the explanation").clicked() {
                scene.send(Action::Select(None));
            }
        },
    );
    layout::page(ui, |ui| match told {
        Some(told) => {
            text::heading(ui, &told.name);
            text::small(ui, &told.about);
            layout::band(ui, Ink::Index, |ui| {
                ui.label(text::strong(&told.verdict));
                told.details.iter().for_each(|detail| _ = ui.label(text::visual(detail)));
            });
            offer(ui, scene, subject, flips);
            working(ui, scene, told);
        }
        None if subject.code_in(&scene.shown.work.inputs.snapshot).is_some() => {
            text::muted(ui, &format!("{} is excluded by a data what-if.", subject.label));
        }
        None => _ = text::muted(ui, &format!("{} is not in this snapshot.", subject.label)),
    });
}

/// What would turn the outcome, each with the button that tries it. `flips` is `None` while they are looked for.
fn offer(ui: &mut Ui, scene: Scene, subject: &Subject, flips: Option<&Flips>) {
    let data = flips.and_then(|flips| flips.data.as_ref());
    data.iter().for_each(|flip| _ = ui.label(&flip.sentence));
    ui.horizontal_wrapped(|ui| {
        if subject.grouping != Grouping::Security && ui.button("List its securities").clicked() {
            scene.send(Action::Filter(subject.clone()));
        }
        if Target::of(subject.clone()).is_some()
            && ui.button("What if…").on_hover_text(Command::AddWhatIf.text().1).clicked()
        {
            scene.send(data.map_or(Action::Run(Command::AddWhatIf), |flip| Action::AskWhatIf(flip.edits.clone())));
        }
        if flips.is_none() {
            text::small(ui, "Trying what would change this…");
        }
    });
    if let Some(flip) = flips.and_then(|flips| flips.parameter.as_ref()) {
        ui.label(scene.in_words(&flip.sentence));
        if ui.add_enabled(!scene.is_stale, egui::Button::new("Set it so")).on_hover_text("Undo goes back.").clicked() {
            let (key, value) = (flip.key.clone(), flip.value.clone());
            scene.edit(move |scenario| scenario.params.put(&key, value));
        }
    }
}

/// The weight step by step, the figures and the tests.
fn working(ui: &mut Ui, scene: Scene, told: &Told) {
    let section = |ui: &mut Ui, table: &Table| {
        ui.separator();
        layout::row(ui, |ui| ui.label(text::strong(&table.title)), |ui| table::menu(ui, scene, table, &|row| row));
    };
    let [stages, tests] = told.tables.each_ref().map(Frozen::table);
    section(ui, &stages);
    waterfall(ui, &told.stages, &stages);
    if !told.figures.is_empty() {
        ui.separator();
    }
    for (label, value) in &told.figures {
        layout::row(ui, |ui| text::muted(ui, label), |ui| ui.label(value));
    }
    if !told.tests.is_empty() {
        section(ui, &tests);
    }
    for tests in told.tests.chunk_by(|a, b| a.step == b.step) {
        text::small(ui, &tests[0].step);
        for test in tests {
            let line =
                |ui: &mut Ui| text::signed(ui, if test.passed { text::PASSED } else { text::FAILED }, &test.sentence);
            if test.has_decided {
                layout::band(ui, Ink::Focus, |ui| {
                    line(ui);
                    text::small(ui, "This test decided.");
                });
            } else {
                line(ui);
            }
        }
    }
}

/// Each bar runs from the weight before a step to the weight after it. The table has their figures, rounded to add up.
fn waterfall(ui: &mut Ui, stages: &[Stage], table: &Table) {
    let Some(last) = stages.last() else { return };
    let reach = stages.iter().map(|stage| stage.after).fold(f64::MIN_POSITIVE, f64::max);
    let shown = |key: &str, row: usize| {
        table.columns.iter().find(|own| own.key == key).map(|own| own.cell(row).shown()).unwrap_or_default()
    };
    let total = Stage { title: "Final weight".into(), before: 0.0, ..*last };
    for (place, stage) in stages.iter().chain([&total]).enumerate() {
        let (ink, figure) = match place {
            0 => (Ink::Reference, shown("weight", 0)),
            _ if place == stages.len() => (Ink::Index, shown("weight", place - 1)),
            _ => (
                if stage.after < stage.before { Ink::Limit } else { Ink::Gain },
                shown("change", place).replace('-', "−"),
            ),
        };
        ui.scope(|ui| {
            (ui.spacing_mut().item_spacing.y, ui.spacing_mut().interact_size.y) = (1.0, 16.0);
            layout::row(ui, |ui| ui.label(&*stage.title), |ui| ui.label(figure));
            let (track, _) = ui.allocate_exact_size(vec2(ui.available_width(), 7.0), Sense::hover());
            let x = |weight: f64| track.left() + (weight / reach) as f32 * (track.width() - 1.5);
            let span = x(stage.before.min(stage.after))..=x(stage.before.max(stage.after)) + 1.5;
            ui.painter().rect_filled(track, 1, theme::tint(ui, Ink::Reference));
            ui.painter().rect_filled(Rect::from_x_y_ranges(span, track.y_range()), 1, theme::colour(ui, ink));
        });
    }
}
