//! Random access to the states of one capping.

use std::sync::Arc;

use super::family::Family;
use crate::analysis::narrate;
use crate::analysis::replay::Frame;
use crate::model::{Capping, Move, Progress, Review, Step};

/// However long a capping is, only this many of its states are kept.
const CHECKPOINTS: usize = 32;
/// Beyond this many weights in all, the tracks pass over some moves.
const MOST_TRACKED: usize = 2_000_000;
/// The groups that are plotted at every move.
pub(super) const STARS: usize = 5;

pub struct Film {
    pub review: Arc<Review>,
    pub step: usize,
    pub(super) families: Vec<Family>,
    /// Every group that is ever fixed, the most often first; then the largest, if those are few.
    pub(super) tracks: Vec<Track>,
    /// The positions at which the tracks have a weight.
    pub(super) sampled: Vec<usize>,
    /// By sampled position and family: the most that any group holds then or later.
    peaks: Vec<Vec<f64>>,
    checkpoints: Vec<Frame>,
    stride: usize,
}

pub(super) struct Track {
    pub family: usize,
    pub group: usize,
    pub weights: Vec<f32>,
}

/// A capping just after one move.
pub struct Still {
    /// The number of moves made.
    pub position: usize,
    pub sentence: String,
    /// By family and group.
    pub(super) before: Vec<Vec<f64>>,
    pub(super) after: Vec<Vec<f64>>,
    /// By family: the value at the end of its scale.
    pub(super) reaches: Vec<f64>,
    pub(super) frame: Frame,
}

impl Film {
    /// `None` if the step has no capping, or the work was cancelled.
    pub fn new(review: Arc<Review>, step: usize, progress: &Progress) -> Option<Self> {
        let capping = review.steps.get(step)?.capping.as_ref()?;
        let limits: Vec<_> = review.limits.iter().filter(|limit| limit.step == step).collect();
        let (families, moves) = (Family::all(capping, &limits), capping.moves.len());
        let mut tracks = tracks(&families);
        let (stride, every) =
            (moves.div_ceil(CHECKPOINTS).max(8), (tracks.len() * moves).div_ceil(MOST_TRACKED).max(1));
        let (mut checkpoints, mut sampled, mut peaks) = (Vec::new(), Vec::new(), Vec::<Vec<f64>>::new());
        let mut frame = Frame::first(capping);
        for position in 0..=moves {
            if position % stride == 0 {
                checkpoints.push(frame.clone());
            }
            if position % every == 0 || position == moves {
                let totals = totals(&families, &frame);
                tracks.iter_mut().for_each(|track| track.weights.push(totals[track.family][track.group] as f32));
                peaks.push(totals.into_iter().map(|own| own.into_iter().fold(0.0, f64::max)).collect());
                sampled.push(position);
            }
            if progress.is_cancelled() {
                return None;
            }
            capping.moves.get(position).into_iter().for_each(|made| frame.advance(capping, made));
        }
        for place in (1..peaks.len()).rev() {
            peaks[place - 1] = peaks[place - 1].iter().zip(&peaks[place]).map(|(own, later)| own.max(*later)).collect();
        }
        Some(Self { review, step, families, tracks, sampled, peaks, checkpoints, stride })
    }

    pub fn of_step(&self) -> &Step {
        &self.review.steps[self.step]
    }

    pub fn capping(&self) -> &Capping {
        static NONE: Capping = Capping { rows: Vec::new(), start: Vec::new(), bounds: Vec::new(), moves: Vec::new() };
        self.of_step().capping.as_ref().unwrap_or(&NONE)
    }

    pub fn moves(&self) -> usize {
        self.capping().moves.len()
    }

    /// The move that led to a still.
    pub(super) fn made(&self, still: &Still) -> Option<&Move> {
        self.capping().moves.get(still.position.checked_sub(1)?)
    }

    /// After this many moves, or all that there are.
    pub fn still(&self, position: usize) -> Still {
        self.still_near(position, None)
    }

    /// The same, which is quicker to reach from a still of this film that is a little earlier.
    pub fn still_near(&self, position: usize, near: Option<&Still>) -> Still {
        let (capping, position) = (self.capping(), position.min(self.moves()));
        let earlier = position.saturating_sub(1);
        let checkpoint = earlier - earlier % self.stride;
        let (from, mut frame) = match near.filter(|near| (checkpoint..=earlier).contains(&near.position)) {
            Some(near) => (near.position, near.frame.clone()),
            None => (checkpoint, self.checkpoints[earlier / self.stride].clone()),
        };
        capping.moves[from..earlier].iter().for_each(|made| frame.advance(capping, made));
        let before = totals(&self.families, &frame);
        let sentence = match position {
            0 => narrate::opening(self.of_step()),
            _ => narrate::sentence(&self.review.snapshot, capping, earlier, &frame),
        };
        capping.moves[earlier..position].iter().for_each(|made| frame.advance(capping, made));
        Still {
            position,
            sentence,
            before,
            after: totals(&self.families, &frame),
            reaches: self.reaches(earlier),
            frame,
        }
    }

    /// A scale holds still, so that only the move shows, until the bars would never again fill half of it.
    fn reaches(&self, position: usize) -> Vec<f64> {
        let to_come = &self.peaks[self.sampled.partition_point(|own| *own <= position) - 1];
        let halved = |(first, peak): (&f64, &f64)| first / (first / peak).log2().floor().max(0.0).exp2();
        self.peaks[0].iter().zip(to_come).map(halved).collect()
    }
}

fn totals(families: &[Family], frame: &Frame) -> Vec<Vec<f64>> {
    families.iter().map(|family| family.partition.totals(&frame.weights)).collect()
}

fn tracks(families: &[Family]) -> Vec<Track> {
    let mut tracks = Vec::new();
    for (index, family) in families.iter().enumerate() {
        let fixed = (0..family.start.len()).filter(|&group| family.times_fixed[group] > 0);
        let largest = family.cast.iter().copied().take(STARS).filter(|&group| family.times_fixed[group] == 0);
        tracks.extend(fixed.chain(largest).map(|group| Track { family: index, group, weights: Vec::new() }));
    }
    let rank = |track: &Track| {
        let family = &families[track.family];
        (family.times_fixed[track.group], family.start[track.group])
    };
    tracks.sort_by(|a, b| rank(b).0.cmp(&rank(a).0).then(rank(b).1.total_cmp(&rank(a).1)));
    tracks
}
