//! A path that can be typed or browsed for. Typing always works, even where the system has no file dialog.

use std::path::{Path, PathBuf};
use std::time::Duration;

use egui::Ui;
use rfd::{AsyncFileDialog, FileHandle};

use crate::app::action::Scene;
use crate::app::state::job::Job;
use crate::app::widgets::{field, text};

/// The system gives the same answer for "cancelled" and "there is no dialog". Nobody cancels this fast.
const NO_DIALOG: Duration = Duration::from_millis(400);

pub enum Browse {
    Files,
    Folder,
    Save,
}

/// What the user has settled on.
pub enum Chosen {
    Typed(PathBuf),
    /// The system's dialog has already asked about replacing a file.
    Browsed(Vec<PathBuf>),
}

#[derive(Default)]
pub struct PathField {
    pub text: String,
    browsing: Option<Job<Vec<PathBuf>>>,
    has_no_dialog: bool,
    has_been_focused: bool,
}

impl PathField {
    /// Quotes, as a file manager's "copy path" adds them, are dropped, and `~` is the home folder.
    pub fn path(&self) -> Option<PathBuf> {
        let text = self.text.trim().trim_matches('"');
        let at_home = text.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest)));
        (!text.is_empty()).then(|| at_home.unwrap_or_else(|| text.into()))
    }

    /// For when a click elsewhere in the dialog has taken the keyboard away.
    pub fn refocus(&mut self) {
        self.has_been_focused = false;
    }

    pub fn browse(&mut self, scene: Scene, kind: Browse) {
        let typed = self.path().unwrap_or_default();
        let folder = typed
            .parent()
            .filter(|folder| folder.is_dir())
            .map_or_else(|| scene.preferences.folder(), Path::to_path_buf);
        let dialog = AsyncFileDialog::new().set_directory(folder);
        let paths = |handles: Vec<FileHandle>| handles.iter().map(|handle| handle.path().to_path_buf()).collect();
        // The dialog is made on this thread, as macOS needs, and awaited on another.
        self.browsing = Some(match kind {
            Browse::Files => {
                let answer = dialog.pick_files();
                scene.workers.start(move |_| paths(pollster::block_on(answer).unwrap_or_default()))
            }
            Browse::Folder => {
                let answer = dialog.pick_folder();
                scene.workers.start(move |_| paths(Vec::from_iter(pollster::block_on(answer))))
            }
            Browse::Save => {
                let answer = dialog.set_file_name(typed.file_name().unwrap_or_default().to_string_lossy()).save_file();
                scene.workers.start(move |_| paths(Vec::from_iter(pollster::block_on(answer))))
            }
        });
    }

    /// `kind` is `None` where the system's dialogs are not to be shown.
    pub fn show(&mut self, ui: &mut Ui, scene: Scene, hint: &str, kind: Option<Browse>) -> Option<Chosen> {
        let is_entered = ui.horizontal(|ui| {
            let width = ui.available_width() - if kind.is_some() { 96.0 } else { 8.0 };
            let field = field::text(ui, "Path", hint, &mut self.text, width);
            if !ui.is_sizing_pass() && !std::mem::replace(&mut self.has_been_focused, true) {
                // The cursor would otherwise stand where the last dialog left it.
                egui::text_edit::TextEditState::default().store(ui.ctx(), field.id);
                field.request_focus();
            }
            if let Some(kind) =
                kind.filter(|_| ui.add_enabled(self.browsing.is_none(), egui::Button::new("Browse…")).clicked())
            {
                self.browse(scene, kind);
            }
            field::is_entered(&field)
        });
        if self.has_no_dialog {
            text::small(ui, "This system shows no file dialog, so type the path or paste it.");
        }
        if let Some((age, answer)) = self.browsing.as_ref().and_then(|job| Some((job.age(), job.poll()?))) {
            let paths = answer.unwrap_or_default();
            (self.browsing, self.has_no_dialog) = (None, paths.is_empty() && age < NO_DIALOG);
            ui.ctx().request_repaint();
            return (!paths.is_empty()).then_some(Chosen::Browsed(paths));
        }
        self.path().filter(|_| is_entered.inner).map(Chosen::Typed)
    }
}
