//! How a capping converges.

use crate::model::{Bound, Capping, Move, Review, Side, Unit};
use crate::present::chart::{Lines, Scale, Series, Stroke};
use crate::present::palette::Ink;

pub const ITERATION: (&str, Scale) = ("Iteration", Scale::Linear(Unit::Count));
const MOST_POINTS: usize = 500;
/// Breaches that differ by more than this factor are plotted on a log scale.
const WIDEST_LINEAR_SPAN: f64 = 100.0;

/// The iteration number of each move; a relaxation shares that of the move before it.
pub fn iterations(capping: &Capping) -> impl Iterator<Item = (f64, &Move)> {
    capping.moves.iter().scan(0.0, |iteration, made| {
        *iteration += f64::from(!made.is_relaxation());
        Some((*iteration, made))
    })
}

/// The number of moves made by the end of an iteration.
pub fn position_of(capping: &Capping, iteration: f64) -> usize {
    iterations(capping)
        .position(|(own, _)| own >= iteration.round())
        .filter(|_| iteration >= 0.5)
        .map_or(if iteration < 0.5 { 0 } else { capping.moves.len() }, |index| index + 1)
}

/// One move, as a point of the convergence.
pub struct Breach {
    iteration: f64,
    /// As a share of the bound: a weight of 6% is 20% past a maximum of 5%.
    excess: f64,
    is_relaxation: bool,
    /// Each kind has a name and a colour.
    kind: usize,
}

/// Whether there is a mark to draw for it. The move that settles all the bounds at once has none of its own.
pub fn has_mark(bound: &Bound) -> bool {
    bound.together.is_some() || bound.values.iter().any(|value| *value != bound.side.no_bound())
}

/// `done` is the number of iterations before this capping.
pub fn breaches(capping: &Capping, done: f64, kind: impl Fn(&Move) -> usize) -> impl Iterator<Item = Breach> {
    let marked: Vec<_> = capping.bounds.iter().map(has_mark).collect();
    let has_any = capping.moves.iter().any(|made| marked[made.bound]);
    iterations(capping).filter(move |(_, made)| marked[made.bound] || !has_any).map(move |(iteration, made)| {
        let ratio = made.ratio.max(made.ratio.recip());
        let excess = if capping.bounds[made.bound].side == Side::Max { ratio - 1.0 } else { 1.0 - ratio.recip() };
        let excess = if excess.is_finite() { excess.max(1e-7) } else { 1.0 };
        Breach { iteration: done + iteration, excess, is_relaxation: made.is_relaxation(), kind: kind(made) }
    })
}

/// How far the worst bound was broken at each iteration, through these cappings in turn.
pub fn ratios<'a>(review: &Review, cappings: impl Iterator<Item = (usize, &'a Capping)>) -> Lines {
    let (mut done, mut all, mut names) = (0.0, Vec::new(), Vec::new());
    for (kind, (step, capping)) in cappings.enumerate() {
        all.extend(breaches(capping, done, |_| kind));
        names.push(review.steps[step].title.to_string());
        done += capping.iterations() as f64;
    }
    convergence(&all, &names)
}

pub fn convergence(breaches: &[Breach], kinds: &[String]) -> Lines {
    let excesses = || breaches.iter().map(|breach| breach.excess);
    let (least, most) = (excesses().fold(f64::MAX, f64::min), excesses().fold(0.0, f64::max));
    let is_log = most > least * WIDEST_LINEAR_SPAN;
    let (label, scale) = match is_log {
        true => ("Past the bound by (log scale)", Scale::Log(Unit::Percent)),
        false => ("Past the bound by", Scale::Linear(Unit::Percent)),
    };
    let points = |is_wanted: &dyn Fn(&Breach) -> bool| {
        let point = |own: &Breach| [own.iteration, if is_log { own.excess.log10() } else { own.excess }];
        envelope(breaches.iter().filter(|own| is_wanted(own)).map(point).collect())
    };
    let mut lines = Lines::new(ITERATION, (label, scale));
    if !is_log {
        lines.guide(1, 0.0, "", Ink::Reference);
    }
    lines.add(Series::new("", Ink::Reference, Stroke::Line, points(&|own| !own.is_relaxation)));
    for (index, name) in kinds.iter().enumerate() {
        let own = points(&|own| own.kind == index && !own.is_relaxation);
        lines.add(Series::new(if kinds.len() > 1 { name } else { "" }, Ink::Series(index), Stroke::Dots, own));
    }
    lines.add(Series::new("Relaxation", Ink::Limit, Stroke::Diamonds, points(&|own| own.is_relaxation)));
    lines
}

/// Keeps the highest and lowest of each run of points, which draws the same as all of them.
pub fn envelope(points: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
    if points.len() <= MOST_POINTS {
        return points;
    }
    let extremes = |run: &[[f64; 2]]| {
        let by_height = |a: &&[f64; 2], b: &&[f64; 2]| a[1].total_cmp(&b[1]);
        let mut pair: Vec<_> =
            [run.iter().min_by(by_height), run.iter().max_by(by_height)].into_iter().flatten().copied().collect();
        pair.sort_by(|a, b| a[0].total_cmp(&b[0]));
        pair
    };
    points.chunks(points.len().div_ceil(MOST_POINTS / 2)).flat_map(extremes).collect()
}
