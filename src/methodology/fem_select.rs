//! Frontier and Emerging Markets Select (book of August 2023).

use std::sync::{Arc, LazyLock};

use crate::model::{
    Book, Comparison, Countries, EPSILON, EventRules, Fallback, Field, Grouping, Limit, LimitTest, Methodology, Need,
    NoIndex, Number, Outcome, Params, Rule, Run, Schedule, Scope, Section, Side, Snapshot, SpinOff, State, Step,
    Switch, Unit, counted, listed, percent, trimmed,
};
use crate::rules::entity_cap::EntityCap;
use crate::rules::group_caps::GroupCap;
use crate::rules::screens::{self, Tested};
use crate::rules::size::{self, Pool, Tiers};
use crate::rules::{coverage, nearest, parent, top_two};

static METHODOLOGY: Methodology = Methodology {
    id: "fem-select",
    title: "Frontier and Emerging Select",
    summary: "Frontier markets at 80% and four small emerging ones at 20%, with country, industry and group-entity caps.",
    sections: &SECTIONS,
    presets: &[],
    schedule: Schedule { price_lag: Some(9), partial_has_data: true, ..Schedule::full_in(&[5, 11]) },
    reads_indicators: false,
};

pub static BOOK: Book = Book {
    methodology: &METHODOLOGY,
    needs: &[
        Need::new(Field::Country, "the eligible markets", Fallback::None),
        screens::NEEDS_FOREIGN_ROOM,
        screens::NEEDS_ATVR,
        screens::NEEDS_LISTING_DATE,
        Need::new(Field::Industry, "the industry cap", Fallback::SwitchOff(INDUSTRY_CAP_ON)),
    ],
    events: EventRules { daily: Some(recap), ..EventRules::new(SpinOff::AddedIfInParent, true) },
    run,
};

pub const FM_MARKETS: Countries = Countries::new(
    "markets.fm",
    "Frontier markets",
    "Bahrain; Bangladesh; Croatia; Estonia; Jordan; Kazakhstan; Kenya; Lithuania; Mauritius; Morocco; Nigeria; Oman; \
     Pakistan; Romania; Serbia; Slovenia; Sri Lanka; Tunisia; Vietnam",
    "The eligible frontier markets.",
);
pub const EM_MARKETS: Countries = Countries::new(
    "markets.em",
    "Emerging markets",
    "Colombia; Egypt; Peru; Philippines",
    "The eligible emerging markets.",
);

const COVERAGE: Number = size::coverage(0.90);
const FM_MIN: Number = Number::count("count.fm_min", "Fewest FM securities", 60, (1, 100_000))
    .slider(10.0, 250.0)
    .help("With fewer counted, smaller securities make up this number.");
const EM_RATIO: Number = Number::multiple("count.em_ratio", "EM count per FM security", 1.0 / 3.0, (0.0, 5.0))
    .slider(0.0, 1.0)
    .help("The EM target is this multiple of the FM count.");
const BAND_LOW: Number = Number::multiple("count.em_band_lower", "EM band, lower end", 0.85, (0.0, 1.0))
    .help("The current EM count stays if the target is at least this multiple of it, and within the upper end.");
const BAND_HIGH: Number = Number::multiple("count.em_band_upper", "EM band, upper end", 1.15, (1.0, 3.0))
    .help("The current EM count stays if the target is at most this multiple of it, and within the lower end.");
const ADDITION_SIZE: Number = Number::multiple("size.partial_addition", "Line for partial additions", 1.8, (0.0, 20.0))
    .slider(0.0, 5.0)
    .help("At a partial review a security new to the parent must be above this multiple of the minimum size.");
const FM_WEIGHT: Number = Number::cap("groups.fm_weight", "FM weight", 0.80)
    .help("The weight of the frontier group; the emerging group gets the rest.");

const EM_CAP_ON: Switch = Switch::step("em_country_cap.enabled");
const EM_CAP: GroupCap = GroupCap {
    title: "EM country cap",
    label: "Each EM country",
    trace_key: "em_country_max",
    grouping: Grouping::Country,
    max: Number::cap("em_country_cap.max", "Each EM country", 0.05)
        .slider(0.01, 0.2)
        .help("No emerging country may exceed this."),
};
const INDUSTRY_CAP_ON: Switch = Switch::step("industry_cap.enabled");
const INDUSTRY_CAP: GroupCap = GroupCap {
    title: "Industry cap",
    label: "Each industry",
    trace_key: "industry_max",
    grouping: Grouping::Industry,
    max: Number::cap("industry_cap.max", "Each industry", 0.25)
        .slider(0.02, 0.6)
        .help("An industry above this is cut to this less the buffer."),
};
const INDUSTRY_BUFFER: Number = Number::new("industry_cap.buffer", "Buffer", Unit::Percent, 0.10, (0.0, 0.5))
    .help("The share of the cap that is left as room for drift.");
const INDUSTRY_REPEAT: Switch = Switch::on(
    "industry_cap.repeat",
    "Repeat until it holds",
    "Off gives a single pass, which can lift another industry over the cap.",
);
const ENTITY_CAP: EntityCap = EntityCap::new("Group-entity cap", 0.25);

/// Appendix I: each a (weight in the all-country index, years in a row).
pub const JOINS_BELOW: [(Number, Number); 2] = [
    (acwi_line("eligibility.join_weight", "Joins below", 0.0010), years("eligibility.join_years", "Years below it", 3)),
    (
        acwi_line("eligibility.quick_join_weight", "Joins sooner below", 0.0005),
        years("eligibility.quick_join_years", "Years below that", 2),
    ),
];
pub const LEAVES_ABOVE: [(Number, Number); 2] = [
    (
        acwi_line("eligibility.leave_weight", "Leaves above", 0.0015),
        years("eligibility.leave_years", "Years above it", 3),
    ),
    (
        acwi_line("eligibility.quick_leave_weight", "Leaves sooner above", 0.0020),
        years("eligibility.quick_leave_years", "Years above that", 2),
    ),
];

const fn acwi_line(key: &'static str, label: &'static str, default: f64) -> Number {
    Number::new(key, label, Unit::BasisPoints, default, (0.0, 0.1))
        .slider(0.0, 0.005)
        .help("A country's weight in the all-country index, at the annual EM eligibility review.")
}

const fn years(key: &'static str, label: &'static str, default: u32) -> Number {
    Number::count(key, label, default, (1, 10)).help("Consecutive years for which the weight must be past that line.")
}

static SECTIONS: LazyLock<Vec<Section>> = LazyLock::new(|| {
    vec![
        Section::new("Eligible markets", "2.1, Appendices I, II")
            .with([FM_MARKETS, EM_MARKETS])
            .details([JOINS_BELOW, LEAVES_ABOVE].into_iter().flatten().flat_map(<[Number; 2]>::from)),
        screens::foreign_room_section("2.2"),
        screens::liquidity_section("2.2, 3.1.2"),
        screens::listing_age_section("2.2"),
        Section::new("Size and count", "2.3, 2.4, 3.1.4, 3.2.2")
            .with([COVERAGE, FM_MIN, EM_RATIO])
            .details(size::TIER_LINES)
            .details([BAND_LOW, BAND_HIGH, ADDITION_SIZE]),
        screens::suspensions_section("3.3"),
        Section::new("Group weights", "2.5").with([FM_WEIGHT]),
        top_two::section("FM country cap", "2.6"),
        Section::new(EM_CAP.title, "2.7").switch(EM_CAP_ON).with([EM_CAP.max]),
        Section::new(INDUSTRY_CAP.title, "2.8")
            .switch(INDUSTRY_CAP_ON)
            .with([INDUSTRY_CAP.max])
            .details([INDUSTRY_BUFFER])
            .details([INDUSTRY_REPEAT]),
        ENTITY_CAP.section("2.9"),
    ]
});

static IS_NEW: Rule = Rule::must_be(
    "New to the parent",
    true,
    [
        "It joined the parent after the last full review",
        "A partial review adds only securities that are new to the parent, and it is not",
    ],
);
static LARGE_ADDITION: Rule = Rule::new("Market value", Unit::Money, Comparison::Above)
    .lever("market value")
    .note("A partial review asks for a multiple of the minimum size.");

/// The frontier or the emerging side of the parent.
struct Group {
    has: Arc<[bool]>,
    parent: Vec<usize>,
    minimum: f64,
}

impl Group {
    fn new(run: &Run, markets: Countries) -> Self {
        let has: Arc<[bool]> = run.snapshot.in_countries(run.params.countries(markets)).into();
        let parent: Vec<_> = (0..has.len()).filter(|&row| has[row]).collect();
        Self { minimum: size::minimum(run.snapshot.float_mcap(), &parent, run.params.number(COVERAGE)), has, parent }
    }

    fn members(&self, run: &Run) -> Vec<usize> {
        run.members().into_iter().filter(|&row| self.has[row]).collect()
    }

    fn scope(&self) -> Scope {
        Some(self.has.clone())
    }
}

fn run(run: &mut Run) -> Outcome {
    eligible_markets(run)?;
    let (fm, em) = (Group::new(run, FM_MARKETS), Group::new(run, EM_MARKETS));
    run.fact("fm_minimum_size", Unit::Money, fm.minimum);
    run.fact("em_minimum_size", Unit::Money, em.minimum);

    let tested = if run.is_partial() { Tested::Newcomers } else { Tested::Everyone };
    screens::foreign_room(run, tested)?;
    screens::liquidity(run, tested)?;
    screens::listing_age(run, tested)?;
    if run.is_partial() {
        add_large_newcomers(run, &fm, &em)?
    } else {
        select_by_size(run, &fm, &em)?
    }
    screens::suspensions(run)?;
    run.fact("fm_count", Unit::Count, fm.members(run).len() as f64);
    run.fact("em_count", Unit::Count, em.members(run).len() as f64);

    weigh_groups(run, &fm, &em)?;
    top_two::apply(run, "FM country cap", &fm.scope())?;
    record_country_factors(run, &fm);
    if run.params.is_on(EM_CAP_ON) {
        EM_CAP.fill(run, &em.scope())?;
    }
    if run.params.is_on(INDUSTRY_CAP_ON) {
        let cut =
            INDUSTRY_CAP.cut_with_buffer(run, run.params.number(INDUSTRY_BUFFER), run.params.is_on(INDUSTRY_REPEAT))?;
        run.fact("industries_capped", Unit::Count, cut as f64);
    }
    ENTITY_CAP.apply(run)
}

/// Section 2.9, between reviews.
fn recap(run: &mut Run) -> Outcome {
    parent::index(run, None, parent::Sizes::All)?;
    ENTITY_CAP.apply_if_breached(run)
}

pub fn is_in_parent(snapshot: &Snapshot, params: &Params, row: usize) -> bool {
    let country = &snapshot.countries()[snapshot.labels(Grouping::Country).code(row)];
    [FM_MARKETS, EM_MARKETS].into_iter().any(|list| params.countries(list).contains(country))
}

/// Section 2.1.
fn eligible_markets(run: &mut Run) -> Outcome {
    let in_both: Vec<_> = run
        .params
        .countries(FM_MARKETS)
        .iter()
        .filter(|country| run.params.countries(EM_MARKETS).contains(country))
        .collect();
    if !in_both.is_empty() {
        let names = listed(in_both.iter().map(|country| country.name()), 5);
        return Err(NoIndex::Rules(format!(
            "Both markets.fm and markets.em list {names}. Keep each country on one list."
        )));
    }
    let (step, rows) =
        screens::in_countries(run, parent::TITLE, (0..run.snapshot.len()).collect(), &[FM_MARKETS, EM_MARKETS]);
    run.select(step, rows)
}

/// Sections 2.4 and 3.1.4.
fn select_by_size(run: &mut Run, fm: &Group, em: &Group) -> Outcome {
    let (tiers, fewest) = (Tiers::new(run), run.params.count(FM_MIN));
    let all_tiers = tiers.with_reserves(&tiers.by_priority());
    let (fm_eligible, em_eligible) = (fm.members(run), em.members(run));
    let mut step = Step::new("Size and count");

    let pool = Pool { run, rows: &fm_eligible, minimum: fm.minimum };
    let count = pool.count(&tiers.counted());
    let mut rows = if count >= fewest {
        pool.take(&mut step, &tiers.counted(), count)
    } else {
        pool.take(&mut step, &all_tiers, fewest)
    };

    let third = rows.len() as f64 * run.params.number(EM_RATIO);
    let current = em.parent.iter().filter(|&&row| run.is_current()(row)).count() as f64;
    let band = current * run.params.number(BAND_LOW) - 1e-9..=current * run.params.number(BAND_HIGH) + 1e-9;
    let keeps_count = current > 0.0 && band.contains(&third);
    let target = if keeps_count { current } else { (third + 0.5 + 1e-9).floor() };
    let (minimum, share) = (Unit::Money.show(fm.minimum), trimmed(third, 2));
    let outcome = if count >= fewest { "all are taken".into() } else { format!("smaller ones make up {}", rows.len()) };
    let basis = if keeps_count {
        format!("the current count, since the {share} that the FM count gives is within its band")
    } else {
        format!("from the {share} that the FM count gives")
    };
    step.summary = format!(
        "The FM minimum size is {minimum}. The count comes to {}, and {outcome}. The EM target is {target}, {basis}.",
        counted(count, "security")
    );
    rows.extend(Pool { run, rows: &em_eligible, minimum: em.minimum }.take(&mut step, &all_tiers, target as usize));

    for (title, group) in [("Coverage of the FM parent by size", fm), ("Coverage of the EM parent by size", em)] {
        step.pictures.push(tiers.picture(run, title, group.parent.clone(), run.params.number(COVERAGE), group.minimum));
    }
    run.binds(COVERAGE.key, count >= fewest);
    run.binds(if keeps_count { BAND_LOW.key } else { EM_RATIO.key }, true);
    run.select(step, rows)?;
    let too_few =
        |eligible: &[usize]| Some(format!("Only {} passed the screens.", counted(eligible.len(), "security")));
    run.limit(fm_count_limit(run, fm).because(too_few(&fm_eligible)));
    if (em_eligible.len() as f64) < target {
        run.limit(
            Limit::new(EM_RATIO.key, "EM constituents", LimitTest::Count, Side::Min, target)
                .within(&em.scope())
                .because(too_few(&em_eligible)),
        );
    }
    Ok(())
}

fn fm_count_limit(run: &Run, fm: &Group) -> Limit {
    Limit::new(FM_MIN.key, "FM constituents", LimitTest::Count, Side::Min, run.params.number(FM_MIN))
        .within(&fm.scope())
}

/// Sections 3.2.2 and 3.2.3.
fn add_large_newcomers(run: &mut Run, fm: &Group, em: &Group) -> Outcome {
    let (is_current, is_new) = (run.is_current(), run.snapshot.flag(Field::NewToParent));
    let (float_mcap, multiple) = (run.snapshot.float_mcap(), run.params.number(ADDITION_SIZE));
    let mut step = Step::new("Additions");
    let mut rows = run.members();
    rows.retain(|&row| {
        let minimum = if fm.has[row] { fm.minimum } else { em.minimum };
        is_current(row) && step.test_flag(&parent::HELD, row, true)
            || step.test_flag(&IS_NEW, row, is_new(row))
                && step.test(&LARGE_ADDITION, row, float_mcap[row], multiple * minimum)
    });
    step.summary = format!(
        "Current constituents stay. Adds {} new to the parent and above {} the minimum size.",
        counted(rows.iter().filter(|&&row| !is_current(row)).count(), "security"),
        Unit::Multiple.show(multiple),
    );
    run.select(step, rows)?;
    run.limit(fm_count_limit(run, fm).not_enforced());
    Ok(())
}

/// Section 2.5. At a partial review FM securities start from their country's last capping factor.
fn weigh_groups(run: &mut Run, fm: &Group, em: &Group) -> Outcome {
    let (float_mcap, countries) = (run.snapshot.float_mcap(), run.snapshot.labels(Grouping::Country));
    let mut factors = vec![1.0; countries.names.len()];
    if let (true, Some(current), Some(standing)) = (run.is_partial(), &run.context.current, run.standing) {
        let held = current.by_country(run.snapshot, standing);
        factors =
            held.iter().map(|holding| holding.and_then(|holding| holding.country_factor).unwrap_or(1.0)).collect();
        if current.holdings.iter().all(|holding| holding.country_factor.is_none()) {
            run.warn("The current index has no country_factor column, so every FM country starts from a factor of 1.");
        }
    }
    let amount = |row: usize| float_mcap[row] * if fm.has[row] { factors[countries.code(row)] } else { 1.0 };
    let (fm_rows, em_rows) = (fm.members(run), em.members(run));
    let [fm_total, em_total] = [&fm_rows, &em_rows].map(|rows| rows.iter().map(|&row| amount(row)).sum::<f64>());

    let wanted = 1.0 - run.params.number(FM_WEIGHT);
    let em_countries = coverage::by_group(&em_rows, countries).iter().filter(|rows| !rows.is_empty()).count();
    let room = em_countries as f64 * if run.params.is_on(EM_CAP_ON) { run.params.number(EM_CAP.max) } else { 1.0 };
    let em_weight = if fm_rows.is_empty() { 1.0 } else { wanted.min(room) };

    let mut step = Step::new("Group weights");
    step.summary = format!(
        "FM is scaled from {} to {}, and EM to {}.",
        percent(fm_total / (fm_total + em_total)),
        percent(1.0 - em_weight),
        percent(em_weight)
    );
    let cause = match em_countries {
        _ if fm_rows.is_empty() => Some("No FM security is selected.".into()),
        _ if room >= wanted - EPSILON => None,
        0 => Some("No EM security is selected.".into()),
        count => Some(format!(
            "The {} can hold only {} under their cap, so FM takes the rest. An EM country cap of {} works.",
            counted(count, "EM country"),
            percent(room),
            percent(nearest::rounded_up(wanted / count as f64)),
        )),
    };
    run.weigh(step, run.members(), |row| {
        amount(row) * if fm.has[row] { (1.0 - em_weight) / fm_total } else { em_weight / em_total }
    })?;
    for (label, group, target) in [("FM group", fm, 1.0 - wanted), ("EM group", em, wanted)] {
        run.limit(
            Limit::new(FM_WEIGHT.key, label, LimitTest::Total, Side::Min, target)
                .within(&group.scope())
                .because(cause.clone()),
        );
    }
    Ok(())
}

/// A security's share of the FM group after the country cap, over its share by market value.
fn record_country_factors(run: &mut Run, fm: &Group) {
    let (rows, float_mcap, weights) = (fm.members(run), run.snapshot.float_mcap(), run.weights());
    let scale = coverage::total(&rows, float_mcap) / coverage::total(&rows, weights);
    let mut values = vec![1.0; run.snapshot.len()];
    rows.into_iter().for_each(|row| values[row] = weights[row] / float_mcap[row] * scale);
    run.state = Some(State { field: Field::CountryFactor, values });
}
