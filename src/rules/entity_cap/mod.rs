//! The group-entity cap: none above a maximum, and the large ones together under an aggregate (the 25/50 rule).

mod limits;
mod low_turnover;
mod nearest;
mod params;

use std::sync::Arc;

use limits::{Limits, Ranking};
use low_turnover::LowTurnover;
pub use params::ENABLED;
use params::{BAND, BUFFER, MAX, MAX_MULTIPLE, OBJECTIVE, Objective, THRESHOLD};

use super::bounds::{Names, Term};
use super::capper::Capper;
use crate::model::{
    Among, Conflict, EPSILON, Grouping, Limit, LimitTest, Number, Outcome, Partition, Run, Section, Side, Spread,
    Suspect, Unit, counted, percent, points,
};

/// The rule, with a book's own aggregate.
#[derive(Clone, Copy)]
pub struct EntityCap {
    title: &'static str,
    aggregate: Number,
}

impl EntityCap {
    pub const fn new(title: &'static str, aggregate: f64) -> Self {
        Self { title, aggregate: params::aggregate(aggregate) }
    }

    pub fn section(self, reference: &'static str) -> Section {
        Section::new(self.title, reference)
            .switch(ENABLED)
            .with([MAX, THRESHOLD, self.aggregate, BUFFER])
            .details([OBJECTIVE])
            .details([MAX_MULTIPLE, BAND])
    }

    fn unbuffered(self, run: &Run) -> Limits {
        let [max, threshold, aggregate] = [MAX, THRESHOLD, self.aggregate].map(|number| run.params.number(number));
        Limits { max, threshold, aggregate }
    }

    /// The limits at a rebalance, with their buffer: the largest that so many entities allow.
    fn buffered(self, run: &mut Run, entities: usize) -> Outcome<(Limits, f64)> {
        let (unbuffered, wanted) = (self.unbuffered(run), run.params.number(BUFFER));
        let thinner = (0..=(wanted * 100.0 + 1e-9) as u32).rev().map(|whole| f64::from(whole) / 100.0);
        let count = counted(entities, "group entity");
        let Some(buffer) = std::iter::once(wanted).chain(thinner).find(|&own| unbuffered.less(own).can_hold(entities))
        else {
            let needed = super::nearest::on_grid(entities as f64, 1e7, 1.0, |own| unbuffered.can_hold(own as usize));
            return Err(self
                .conflict(run, format!("with {count}, as they need at least {}", needed.unwrap_or(1e7)))
                .into());
        };
        if buffer < wanted {
            run.warn(format!("With only {count}, the buffer is {} in place of {}.", percent(buffer), percent(wanted)));
        }
        Ok((unbuffered.less(buffer), buffer))
    }

    fn conflict(self, run: &Run, setting: String) -> Conflict {
        let suspects = [MAX, THRESHOLD, self.aggregate].map(|number| Suspect::new(number.key, true));
        Conflict { setting, ..Conflict::between(run.params, suspects) }
    }

    /// Between reviews only a breach of the unbuffered limits sets the cap off.
    pub fn apply_if_breached(self, run: &mut Run) -> Outcome {
        let totals = run.snapshot.labels(Grouping::Entity).totals(run.weights());
        if self.unbuffered(run).hold_for(&totals) { Ok(()) } else { self.apply(run) }
    }

    pub fn apply(self, run: &mut Run) -> Outcome {
        if !run.params.is_on(ENABLED) {
            return Ok(());
        }
        run.warn_if_no_issuers(Grouping::Entity);
        let mut capper = Capper::new(run, Grouping::Entity, run.members());
        let (limits, buffer) = self.buffered(run, capper.len())?;
        let largest = capper.totals.iter().fold(0.0, |most, &total| if total > most { total } else { most });
        let large = limits.large_total(&capper.totals);
        let objective = run.params.choice(OBJECTIVE);
        if objective == Objective::LowTurnover || largest > limits.max + EPSILON || large > limits.aggregate + EPSILON {
            let ranking = Ranking::new(capper.largest(limits.most_large(capper.len())), &capper.totals);
            let multiple = multiple(run, limits, &ranking);
            let spread = if objective == Objective::Proportional { Spread::ProRata } else { Spread::Equal };
            if objective == Objective::LowTurnover {
                capper = self.with_low_turnover(run, limits, &capper, &ranking, multiple)?;
            } else {
                let is_held_back = nearest::enforce(limits, &mut capper, &ranking, spread, multiple);
                run.binds(MAX_MULTIPLE.key, is_held_back);
            }
        }

        let cut = format!("With the limits cut by a buffer of {}, the", percent(buffer));
        let moved = format!("{} of the index moves.", percent(capper.moved()));
        let summary = format!(
            "{} largest entity is {} against a limit of {}, and those above {} total {} against {}. {}",
            if buffer > 0.0 { &cut } else { "The" },
            percent(largest),
            percent(limits.max),
            percent(limits.threshold),
            percent(large),
            percent(limits.aggregate),
            if capper.has_moved() { &moved } else { "Nothing moves." },
        );
        run.fact("entity_cap_moved", Unit::Percent, capper.moved());
        let aggregate_binds = large > limits.aggregate + EPSILON;
        [THRESHOLD.key, self.aggregate.key].into_iter().for_each(|key| run.binds(key, aggregate_binds));
        run.binds(BUFFER.key, capper.has_moved() && buffer > 0.0);
        capper.finish(run, self.title, summary)?;
        self.checks(run, limits).into_iter().for_each(|limit| run.limit(limit));
        Ok(())
    }

    fn checks(self, run: &Run, limits: Limits) -> [Limit; 2] {
        let as_asked = self.unbuffered(run).less(run.params.number(BUFFER));
        let each = Limit::new(MAX.key, "Each group entity", LimitTest::Each(Grouping::Entity), Side::Max, limits.max);
        let label = format!("Entities above {}", percent(limits.threshold));
        let test = LimitTest::Together(Grouping::Entity, Among::Above(limits.threshold));
        let together = Limit::new(self.aggregate.key, label, test, Side::Max, limits.aggregate);
        [Limit { originals: vec![as_asked.max], ..each }, Limit { originals: vec![as_asked.aggregate], ..together }]
    }

    /// The buffered limits, for a bounds step that holds them together with others.
    pub fn terms(self, run: &mut Run) -> Outcome<[Term; 2]> {
        let entities = Arc::new(Partition::new(run.snapshot, Grouping::Entity, &run.members()));
        let (limits, _) = self.buffered(run, entities.len())?;
        let [each, together] = self.checks(run, limits);
        let names = |limit: &Limit, in_trace: &'static str| Names {
            key: limit.key.clone(),
            in_trace: in_trace.into(),
            label: String::new(),
        };
        let one = Term::all_alike(names(&each, "entity_max"), &entities, Side::Max, limits.max);
        let most = (Among::Above(limits.threshold), limits.aggregate);
        let mut large =
            Term::together(names(&together, "entity_aggregate"), &entities, most, (vec![true; entities.len()], &None));
        large.suspects.push(Suspect::new(THRESHOLD.key, true));
        Ok([Term { limit: each, ..one }, Term { limit: together, ..large }])
    }

    /// Returns a capper of securities, with one move to what low turnover alone would give and one to the limits.
    fn with_low_turnover(
        self,
        run: &mut Run,
        limits: Limits,
        entities: &Capper,
        ranking: &Ranking,
        multiple: f64,
    ) -> Outcome<Capper> {
        let (rows, weights) = (&entities.capping.rows, &entities.capping.start);
        let mut current: Vec<_> = rows.iter().map(|&row| run.standing.map_or(0.0, |own| own.weights[row])).collect();
        let held: f64 = current.iter().sum();
        current.iter_mut().for_each(|weight| *weight /= held.max(f64::MIN_POSITIVE));
        let band = if held > 0.0 { run.params.number(BAND) } else { 0.0 };
        let problem = LowTurnover::new(&entities.partition, ranking, weights, &current, band, multiple);
        let too_many = || self.conflict(run, "while every security keeps at least the smallest weight".into());
        let (solved, large) = problem.solve(limits, ranking).ok_or_else(too_many)?;
        run.binds(BAND.key, band > 0.0);
        run.binds(MAX_MULTIPLE.key, solved.iter().zip(weights).any(|(new, old)| *new >= old * multiple));

        let mut capper = Capper::new(run, Grouping::Security, rows.clone());
        let all = capper.bound("low_turnover", Side::Max, |_| f64::INFINITY);
        let mut of_entities = Capper::on(entities.partition.clone(), rows.clone(), weights.clone());
        of_entities.bound("entity_max", Side::Max, |entity| limits.ceiling(ranking.rank_of[entity], large));
        of_entities.bound_together("entity_aggregate", Among::Above(limits.threshold), limits.aggregate);
        capper.capping.bounds.extend(of_entities.capping.bounds);
        let stay = format!("Each security keeps its current weight, or comes within {} of its target.", points(band));
        let cut =
            "The entities past their limits are cut, and the other securities' targets rise by one amount.".into();
        for (reason, weights) in [(stay, problem.unlimited()), (cut, solved)] {
            capper.move_to(all, reason, capper.partition.totals(&weights));
        }
        Ok(capper)
    }
}

/// The largest multiple, raised as far as the limits need; infinite if there is none.
fn multiple(run: &mut Run, limits: Limits, ranking: &Ranking) -> f64 {
    let asked = run.params.optional(MAX_MULTIPLE).filter(|_| run.params.choice(OBJECTIVE) != Objective::Proportional);
    let Some(asked) = asked else { return f64::INFINITY };
    let raised = limits.least_multiple(asked, &ranking.weights);
    if raised > asked {
        let to =
            if raised.is_finite() { format!("raised to {}", Unit::Multiple.show(raised)) } else { "lifted".into() };
        run.warn(format!(
            "The group-entity limits cannot be met under the largest multiple of {}, so it is {to}.",
            Unit::Multiple.show(asked)
        ));
    }
    raised
}
