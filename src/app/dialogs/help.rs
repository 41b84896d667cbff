//! The in-app help.

use egui::{Grid, ScrollArea, Ui};

use crate::app::command::Command;
use crate::app::widgets::{controls, layout, text};

#[derive(Clone, Copy, PartialEq)]
pub enum HelpPage {
    Guide,
    Shortcuts,
    About,
}

const JOBS: [(&str, &str); 6] = [
    (
        "Cap your own holdings",
        "Open the file, or drop it on the window. Choose \"Capped weights\" at the top, set a cap on the left, and click \
         \"Export weights\". The Data view shows how the file was read.",
    ),
    (
        "Find why a security is in or out",
        "In Constituents, search for its name and click its row. The panel on the right gives the rule that decided, and \
         how near it was.",
    ),
    (
        "Try a what-if",
        "Move a slider, or drag a limit's bracket along its bar: there is no Run button. Compare sets the result against \
         others, and Sweep runs a whole range of values.",
    ),
    (
        "Build your own methodology",
        "Right-click a country, a sector or a security to cap it or leave it out. The panel on the left then lists your \
         steps, to add to and reorder.",
    ),
    (
        "Teach the capping",
        "Capping plays each move with a sentence that tells it, and saves them as slides. Lessons has short guided examples. F5 starts presentation \
         mode.",
    ),
    (
        "Read the signs",
        "◆ marks a parameter or a limit that binds, ✓ a limit that holds, ✗ one that is unmet, and → one that a later step \
         moved, as its book allows. ↺ resets a parameter. ••• copies or saves a chart or a table.",
    ),
];

const VIEW_KEYS: [(&str, &str); 6] = [
    ("Next or last move, step or page", "→  ←  or Page Down, Page Up"),
    ("Play or pause the capping", "Space"),
    ("First or last move", "Home, End"),
    ("Another view, in a presentation", "↓  ↑"),
    ("Leave a dialog or a presentation", "Esc"),
    ("Next control; move a slider", "Tab; →  ←"),
];

impl HelpPage {
    pub(super) fn show(&mut self, ui: &mut Ui) {
        let pages = [(Self::Guide, "Getting started"), (Self::Shortcuts, "Keyboard shortcuts"), (Self::About, "About")];
        layout::row(
            ui,
            |ui| controls::segmented(ui, self, pages),
            |ui| {
                if ui.button("Close").clicked() {
                    ui.close();
                }
            },
        );
        let height = (ui.ctx().content_rect().height() - 160.0).min(440.0);
        ScrollArea::vertical().max_height(height).min_scrolled_height(height).auto_shrink(false).show(ui, |ui| {
            match self {
                Self::Guide => JOBS.into_iter().for_each(|(job, how)| {
                    text::title(ui, job);
                    ui.label(how);
                    ui.add_space(4.0);
                }),
                Self::Shortcuts => shortcuts(ui),
                Self::About => about(ui),
            }
        });
    }
}

fn shortcuts(ui: &mut Ui) {
    let ctx = ui.ctx().clone();
    let commands = Command::all().filter_map(|own| Some((own.text().0, ctx.format_shortcut(&own.shortcut()?))));
    Grid::new("shortcuts").striped(true).min_col_width(250.0).show(ui, |ui| {
        for (what, keys) in VIEW_KEYS.into_iter().map(|(what, keys)| (what, keys.into())).chain(commands) {
            ui.label(what.trim_end_matches('…'));
            text::muted(ui, &keys);
            ui.end_row();
        }
    });
}

fn about(ui: &mut Ui) {
    text::heading(ui, concat!("indexlab ", env!("CARGO_PKG_VERSION")));
    ui.label(concat!(env!("CARGO_PKG_DESCRIPTION"), "."));
    ui.label(
        "indexlab is not affiliated with MSCI, ships none of its data, and does not give its official weights. Using MSCI's \
         methodologies or data for real products needs a licence from MSCI.",
    );
    ui.label("The sample is invented. Your files stay on this computer.");
    text::muted(ui, "MIT licence. The Inter typeface is under the SIL Open Font License 1.1.");
}
