//! Reviews some of a snapshot's securities as if there were no others, and restates the result for the whole.

use std::sync::Arc;

use crate::model::{
    Grouping, Limit, LimitTest, NoIndex, Outcome, Partition, Picture, Review, Snapshot, SnapshotKey, Step,
};

#[derive(Clone, Debug)]
pub struct Subset {
    whole: Arc<SnapshotKey>,
    /// By row of the part: its row in the whole. Both are in order of size, so these ascend.
    rows: Arc<[usize]>,
    part: Snapshot,
}

/// Turns the rows and codes of a part into those of the whole.
struct Lift<'a> {
    whole: &'a Snapshot,
    part: &'a Snapshot,
    rows: &'a [usize],
}

impl Subset {
    pub fn new(whole: &Snapshot, rows: Vec<usize>) -> Self {
        let mut draft = whole.to_draft();
        let sizes = std::mem::replace(&mut draft.float_mcap, vec![0.0; whole.len()]);
        rows.iter().for_each(|&row| draft.float_mcap[row] = sizes[row]);
        Self { whole: Arc::new(whole.key()), rows: rows.into(), part: draft.finish() }
    }

    pub fn is_of(&self, whole: &Snapshot, rows: &[usize]) -> bool {
        self.whole.is_of(whole) && *self.rows == *rows
    }

    pub fn review(&self, whole: &Snapshot, review: impl FnOnce(&Snapshot) -> Outcome<Review>) -> Outcome<Review> {
        let mut part = self.part.clone();
        let derived = whole.all_columns().skip(whole.columns().len());
        derived.for_each(|column| part.derive(column.picked(self.rows.iter().copied().map(Some))));
        let mut review = part.unless_faulty(review).map_err(|fault| NoIndex::Rules(fault.to_string()))??;

        let lift = Lift { whole, part: &part, rows: &self.rows };
        review.steps.iter_mut().for_each(|step| lift.step(step));
        review.limits.iter_mut().for_each(|limit| lift.limit(limit));
        let by_row = review
            .scores
            .iter_mut()
            .map(|(_, values)| values)
            .chain(review.state.iter_mut().map(|own| &mut own.values));
        by_row.for_each(|values| *values = lift.by_row(values, f64::NAN));
        let rows = review.ranked.iter_mut().chain(review.kept_countries.iter_mut().map(|(row, _)| row));
        rows.for_each(|row| *row = self.rows[*row]);
        Ok(review)
    }
}

impl Lift<'_> {
    fn by_row<T: Copy>(&self, values: &[T], absent: T) -> Vec<T> {
        let mut lifted = vec![absent; self.whole.len()];
        self.rows.iter().zip(values).for_each(|(&row, &value)| lifted[row] = value);
        lifted
    }

    /// By code in the part: the code in the whole.
    fn codes(&self, grouping: Grouping) -> Vec<usize> {
        let (part, whole) = (self.part.labels(grouping), self.whole.labels(grouping));
        let mut codes = vec![0; part.names.len()];
        self.rows.iter().enumerate().for_each(|(own, &row)| codes[part.code(own)] = whole.code(row));
        codes
    }

    fn by_code(&self, grouping: Grouping, values: &[f64]) -> Vec<f64> {
        let mut lifted = vec![f64::NAN; self.whole.labels(grouping).names.len()];
        self.codes(grouping).into_iter().zip(values).for_each(|(code, &value)| lifted[code] = value);
        lifted
    }

    fn step(&self, step: &mut Step) {
        step.weights = self.by_row(&step.weights, 0.0);
        step.checks.iter_mut().for_each(|check| check.row = self.rows[check.row as usize] as u32);
        for capping in step.capping.iter_mut() {
            capping.rows.iter_mut().for_each(|row| *row = self.rows[*row]);
            for bound in &mut capping.bounds {
                let (own, codes) = (&bound.partition, self.codes(bound.partition.grouping));
                let codes = own.codes.iter().map(|&code| codes[code]).collect();
                bound.partition = Arc::new(Partition { grouping: own.grouping, group_of: own.group_of.clone(), codes });
            }
        }
        for picture in &mut step.pictures {
            match picture {
                Picture::Coverage { rows, .. } => rows.iter_mut().for_each(|row| *row = self.rows[*row]),
                Picture::Countries(verdicts) => {
                    let codes = self.codes(Grouping::Country);
                    verdicts.iter_mut().for_each(|verdict| verdict.code = codes[verdict.code]);
                }
                Picture::Zones { .. } | Picture::Bands { .. } => {}
            }
        }
    }

    fn limit(&self, limit: &mut Limit) {
        limit.scope = limit.scope.as_ref().map(|scope| self.by_row(scope, false).into());
        match &mut limit.test {
            LimitTest::EachOwn(grouping, bounds) => {
                *bounds = self.by_code(*grouping, bounds);
                limit.originals = self.by_code(*grouping, &limit.originals);
            }
            LimitTest::Turnover(current) => *current = self.by_row(current, 0.0),
            LimitTest::Average(_, values) => *values = self.by_row(values, f64::NAN).into(),
            LimitTest::Each(_) | LimitTest::Together(..) | LimitTest::Total | LimitTest::Count => {}
        }
    }
}
