//! The Selection (ESG) step: exclusions, then the best-rated half of each sector.

use super::coverage::{self, Ranked};
use super::screens::{Tested, screen};
use crate::model::{
    Band, Choice, Comparison, EPSILON, EsgRating, Fallback, Field, Grouping, Lever, Need, Number, Outcome, Picture,
    Rule, Run, Section, Step, Switch, Unit, counted, percent,
};

pub const TITLE: &str = "Selection";

const RATING: Switch = Switch::on("rating.enabled", "Screen by rating", "Switch off to admit any ESG rating.");
const MIN_RATING: Choice<EsgRating> = Choice {
    key: "rating.min",
    label: "Lowest rating",
    help: "The lowest ESG rating that is eligible.",
    options: &EsgRating::SCALE,
    default: "BB",
    meaning: |name| EsgRating::named(name).unwrap_or(EsgRating(0)),
};
const CONTROVERSY: Switch =
    Switch::on("controversy.enabled", "Screen by controversy", "Switch off to admit any controversy score.");
const MIN_CONTROVERSY: Number = Number::count("controversy.min", "Lowest controversy score", 3, (0, 10))
    .help("A newcomer to the Selection needs at least this.");
const MEMBER_CONTROVERSY: Number = Number::count("controversy.member_min", "Lowest score for members", 1, (0, 10))
    .help("A member of the Selection needs at least this.");
const BUSINESS: Switch =
    Switch::on("business.enabled", "Screen by business flag", "Excludes securities marked excluded_business.");
const REVENUE: Switch =
    Switch::on("revenue.enabled", "Screen by revenue share", "Excludes securities by the optional revenue columns.");

const COVERAGE: Switch = Switch::step("selection.enabled");
const TARGET: Number = Number::cap("selection.coverage", "Sector coverage", 0.50)
    .help("The share of each sector's market value to select.");
const FLOOR: Number = Number::share("selection.floor", "Coverage floor", 0.45)
    .help("Under this, the marginal company is always taken, and a partial review adds names.");
const FIRST_LINE: Number =
    Number::share("selection.first_tier", "First tier", 0.35).help("Everyone in this top share is queued first.");
const TOP_RATED_LINE: Number = Number::share("selection.top_rated_tier", "Tier for AAA names", 0.50)
    .help("AAA names in this top share are queued second.");
const MEMBER_LINE: Number = Number::share("selection.member_tier", "Tier for members", 0.65)
    .help("Members in this top share are queued third.");

struct Exclusion {
    limit: Number,
    rule: Rule,
    /// Their shares are added up.
    fields: &'static [Field],
}

const fn exclusion(
    keys: &'static [&'static str; 1],
    label: &'static str,
    limit: f64,
    fields: &'static [Field],
) -> Exclusion {
    let limit = Number::cap(keys[0], label, limit).help("A revenue share of this or more excludes the security.");
    let rule =
        Rule::new(label, Unit::Percent, Comparison::Below).lever(Lever::Cell(fields[0], "share of that revenue"));
    Exclusion { limit, rule: rule.set_by(keys), fields }
}

static EXCLUSIONS: [Exclusion; 10] = [
    exclusion(&["revenue.civilian_firearms"], "Civilian firearms revenue", 0.05, &[Field::RevenueFirearms]),
    exclusion(&["revenue.tobacco"], "Tobacco revenue", 0.05, &[Field::RevenueTobacco]),
    exclusion(
        &["revenue.fossil_extraction"],
        "Fossil extraction revenue",
        0.05,
        &[Field::RevenueCoalMining, Field::RevenueUnconventional],
    ),
    exclusion(&["revenue.coal_power"], "Coal power revenue", 0.05, &[Field::RevenueCoalPower]),
    exclusion(&["revenue.palm_oil"], "Palm oil revenue", 0.05, &[Field::RevenuePalmOil]),
    exclusion(&["revenue.arctic_oil_gas"], "Arctic oil and gas revenue", 0.05, &[Field::RevenueArctic]),
    exclusion(&["revenue.alcohol"], "Alcohol revenue", 0.10, &[Field::RevenueAlcohol]),
    exclusion(&["revenue.conventional_weapons"], "Weapons revenue", 0.10, &[Field::RevenueWeapons]),
    exclusion(&["revenue.gambling"], "Gambling revenue", 0.10, &[Field::RevenueGambling]),
    exclusion(&["revenue.nuclear_power"], "Nuclear power revenue", 0.10, &[Field::RevenueNuclearPower]),
];

const BETTER_RATED: Lever = Lever::Cell(Field::EsgRating, "ESG rating");

static RATED: Rule = Rule::new("ESG rating", Unit::Rating, Comparison::AtLeast)
    .lever(BETTER_RATED)
    .set_by(&[MIN_RATING.key, RATING.key]);
static UNCONTROVERSIAL: Rule = Rule::new("Controversy score", Unit::Plain, Comparison::AtLeast)
    .lever(Lever::Cell(Field::ControversyScore, "controversy score"))
    .set_by(&[MIN_CONTROVERSY.key, MEMBER_CONTROVERSY.key, CONTROVERSY.key]);
static EXCLUDED: Rule = Rule::must_be(
    "In an excluded business",
    false,
    ["It is in an excluded line of business", "Its line of business is allowed"],
)
.lever(Lever::Cell(Field::ExcludedBusiness, "excluded business"))
.set_by(&[BUSINESS.key]);
static STAYS: Rule = Rule::must_be(
    "Member of the Selection",
    true,
    ["It is an eligible member, which a partial review keeps", "It is not a member"],
);
static ROOM: Rule = Rule::new("Sector coverage ahead of it", Unit::Percent, Comparison::Below)
    .lever(BETTER_RATED)
    .note("A sector is queued by rating, with AAA names and members brought forward.");
static MARGINAL: Rule = Rule::must_be(
    "Taken though it passes the target",
    true,
    [
        "It takes its sector past the target, but it is a member, lands nearer to the target, or is needed for the floor",
        "It would take its sector past the target and no nearer to it. It is not a member, nor needed for the floor",
    ],
).lever(BETTER_RATED);

pub const NEEDS: [Need; 5] = [
    Need::new(Field::EsgRating, "the ESG rating screen", Fallback::SwitchOff(RATING)),
    Need::new(Field::EsgRating, "selection by ESG rank", Fallback::SwitchOff(COVERAGE)),
    Need::new(Field::EsgScore, "the ESG ranking", Fallback::TreatAsEmpty).when(|params, _| params.is_on(COVERAGE)),
    Need::new(Field::ControversyScore, "the controversy screen", Fallback::SwitchOff(CONTROVERSY)),
    Need::new(Field::ExcludedBusiness, "the business screen", Fallback::SwitchOff(BUSINESS)),
];

pub fn sections(reference: &'static str) -> [Section; 2] {
    [
        Section::new("ESG exclusions", reference)
            .with([MIN_RATING])
            .with([MIN_CONTROVERSY])
            .details([MEMBER_CONTROVERSY])
            .details([RATING, CONTROVERSY, BUSINESS, REVENUE])
            .details(EXCLUSIONS.iter().map(|exclusion| exclusion.limit)),
        Section::new(TITLE, reference).switch(COVERAGE).with([TARGET]).details([
            FLOOR,
            FIRST_LINE,
            TOP_RATED_LINE,
            MEMBER_LINE,
        ]),
    ]
}

pub fn apply(run: &mut Run) -> Outcome {
    let universe = run.members();
    let ratings = run
        .snapshot
        .text(Field::EsgRating)
        .map_or_else(|| vec![None; run.snapshot.len()], |labels| labels.decode(EsgRating::named));
    exclude(run, &ratings)?;
    if run.params.is_on(COVERAGE) { select(run, &universe, &ratings) } else { Ok(()) }
}

fn exclude(run: &mut Run, ratings: &[Option<EsgRating>]) -> Outcome {
    let (snapshot, params) = (run.snapshot, run.params);
    let (is_member, controversy) = (snapshot.flag(Field::InSelection), snapshot.number(Field::ControversyScore));
    let is_excluded = snapshot.flag(Field::ExcludedBusiness);
    let [by_rating, by_controversy, by_business, by_revenue] =
        [RATING, CONTROVERSY, BUSINESS, REVENUE].map(|switch| params.is_on(switch));
    let (min_rating, minimums) =
        (params.choice(MIN_RATING).0 as f64, [MIN_CONTROVERSY, MEMBER_CONTROVERSY].map(|min| params.number(min)));
    let revenues: Vec<(_, _, Vec<_>)> = (EXCLUSIONS.iter().filter(|_| by_revenue))
        .map(|exclusion| {
            (
                &exclusion.rule,
                params.number(exclusion.limit),
                exclusion.fields.iter().filter_map(|&field| snapshot.numbers(field)).collect(),
            )
        })
        .collect();
    screen(
        run,
        ("ESG exclusions", MIN_RATING.key),
        Tested::Everyone,
        "for their rating, controversies or line of business",
        |step, row| {
            let mut passes = !by_rating
                || step.test(&RATED, row, ratings[row].map_or(f64::NAN, |rating| rating.0 as f64), min_rating);
            passes &= !by_controversy
                || step.test(&UNCONTROVERSIAL, row, controversy(row), minimums[usize::from(is_member(row))]);
            passes &= !by_business || step.test_flag(&EXCLUDED, row, is_excluded(row));
            for (rule, limit, columns) in &revenues {
                let share: f64 = columns.iter().map(|column| column[row].max(0.0)).sum();
                passes &= share <= 0.0 || step.test(rule, row, share, *limit);
            }
            passes
        },
    )
}

fn select(run: &mut Run, universe: &[usize], ratings: &[Option<EsgRating>]) -> Outcome {
    let snapshot = run.snapshot;
    if run.standing.is_some() && !snapshot.has(Field::InSelection) {
        run.warn("The snapshot has no in_selection column, so nobody counts as a member of the Selection. Join the last review's audit file.");
    }
    let (is_member, score) = (snapshot.flag(Field::InSelection), snapshot.number(Field::EsgScore));
    let mut eligible = run.members();
    let score_key = |row| if score(row).is_nan() { i64::MIN } else { (score(row) * 1e10) as i64 };
    eligible.sort_by_cached_key(|&row| std::cmp::Reverse((ratings[row], is_member(row), score_key(row))));

    let (sectors, float_mcap) = (snapshot.labels(Grouping::Sector), snapshot.float_mcap());
    let [target, floor, first, top_rated, members] =
        [TARGET, FLOOR, FIRST_LINE, TOP_RATED_LINE, MEMBER_LINE].map(|line| run.params.number(line));
    let is_top_rated = |row: usize| ratings[row] == Some(EsgRating(EsgRating::SCALE.len() - 1));
    let (mut step, mut taken, mut bands) = (Step::new(TITLE), Vec::new(), Vec::new());
    let by_sector = coverage::by_group(universe, sectors).into_iter().zip(coverage::by_group(&eligible, sectors));
    for (code, (all, ranking)) in by_sector.enumerate().filter(|(_, (all, _))| !all.is_empty()) {
        let mut queue = coverage::cumulate(&ranking, float_mcap, coverage::total(&all, float_mcap));
        let eligible_share = queue.last().map_or(0.0, |last| last.through());
        let (mut covered, mut line) = (0.0, target);
        if run.is_partial() {
            for stayer in queue.extract_if(.., |place| is_member(place.row)) {
                step.test_flag(&STAYS, stayer.row, true);
                taken.push(stayer.row);
                covered += stayer.share;
            }
            line = if covered < floor - EPSILON { target } else { floor };
        } else {
            let tier = |place: &Ranked| {
                let tiers = [(true, first), (is_top_rated(place.row), top_rated), (is_member(place.row), members)];
                tiers.iter().position(|&(applies, line)| applies && place.is_within(line)).unwrap_or(tiers.len())
            };
            queue.sort_by_key(tier);
        }
        let mut ahead = covered;
        for place in queue {
            let with = ahead + place.share;
            let is_worth_it =
                || is_member(place.row) || with - target < target - ahead - EPSILON || ahead < floor - EPSILON;
            if step.test(&ROOM, place.row, ahead, line)
                && (with <= target + EPSILON || step.test_flag(&MARGINAL, place.row, is_worth_it()))
            {
                taken.push(place.row);
                covered = with;
            }
            ahead = with;
        }
        let label = snapshot.group_name(Grouping::Sector, code);
        bands.push(Band {
            label,
            value: covered,
            reference: Some(eligible_share),
            min: Some(floor),
            max: Some(target),
        });
    }
    step.summary = format!(
        "Selects {}, best rated first, to cover about {} of each sector.",
        counted(taken.len(), "security"),
        percent(target)
    );
    step.pictures.push(Picture::Bands {
        title: "Coverage by sector, with the floor and the target",
        value_name: "Selected",
        reference_name: "Eligible",
        bands,
    });
    run.binds(TARGET.key, taken.len() < eligible.len());
    run.select(step, taken)
}
