//! The annual review of which emerging markets are eligible (`fem-select`, Appendix I).

use jiff::civil::Date;

use crate::methodology::fem_select::{EM_MARKETS, FM_MARKETS, JOINS_BELOW, LEAVES_ABOVE};
use crate::model::{
    Comparison, Countries, Country, Grouping, Indicator, Indicators, Market, Number, Observation, Params, Snapshot,
    Unit, Value, listed,
};

const DECIDED_IN: i8 = 11;
const APPLIED_IN: i8 = 5;
/// A figure that is more years than this behind the latest one to be had counts as missing.
const OLDEST: i16 = 2;

/// The World Bank's classes in US dollars, as (from July of, top of lower-middle income, top of upper-middle income).
const INCOME_CLASSES: [(i16, f64, f64); 7] = [
    (2020, 4045.0, 12535.0),
    (2021, 4095.0, 12695.0),
    (2022, 4255.0, 13205.0),
    (2023, 4465.0, 13845.0),
    (2024, 4515.0, 14005.0),
    (2025, 4495.0, 13935.0),
    (2026, 4635.0, 14375.0),
];

#[derive(Clone, Debug)]
pub struct Verdict {
    pub country: Country,
    pub was_listed: bool,
    pub is_listed: bool,
    /// The latest, as a fraction.
    pub weight: Option<Observation>,
    pub income: Option<Observation>,
    pub reason: String,
}

impl Verdict {
    pub fn outcome(&self) -> &'static str {
        [["stays out", "joins"], ["leaves", "stays"]][usize::from(self.was_listed)][usize::from(self.is_listed)]
    }
}

pub struct Eligibility {
    /// The listed countries, then the candidates.
    pub verdicts: Vec<Verdict>,
    pub warnings: Vec<String>,
}

/// The parameter that the review decides.
pub const LIST: Countries = EM_MARKETS;

/// Those of the methodology that has such a review.
pub fn params() -> Params {
    Params::new(crate::methodology::fem_select::BOOK.methodology)
}

pub fn applies_to(params: &Params) -> bool {
    params.param(EM_MARKETS.key).is_ok()
}

/// Tests the listed countries, and every other emerging market that has an `acwi_weight`.
pub fn review(params: &Params, date: Date, snapshot: Option<&Snapshot>, indicators: &Indicators) -> Eligibility {
    let (year, on_list) = (date.year(), params.countries(EM_MARKETS));
    let class_year = year - i16::from(date.month() < 7);
    let classes = INCOME_CLASSES.into_iter().rfind(|(from, ..)| *from <= class_year).unwrap_or(INCOME_CLASSES[0]);
    let mut warnings = Vec::new();
    if classes.0 != class_year {
        warnings.push(format!(
            "The income thresholds of July {class_year} are not built in, so those of July {} are used.",
            classes.0
        ));
    }
    if indicators.countries(Indicator::AcwiWeight).next().is_none() {
        warnings.push(
            "The indicators have no acwi_weight, the weight in the all-country index, so no country can join the EM list, and none can leave by its weight."
                .into(),
        );
    }
    let others = indicators.countries(Indicator::AcwiWeight).filter(|country| {
        !on_list.contains(country) && !params.countries(FM_MARKETS).contains(country) && is_emerging(country, snapshot)
    });
    let verdict = |country: &Country| {
        let up_to =
            |indicator, year| indicators.latest(indicator, country, year).filter(|seen| year - seen.year <= OLDEST);
        // A year's income is published in the July after it.
        let (weight, income) = (up_to(Indicator::AcwiWeight, year), up_to(Indicator::GniPerCapita, class_year - 1));
        let streak = |lines, comparison| streak(params, indicators, country, weight?.year, lines, comparison);
        let was_listed = on_list.contains(country);
        let (is_listed, reason) = if was_listed {
            stays(streak(LEAVES_ABOVE, Comparison::Above), weight, income, classes.2)
        } else {
            joins(streak(JOINS_BELOW, Comparison::Below), weight, income, classes.1)
        };
        let weight = weight.map(|seen| Observation { value: seen.value / 100.0, ..seen });
        Verdict { country: country.clone(), was_listed, is_listed, weight, income, reason }
    };
    let mut verdicts: Vec<_> = on_list.iter().chain(others).map(verdict).collect();
    verdicts.sort_by_key(|verdict| (!verdict.was_listed, verdict.country.name().to_string()));
    Eligibility { verdicts, warnings }
}

/// A country that the snapshot does not class is given the benefit of the doubt.
fn is_emerging(country: &Country, snapshot: Option<&Snapshot>) -> bool {
    let market = snapshot.and_then(|snapshot| {
        let (code, labels) =
            (snapshot.countries().iter().position(|own| own == country)?, snapshot.labels(Grouping::Country));
        snapshot.markets()?[(0..snapshot.len()).find(|&row| labels.code(row) == code)?]
    });
    *country != Country::world() && market.is_none_or(|market| market == Market::Emerging)
}

/// The first line that the weight has been past for long enough, in words.
fn streak(
    params: &Params,
    indicators: &Indicators,
    country: &Country,
    latest: i16,
    lines: [(Number, Number); 2],
    comparison: Comparison,
) -> Option<String> {
    lines.into_iter().find_map(|(line, years)| {
        let (line, years) = (params.number(line), params.count(years) as i16);
        let is_past = |year| {
            indicators
                .latest(Indicator::AcwiWeight, country, year)
                .is_some_and(|seen| seen.year == year && comparison.holds(seen.value / 100.0, line))
        };
        let side = if comparison == Comparison::Above { "above" } else { "below" };
        (latest + 1 - years..=latest).all(is_past).then(|| {
            format!("Its weight has been {side} {} for {years} years to {latest}", Unit::BasisPoints.show(line))
        })
    })
}

fn stays(
    too_large: Option<String>,
    weight: Option<Observation>,
    income: Option<Observation>,
    high_income: f64,
) -> (bool, String) {
    match (too_large, income) {
        (Some(streak), _) => (false, format!("{streak}.")),
        (None, Some(income)) if income.value > high_income => {
            (false, format!("Its GNI per capita is above the high-income line of {}.", Unit::Count.show(high_income)))
        }
        _ if weight.and(income).is_none() => {
            (true, "A figure is missing, and those that there are meet no rule for deletion.".into())
        }
        _ => (true, "Neither its weight nor its income is high enough for deletion.".into()),
    }
}

fn joins(
    small_enough: Option<String>,
    weight: Option<Observation>,
    income: Option<Observation>,
    lower_middle: f64,
) -> (bool, String) {
    let line = Unit::Count.show(lower_middle);
    match (small_enough, income) {
        _ if weight.is_none() => (false, "There is no recent figure for its weight.".into()),
        (None, _) => (false, "Its weight has not been low for long enough.".into()),
        (Some(streak), None) => (false, format!("{streak}, but there is no recent figure for its GNI per capita.")),
        (Some(streak), Some(income)) if income.value <= lower_middle => {
            (true, format!("{streak}, and its GNI per capita is at most {line}."))
        }
        (Some(streak), Some(_)) => (false, format!("{streak}, but its GNI per capita is above {line}.")),
    }
}

impl Eligibility {
    /// The new value of `markets.em`.
    pub fn list(&self) -> Value {
        let mut countries: Vec<_> =
            self.verdicts.iter().filter(|verdict| verdict.is_listed).map(|verdict| verdict.country.clone()).collect();
        countries.sort();
        Value::Countries(countries)
    }

    pub fn changes(&self) -> String {
        let changed = self.verdicts.iter().filter(|verdict| verdict.is_listed != verdict.was_listed);
        listed(changed.map(|verdict| format!("{} {}", verdict.country.name(), verdict.outcome())), 8)
    }
}

/// The parameters through a replay: a list that is decided in November is applied in May.
pub struct Lists {
    params: Params,
    decided: Option<(Date, Eligibility)>,
}

impl Lists {
    pub fn new(params: &Params) -> Self {
        Self { params: params.clone(), decided: None }
    }

    pub fn params(&self) -> &Params {
        &self.params
    }

    /// Call before each review. Returns notes on what was applied or decided.
    pub fn advance(&mut self, date: Date, snapshot: &Snapshot, indicators: &Indicators) -> Vec<String> {
        let mut notes = Vec::new();
        if let Some((_, decided)) =
            self.decided.take_if(|(on, _)| (date.year(), date.month()) >= (on.year() + 1, APPLIED_IN))
        {
            self.params.put(EM_MARKETS.key, decided.list());
            notes.push(format!("The EM list changes: {}.", decided.changes()));
        }
        if date.month() == DECIDED_IN && applies_to(&self.params) {
            let decided = review(&self.params, date, Some(snapshot), indicators);
            notes.extend(decided.warnings.iter().cloned());
            if !decided.changes().is_empty() {
                notes.push(format!("EM eligibility, to apply in May: {}.", decided.changes()));
                self.decided = Some((date, decided));
            }
        }
        notes
    }
}
