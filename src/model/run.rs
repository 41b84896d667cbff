//! A review in progress: rules read their inputs from it, and record their steps in it.

use std::sync::Arc;

use super::{
    Conflict, Context, Fact, Field, Grouping, InBook, Limit, LimitStatus, NoIndex, Params, Review, ReviewKind, Score,
    Snapshot, Standing, State, Step, Text, Unit,
};

pub type Outcome<T = ()> = Result<T, NoIndex>;

pub struct Run<'a> {
    pub snapshot: &'a Snapshot,
    pub params: &'a Params,
    pub context: &'a Context,
    pub standing: Option<&'a Standing>,
    /// Whether all that is asked is if the limits can hold.
    pub is_trial: bool,
    pub scores: Vec<(Score, Vec<f64>)>,
    pub state: Option<State>,
    /// The rows that are still held under a country that they have left, each with that country.
    pub kept_countries: Vec<(usize, Arc<str>)>,
    /// The snapshot with the columns that the steps have added to it.
    pub derived: Option<Snapshot>,
    pub conflict: Option<Conflict>,
    pub passages: Vec<(Text, usize, usize)>,
    record: Record,
}

#[derive(Default)]
struct Record {
    steps: Vec<Step>,
    /// The rows that hold weight after the latest step, in order.
    members: Vec<usize>,
    limits: Vec<Limit>,
    facts: Vec<Fact>,
    binding: Vec<Text>,
    warnings: Vec<String>,
}

/// How long each part of the record was at some point.
#[derive(Clone, Copy)]
pub struct Mark([usize; 5]);

/// The names that rules written for a book go by in a user's own methodology.
pub struct Nested<'a> {
    pub key: &'a dyn Fn(&str) -> Text,
    pub title: &'a dyn Fn(&str) -> Text,
}

pub fn normalise(weights: &mut [f64]) {
    let total: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= total);
}

impl<'a> Run<'a> {
    fn new(snapshot: &'a Snapshot, params: &'a Params, context: &'a Context, standing: Option<&'a Standing>) -> Self {
        let (scores, state, kept_countries, derived, conflict, passages, record) = Default::default();
        let is_trial = false;
        Self {
            snapshot,
            params,
            context,
            standing,
            is_trial,
            scores,
            state,
            kept_countries,
            derived,
            conflict,
            passages,
            record,
        }
    }

    /// Runs some rules, and checks their limits on the weights that come out.
    pub fn apply(
        rules: impl FnOnce(&mut Run) -> Outcome,
        snapshot: &Snapshot,
        params: &Params,
        context: &Context,
    ) -> Outcome<Review> {
        let standing = context.current.as_ref().map(|current| snapshot.standing_of(current));
        let mut run = Run::new(snapshot, params, context, standing.as_ref());
        rules(&mut run)?;
        let Run { scores, state, kept_countries, derived, conflict, passages, record, .. } = run;
        let Record { steps, members, mut limits, facts, mut binding, mut warnings } = record;
        let snapshot = derived.unwrap_or_else(|| snapshot.clone());
        limits.iter_mut().for_each(|limit| limit.check(&snapshot, &steps, &members));
        for limit in limits.iter().filter(|limit| limit.in_book == Some(InBook::Held) && limit.moved_by.is_some()) {
            let [value, bound] = [limit.value, limit.bound].map(|own| limit.unit().show(own));
            let (label, side, cause) = (&limit.label, limit.side.noun(), limit.cause.as_deref().unwrap_or_default());
            warnings.push(format!(
                "{label} ends at {value}, past the book's {side} of {bound}. {cause} To keep it, add it as a bound."
            ));
        }
        let tight = limits.iter().filter(|limit| matches!(limit.status, LimitStatus::Binding | LimitStatus::Unmet));
        binding.extend(tight.map(|limit| limit.key.clone()));
        let ranked = steps.last().map_or_else(Vec::new, |step| rank(&snapshot, &step.weights, members));
        Ok(Review {
            snapshot,
            params: params.clone(),
            context: context.clone(),
            standing,
            steps,
            ranked,
            limits,
            scores,
            state,
            kept_countries,
            facts,
            binding,
            warnings,
            skipped: Vec::new(),
            conflict,
            passages,
        })
    }

    /// Goes on with other parameters, or with the same securities and more columns.
    pub fn over(&mut self, snapshot: &Snapshot, params: &Params, rules: impl FnOnce(&mut Run) -> Outcome) -> Outcome {
        let mut inner = Run { is_trial: self.is_trial, ..Run::new(snapshot, params, self.context, self.standing) };
        std::mem::swap(&mut inner.record, &mut self.record);
        let outcome = rules(&mut inner);
        self.record = inner.record;
        self.scores.extend(inner.scores);
        self.kept_countries.extend(inner.kept_countries);
        self.state = inner.state.or(self.state.take());
        self.derived = inner.derived.or(self.derived.take());
        self.conflict = self.conflict.take().or(inner.conflict);
        outcome
    }

    /// Runs rules that read parameters of their own, and renames what they record.
    pub fn nest(&mut self, params: &Params, names: &Nested, rules: impl FnOnce(&mut Run) -> Outcome) -> Outcome {
        let (Mark([steps, limits, _, binding, _]), earlier) = (self.mark(), self.conflict.take());
        let mut outcome = self.over(self.snapshot, params, rules);
        let refused = if let Err(NoIndex::Conflict(conflict)) = &mut outcome { Some(&mut **conflict) } else { None };
        let suspects = refused.into_iter().chain(&mut self.conflict).flat_map(|conflict| &mut conflict.suspects);
        let keys = self.record.limits[limits..].iter_mut().map(|limit| &mut limit.key);
        let keys = keys.chain(&mut self.record.binding[binding..]).chain(suspects.map(|suspect| &mut suspect.key));
        keys.for_each(|key| *key = (names.key)(key));
        self.record.steps[steps..].iter_mut().for_each(|step| step.title = (names.title)(&step.title));
        self.conflict = earlier.or(self.conflict.take());
        outcome
    }

    /// Takes a whole review, of the same rows, as the next steps of this one.
    pub fn adopt(&mut self, review: Review) {
        let (first, record) = (self.record.steps.len(), &mut self.record);
        let adopted = |limit: Limit| {
            let in_book = if limit.is_unmet() { limit.moved_by.map(|_| InBook::Moved) } else { Some(InBook::Held) };
            Limit { step: first + limit.step, in_book, ..limit }
        };
        record.limits.extend(review.limits.into_iter().map(adopted));
        record.steps.extend(review.steps);
        record.facts.extend(review.facts);
        record.binding.extend(review.binding);
        record.members = review.ranked;
        record.members.sort_unstable();
        review.skipped.into_iter().chain(review.warnings).for_each(|warning| self.warn(warning));
        (self.scores, self.state, self.kept_countries) = (review.scores, review.state, review.kept_countries);
        self.conflict = review.conflict;
    }

    pub fn mark(&self) -> Mark {
        let Record { steps, limits, facts, binding, warnings, .. } = &self.record;
        Mark([steps.len(), limits.len(), facts.len(), binding.len(), warnings.len()])
    }

    /// Tries other rules in place of all since the mark. If they fail, the record is left as it was.
    pub fn instead(&mut self, Mark(lengths): Mark, rules: impl FnOnce(&mut Run) -> Outcome) -> Outcome {
        let Record { steps, limits, facts, binding, warnings, .. } = &self.record;
        let steps = steps[..lengths[0]].to_vec();
        let weights = steps.last().map_or(&[][..], |step| &step.weights);
        let shorter = Record {
            members: (0..weights.len()).filter(|&row| weights[row] > 0.0).collect(),
            steps,
            limits: limits[..lengths[1]].to_vec(),
            facts: facts[..lengths[2]].to_vec(),
            binding: binding[..lengths[3]].to_vec(),
            warnings: warnings[..lengths[4]].to_vec(),
        };
        let whole = std::mem::replace(&mut self.record, shorter);
        rules(self).inspect_err(|_| self.record = whole)
    }

    /// Whether a step has undone a limit of an earlier one.
    pub fn has_broken_a_limit(&self) -> bool {
        let Record { steps, members, limits, .. } = &self.record;
        let last_other = steps[..steps.len().saturating_sub(1)].iter().rposition(|step| step.weights != self.weights());
        limits
            .iter()
            .filter(|limit| Some(limit.step) <= last_other)
            .any(|limit| !limit.holds(self.snapshot, self.weights(), members))
    }

    pub fn is_partial(&self) -> bool {
        self.context.kind == ReviewKind::Partial
    }

    /// Reads by row whether a security is in the current index.
    pub fn is_current(&self) -> impl Fn(usize) -> bool + Copy + use<'a> {
        let standing = self.standing;
        move |row| standing.is_some_and(|standing| standing.weights[row] > 0.0)
    }

    pub fn count(&self) -> usize {
        self.record.members.len()
    }

    pub fn members(&self) -> Vec<usize> {
        self.record.members.clone()
    }

    /// By row, after the latest step.
    pub fn weights(&self) -> &[f64] {
        self.record.steps.last().map_or(&[], |step| &step.weights)
    }

    pub fn weights_of(&self, rows: &[usize]) -> Vec<f64> {
        let weights = self.weights();
        rows.iter().map(|&row| weights[row]).collect()
    }

    /// By row.
    pub fn parent(&self) -> &[f64] {
        self.record.steps.first().map_or(&[], |step| &step.weights)
    }

    pub fn parent_rows(&self) -> Vec<usize> {
        self.parent().iter().enumerate().filter(|(_, weight)| **weight > 0.0).map(|(row, _)| row).collect()
    }

    /// Ends a step that leaves these securities, weighted by market value.
    pub fn select(&mut self, step: Step, rows: Vec<usize>) -> Outcome {
        let float_mcap = self.snapshot.float_mcap();
        self.weigh(step, rows, |row| float_mcap[row])
    }

    /// Ends a step that leaves these securities, weighted in proportion to `amount`.
    pub fn weigh(&mut self, step: Step, mut rows: Vec<usize>, amount: impl Fn(usize) -> f64) -> Outcome {
        rows.sort_unstable();
        let mut weights = vec![0.0; self.snapshot.len()];
        let mut total = 0.0;
        for &row in &rows {
            weights[row] = amount(row);
            total += weights[row];
        }
        rows.iter().for_each(|&row| weights[row] /= total);
        self.finish_step(step, weights, rows)
    }

    /// Ends a step that moves weight among `rows` and leaves the others as they are.
    pub fn reweigh(&mut self, step: Step, rows: &[usize], new: &[f64]) -> Outcome {
        let mut weights = self.weights().to_vec();
        rows.iter().zip(new).for_each(|(&row, &weight)| weights[row] = weight);
        let members = std::mem::take(&mut self.record.members);
        self.finish_step(step, weights, members)
    }

    fn finish_step(&mut self, mut step: Step, weights: Vec<f64>, mut rows: Vec<usize>) -> Outcome {
        if !rows.iter().all(|&row| weights[row] > 0.0) {
            rows.retain(|&row| weights[row] > 0.0);
        }
        if rows.is_empty() {
            let hint = "Loosen or switch off that step, or check the columns that it reads.";
            return Err(NoIndex::Rules(format!(
                "No security is left after the step \"{}\". {} {hint}",
                step.title, step.summary
            )));
        }
        if !step.checks.is_sorted_by_key(|check| check.row) {
            step.checks.sort_by_key(|check| check.row);
        }
        self.record.members = rows;
        self.record.steps.push(Step { weights, ..step });
        Ok(())
    }

    /// Declares a limit that the latest step set out to meet.
    pub fn limit(&mut self, limit: Limit) {
        self.record.limits.push(Limit { step: self.record.steps.len().saturating_sub(1), ..limit });
    }

    pub fn fact(&mut self, key: &'static str, unit: Unit, value: f64) {
        self.record.facts.push(Fact { key, unit, value });
    }

    pub fn binds(&mut self, key: impl Into<Text>, binds: bool) {
        self.record.binding.extend(binds.then(|| key.into()));
    }

    pub fn warn(&mut self, warning: impl Into<String>) {
        let warning = warning.into();
        if !self.record.warnings.contains(&warning) {
            self.record.warnings.push(warning);
        }
    }

    /// A cap on issuers or group entities is only as good as the column that says who they are.
    pub fn warn_if_no_issuers(&mut self, grouping: Grouping) {
        let has = |field| self.snapshot.has(field);
        if grouping == Grouping::Issuer && !has(Field::Issuer)
            || grouping == Grouping::Entity && !has(Field::Issuer) && !has(Field::Group)
        {
            self.warn(
                "The snapshot has no issuer column, so share classes are capped apart. Join one, or confirm share classes in \
                 the Data view.",
            );
        }
    }
}

/// Weights that print alike are ordered by id, whatever their last bits are.
fn rank(snapshot: &Snapshot, weights: &[f64], members: Vec<usize>) -> Vec<usize> {
    /// Room for more ids than a file may have, and beside them for a weight to twelve decimals.
    const ID_BITS: u32 = 24;
    let (ids, mut row_of) = (&snapshot.labels(Grouping::Security).codes, vec![0; snapshot.len()]);
    let key = |row: usize| {
        row_of[ids[row] as usize] = row as u32;
        !((weights[row] * 1e12 + 0.5) as i64 as u64) << ID_BITS | u64::from(ids[row])
    };
    let mut keys: Vec<_> = members.into_iter().map(key).collect();
    // The stable sort is quick on the long runs that are already in order of size.
    keys.sort();
    keys.into_iter().map(|key| row_of[(key % (1 << ID_BITS)) as usize] as usize).collect()
}
