//! The capping player: every move of every capping step, to play, step through and scrub.

mod slides;

use egui::{Key, Slider, SliderClamping, Ui};
use slides::Slides;

use crate::app::action::Scene;
use crate::app::command::Command;
use crate::app::theme;
use crate::app::view::View;
use crate::app::widgets::playhead::{Playhead, Reel, Speed, reel_of};
use crate::app::widgets::stage::{Stage, Staging};
use crate::app::widgets::{controls, layout, text};
use crate::model::counted;
use crate::present::film::slide::counter;
use crate::present::palette::Ink;

/// More capping steps than this are chosen from a list.
const MOST_STEP_BUTTONS: usize = 4;

#[derive(Default)]
pub struct Player {
    head: Playhead,
    stage: Stage,
    slides: Slides,
}

impl Player {
    pub fn go_to(&mut self, step: usize, position: usize) {
        self.head.go_to(step, position);
    }

    pub fn show(&mut self, ui: &mut Ui, scene: Scene) {
        let reel = reel_of(scene.review());
        self.head.run(ui, &reel);
        if reel.is_empty() {
            return nothing_to_play(ui, scene);
        }
        self.read_keys(ui, &reel);
        layout::page(ui, |ui| {
            if reel.len() > 1 && !scene.is_presenting {
                ui.horizontal(|ui| choose_step(ui, scene, &reel, &mut self.head));
            }
            let is_scrubbing = ui.horizontal(|ui| self.transport(ui, scene, &reel)).inner;
            let Some(film) = self.stage.cue(scene, self.head.step) else { return };
            let seconds = if is_scrubbing { 0.0 } else { self.head.glide_seconds() };
            let staging = Staging { position: self.head.position, seconds, only: None, with_plots: true };
            let is_current = self.stage.is_current() && !scene.is_stale;
            let tools = |ui: &mut Ui| {
                if !scene.is_presenting {
                    ui.add_enabled_ui(is_current, |ui| self.slides.show(ui, scene, &film, staging.position));
                }
            };
            if let Some(position) = self.stage.show(ui, scene, &film, staging, tools) {
                self.head.go_to(film.step, position);
            }
        });
    }

    fn read_keys(&mut self, ui: &Ui, reel: &Reel) {
        let head = &mut self.head;
        match controls::nudge(ui) {
            0 if controls::pressed(ui, Key::Space) => head.play_or_pause(ui, reel),
            0 if controls::pressed(ui, Key::Home) => head.go_to(head.step, 0),
            0 if controls::pressed(ui, Key::End) => head.go_to(head.step, head.moves(reel)),
            0 => return,
            by => head.step_by(reel, by),
        }
        ui.request_repaint();
    }

    /// Returns whether the scrubber is being dragged.
    fn transport(&mut self, ui: &mut Ui, scene: Scene, reel: &Reel) -> bool {
        let head = &mut self.head;
        let button = |ui: &mut Ui, sign, name: &str, key| {
            ui.button(sign).accessible_name(name).on_hover_text(format!("{name} ({key})")).clicked()
        };
        if button(ui, "|◀", "First move", "Home") {
            head.go_to(head.step, 0);
        }
        if button(ui, "←", "Previous move", "←") {
            head.step_by(reel, -1);
        }
        let label = if head.is_playing() { "Pause" } else { "Play" };
        if ui.add_sized([62.0, 22.0], |ui: &mut Ui| controls::primary(ui, label)).on_hover_text("Space").clicked() {
            head.play_or_pause(ui, reel);
        }
        if button(ui, "→", "Next move", "→") {
            head.step_by(reel, 1);
        }
        if button(ui, "▶|", "Last move", "End") {
            head.go_to(head.step, head.moves(reel));
        }
        let speeds = || Speed::ALL.map(|speed| (speed, speed.label()));
        head.speed = controls::combo(ui, "Speed", head.speed.label(), 108.0, speeds).unwrap_or(head.speed);
        if reel.len() == 1 || scene.is_presenting {
            text::title(ui, &scene.review().steps[head.step].title);
        }

        let (mut position, moves) = (head.position, head.moves(reel));
        let counter_width = crate::present::drawing::text_width(&counter(moves, moves)) * 1.15;
        ui.spacing_mut().slider_width = (ui.available_width() - counter_width - 12.0).max(60.0);
        theme::style_slider(ui, Ink::Index);
        let slider = Slider::new(&mut position, 0..=moves).clamping(SliderClamping::Edits).show_value(false);
        let scrubber = ui.add(slider.smart_aim(false).trailing_fill(true)).accessible_name("Move");
        if scrubber.changed() {
            head.go_to(head.step, position);
        }
        ui.label(text::strong(&counter(position, moves)));
        scrubber.dragged()
    }
}

fn choose_step(ui: &mut Ui, scene: Scene, reel: &Reel, head: &mut Playhead) {
    let name = |step: usize, moves| format!("{}: {}", scene.review().steps[step].title, counted(moves, "move"));
    let (mut step, options) = (head.step, || reel.iter().map(|&(step, moves)| (step, name(step, moves))));
    if reel.len() <= MOST_STEP_BUTTONS && ui.available_width() > 200.0 * reel.len() as f32 {
        controls::segmented(ui, &mut step, options());
    } else {
        step = controls::combo(ui, "Capping step", &name(step, head.moves(reel)), 260.0, options).unwrap_or(step);
    }
    if step != head.step {
        head.go_to(step, 0);
    }
}

fn nothing_to_play(ui: &mut Ui, scene: Scene) {
    let advice = match scene.review().steps.iter().any(|step| step.capping.is_some()) {
        true => "No capping step had to move a weight. Tighten a cap, or see how the weights came about.",
        false => "This review has no capping step. Steps shows how its weights came about.",
    };
    layout::empty(ui, "There is nothing to play", advice, |ui| {
        controls::command(ui, scene, Command::Show(View::Steps));
        controls::command(ui, scene, Command::Show(View::Lessons));
    });
}
