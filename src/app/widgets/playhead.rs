//! A place in the cappings of a review, and the clock that moves it on. The player and the lessons share it.

use egui::Ui;

use crate::model::Review;

const NORMAL: f64 = 0.4;
const GLIDE_SECONDS: f64 = 0.8;

/// Each capping step that moved a weight, as (index, moves).
pub type Reel = [(usize, usize)];

pub fn reel_of(review: &Review) -> Vec<(usize, usize)> {
    review.cappings().map(|(step, capping)| (step, capping.moves.len())).collect()
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Speed {
    Slow,
    #[default]
    Normal,
    /// The first moves can be read, and the rest go by ever faster.
    Quickening,
    Fast,
    VeryFast,
}

impl Speed {
    pub const ALL: [Self; 5] = [Self::Slow, Self::Normal, Self::Quickening, Self::Fast, Self::VeryFast];

    pub fn label(self) -> &'static str {
        match self {
            Self::Slow => "Slow",
            Self::Normal => "Normal",
            Self::Quickening => "Quickening",
            Self::Fast => "Fast",
            Self::VeryFast => "Very fast",
        }
    }

    fn moves_a_second(self, position: usize) -> f64 {
        match self {
            Self::Slow => NORMAL / 2.0,
            Self::Normal => NORMAL,
            Self::Quickening => (NORMAL * (position as f64 / 4.0).max(1.0).powi(2)).min(200.0),
            Self::Fast => 2.0,
            Self::VeryFast => 20.0,
        }
    }
}

#[derive(Default)]
pub struct Playhead {
    /// The index of a step of the review.
    pub step: usize,
    /// The number of moves made.
    pub position: usize,
    pub speed: Speed,
    /// While it plays: when the move on show began.
    playing_since: Option<f64>,
}

impl Playhead {
    pub fn playing_from(ui: &Ui, step: usize, speed: Speed) -> Self {
        Self { step, position: 0, speed, playing_since: Some(ui.input(|input| input.time)) }
    }

    pub fn go_to(&mut self, step: usize, position: usize) {
        (self.step, self.position, self.playing_since) = (step, position, None);
    }

    pub fn is_playing(&self) -> bool {
        self.playing_since.is_some()
    }

    /// The moves of its step.
    pub fn moves(&self, reel: &Reel) -> usize {
        reel.get(self.place_in(reel)).map_or(0, |(_, moves)| *moves)
    }

    /// How long the bars may take to arrive.
    pub fn glide_seconds(&self) -> f64 {
        match self.interval() {
            _ if !self.is_playing() => GLIDE_SECONDS,
            ..0.1 => 0.0,
            interval => GLIDE_SECONDS.min(0.8 * interval),
        }
    }

    pub fn step_by(&mut self, reel: &Reel, by: isize) {
        self.playing_since = None;
        self.shift(reel, by);
    }

    pub fn play_or_pause(&mut self, ui: &Ui, reel: &Reel) {
        if self.playing_since.take().is_some() {
            return;
        }
        match reel.first().filter(|_| self.is_at_end(reel)) {
            Some(&(first, _)) => self.go_to(first, 0),
            None => self.shift(reel, 1),
        }
        self.playing_since = Some(ui.input(|input| input.time));
    }

    /// Call each frame. It keeps within the reel, which a slider may have changed, and moves on if it is playing.
    pub fn run(&mut self, ui: &Ui, reel: &Reel) {
        let Some(&(step, moves)) = reel.get(self.place_in(reel)) else { return self.playing_since = None };
        (self.step, self.position) = (step, if step == self.step { self.position.min(moves) } else { 0 });
        let (Some(since), now) = (self.playing_since, ui.input(|input| input.time)) else { return };
        // Time spent in another view does not count.
        let due = ((now - since).min(self.interval() + 0.1) / self.interval()) as isize;
        self.shift(reel, due);
        let since = if due > 0 { now } else { since };
        self.playing_since = (!self.is_at_end(reel)).then_some(since);
        ui.ctx().request_repaint_after_secs((since + self.interval() - now).max(0.0) as f32);
    }

    fn interval(&self) -> f64 {
        self.speed.moves_a_second(self.position).recip()
    }

    fn place_in(&self, reel: &Reel) -> usize {
        reel.iter().position(|(step, _)| *step == self.step).unwrap_or(0)
    }

    fn is_at_end(&self, reel: &Reel) -> bool {
        reel.last() == Some(&(self.step, self.position))
    }

    /// The start of the next step follows the last move of this one.
    fn shift(&mut self, reel: &Reel, by: isize) {
        let (place, moves) = (self.place_in(reel), self.moves(reel));
        (self.step, self.position) = match (reel.get(place + 1), reel[..place].last()) {
            (Some(&(step, _)), _) if by > 0 && self.position == moves => (step, 0),
            (_, Some(&end)) if by < 0 && self.position == 0 => end,
            _ => (self.step, self.position.saturating_add_signed(by).min(moves)),
        };
    }
}
