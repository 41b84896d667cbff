//! One capping at one move: the sentence that tells it, and the bars on their way. The player and lessons share it.

use egui::Ui;

use super::chart::{self, Hit};
use super::{layout, text};
use crate::analysis::explain::Subject;
use crate::analysis::narrate;
use crate::analysis::replay::{Frame, Replay};
use crate::app::action::Scene;
use crate::app::state::job::{Live, Memo, Same};
use crate::model::{Capping, Grouping, Review};
use crate::present::charts::capping::{self as charts, Moment};
use crate::present::palette::Ink;

const BAR_HEIGHT: f32 = 22.0;

/// A capping that is ready to be shown. During a drag it may be a rerun behind the scene's.
#[derive(Clone)]
pub struct Cued {
    pub review: Same<Review>,
    pub step: usize,
    pub replay: Same<Replay>,
}

impl Cued {
    pub fn capping(&self) -> &Capping {
        static NONE: Capping = Capping { rows: Vec::new(), start: Vec::new(), bounds: Vec::new(), moves: Vec::new() };
        self.review.steps[self.step].capping.as_ref().unwrap_or(&NONE)
    }

    /// The bound whose groups are shown: the first on `by`, or else that of the move in hand.
    pub fn bound(&self, position: usize, by: Option<Grouping>) -> usize {
        let capping = self.capping();
        let chosen = capping.bounds.iter().position(|bound| Some(bound.partition.grouping) == by);
        let made = capping.moves.get(position.min(capping.moves.len()).saturating_sub(1));
        chosen.or(made.map(|made| made.bound)).unwrap_or(0)
    }
}

struct Told {
    before: Frame,
    after: Frame,
    sentence: String,
}

#[derive(Default)]
pub struct Stage {
    replay: Live<(Same<Review>, usize), Same<Replay>>,
    told: Memo<(usize, usize), Told>,
    /// The step and position on show, and since when.
    entered: Option<((usize, usize), f64)>,
}

impl Stage {
    /// Call each frame, with a step that has a capping.
    pub fn cue(&mut self, scene: Scene, step: usize) -> Option<Cued> {
        self.replay.follow(scene.workers, (scene.shown.review.clone(), step), |(review, step), progress| {
            Replay::new(review.steps[*step].capping.as_ref()?, progress).map(Same::new)
        });
        let ((review, step), replay) = self.replay.latest()?;
        Some(Cued { review: review.clone(), step: *step, replay: replay.clone() })
    }

    pub fn is_current(&self) -> bool {
        self.replay.is_current()
    }

    fn told(&mut self, cued: &Cued, position: usize) -> &Told {
        let capping = cued.capping();
        self.told.get((cued.replay.serial(), position), || {
            let before = cued.replay.frame(capping, position.saturating_sub(1));
            let (mut after, step) = (before.clone(), &cued.review.steps[cued.step]);
            let sentence = match position.checked_sub(1) {
                Some(index) => {
                    after.advance(capping, &capping.moves[index]);
                    narrate::sentence(&cued.review.snapshot, capping, index, &before)
                }
                None => format!("Before the first move of \"{}\". {}", step.title, step.summary),
            };
            Told { before, after, sentence }
        })
    }

    pub fn sentence(&mut self, ui: &mut Ui, cued: &Cued, position: usize) {
        let sentence = &self.told(cued, position.min(cued.capping().moves.len())).sentence;
        layout::band(ui, Ink::Panel, |ui| {
            // Room for two lines keeps the bars still from move to move.
            ui.set_min_height(44.0);
            text::narration(ui, sentence)
        });
    }

    pub fn bars(&mut self, ui: &mut Ui, scene: Scene, cued: &Cued, view: BarsView) {
        let (capping, now) = (cued.capping(), ui.input(|input| input.time));
        let position = view.position.min(capping.moves.len());
        self.entered.take_if(|(own, _)| *own != (cued.step, position));
        let since = self.entered.get_or_insert(((cued.step, position), now)).1;
        let share = if view.seconds > 0.0 && position > 0 { ((now - since) / view.seconds).min(1.0) } else { 1.0 };
        if share < 1.0 {
            ui.ctx().request_repaint();
        }
        let (scene, bound) = (scene.stale_if(!self.is_current()), cued.bound(position, view.by));
        let Told { before, after, .. } = self.told(cued, position);
        let made = position.checked_sub(1).map(|index| &capping.moves[index]);
        let moment = Moment { before, after, made, progress: share * share * (3.0 - 2.0 * share) };
        let bars = charts::state(&cued.review.snapshot, capping, bound, &moment, view.most);
        if let Some(Hit::Key(code)) = chart::show(ui, scene, &bars, view.most as f32 * BAR_HEIGHT) {
            scene.select(Subject::new(&cued.review.snapshot, capping.bounds[bound].partition.grouping, code));
        }
    }
}

#[derive(Clone, Copy)]
pub struct BarsView {
    /// The number of moves made.
    pub position: usize,
    pub by: Option<Grouping>,
    /// How long the bars take to reach a new position.
    pub seconds: f64,
    pub most: usize,
}

/// How many bars fit in what is left of the window.
pub fn bars_that_fit(ui: &Ui) -> usize {
    (((ui.clip_rect().bottom() - ui.cursor().top() - 110.0) / BAR_HEIGHT) as usize).clamp(8, 40)
}
