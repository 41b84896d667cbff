//! Country statistics by year.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Country, fold};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Indicator {
    Youth,
    Enrolment,
    Rural,
    Agriculture,
    GniPerCapita,
    AcwiWeight,
}

impl Indicator {
    pub const ALL: [Self; 6] =
        [Self::Youth, Self::Enrolment, Self::Rural, Self::Agriculture, Self::GniPerCapita, Self::AcwiWeight];

    pub fn key(self) -> &'static str {
        ["youth", "enrolment", "rural", "agriculture", "gni_per_capita", "acwi_weight"][self as usize]
    }

    /// The World Bank's code for the series.
    pub fn series_code(self) -> Option<&'static str> {
        ["SP.POP.0014.TO.ZS", "SE.SEC.NENR", "SP.RUR.TOTL.ZS", "SL.AGR.EMPL.ZS", "NY.GNP.PCAP.CD"]
            .get(self as usize)
            .copied()
    }

    pub fn named(text: &str) -> Option<Self> {
        let name = fold(text).replace("enrollment", "enrolment");
        Self::ALL
            .into_iter()
            .find(|known| fold(known.key()) == name || known.series_code().is_some_and(|code| fold(code) == name))
    }

    /// Every series but GNI is held in percent.
    pub fn is_percent(self) -> bool {
        self != Self::GniPerCapita
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Observation {
    pub year: i16,
    pub value: f64,
}

type Series = BTreeMap<i16, f64>;

/// Demographic and income figures by country and year. Cloning is cheap.
#[derive(Clone, Debug, Default)]
pub struct Indicators(Arc<BTreeMap<(Indicator, Country), Series>>);

impl Indicators {
    /// Adds only the series that these indicators lack for a country, as a fallback source does.
    #[must_use]
    pub fn filled_from(mut self, fallback: &Self) -> Self {
        let own = Arc::make_mut(&mut self.0);
        for (key, series) in fallback.0.iter() {
            own.entry(key.clone()).or_insert_with(|| series.clone());
        }
        self
    }

    /// Returns the value that this one replaces.
    pub(crate) fn insert(&mut self, indicator: Indicator, country: Country, seen: Observation) -> Option<f64> {
        Arc::make_mut(&mut self.0).entry((indicator, country)).or_default().insert(seen.year, seen.value)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn countries(&self, indicator: Indicator) -> impl Iterator<Item = &Country> {
        self.0.keys().filter(move |(own, _)| *own == indicator).map(|(_, country)| country)
    }

    /// The latest figure up to and including `year`.
    pub(crate) fn latest(&self, indicator: Indicator, country: &Country, year: i16) -> Option<Observation> {
        let (&year, &value) = self.0.get(&(indicator, country.clone()))?.range(..=year).next_back()?;
        Some(Observation { year, value })
    }
}
