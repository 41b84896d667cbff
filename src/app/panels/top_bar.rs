//! The menus, and the choice of methodology, review and date.

use egui::ThemePreference::{Dark, Light, System};
use egui::gui_zoom::{kb_shortcuts, zoom_in, zoom_out};
use egui::{Button, ComboBox, Frame, KeyboardShortcut, Margin, MenuBar, RichText, Ui};

use crate::app::action::{Action, Scene};
use crate::app::command::Command;
use crate::app::editor;
use crate::app::state::loading::{Purpose, Request};
use crate::app::theme;
use crate::app::view::View;
use crate::app::widgets::{controls, field, layout, text};
use crate::methodology::own;
use crate::model::{Methodology, Params, ReviewKind};
use crate::present::palette::Ink;
use crate::sample;
use crate::scenario::Role;

type Zoom = fn(&egui::Context);
const ZOOMS: [(&str, KeyboardShortcut, Zoom); 3] = [
    ("Zoom in", kb_shortcuts::ZOOM_IN, zoom_in),
    ("Zoom out", kb_shortcuts::ZOOM_OUT, zoom_out),
    ("Actual size", kb_shortcuts::ZOOM_RESET, |ctx| ctx.set_zoom_factor(1.0)),
];

pub fn show(ui: &mut Ui, scene: Scene, enabled: &[Command], is_in_lesson: bool) {
    let left = |ui: &mut Ui| {
        ui.allocate_ui(egui::vec2(178.0, 22.0), |ui| MenuBar::new().ui(ui, |ui| menus(ui, scene, enabled)));
        ui.add_enabled_ui(!is_in_lesson, |ui| choices(ui, scene));
    };
    layout::row(ui, left, |ui| {
        ui.add_enabled_ui(enabled.contains(&Command::ExportWeights), |ui| {
            if controls::primary(ui, Command::ExportWeights.text().0).clicked() {
                scene.run(Command::ExportWeights);
            }
        });
        controls::command(ui, scene, Command::Open);
        invented(ui, scene);
    });
}

/// All that is left of the bars in a presentation.
pub fn show_in_presentation(ui: &mut Ui, scene: Scene, view: View) {
    let title = format!("{} · {}", scene.scenario().params.title(), view.text().0);
    layout::row(
        ui,
        |ui| text::muted(ui, &title),
        |ui| {
            if controls::icon(ui, "×", "Leave presentation mode").clicked() {
                scene.run(Command::Present);
            }
            text::small(ui, "← → move     ↑ ↓ change view     Esc leaves");
            invented(ui, scene);
        },
    );
}

fn invented(ui: &mut Ui, scene: Scene) {
    if scene.scenario().data.is_sample() {
        let tag = Frame::new().fill(theme::tint(ui, Ink::Focus)).corner_radius(9).inner_margin(Margin::symmetric(8, 2));
        let tag = tag.show(ui, |ui| ui.label(RichText::new("Invented sample data").small()));
        tag.inner.on_hover_text("Every security and figure of the sample is made up. Open a file to use your own.");
    }
}

fn menus(ui: &mut Ui, scene: Scene, enabled: &[Command]) {
    let items = |ui: &mut Ui, commands: &[Command]| {
        for &command in commands {
            let (label, help) = command.text();
            let shortcut = command.shortcut().map(|own| ui.ctx().format_shortcut(&own)).unwrap_or_default();
            let item = ui.add_enabled(enabled.contains(&command), Button::new(label).shortcut_text(shortcut));
            if (if help.is_empty() { item } else { item.on_hover_text(help) }).clicked() {
                scene.run(command);
            }
        }
    };
    ui.spacing_mut().button_padding.x = 6.0;
    ui.spacing_mut().item_spacing.x = 2.0;
    ui.menu_button("File", |ui| {
        items(ui, &Command::OPENING);
        ui.add_enabled_ui(!scene.preferences.recent.is_empty(), |ui| {
            ui.menu_button("Open recent", |ui| recent(ui, scene))
        });
        for group in [&Command::SAVING[..], &Command::EXPORTS, &[Command::Quit]] {
            ui.separator();
            items(ui, group);
        }
    });
    ui.menu_button("Edit", |ui| items(ui, &Command::EDITS));
    ui.menu_button("View", |ui| {
        items(ui, &View::ALL.map(Command::Show));
        ui.separator();
        items(ui, &[Command::Present]);
        for (label, shortcut, zoom) in ZOOMS {
            if ui.add(Button::new(label).shortcut_text(ui.ctx().format_shortcut(&shortcut))).clicked() {
                zoom(ui.ctx());
            }
        }
        ui.separator();
        let now = ui.ctx().options(|options| options.theme_preference);
        for (theme, label) in [(Light, "Light theme"), (Dark, "Dark theme"), (System, "The system's theme")] {
            if ui
                .add(Button::new(label).shortcut_text(if theme == now { "✓" } else { "" }))
                .accessible_name(label)
                .clicked()
            {
                ui.ctx().set_theme(theme);
            }
        }
    });
    ui.menu_button("Help", |ui| items(ui, &Command::HELP));
}

fn recent(ui: &mut Ui, scene: Scene) {
    for path in &scene.preferences.recent {
        let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
        if ui.button(name).on_hover_text(path.to_string_lossy()).clicked() {
            scene.send(Action::Load(Request::Paths(Purpose::Any, vec![path.clone()])));
        }
    }
}

fn choices(ui: &mut Ui, scene: Scene) {
    let scenario = scene.scenario();
    methodologies(ui, scene);
    review_kind(ui, scene);
    let date = scenario.date_for(&scene.work.inputs.snapshot);
    if let Some(date) = field::date(ui, scene, "Review date", date) {
        scene.edit(move |scenario| scenario.date = date);
    }
    let on_calendar = scenario.params.schedule().kind_in(date.month());
    if let Some(kind) = on_calendar.filter(|kind| *kind != scenario.kind && scenario.data.current.is_some()) {
        let hint = format!("The methodology has a {} review in {}.", kind.name(), date.strftime("%B"));
        if ui.link(format!("Make it {}?", kind.name())).on_hover_text(hint).clicked() {
            scene.edit(move |scenario| scenario.kind = kind);
        }
    }
}

fn methodologies(ui: &mut Ui, scene: Scene) {
    let open = &scene.scenario().params;
    let item = |ui: &mut Ui, label: &str, params: Params| {
        let needs =
            own::of(&params).map(|own| format!("\n\nNeeds: {}", own.needs)).filter(|_| !params.summary().is_empty());
        let help = format!("{}{}", params.summary(), needs.unwrap_or_default());
        let item = ui.selectable_label(params.id() == open.id(), label);
        if (if help.is_empty() { item } else { item.on_hover_text(help) }).clicked() {
            scene.send(Action::Choose(params));
            ui.close();
        }
    };
    let list = |ui: &mut Ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        editor::blank().into_iter().for_each(|blank| item(ui, "Compose your own", blank));
        ui.separator();
        Methodology::all().iter().for_each(|book| item(ui, book.title, Params::new(book)));
        ui.separator();
        text::small(ui, "Gallery: steps that you can change");
        own::gallery().iter().for_each(|entry| item(ui, entry.title(), entry.clone()));
    };
    let combo =
        ComboBox::from_id_salt("Methodology").selected_text(text::visual(open.title())).width(250.0).height(560.0);
    let combo =
        ui.allocate_ui(egui::vec2(250.0, ui.spacing().interact_size.y), |ui| combo.truncate().show_ui(ui, list));
    combo.inner.response.accessible_name("Methodology");
}

/// An initial construction is a full review with no current index.
fn review_kind(ui: &mut Ui, scene: Scene) {
    let (scenario, methodology) = (scene.scenario(), &scene.scenario().params);
    let kinds = [
        (None, "Initial construction"),
        (Some(ReviewKind::Full), "Full review"),
        (Some(ReviewKind::Partial), "Partial review"),
    ];
    let now = scenario.data.current.as_ref().map(|_| scenario.kind);
    let shown = kinds.iter().find(|(kind, _)| *kind == now).map_or("", |(_, label)| label);
    let offered =
        || kinds.into_iter().take(if methodology.schedule().any_date && !methodology.is_own() { 2 } else { 3 });
    let Some(kind) = controls::combo(ui, "Kind of review", shown, 156.0, offered) else { return };
    let own = || sample::current(methodology.methodology()).filter(|_| scenario.data.is_sample());
    let current = kind.and_then(|_| scenario.data.current.clone().or_else(own));
    if kind.is_some() && current.is_none() {
        scene.inform("A review starts from a current index: last time's weights, or a fund's holdings.".into());
        return scene.run(Command::OpenAs(Role::Current));
    }
    scene.edit(move |scenario| (scenario.kind, scenario.data.current) = (kind.unwrap_or_default(), current));
}
