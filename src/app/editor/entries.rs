//! The controls of one step or bound, made from the keys that it declared as it was read.

use egui::{Label, RichText, Ui};
use toml_edit::{Array, InlineTable};

use super::change::change;
use super::{formula, pickers};
use crate::app::action::Scene;
use crate::app::widgets::parameter::in_words;
use crate::app::widgets::{controls, layout, parameter};
use crate::methodology::own::form::{Content, Entry, Form, Names, Wanted};
use crate::methodology::own::{Draft, Place, columns, number_in};
use crate::model::{Dial, Param, Snapshot, Text, Unit, capitalised, listed};

#[derive(Clone, Copy)]
struct Editing<'a> {
    scene: Scene<'a>,
    snapshot: &'a Snapshot,
    form: &'a Form,
    place: Place,
}

pub fn show(ui: &mut Ui, scene: Scene, form: &Form, place: Place) {
    let editing = Editing { scene, snapshot: scene.snapshot(), form, place };
    for entry in form.entries.iter().filter(|entry| editing.is_shown(entry)) {
        ui.push_id((entry.key.name, entry.key.label), |ui| editing.entry(ui, entry));
    }
}

/// The menu of the keys that it could have too.
pub fn more(ui: &mut Ui, scene: Scene, form: &Form, place: Place) {
    let editing = Editing { scene, snapshot: scene.snapshot(), form, place };
    let mut absent = form.entries.iter().filter(|entry| !editing.is_shown(entry)).peekable();
    if absent.peek().is_none() {
        return;
    }
    egui::Popup::menu(
        &ui.add(quiet_button("+ Option")).accessible_name(format!("Add an option to {}", form.section.title)),
    )
    .show(|ui| {
        for entry in absent {
            if ui.button(entry.key.label).on_hover_text(entry.key.help).clicked() {
                change(scene, |draft| editing.add(draft, entry));
                ui.close();
            }
        }
    });
}

pub fn quiet_button(label: &str) -> egui::Button<'_> {
    egui::Button::new(RichText::new(label).small()).small().frame_when_inactive(false)
}

impl Editing<'_> {
    fn is_shown(self, entry: &Entry) -> bool {
        let params = &self.scene.scenario().params;
        let is_changed = |key: &Text| params.param(key).is_ok_and(|param| params.is_changed(param));
        entry.is_given
            || entry.key.starter.is_empty()
            || matches!(&entry.content, Content::Params(keys, _) if keys.iter().any(is_changed))
    }

    fn name(self, entry: &Entry) -> String {
        format!("{}: {}", self.form.section.title, entry.key.label)
    }

    /// A label, with a control and the button that removes the key.
    fn row<R>(self, ui: &mut Ui, entry: &Entry, control: impl FnOnce(&mut Ui) -> R) -> R {
        let label = |ui: &mut Ui| {
            ui.add(Label::new(entry.key.label).show_tooltip_when_elided(false)).on_hover_text(entry.key.help)
        };
        let right = |ui: &mut Ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            let answer = control(ui);
            if entry.key.is_removable() && controls::icon(ui, "×", &format!("Remove {}", self.name(entry))).clicked() {
                change(self.scene, |draft| draft.remove_key(self.place, entry.key));
            }
            answer
        };
        layout::row(ui, label, right).1
    }

    fn entry(self, ui: &mut Ui, entry: &Entry) {
        let (Self { scene, snapshot, place, .. }, key, name) = (self, entry.key, self.name(entry));
        match &entry.content {
            Content::Params(keys, column) => {
                if keys.is_empty() && self.row(ui, entry, |ui| ui.button("Set").clicked()) {
                    change(scene, |draft| draft.put(place, key.name, 0));
                }
                if keys.iter().filter(|own| self.number(ui, own, column.as_deref(), key.is_removable())).count() > 0 {
                    change(scene, |draft| draft.remove_key(place, key));
                }
            }
            Content::Column(wanted, chosen) => {
                if let Some(column) = self.row(ui, entry, |ui| pickers::column(ui, snapshot, &name, *wanted, chosen)) {
                    change(scene, |draft| self.choose_column(draft, key.name, &column));
                }
            }
            Content::Columns(chosen, word) => {
                let labels: Vec<_> = chosen.iter().map(|own| columns::label(own)).collect();
                let chosen: Vec<_> = chosen.iter().filter(|own| !own.eq_ignore_ascii_case(word)).cloned().collect();
                let items = |ui: &mut Ui| {
                    let is_word = ui.radio(chosen.is_empty(), capitalised(word)).clicked();
                    let column = pickers::columns_among(ui, snapshot, Wanted::Numbers, &chosen);
                    column.map(|column| pickers::toggled(&chosen, column)).or(is_word.then(Vec::new))
                };
                match self.row(ui, entry, |ui| pickers::checklist(ui, &name, &labels.join(" × "), items)) {
                    Some(list) if list.is_empty() => change(scene, |draft| draft.add_key(place, key)),
                    Some(list) => change(scene, |draft| draft.put_list(place, key.name, &list)),
                    None => {}
                }
            }
            Content::Values(column, chosen) => {
                let shown = if chosen.is_empty() { "Choose".into() } else { listed(chosen, 3) };
                let items = |ui: &mut Ui| pickers::values_among(ui, snapshot, column, chosen);
                if let Some(value) = self.row(ui, entry, |ui| pickers::checklist(ui, &name, &shown, items)) {
                    change(scene, |draft| draft.put_list(place, key.name, &pickers::toggled(chosen, value)));
                }
            }
            Content::Formula(kept) => {
                formula::show(ui, scene, key, kept)
                    .into_iter()
                    .for_each(|text| change(scene, |draft| draft.put(place, key.name, text)));
            }
            Content::Flag(is_on) => {
                if ui.checkbox(&mut { *is_on }, key.label).accessible_name(&name).on_hover_text(key.help).changed() {
                    change(
                        scene,
                        |draft| if *is_on { draft.remove_key(place, key) } else { draft.add_key(place, key) },
                    );
                }
            }
            Content::Word(words, chosen) => {
                let options = || words.iter().map(|word| (*word, in_words(word)));
                let combo = |ui: &mut Ui| controls::combo(ui, &name, &in_words(chosen), pickers::WIDTH, options);
                if let Some(word) = self.row(ui, entry, combo).filter(|word| word != chosen) {
                    change(scene, |draft| {
                        // The word that always shows says what kind of step it is, and so which keys it has.
                        if key.starter.is_empty() {
                            draft.keep_only(place, &[]);
                        }
                        draft.put(place, key.name, word);
                    });
                }
            }
            Content::Table(names, rows, first) => self.table(ui, entry, names, rows, first),
        }
    }

    fn table(self, ui: &mut Ui, entry: &Entry, names: &Names, rows: &[(String, Text)], first: &str) {
        let chosen: Vec<_> = rows.iter().map(|(name, _)| name.clone()).collect();
        let items = |ui: &mut Ui| match names {
            Names::Columns(wanted) => pickers::columns_among(ui, self.snapshot, *wanted, &chosen),
            Names::ValuesOf(column) => pickers::values_among(ui, self.snapshot, column, &chosen),
        };
        let shown = if chosen.is_empty() { "Choose".into() } else { format!("{} chosen", chosen.len()) };
        let ticked = self.row(ui, entry, |ui| pickers::checklist(ui, &self.name(entry), &shown, items));
        let removed =
            rows.iter().filter(|(_, key)| self.number(ui, key, None, true)).last().map(|(name, _)| name.clone());
        if let Some(name) = ticked.or(removed) {
            let value = first.parse().ok().filter(|_| !chosen.contains(&name));
            change(self.scene, |draft| draft.put_in_table(self.place, entry.key.name, &name, value));
        }
    }

    /// Returns whether the user asked to remove it. The slider of a column's value spans that column's data.
    fn number(self, ui: &mut Ui, key: &str, column: Option<&str>, is_removable: bool) -> bool {
        let Ok(param) = self.scene.scenario().params.param(key) else { return false };
        let spread = column.and_then(|column| pickers::quantiles(self.snapshot, column, [0.01, 0.99]));
        let fitted =
            spread.zip(param.dial()).filter(|((_, [low, high]), _)| low < high).map(|((_, [low, high]), dial)| {
                let written = dial.default.unwrap_or(low);
                Param::from(Dial { slider: (low.min(written), high.max(written)), ..dial.clone() })
            });
        parameter::show_removable(ui, self.scene, fitted.as_ref().unwrap_or(param), is_removable)
    }

    fn has(self, key: &str) -> bool {
        self.form.entries.iter().any(|entry| entry.is_given && entry.key.name == key)
    }

    fn add(self, draft: &mut Draft, entry: &Entry) {
        draft.add_key(self.place, entry.key);
        if let Content::Params(_, Some(column)) = &entry.content {
            self.put_usual(draft, entry.key.name, column);
        }
    }

    /// A minimum or a maximum that most securities meet, so that it is seen to act but leaves an index.
    fn put_usual(self, draft: &mut Draft, key: &str, column: &str) {
        if let Some((unit, [value])) =
            pickers::quantiles(self.snapshot, column, [if key.ends_with("min") { 0.1 } else { 0.9 }])
        {
            draft.put(self.place, key, number_in(unit, value));
        }
    }

    /// Values that were chosen for the old column mean nothing under the new one.
    fn choose_column(self, draft: &mut Draft, key: &str, column: &str) {
        let place = self.place;
        draft.put(place, key, column);
        if key == "column" {
            draft.keep_only(place, &[key, "parent"]);
            match columns::numbers(self.snapshot, column) {
                Ok((Unit::Flag, _)) => draft.put_list(place, "drop", &["yes".into()]),
                Ok(_) if !columns::names(self.snapshot, Wanted::Groups).contains(&column) || column == "esg_rating" => {
                    self.put_usual(draft, "min", column);
                }
                _ => draft.put(place, if self.has("keep") { "keep" } else { "drop" }, Array::new()),
            }
            return;
        }
        for entry in self.form.entries.iter().filter(|entry| entry.is_given && ["on", "average"].contains(&key)) {
            match entry.content {
                Content::Values(..) => draft.put(place, entry.key.name, Array::new()),
                Content::Table(Names::ValuesOf(_), ..) => draft.put(place, entry.key.name, InlineTable::new()),
                Content::Params(_, Some(_)) => self.put_usual(draft, entry.key.name, column),
                _ => {}
            }
        }
    }
}
