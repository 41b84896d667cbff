//! Picks columns and their values from the open snapshot, so that nobody has to recall a name.

use egui::containers::menu::MenuButton;
use egui::{Button, RichText, ScrollArea, Ui, vec2};

use crate::app::widgets::{controls, field, layout, text};
use crate::methodology::own::columns;
use crate::methodology::own::form::Wanted;
use crate::model::{Snapshot, Unit, fold, percent};
use crate::present::drawing::shortened;

pub const WIDTH: f32 = 136.0;
const LIST_HEIGHT: f32 = 320.0;
/// Quantiles are taken from no more rows than this.
const SAMPLED_ROWS: usize = 2000;

pub fn column(ui: &mut Ui, snapshot: &Snapshot, name: &str, wanted: Wanted, chosen: &str) -> Option<String> {
    let shown = if chosen.is_empty() { "Choose…".into() } else { columns::label(chosen) };
    let options = || columns::names(snapshot, wanted).into_iter().map(|own| (own.to_string(), columns::label(own)));
    controls::combo(ui, name, &shown, WIDTH, options).filter(|own| own != chosen)
}

/// A menu that stays open while things in it are ticked.
pub fn checklist<R>(ui: &mut Ui, name: &str, shown: &str, items: impl FnOnce(&mut Ui) -> Option<R>) -> Option<R> {
    let button = Button::new(text::visual(&shortened(shown, WIDTH - 42.0)).to_string())
        .right_text(RichText::new("▼").size(10.0))
        .truncate()
        .min_size(vec2(WIDTH, 0.0));
    let config = controls::checklist_menu();
    let show = |ui: &mut Ui| MenuButton::from_button(button).config(config).ui(ui, items);
    let (button, menu) = ui.allocate_ui(vec2(WIDTH, ui.spacing().interact_size.y), show).inner;
    button.accessible_name(name).on_hover_text(shown);
    menu?.inner
}

/// The items of a checklist of columns. Returns the one that was clicked.
pub fn columns_among(ui: &mut Ui, snapshot: &Snapshot, wanted: Wanted, chosen: &[String]) -> Option<String> {
    let known = columns::names(snapshot, wanted);
    let strangers =
        chosen.iter().map(String::as_str).filter(|own| !known.iter().any(|known| known.eq_ignore_ascii_case(own)));
    let list = |ui: &mut Ui| {
        let clicked = strangers.chain(known.iter().copied()).filter_map(|name| {
            let listed = chosen.iter().find(|own| own.eq_ignore_ascii_case(name));
            ui.checkbox(&mut listed.is_some(), columns::label(name))
                .changed()
                .then(|| listed.map_or(name, |own| own).into())
        });
        clicked.last()
    };
    ScrollArea::vertical().max_height(LIST_HEIGHT).show(ui, list).inner
}

/// The items of a checklist of a column's values, the largest first. Returns the one that was clicked, as `chosen` spells
/// it if it is among them.
pub fn values_among(ui: &mut Ui, snapshot: &Snapshot, column: &str, chosen: &[String]) -> Option<String> {
    ui.set_width(270.0);
    let Ok(grouping) = columns::grouping(snapshot, column) else {
        text::muted(ui, "Choose a column first.");
        return None;
    };
    let (labels, id) = (snapshot.labels(grouping), ui.scope_id().with("search"));
    let mut search = ui.data(|data| data.get_temp::<String>(id)).unwrap_or_default();
    if labels.names.len() > 12 {
        field::text(ui, "Search the list", "Search", &mut search, f32::INFINITY);
    }
    let (places, sizes) =
        (columns::find_groups(snapshot, grouping, chosen).places, labels.totals(snapshot.float_mcap()));
    let (wanted, whole) = (fold(&search), sizes.iter().sum::<f64>());
    let fits = |&code: &usize| {
        wanted.is_empty()
            || [&*labels.names[code], &snapshot.group_name(grouping, code)]
                .iter()
                .any(|own| fold(own).contains(&wanted))
    };
    let mut codes: Vec<_> = (0..sizes.len()).filter(fits).collect();
    codes.sort_by(|&a, &b| sizes[b].total_cmp(&sizes[a]));
    ui.data_mut(|data| data.insert_temp(id, search));

    let mut clicked = None;
    for (_, name) in chosen.iter().enumerate().filter(|(place, _)| !places.contains(&Some(*place))).take(20) {
        if ui.checkbox(&mut true, format!("{name} (not in the snapshot)")).changed() {
            clicked = Some(name.clone());
        }
    }
    let area =
        ScrollArea::vertical().max_height(LIST_HEIGHT).min_scrolled_height(LIST_HEIGHT).auto_shrink([false, true]);
    area.show_rows(ui, ui.spacing().interact_size.y, codes.len(), |ui, range| {
        for &code in &codes[range] {
            let name = snapshot.group_name(grouping, code);
            let tick = |ui: &mut Ui| ui.checkbox(&mut places[code].is_some(), text::visual(&name)).changed();
            if layout::row(ui, tick, |ui| text::small(ui, &percent(sizes[code] / whole))).0 {
                clicked =
                    Some(places[code].map_or_else(|| labels.names[code].to_string(), |place| chosen[place].clone()));
            }
        }
    });
    clicked
}

/// The list with this added, or removed if it was there.
pub fn toggled(list: &[String], item: String) -> Vec<String> {
    let others = list.iter().filter(|own| **own != item).cloned();
    others.chain((!list.contains(&item)).then(|| item.clone())).collect()
}

/// Round values of a column that these shares of the securities lie below.
pub fn quantiles<const N: usize>(snapshot: &Snapshot, column: &str, shares: [f64; N]) -> Option<(Unit, [f64; N])> {
    let (unit, values) = columns::numbers(snapshot, column).ok()?;
    let sampled = values.iter().step_by(values.len().div_ceil(SAMPLED_ROWS).max(1));
    let mut values: Vec<_> = sampled.copied().filter(|value| !value.is_nan()).collect();
    let last = values.len().checked_sub(1)?;
    let quantile = |share: f64| {
        let value = *values.select_nth_unstable_by((share * last as f64) as usize, f64::total_cmp).1;
        if unit.is_whole() { value } else { format!("{value:.1e}").parse().unwrap_or(value) }
    };
    Some((unit, shares.map(quantile)))
}
