//! Cumulative coverage down a ranking.

use crate::model::{EPSILON, Labels};

/// A ranked security with its share of a total, and the share of those ahead of it.
#[derive(Clone, Copy)]
pub struct Ranked {
    pub row: usize,
    pub share: f64,
    pub before: f64,
}

impl Ranked {
    /// Whether it is in the top `line`, counting the first security that exceeds the line.
    pub fn is_within(self, line: f64) -> bool {
        self.before <= line + EPSILON
    }

    pub fn through(self) -> f64 {
        self.before + self.share
    }
}

pub fn cumulate(ranking: &[usize], float_mcap: &[f64], total: f64) -> Vec<Ranked> {
    let mut ahead = 0.0;
    let place = |&row: &usize| {
        let ranked = Ranked { row, share: float_mcap[row] / total, before: ahead / total };
        ahead += float_mcap[row];
        ranked
    };
    ranking.iter().map(place).collect()
}

pub fn total(rows: &[usize], float_mcap: &[f64]) -> f64 {
    rows.iter().map(|&row| float_mcap[row]).sum()
}

/// Coverage as a share of the ranking's own total.
pub fn of_own_total(ranking: &[usize], float_mcap: &[f64]) -> Vec<Ranked> {
    cumulate(ranking, float_mcap, total(ranking, float_mcap))
}

/// The rows of each group, by code, in the order given.
pub fn by_group(rows: &[usize], labels: &Labels) -> Vec<Vec<usize>> {
    let mut groups = vec![Vec::new(); labels.names.len()];
    rows.iter().for_each(|&row| groups[labels.code(row)].push(row));
    groups
}
