//! The index through time.

mod calendar;
mod eligibility;
mod events;
mod replay;
mod replayed;
mod transition;

use egui::Ui;

use crate::analysis::calendar::YEARS;
use crate::app::action::{Action, Scene};
use crate::app::state::loading::Purpose;
use crate::app::widgets::{controls, layout};
use crate::scenario::folder::Folder;

#[derive(Clone, Copy, Default, PartialEq)]
enum Tab {
    #[default]
    Replay,
    Events,
    Transition,
    Calendar,
    Eligibility,
}

const TABS: [(Tab, (&str, &str)); 5] = [
    (Tab::Replay, ("Replay", "Run the reviews through a folder of dated snapshots.")),
    (Tab::Events, ("Corporate events", "What deletions, spin-offs and takeovers do to this index.")),
    (Tab::Transition, ("Transition", "Move from the current index to a target in phases.")),
    (Tab::Calendar, ("Calendar", "When the reviews fall.")),
    (Tab::Eligibility, ("EM eligibility", "The yearly review of which emerging markets are eligible.")),
];

#[derive(Default)]
pub struct HistoryView {
    tab: Tab,
    replay: replay::Replay,
    events: events::Events,
    pub transition: transition::Transition,
    pub calendar: calendar::Calendar,
    eligibility: eligibility::EligibilityView,
}

impl HistoryView {
    pub fn open(&mut self, folder: Folder) {
        self.replay.open(folder);
        self.tab = Tab::Replay;
    }

    pub fn has_content(&self) -> bool {
        self.replay.is_open()
    }

    pub fn show_events(&mut self) {
        self.tab = Tab::Events;
    }

    pub fn show(&mut self, ui: &mut Ui, scene: Scene) {
        self.tab = controls::tabs(ui, self.tab, TABS).unwrap_or(self.tab);
        ui.push_id(self.tab as usize, |ui| {
            layout::page(ui, |ui| match self.tab {
                Tab::Replay => self.replay.show(ui, scene.fresh()),
                Tab::Events => self.events.show(ui, scene),
                Tab::Transition => self.transition.show(ui, scene),
                Tab::Calendar => self.calendar.show(ui, scene.fresh()),
                Tab::Eligibility => self.eligibility.show(ui, scene.fresh()),
            })
        });
    }
}

fn open_button(ui: &mut Ui, scene: Scene, label: &str, purpose: Purpose) {
    if ui.button(label).clicked() {
        scene.send(Action::AskWhich(purpose));
    }
}

/// A typed year, which is that of the review until the user changes it.
fn year(ui: &mut Ui, scene: Scene, chosen: &mut Option<i16>) -> i16 {
    let year = chosen.unwrap_or_else(|| scene.scenario().date_for(&scene.work.inputs.snapshot).year());
    let mut wanted = Some(year);
    if ui.button("←").accessible_name("Year before").clicked() {
        wanted = Some(year - 1);
    }
    if let Some(typed) = crate::app::widgets::field::typed(ui, "Year", &year.to_string(), 56.0) {
        wanted = typed.trim().parse().ok();
    }
    if ui.button("→").accessible_name("Year after").clicked() {
        wanted = Some(year + 1);
    }
    match wanted.filter(|own| YEARS.contains(own) || *own == year) {
        Some(wanted) if wanted != year => *chosen = Some(wanted),
        Some(_) => {}
        None => scene.complain(format!("The year must be from {} to {}.", YEARS.start(), YEARS.end())),
    }
    chosen.unwrap_or(year).clamp(*YEARS.start(), *YEARS.end())
}
