//! Solves a reduced problem through its dual: each cell's weight is its start times exp(-Σ price × coefficient).
//!
//! A sweep gives each row in turn the price that is right for it alone, which always makes progress but creeps where
//! bounds are tight. A Newton step after each sweep moves all the prices at once.

use super::problem::Problem;
use super::reduced::{Origin, Reduced, Row};
use super::{cholesky, largest};
use crate::model::{EPSILON, Side};

const SETTLED: f64 = 2e-13;
/// Well inside what a limit allows. It serves when rounding keeps the prices from settling.
const NEARLY_SETTLED: f64 = 2e-11;
const PATIENT_ROUNDS: usize = 40;
const MOST_ROUNDS: usize = 2000;
/// No weight grows by more than e to this power in one step.
const MOST_GROWTH: f64 = 30.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Solved,
    /// Proven, by prices under which every security costs more than the bounds allow in all.
    CannotHold,
    /// Any solution is further than the ceiling.
    TooFar,
    Unsettled,
}

struct Dual<'a> {
    rows: &'a mut [Row],
    start: &'a [f64],
    /// By cell: the logarithm of its start over its weight. It stays exact where the weight underflows.
    cuts: Vec<f64>,
    weights: Vec<f64>,
    /// Each cell's (row, entry), end to end, and where each cell's begin.
    uses: Vec<(usize, usize)>,
    offsets: Vec<usize>,
}

/// A row that takes part in a Newton step.
struct Held {
    row: usize,
    /// Its total less the bound that it is held to.
    miss: f64,
    /// The sign that its price must keep; 0 for an equality.
    sign: f64,
}

/// Returns the weights by cell, and leaves the prices in the rows.
pub fn solve(problem: &Problem, reduced: &mut Reduced, ceiling: f64) -> (Verdict, Vec<f64>) {
    let mut dual = Dual::new(reduced);
    let is_void = |row: &Row| row.min > row.max + EPSILON || row.entries.is_empty() && row.min > EPSILON;
    let verdict = if dual.rows.iter().any(is_void) { Verdict::CannotHold } else { dual.settle(problem, ceiling) };
    (verdict, dual.weights)
}

impl<'a> Dual<'a> {
    fn new(reduced: &'a mut Reduced) -> Self {
        let Reduced { rows, start, .. } = reduced;
        let mut offsets = vec![0; start.len() + 1];
        rows.iter().flat_map(|row| &row.entries).for_each(|&(cell, _)| offsets[cell] += 1);
        (1..offsets.len()).for_each(|cell| offsets[cell] += offsets[cell - 1]);
        let mut uses = vec![(0, 0); offsets[start.len()]];
        for (index, row) in rows.iter().enumerate() {
            for (entry, &(cell, _)) in row.entries.iter().enumerate() {
                offsets[cell] -= 1;
                uses[offsets[cell]] = (index, entry);
            }
        }
        Self { rows, start, cuts: vec![0.0; start.len()], weights: start.clone(), uses, offsets }
    }

    fn settle(&mut self, problem: &Problem, ceiling: f64) -> Verdict {
        for round in 0..MOST_ROUNDS {
            let moved = self.sweep(problem);
            let held = self.held();
            let miss = held.iter().fold(moved, |most, held| most.max(held.miss.abs()));
            if miss <= if round < PATIENT_ROUNDS { SETTLED } else { NEARLY_SETTLED } {
                return Verdict::Solved;
            }
            let prices: Vec<_> = self.rows.iter().map(|row| row.price).enumerate().collect();
            if 1.0 - self.weights.iter().sum::<f64>() - self.allowance(&prices) > ceiling + 1e-9 {
                return Verdict::TooFar;
            }
            if self.proves_conflict(&prices, &self.cuts) || self.newton_step(&held, miss) {
                return Verdict::CannotHold;
            }
            if !self.weights.iter().sum::<f64>().is_finite() {
                break;
            }
        }
        Verdict::Unsettled
    }

    /// Returns the most weight that any row moved.
    fn sweep(&mut self, problem: &Problem) -> f64 {
        let mut moved = 0.0_f64;
        for index in 0..self.rows.len() {
            moved = moved.max(match self.rows[index].origin(Side::Max) {
                Origin::Top(top) => self.reprice_largest(index, problem.tops[top].which),
                Origin::Mean(_) => 0.0,
                _ => self.reprice(index),
            });
        }
        moved
    }

    fn reprice(&mut self, index: usize) -> f64 {
        let row = &mut self.rows[index];
        let total = row.total(&self.weights).max(1e-300);
        if row.entries.is_empty() || row.price == 0.0 && (row.min..=row.max).contains(&total) {
            return 0.0;
        }
        let change = (-row.price).max((total / row.max).ln()).min((total / row.min).ln()).max(-200.0);
        let factor = (-change).exp();
        row.price += change;
        for &(cell, _) in &row.entries {
            self.cuts[cell] += change;
            self.weights[cell] *= factor;
        }
        (total * (factor - 1.0)).abs()
    }

    /// The row's coefficients are chosen afresh with its price, since which groups are the largest may have changed.
    fn reprice_largest(&mut self, index: usize, count: usize) -> f64 {
        let row = &mut self.rows[index];
        row.entries.iter().for_each(|&(cell, share)| self.cuts[cell] -= row.price * share);
        let weight = |cuts: &[f64], cell: usize| self.start[cell] * (-cuts[cell]).min(600.0).exp();
        let uncut = |entries: &[(usize, f64)]| entries.iter().map(|&(cell, _)| weight(&self.cuts, cell)).sum();
        let (price, shares) = largest::cut(&row.by_group().map(uncut).collect::<Vec<_>>(), count, row.max);
        let by_entry = row.groups.iter().zip(shares).flat_map(|(&(_, cells), share)| std::iter::repeat_n(share, cells));
        let mut moved = 0.0_f64;
        for ((cell, own), share) in row.entries.iter_mut().zip(by_entry) {
            *own = share;
            self.cuts[*cell] += price * share;
            let new = weight(&self.cuts, *cell);
            moved = moved.max((new - std::mem::replace(&mut self.weights[*cell], new)).abs());
        }
        row.price = price;
        moved
    }

    /// The rows that have a price, or need one.
    fn held(&self) -> Vec<Held> {
        let held = |(index, row): (usize, &Row)| {
            let total = row.total(&self.weights);
            let (bound, sign) = match row.price {
                _ if row.entries.is_empty() => return None,
                _ if row.max - row.min <= 0.0 => (row.max, 0.0),
                price if price > 0.0 || price == 0.0 && total > row.max => (row.max, 1.0),
                price if price < 0.0 || total < row.min => (row.min, -1.0),
                _ => return None,
            };
            Some(Held { row: index, miss: total - bound, sign })
        };
        self.rows.iter().enumerate().filter_map(held).collect()
    }

    /// The most that any weights within the bounds can cost at these prices, which are each a (row, price).
    fn allowance(&self, prices: &[(usize, f64)]) -> f64 {
        let paid = prices.iter().filter(|(_, price)| *price != 0.0);
        paid.map(|&(row, price)| price * if price > 0.0 { self.rows[row].max } else { self.rows[row].min }).sum()
    }

    fn costs(&self, prices: &[(usize, f64)]) -> Vec<f64> {
        let mut costs = vec![0.0; self.start.len()];
        for &(row, price) in prices.iter().filter(|(_, price)| *price != 0.0) {
            self.rows[row].entries.iter().for_each(|&(cell, coefficient)| costs[cell] += price * coefficient);
        }
        costs
    }

    /// Farkas's lemma: if even the cheapest cell costs more than the allowance, no weights are within the bounds.
    fn proves_conflict(&self, prices: &[(usize, f64)], costs: &[f64]) -> bool {
        let live = costs.iter().zip(self.start).filter(|(_, start)| **start > 0.0);
        let cheapest = live.fold(f64::INFINITY, |least, (cost, _)| least.min(*cost));
        let size: f64 = prices.iter().map(|(_, price)| price.abs()).sum();
        cheapest > self.allowance(prices) + EPSILON * size
    }

    /// Returns whether its direction proved a conflict.
    fn newton_step(&mut self, held: &[Held], miss: f64) -> bool {
        let damping = (miss * 0.01).clamp(1e-13, 1e-4);
        let mut is_freed = vec![false; held.len()];
        let first = self.direction(held, &is_freed, damping);
        let ray = held.iter().zip(&first).filter(|(held, change)| held.sign * **change >= 0.0);
        let ray: Vec<_> = ray.map(|(held, &change)| (held.row, change)).collect();
        if self.proves_conflict(&ray, &self.costs(&ray)) {
            return true;
        }
        // A price that would change its sign goes to 0 instead, and the others are found again.
        let mut changes = first.clone();
        for _ in 0..6 {
            let crosses =
                |place: &usize| held[*place].sign * (self.rows[held[*place].row].price + changes[*place]) < 0.0;
            let crossing: Vec<_> = (0..held.len()).filter(crosses).collect();
            if crossing.is_empty() {
                break;
            }
            crossing.into_iter().for_each(|place| is_freed[place] = true);
            changes = self.direction(held, &is_freed, damping);
        }
        if !self.advance(held, &changes) && is_freed.contains(&true) {
            self.advance(held, &first);
        }
        false
    }

    /// By held row: the change of price that would close every miss, if the weights answered linearly.
    fn direction(&self, held: &[Held], is_freed: &[bool], damping: f64) -> Vec<f64> {
        let with = |wanted| held.iter().zip(is_freed).filter(move |(_, own)| **own == wanted).map(|(held, _)| held);
        let mut misses: Vec<_> = with(false).map(|held| held.miss).collect();
        if misses.len() < held.len() {
            let mut gains = self.costs(&with(true).map(|own| (own.row, self.rows[own.row].price)).collect::<Vec<_>>());
            gains.iter_mut().zip(&self.weights).for_each(|(gain, weight)| *gain *= weight);
            misses.iter_mut().zip(with(false)).for_each(|(miss, held)| *miss += self.rows[held.row].total(&gains));
        }
        let rows: Vec<_> = with(false).map(|held| held.row).collect();
        let mut places = vec![usize::MAX; self.rows.len()];
        rows.iter().enumerate().for_each(|(place, &row)| places[row] = place);
        cholesky::solve(&mut misses, damping, |place, column| {
            for &(cell, coefficient) in &self.rows[rows[place]].entries {
                let later = self.uses[self.offsets[cell]..self.offsets[cell + 1]].iter();
                for &(row, entry) in later.take_while(|(row, _)| *row >= rows[place]) {
                    if places[row] != usize::MAX {
                        column.add(places[row], self.weights[cell] * coefficient * self.rows[row].entries[entry].1);
                    }
                }
            }
        });
        let mut solved = misses.into_iter();
        let change = |(held, &is_freed): (&Held, _)| {
            if is_freed { -self.rows[held.row].price } else { solved.next().unwrap_or_default() }
        };
        held.iter().zip(is_freed).map(change).collect()
    }

    /// Goes along the changes as far as the dual gains by it. Returns whether it did.
    fn advance(&mut self, held: &[Held], changes: &[f64]) -> bool {
        let (mut slope, mut furthest, mut steps) = (0.0, 1e12_f64, Vec::new());
        for (held, &change) in held.iter().zip(changes) {
            let (price, falls) = (self.rows[held.row].price, held.sign * change < 0.0);
            if !falls || price != 0.0 {
                furthest = if falls { furthest.min(-price / change) } else { furthest };
                slope += change * held.miss;
                steps.push((held.row, change));
            }
        }
        let costs = self.costs(&steps);
        let room = costs.iter().zip(&self.cuts).filter(|(cost, _)| **cost < 0.0);
        furthest = room.fold(furthest, |most, (cost, cut)| most.min((MOST_GROWTH + cut.max(0.0)) / -cost));
        // Worked out as a difference, since near the answer it is far below the rounding of the dual itself.
        let gain = |stride: f64| {
            let bend = |cell: usize| match -stride * costs[cell] {
                growth if growth > MOST_GROWTH => self.start[cell] * (growth - self.cuts[cell]).exp(),
                growth => self.weights[cell] * (growth.exp_m1() - growth),
            };
            stride * slope - (0..costs.len()).map(bend).sum::<f64>()
        };
        let strides = std::iter::successors(Some(furthest.min(1.0)), |stride| Some(stride / 4.0)).take(24);
        let mut tried = strides.map(|stride| (stride, gain(stride)));
        let Some((mut stride, mut best)) = tried.find(|(stride, gain)| *gain > 0.0 && *gain >= 1e-3 * stride * slope)
        else {
            return false;
        };
        // A parabola gains half its slope. More than that means weights on their way to 0, where longer strides pay.
        let goes_on = best > 0.55 * stride * slope;
        while goes_on && stride < furthest {
            let longer = (stride * 2.0).min(furthest);
            match gain(longer) {
                more if more > best => (stride, best) = (longer, more),
                _ => break,
            }
        }
        for (row, change) in steps {
            let price = &mut self.rows[row].price;
            let new = *price + stride * change;
            *price = if new.abs() <= price.abs() * 1e-12 { 0.0 } else { new };
        }
        for (cell, cost) in costs.into_iter().enumerate().filter(|(cell, _)| self.start[*cell] > 0.0) {
            self.cuts[cell] += stride * cost;
            self.weights[cell] = self.start[cell] * (-self.cuts[cell]).exp();
        }
        true
    }
}
