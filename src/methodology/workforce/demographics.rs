//! Section 2.1: the youth ranking, and the three tests against the world average.

use crate::model::{
    Comparison, Countries, Country, CountryTest, CountryVerdict, Grouping, Indicator, Market, NoIndex, Number,
    Observation, Outcome, Rule, Run, Section, Step, Switch, Unit, listed,
};

pub const DEVELOPED: Countries = Countries::new(
    "reference.developed",
    "Developed markets",
    "Australia; Austria; Belgium; Canada; Denmark; Finland; France; Germany; Hong Kong; Ireland; Israel; Italy; Japan; \
     Netherlands; New Zealand; Norway; Portugal; Singapore; Spain; Sweden; Switzerland; United Kingdom; United States",
    "Left out of the ranking when the snapshot has no market column.",
);
const YOUTH_ON: Switch = Switch::step("youth.enabled");
const TOP_SHARE: Number = Number::share("youth.top_share", "Youngest countries", 0.65)
    .help("This share of the countries, by youth share, goes on to the tests.");
const YOUTH_LAG: Number = Number::count("youth.lag_years", "Years back", 5, (0, 30))
    .help("The youth share is that of this many years before the review.");
const MAX_AGE: Number =
    Number::count("indicators.max_age", "Oldest figure, in years", 0, (0, 100)).off_until_set().slider(0.0, 20.0).help(
        "A figure that is more than this many years out of date counts as missing. Off uses the latest, however old.",
    );

struct WorldTest {
    indicator: Indicator,
    enabled: Switch,
    multiple: Number,
    rule: Rule,
}

const FROM_WORLD: &str = "That tests its country, against a multiple of the world's figure.";

static WORLD_TESTS: [WorldTest; 3] = [
    WorldTest {
        indicator: Indicator::Enrolment,
        enabled: Switch::on("enrolment.enabled", "Test enrolment", "Switch off to leave this test out."),
        multiple: Number::multiple("enrolment.min", "Enrolment, above", 0.8, (0.0, 3.0))
            .help("Net secondary enrolment must be above this multiple of the world's."),
        rule: Rule::new("Secondary enrolment", Unit::Percent, Comparison::Above).of_country().note(FROM_WORLD),
    },
    WorldTest {
        indicator: Indicator::Rural,
        enabled: Switch::on("rural.enabled", "Test rural share", "Switch off to leave this test out."),
        multiple: Number::multiple("rural.max", "Rural share, at most", 1.2, (0.0, 3.0))
            .help("The rural population share may be at most this multiple of the world's."),
        rule: Rule::new("Rural population", Unit::Percent, Comparison::AtMost).of_country().note(FROM_WORLD),
    },
    WorldTest {
        indicator: Indicator::Agriculture,
        enabled: Switch::on("agriculture.enabled", "Test farm employment", "Switch off to leave this test out."),
        multiple: Number::multiple("agriculture.max", "Farm employment, at most", 1.2, (0.0, 3.0))
            .help("The share employed in agriculture may be at most this multiple of the world's."),
        rule: Rule::new("Farm employment", Unit::Percent, Comparison::AtMost).of_country().note(FROM_WORLD),
    },
];

static YOUNG: Rule = Rule::new("Youth share", Unit::Percent, Comparison::AtLeast)
    .of_country()
    .note("That tests its country, against the last one that the youth ranking takes.");
static IN_REFERENCE: Rule = Rule::must_be(
    "In an emerging or frontier market",
    true,
    ["Its country is not a developed market", "Its country is a developed market"],
)
.of_country();

pub fn sections() -> [Section; 2] {
    [
        Section::new("Youth ranking", "2.1")
            .switch(YOUTH_ON)
            .with([TOP_SHARE])
            .details([YOUTH_LAG])
            .details([DEVELOPED]),
        Section::new("Against the world", "2.1")
            .with(WORLD_TESTS.iter().map(|test| test.multiple))
            .details(WORLD_TESTS.iter().map(|test| test.enabled))
            .details([MAX_AGE]),
    ]
}

/// A verdict for each country of the parent.
pub fn test(run: &mut Run) -> Outcome<Vec<CountryVerdict>> {
    let (snapshot, params, indicators) = (run.snapshot, run.params, &run.context.indicators);
    let year = run.context.date.year();
    let figure = |indicator, country: &Country| {
        let year = year - if indicator == Indicator::Youth { params.count(YOUTH_LAG) as i16 } else { 0 };
        let is_fresh =
            |seen: &Observation| params.optional(MAX_AGE).is_none_or(|age| f64::from(year - seen.year) <= age);
        indicators
            .latest(indicator, country, year)
            .filter(is_fresh)
            .map(|seen| Observation { value: seen.value / 100.0, ..seen })
    };
    let (countries, world) = (reference_countries(run), Country::world());
    let country = |code: usize| &snapshot.countries()[code];

    let reference: Vec<_> = countries.iter().filter(|(_, in_reference)| *in_reference).map(|&(code, _)| code).collect();
    let mut youngest: Vec<_> =
        reference.iter().filter_map(|&code| Some((code, figure(Indicator::Youth, country(code))?.value))).collect();
    let by_youth = is_on(run, YOUTH_ON, Indicator::Youth, !youngest.is_empty())?;
    youngest.sort_by(|a, b| b.1.total_cmp(&a.1));
    youngest.truncate((params.number(TOP_SHARE) * reference.len() as f64 + 1e-9) as usize);
    let mut thresholds = [None; 3];
    for (threshold, test) in thresholds.iter_mut().zip(&WORLD_TESTS) {
        let average = figure(test.indicator, &world).map(|seen| seen.value * params.number(test.multiple));
        *threshold = if is_on(run, test.enabled, test.indicator, average.is_some())? { average } else { None };
    }

    let verdict = |&(code, in_reference): &(usize, bool)| {
        let youth = CountryTest {
            rule: &YOUNG,
            seen: figure(Indicator::Youth, country(code)),
            threshold: youngest.last().filter(|_| by_youth).map_or(f64::NAN, |last| last.1),
            passed: !by_youth || youngest.iter().any(|&(chosen, _)| chosen == code),
        };
        let [enrolment, rural, agriculture] = std::array::from_fn(|index| {
            let (rule, seen) = (&WORLD_TESTS[index].rule, figure(WORLD_TESTS[index].indicator, country(code)));
            let passed =
                thresholds[index].is_none_or(|line| seen.is_some_and(|seen| rule.comparison.holds(seen.value, line)));
            CountryTest { rule, seen, threshold: thresholds[index].unwrap_or(f64::NAN), passed }
        });
        let tests = [youth, enrolment, rural, agriculture];
        CountryVerdict { code, tests, in_reference, passed: in_reference && tests.iter().all(|test| test.passed) }
    };
    let verdicts: Vec<_> = countries.iter().map(verdict).collect();

    let lacking = verdicts
        .iter()
        .filter(|verdict| verdict.in_reference && verdict.tests.iter().any(|test| !test.passed && test.seen.is_none()));
    let lacking = listed(lacking.map(|verdict| snapshot.group_name(Grouping::Country, verdict.code)), 8);
    if !lacking.is_empty() {
        run.warn(format!(
            "These countries fail for want of data: {lacking}. A further indicators file can fill the gaps."
        ));
    }
    for (index, key) in [TOP_SHARE.key].into_iter().chain(WORLD_TESTS.iter().map(|test| test.multiple.key)).enumerate()
    {
        run.binds(key, verdicts.iter().any(|verdict| verdict.in_reference && !verdict.tests[index].passed));
    }
    Ok(verdicts)
}

/// Each country of the parent, with whether it is in the reference universe.
fn reference_countries(run: &mut Run) -> Vec<(usize, bool)> {
    let (snapshot, developed) = (run.snapshot, run.params.countries(DEVELOPED));
    let (labels, markets) = (snapshot.labels(Grouping::Country), snapshot.markets());
    let mut standing = vec![None; labels.names.len()];
    for row in run.members() {
        let in_reference = standing[labels.code(row)].get_or_insert(false);
        *in_reference = *in_reference
            || markets.map_or_else(
                || !developed.contains(&snapshot.countries()[labels.code(row)]),
                |markets| markets[row] != Some(Market::Developed),
            );
    }
    if markets.is_none() {
        run.warn(format!(
            "The snapshot has no market column, so every country not listed in {} counts as emerging or frontier.",
            DEVELOPED.key
        ));
    }
    standing.into_iter().enumerate().filter_map(|(code, in_reference)| Some((code, in_reference?))).collect()
}

/// A test whose series is absent stops the run, as a missing column does.
fn is_on(run: &mut Run, switch: Switch, indicator: Indicator, has_data: bool) -> Outcome<bool> {
    if has_data || !run.params.is_on(switch) {
        return Ok(run.params.is_on(switch));
    }
    let whose = if indicator == Indicator::Youth {
        "for the snapshot's countries, up to the year that the ranking uses"
    } else {
        "for \"World\" up to the review year"
    };
    let lack = format!("indicators have no {} figure {whose}", indicator.key());
    if run.context.skip_missing {
        run.warn(format!("Skipped the {} test: the {lack}.", indicator.key()));
        return Ok(false);
    }
    Err(NoIndex::Rules(format!(
        "The {lack}. Add an indicators file (--indicators), such as the World Bank's series {}, or switch the test off ({}=false).",
        indicator.series_code().unwrap_or_default(),
        switch.key,
    )))
}

/// Records a country's tests against one of its securities.
pub fn record(step: &mut Step, row: usize, verdict: &CountryVerdict) {
    if verdict.in_reference {
        for test in verdict.tests.iter().filter(|test| !(test.passed && test.threshold.is_nan())) {
            step.record(test.rule, row, test.seen.map_or(f64::NAN, |seen| seen.value), test.threshold, test.passed);
        }
    } else {
        step.test_flag(&IN_REFERENCE, row, false);
    }
}
