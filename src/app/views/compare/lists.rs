//! A comparison, security by security.

use egui::Ui;

use crate::analysis::compare::{Change, Comparison};
use crate::analysis::explain::Subject;
use crate::app::action::Scene;
use crate::app::widgets::table::Listing;
use crate::app::widgets::{controls, field, text};
use crate::model::{Unit, counted};
use crate::present::table::Frozen;
use crate::present::tables::comparison as tables;

#[derive(Clone, Copy, Debug, Default, PartialEq, Hash)]
enum List {
    #[default]
    Changes,
    Turned,
    Trades,
    SideBySide,
}

const LISTS: [(List, &str); 4] = [
    (List::Changes, "Weight changes"),
    (List::Turned, "Additions and deletions"),
    (List::Trades, "Trade list"),
    (List::SideBySide, "All side by side"),
];

#[derive(Default)]
pub struct Lists(List);

impl Lists {
    pub fn is_side_by_side(&self) -> bool {
        self.0 == List::SideBySide
    }

    /// `version` changes whenever the comparison does.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        scene: Scene,
        comparison: &Comparison,
        side_by_side: Option<&Frozen>,
        version: usize,
    ) {
        ui.horizontal_wrapped(|ui| {
            controls::segmented(ui, &mut self.0, LISTS);
            if self.0 == List::Trades {
                edit_fund(ui, scene);
            }
        });
        let (fund, is_turned) = (scene.preferences.fund, |own: &Change| own.is_addition() || own.is_deletion());
        let table = match self.0 {
            List::Changes => tables::changes("Weight changes", comparison, Change::is_traded),
            List::Turned => tables::changes("Additions and deletions", comparison, is_turned),
            List::Trades => tables::trades(comparison, fund),
            List::SideBySide => match side_by_side {
                Some(table) => table.table(),
                // The next frame asks for it.
                None => return ui.request_repaint(),
            },
        };
        let version = (version, self.0, fund.size.to_bits(), fund.participation.to_bits());
        let caption = |ui: &mut Ui| _ = text::muted(ui, &counted(table.len, "security"));
        let clicked = Listing::new(&table).at_most(10).version(version).show_under(ui, scene, caption);
        if let Some(id) = clicked.and_then(|row| table.row(row).next()) {
            scene.select(Subject::security(&id.shown()));
        }
    }
}

fn edit_fund(ui: &mut Ui, scene: Scene) {
    let mut fund = scene.preferences.fund;
    text::muted(ui, "Fund size");
    field::quantity(ui, scene, "Fund size", Unit::Money, (1.0, 1e15), &mut fund.size);
    text::muted(ui, "Share of daily volume")
        .on_hover_text("For the days to trade, which need each security's traded value.");
    field::quantity(ui, scene, "Share of daily volume", Unit::Percent, (0.001, 1.0), &mut fund.participation);
    if fund != scene.preferences.fund {
        scene.prefer(move |own| own.fund = fund);
    }
}
