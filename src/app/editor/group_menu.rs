//! What a right click on a country, a sector or a security offers.

use egui::{Button, Ui};
use toml_edit::Value as Toml;

use super::change::{change_from, own_copy};
use super::templates::{Stage, add_bound, end_of};
use crate::app::action::Scene;
use crate::app::widgets::text;
use crate::methodology::own::form::{Content, Form};
use crate::methodology::own::{self, Draft, Own, Place, columns, number_in};
use crate::model::{Grouping, Params, Side, Snapshot, Unit, percent};

struct Group<'a> {
    snapshot: &'a Snapshot,
    grouping: Grouping,
    code: usize,
}

pub fn group_menu(ui: &mut Ui, scene: Scene, grouping: Grouping, code: usize) {
    let (review, snapshot) = (scene.review(), &scene.review().snapshot);
    let Some(&weight) = snapshot.labels(grouping).totals(review.weights()).get(code) else { return };
    let group = Group { snapshot, grouping, code };
    ui.label(text::strong(&snapshot.group_name(grouping, code)));
    let apply = |edit: &dyn Fn(&mut Draft, &Own)| {
        let copy = own_copy(scene);
        copy.iter().filter_map(|params| Some((params, own::of(params)?))).for_each(|(params, own)| {
            change_from(scene, params, |draft| edit(draft, own));
        });
    };
    for (side, label, value) in
        [(Side::Max, "Cap", rounded(weight, f64::floor, 0.9)), (Side::Min, "Floor", rounded(weight, f64::ceil, 1.1))]
    {
        let is_possible = weight > 0.0 && weight < 1.0 - 1e-9 && value < 1.0;
        let item = ui.add_enabled(
            is_possible,
            Button::new(if is_possible { format!("{label} at {}", percent(value)) } else { label.into() }),
        );
        if item.on_hover_text("Then drag its mark, or its slider on the left.").clicked() {
            apply(&|draft, own| group.bound(draft, own, side, value));
            ui.close();
        }
    }
    if ui.add_enabled(weight > 0.0, Button::new("Leave out")).clicked() {
        apply(&|draft, own| group.leave_out(draft, own, &scene.scenario().params));
        ui.close();
    }
}

/// A round figure a little way from the weight, so that the new bound is seen to act.
fn rounded(weight: f64, round: fn(f64) -> f64, factor: f64) -> f64 {
    let power = 10_f64.powf(weight.max(1e-9).log10().floor());
    let step = if weight / power < 2.0 { power / 10.0 } else { power / 2.0 };
    format!("{:.12}", round(weight * factor / step) * step).parse().unwrap_or(weight)
}

impl Group<'_> {
    fn label(&self) -> String {
        self.snapshot.labels(self.grouping).names[self.code].to_string()
    }

    fn column(&self) -> Toml {
        columns::name_of(self.snapshot, self.grouping).into()
    }

    /// The values under a key of a step or a bound, if they are of this grouping.
    fn list<'a>(&self, form: &'a Form, key: &str) -> Option<&'a Vec<String>> {
        form.entries.iter().filter(|entry| entry.is_given && entry.key.name == key).find_map(|entry| {
            match &entry.content {
                Content::Values(column, list) if columns::grouping(self.snapshot, column) == Ok(self.grouping) => {
                    Some(list)
                }
                _ => None,
            }
        })
    }

    fn bound(&self, draft: &mut Draft, own: &Own, side: Side, value: f64) {
        let (key, value) = (if side == Side::Max { "max" } else { "min" }, number_in(Unit::Percent, value));
        let is_its_own = |list: &Vec<String>| {
            list.len() == 1 && columns::find_groups(self.snapshot, self.grouping, list).places[self.code].is_some()
        };
        match own.places().filter(|(_, form)| self.list(form, "only").is_some_and(is_its_own)).last() {
            Some((place, _)) => {
                draft.remove(place, &["enabled"]);
                draft.put(place, key, value);
            }
            None => {
                let keys = format!("on = {}, only = [{}], {key} = {value}", self.column(), Toml::from(self.label()));
                add_bound(draft, own, None, &self.snapshot.group_name(self.grouping, self.code), &keys);
            }
        }
    }

    fn leave_out(&self, draft: &mut Draft, own: &Own, params: &Params) {
        let screens = own.steps.iter().enumerate().filter(|(_, step)| !step.is_parent() && step.form.runs(params));
        match screens.filter_map(|(place, step)| Some((place, self.list(&step.form, "drop")?))).next_back() {
            Some((step, list)) => draft.put_list(Place::of_step(step), "drop", &[&list[..], &[self.label()]].concat()),
            None => {
                let keys =
                    format!("type = \"screen\", column = {}, drop = [{}]", self.column(), Toml::from(self.label()));
                // A formula or a score may be what the grouping is, so the screen comes after those.
                draft.insert(Place::of_step(end_of(own, Stage::Screening)), "without", &keys);
            }
        }
    }
}
