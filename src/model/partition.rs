//! Some securities, divided into the groups that occur among them.

use super::{Grouping, Snapshot};

#[derive(Clone, Debug)]
pub struct Partition {
    pub grouping: Grouping,
    /// By member: its group. Groups are numbered in order of name.
    pub group_of: Vec<u32>,
    /// By group: its code in the snapshot's labels.
    pub codes: Vec<usize>,
}

impl Partition {
    pub fn new(snapshot: &Snapshot, grouping: Grouping, rows: &[usize]) -> Self {
        let labels = snapshot.labels(grouping);
        // Each of a snapshot's labels is that of some row.
        if rows.len() == snapshot.len() && rows.is_sorted() {
            return Self { grouping, group_of: labels.codes.clone(), codes: (0..labels.names.len()).collect() };
        }
        let mut group_by_code = vec![u32::MAX; labels.names.len()];
        rows.iter().for_each(|&row| group_by_code[labels.code(row)] = 0);
        let codes: Vec<_> = (0..labels.names.len()).filter(|&code| group_by_code[code] == 0).collect();
        codes.iter().zip(0..).for_each(|(&code, group)| group_by_code[code] = group);
        Self { grouping, group_of: rows.iter().map(|&row| group_by_code[labels.code(row)]).collect(), codes }
    }

    pub fn len(&self) -> usize {
        self.codes.len()
    }

    pub fn group(&self, member: usize) -> usize {
        self.group_of[member] as usize
    }

    /// The sum by group of values given by member.
    pub fn totals(&self, values: &[f64]) -> Vec<f64> {
        self.totals_of(values.iter().copied())
    }

    pub fn totals_of(&self, values: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut totals = vec![0.0; self.len()];
        self.group_of.iter().zip(values).for_each(|(&group, value)| totals[group as usize] += value);
        totals
    }

    /// Takes each group from `before` to `after`; its members keep their proportions.
    pub fn rescale(&self, weights: &mut [f64], before: &[f64], after: &[f64]) {
        let factors: Vec<_> =
            before.iter().zip(after).map(|(old, new)| if *old > 0.0 { new / old } else { 0.0 }).collect();
        weights.iter_mut().zip(&self.group_of).for_each(|(weight, &group)| *weight *= factors[group as usize]);
    }

    pub fn name(&self, snapshot: &Snapshot, group: usize) -> String {
        snapshot.group_name(self.grouping, self.codes[group])
    }
}
