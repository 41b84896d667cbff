//! Seeded property tests of the bounds solver. Every bound is measured here, apart from the library.
//!
//! `TRIALS=5000 cargo test --release own::laws` runs more of them.

use std::collections::BTreeMap;

use fastrand::Rng;
use indexlab::Review;

use super::bounds::bounded;
use super::{Trial, assert_has};

const GROUPINGS: [&str; 4] = ["security", "issuer", "Region", "Desk"];

struct World {
    /// By security: its group under each of `GROUPINGS`.
    groups: Vec<[String; 4]>,
    parent: Vec<f64>,
    values: Vec<Option<f64>>,
}

/// A figure of some weights, and the key that bounds it.
struct Measure {
    keys: String,
    key: &'static str,
    of: Box<Figure>,
}

type Figure = dyn Fn(&World, &[f64]) -> f64;

fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("TRIALS").map_or(150, |count| count.parse().unwrap())
}

fn shares(amounts: impl Iterator<Item = f64>) -> Vec<f64> {
    let amounts: Vec<_> = amounts.collect();
    amounts.iter().map(|own| own / amounts.iter().sum::<f64>()).collect()
}

impl World {
    fn new(rng: &mut Rng) -> Self {
        let (count, regions, desks, skew) = (rng.usize(4..60), rng.usize(2..8), rng.usize(2..6), rng.f64() * 8.0);
        let mut groups = |n: usize| {
            let issuer = if rng.f64() < 0.2 { rng.usize(..=n) } else { n };
            [
                format!("S{n}"),
                format!("Firm {issuer}"),
                format!("Area {}", rng.usize(..regions)),
                format!("Team {}", rng.usize(..desks)),
            ]
        };
        let groups = (0..count).map(&mut groups).collect();
        let parent = shares((0..count).map(|_| (skew * rng.f64()).exp()));
        Self {
            groups,
            parent,
            values: (0..count).map(|n| (n < 2 || rng.f64() < 0.9).then(|| rng.f64() * 9.0 + 1.0)).collect(),
        }
    }

    fn trial(&self, bounds: &[(Measure, f64)]) -> Trial {
        let row = |n: usize| {
            let value = self.values[n].map(|value| value.to_string()).unwrap_or_default();
            format!("\n{},{},{value}", self.groups[n].join(","), self.parent[n] * 1e9)
        };
        let snapshot =
            format!("id,issuer,Region,Desk,float_mcap,pb{}", (0..self.parent.len()).map(row).collect::<String>());
        let bounds: Vec<_> =
            bounds.iter().map(|(own, value)| format!("{}, {} = {value:?}", own.keys, own.key)).collect();
        bounded(&snapshot, &bounds.iter().map(String::as_str).collect::<Vec<_>>())
    }

    fn totals(&self, grouping: usize, weights: &[f64]) -> BTreeMap<&str, f64> {
        let mut totals = BTreeMap::new();
        self.groups
            .iter()
            .zip(weights)
            .for_each(|(groups, weight)| *totals.entry(&*groups[grouping]).or_default() += weight);
        totals
    }

    fn weights(&self, review: &Review) -> Vec<f64> {
        self.groups.iter().map(|groups| review.weight(&groups[0]).unwrap()).collect()
    }

    fn measure(&self, rng: &mut Rng) -> Measure {
        let grouping = rng.usize(..4);
        let on = format!("on = '{}'", GROUPINGS[grouping]);
        let listed: Vec<_> = (0..2).map(|_| self.groups[rng.usize(..self.groups.len())][grouping].clone()).collect();
        let each = |key: &'static str, figure: fn(f64, f64) -> f64| Measure {
            keys: on.clone(),
            key,
            of: Box::new(move |world, weights| {
                let parent = world.totals(grouping, &world.parent);
                let figures =
                    world.totals(grouping, weights).into_iter().map(|(name, total)| figure(total, parent[name]));
                figures.reduce(if key.starts_with("min") { f64::min } else { f64::max }).unwrap()
            }),
        };
        let side = if rng.bool() { "max" } else { "min" };
        match rng.usize(..11) {
            0..=2 => each("max", |total, _| total),
            3 => each("min", |total, _| total),
            4 => each(if side == "max" { "max_multiple" } else { "min_multiple" }, |total, parent| total / parent),
            5 => each("active", |total, parent| (total - parent).abs()),
            6 => Measure {
                keys: format!("{on}, only = {listed:?}, together = true"),
                key: side,
                of: Box::new(move |world, weights| {
                    world
                        .totals(grouping, weights)
                        .iter()
                        .filter(|(name, _)| listed.iter().any(|own| own == *name))
                        .map(|own| own.1)
                        .sum()
                }),
            },
            7 => {
                let count = rng.usize(1..6);
                let of = move |world: &World, weights: &[f64]| {
                    let mut totals: Vec<_> = world.totals(grouping, weights).into_values().collect();
                    totals.sort_by(|a, b| b.total_cmp(a));
                    totals.iter().take(count).sum()
                };
                Measure { keys: format!("{on}, top = {count}"), key: "top_max", of: Box::new(of) }
            }
            8 => {
                let of = |world: &World, weights: &[f64]| {
                    let valued =
                        || world.values.iter().zip(weights).filter_map(|(value, weight)| Some(((*value)?, weight)));
                    valued().map(|(value, weight)| value * weight).sum::<f64>()
                        / valued().map(|(_, weight)| weight).sum::<f64>()
                };
                Measure { keys: "average = 'pb'".into(), key: side, of: Box::new(of) }
            }
            _ => {
                let line = ((1.0 + rng.f64()) / self.totals(grouping, &self.parent).len() as f64).min(0.9);
                let of = move |world: &World, weights: &[f64]| {
                    world.totals(grouping, weights).into_values().filter(|total| *total > line + 1e-9).sum()
                };
                Measure { keys: format!("{on}, large_above = {line:?}"), key: "large_max", of: Box::new(of) }
            }
        }
    }

    /// Bounds that stand a share `slack` clear of some weights; below 0, those weights break them.
    fn bounds_round(&self, rng: &mut Rng, weights: &[f64], slack: fn(&mut Rng) -> f64) -> Vec<(Measure, f64)> {
        let bound = |_| {
            let measure = self.measure(rng);
            let (figure, slack) = ((measure.of)(self, weights), slack(rng));
            let value = if measure.key.starts_with("min") {
                figure / (1.0 + slack)
            } else {
                (figure * (1.0 + slack)).max(1e-4)
            };
            let is_share = !measure.key.ends_with("multiple") && !measure.keys.starts_with("average");
            (measure, if is_share { value.min(1.0) } else { value })
        };
        (0..1 + weights.len() % 5).map(bound).collect()
    }

    #[track_caller]
    fn assert_held(&self, bounds: &[(Measure, f64)], review: &Review, seed: u64) {
        let weights = self.weights(review);
        assert!((weights.iter().sum::<f64>() - 1.0).abs() < 1e-9, "seed {seed}");
        assert!(review.limits().iter().all(|limit| !limit.is_unmet()), "seed {seed}: {:?}", review.limits());
        for (measure, bound) in bounds {
            let excess =
                ((measure.of)(self, &weights) - bound) * if measure.key.starts_with("min") { -1.0 } else { 1.0 };
            assert!(
                excess < 1e-7 * (1.0 + bound),
                "seed {seed}: {}, {} is passed by {excess}",
                measure.keys,
                measure.key
            );
        }
    }
}

#[test]
fn bounds_built_round_known_weights_hold_and_the_answer_is_no_further_than_those() {
    for seed in seeds() {
        let rng = &mut Rng::with_seed(seed);
        let world = World::new(rng);
        let (pull, noise) = (rng.f64(), rng.f64() * 3.0);
        let known = shares(world.parent.iter().map(|weight| weight.powf(pull) * (noise * rng.f64()).exp()));
        let bounds = world.bounds_round(rng, &known, |rng| [1e-12, 1e-6, 0.02, 0.2][rng.usize(..4)]);
        let review = world.trial(&bounds).outcome().unwrap_or_else(|why| panic!("seed {seed}: {why}"));
        world.assert_held(&bounds, &review, seed);
        if bounds.iter().all(|(measure, _)| measure.key != "large_max") {
            // At the nearest point of a convex set, a step towards any other point of it cannot bring one nearer.
            let steps = world.weights(&review).into_iter().zip(&known).zip(&world.parent);
            let slope: f64 = steps.map(|((got, known), parent)| (known - got) * (got / parent).ln()).sum();
            assert!(slope > -1e-7, "seed {seed}: the slope is {slope}");
        }
    }
}

#[test]
fn any_bounds_either_hold_or_are_refused_with_values_that_work() {
    let mut refusals = 0;
    for seed in seeds().take(seeds().count() / 3) {
        let rng = &mut Rng::with_seed(seed);
        let world = World::new(rng);
        let known = shares(world.parent.iter().map(|weight| weight.sqrt()));
        let bounds = world.bounds_round(rng, &known, |rng| -0.6 * rng.f64());
        let trial = world.trial(&bounds);
        let message = match trial.outcome() {
            Ok(review) => {
                world.assert_held(&bounds, &review, seed);
                continue;
            }
            Err(why) => format!("seed {seed}: {why}"),
        };
        refusals += 1;
        assert!(!message.contains("No weights were found"), "{message}");
        assert_has(&message, &["cannot hold", " = "]);
        let offers = message.split_once("works is ").or(message.split_once("work together: ")).unwrap().1;
        for offer in offers.trim_end_matches('.').split(", or ") {
            let changes =
                offer.split(" and ").flat_map(|own| own.split(", ")).map(|own| own.split_once(" = ").unwrap());
            let review =
                changes.fold(trial.clone(), |trial, (key, value)| trial.set(key, value)).outcome().expect(&message);
            assert!(review.limits().iter().all(|limit| !limit.is_unmet()), "{message}");
        }
    }
    assert!(refusals >= 10, "only {refusals} were refused");
}
