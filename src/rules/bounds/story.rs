//! Tells a solution as moves that one could make by hand.
//!
//! Each move mends the bound that is furthest out, among those that bind in the end, and the others pay pro rata. Such
//! moves approach the solution but never reach it, so once they are too small to see, a last move goes the rest of the way.

use std::sync::Arc;

use super::convex::Solution;
use super::largest;
use super::reduced::{Origin, Row};
use super::term::Term;
use crate::model::{
    Bound, Capping, Grouping, Move, MoveKind, Partition, Receivers, Side, Snapshot, Spread, counted, normalise, percent,
};
use crate::rules::fill::fill;

const MOST_MOVES: usize = 30;
/// A move of a whole grouping records a weight for each of its groups.
const MOST_WHOLE_MOVES: usize = 8;
/// With more groups than this out of bounds, a grouping is filled in one move.
const MOST_ONE_BY_ONE: usize = 8;
const VISIBLE_RATIO: f64 = 1.001;
/// The trace's name for a move that no one bound makes.
const ALL_BOUNDS: &str = "all_bounds";

struct Story<'a> {
    snapshot: &'a Snapshot,
    terms: &'a [Term],
    solution: &'a Solution<'a>,
    capping: &'a mut Capping,
    /// By cell.
    weights: Vec<f64>,
    whole_moves: usize,
}

/// The capping's bounds must be those of the terms, in order.
pub fn tell(snapshot: &Snapshot, terms: &[Term], solution: &Solution, capping: &mut Capping) {
    let mut weights = solution.reduced.start.clone();
    normalise(&mut weights);
    let mut story = Story { snapshot, terms, solution, capping, weights, whole_moves: 0 };
    if solution.problem.has_shut_out_some() {
        let (before, after) = (story.capping.start.clone(), story.by_member());
        story.reweigh(
            "Groups with a maximum of 0% leave, and the others take their weight pro rata.".into(),
            &before,
            &after,
        );
    }
    let binding: Vec<_> = solution.reduced.rows.iter().filter(|row| row.price != 0.0).collect();
    binding.iter().for_each(|row| story.tilt(row));
    while story.capping.moves.len() < MOST_MOVES && story.whole_moves < MOST_WHOLE_MOVES {
        let broken: Vec<_> = binding.iter().filter_map(|row| story.breach(row)).collect();
        let Some(worst) = broken.iter().max_by(|a, b| a.ratio.total_cmp(&b.ratio)) else { break };
        let family = |breach: &Breach| if let Origin::Group(family, _) = breach.origin { Some(family) } else { None };
        let alike = || broken.iter().filter(|other| family(other) == family(worst));
        match worst.origin {
            Origin::Group(family, group) if alike().count() > MOST_ONE_BY_ONE => story.fill(worst, family, group),
            Origin::Group(family, group) => story.set_one(worst, family, group),
            Origin::Pool(pool) => story.cut_pool(worst, pool),
            Origin::Top(top) => story.cut_largest(worst, top),
            Origin::Whole | Origin::Mean(_) => break,
        }
    }
    let told = story.by_member();
    if told.iter().zip(&solution.weights).any(|(told, exact)| (told - exact).abs() > 1e-13) {
        let reason = "The bounds now settle together, at the nearest weights that hold them all.";
        story.reweigh(reason.into(), &told, &solution.weights);
    }
}

#[derive(Clone, Copy)]
struct Breach<'a> {
    row: &'a Row,
    origin: Origin,
    side: Side,
    total: f64,
    limit: f64,
    ratio: f64,
}

impl Story<'_> {
    fn by_member(&self) -> Vec<f64> {
        self.solution.reduced.expand(&self.solution.problem, &self.weights).collect()
    }

    fn by_group(&self, row: &Row) -> Vec<f64> {
        row.by_group().map(|entries| entries.iter().map(|&(cell, _)| self.weights[cell]).sum()).collect()
    }

    fn breach<'a>(&self, row: &'a Row) -> Option<Breach<'a>> {
        let (side, limit) = if row.price > 0.0 { (Side::Max, row.max) } else { (Side::Min, row.min) };
        let (origin, total) = match row.origin(side) {
            Origin::Whole | Origin::Mean(_) => return None,
            Origin::Top(top) => {
                let mut totals = self.by_group(row);
                totals.sort_unstable_by(|a, b| b.total_cmp(a));
                (Origin::Top(top), totals.iter().take(self.solution.problem.tops[top].which).sum())
            }
            origin => (origin, row.total(&self.weights)),
        };
        let ratio = side.ratio(total, limit);
        (ratio > VISIBLE_RATIO && total > 0.0 && total < 1.0 - 1e-9).then_some(Breach {
            row,
            origin,
            side,
            total,
            limit,
            ratio,
        })
    }

    /// The bound that gives a group the limit that it breaks.
    fn bound_of(&self, breach: &Breach, family: usize, group: usize) -> usize {
        let grouping = self.solution.problem.families[family].partition.grouping;
        let gives = |bound: &Bound| {
            (bound.partition.grouping, bound.side) == (grouping, breach.side) && bound.values[group] == breach.limit
        };
        self.capping.bounds.iter().position(gives).unwrap_or_default()
    }

    fn push(&mut self, breach: &Breach, bound: usize, group: usize, kind: MoveKind) {
        let Breach { total: before, limit, ratio, .. } = *breach;
        let others = (1.0 - limit) / (1.0 - before);
        self.weights.iter_mut().for_each(|weight| *weight *= others);
        breach.row.entries.iter().for_each(|&(cell, _)| self.weights[cell] *= limit / before / others);
        let receivers = Receivers::Everyone;
        self.capping.moves.push(Move { bound, group, ratio, before, after: limit, limit, receivers, kind });
    }

    fn set_one(&mut self, breach: &Breach, family: usize, group: usize) {
        self.push(breach, self.bound_of(breach, family, group), group, MoveKind::One);
    }

    fn cut_pool(&mut self, breach: &Breach, pool: usize) {
        let (problem, reduced) = (&self.solution.problem, &self.solution.reduced);
        let pool = &problem.pools[pool];
        let partition = &problem.families[pool.family].partition;
        let target = |&group: &usize| {
            let own = breach.row.entries.iter().filter(|(cell, _)| partition.group(reduced.member_of[*cell]) == group);
            (group, own.map(|&(cell, _)| self.weights[cell]).sum::<f64>() / breach.ratio)
        };
        let targets = pool.which.0.iter().map(target).collect();
        self.push(breach, pool.term, pool.which.0[0], MoveKind::Several("The large ones", targets));
    }

    /// A pro rata fill of the watched groups, with all the others as one more.
    fn fill(&mut self, breach: &Breach, index: usize, group: usize) {
        let (family, reduced) = (&self.solution.problem.families[index], &self.solution.reduced);
        let (watched, rest) = (&reduced.watched[index], reduced.watched[index].len());
        let place = |&member: &usize| watched.binary_search(&family.partition.group(member)).unwrap_or(rest);
        let places: Vec<_> = reduced.member_of.iter().map(place).collect();
        let mut totals = vec![0.0; rest + 1];
        places.iter().zip(&self.weights).for_each(|(&place, weight)| totals[place] += weight);
        let is_bound = |place: usize| place < rest && totals[place] > 0.0;
        let range = |place| {
            if is_bound(place) {
                (family.min[watched[place]], family.max[watched[place]])
            } else {
                (0.0, f64::INFINITY)
            }
        };
        let filled = fill(&totals, 1.0, Spread::ProRata, range);
        let held =
            counted(filled.stopped.iter().flatten().count(), self.snapshot.grouping_noun(family.partition.grouping));
        let factors = places.iter().map(|&place| filled.weights[place] / totals[place].max(1e-300)).collect();
        let reason = format!("A pro rata fill holds {held} at a bound.");
        self.scale(breach, (self.bound_of(breach, index, group), group), reason, factors);
    }

    fn cut_largest(&mut self, breach: &Breach, top: usize) {
        let (top, totals) = (&self.solution.problem.tops[top], self.by_group(breach.row));
        // Cut so far that, once the others have taken up the difference, the largest are at their maximum.
        let others = (1.0 - breach.limit) / (1.0 - breach.total);
        let (price, shares) = largest::cut(&totals, top.which, breach.limit / others);
        let mut factors = vec![1.0; self.weights.len()];
        for (entries, share) in breach.row.by_group().zip(shares) {
            entries.iter().for_each(|&(cell, _)| factors[cell] = (-price * share).exp());
        }
        let first = (0..totals.len()).max_by(|&a, &b| totals[a].total_cmp(&totals[b])).unwrap_or_default();
        let reason = format!(
            "The largest {} total {}, above their maximum of {}. They are cut, with any that would overtake them, and the \
             others gain pro rata.",
            top.which,
            percent(breach.total),
            percent(breach.limit),
        );
        self.scale(breach, (top.term, breach.row.groups[first].0), reason, factors);
    }

    /// A move of every group of one grouping, by factors that are by cell.
    fn scale(&mut self, breach: &Breach, (bound, group): (usize, usize), reason: String, factors: Vec<f64>) {
        let partition = self.capping.bounds[bound].partition.clone();
        // The group is watched, so its cells are its own.
        let cells = self.solution.reduced.member_of.iter().zip(&self.weights);
        let before = cells.filter(|(member, _)| partition.group(**member) == group).map(|(_, weight)| weight).sum();
        self.weights.iter_mut().zip(factors).for_each(|(weight, factor)| *weight *= factor);
        normalise(&mut self.weights);
        let totals = partition.totals_of(self.solution.reduced.expand(&self.solution.problem, &self.weights));
        let (after, kind, Breach { ratio, limit, .. }) = (totals[group], MoveKind::All(reason, totals), *breach);
        self.capping.moves.push(Move {
            bound,
            group,
            ratio,
            before,
            after,
            limit,
            receivers: Receivers::Everyone,
            kind,
        });
        self.whole_moves += 1;
    }

    /// A mean is moved once, by all of the tilt that it ends with.
    fn tilt(&mut self, row: &Row) {
        let Origin::Mean(mean) = row.origin(Side::Max) else { return };
        let (term, before) = (&self.terms[self.solution.problem.means[mean].0], self.by_member());
        let least = row.entries.iter().fold(f64::INFINITY, |least, (_, excess)| least.min(*excess));
        row.entries
            .iter()
            .for_each(|&(cell, excess)| self.weights[cell] *= (row.price * (least - excess)).max(-13.0).exp());
        normalise(&mut self.weights);
        let (limit, way) = (&term.limit, if term.bound.side == Side::Max { "lower" } else { "higher" });
        let reason = format!(
            "{} has a {} of {}, so weight tilts towards the securities with {way} values.",
            limit.label,
            limit.side.noun(),
            limit.unit().show(limit.bound),
        );
        let after = self.by_member();
        self.reweigh(reason, &before, &after);
    }

    /// A move of every security, told by the one that loses most.
    fn reweigh(&mut self, reason: String, before: &[f64], after: &[f64]) {
        let is_of_securities = |term: &&Term| term.bound.partition.grouping == Grouping::Security;
        let bound = self.capping.bounds.iter().position(|bound| bound.key == ALL_BOUNDS).unwrap_or_else(|| {
            let known = self.terms.iter().find(is_of_securities).map(|term| term.bound.partition.clone());
            let partition = known
                .unwrap_or_else(|| Arc::new(Partition::new(self.snapshot, Grouping::Security, &self.capping.rows)));
            self.capping.bounds.push(Bound::new(
                ALL_BOUNDS,
                Side::Max,
                &partition,
                vec![f64::INFINITY; partition.len()],
            ));
            self.capping.bounds.len() - 1
        });
        let partition = &self.capping.bounds[bound].partition;
        let losses = before.iter().zip(after).map(|(old, new)| old - new).enumerate();
        let member = losses.reduce(|most, own| if own.1 > most.1 { own } else { most }).map_or(0, |(member, _)| member);
        let (kind, before, after) = (MoveKind::All(reason, partition.totals(after)), before[member], after[member]);
        let (group, ratio) = (partition.group(member), if after > 0.0 { before / after } else { 1.0 });
        self.capping.moves.push(Move {
            bound,
            group,
            ratio,
            before,
            after,
            limit: after,
            receivers: Receivers::Everyone,
            kind,
        });
    }
}
