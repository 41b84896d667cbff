//! One capping at one move: its sentence, every family of bound, and the plots. The player and the lessons share it.

use egui::{Rect, Ui, UiBuilder, pos2, vec2};

use super::chart::{self, Hit};
use super::{layout, paint, text};
use crate::analysis::explain::Subject;
use crate::app::action::Scene;
use crate::app::state::job::{Live, Same};
use crate::app::theme;
use crate::model::{Grouping, Review};
use crate::present::chart::Chart;
use crate::present::charts::capping::position_of;
use crate::present::drawing::{Area, Drawing};
use crate::present::film::board::Board;
use crate::present::film::{Film, KEY, Pose, Still};
use crate::present::palette::Ink;

#[derive(Default)]
pub struct Stage {
    film: Live<(Same<Review>, usize), Option<Same<Film>>>,
    shot: Option<Shot>,
}

/// The move on show.
struct Shot {
    /// The serial of its film.
    film: usize,
    still: Still,
    plots: [Chart; 2],
    pose: Pose,
    /// While the bars glide: where from, and since when.
    glide: Option<(Pose, f64)>,
}

#[derive(Clone, Copy)]
pub struct Staging {
    /// The number of moves made.
    pub position: usize,
    /// How long the bars take to reach a new position.
    pub seconds: f64,
    /// The one family to show, if the capping has it.
    pub only: Option<Grouping>,
    pub with_plots: bool,
}

impl Stage {
    /// Call each frame, with a step that has a capping. During a drag the film may be a rerun behind the scene's.
    pub fn cue(&mut self, scene: Scene, step: usize) -> Option<Same<Film>> {
        self.film.follow(scene.workers, (scene.shown.review.clone(), step), |(review, step), progress| {
            Some(Film::new(review.0.clone(), *step, progress).map(Same::new)).filter(|_| !progress.is_cancelled())
        });
        self.film.latest()?.1.clone()
    }

    pub fn is_current(&self) -> bool {
        self.film.is_current()
    }

    /// It fills what is left of the window, with `tools` beside its legend. Returns the position of a point that was clicked.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        scene: Scene,
        film: &Same<Film>,
        staging: Staging,
        tools: impl FnOnce(&mut Ui),
    ) -> Option<usize> {
        let scene = scene.stale_if(!self.is_current());
        let shot = Shot::following(self.shot.take(), ui, film, staging);
        let shot = self.shot.insert(shot);
        layout::band(ui, Ink::Panel, |ui| {
            // Room for two lines keeps the bars still from move to move.
            let size = (ui.available_width() / 72.0).clamp(theme::NARRATION, 24.0).round();
            ui.set_min_height(2.0 * 1.4 * size + 1.0);
            text::narration_at(ui, &shot.still.sentence, size)
        });
        layout::row(ui, |ui| paint::show(ui, &Drawing::key(KEY, ui.available_width())), tools);

        let mut families: Vec<_> = film.groupings().enumerate().collect();
        if families.iter().any(|(_, own)| Some(*own) == staging.only) {
            families.retain(|(_, own)| Some(*own) == staging.only);
        }
        let board = Board::new(families.len(), staging.with_plots, [ui.available_width(), layout::height_left(ui)]);
        let (_, whole) = ui.allocate_space(vec2(ui.available_width(), board.height));
        let on_screen = |[left, top, right, bottom]: Area| {
            Rect::from_min_max(pos2(left, top), pos2(right, bottom)).translate(whole.min.to_vec2())
        };
        let inside = |ui: &mut Ui, area: Area, name: (&str, usize)| {
            ui.new_child(UiBuilder::new().max_rect(on_screen(area).shrink2(vec2(6.0, 2.0))).id_salt(name))
        };
        for (&(family, grouping), &area) in families.iter().zip(&board.families) {
            if families.len() > 1 && film.is_lit(family, &shot.still) {
                let (fill, edge) = (theme::colour(ui, Ink::Lit), theme::colour(ui, Ink::Focus));
                ui.painter().rect(on_screen(area), theme::RADIUS, fill, (1.0, edge), egui::StrokeKind::Inside);
            }
            let ui = &mut inside(ui, area, ("family", family));
            let bars = film.bars(
                family,
                &shot.still,
                &shot.pose,
                [ui.available_width(), ui.available_height() - chart::TITLE_HEIGHT],
            );
            if let Some(Hit::Key(code)) = chart::fill(ui, scene, &bars) {
                scene.select(Subject::new(&film.review.snapshot, grouping, code));
            }
        }
        let mut clicked = None;
        for (place, (plot, area)) in shot.plots.iter().zip(board.plots).enumerate() {
            if let Some(Hit::At(iteration)) = chart::fill(&mut inside(ui, area, ("plot", place)), scene, plot) {
                clicked = Some(position_of(film.capping(), iteration));
                ui.request_repaint();
            }
        }
        clicked
    }
}

impl Shot {
    /// The bars glide from wherever they are, forwards or back. To a new film they jump, so as to keep up with a slider.
    fn following(last: Option<Self>, ui: &Ui, film: &Same<Film>, staging: Staging) -> Self {
        let (position, now) = (staging.position.min(film.moves()), ui.input(|input| input.time));
        let mut shot = match last.filter(|last| last.film == film.serial()) {
            Some(last) if last.still.position == position => last,
            last => {
                let still = film.still_near(position, last.as_ref().map(|last| &last.still));
                let (plots, pose, glide) = (film.plots(&still), Pose::of(&still), last.map(|last| (last.pose, now)));
                Self { film: film.serial(), still, plots, pose, glide }
            }
        };
        if let Some((from, since)) = shot.glide.take() {
            let time = if staging.seconds > 0.0 { (now - since) / staging.seconds } else { 1.0 };
            shot.pose = from.towards(&shot.still, time);
            if time < 1.0 {
                shot.glide = Some((from, since));
                ui.request_repaint();
            }
        }
        shot
    }
}
