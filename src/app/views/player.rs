//! The capping player: every move of every capping step, to play, step through and scrub.

use egui::{Key, Slider, SliderClamping, Ui};

use super::View;
use crate::app::action::Scene;
use crate::app::command::Command;
use crate::app::state::job::Memo;
use crate::app::theme;
use crate::app::widgets::chart::{self, Hit};
use crate::app::widgets::stage::{BarsView, Cued, Stage, bars_that_fit};
use crate::app::widgets::{controls, layout, text};
use crate::model::{Grouping, Unit};
use crate::present::chart::Lines;
use crate::present::charts::capping as charts;
use crate::present::palette::Ink;

/// Each as (moves a second, label).
const SPEEDS: [(f64, &str); 5] =
    [(0.2, "Slow"), (0.4, "Normal"), (2.0, "Fast"), (20.0, "Very fast"), (200.0, "Fastest")];
const GLIDE_SECONDS: f64 = 0.7;

pub struct Player {
    /// The index of a step of the review.
    step: usize,
    /// The number of moves made.
    position: usize,
    /// While it plays: when the move on show began.
    playing_since: Option<f64>,
    speed: usize,
    by: Option<Grouping>,
    stage: Stage,
    plots: Memo<(usize, usize), [Lines; 2]>,
}

impl Default for Player {
    fn default() -> Self {
        Self {
            step: 0,
            position: 0,
            playing_since: None,
            speed: 1,
            by: None,
            stage: Stage::default(),
            plots: Memo::default(),
        }
    }
}

/// Each capping step of the review, as (index, moves).
type Reel = [(usize, usize)];

impl Player {
    pub fn go_to(&mut self, step: usize, position: usize) {
        (self.step, self.position, self.playing_since) = (step, position, None);
    }

    pub fn show(&mut self, ui: &mut Ui, scene: Scene) {
        let reel: Vec<_> = scene.review().cappings().map(|(step, capping)| (step, capping.moves.len())).collect();
        let Some(&(step, moves)) = reel.iter().find(|(step, _)| *step == self.step).or(reel.first()) else {
            let advice = match scene.review().steps.iter().any(|step| step.capping.is_some()) {
                true => "No capping step had to move a weight. Tighten a cap, or see how the weights came about.",
                false => "This review has no capping step. Steps shows how its weights came about.",
            };
            return layout::empty(ui, "There is nothing to play", advice, |ui| {
                controls::command(ui, scene, Command::Show(View::Steps));
                controls::command(ui, scene, Command::Show(View::Lessons));
            });
        };
        (self.step, self.position) = (step, if step == self.step { self.position.min(moves) } else { 0 });
        self.read_keys(ui, &reel);
        self.run_clock(ui, &reel);
        layout::page(ui, |ui| {
            self.choose_step(ui, scene, &reel);
            let is_scrubbing = self.transport(ui, &reel);
            if let Some(cued) = self.stage.cue(scene, self.step) {
                self.show_move(ui, scene, &cued, is_scrubbing);
            }
        });
    }

    fn place_in(&self, reel: &Reel) -> usize {
        reel.iter().position(|(step, _)| *step == self.step).unwrap_or(0)
    }

    fn is_at_end(&self, reel: &Reel) -> bool {
        reel.last() == Some(&(self.step, self.position))
    }

    /// The start of the next step follows the last move of this one.
    fn shift(&mut self, reel: &Reel, by: isize) {
        let place = self.place_in(reel);
        let (moves, next, earlier) = (reel[place].1, reel.get(place + 1), place.checked_sub(1).map(|own| reel[own]));
        (self.step, self.position) = match (next, earlier) {
            (Some(&(step, _)), _) if by > 0 && self.position == moves => (step, 0),
            (_, Some(end)) if by < 0 && self.position == 0 => end,
            _ => (self.step, self.position.saturating_add_signed(by).min(moves)),
        };
    }

    fn step_by(&mut self, reel: &Reel, by: isize) {
        self.playing_since = None;
        self.shift(reel, by);
    }

    fn play_or_pause(&mut self, ui: &Ui, reel: &Reel) {
        if self.playing_since.take().is_none() {
            if self.is_at_end(reel) {
                self.go_to(reel[0].0, 0);
            }
            self.shift(reel, 1);
            self.playing_since = Some(ui.input(|input| input.time));
        }
    }

    fn read_keys(&mut self, ui: &Ui, reel: &Reel) {
        match controls::nudge(ui) {
            0 if controls::pressed(ui, Key::Space) => self.play_or_pause(ui, reel),
            0 if controls::pressed(ui, Key::Home) => self.go_to(self.step, 0),
            0 if controls::pressed(ui, Key::End) => self.go_to(self.step, reel[self.place_in(reel)].1),
            0 => {}
            by => self.step_by(reel, by),
        }
    }

    fn run_clock(&mut self, ui: &Ui, reel: &Reel) {
        let (Some(since), now) = (self.playing_since, ui.input(|input| input.time)) else { return };
        let interval = SPEEDS[self.speed].0.recip();
        // Time spent in another view does not count.
        let due = ((now - since).min(interval + 0.1) / interval) as isize;
        self.shift(reel, due);
        let since = if due > 0 { now } else { since };
        self.playing_since = (!self.is_at_end(reel)).then_some(since);
        ui.ctx().request_repaint_after_secs((since + interval - now).max(0.0) as f32);
    }

    fn choose_step(&mut self, ui: &mut Ui, scene: Scene, reel: &Reel) {
        let steps = &scene.review().steps;
        let options = reel
            .iter()
            .map(|&(step, moves)| (step, format!("{} ({})", steps[step].title, Unit::Count.show(moves as f64))));
        ui.horizontal_wrapped(|ui| {
            text::muted(ui, "Step");
            if controls::segmented(ui, &mut self.step, options) {
                self.go_to(self.step, 0);
            }
            let Some(capping) = steps[self.step].capping.as_ref().filter(|own| own.distinct_bounds().count() > 1)
            else {
                return self.by = None;
            };
            let by = |bound: usize| {
                let grouping = capping.bounds[bound].partition.grouping;
                (Some(grouping), format!("By {}", scene.review().snapshot.grouping_noun(grouping)))
            };
            text::muted(ui, "Bars");
            let options = [(None, "Follow the move".into())].into_iter().chain(capping.distinct_bounds().map(by));
            controls::segmented(ui, &mut self.by, options);
        });
    }

    /// Returns whether the scrubber is being dragged.
    fn transport(&mut self, ui: &mut Ui, reel: &Reel) -> bool {
        let moves = reel[self.place_in(reel)].1;
        let show = |ui: &mut Ui| {
            let button = |ui: &mut Ui, sign, name: &str, key| {
                ui.button(sign).accessible_name(name).on_hover_text(format!("{name} ({key})")).clicked()
            };
            if button(ui, "|◀", "First move", "Home") {
                self.go_to(self.step, 0);
            }
            if button(ui, "←", "Previous move", "←") {
                self.step_by(reel, -1);
            }
            let label = if self.playing_since.is_some() { "Pause" } else { "Play" };
            if ui.add_sized([62.0, 22.0], |ui: &mut Ui| controls::primary(ui, label)).on_hover_text("Space").clicked() {
                self.play_or_pause(ui, reel);
            }
            if button(ui, "→", "Next move", "→") {
                self.step_by(reel, 1);
            }
            if button(ui, "▶|", "Last move", "End") {
                self.go_to(self.step, moves);
            }
            let speeds = || SPEEDS.iter().map(|(_, label)| label).enumerate();
            self.speed = controls::combo(ui, "Speed", SPEEDS[self.speed].1, 92.0, speeds).unwrap_or(self.speed);

            ui.spacing_mut().slider_width = (ui.available_width() - 150.0).max(60.0);
            theme::style_slider(ui, Ink::Index);
            let slider = Slider::new(&mut self.position, 0..=moves).clamping(SliderClamping::Edits).show_value(false);
            let scrubber = ui.add(slider.smart_aim(false).trailing_fill(true)).accessible_name("Move");
            self.playing_since.take_if(|_| scrubber.changed());
            ui.label(format!("Move {} of {}", Unit::Count.show(self.position as f64), Unit::Count.show(moves as f64)));
            scrubber.dragged()
        };
        ui.horizontal(show).inner
    }

    fn show_move(&mut self, ui: &mut Ui, scene: Scene, cued: &Cued, is_scrubbing: bool) {
        self.stage.sentence(ui, cued, self.position);
        let interval = if self.playing_since.is_some() { SPEEDS[self.speed].0.recip() } else { f64::INFINITY };
        let seconds = if is_scrubbing || interval < 0.1 { 0.0 } else { GLIDE_SECONDS.min(0.8 * interval) };
        let view = BarsView { position: self.position, by: self.by, seconds, most: bars_that_fit(ui) };
        let height = ((ui.clip_rect().bottom() - ui.cursor().top()) / 2.0 - 84.0).max(110.0);
        layout::split(ui, 0.54, |ui, part| match part {
            0 => self.stage.bars(ui, scene, cued, view),
            _ => self.show_plots(ui, scene.stale_if(!self.stage.is_current()), cued, height),
        });
    }

    fn show_plots(&mut self, ui: &mut Ui, scene: Scene, cued: &Cued, height: f32) {
        let (capping, snapshot, bound) = (cued.capping(), &cued.review.snapshot, cued.bound(self.position, self.by));
        let make = || {
            let mut ratios = charts::ratios(&cued.review, std::iter::once((cued.step, capping)));
            // The titles say what the axis would, and there is only the one step.
            ratios.series.iter_mut().take(1).for_each(|series| series.name.clear());
            [ratios, charts::tracks(snapshot, capping, &cued.replay, bound)]
        };
        let plots = self.plots.get((cued.replay.serial(), bound), make).clone();
        let now = capping.iteration_at(self.position.min(capping.moves.len())) as f64;
        for (mut lines, title) in plots.into_iter().zip(["Worst ratio to a bound (log scale)", "Weights by iteration"])
        {
            lines.guide(0, now, "", Ink::Focus);
            lines.axes[1].0.clear();
            if let Some(Hit::At(iteration)) = chart::show(ui, scene, &lines.titled(title), height) {
                self.go_to(cued.step, charts::position_of(capping, iteration));
                ui.ctx().request_repaint();
            }
        }
    }
}
