//! Tabs, choices and buttons.

use egui::containers::menu::MenuConfig;
use egui::{Button, ComboBox, Key, Modifiers, Response, RichText, Role, Sense, Ui, WidgetInfo, vec2};

use super::bidi::visual;
use crate::app::action::Scene;
use crate::app::command::Command;
use crate::app::theme;
use crate::present::palette::Ink;

/// Each option is (value, (label, help)). Returns the one that was clicked.
pub fn tabs<T: Copy + PartialEq>(
    ui: &mut Ui,
    current: T,
    options: impl IntoIterator<Item = (T, (&'static str, &'static str))>,
) -> Option<T> {
    let mut chosen = None;
    let line = ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = vec2(0.0, 0.0);
        for (option, (label, help)) in options {
            let galley =
                ui.painter().layout_no_wrap(label.into(), theme::semibold(theme::BODY), egui::Color32::PLACEHOLDER);
            let (area, tab) = ui.allocate_exact_size(vec2(galley.size().x + 14.0, 30.0), Sense::click());
            tab.widget_info(|| WidgetInfo::selected(Role::Tab, true, option == current, label));
            if tab.hovered() || tab.has_focus() {
                ui.painter().rect_filled(area, theme::RADIUS, theme::tint(ui, Ink::Index));
            }
            let colour = theme::colour(ui, if option == current { Ink::Index } else { Ink::Muted });
            ui.painter().galley(area.center() - galley.size() / 2.0, galley, colour);
            if option == current {
                ui.painter().hline(area.x_range().shrink(4.0), area.bottom() - 1.0, (2.0, colour));
            }
            chosen = tab.on_hover_text(help).clicked().then_some(option).or(chosen);
        }
    });
    ui.painter().hline(ui.max_rect().x_range(), line.response.rect.bottom(), (1.0, theme::colour(ui, Ink::Grid)));
    ui.add_space(2.0);
    chosen
}

/// A few options, all in view. Returns whether the choice changed.
pub fn segmented<T: PartialEq, S: AsRef<str>>(
    ui: &mut Ui,
    current: &mut T,
    options: impl IntoIterator<Item = (T, S)>,
) -> bool {
    let spacing = std::mem::replace(&mut ui.spacing_mut().item_spacing.x, 3.0);
    let mut has_changed = false;
    for (option, label) in options {
        let button = Button::selectable(option == *current, visual(label.as_ref())).frame_when_inactive(true);
        if ui.add(button.wrap_mode(egui::TextWrapMode::Extend)).clicked() && option != *current {
            (*current, has_changed) = (option, true);
        }
    }
    ui.spacing_mut().item_spacing.x = spacing;
    ui.add_space(spacing);
    has_changed
}

/// A drop-down list, whose options are made only while it is open. `name` is for screen readers.
pub fn combo<T, S: AsRef<str>, I: IntoIterator<Item = (T, S)>>(
    ui: &mut Ui,
    name: &str,
    shown: &str,
    width: f32,
    options: impl FnOnce() -> I,
) -> Option<T> {
    let list = |ui: &mut Ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        let is_clicked =
            |(_, label): &(T, S)| ui.selectable_label(label.as_ref() == shown, visual(label.as_ref())).clicked();
        let chosen = options().into_iter().filter(is_clicked).last();
        // A choice by keyboard would otherwise leave the list open.
        chosen.map(|(option, _)| option).inspect(|_| ui.close())
    };
    let show = |ui: &mut Ui| {
        ComboBox::from_id_salt(name).selected_text(visual(shown)).width(width).truncate().show_ui(ui, list)
    };
    let combo = ui.allocate_ui(vec2(width, ui.spacing().interact_size.y), show).inner;
    combo.response.accessible_name(name);
    combo.inner.flatten()
}

/// It stays open while things are ticked, and their boxes keep the outline that a menu would take away.
pub fn checklist_menu() -> MenuConfig {
    MenuConfig::new()
        .close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside)
        .style(egui::style::StyleModifier::default())
}

/// The one button that a dialog or a page leads to.
pub fn primary(ui: &mut Ui, label: &str) -> Response {
    let text = RichText::new(label).color(theme::colour(ui, Ink::Page));
    ui.add(Button::new(text).fill(theme::colour(ui, Ink::Index)).stroke(egui::Stroke::NONE))
}

/// A button that is only a sign. `name` is its tooltip, and what a screen reader says.
pub fn icon(ui: &mut Ui, sign: &str, name: &str) -> Response {
    let button = Button::new(RichText::new(sign).color(theme::colour(ui, Ink::Muted))).frame_when_inactive(false);
    let padding = std::mem::replace(&mut ui.spacing_mut().button_padding.x, 4.0);
    let response = ui.add(button).accessible_name(name).on_hover_text(name);
    ui.spacing_mut().button_padding.x = padding;
    response
}

/// A small menu of what can be done with a chart or a table.
pub fn more(ui: &mut Ui, name: &str, items: impl FnOnce(&mut Ui)) {
    egui::Popup::menu(&icon(ui, "•••", name)).show(items);
}

/// A button for a command, with its own label.
pub fn command(ui: &mut Ui, scene: Scene, command: Command) {
    let (label, help) = command.text();
    if ui.button(label).on_hover_text(help).clicked() {
        scene.run(command);
    }
}

/// Gives the keyboard to the next control that is drawn.
pub fn focus_next_if(ui: &Ui, is_wanted: bool) {
    if is_wanted {
        ui.memory_mut(|memory| {
            memory.focused().into_iter().for_each(|id| memory.surrender_focus(id));
            memory.move_focus(egui::FocusDirection::Next);
        });
    }
}

/// Whether a key that drives a view was pressed. A dialog or a focused control has the first call on it.
pub fn pressed(ui: &Ui, key: Key) -> bool {
    let is_from_clicker = matches!(key, Key::PageUp | Key::PageDown);
    let is_free =
        ui.memory(|memory| memory.top_modal_layer().is_none() && (is_from_clicker || memory.focused().is_none()));
    is_free && ui.input_mut(|input| input.consume_key(Modifiers::NONE, key))
}

/// 1 for forward and -1 for back, by the arrow keys or a clicker; otherwise 0.
pub fn nudge(ui: &Ui) -> isize {
    let any = |keys: [Key; 2]| isize::from(keys.into_iter().any(|key| pressed(ui, key)));
    any([Key::ArrowRight, Key::PageDown]) - any([Key::ArrowLeft, Key::PageUp])
}
