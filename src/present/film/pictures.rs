//! The charts of one moment of a film.

use super::family::{Aggregate, Family, fixed_by};
use super::reel::{Film, STARS, Still, Track};
use crate::model::{Grouping, Move, Side, Unit, capitalised, counted};
use crate::present::chart::{Bar, Bars, Chart, Kind, Lines, Scale, Series, Stroke};
use crate::present::charts::capping::{ITERATION, breaches, convergence, envelope, iterations};
use crate::present::charts::together;
use crate::present::drawing::{bars_that_fit, shortened};
use crate::present::palette::Ink;

/// One legend serves the bars of every family. Each entry is (colour, sign, label).
pub const KEY: [(Ink, &str, &str); 5] = [
    (Ink::Focus, "▶", "Being fixed"),
    (Ink::Gain, "↑", "Takes up the difference"),
    (Ink::Limit, "✗", "Past its bound"),
    (Ink::Limit, "]", "Bound"),
    (Ink::Reference, "■", "Before this move"),
];

/// A bound counts as broken beyond this share of itself, which is the finest that a book works to.
const TOLERANCE: f64 = 5.1e-6;

/// The bars as they stand. Between two stills they are on their way.
#[derive(Clone)]
pub struct Pose {
    /// By family and group.
    weights: Vec<Vec<f64>>,
    reaches: Vec<f64>,
}

impl Pose {
    pub fn of(still: &Still) -> Self {
        Self { weights: still.after.clone(), reaches: still.reaches.clone() }
    }

    /// With `time` from 0 to 1 of the way there. It sets off and arrives gently.
    pub fn towards(&self, still: &Still, time: f64) -> Self {
        if time >= 1.0 {
            return Self::of(still);
        }
        let share = time * time * (3.0 - 2.0 * time);
        let between = |(from, to): (&Vec<f64>, &Vec<f64>)| {
            from.iter().zip(to).map(|(from, to)| from + (to - from) * share).collect()
        };
        let weights = self.weights.iter().zip(&still.after).map(between).collect();
        Self { weights, reaches: between((&self.reaches, &still.reaches)) }
    }
}

impl Film {
    /// The grouping of each family.
    pub fn groupings(&self) -> impl Iterator<Item = Grouping> {
        self.families.iter().map(|family| family.partition.grouping)
    }

    /// Whether the move is made on this family.
    pub fn is_lit(&self, family: usize, still: &Still) -> bool {
        self.made(still).is_some_and(|made| self.families[family].makes(made))
    }

    /// One family's groups against their bounds, as many as fit in `size`. Each bar's key is its group's code.
    pub fn bars(&self, index: usize, still: &Still, pose: &Pose, size: [f32; 2]) -> Chart {
        let (snapshot, family) = (&self.review.snapshot, &self.families[index]);
        let (partition, now, made) = (&family.partition, &pose.weights[index], self.made(still));
        let being_fixed = made.filter(|made| family.makes(made)).map(fixed_by).unwrap_or_default();
        let mut chart =
            Bars { headings: ["Now".into(), "Before".into()], reach: pose.reaches[index], ..Bars::default() };
        for Aggregate { bound, among, max, counts } in &family.aggregates {
            let counted = |weights: &[f64]| -> Vec<f64> {
                weights.iter().zip(counts).map(|(weight, counts)| if *counts { *weight } else { 0.0 }).collect()
            };
            let mut stack = together::stack(*among, *max, &counted(now), |group| partition.name(snapshot, group));
            let first = together::members(*among, &counted(&family.start));
            stack.reach = first.into_iter().map(|group| family.start[group]).sum();
            stack.is_lit = made.is_some_and(|made| made.bound == *bound);
            chart.stacks.push(stack);
            chart.threshold = chart.threshold.or(together::threshold(*among));
        }

        let in_force: Vec<_> = family.bounds.iter().copied().filter(|&bound| self.is_in_force(bound, still)).collect();
        let shown = family.on_show(bars_that_fit(&chart, size, partition.len()), &being_fixed);
        let bar = |&group: &usize| {
            let [min, max] = [Side::Min, Side::Max].map(|side| self.tightest(&in_force, still, side, group));
            let is_past = min.is_some_and(|min| now[group] < min * (1.0 - TOLERANCE))
                || max.is_some_and(|max| now[group] > max * (1.0 + TOLERANCE));
            let change = still.after[index][group] - still.before[index][group];
            let arrow = if change > 0.0 { "↑" } else { "↓" };
            let (ink, mark) = match () {
                () if being_fixed.contains(&group) => (Ink::Focus, "▶"),
                () if change.abs() < 1e-13 => (Ink::Index, ""),
                () if being_fixed.is_empty() => (Ink::Index, arrow),
                () => (Ink::Gain, arrow),
            };
            let mark = if is_past && ink != Ink::Focus { "✗" } else { mark };
            // The threshold has its own line, so the bracket stays where the Overview has it.
            let max = if max.is_some() && max == chart.threshold { self.loosest_max(family, still) } else { max };
            let bar = Bar::new(partition.name(snapshot, group), partition.codes[group], now[group]);
            Bar { reference: Some(still.before[index][group]), bounds: [min, max], ink, mark, is_past, ..bar }
        };
        chart.bars = shown.iter().map(bar).collect();
        let noun = snapshot.grouping_noun(partition.grouping);
        if let hidden @ 1.. = partition.len() - shown.len() {
            chart.footnote = format!("And {}, not shown.", counted(hidden, noun));
        }
        Chart { title: format!("Weights by {noun}"), kind: Kind::Bars(chart) }
    }

    /// A bound that no parameter states comes from the moves before it, so it is not shown ahead of them.
    fn is_in_force(&self, bound: usize, still: &Still) -> bool {
        let capping = self.capping();
        capping.bounds[bound].note.is_none()
            || still.position == self.moves()
            || capping.moves[..=still.position].iter().any(|made| made.bound == bound)
    }

    fn tightest(&self, bounds: &[usize], still: &Still, side: Side, group: usize) -> Option<f64> {
        let own = bounds.iter().filter(|&&bound| self.capping().bounds[bound].side == side);
        let values =
            own.map(|&bound| still.frame.bounds[bound][group]).filter(|value| value.is_finite() && *value > 0.0);
        values.reduce(if side == Side::Min { f64::max } else { f64::min })
    }

    fn loosest_max(&self, family: &Family, still: &Still) -> Option<f64> {
        family.cast.iter().filter_map(|&group| self.tightest(&family.bounds, still, Side::Max, group)).reduce(f64::max)
    }

    /// The convergence, then the weights, each by iteration and with a line at the still.
    pub fn plots(&self, still: &Still) -> [Chart; 2] {
        let (snapshot, capping) = (&self.review.snapshot, self.capping());
        let name = |family: &Family| capitalised(snapshot.grouping_noun(family.partition.grouping));
        let names: Vec<_> = self.families.iter().map(name).collect();
        let family_of = |made: &Move| self.families.iter().position(|family| family.makes(made)).unwrap_or(0);
        let moves: Vec<_> = breaches(capping, 0.0, family_of).collect();
        let plots = [
            (convergence(&moves, &names), "How far past the bound, by iteration"),
            (self.weights(still), "Weights by iteration"),
        ];
        plots.map(|(mut lines, title)| {
            // Every position is on the axis, so that it stays still; and the title says what its labels would.
            [0, capping.iterations()].into_iter().for_each(|end| lines.guide(0, end as f64, "", Ink::Grid));
            lines.guide(0, capping.iteration_at(still.position) as f64, "", Ink::Focus);
            lines.axes.iter_mut().for_each(|(label, _)| label.clear());
            lines.titled(title)
        })
    }

    /// The same few groups at every move, whatever their family, and the one being fixed.
    fn weights(&self, still: &Still) -> Lines {
        let made = self.made(still);
        let being_fixed = made.map(fixed_by).unwrap_or_default();
        let is_being_fixed = |track: &Track| {
            made.is_some_and(|made| self.families[track.family].makes(made)) && being_fixed.contains(&track.group)
        };
        let (stars, others) = self.tracks.split_at(STARS.min(self.tracks.len()));
        let shown = stars.iter().chain(others.iter().filter(|track| is_being_fixed(track)).take(2));
        let by_position: Vec<_> =
            std::iter::once(0.0).chain(iterations(self.capping()).map(|(iteration, _)| iteration)).collect();
        let mut lines = Lines::new(ITERATION, ("Weight", Scale::Linear(Unit::Percent)));
        for (place, track) in shown.enumerate() {
            let point = |(&position, &weight): (&usize, &f32)| [by_position[position], f64::from(weight)];
            lines.add(Series::new(
                shortened(&self.families[track.family].partition.name(&self.review.snapshot, track.group), 170.0),
                Ink::Series(place),
                if is_being_fixed(track) { Stroke::Bold } else { Stroke::Line },
                envelope(self.sampled.iter().zip(&track.weights).map(point).collect()),
            ));
        }
        lines
    }
}
