//! The columns that each methodology still lacks, and the ways to supply them.

use std::collections::BTreeSet;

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

/// Whether or not the user has chosen to skip them: our own fields, and headers that only these parameters name.
fn lacking(scene: Scene, params: &Params) -> (Vec<Field>, Vec<String>) {
    let unmet = crate::methodology::lacking(&scene.work.inputs.snapshot, params, scene.scenario().kind);
    let fields: BTreeSet<_> = unmet.iter().filter_map(|lack| lack.field()).collect();
    let headers: BTreeSet<_> =
        unmet.iter().filter(|lack| lack.field().is_none()).map(|lack| lack.column.to_string()).collect();
    (fields.into_iter().collect(), headers.into_iter().collect())
}

/// For each column that the open methodology lacks, a choice among the snapshot's own.
pub fn offer_mapping(ui: &mut Ui, scene: Scene) {
    let params = &scene.scenario().params;
    let ((fields, _), Some(report)) = (lacking(scene, params), scene.work.inputs.reports.first()) else { return };
    if fields.is_empty() {
        return;
    }
    layout::band(ui, Ink::Focus, |ui| {
        ui.label(text::strong(&format!(
            "\"{}\" needs these. Does the snapshot have them under other names?",
            params.title()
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
    let open = &scene.scenario().params;
    if open.is_own() {
        layout::band(ui, Ink::Panel, |ui| of_one(ui, scene, open, None));
    }
    for &methodology in Methodology::all() {
        let params = if !open.is_own() && open.id() == methodology.id { open } else { &Params::new(methodology) };
        ui.push_id(methodology.id, |ui| {
            layout::band(ui, Ink::Panel, |ui| of_one(ui, scene, params, Some(methodology)))
        });
    }
}

/// `choice` is the methodology that its button takes up.
fn of_one(ui: &mut Ui, scene: Scene, params: &Params, choice: Option<&'static Methodology>) {
    let (fields, headers) = lacking(scene, params);
    let lacks_indicators = params.reads_indicators() && scene.work.inputs.indicators.is_empty();
    let title = |ui: &mut Ui| {
        ui.label(text::strong(params.title()));
        if fields.is_empty() && headers.is_empty() && !lacks_indicators {
            text::inked(ui, Ink::Gain, "✓ has all that it needs");
        }
    };
    layout::row(ui, title, |ui| {
        if let Some(methodology) =
            choice.filter(|own| ui.button("Use").accessible_name(format!("Use {}", own.title)).clicked())
        {
            scene.send(Action::Choose(Params::new(methodology)));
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
    headers.iter().for_each(|header| text::signed(ui, text::FAILED, &format!("A column headed \"{header}\"")));
    if lacks_indicators {
        text::signed(ui, text::FAILED, "Country indicators: the World Bank's downloads open as they come");
    }
}
