//! Appendix V: the bounds, their initial relaxation, and the capping.

use std::sync::Arc;

use crate::model::{
    Bound, Capping, Countries, EPSILON, Grouping, Limit, LimitTest, Number, Outcome, Partition, Relaxation, Run,
    Section, Side, Step, Switch, Unit, counted, listed, percent,
};
use crate::rules::feasibility::{self, Verdict};
use crate::rules::most_violated::{self, Capped, Settings};

const ENABLED: Switch = Switch::step("capping.enabled");
const BY_SECTOR: Switch =
    Switch::on("capping.sectors.enabled", "Bound sectors", "Switch off to leave sector weights free.");
pub const BY_COUNTRY: Switch =
    Switch::on("capping.countries.enabled", "Bound countries", "Switch off to leave country weights free.");
const ISSUER_MAX: Number =
    Number::cap("capping.issuer_max", "Each issuer", 0.05).slider(0.005, 0.15).help("No issuer may exceed this.");
const PARENT_MULTIPLE: Number =
    Number::multiple("capping.parent_multiple", "Multiple of parent weight", 20.0, (1.0, 1000.0))
        .slider(1.0, 40.0)
        .help("No security may exceed this multiple of its parent weight.");
const SECTOR_MIN: Number = Number::multiple("capping.sector_min", "Sector minimum", 0.95, (0.0, 1.0))
    .slider(0.5, 1.0)
    .help("A sector's least weight, as a multiple of its parent weight.");
const SECTOR_MAX: Number = Number::multiple("capping.sector_max", "Sector maximum", 1.05, (1.0, 10.0))
    .slider(1.0, 1.5)
    .help("A sector's most weight, as a multiple of its parent weight.");
const IFRS_BAND: Number = Number::share("capping.ifrs_band", "Band for IFRS countries", 0.05)
    .slider(0.0, 0.15)
    .help("Points by which a large IFRS country may differ from the parent.");
const OTHER_BAND: Number = Number::share("capping.non_ifrs_band", "Band for other countries", 0.025)
    .slider(0.0, 0.15)
    .help("Points by which a non-IFRS country may differ from the parent.");
const SMALL_COUNTRY: Number = Number::share("capping.small_country", "Small country, to", 0.025)
    .slider(0.0, 0.15)
    .help("A country of at most this parent weight has no minimum.");
const SMALL_MULTIPLE: Number =
    Number::multiple("capping.small_country_multiple", "Multiple for small countries", 3.0, (1.0, 20.0))
        .help("A small country may not exceed this multiple of its parent weight.");
const NON_IFRS: Countries = Countries::new(
    "capping.non_ifrs",
    "Non-IFRS countries",
    "China; Egypt; India; Indonesia",
    "Countries that do not require IFRS accounts.",
);
const MAX_ITERATIONS: Number = Number::count("capping.max_iterations", "Most iterations", 2000, (0, 100_000))
    .slider(0.0, 5000.0)
    .help("After this many, the weights reached are returned.");
const DECIMALS: Number = Number::count("capping.ratio_decimals", "Decimals of the ratio", 5, (1, 10))
    .help("A bound holds when its ratio, rounded to this many decimals, is at most 1.");

const REPEATS: Number = Number::count("relaxation.repeats", "Repeats allowed", 10, (1, 1000))
    .slider(1.0, 50.0)
    .help("A bound is relaxed when the same violation recurs more often than this.");
const ROUNDS: Number = Number::count("relaxation.rounds", "Rounds", 5, (0, 20))
    .help("How often each of the three relaxations may be made.");
const COUNTRY_MIN_STEP: Number = Number::share("relaxation.country_min_step", "Country minimums fall by", 0.01)
    .slider(0.0, 0.05)
    .help("Points taken off every country minimum.");
const SECTOR_MIN_FACTOR: Number =
    Number::multiple("relaxation.sector_min_factor", "Sector minimums shrink to", 0.95, (0.0, 1.0))
        .slider(0.5, 1.0)
        .help("Every sector minimum is multiplied by this.");
const COUNTRY_MAX_STEP: Number = Number::share("relaxation.country_max_step", "Country maximums rise by", 0.01)
    .slider(0.0, 0.05)
    .help("Points added to every country maximum.");

pub fn section() -> Section {
    Section::new("Capping", "Appendix V")
        .switch(ENABLED)
        .with([ISSUER_MAX, PARENT_MULTIPLE, SECTOR_MIN, SECTOR_MAX, IFRS_BAND, OTHER_BAND])
        .details([SMALL_COUNTRY, SMALL_MULTIPLE, MAX_ITERATIONS, DECIMALS])
        .details([NON_IFRS])
        .details([BY_SECTOR, BY_COUNTRY])
}

pub fn relaxation_section() -> Section {
    Section::new("Relaxation", "Appendix V").with([ROUNDS]).details([
        REPEATS,
        COUNTRY_MIN_STEP,
        SECTOR_MIN_FACTOR,
        COUNTRY_MAX_STEP,
    ])
}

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
    if !run.params.is_on(ENABLED) {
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
    let verb = if capped.converged { "converged" } else { "did not converge" };
    let summary = format!(
        "The capping {verb} in {}, with {} on the way.",
        counted(iterations, "iteration"),
        counted(relaxations, "relaxation")
    );
    let cause = (!capped.converged).then(|| format!("{summary} {}", diagnosis(run, &capping, &capped)));
    cause.iter().for_each(|cause| run.warn(cause));
    run.fact("iterations", Unit::Count, iterations as f64);
    run.fact("relaxations", Unit::Count, relaxations as f64);
    run.fact("converged", Unit::Flag, f64::from(capped.converged));
    run.binds(ROUNDS.key, relaxations > 0);
    run.reweigh(Step { summary, capping: Some(capping), ..Step::new("Capping") }, &rows, &capped.weights)?;

    let tolerance = (0.0, 0.5 / 10_f64.powi(settings.decimals) + EPSILON);
    let checked = |limit: Limit| Limit { tolerance, ..limit.because(Some("The capping did not converge.".into())) };
    for ((original, values), (.., label, param)) in
        originals.iter().zip(&capped.bounds).zip(&KINDS[..Kind::IssuerMax as usize])
    {
        if original.values.iter().any(|value| value.is_finite() && *value > 0.0) {
            let grouping = original.partition.grouping;
            let by_code = |values: &[f64]| {
                crate::rules::scores::by_row(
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
    if run.params.is_on(ENABLED) {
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
    crate::model::normalise(&mut sector_weights);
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
            relaxed.push(format!(
                "{} from {} to {}",
                own.partition.name(run.snapshot, group),
                percent(*min),
                percent(room)
            ));
            *min = room;
        }
    }
    if !relaxed.is_empty() {
        run.warn(format!("A minimum is relaxed to what the issuers can hold, for {}.", listed(relaxed, 6)));
    }
}

/// Whether the bounds, as relaxed, can hold together at all.
fn diagnosis(run: &Run, capping: &Capping, capped: &Capped) -> String {
    let relaxed: Vec<_> = capping
        .bounds
        .iter()
        .zip(&capped.bounds)
        .map(|(bound, values)| Bound { values: values.clone(), ..bound.clone() })
        .collect();
    let all: Vec<_> = relaxed.iter().collect();
    match feasibility::test(capping.rows.len(), &all) {
        Verdict::CanHold => {
            format!("The bounds can hold together, so more iterations ({}) may get there.", MAX_ITERATIONS.key)
        }
        Verdict::Unknown => "Whether the bounds can hold together could not be settled in time.".into(),
        Verdict::Conflict(groups) => {
            let kind = |bound: &&Bound| {
                format!("the {} {}s", run.snapshot.grouping_noun(bound.partition.grouping), bound.side.noun())
            };
            let culprits = feasibility::conflicting(capping.rows.len(), &all);
            let mut kinds = listed(culprits.iter().map(kind), 6);
            if let [alone] = culprits[..] {
                kinds += &format!(", which total {} of the index", percent(alone.values.iter().sum()));
            }
            let named = |&(bound, group): &(usize, usize)| {
                format!("the {} for {}", all[bound].side.noun(), all[bound].partition.name(run.snapshot, group))
            };
            let give_way = if groups.is_empty() {
                String::new()
            } else {
                format!(" The least change would loosen {}.", listed(groups.iter().map(named), 4))
            };
            format!("The bounds cannot hold together. In conflict: {kinds}.{give_way}")
        }
    }
}
