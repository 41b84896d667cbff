//! Asks where to write a file.

use std::path::PathBuf;

use egui::Ui;

use super::buttons::buttons;
use super::path::{Browse, Chosen, PathField};
use super::weights::{self, WeightsOptions};
use crate::analysis::limits::breaches;
use crate::app::action::{Action, Departure, Scene};
use crate::app::state::output::Output;
use crate::app::widgets::{layout, text};
use crate::model::{Unit, listed};
use crate::present::tables::review::limit_sentence;

pub struct SaveDialog {
    output: Output,
    then: Option<Departure>,
    path: Option<PathField>,
    /// A file that is already there, and that the user has been asked about.
    in_the_way: Option<PathBuf>,
    /// The path that could not be written, and why.
    failure: Option<(PathBuf, String)>,
    weights: WeightsOptions,
}

impl SaveDialog {
    pub fn new(output: Output) -> Self {
        Self { output, then: None, path: None, in_the_way: None, failure: None, weights: WeightsOptions::default() }
    }

    /// After a failure, such as on a file that another program holds open.
    pub fn again(output: Output, path: PathBuf, then: Option<Departure>, why: String) -> Self {
        Self { then, failure: Some((path, why)), ..Self::new(output) }
    }

    pub fn then(self, then: Option<Departure>) -> Self {
        Self { then, ..self }
    }

    pub(super) fn show(&mut self, ui: &mut Ui, scene: Scene, has_native_dialogs: bool) {
        let (name, ending) = self.output.names();
        if matches!(self.output, Output::Weights) {
            ui.set_width(weights::WIDTH.min(ui.ctx().content_rect().width() - 60.0));
        }
        let verb = if self.output.needs_review() { "Export" } else { "Save" };
        text::heading(ui, &format!("{verb} {}", if name.starts_with(char::is_lowercase) { name } else { ending }));
        let is_stale = self.output.needs_review() && scene.is_stale;
        let is_possible = self.options(ui, scene);
        if self.output.needs_review() && !is_stale {
            layout::warnings(ui, cautions(scene).map(|caution| scene.in_words(&caution)));
        }
        self.failure.iter().for_each(|(_, why)| layout::problem(ui, &scene.in_words(why)));
        let failed = self.failure.as_ref().map(|(path, _)| path.clone());
        let field = self.path.get_or_insert_with(|| {
            let usual = || scene.preferences.folder().join(self.output.file_name(scene.work));
            let mut field = PathField::default();
            field.text = failed.clone().unwrap_or_else(usual).to_string_lossy().into();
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
        let (is_ready, repeats) = (is_possible && !is_stale, typed.is_some() && typed == failed);
        let label = if repeats {
            "Try again"
        } else if replaces {
            "Replace"
        } else {
            verb
        };
        let is_clicked = buttons(ui, label, typed.is_some() && is_ready, |_| {});
        let path = match chosen {
            Some(Chosen::Browsed(paths)) => paths.into_iter().next(),
            None if !is_clicked => None,
            _ if !replaces && !repeats && typed.as_ref().is_some_and(|path| path.exists()) => {
                return self.in_the_way = typed;
            }
            _ => typed,
        };
        if let Some(path) = path.filter(|_| is_ready) {
            scene.send(Action::Write(self.output.clone(), path, self.then.take()));
            ui.close();
        }
    }

    /// Returns whether the file can be made.
    fn options(&mut self, ui: &mut Ui, scene: Scene) -> bool {
        match self.output {
            Output::Weights => return self.weights.show(ui, scene),
            Output::Trades if scene.work.inputs.current.is_none() => {
                layout::problem(ui, "A trade list starts from a current index. Open one first, from the File menu.");
                return false;
            }
            Output::Trades => {
                let size = Unit::Money.show(scene.preferences.fund.size);
                text::muted(
                    ui,
                    &format!("From the current index, for a fund of {size}. Compare's trade list sets its size."),
                );
            }
            Output::SideBySide => {
                let kept = scene.scenario().comparisons.iter().map(|own| format!("\"{}\"", own.name));
                let current = scene.work.inputs.current.iter().map(|_| "the current index".into());
                let names = listed(current.chain(kept).chain(["the parent".into()]), 8);
                text::muted(ui, &format!("Each security's weight in this scenario, beside {names}."));
            }
            _ => {}
        }
        true
    }
}

/// What someone who sends the file on should know.
fn cautions(scene: Scene) -> impl Iterator<Item = String> {
    let review = scene.review();
    let unmet = breaches(review).map(|limit| format!("Unmet: {}", limit_sentence(review, limit)));
    let what_ifs = Some(listed(scene.scenario().enabled_what_ifs(), 3)).filter(|own| !own.is_empty());
    let what_ifs = what_ifs.map(|own| format!("This includes your data what-ifs: {own}."));
    unmet.chain(review.skipped.iter().cloned()).chain(what_ifs)
}
