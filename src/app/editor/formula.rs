//! The field of a formula, which shows its fault or its first values as it is typed.

use egui::{RichText, ScrollArea, TextEdit, Ui};
use jiff::civil::Date;

use crate::app::action::Scene;
use crate::app::theme;
use crate::app::widgets::text;
use crate::methodology::own::columns;
use crate::methodology::own::form::{Key, Wanted};
use crate::methodology::own::formula::{Expression, evaluate, quoted};
use crate::model::{ColumnData, Snapshot, capitalised};
use crate::present::palette::Ink;

const FIRST_VALUES: usize = 3;

#[derive(Clone)]
struct Typing {
    /// The step's formula when this was last looked at. If that changes by undo, the typing gives way.
    kept: String,
    text: String,
    securities: usize,
    verdict: Result<String, String>,
}

/// Returns a new formula once it can be worked out, so that half a one is never run.
pub fn show(ui: &mut Ui, scene: Scene, key: Key, kept: &str) -> Option<String> {
    let (snapshot, id) = (scene.snapshot(), ui.scope_id().with("formula"));
    let fresh = |text: &str| Typing {
        kept: kept.into(),
        text: text.into(),
        securities: snapshot.len(),
        verdict: first_values(snapshot, scene.scenario().date_for(snapshot), text),
    };
    let known = ui.data(|data| data.get_temp::<Typing>(id));
    let mut typing =
        known.filter(|own| own.kept == kept && own.securities == snapshot.len()).unwrap_or_else(|| fresh(kept));
    let field = TextEdit::multiline(&mut typing.text).id(id).desired_rows(1).desired_width(f32::INFINITY);
    let field = ui.add(field.hint_text("Such as 1 / pe")).accessible_name("Formula").on_hover_text(key.help);
    let mut has_changed = field.changed();
    ui.menu_button(RichText::new("Insert a column").small(), |ui| {
        ScrollArea::vertical().max_height(320.0).show(ui, |ui| {
            for name in columns::names(snapshot, Wanted::Any) {
                if ui.button(columns::label(name)).clicked() {
                    typing.text = format!("{} {}", typing.text.trim_end(), quoted(name)).trim_start().into();
                    has_changed = true;
                    ui.close();
                }
            }
        })
    });
    let mut entered = None;
    if has_changed {
        typing = fresh(&typing.text);
        entered = Some(typing.text.trim().replace('\n', " ")).filter(|text| typing.verdict.is_ok() && text != kept);
        entered.iter().for_each(|text| typing.kept.clone_from(text));
    }
    match &typing.verdict {
        _ if typing.text.trim().is_empty() => {}
        Ok(values) => _ = text::small(ui, values),
        Err(why) => {
            _ = ui.label(RichText::new(format!("✗ {}.", capitalised(why))).small().color(theme::colour(ui, Ink::Limit)))
        }
    }
    ui.data_mut(|data| data.insert_temp(id, typing));
    entered
}

fn first_values(snapshot: &Snapshot, date: Date, text: &str) -> Result<String, String> {
    let data = evaluate(&Expression::parse(text)?, snapshot, date)?;
    let shown = |row: usize| match &data {
        ColumnData::Numbers(unit, values) => format!("{}: {}", snapshot.name(row), unit.show(values[row])),
        ColumnData::Text(labels) => format!("{}: {}", snapshot.name(row), labels.of(row)),
    };
    Ok((0..snapshot.len()).take(FIRST_VALUES).map(shown).collect::<Vec<_>>().join("\n"))
}
