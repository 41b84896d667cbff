//! Appendix V: the bounds, their initial relaxation, and the capping.

use std::sync::Arc;

use super::parameters::*;
use super::sentences as say;
use crate::model::{
    Bound, Capping, EPSILON, Grouping, Limit, LimitTest, Number, Outcome, Partition, Relaxation, Run, Side, Step, Unit,
    normalise,
};
use crate::rules::most_violated::{self, Settings};
use crate::rules::scores;

/// The bounds, in the order that breaks ties.
#[derive(Clone, Copy)]
enum Kind {
    SectorMin,
    #[allow(dead_code, reason = "it is never relaxed, and only keeps its place")]
    SectorMax,
    CountryMin,
    CountryMax,
    IssuerMax,
    SecurityMax,
}

/// By `Kind`: (key in the trace, side, label, parameter).
const KINDS: [(&str, Side, &str, Number); 6] = [
    ("sector_min", Side::Min, "Each sector", SECTOR_MIN),
    ("sector_max", Side::Max, "Each sector", SECTOR_MAX),
    ("country_min", Side::Min, "Each country", IFRS_BAND),
    ("country_max", Side::Max, "Each country", IFRS_BAND),
    ("issuer_max", Side::Max, "Each issuer", ISSUER_MAX),
    ("security_max", Side::Max, "Multiple of parent weight", PARENT_MULTIPLE),
];

pub fn apply(run: &mut Run) -> Outcome {
    if !run.params.is_on(CAPPING_ON) {
        return Ok(());
    }
    run.warn_if_no_issuers(Grouping::Issuer);
    let rows = run.members();
    let originals = bounds(run, &rows);
    let mut capping =
        Capping { start: run.weights_of(&rows), rows: rows.clone(), bounds: originals.clone(), moves: Vec::new() };
    relax_unreachable_minimums(run, &mut capping.bounds);

    let params = run.params;
    let round = [
        (Kind::CountryMin as usize, Relaxation::Shift(-params.number(COUNTRY_MIN_STEP))),
        (Kind::SectorMin as usize, Relaxation::Scale(params.number(SECTOR_MIN_FACTOR))),
        (Kind::CountryMax as usize, Relaxation::Shift(params.number(COUNTRY_MAX_STEP))),
    ];
    let settings = Settings {
        max_iterations: params.count(MAX_ITERATIONS),
        repeats: params.count(REPEATS),
        decimals: params.count(DECIMALS) as i32,
        relaxations: round.repeat(params.count(ROUNDS)),
    };
    let capped = most_violated::cap(&mut capping, &settings, &run.context.progress)?;

    let (iterations, relaxations) = (capping.iterations(), capping.moves.len() - capping.iterations());
    let summary = say::capping(capped.converged, iterations, relaxations);
    let cause = (!capped.converged).then(|| format!("{summary} {}", say::diagnosis(run, &capping, &capped)));
    cause.iter().for_each(|cause| run.warn(cause));
    run.fact("iterations", Unit::Count, iterations as f64);
    run.fact("relaxations", Unit::Count, relaxations as f64);
    run.fact("converged", Unit::Flag, f64::from(capped.converged));
    run.binds(ROUNDS.key, relaxations > 0);
    // A group that was moved to its bound may have drifted off it again by the end.
    for (bound, (.., param)) in KINDS.iter().enumerate() {
        run.binds(param.key, capping.moves.iter().any(|made| made.bound == bound));
    }
    run.reweigh(Step { summary, capping: Some(capping), ..Step::new("Capping") }, &rows, &capped.weights)?;

    let tolerance = (0.0, 0.5 / 10_f64.powi(settings.decimals) + EPSILON);
    let checked = |limit: Limit| Limit { tolerance, ..limit.because(Some(say::UNCONVERGED.into())) };
    for ((original, values), (.., label, param)) in
        originals.iter().zip(&capped.bounds).zip(&KINDS[..Kind::IssuerMax as usize])
    {
        if original.values.iter().any(|value| value.is_finite() && *value > 0.0) {
            let grouping = original.partition.grouping;
            let by_code = |values: &[f64]| {
                scores::by_row(
                    run.snapshot.labels(grouping).names.len(),
                    &original.partition.codes,
                    values.iter().copied(),
                )
            };
            let limit =
                Limit::new(param.key, *label, LimitTest::EachOwn(grouping, by_code(values)), original.side, 0.0);
            run.limit(Limit { originals: by_code(&original.values), ..checked(limit) });
        }
    }
    concentration_limits(run).into_iter().for_each(|limit| run.limit(checked(limit)));
    Ok(())
}

/// These two cover every security, since the turnover threshold can keep one that the capping never saw.
fn concentration_limits(run: &Run) -> [Limit; 2] {
    let multiple = run.params.number(PARENT_MULTIPLE);
    let mut multiples = run.snapshot.labels(Grouping::Security).totals(run.parent());
    multiples.iter_mut().for_each(|weight| *weight *= multiple);
    let tests = [
        (Kind::IssuerMax, LimitTest::Each(Grouping::Issuer)),
        (Kind::SecurityMax, LimitTest::EachOwn(Grouping::Security, multiples)),
    ];
    tests.map(|(kind, test)| {
        let (_, side, label, param) = KINDS[kind as usize];
        Limit::new(param.key, label, test, side, run.params.number(param))
    })
}

/// A partial review does no capping, but says if an issuer or a security has grown past its bound.
pub fn note_drift(run: &mut Run) {
    if run.params.is_on(CAPPING_ON) {
        concentration_limits(run).into_iter().for_each(|limit| run.limit(limit.not_enforced()));
    }
}

/// Part A.
fn bounds(run: &Run, rows: &[usize]) -> Vec<Bound> {
    let (params, snapshot) = (run.params, run.snapshot);
    let [sectors, countries, issuers, securities] =
        [Grouping::Sector, Grouping::Country, Grouping::Issuer, Grouping::Security]
            .map(|grouping| Arc::new(Partition::new(snapshot, grouping, rows)));
    let in_parent = |partition: &Partition| {
        let totals = snapshot.labels(partition.grouping).totals(run.parent());
        partition.codes.iter().map(|&code| totals[code]).collect::<Vec<_>>()
    };
    let unless_off = |switch, range| if params.is_on(switch) { range } else { (0.0, f64::INFINITY) };

    let mut sector_weights = in_parent(&sectors);
    normalise(&mut sector_weights);
    let sector_range =
        |weight: &f64| unless_off(BY_SECTOR, (weight * params.number(SECTOR_MIN), weight * params.number(SECTOR_MAX)));
    let (sector_min, sector_max) = sector_weights.iter().map(sector_range).unzip();

    let country_range = |(weight, &code): (f64, &usize)| {
        let is_ifrs = !params.countries(NON_IFRS).contains(&snapshot.countries()[code]);
        let band = params.number(if is_ifrs { IFRS_BAND } else { OTHER_BAND });
        let small_max = weight * params.number(SMALL_MULTIPLE);
        let range = match (weight > params.number(SMALL_COUNTRY) + EPSILON, is_ifrs) {
            (true, _) => ((weight - band).max(0.0), weight + band),
            (false, true) => (0.0, small_max),
            (false, false) => (0.0, small_max.min(weight + band)),
        };
        unless_off(BY_COUNTRY, range)
    };
    let (country_min, country_max) = in_parent(&countries).into_iter().zip(&countries.codes).map(country_range).unzip();

    let issuer_max = vec![params.number(ISSUER_MAX); issuers.len()];
    let multiple = params.number(PARENT_MULTIPLE);
    let security_max = in_parent(&securities).iter().map(|weight| weight * multiple).collect();
    let partitions = [&sectors, &sectors, &countries, &countries, &issuers, &securities];
    let values = [sector_min, sector_max, country_min, country_max, issuer_max, security_max];
    (KINDS.into_iter().zip(partitions).zip(values))
        .map(|(((key, side, ..), partition), values)| Bound::new(key, side, partition, values))
        .collect()
}

/// Part B: a minimum comes down to what the group's issuers can hold.
fn relax_unreachable_minimums(run: &mut Run, bounds: &mut [Bound]) {
    let mut relaxed = Vec::new();
    for kind in [Kind::CountryMin, Kind::SectorMin] {
        let [own, issuers, securities] = [kind, Kind::IssuerMax, Kind::SecurityMax].map(|kind| &bounds[kind as usize]);
        let mut members: Vec<_> = (0..own.partition.group_of.len())
            .map(|member| {
                (
                    (own.partition.group(member), issuers.partition.group(member)),
                    securities.values[securities.partition.group(member)],
                )
            })
            .collect();
        members.sort_by_key(|&(key, _)| key);
        let mut room = vec![0.0; own.values.len()];
        for issued in members.chunk_by(|a, b| a.0 == b.0) {
            let (group, issuer) = issued[0].0;
            room[group] += issuers.values[issuer].min(issued.iter().map(|(_, max)| max).sum());
        }
        let own = &mut bounds[kind as usize];
        for (group, (min, room)) in own.values.iter_mut().zip(room).enumerate().filter(|(_, (min, room))| room < min) {
            relaxed.push((own.partition.name(run.snapshot, group), *min, room));
            *min = room;
        }
    }
    if !relaxed.is_empty() {
        run.warn(say::relaxed_at_first(&relaxed));
    }
}
