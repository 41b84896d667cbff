//! Asks which file to open, and as what.

use std::path::{Path, PathBuf};

use egui::Ui;

use super::path::{Browse, Chosen, PathField};
use crate::app::action::{Action, Scene};
use crate::app::state::loading::{Purpose, Request, Search};
use crate::app::widgets::{controls, layout, text};
use crate::model::counted;
use crate::present::palette::Ink;
use crate::scenario::Role;

const ROLES: [Role; 5] = [Role::Snapshot, Role::Current, Role::Join, Role::Indicators, Role::Prices];

pub struct OpenDialog {
    purpose: Purpose,
    path: PathField,
    pasted: Option<String>,
    /// With where the file that is sought was expected.
    search: Option<(Search, PathBuf)>,
    is_new: bool,
    is_missing: bool,
}

impl OpenDialog {
    pub fn new(purpose: Purpose) -> Self {
        Self { purpose, path: PathField::default(), pasted: None, search: None, is_new: true, is_missing: false }
    }

    /// For a dropped file, whose role is all there is to ask.
    pub fn of_path(path: &Path) -> Self {
        let mut dialog = Self { is_new: false, ..Self::new(Purpose::Any) };
        dialog.path.text = path.to_string_lossy().into();
        dialog
    }

    /// For an input of a scenario that is no longer where it was.
    pub fn locating(search: Search, expected: PathBuf) -> Self {
        Self { search: Some((search, expected)), is_new: false, ..Self::new(Purpose::Any) }
    }

    pub fn of_text(text: String) -> Self {
        Self { pasted: Some(text), ..Self::new(Purpose::Any) }
    }

    /// Whether it is a table, and not a scenario, a lesson or a folder.
    pub fn has_roles(path: &Path) -> bool {
        path.is_file() && !path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml"))
    }

    /// (title, advice).
    fn text(&self) -> (&'static str, &'static str) {
        match self.purpose {
            Purpose::Any | Purpose::Input(Role::Snapshot) => (
                "Open",
                "Fund holdings, a screener's export or your own workbook, as it is. Scenarios, methodologies and lessons open here too.",
            ),
            Purpose::Input(Role::Current) => {
                ("Open", "The index before the review: exported weights, or a fund's holdings.")
            }
            Purpose::Input(Role::Join) => {
                ("Open", "Its columns are added to the snapshot, matched by id, ISIN or ticker.")
            }
            Purpose::Input(Role::Indicators) => {
                ("Open", "A World Bank download, or columns country, indicator, year and value.")
            }
            Purpose::Input(Role::Prices) => {
                ("Open", "Closing prices, with a column a security or a row a price, or a folder of dated snapshots.")
            }
            Purpose::History => (
                "Open a history",
                "A folder with one snapshot for each date, and any events and indicators. Or one file of many dates.",
            ),
            Purpose::Events => {
                ("Open corporate events", "A table with the columns date, type, id, other_id and share.")
            }
            Purpose::Holidays => ("Open a holiday list", "One date on each line."),
            Purpose::TransitionTarget => ("Open a target index", "Exported weights, or a fund's holdings."),
            Purpose::TransitionPrices => ("Open prices", "A folder with one dated snapshot for each phase."),
        }
    }

    pub(super) fn show(&mut self, ui: &mut Ui, scene: Scene, has_native_dialogs: bool) {
        let (title, advice) = self.text();
        if let Some((_, expected)) = &self.search {
            text::heading(ui, &format!("Where is {}?", expected.file_name().unwrap_or_default().display()));
            let advice = "Any of its other files that have moved are looked for in the same folder.";
            text::muted(ui, &format!("The scenario expects it at {}. {advice}", expected.display()));
            return self.choose_paths(ui, scene, has_native_dialogs);
        }
        text::heading(ui, if self.pasted.is_some() { "Paste a table" } else { title });
        if matches!(self.purpose, Purpose::Any | Purpose::Input(_)) {
            let purpose = |role| if role == Role::Snapshot { Purpose::Any } else { Purpose::Input(role) };
            ui.horizontal(|ui| {
                text::muted(ui, "As");
                if controls::segmented(ui, &mut self.purpose, ROLES.map(|role| (purpose(role), role.label()))) {
                    self.path.refocus();
                }
            });
        }
        if let Some(pasted) = &self.pasted {
            return paste(ui, scene, self.purpose, pasted);
        }
        text::muted(ui, advice);
        self.choose_paths(ui, scene, has_native_dialogs);
    }

    fn choose_paths(&mut self, ui: &mut Ui, scene: Scene, has_native_dialogs: bool) {
        let kind = || has_native_dialogs.then(|| if self.purpose.is_folder() { Browse::Folder } else { Browse::Files });
        let (at_once, on_request) = (kind(), kind());
        if let Some(kind) = at_once.filter(|_| std::mem::take(&mut self.is_new)) {
            self.path.browse(scene, kind);
        }
        let chosen = self.path.show(ui, scene, "Type or paste a path", on_request);
        if self.is_missing {
            text::signed(ui, text::FAILED, "There is nothing at that path. Check its spelling.");
        }
        let is_clicked = super::buttons::buttons(ui, "Open", self.path.path().is_some(), |_| {});
        let paths = match chosen.or(self.path.path().filter(|_| is_clicked).map(Chosen::Typed)) {
            Some(Chosen::Typed(path)) => vec![path],
            Some(Chosen::Browsed(paths)) => paths,
            None => return,
        };
        self.is_missing = paths.iter().any(|path| path.try_exists().is_ok_and(|exists| !exists));
        if !self.is_missing {
            scene.send(Action::Load(match self.search.take() {
                Some((mut search, expected)) => {
                    search.moved.extend(paths.into_iter().next().map(|found| (expected, found)));
                    Request::Located(search)
                }
                None => Request::Paths(self.purpose, paths),
            }));
            ui.close();
        }
    }
}

fn paste(ui: &mut Ui, scene: Scene, purpose: Purpose, pasted: &str) {
    layout::band(ui, Ink::Panel, |ui| {
        for line in pasted.lines().take(5) {
            let line: String = line.chars().take(200).collect();
            ui.add(egui::Label::new(line.replace('\t', "   ")).truncate());
        }
    });
    text::muted(
        ui,
        &format!("{} in all. A saved scenario holds the table itself.", counted(pasted.lines().count(), "line")),
    );
    if super::buttons::buttons(ui, "Open", true, |_| {}) {
        let role = if let Purpose::Input(role) = purpose { role } else { Role::Snapshot };
        scene.send(Action::Load(Request::Pasted(role, pasted.into())));
        ui.close();
    }
}
