//! The views in the middle of the window, a file each.

mod compare;
mod constituents;
pub mod data;
mod goal;
mod history;
mod lessons;
mod overview;
mod player;
pub mod risk;
mod steps;
mod sweep;

use egui::{Key, Ui};

use super::action::Scene;
use super::command::Command;
use super::view::View::{self, *};
use super::widgets::controls;

/// What each view remembers.
#[derive(Default)]
pub struct Views {
    overview: overview::Overview,
    steps: steps::Steps,
    pub player: player::Player,
    pub constituents: constituents::Constituents,
    pub compare: compare::Compare,
    sweep: sweep::SweepView,
    pub history: history::HistoryView,
    pub data: data::DataView,
    pub lessons: lessons::Lessons,
}

impl Views {
    pub fn show(&mut self, ui: &mut Ui, scene: Scene, view: View) {
        if view != Sweep {
            self.sweep.rest();
        }
        match view {
            Overview => self.overview.show(ui, scene),
            Steps => self.steps.show(ui, scene),
            Capping => self.player.show(ui, scene),
            Constituents => self.constituents.show(ui, scene),
            Compare => self.compare.show(ui, scene),
            Sweep => self.sweep.show(ui, scene.fresh()),
            History => self.history.show(ui, scene),
            Data => self.data.show(ui, scene.fresh()),
            Lessons => self.lessons.show(ui, scene),
        }
        if scene.is_presenting {
            // A view that has no moves, steps or pages of its own leaves the sideways keys unused.
            let vertical = |key| isize::from(controls::pressed(ui, key));
            let by = vertical(Key::ArrowDown) - vertical(Key::ArrowUp) + controls::nudge(ui);
            let mut onward = (1..).map_while(|steps| View::ALL.get((view as usize).checked_add_signed(by * steps)?));
            if by != 0
                && let Some(next) = onward.find(|next| self.has_content(scene, **next))
            {
                scene.run(Command::Show(*next));
            }
        }
    }

    /// Whether a view has something to show a room.
    fn has_content(&self, scene: Scene, view: View) -> bool {
        match view {
            Overview | Steps | Constituents | Compare | Sweep => true,
            Capping => scene.review().cappings().next().is_some(),
            History => self.history.has_content(),
            Data => false,
            Lessons => self.lessons.title().is_some(),
        }
    }
}
