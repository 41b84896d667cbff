//! A review in progress: rules read their inputs from it, and record their steps in it.

use std::sync::Arc;

use super::{
    Context, Fact, Field, Grouping, Limit, LimitStatus, NoIndex, Params, Review, ReviewKind, Score, Snapshot, Standing,
    State, Step, Text, Unit, counted, listed, percent,
};

pub type Outcome<T = ()> = Result<T, NoIndex>;

pub struct Run<'a> {
    pub snapshot: &'a Snapshot,
    pub params: &'a Params,
    pub context: &'a Context,
    pub standing: Option<&'a Standing>,
    steps: Vec<Step>,
    /// The rows that hold weight after the latest step, in order.
    members: Vec<usize>,
    limits: Vec<Limit>,
    pub scores: Vec<(Score, Vec<f64>)>,
    pub state: Option<State>,
    /// The rows that are still held under a country that they have left, each with that country.
    pub kept_countries: Vec<(usize, Arc<str>)>,
    facts: Vec<Fact>,
    binding: Vec<Text>,
    warnings: Vec<String>,
}

pub fn normalise(weights: &mut [f64]) {
    let total: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= total);
}

impl<'a> Run<'a> {
    /// Runs some rules, and checks their limits on the weights that come out.
    pub fn apply(
        rules: impl FnOnce(&mut Run) -> Outcome,
        snapshot: &Snapshot,
        params: &Params,
        context: &Context,
    ) -> Outcome<Review> {
        let standing = context.current.as_ref().map(|current| snapshot.standing_of(current));
        let mut run = Run {
            snapshot,
            params,
            context,
            standing: standing.as_ref(),
            steps: Vec::new(),
            members: Vec::new(),
            limits: Vec::new(),
            scores: Vec::new(),
            state: None,
            kept_countries: Vec::new(),
            facts: Vec::new(),
            binding: Vec::new(),
            warnings: Vec::new(),
        };
        rules(&mut run)?;
        run.warn_of_gaps();
        let Run { steps, members, mut limits, scores, state, kept_countries, facts, mut binding, warnings, .. } = run;
        limits.iter_mut().for_each(|limit| limit.check(snapshot, &steps, &members));
        binding.extend(
            limits
                .iter()
                .filter(|limit| matches!(limit.status, LimitStatus::Binding | LimitStatus::Unmet))
                .map(|limit| limit.key.clone()),
        );
        let ranked = steps.last().map_or_else(Vec::new, |step| rank(snapshot, &step.weights, members));
        let (snapshot, params, context) = (snapshot.clone(), params.clone(), context.clone());
        Ok(Review {
            snapshot,
            params,
            context,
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
        })
    }

    pub fn is_partial(&self) -> bool {
        self.context.kind == ReviewKind::Partial
    }

    /// Reads by row whether a security is in the current index.
    pub fn is_current(&self) -> impl Fn(usize) -> bool + Copy + use<'a> {
        let standing = self.standing;
        move |row| standing.is_some_and(|standing| standing.weights[row] > 0.0)
    }

    pub fn members(&self) -> Vec<usize> {
        self.members.clone()
    }

    /// By row, after the latest step.
    pub fn weights(&self) -> &[f64] {
        self.steps.last().map_or(&[], |step| &step.weights)
    }

    pub fn weights_of(&self, rows: &[usize]) -> Vec<f64> {
        let weights = self.weights();
        rows.iter().map(|&row| weights[row]).collect()
    }

    /// By row.
    pub fn parent(&self) -> &[f64] {
        self.steps.first().map_or(&[], |step| &step.weights)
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
        let members = std::mem::take(&mut self.members);
        self.finish_step(step, weights, members)
    }

    fn finish_step(&mut self, mut step: Step, weights: Vec<f64>, mut rows: Vec<usize>) -> Outcome {
        rows.retain(|&row| weights[row] > 0.0);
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
        self.members = rows;
        self.steps.push(Step { weights, ..step });
        Ok(())
    }

    /// Declares a limit that the latest step set out to meet.
    pub fn limit(&mut self, limit: Limit) {
        self.limits.push(Limit { step: self.steps.len().saturating_sub(1), ..limit });
    }

    pub fn fact(&mut self, key: &'static str, unit: Unit, value: f64) {
        self.facts.push(Fact { key, unit, value });
    }

    pub fn binds(&mut self, key: impl Into<Text>, binds: bool) {
        self.binding.extend(binds.then(|| key.into()));
    }

    pub fn warn(&mut self, warning: impl Into<String>) {
        let warning = warning.into();
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// A cap on issuers or group entities is only as good as the column that says who they are.
    pub fn warn_if_no_issuers(&mut self, grouping: Grouping) {
        let has = |field| self.snapshot.has(field);
        if grouping == Grouping::Issuer && !has(Field::Issuer)
            || grouping == Grouping::Entity && !has(Field::Issuer) && !has(Field::Group)
        {
            self.warn(
                "The snapshot has no issuer column, so each security counts as its own issuer and share classes are \
                 capped apart. Join an issuer column, or confirm share classes in the Data view.",
            );
        }
    }

    fn warn_of_gaps(&mut self) {
        for field in [Field::Country, Field::Sector] {
            let Some(labels) = self.snapshot.text(field).filter(|labels| labels.find("").is_some()) else { continue };
            let empty: Vec<_> = self.parent_rows().into_iter().filter(|&row| labels.code(row) == 0).collect();
            if !empty.is_empty() {
                let ids = listed(empty.iter().map(|&row| self.snapshot.id(row)), 3);
                self.warn(format!(
                    "Grouped as Unclassified for want of a {}: {} ({ids}).",
                    field.key(),
                    counted(empty.len(), "security")
                ));
            }
        }
        let (Some(standing), Some(current)) = (self.standing, &self.context.current) else { return };
        let lost: Vec<_> = current
            .holdings
            .iter()
            .zip(&standing.rows)
            .filter(|(_, row)| row.is_none())
            .map(|(holding, _)| holding)
            .collect();
        if lost.is_empty() {
            return;
        }
        let padded =
            |id: &str| (1..=8).map(|zeros| "0".repeat(zeros) + id).find(|id| self.snapshot.row_of(id).is_some());
        let stripped = lost.iter().take(200).find_map(|holding| Some((&holding.id, padded(&holding.id)?)));
        if stripped.is_some() || lost.len() * 5 > current.holdings.len() {
            let hint = stripped.map_or_else(
                || "Check that both files use the same kind of id.".into(),
                |(id, padded)| format!("A spreadsheet may have stripped leading zeros: {id} looks like {padded}."),
            );
            self.warn(format!(
                "Only {} of the current index's {} match the snapshot; the rest ({} of its weight) count as deleted. {hint}",
                current.holdings.len() - lost.len(),
                counted(current.holdings.len(), "id"),
                percent(lost.iter().map(|holding| holding.weight).sum()),
            ));
        }
    }
}

/// Weights that print alike are ordered by id, whatever their last bits are.
fn rank(snapshot: &Snapshot, weights: &[f64], members: Vec<usize>) -> Vec<usize> {
    let ids = snapshot.labels(Grouping::Security);
    let key = |row: usize| (std::cmp::Reverse((weights[row] * 1e12 + 0.5) as u64), ids.codes[row], row as u32);
    let mut keyed: Vec<_> = members.into_iter().map(key).collect();
    // The stable sort is quick on the long runs that are already in order of size.
    keyed.sort();
    keyed.into_iter().map(|(.., row)| row as usize).collect()
}
