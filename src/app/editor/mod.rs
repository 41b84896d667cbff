//! The editor of a user's own methodology. It is the parameter panel: there is no separate mode, and no Apply.

mod change;
mod entries;
mod formula;
mod group_menu;
mod header;
mod offers;
mod pickers;
mod section;
mod steps;
mod templates;

pub use change::customise;
pub use group_menu::group_menu;
pub use offers::offers;
pub use section::show as section;
pub use steps::add_button;
pub use templates::blank;
#[cfg(test)]
pub use templates::labels;

use egui::Ui;

use super::action::Scene;
use crate::methodology::own::Own;

pub fn show(ui: &mut Ui, scene: Scene, own: &Own) {
    header::show(ui, scene, own);
    steps::show(ui, scene, own);
}
