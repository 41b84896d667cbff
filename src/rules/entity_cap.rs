//! The group-entity cap: none above a maximum, and the large ones together under an aggregate (the 25/50 rule).

use super::capper::Capper;
use super::fill::fill;
use super::nearest;
use crate::model::{
    Among, Choice, EPSILON, Grouping, Limit, LimitTest, NoIndex, Number, Outcome, Run, Section, Side, Spread, Switch,
    Unit, counted, percent,
};

pub const ENABLED: Switch = Switch::step("entity_cap.enabled");
const MAX: Number =
    Number::cap("entity_cap.max", "Largest entity", 0.25).slider(0.01, 0.5).help("No group entity may exceed this.");
const THRESHOLD: Number = Number::new("entity_cap.threshold", "Large above", Unit::Percent, 0.05, (0.001, 1.0))
    .slider(0.005, 0.15)
    .help("An entity above this weight counts towards the aggregate.");
const BUFFER: Number = Number::new("entity_cap.buffer", "Buffer", Unit::Percent, 0.10, (0.0, 0.5))
    .help("At a rebalance all three limits are cut by this share of their value, to leave room for drift.");
const OBJECTIVE: Choice<Spread> = Choice {
    key: "entity_cap.objective",
    label: "Nearest by",
    help: "Least squares gives each entity an equal share of the excess; proportional shares it pro rata.",
    options: &["least-squares", "proportional"],
    default: "least-squares",
    meaning: |name| if name == "proportional" { Spread::ProRata } else { Spread::Equal },
};

/// The rule, with a book's own aggregate.
#[derive(Clone, Copy)]
pub struct EntityCap {
    title: &'static str,
    aggregate: Number,
}

#[derive(Clone, Copy)]
struct Limits {
    max: f64,
    threshold: f64,
    aggregate: f64,
}

impl EntityCap {
    pub const fn new(title: &'static str, aggregate: f64) -> Self {
        let help = "The entities above the threshold may total no more than this.";
        Self { title, aggregate: Number::cap("entity_cap.aggregate", "Large ones together", aggregate).help(help) }
    }

    pub fn section(self, reference: &'static str) -> Section {
        Section::new(self.title, reference)
            .switch(ENABLED)
            .with([MAX, THRESHOLD, self.aggregate, BUFFER])
            .details([OBJECTIVE])
    }

    fn unbuffered(self, run: &Run) -> Limits {
        let [max, threshold, aggregate] = [MAX, THRESHOLD, self.aggregate].map(|number| run.params.number(number));
        Limits { max, threshold, aggregate }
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
        let (unbuffered, wanted) = (self.unbuffered(run), run.params.number(BUFFER));
        let thinner = (0..=(wanted * 100.0 + 1e-9) as u32).rev().map(|whole| f64::from(whole) / 100.0);
        let buffer = (std::iter::once(wanted).chain(thinner))
            .find(|&buffer| unbuffered.less(buffer).can_hold(capper.len()))
            .ok_or_else(|| self.too_few(unbuffered, capper.len()))?;
        if buffer < wanted {
            let entities = counted(capper.len(), "group entity");
            run.warn(format!(
                "With only {entities}, the buffer is {} in place of {}.",
                percent(buffer),
                percent(wanted)
            ));
        }
        let limits = unbuffered.less(buffer);
        let (largest, large) = (capper.totals.iter().copied().fold(0.0, f64::max), limits.large_total(&capper.totals));
        if !limits.hold_for(&capper.totals) {
            limits.enforce(&mut capper, run.params.choice(OBJECTIVE));
        }

        let summary = format!(
            "{} largest entity is {} against a limit of {}, and those above {} total {} against {}. {}",
            if buffer > 0.0 {
                format!("With the limits cut by a buffer of {}, the", percent(buffer))
            } else {
                "The".into()
            },
            percent(largest),
            percent(limits.max),
            percent(limits.threshold),
            percent(large),
            percent(limits.aggregate),
            if capper.has_moved() {
                format!("{} of the index moves.", percent(capper.moved()))
            } else {
                "Nothing moves.".into()
            },
        );
        run.fact("entity_cap_moved", Unit::Percent, capper.moved());
        let aggregate_binds = large > limits.aggregate + EPSILON;
        [THRESHOLD.key, self.aggregate.key].into_iter().for_each(|key| run.binds(key, aggregate_binds));
        run.binds(BUFFER.key, capper.has_moved() && buffer > 0.0);
        capper.finish(run, self.title, summary)?;

        let as_asked = unbuffered.less(wanted);
        let each = Limit::new(MAX.key, "Each group entity", LimitTest::Each(Grouping::Entity), Side::Max, limits.max);
        run.limit(Limit { originals: vec![as_asked.max], ..each });
        let label = format!("Entities above {}", percent(limits.threshold));
        let together = Limit::new(
            self.aggregate.key,
            label,
            LimitTest::Together(Grouping::Entity, Among::Above(limits.threshold)),
            Side::Max,
            limits.aggregate,
        );
        run.limit(Limit { originals: vec![as_asked.aggregate], ..together });
        Ok(())
    }

    fn too_few(self, limits: Limits, count: usize) -> NoIndex {
        let needed = nearest::on_grid(count as f64, 1e7, 1.0, |count| limits.can_hold(count as usize)).unwrap_or(1e7);
        let ways = [
            (MAX.key, nearest::share(limits.max, 1.0, |max| Limits { max, ..limits }.can_hold(count))),
            (
                THRESHOLD.key,
                nearest::share(limits.threshold, 1.0, |threshold| Limits { threshold, ..limits }.can_hold(count)),
            ),
            (
                self.aggregate.key,
                nearest::share(limits.aggregate, 1.0, |aggregate| Limits { aggregate, ..limits }.can_hold(count)),
            ),
        ];
        let ways: String =
            ways.iter().filter_map(|(key, value)| Some(format!("set {key} to {}, or ", percent((*value)?)))).collect();
        NoIndex::Rules(format!(
            "The group-entity cap cannot hold with {}: its limits need at least {needed}. To go on, {ways}switch it off ({}=false).",
            counted(count, "group entity"),
            ENABLED.key,
        ))
    }
}

impl Limits {
    fn less(self, buffer: f64) -> Self {
        let keep = 1.0 - buffer;
        Self { max: self.max * keep, threshold: self.threshold * keep, aggregate: self.aggregate * keep }
    }

    /// The ceiling of an entity that may not count as large.
    fn small(self) -> f64 {
        self.threshold.min(self.max)
    }

    fn most_large(self, count: usize) -> usize {
        if self.max <= self.threshold { 0 } else { count.min((self.aggregate / self.threshold) as usize) }
    }

    fn can_hold_with(self, large: usize, count: usize) -> bool {
        (large as f64 * self.max).min(self.aggregate) + (count - large) as f64 * self.small() >= 1.0 - EPSILON
    }

    fn can_hold(self, count: usize) -> bool {
        (0..=self.most_large(count)).any(|large| self.can_hold_with(large, count))
    }

    fn large_total(self, totals: &[f64]) -> f64 {
        totals.iter().filter(|&&total| total > self.threshold + EPSILON).fold(0.0, |sum, total| sum + total)
    }

    fn hold_for(self, totals: &[f64]) -> bool {
        totals.iter().all(|&total| total <= self.max + EPSILON) && self.large_total(totals) <= self.aggregate + EPSILON
    }

    /// The nearest weights when only the first `large` may pass the threshold.
    fn nearest_with(self, large: usize, weights: &[f64], spread: Spread) -> Vec<f64> {
        let together =
            fill(weights, 1.0, spread, |rank| (0.0, if rank < large { self.max } else { self.small() })).weights;
        if together[..large].iter().sum::<f64>() <= self.aggregate + EPSILON {
            return together;
        }
        let mut apart = fill(&weights[..large], self.aggregate, spread, |_| (0.0, self.max)).weights;
        apart.extend(fill(&weights[large..], 1.0 - self.aggregate, spread, |_| (0.0, self.small())).weights);
        apart
    }

    /// Finds the cheapest number of large entities, then makes the moves that lead there.
    fn enforce(self, capper: &mut Capper, spread: Spread) {
        let count = capper.len();
        let mut order = capper.largest(self.most_large(count));
        let mut rank_of = vec![usize::MAX; count];
        order.iter().enumerate().for_each(|(rank, &group)| rank_of[group] = rank);
        order.extend((0..count).filter(|&group| rank_of[group] == usize::MAX));
        let weights: Vec<_> = order.iter().map(|&group| capper.totals[group]).collect();

        let mut best: Option<(f64, usize, Vec<f64>)> = None;
        for large in (0..=self.most_large(count)).filter(|&large| self.can_hold_with(large, count)) {
            let nearest = self.nearest_with(large, &weights, spread);
            let miss =
                |(new, old): (&f64, &f64)| (new - old).powi(2) / if spread == Spread::ProRata { *old } else { 1.0 };
            let cost: f64 = nearest.iter().zip(&weights).map(miss).sum();
            // Once the last place goes unused, more places cannot help.
            let is_enough = large > 0 && nearest[large - 1] <= self.threshold;
            if best.as_ref().is_none_or(|(least, ..)| cost < least * (1.0 - EPSILON)) {
                best = Some((cost, large, nearest));
            }
            if is_enough {
                break;
            }
        }
        let Some((_, large, nearest)) = best else { return };

        let each =
            capper.bound("entity_max", Side::Max, |group| if rank_of[group] < large { self.max } else { self.small() });
        let together = capper.bound_together("entity_aggregate", Among::Above(self.threshold), self.aggregate);
        capper.fill(None, Some(each), spread);
        if order[..large].iter().map(|&group| capper.totals[group]).sum::<f64>() > self.aggregate + EPSILON {
            let targets: Vec<_> = order.into_iter().zip(nearest).take(large).collect();
            capper.set(together, self.aggregate, &targets, Some("The large entities"), spread);
            capper.fill(None, Some(each), spread);
        }
        if self.threshold < self.max {
            // The fill knows one bound an entity, but a cut to the threshold has a reason of its own.
            let is_small = |group: usize| rank_of[group] >= large;
            let small = capper.bound("entity_threshold", Side::Max, |group| {
                if is_small(group) { self.threshold } else { f64::INFINITY }
            });
            capper.capping.bounds[small].note = Some("this entity has no place among the large ones");
            let cuts = capper.capping.moves.iter_mut().filter(|made| made.bound == each && is_small(made.group));
            cuts.for_each(|made| made.bound = small);
        }
    }
}
