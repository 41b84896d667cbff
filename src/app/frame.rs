//! One frame: take in finished work and the user's input, lay out the panels, and apply what they asked for.

use std::cell::RefCell;

use egui::{CentralPanel, Event, Frame, Key, Margin, Modifiers, Panel, Ui, ViewportCommand};

use super::action::{Action, Departure, Notice, Scene};
use super::command::Command;
use super::dialogs::OpenDialog;
use super::panels::banners::{self, Banners};
use super::panels::status_bar::{self, Status};
use super::panels::{parameters, top_bar};
use super::state::loading::{Purpose, Request};
use super::view::View;
use super::{App, theme, widgets};
use crate::present::palette::Ink;

/// A presentation is zoomed until the screen is this many points high.
const PRESENTATION_HEIGHT: f32 = 600.0;

impl App {
    /// Draws the window, and applies what the user did in it.
    pub fn show(&mut self, ui: &mut Ui) {
        if !theme::is_ready(ui) {
            return ui.ctx().request_repaint();
        }
        self.poll_transfers();
        self.read_input();
        self.engine.follow(&self.workers, self.document.work());

        self.document.has_had_result |= !self.is_stale();

        let actions = self.lay_out(ui);
        if actions.iter().any(|action| {
            matches!(action, Action::Run(_) | Action::AskWhich(_) | Action::AskWhere(_) | Action::Load(_))
        }) {
            // A menu closes itself on a click, but not on a choice by keyboard.
            egui::Popup::close_all(&self.ctx);
        }
        if !actions.is_empty() {
            actions.into_iter().for_each(|action| self.update(action));
            self.engine.follow(&self.workers, self.document.work());
            self.ctx.request_repaint();
        }
        if !ui.input(|input| input.pointer.any_down()) {
            self.document.end_gesture();
        }
        self.keep_recovery_copy();
    }

    /// A minimised window is not drawn, so this is called for it too.
    pub(super) fn watch_for_close(&mut self) {
        if self.is_quitting || !self.ctx.input(|input| input.viewport().close_requested()) {
            return;
        }
        self.ask_to_depart(Departure::Quit);
        if !self.is_quitting {
            let commands = [ViewportCommand::CancelClose, ViewportCommand::Minimized(false), ViewportCommand::Focus];
            commands.into_iter().for_each(|command| self.ctx.send_viewport_cmd(command));
            self.ctx.request_repaint();
        }
    }

    fn read_input(&mut self) {
        let ctx = self.ctx.clone();
        self.watch_for_close();
        let dropped: Vec<_> =
            ctx.input(|input| input.raw.dropped_files.iter().map(|file| file.path().to_path_buf()).collect());
        match &dropped[..] {
            [] => {}
            // Beside the user's own snapshot, one more table could be several things.
            [path] if !self.document.scenario().data.is_sample() && OpenDialog::has_roles(path) => {
                self.dialog = Some(OpenDialog::of_path(path).into())
            }
            _ => {
                self.dialog = None;
                self.update(Action::Load(Request::Paths(Purpose::Any, dropped)));
            }
        }
        if self.dialog.is_some() {
            return;
        }
        Command::pressed(&ctx).into_iter().for_each(|command| self.update(Action::Run(command)));
        let pasted = |event: &Event| if let Event::Paste(text) = event { Some(text.clone()) } else { None };
        if !ctx.text_edit_focused()
            && let Some(text) = ctx.input(|input| input.events.iter().find_map(pasted))
        {
            self.dialog = Some(OpenDialog::of_text(text).into());
        }
        if self.is_presenting {
            let zoom = ctx.content_rect().height() * ctx.zoom_factor() / PRESENTATION_HEIGHT;
            if (zoom.max(1.0) - ctx.zoom_factor()).abs() > 0.02 {
                ctx.set_zoom_factor(zoom.max(1.0));
            }
            if !ctx.any_popup_open() && ctx.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Escape)) {
                self.present(false);
            }
        }
    }

    fn lay_out(&mut self, ui: &mut Ui) -> Vec<Action> {
        let enabled: Vec<_> = Command::all().filter(|command| self.can_run(*command)).collect();
        let (actions, is_stale) = (RefCell::default(), self.is_stale());
        let scene = Scene {
            work: self.document.work(),
            shown: &self.engine.shown,
            is_stale,
            is_loading: self.transfers.loading.is_some(),
            is_presenting: self.is_presenting,
            is_seeking_parameters: std::mem::take(&mut self.is_seeking_parameters),
            selection: self.selection.as_ref(),
            preferences: &self.preferences,
            workers: &self.workers,
            actions: &actions,
        };
        let fill = |ink, x, y| Frame::new().fill(theme::colour(ui, ink)).inner_margin(Margin::symmetric(x, y));
        let [bar, status, side, page] =
            [fill(Ink::Panel, 10, 6), fill(Ink::Panel, 10, 2), fill(Ink::Panel, 12, 8), fill(Ink::Page, 16, 6)];
        let is_in_lesson = self.set_aside.is_some();

        if !self.is_presenting {
            Panel::top("top bar").frame(bar).show(ui, |ui| top_bar::show(ui, scene, &enabled, is_in_lesson));
            let (loading, is_writing) =
                (self.transfers.loading.as_ref().map(|load| &load.job), self.transfers.is_writing());
            let state = Status { engine: &self.engine, loading, is_writing };
            Panel::bottom("status bar").frame(status).show(ui, |ui| status_bar::show(ui, scene, &state));
            if self.view != View::Lessons || !is_in_lesson {
                let panel = Panel::left("parameters").frame(side).default_size(292.0).size_range(260.0..=440.0);
                panel.show(ui, |ui| {
                    widgets::controls::focus_next_if(ui, scene.is_seeking_parameters);
                    parameters::show(ui, scene)
                });
            }
        }
        if let Some(subject) = scene.selection {
            let panel = Panel::right("why").frame(side).default_size(316.0).size_range(280.0..=520.0);
            panel.show(ui, |ui| self.why.show(ui, scene, subject));
        }
        CentralPanel::no_frame().frame(page).show(ui, |ui| {
            if self.is_presenting {
                top_bar::show_in_presentation(ui, scene, self.view);
            } else if let Some(view) = widgets::controls::tabs(ui, self.view, View::ALL.map(|own| (own, own.text()))) {
                scene.run(Command::Show(view));
            }
            let state = Banners {
                failure: self.engine.failure.as_ref(),
                can_go_back: self.document.has_had_result,
                recovered: self.recovery.as_ref().and_then(|recovery| recovery.orphans.last()),
                lesson: self.views.lessons.title().filter(|_| self.view != View::Lessons),
            };
            banners::show(ui, scene, &state);
            match self.engine.failure {
                _ if !self.view.shows_the_review() => {}
                Some(_) => ui.multiply_opacity(theme::OUT_OF_DATE_OPACITY),
                None if self.is_presenting || is_in_lesson => {}
                None => self.doubts.show(ui, scene),
            }
            // A scope of its own keeps the view's scroll position when a banner comes or goes.
            ui.scope_builder(egui::UiBuilder::new().scope_id(egui::Id::unique(("view", self.view))), |ui| {
                self.views.show(ui, scene, self.view)
            });
        });
        self.dialog = self.dialog.take().and_then(|dialog| dialog.show(ui.ctx(), scene, self.has_native_dialogs));
        self.notices.show(ui.ctx());
        actions.into_inner()
    }

    fn keep_recovery_copy(&mut self) {
        let Some(mut recovery) = self.recovery.take() else { return };
        let own = self.own_document();
        match recovery.keep(&self.workers, own.has_unsaved_work().then(|| own.work())) {
            Ok(wait) => {
                wait.into_iter().for_each(|wait| self.ctx.request_repaint_after(wait));
                self.recovery = Some(recovery);
            }
            Err(why) => self.tell(Notice::Problem(format!("Unsaved work will not survive a crash. {why}"))),
        }
    }

    pub(super) fn title(&self) -> String {
        let own = self.own_document();
        let name = own.name().unwrap_or_else(|| own.scenario().data.snapshot.name());
        format!("{name}{} – indexlab", if own.has_unsaved_work() { " •" } else { "" })
    }
}
