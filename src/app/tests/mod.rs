//! Drives the window as a user would: by the labels that a screen reader sees, with no display.

mod acting;
mod editing;
mod files;
mod keeping_work;
mod main_job;
mod over_time;
mod reading;
mod teaching;
mod wandering;
mod workbench;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use egui::{Key, Modifiers, Role};
use egui_kittest::kittest::{NodeT, Queryable};
use egui_kittest::{Harness, Node};
use tempfile::TempDir;

use super::App;

/// Invented holdings, laid out as fund providers lay them out.
const HOLDINGS: &str = "Example Fund\nHoldings as of,\"30/Aug/2024\"\n\n\
    Ticker,Name,Sector,Asset Class,Market Value,Weight (%),Location\n\
    ALD,Alder,Energy,Equity,\"4,000.00\",39.6,Brazil\n\
    BIR,Birch,Financials,Equity,\"2,000.00\",19.8,Brazil\n\
    CED,Cedar,Financials,Equity,\"2,500.00\",24.8,Chile\n\
    DOG,Dogwood,Utilities,Equity,\"1,000.00\",9.9,Peru\n\
    ELM,Elm,Utilities,Equity,500.00,5.0,Egypt\n\
    USD,Cash,Cash and/or Derivatives,Cash,100.00,1.0,United States\n";
const COUNTRY_CAP: &str = "Countries: Maximum per country";

struct User {
    harness: Harness<'static, Option<App>>,
    folder: TempDir,
}

impl User {
    fn new() -> Self {
        let show =
            |ui: &mut egui::Ui, app: &mut Option<App>| app.get_or_insert_with(|| App::new(ui.ctx()).unwrap()).show(ui);
        // Tall, so that nothing has to be scrolled to.
        let builder = Harness::builder().with_size([1400.0, 2400.0]).allow_missing_glyphs().with_step_dt(0.1);
        let mut user = Self { harness: builder.build_ui_state(show, None), folder: TempDir::new().unwrap() };
        user.wait();
        user
    }

    /// With the holdings open under `capped`, and no cap on.
    fn with_holdings() -> Self {
        let mut user = Self::new();
        let path = user.write("holdings.csv", HOLDINGS);
        user.open(&path);
        user.click("Apply Group-entity cap");
        user
    }

    fn app(&self) -> &App {
        self.harness.state().as_ref().unwrap()
    }

    /// Until no background work is left, and the frames that it set off have been drawn.
    fn wait(&mut self) {
        let mut quiet_frames = 0;
        while quiet_frames < 3 {
            let before = self.harness.state().as_ref().map(|app| app.workers.started());
            self.harness.step();
            quiet_frames = if before == Some(self.app().workers.started()) { quiet_frames + 1 } else { 0 };
            while !self.app().is_idle() {
                std::thread::sleep(std::time::Duration::from_millis(1));
            }
        }
    }

    /// Everything that a screen reader could read out.
    fn text(&self) -> String {
        let nodes = self.harness.query_all_by(|node| node.role() != Role::TextRun).map(|node| node.accesskit_node());
        nodes.filter_map(|node| node.label().or(node.value())).collect::<Vec<_>>().join("\n")
    }

    #[track_caller]
    fn sees(&self, words: &str) {
        assert!(self.text().contains(words), "\"{words}\" is not in the window:\n{}", self.text());
    }

    #[track_caller]
    fn does_not_see(&self, words: &str) {
        assert!(!self.text().contains(words), "\"{words}\" is in the window:\n{}", self.text());
    }

    /// A control by its whole label, or else by its start. Of several, the last drawn is on top.
    #[track_caller]
    fn control(&self, label: &str) -> Node<'_> {
        let labelled = |fits: fn(&str, &str) -> bool| {
            let mut controls = self.harness.query_all_by(|node| !matches!(node.role(), Role::Label | Role::TextRun));
            controls.rfind(|node| node.accesskit_node().label().is_some_and(|own| fits(&own, label)))
        };
        let found = labelled(|own, label| own == label).or_else(|| labelled(|own, label| own.starts_with(label)));
        found.unwrap_or_else(|| panic!("there is no control \"{label}\" in:\n{}", self.text()))
    }

    #[track_caller]
    fn click(&mut self, label: &str) {
        self.control(label).click_accesskit();
        self.wait();
    }

    #[track_caller]
    fn choose(&mut self, list: &str, option: &str) {
        self.control(list).click();
        self.wait();
        self.click(option);
    }

    #[track_caller]
    fn type_in(&mut self, label: &str, text: &str) {
        self.control(label).focus();
        self.wait();
        self.harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.control(label).type_text(text);
        self.wait();
    }

    #[track_caller]
    fn enter(&mut self, label: &str, text: &str) {
        self.type_in(label, text);
        self.press(Key::Enter);
    }

    fn press(&mut self, key: Key) {
        self.harness.key_press(key);
        self.wait();
    }

    fn shortcut(&mut self, key: Key) {
        self.harness.key_press_modifiers(Modifiers::COMMAND, key);
        self.wait();
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn write(&self, name: &str, text: &str) -> PathBuf {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), text).unwrap();
        self.path(name)
    }

    /// Answers the open dialog.
    fn give(&mut self, path: &Path) {
        self.enter("Path", path.to_str().unwrap());
    }

    fn open(&mut self, path: &Path) {
        self.shortcut(Key::O);
        self.give(path);
    }

    /// The weights by id, as the exported file has them.
    fn export(&mut self) -> BTreeMap<String, f64> {
        let path = self.path("exported.csv");
        self.click("Export weights…");
        self.give(&path);
        let rows = csv::Reader::from_path(&path).unwrap().into_records().map(Result::unwrap);
        let weights = rows.map(|row| (row[0].into(), row[5].parse().unwrap())).collect();
        std::fs::remove_file(path).unwrap();
        weights
    }

    #[track_caller]
    fn exports(&mut self, expected: &[(&str, f64)]) {
        let weights = self.export();
        assert_eq!(weights.len(), expected.len(), "{weights:?}");
        assert!(expected.iter().all(|(id, weight)| (weights[*id] - weight).abs() < 1e-11), "{weights:?}");
    }
}
