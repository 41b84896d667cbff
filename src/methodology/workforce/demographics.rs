//! Section 2.1: the youth ranking, and the three tests against the world average.

use super::parameters::{DEVELOPED, MAX_AGE, TOP_SHARE, WORLD_TESTS, YOUTH_LAG, YOUTH_ON};
use super::sentences as say;
use crate::model::{
    Country, CountryTest, CountryVerdict, Grouping, Indicator, Market, NoIndex, Observation, Outcome, Run, Step, Switch,
};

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
            rule: &say::YOUNG,
            seen: figure(Indicator::Youth, country(code)),
            threshold: youngest.last().filter(|_| by_youth).map_or(f64::NAN, |last| last.1),
            passed: !by_youth || youngest.iter().any(|&(chosen, _)| chosen == code),
        };
        let [enrolment, rural, agriculture] = std::array::from_fn(|index| {
            let (rule, seen) = (&say::AGAINST_WORLD[index], figure(WORLD_TESTS[index].indicator, country(code)));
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
    say::lacking_data(snapshot, lacking).into_iter().for_each(|warning| run.warn(warning));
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
        run.warn(say::no_market_column());
    }
    standing.into_iter().enumerate().filter_map(|(code, in_reference)| Some((code, in_reference?))).collect()
}

/// A test whose series is absent stops the run, as a missing column does.
fn is_on(run: &mut Run, switch: Switch, indicator: Indicator, has_data: bool) -> Outcome<bool> {
    if has_data || !run.params.is_on(switch) {
        return Ok(run.params.is_on(switch));
    }
    if run.context.skip_missing {
        run.warn(say::skipped_test(indicator));
        return Ok(false);
    }
    Err(NoIndex::Rules(say::no_series(indicator, switch)))
}

/// Records a country's tests against one of its securities.
pub fn record(step: &mut Step, row: usize, verdict: &CountryVerdict) {
    if verdict.in_reference {
        for test in verdict.tests.iter().filter(|test| !(test.passed && test.threshold.is_nan())) {
            step.record(test.rule, row, test.seen.map_or(f64::NAN, |seen| seen.value), test.threshold, test.passed);
        }
    } else {
        step.test_flag(&say::IN_REFERENCE, row, false);
    }
}
