//! The right panel: why the selected security or group has its weight.

use egui::{Rect, Sense, Ui, vec2};

use crate::analysis::explain::{Explanation, Stage, Subject, explain};
use crate::analysis::what_if::Target;
use crate::app::action::{Action, Scene};
use crate::app::command::Command;
use crate::app::theme;
use crate::app::widgets::{controls, layout, table, text};
use crate::model::Grouping;
use crate::present::palette::Ink;
use crate::present::table::Table;
use crate::present::tables::review as tables;

pub fn show(ui: &mut Ui, scene: Scene, subject: &Subject) {
    layout::row(
        ui,
        |ui| text::title(ui, "Why this weight?"),
        |ui| {
            if controls::icon(ui, "×", "Close the explanation").clicked() {
                scene.send(Action::Select(None));
            }
        },
    );
    layout::page(ui, |ui| match explain(scene.review(), subject) {
        Some(explanation) => tell(ui, scene, subject, &explanation),
        None if subject.code_in(&scene.shown.work.inputs.snapshot).is_some() => {
            text::muted(ui, &format!("{} is excluded by a data what-if.", subject.label));
        }
        None => _ = text::muted(ui, &format!("{} is not in this snapshot.", subject.label)),
    });
}

fn tell(ui: &mut Ui, scene: Scene, subject: &Subject, explanation: &Explanation) {
    text::heading(ui, &explanation.name);
    text::small(ui, &explanation.about);
    layout::band(ui, Ink::Index, |ui| {
        ui.label(text::strong(&explanation.verdict));
        explanation.details.iter().for_each(|detail| _ = ui.label(detail));
    });
    ui.horizontal_wrapped(|ui| {
        if subject.grouping != Grouping::Security && ui.button("List its securities").clicked() {
            scene.send(Action::Filter(subject.clone()));
        }
        if Target::of(subject.clone()).is_some()
            && ui.button("What if…").on_hover_text(Command::AddWhatIf.text().1).clicked()
        {
            scene.run(Command::AddWhatIf);
        }
    });

    let section = |ui: &mut Ui, table: &Table| {
        ui.separator();
        layout::row(ui, |ui| ui.label(text::strong(&table.title)), |ui| table::menu(ui, scene, table, &|row| row));
    };
    let (stages, checks) = (tables::waterfall(explanation), tables::checks(explanation));
    section(ui, &stages);
    waterfall(ui, &explanation.waterfall, &stages);
    if !explanation.figures.is_empty() {
        ui.separator();
    }
    for (label, value) in &explanation.figures {
        layout::row(ui, |ui| text::muted(ui, label), |ui| ui.label(value));
    }
    if !explanation.checks.is_empty() {
        section(ui, &checks);
    }
    for tests in explanation.checks.chunk_by(|a, b| a.0 == b.0) {
        text::small(ui, tests[0].0);
        for (_, check, has_decided) in tests {
            let line =
                |ui: &mut Ui| text::signed(ui, if check.passed { text::PASSED } else { text::FAILED }, &check.told());
            if *has_decided {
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
