//! Modal dialogs. One is open at a time.

mod buttons;
mod help;
mod open;
mod path;
mod save;
mod weights;
mod what_if;

use buttons::buttons;
use egui::{Context, Frame, Id, Modal, Ui};
pub use help::HelpPage;
pub use open::OpenDialog;
pub use save::SaveDialog;
pub use what_if::WhatIfDialog;

use super::action::{Action, Departure, Scene};
use super::widgets::text;

pub enum Dialog {
    Open(OpenDialog),
    Save(SaveDialog),
    WhatIf(WhatIfDialog),
    Help(HelpPage),
    Unsaved(Departure),
}

macro_rules! is_a_dialog {
    ($($variant:ident($type:ty)),*) => {$(
        impl From<$type> for Dialog {
            fn from(dialog: $type) -> Self {
                Self::$variant(dialog)
            }
        }
    )*};
}
is_a_dialog!(Open(OpenDialog), Save(SaveDialog), WhatIf(WhatIfDialog));

impl Dialog {
    /// Returns itself while it stays open. A dialog closes itself with `ui.close()`.
    pub fn show(mut self, ctx: &Context, scene: Scene, has_native_dialogs: bool) -> Option<Self> {
        let mut leave: Option<fn(Departure) -> Action> = None;
        let frame = Frame::popup(&ctx.global_style()).inner_margin(18);
        let id = Id::unique(("dialog", std::mem::discriminant(&self)));
        let modal = Modal::new(id).frame(frame).show(ctx, |ui| {
            ui.set_width(540.0);
            ui.spacing_mut().item_spacing.y = 8.0;
            match &mut self {
                Self::Open(dialog) => dialog.show(ui, scene, has_native_dialogs),
                Self::Save(dialog) => dialog.show(ui, scene, has_native_dialogs),
                Self::WhatIf(dialog) => dialog.show(ui, scene),
                Self::Help(page) => page.show(ui),
                Self::Unsaved(_) => leave = unsaved(ui),
            }
        });
        match (self, leave) {
            (Self::Unsaved(departure), Some(leave)) => {
                scene.send(leave(departure));
                None
            }
            (dialog, _) => (!modal.should_close()).then_some(dialog),
        }
    }
}

fn unsaved(ui: &mut Ui) -> Option<fn(Departure) -> Action> {
    text::heading(ui, "Save this scenario?");
    ui.label("Its changes are not saved, and would be lost.");
    let mut discards = false;
    let saves = buttons(ui, "Save", true, |ui| discards = ui.button("Discard changes").clicked());
    if saves { Some(Action::SaveThenDepart) } else { discards.then_some(Action::Depart) }
}
