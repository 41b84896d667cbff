//! Asks where to write a file, and how to write weights.

use std::path::PathBuf;

use egui::Ui;

use super::path::{Browse, Chosen, PathField};
use crate::app::action::{Action, Departure, Scene};
use crate::app::state::output::Output;
use crate::app::widgets::{controls, field, layout, text};
use crate::export::delimited::Separator;
use crate::export::weights::MAX_DECIMALS;
use crate::model::{Unit, listed};
use crate::present::tables::review::limit_sentence;

pub struct SaveDialog {
    output: Output,
    then: Option<Departure>,
    path: Option<PathField>,
    /// A file that is already there, and that the user has been asked about.
    in_the_way: Option<PathBuf>,
}

impl SaveDialog {
    pub fn new(output: Output) -> Self {
        Self { output, then: None, path: None, in_the_way: None }
    }

    pub fn then(self, then: Option<Departure>) -> Self {
        Self { then, ..self }
    }

    pub(super) fn show(&mut self, ui: &mut Ui, scene: Scene, has_native_dialogs: bool) {
        let (name, ending) = self.output.names();
        let verb = if self.output.needs_review() { "Export" } else { "Save" };
        text::heading(ui, &format!("{verb} {}", if name.starts_with(char::is_lowercase) { name } else { ending }));
        if matches!(self.output, Output::Weights) {
            weights_format(ui, scene);
        }
        let is_stale = self.output.needs_review() && scene.is_stale;
        if self.output.needs_review() && !is_stale {
            let (review, skipped) = (scene.review(), scene.review().skipped.iter().cloned());
            let what_ifs = Some(listed(scene.scenario().enabled_what_ifs(), 3)).filter(|own| !own.is_empty());
            let skipped = skipped.chain(what_ifs.map(|own| format!("This includes your data what-ifs: {own}.")));
            let unmet = review.limits.iter().filter(|limit| limit.is_unmet());
            layout::warnings(ui, unmet.map(|limit| format!("Unmet: {}", limit_sentence(review, limit))).chain(skipped));
        }
        let field = self.path.get_or_insert_with(|| {
            let mut field = PathField::default();
            field.text = scene.preferences.folder().join(self.output.file_name(scene.work)).to_string_lossy().into();
            field
        });
        let chosen = field.show(ui, scene, "Type a path", has_native_dialogs.then_some(Browse::Save));
        let with_ending = |path: PathBuf| if path.extension().is_none() { path.with_extension(ending) } else { path };
        let typed = field.path().map(with_ending);
        let replaces = typed.is_some() && typed == self.in_the_way;
        if replaces {
            text::signed(ui, text::WARNING, "A file of that name is already there.");
        }
        if is_stale {
            text::signed(ui, text::WARNING, "There is no up-to-date result yet.");
        }
        let is_clicked =
            super::buttons::buttons(ui, if replaces { "Replace" } else { verb }, typed.is_some() && !is_stale, |_| {});
        let path = match chosen {
            Some(Chosen::Browsed(paths)) => paths.into_iter().next(),
            None if !is_clicked => None,
            _ if !replaces && typed.as_ref().is_some_and(|path| path.exists()) => return self.in_the_way = typed,
            _ => typed,
        };
        if let Some(path) = path.filter(|_| !is_stale) {
            scene.send(Action::Write(self.output.clone(), path, self.then.take()));
            ui.close();
        }
    }
}

fn weights_format(ui: &mut Ui, scene: Scene) {
    let mut format = scene.preferences.weights_format;
    egui::Grid::new("format").spacing([12.0, 6.0]).show(ui, |ui| {
        text::muted(ui, "Weights as");
        ui.horizontal(|ui| {
            controls::segmented(ui, &mut format.dialect.percent, [(false, "Fractions"), (true, "Percent")])
        });
        ui.end_row();
        text::muted(ui, "Decimals");
        ui.horizontal(|ui| {
            let mut decimals = format.decimals as f64;
            field::quantity(ui, scene, "Decimals", Unit::Count, (0.0, MAX_DECIMALS as f64), &mut decimals);
            format.decimals = decimals as usize;
            ui.checkbox(&mut format.dialect.decimal_comma, "Decimal comma");
        });
        ui.end_row();
        text::muted(ui, "Separator");
        let separators = [(Separator::Comma, "Comma"), (Separator::Semicolon, "Semicolon"), (Separator::Tab, "Tab")];
        ui.horizontal(|ui| controls::segmented(ui, &mut format.dialect.separator, separators));
        ui.end_row();
    });
    text::small(ui, "The rounded weights total exactly 100%.");
    if format != scene.preferences.weights_format {
        scene.send(Action::SetWeightsFormat(format));
    }
}
