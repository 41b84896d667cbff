//! The line at the bottom: whether the limits hold, what to know about the data, and what is under way.

use egui::containers::menu::{MenuButton, MenuConfig};
use egui::{Button, Id, PopupCloseBehavior, RichText, ScrollArea, Ui};

use crate::analysis::limits::breaches;
use crate::app::action::{Action, Scene};
use crate::app::command::Command;
use crate::app::state::engine::Engine;
use crate::app::state::job::Job;
use crate::app::theme;
use crate::app::view::View;
use crate::app::widgets::limits::MOVED;
use crate::app::widgets::{layout, text};
use crate::model::{LimitStatus, counted};
use crate::present::palette::Ink;

/// The disk is asked at most this often, and only while the window is being drawn anyway.
const DISK_SECONDS: f64 = 1.0;

pub struct Status<'a, T> {
    pub engine: &'a Engine,
    pub loading: Option<&'a Job<T>>,
    pub is_writing: bool,
}

pub fn show<T>(ui: &mut Ui, scene: Scene, status: &Status<T>) {
    layout::row(ui, |ui| findings(ui, scene, status.engine), |ui| activity(ui, scene, status));
}

fn findings(ui: &mut Ui, scene: Scene, engine: &Engine) {
    let mut link = |ink, label: String, command| {
        let label = RichText::new(label).color(theme::colour(ui, ink));
        if ui.add(Button::new(label).frame_when_inactive(false)).clicked() {
            scene.run(command);
        }
    };
    let (review, overview) = (scene.review(), Command::Show(View::Overview));
    let limits = counted(review.limits.len(), "limit");
    let drifted = review.limits.iter().filter(|limit| limit.status == LimitStatus::Drifted).count();
    let (ink, verdict) = match (breaches(review).count(), review.limits.len()) {
        _ if engine.failure.is_some() => (Ink::Limit, "✗ No index from these settings".into()),
        (0, _) if review.unmet_limits() > 0 => {
            (MOVED.0, format!("{} {} of {limits} moved by a later step", MOVED.1, review.unmet_limits()))
        }
        (0, _) if drifted > 0 => (Ink::Muted, format!("○ {drifted} of {limits} exceeded through drift")),
        (0, 0) => (Ink::Muted, "No limits".into()),
        (0, 1) => (Ink::Gain, "✓ The limit holds".into()),
        (0, 2) => (Ink::Gain, "✓ Both limits hold".into()),
        (0, _) => (Ink::Gain, format!("✓ All {limits} hold")),
        (unmet, _) => (Ink::Limit, format!("✗ {unmet} of {limits} unmet")),
    };
    link(ink, verdict, overview);
    let (warnings, notes) =
        (review.warnings().count(), scene.work.inputs.reports.iter().map(|own| own.notes.len()).sum());
    if warnings > 0 && engine.failure.is_none() {
        link(Ink::Focus, format!("⚠ {}", counted(warnings, "warning")), overview);
    }
    if notes > 0 {
        link(Ink::Muted, counted(notes, "data note"), Command::Show(View::Data));
    }
    let what_ifs = scene.scenario().enabled_what_ifs().count();
    if what_ifs > 0 {
        let label =
            text::strong(&format!("{} on", counted(what_ifs, "data what-if"))).color(theme::colour(ui, Ink::Focus));
        let config = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
        MenuButton::from_button(Button::new(label).fill(theme::tint(ui, Ink::Focus))).config(config).ui(ui, |ui| {
            ui.set_width(340.0);
            ScrollArea::vertical().max_height(300.0).show(ui, |ui| super::what_ifs::show(ui, scene));
        });
    }
    if let Some(name) = changed_on_disk(ui, scene) {
        let label = RichText::new(format!("↺ {name} has changed on disk: reload")).color(theme::colour(ui, Ink::Focus));
        if ui.add(Button::new(label).frame_when_inactive(false)).clicked() {
            scene.run(Command::Reload);
        }
    }
}

fn changed_on_disk(ui: &Ui, scene: Scene) -> Option<String> {
    let (id, now) = (Id::unique("changed on disk"), ui.input(|input| input.time));
    let moment = (scene.work.inputs.serial(), (now / DISK_SECONDS) as u64);
    if let Some((_, name)) =
        ui.data(|data| data.get_temp::<((usize, u64), Option<String>)>(id)).filter(|(own, _)| *own == moment)
    {
        return name;
    }
    let name = scene.scenario().data.sources().find(|(_, own)| own.has_changed_on_disk()).map(|(_, own)| own.name());
    ui.data_mut(|data| data.insert_temp(id, (moment, name.clone())));
    name
}

fn activity<T>(ui: &mut Ui, scene: Scene, status: &Status<T>) {
    if let Some(job) = status.loading {
        if layout::progress(ui, "Reading", job.slow_progress().unwrap_or(0.0)) {
            scene.send(Action::CancelLoad);
        }
    } else if status.is_writing {
        text::muted(ui, "Saving");
        ui.spinner();
    } else if status.engine.is_slow() {
        text::inked(ui, Ink::Focus, "Working; the result on show is stale");
        ui.spinner();
    } else {
        let milliseconds = scene.shown.took.as_secs_f64() * 1e3;
        text::muted(ui, &format!("Rerun in {milliseconds:.0$} ms", usize::from(milliseconds < 10.0)));
    }
    let (data, snapshot) = (&scene.scenario().data, &scene.work.inputs.snapshot);
    let name = if data.is_sample() { "Sample".into() } else { data.snapshot.name() };
    let name = crate::present::drawing::shortened(&name, 260.0);
    ui.separator();
    text::muted(ui, &format!("{name}: {}", counted(snapshot.len(), "security")))
        .on_hover_text(snapshot.title().unwrap_or(&name));
}
