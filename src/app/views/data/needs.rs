//! The columns that each methodology still lacks, and the ways to supply them.

use egui::{Grid, Ui};

use crate::app::action::{Action, Scene};
use crate::app::command::Command;
use crate::app::state::output::Output;
use crate::app::widgets::{controls, layout, text};
use crate::export::delimited::csv;
use crate::model::{Field, Methodology, Params};
use crate::present::palette::Ink;
use crate::present::tables::setup::template;
use crate::scenario::Role;

/// Whether or not the user has chosen to skip them.
fn lacking(scene: Scene, methodology: &'static Methodology) -> Vec<Field> {
    let scenario = scene.scenario();
    let params =
        if scenario.params.methodology() == methodology { scenario.params.clone() } else { Params::new(methodology) };
    let unmet = crate::methodology::lacking(&scene.work.inputs.snapshot, &params, scenario.kind);
    let mut fields: Vec<_> = unmet.iter().filter_map(|lack| lack.field()).collect();
    fields.sort();
    fields.dedup();
    fields
}

/// For each column that the open methodology lacks, a choice among the snapshot's own.
pub fn offer_mapping(ui: &mut Ui, scene: Scene) {
    let methodology = scene.scenario().params.methodology();
    let (fields, Some(report)) = (lacking(scene, methodology), scene.work.inputs.reports.first()) else { return };
    if fields.is_empty() {
        return;
    }
    layout::band(ui, Ink::Focus, |ui| {
        ui.label(text::strong(&format!(
            "\"{}\" needs these. Does the snapshot have them under other names?",
            methodology.title
        )));
        Grid::new("lacking").show(ui, |ui| {
            for field in fields {
                ui.label(field.label());
                let headers = || {
                    (0..report.preview.headers.len())
                        .map(|column| report.preview.name(column))
                        .map(|name| (name.clone(), name))
                };
                if let Some(header) =
                    controls::combo(ui, &format!("Column for {}", field.label()), "Choose a column", 170.0, headers)
                {
                    scene.edit(move |scenario| _ = scenario.data.snapshot.options.columns.insert(field, header));
                }
                text::muted(ui, field.meaning());
                ui.end_row();
            }
        });
    });
}

pub fn show(ui: &mut Ui, scene: Scene) {
    for &methodology in Methodology::all() {
        ui.push_id(methodology.id, |ui| layout::band(ui, Ink::Panel, |ui| of_one(ui, scene, methodology)));
    }
}

fn of_one(ui: &mut Ui, scene: Scene, methodology: &'static Methodology) {
    let fields = lacking(scene, methodology);
    let lacks_indicators = methodology.reads_indicators && scene.work.inputs.indicators.is_empty();
    let title = |ui: &mut Ui| {
        ui.label(text::strong(methodology.title));
        if fields.is_empty() && !lacks_indicators {
            text::inked(ui, Ink::Gain, "✓ has all that it needs");
        }
    };
    layout::row(ui, title, |ui| {
        if ui.button("Use").accessible_name(format!("Use {}", methodology.title)).clicked() {
            scene.send(Action::ChooseMethodology(methodology));
        }
        let help = "A CSV file of your securities with these columns empty. Fill it in, then join it.";
        if !fields.is_empty() && ui.button("Save a template…").on_hover_text(help).clicked() {
            let bytes = csv(&template(&scene.work.inputs.snapshot, &fields));
            scene.send(Action::AskWhere(Output::Csv("template".into(), bytes)));
        }
        if lacks_indicators {
            controls::command(ui, scene, Command::OpenAs(Role::Indicators));
        }
    });
    fields.iter().for_each(|field| {
        text::signed(ui, text::FAILED, &format!("{} (column {}): {}", field.label(), field.key(), field.meaning()))
    });
    if lacks_indicators {
        text::signed(ui, text::FAILED, "Country indicators: the World Bank's downloads open as they come");
    }
}
