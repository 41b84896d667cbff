//! The list of steps, and of the bounds inside one.

use egui::collapsing_header::{CollapsingState, paint_default_icon};
use egui::{CursorIcon, Frame, Id, Label, Margin, Popup, PopupCloseBehavior, Response, RichText, Sense, Ui};

use super::change::change;
use super::templates::{BOUNDS, STEPS, Stage};
use super::{entries, section};
use crate::app::action::Scene;
use crate::app::theme;
use crate::app::widgets::{controls, field, layout, text};
use crate::methodology::own::form::Form;
use crate::methodology::own::{Draft, Kind, Own, OwnStep, Place, check_name};
use crate::model::{Unit, Value};
use crate::present::palette::Ink;

/// Where the name of a step or a bound that has just been added is kept.
const NEWEST: &str = "newest step";

pub fn show(ui: &mut Ui, scene: Scene, own: &Own) {
    // A step goes where it belongs, which may be out of sight.
    let (id, names) = (ui.scope_id().with("names"), own.forms().map(|form| form.name.clone()).collect::<Vec<_>>());
    let known: Option<Vec<String>> = ui.data(|data| data.get_temp(id));
    let newest = names.iter().rfind(|name| known.as_ref().is_some_and(|known| !known.contains(name)));
    ui.data_mut(|data| (data.insert_temp(id, names.clone()), data.insert_temp(Id::unique(NEWEST), newest.cloned())));
    if own.steps.is_empty() {
        ui.separator();
        text::muted(
            ui,
            "With no steps, the index is the whole snapshot by market value. Click \"+ Step\", or right-click a bar.",
        );
    }
    for (index, step) in own.steps.iter().enumerate() {
        ui.separator();
        let place = Place::of_step(index);
        let card = ui.push_id(&step.form.name, |ui| {
            part(ui, scene, own, (&step.form, place), |ui| body(ui, scene, own, step, place))
        });
        finish_card(ui, scene, &card.response, (&step.form, place));
    }
}

pub fn add_button(ui: &mut Ui, scene: Scene, own: &Own) {
    Popup::menu(&ui.button("+ Step").accessible_name("Add a step")).show(|ui| {
        let snapshot = scene.snapshot();
        for stage in STEPS.chunk_by(|a, b| a.0 == b.0) {
            if stage[0].0 == Stage::Capping {
                bound_menu(ui, scene, own, None);
            }
            for (stage, template) in stage {
                if ui.button(template.label).on_hover_text(template.help).clicked() {
                    change(scene, |draft| template.add_as_step(draft, own, *stage, snapshot));
                    ui.close();
                }
            }
            if stage[0].0 != Stage::Trading {
                ui.separator();
            }
        }
    });
}

fn bound_menu(ui: &mut Ui, scene: Scene, own: &Own, step: Option<usize>) {
    for template in &BOUNDS {
        if ui.button(template.label).on_hover_text(template.help).clicked() {
            change(scene, |draft| template.add_as_bound(draft, own, step, scene.snapshot()));
            ui.close();
        }
    }
}

fn body(ui: &mut Ui, scene: Scene, own: &Own, step: &OwnStep, place: Place) {
    entries::show(ui, scene, &step.form, place);
    if matches!(step.kind, Kind::Rule(_)) {
        section::body(ui, scene, &step.form.section);
    }
    let prefix = format!("{}: ", step.form.section.title);
    for own in step.book_sections() {
        section::show(ui, scene, own.title.strip_prefix(&prefix).unwrap_or(&own.title), own, true);
    }
    for (index, form) in step.bounds().enumerate() {
        let place = Place { bound: Some(index), ..place };
        let frame = Frame::new()
            .fill(theme::colour(ui, Ink::Page))
            .corner_radius(theme::RADIUS)
            .inner_margin(Margin::symmetric(6, 4));
        let content = |ui: &mut Ui| {
            entries::show(ui, scene, form, place);
            entries::more(ui, scene, form, place);
        };
        let card = ui.push_id(&form.name, |ui| frame.show(ui, |ui| part(ui, scene, own, (form, place), content)));
        finish_card(ui, scene, &card.response, (form, place));
    }
    ui.horizontal(|ui| {
        if matches!(step.kind, Kind::Bounds(_)) {
            let button = ui
                .add(entries::quiet_button("+ Bound"))
                .accessible_name(format!("Add a bound to {}", step.form.section.title));
            Popup::menu(&button).show(|ui| bound_menu(ui, scene, own, Some(place.step)));
        }
        entries::more(ui, scene, &step.form, place);
    });
}

/// The heading of a step or a bound, and its content unless it is folded or switched off.
fn part(ui: &mut Ui, scene: Scene, own: &Own, (form, place): (&Form, Place), content: impl FnOnce(&mut Ui)) {
    let (params, review, title) = (&scene.scenario().params, scene.review(), &form.section.title);
    let is_on = params.applies(&form.section);
    let is_skipped = is_on && !scene.is_stale && !review.params.applies(&form.section);
    let mut fold =
        CollapsingState::load_with_default_open(ui.ctx(), ui.make_persistent_id("fold"), own.steps.len() <= 12);
    let heading = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        fold.show_toggle_button(ui, paint_default_icon).accessible_name(format!("Fold or unfold {title}"));
        let numbered = if place.bound.is_some() { title.to_string() } else { format!("{}  {title}", place.step + 1) };
        let colour = theme::colour(ui, if form.runs(params) && !is_skipped { Ink::Text } else { Ink::Muted });
        let label = ui
            .add(Label::new(text::strong(&numbered).color(colour)).selectable(false).sense(Sense::CLICK | Sense::DRAG));
        label.dnd_set_drag_payload(place);
        if label.on_hover_cursor(CursorIcon::Grab).on_hover_text("Drag to reorder.").clicked() {
            fold.toggle(ui);
        }
    };
    layout::row(ui, heading, |ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        let button = controls::icon(ui, "•••", &format!("Change {title}"));
        Popup::menu(&button)
            .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
            .show(|ui| menu(ui, scene, own, form, place));
        let name = format!("Apply {title}");
        if ui.add(egui::Checkbox::without_text(&mut { is_on })).accessible_name(&name).on_hover_text(name).changed() {
            scene.set(&form.key("enabled"), Value::Switch(!is_on));
        }
        if is_skipped {
            text::inked(ui, Ink::Focus, "skipped").on_hover_text("The snapshot lacks a column that it needs.");
        } else if let Some((_, before, after)) = review.passages.iter().find(|(own, ..)| own == title && is_on) {
            let [before, after] = [before, after].map(|count| Unit::Count.show(*count as f64));
            text::small(ui, &format!("{before} → {after}")).on_hover_text("Securities before and after this step.");
        }
    });
    if !is_on {
        return fold.store(ui.ctx());
    }
    fold.show_body_unindented(ui, |ui| {
        if let Some(fault) = form.obstacle() {
            let advice = fault.message.split([':', ',']).next().unwrap_or_default().trim_end_matches('.');
            ui.label(
                RichText::new(format!("Left out for now. {advice}.")).small().color(theme::colour(ui, Ink::Focus)),
            );
        }
        content(ui);
    });
}

fn menu(ui: &mut Ui, scene: Scene, own: &Own, form: &Form, place: Place) {
    ui.set_width(190.0);
    let name = layout::row(ui, |ui| ui.label("Name"), |ui| field::typed(ui, "Name", &form.name, 130.0)).1;
    if let Some(name) = name.as_deref().map(str::trim) {
        match check_name(name) {
            Ok(()) => change(scene, |draft| draft.rename(own, place, name)),
            Err(why) => scene.complain(why.into()),
        }
        ui.close();
    }
    ui.separator();
    let (index, count) =
        place.bound.map_or((place.step, own.steps.len()), |bound| (bound, own.steps[place.step].bounds().count()));
    let mut item = |label: &str, is_possible: bool, edit: &dyn Fn(&mut Draft)| {
        if ui.add_enabled(is_possible, egui::Button::new(label)).clicked() {
            change(scene, edit);
            ui.close();
        }
    };
    item("Move up", index > 0, &|draft| draft.shift(place, index.saturating_sub(1)));
    item("Move down", index + 1 < count, &|draft| draft.shift(place, index + 1));
    item("Duplicate", true, &|draft| draft.duplicate(place));
    item("Remove", true, &|draft| draft.delete(place));
}

fn finish_card(ui: &Ui, scene: Scene, card: &Response, (form, place): (&Form, Place)) {
    if ui.data(|data| data.get_temp::<Option<String>>(Id::unique(NEWEST))).flatten().as_ref() == Some(&form.name) {
        card.scroll_to_me(None);
    }
    take_drop(ui, scene, card, place);
}

/// A step can be dropped on a step, and a bound on another of its own step.
fn take_drop(ui: &Ui, scene: Scene, card: &Response, place: Place) {
    let is_sibling = |from: &Place| {
        from.bound.is_some() == place.bound.is_some() && (from.bound.is_none() || from.step == place.step)
    };
    let Some(from) = card.dnd_hover_payload::<Place>().filter(|from| is_sibling(from) && **from != place) else {
        return;
    };
    let y = if from.index() < place.index() { card.rect.bottom() } else { card.rect.top() };
    ui.painter().hline(card.rect.x_range(), y, (2.0, theme::colour(ui, Ink::Index)));
    if card.dnd_release_payload::<Place>().is_some() {
        change(scene, |draft| draft.shift(*from, place.index()));
    }
}
