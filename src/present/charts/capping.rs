//! The charts of a capping step.

use crate::analysis::replay::{Frame, Replay};
use crate::model::{Capping, Move, Review, Snapshot, Unit, counted};
use crate::present::chart::{Bar, Bars, Chart, Kind, Lines, Scale, Series, Stroke};
use crate::present::palette::Ink;

const ITERATION: (&str, Scale) = ("Iteration", Scale::Linear(Unit::Count));
const MOST_POINTS: usize = 500;

/// The iteration number of each move; a relaxation shares that of the move before it.
fn iterations(capping: &Capping) -> impl Iterator<Item = (f64, &Move)> {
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

/// How far the worst bound was broken at each iteration, through these cappings in turn.
pub fn ratios<'a>(review: &Review, cappings: impl Iterator<Item = (usize, &'a Capping)>) -> Lines {
    let mut lines = Lines::new(ITERATION, ("Weight over its bound (log scale)", Scale::LogRatio));
    let (mut done, mut relaxations) = (0.0, Vec::new());
    for (index, (step, capping)) in cappings.enumerate() {
        let point = |(iteration, made): (f64, &Move)| {
            [done + iteration, (made.ratio.max(made.ratio.recip()) - 1.0).max(1e-12).log10()]
        };
        relaxations.extend(iterations(capping).filter(|(_, made)| made.is_relaxation()).map(point));
        let stroke = if capping.moves.len() > 80 { Stroke::Line } else { Stroke::Dotted };
        let points = iterations(capping).filter(|(_, made)| !made.is_relaxation()).map(point);
        lines.add(Series::new(&review.steps[step].title, Ink::Series(index), stroke, envelope(points.collect())));
        done += capping.iterations() as f64;
    }
    lines.add(Series::new("Relaxation", Ink::Limit, Stroke::Diamonds, relaxations));
    lines
}

/// Keeps the highest and lowest of each run of points, which draws the same as all of them.
fn envelope(points: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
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

/// The weights of the groups that one bound is on, by iteration.
pub fn tracks(snapshot: &Snapshot, capping: &Capping, replay: &Replay, bound: usize) -> Lines {
    let partition = &capping.bounds[bound].partition;
    let mut lines = Lines::new(ITERATION, ("Weight", Scale::Linear(Unit::Percent)));
    let own = replay.tracks.iter().filter(|track| capping.bounds[track.bound].partition.grouping == partition.grouping);
    for (index, track) in own.enumerate() {
        let points =
            std::iter::once(0.0).chain(iterations(capping).map(|(iteration, _)| iteration)).zip(&track.weights);
        let points = envelope(points.map(|(iteration, weight)| [iteration, *weight]).collect());
        lines.add(Series::new(partition.name(snapshot, track.group), Ink::Series(index), Stroke::Line, points));
    }
    lines
}

/// One move of a capping, part of the way through.
pub struct Moment<'a> {
    pub before: &'a Frame,
    pub after: &'a Frame,
    /// `None` before the first move.
    pub made: Option<&'a Move>,
    /// From 0 to 1.
    pub progress: f64,
}

/// The groups of one bound as bars. They keep the order and the scale of the start, so that only the move shows.
pub fn state(snapshot: &Snapshot, capping: &Capping, bound: usize, moment: &Moment, most: usize) -> Chart {
    let partition = &capping.bounds[bound].partition;
    let [start, before, after] =
        [&capping.start, &moment.before.weights, &moment.after.weights].map(|weights| partition.totals(weights));
    let own_move = moment.made.filter(|made| capping.bounds[made.bound].partition.grouping == partition.grouping);
    let targets: Vec<_> = own_move
        .iter()
        .flat_map(|made| made.targets())
        .map(|(group, _)| group)
        .chain(own_move.map(|made| made.group))
        .collect();

    let larger_first = |a: &usize, b: &usize| start[*b].total_cmp(&start[*a]).then(a.cmp(b));
    let mut shown: Vec<_> = (0..partition.len()).collect();
    if shown.len() > most {
        shown.select_nth_unstable_by(most, larger_first);
        shown.truncate(most);
    }
    shown.sort_by(larger_first);
    if let (Some(target), Some(last)) =
        (targets.iter().find(|target| !shown.contains(target)), shown.len().checked_sub(1))
    {
        shown[last] = *target;
    }

    let bar = |&group: &usize| {
        let change = after[group] - before[group];
        let (ink, mark) = match change {
            _ if targets.contains(&group) => (Ink::Focus, "▶"),
            _ if change.abs() < 1e-13 => (Ink::Index, ""),
            _ => (Ink::Gain, if change > 0.0 { "↑" } else { "↓" }),
        };
        let mut bounds = [None; 2];
        for (own, values) in capping
            .bounds
            .iter()
            .zip(&moment.after.bounds)
            .filter(|(own, _)| own.partition.grouping == partition.grouping)
        {
            bounds[own.side as usize] =
                Some(values[group]).filter(|value| value.is_finite() && *value > 0.0).or(bounds[own.side as usize]);
        }
        let value = before[group] + change * moment.progress;
        Bar {
            reference: Some(before[group]),
            bounds,
            ink,
            mark,
            ..Bar::new(partition.name(snapshot, group), partition.codes[group], value)
        }
    };
    let noun = snapshot.grouping_noun(partition.grouping);
    let legend = [
        (Ink::Focus, "Being fixed"),
        (Ink::Gain, "Takes up the difference"),
        (Ink::Index, "Unchanged"),
        (Ink::Reference, "Before"),
    ];
    let hidden = partition.len() - shown.len();
    let bars = Bars {
        bars: shown.iter().map(bar).collect(),
        legend: legend.map(|(ink, label)| (ink, label.into())).into(),
        headings: ["Now".into(), "Before".into()],
        reach: start.iter().copied().fold(0.0, f64::max),
        footnote: if hidden > 0 { format!("And {}, not shown.", counted(hidden, noun)) } else { String::new() },
    };
    Chart { title: format!("Weights by {noun}"), kind: Kind::Bars(bars) }
}
