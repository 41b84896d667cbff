//! Pages, rows, bands and tiles.

use egui::{Align, Frame, Layout, Margin, ProgressBar, RichText, ScrollArea, Ui, vec2};

use super::text;
use crate::app::state::job::Live;
use crate::app::theme;
use crate::present::palette::Ink;

/// Below this width, two things are stacked and not set side by side.
const TWO_COLUMNS: f32 = 740.0;
/// A longer list of messages scrolls, so that the charts stay in view.
const LIST_HEIGHT: f32 = 136.0;
const TILE_WIDTH: f32 = 118.0;

pub fn page<R>(ui: &mut Ui, content: impl FnOnce(&mut Ui) -> R) -> R {
    let margin = Margin { right: 6, top: 4, bottom: 8, left: 0 };
    ScrollArea::vertical().auto_shrink(false).content_margin(margin).show(ui, content).inner
}

/// What is left of a page's first screen, however far it has been scrolled.
pub fn height_left(ui: &Ui) -> f32 {
    let page = ui.stack().iter().find(|own| own.kind() == Some(egui::UiKind::ScrollArea));
    page.map_or(ui.clip_rect(), |page| page.max_rect).bottom() - ui.cursor().top() - 10.0
}

pub fn gap(ui: &mut Ui) {
    ui.add_space(theme::GAP);
}

/// Calls `content` for the left (0) and the right (1) part. The left has `share` of the width.
pub fn split(ui: &mut Ui, share: f32, mut content: impl FnMut(&mut Ui, usize)) {
    let width = ui.available_width() - 2.0 * theme::GAP;
    if width < TWO_COLUMNS {
        ui.push_id(0, |ui| content(ui, 0));
        gap(ui);
        ui.push_id(1, |ui| content(ui, 1));
        return;
    }
    let spacing = ui.spacing().item_spacing;
    ui.horizontal_top(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0 * theme::GAP;
        for (part, share) in [share, 1.0 - share].into_iter().enumerate() {
            ui.allocate_ui_with_layout(vec2((width * share).floor(), 0.0), Layout::top_down(Align::Min), |ui| {
                ui.set_width((width * share).floor());
                ui.spacing_mut().item_spacing = spacing;
                ui.push_id(part, |ui| content(ui, part));
            });
        }
    });
}

/// One line: `right` keeps its width, and `left` is cut short if it must be.
pub fn row<L, R>(ui: &mut Ui, left: impl FnOnce(&mut Ui) -> L, right: impl FnOnce(&mut Ui) -> R) -> (L, R) {
    egui::Sides::new().shrink_left().truncate().show(ui, left, right)
}

/// A full-width strip in a pale shade of the ink.
pub fn band<R>(ui: &mut Ui, ink: Ink, content: impl FnOnce(&mut Ui) -> R) -> R {
    let fill = if ink == Ink::Panel { theme::colour(ui, ink) } else { theme::tint(ui, ink) };
    let frame = Frame::new().fill(fill).corner_radius(theme::RADIUS).inner_margin(Margin::symmetric(10, 7));
    let show = |ui: &mut Ui| {
        ui.set_width(ui.available_width());
        content(ui)
    };
    frame.show(ui, show).inner
}

/// A band of messages in the colour of their sign, if there are any.
pub fn list<T: AsRef<str>>(ui: &mut Ui, sign: (Ink, &str), messages: impl IntoIterator<Item = T>) {
    let mut messages = messages.into_iter().peekable();
    if messages.peek().is_some() {
        let area =
            ScrollArea::vertical().id_salt(ui.next_auto_id()).max_height(LIST_HEIGHT).min_scrolled_height(LIST_HEIGHT);
        let lines = |ui: &mut Ui| messages.for_each(|message| text::signed(ui, sign, message.as_ref()));
        band(ui, sign.0, |ui| area.auto_shrink([false, true]).show(ui, lines));
    }
}

pub fn warnings<T: AsRef<str>>(ui: &mut Ui, warnings: impl IntoIterator<Item = T>) {
    list(ui, text::WARNING, warnings);
}

pub fn problem(ui: &mut Ui, message: &str) {
    list(ui, text::FAILED, [message]);
}

/// A headline figure.
pub struct Tile {
    pub label: String,
    pub value: String,
    pub help: &'static str,
}

impl Tile {
    pub fn new(label: &str, value: String) -> Self {
        Self { label: label.into(), value, help: "" }
    }
}

pub fn tiles(ui: &mut Ui, tiles: &[Tile]) {
    let most = (ui.available_width() / (TILE_WIDTH + 8.0)).max(1.0) as usize;
    let across = tiles.len().div_ceil(tiles.len().div_ceil(most).max(1)).max(1);
    for line in tiles.chunks(across) {
        ui.columns(across, |columns| {
            for (ui, tile) in columns.iter_mut().zip(line) {
                ui.with_layout(Layout::top_down(Align::Min), |ui| band(ui, Ink::Panel, |ui| show_tile(ui, tile)));
            }
        });
    }
}

fn show_tile(ui: &mut Ui, tile: &Tile) {
    ui.spacing_mut().item_spacing.y = 1.0;
    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
    let parts =
        text::small(ui, &tile.label) | ui.label(RichText::new(&tile.value).font(theme::semibold(theme::HEADING)));
    if !tile.help.is_empty() {
        parts.on_hover_text(tile.help);
    }
}

/// Says why there is nothing to show, and what to do next.
pub fn empty(ui: &mut Ui, headline: &str, advice: &str, buttons: impl FnOnce(&mut Ui)) {
    gap(ui);
    band(ui, Ink::Panel, |ui| {
        ui.add_space(6.0);
        text::title(ui, headline);
        text::muted(ui, advice);
        ui.horizontal_wrapped(buttons);
    });
}

/// Returns whether the user cancelled.
pub fn progress(ui: &mut Ui, what: &str, fraction: f32) -> bool {
    ui.ctx().request_repaint_after(std::time::Duration::from_millis(100));
    let bar = ProgressBar::new(fraction.min(1.0)).desired_width(110.0).desired_height(6.0);
    let show = |ui: &mut Ui| {
        text::muted(ui, what);
        ui.add(bar.fill(theme::colour(ui, Ink::Index))).accessible_name(what);
        ui.small_button("Cancel").clicked()
    };
    ui.allocate_ui_with_layout(vec2(260.0, 22.0), Layout::left_to_right(Align::Center), show).inner
}

/// The progress of slow background work, which can be cancelled and started again. It goes in a row of controls.
pub fn progress_of<K, V>(ui: &mut Ui, what: &str, live: &mut Live<K, V>) {
    if live.has_given_up() {
        text::inked(ui, Ink::Focus, "Stopped.");
        if ui.small_button("Start again").clicked() {
            live.retry();
        }
    } else if live.slow_progress().is_some_and(|fraction| progress(ui, what, fraction)) {
        live.cancel();
    }
}

/// Dims what follows while its successor is slow to come, or was stopped. A quick rerun would only flicker.
pub fn dim_if_behind<K, V>(ui: &mut Ui, live: &Live<K, V>) {
    if live.slow_progress().is_some() || live.has_given_up() {
        ui.multiply_opacity(theme::OUT_OF_DATE_OPACITY);
    }
}
