//! One cap on each group of a kind: by a pro rata fill, or with a buffer.

use super::capper::Capper;
use super::nearest;
use crate::model::{
    EPSILON, Grouping, Limit, LimitTest, Number, Outcome, Run, Scope, Side, Spread, Unit, counted, listed, percent,
};

pub struct GroupCap {
    pub title: &'static str,
    pub label: &'static str,
    pub trace_key: &'static str,
    pub grouping: Grouping,
    pub max: Number,
}

impl GroupCap {
    /// Groups over the cap are cut to it, and the rest of `scope` takes the excess pro rata.
    pub fn fill(&self, run: &mut Run, scope: &Scope) -> Outcome {
        let limit = self.limit(run).within(scope);
        let rows = run.members().into_iter().filter(|&row| limit.covers(row)).collect();
        let mut capper = Capper::new(run, self.grouping, rows);
        let holds = capper.fill_under(self.trace_key, limit.bound);
        let cause = (!holds).then(|| self.too_few(run, &capper));
        self.finish(run, capper, limit.because(cause), holds)
    }

    /// A group over the cap is cut to the cap less `buffer`, and so in turn is any that this lifts over, if
    /// `repeat`. Returns how many were cut.
    pub fn cut_with_buffer(&self, run: &mut Run, buffer: f64, repeat: bool) -> Outcome<usize> {
        let limit = self.limit(run);
        let (cap, cut_to) = (limit.bound, limit.bound * (1.0 - buffer));
        let mut capper = Capper::new(run, self.grouping, run.members());
        let bound = capper.bound(self.trace_key, Side::Max, |_| cap);
        let (mut cut, mut holds) = (0, true);
        let start = capper.totals.clone();
        for group in capper.largest(capper.len()) {
            if (if repeat { &capper.totals } else { &start })[group] <= cap + EPSILON {
                break;
            }
            cut += 1;
            holds = cut < capper.len();
            if holds {
                capper.set(bound, cap, &[(group, cut_to)], None, Spread::ProRata);
            } else {
                capper.set_equal(bound, cap, "Every group would have to be cut, so all get the same weight.".into());
                run.warn(format!(
                    "{}: every group would have to be cut, so all {} get the same weight.",
                    self.title,
                    capper.len()
                ));
            }
        }
        let cause = if holds {
            "A single pass lifted another group over the cap; switch repeating on.".into()
        } else {
            self.too_few(run, &capper)
        };
        self.finish(run, capper, limit.because(Some(cause)), holds)?;
        Ok(cut)
    }

    pub fn limit(&self, run: &Run) -> Limit {
        Limit::new(self.max.key, self.label, LimitTest::Each(self.grouping), Side::Max, run.params.number(self.max))
    }

    fn too_few(&self, run: &Run, capper: &Capper) -> String {
        let lowest = nearest::rounded_up(capper.total() / capper.len() as f64);
        format!(
            "With {}, the lowest cap that works is {}.",
            counted(capper.len(), run.snapshot.grouping_noun(self.grouping)),
            percent(lowest)
        )
    }

    fn finish(&self, run: &mut Run, capper: Capper, limit: Limit, holds: bool) -> Outcome {
        let (cap, noun) = (Unit::Percent.show(limit.bound), run.snapshot.grouping_noun(self.grouping));
        let names = capper.capping.moves.iter().map(|step| capper.partition.name(run.snapshot, step.group));
        let buffered = capper.capping.moves.first().filter(|made| made.after < made.limit);
        let summary = match (holds, capper.has_moved()) {
            (false, _) => format!("The cap of {cap} leaves no {noun} to take the excess, so all get the same weight."),
            (true, true) => format!(
                "The cap of {cap} cuts {}{}, and moves {} of the index.",
                listed(names, 4),
                buffered.map(|made| format!(" to {}", percent(made.after))).unwrap_or_default(),
                percent(capper.moved())
            ),
            (true, false) => format!("No {noun} is above the cap of {cap}."),
        };
        run.binds(self.max.key, capper.has_moved());
        capper.finish(run, self.title, summary)?;
        run.limit(limit);
        Ok(())
    }
}
