//! A problem made small: securities that no watched bound tells apart move as one cell.

use foldhash::HashMap;

use super::problem::{Family, Problem};
use crate::model::Side;

/// Which of the problem's bounds a row stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    Whole,
    /// By family and group.
    Group(usize, usize),
    Pool(usize),
    Top(usize),
    Mean(usize),
}

/// One linear constraint on the cells.
pub struct Row {
    /// Each a cell with its coefficient.
    pub entries: Vec<(usize, f64)>,
    pub min: f64,
    pub max: f64,
    /// Of its minimum and of its maximum.
    origins: [Origin; 2],
    /// For the largest few: each watched group, with how many of the entries are its own.
    pub groups: Vec<(usize, usize)>,
    /// Its Lagrange multiplier: above 0 where the maximum binds, and below where the minimum does.
    pub price: f64,
}

impl Row {
    fn new(origin: Origin, entries: Vec<(usize, f64)>, min: f64, max: f64) -> Self {
        Self { entries, min, max, origins: [origin; 2], groups: Vec::new(), price: 0.0 }
    }

    pub fn origin(&self, side: Side) -> Origin {
        self.origins[usize::from(side == Side::Max)]
    }

    pub fn total(&self, by_cell: &[f64]) -> f64 {
        self.entries.iter().map(|&(cell, coefficient)| coefficient * by_cell[cell]).sum()
    }

    /// For the largest few: the entries of each of `groups`.
    pub fn by_group(&self) -> impl Iterator<Item = &[(usize, f64)]> {
        self.groups.iter().scan(&self.entries[..], |rest, &(_, count)| rest.split_off(..count))
    }
}

pub struct Reduced {
    /// By member.
    pub cell_of: Vec<usize>,
    /// By cell.
    pub start: Vec<f64>,
    /// By cell: one of its members.
    pub member_of: Vec<usize>,
    /// By family: the groups that have cells of their own, in order. The problem may since have come to watch more.
    pub watched: Vec<Vec<usize>>,
    /// The shortest first, which keeps their factorisation sparse.
    pub rows: Vec<Row>,
}

impl Reduced {
    pub fn new(problem: &Problem) -> Self {
        let (cell_of, member_of) = cells(problem);
        let mut start = vec![0.0; member_of.len()];
        cell_of.iter().zip(problem.start.iter()).for_each(|(&cell, weight)| start[cell] += weight);
        let live = || (0..start.len()).filter(|&cell| start[cell] > 0.0);
        let plain = |cells: &[usize]| cells.iter().map(|&cell| (cell, 1.0)).collect::<Vec<_>>();

        // Two rows on the same cells would only trade their prices to and fro, so they are merged.
        let (mut rows, mut places) = (Vec::<Row>::new(), HashMap::<Vec<usize>, usize>::default());
        let mut add = |origin, cells: Vec<usize>, min: f64, max: f64| match places.get(&cells) {
            Some(&place) => {
                let row = &mut rows[place];
                if min > row.min {
                    (row.min, row.origins[0]) = (min, origin);
                }
                if max < row.max {
                    (row.max, row.origins[1]) = (max, origin);
                }
            }
            None => {
                rows.push(Row::new(origin, plain(&cells), min, max));
                places.insert(cells, rows.len() - 1);
            }
        };
        add(Origin::Whole, live().collect(), 1.0, 1.0);
        let of_family = |family: &Family| (0..family.watched.len()).filter(|&group| family.watched[group]).collect();
        let watched: Vec<Vec<_>> = problem.families.iter().map(of_family).collect();
        let mut weighted = Vec::new();
        for (index, family) in problem.families.iter().enumerate() {
            let by_group = live().map(|cell| (family.partition.group(member_of[cell]), cell));
            let mut by_group: Vec<_> = by_group.filter(|&(group, _)| family.watched[group]).collect();
            by_group.sort_unstable();
            let cells_of = |group: usize| {
                let from = by_group.partition_point(|&(own, _)| own < group);
                by_group[from..].iter().take_while(move |&&(own, _)| own == group).map(|&(_, cell)| cell)
            };
            let watched = || watched[index].iter().copied();
            for group in watched().filter(|&group| family.min[group] > 0.0 || family.max[group] < 1.0) {
                add(Origin::Group(index, group), cells_of(group).collect(), family.min[group], family.max[group]);
            }
            for (place, pool) in problem.pools.iter().enumerate().filter(|(_, pool)| pool.family == index) {
                let mut cells: Vec<_> = pool.which.0.iter().flat_map(|&group| cells_of(group)).collect();
                cells.sort_unstable();
                add(Origin::Pool(place), cells, 0.0, pool.max);
            }
            for (place, top) in problem.tops.iter().enumerate().filter(|(_, top)| top.family == index) {
                let groups = watched().filter(|&group| top.counts[group]).map(|group| (group, cells_of(group).count()));
                let groups: Vec<_> = groups.filter(|&(_, count)| count > 0).collect();
                let entries = groups.iter().flat_map(|&(group, _)| cells_of(group)).map(|cell| (cell, 0.0)).collect();
                weighted.push(Row { groups, ..Row::new(Origin::Top(place), entries, 0.0, top.max) });
            }
        }
        for (place, (_, excesses)) in problem.means.iter().enumerate() {
            let entries = live().map(|cell| (cell, excesses[member_of[cell]])).collect();
            weighted.push(Row::new(Origin::Mean(place), entries, f64::NEG_INFINITY, 0.0));
        }
        rows.append(&mut weighted);
        rows.sort_by_key(|row| row.entries.len());
        Self { cell_of, start, member_of, watched, rows }
    }

    /// Weights by member from weights by cell.
    pub fn expand(&self, problem: &Problem, by_cell: &[f64]) -> impl Iterator<Item = f64> {
        // Where bounds hold only if a cell has no weight at all, the solver comes near 0 but cannot reach it.
        let factor = |(new, old): (&f64, &f64)| if *new <= 1e-12_f64.min(old * 1e-7) { 0.0 } else { new / old };
        let factors: Vec<_> = by_cell.iter().zip(&self.start).map(factor).collect();
        problem.start.iter().zip(&self.cell_of).map(move |(weight, &cell)| weight * factors[cell])
    }
}

/// (by member its cell, by cell a member).
fn cells(problem: &Problem) -> (Vec<usize>, Vec<usize>) {
    let members = problem.start.len();
    if !problem.means.is_empty() {
        return ((0..members).collect(), (0..members).collect());
    }
    // A member's key has a digit for each family: 0, or the number of its group among the watched.
    let (mut keys, mut span, mut member_of) = (vec![0; members], 1_usize, vec![0]);
    for family in &problem.families {
        let mut base = 1;
        let mut digit = |&watched: &bool| {
            base += u32::from(watched);
            if watched { base - 1 } else { 0 }
        };
        let digits: Vec<_> = family.watched.iter().map(&mut digit).collect();
        if span.checked_mul(base as usize).is_none() {
            span = renumber(&mut keys, span, &mut member_of);
        }
        let groups = keys.iter_mut().zip(&family.partition.group_of);
        groups.for_each(|(key, &group)| *key += span * digits[group as usize] as usize);
        span *= base as usize;
    }
    renumber(&mut keys, span, &mut member_of);
    (keys, member_of)
}

/// Replaces keys below `span` with 0, 1, 2 and so on, and returns how many there are.
fn renumber(keys: &mut [usize], span: usize, firsts: &mut Vec<usize>) -> usize {
    let (mut table, mut map) = (vec![u32::MAX; if span <= 8 * keys.len() { span } else { 0 }], HashMap::default());
    firsts.clear();
    for (member, key) in keys.iter_mut().enumerate() {
        let number = table.get_mut(*key).unwrap_or_else(|| map.entry(*key).or_insert(u32::MAX));
        if *number == u32::MAX {
            *number = firsts.len() as u32;
            firsts.push(member);
        }
        *key = *number as usize;
    }
    firsts.len()
}
