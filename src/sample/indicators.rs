//! The invented country statistics.

use super::world::{LAST, World};
use crate::model::{Indicator, trimmed};

const YEARS: std::ops::RangeInclusive<i16> = 2012..=2026;
const WORLD_AVERAGES: [(Indicator, f64); 3] =
    [(Indicator::Enrolment, 66.0), (Indicator::Rural, 43.0), (Indicator::Agriculture, 26.0)];
const ALL_COUNTRY_INDEX: f64 = 8e13;

/// Spells in which a country fails a `workforce` test, as (code, indicator, value, from, to). Turkey has phased out
/// by the last review, Chile is phasing out, Kuwait is in its stay, and Malaysia has come back.
const SPELLS: [(&str, Indicator, f64, i16, i16); 4] = [
    ("TR", Indicator::Agriculture, 34.0, 2019, 2026),
    ("CL", Indicator::Enrolment, 51.0, 2022, 2026),
    ("KW", Indicator::Enrolment, 50.5, 2025, 2026),
    ("MY", Indicator::Enrolment, 52.0, 2020, 2022),
];

pub fn csv(world: &World) -> String {
    let mut text = String::from("country,indicator,year,value\n");
    let mut add = |country: &str, indicator: Indicator, year: i16, value: f64| {
        text += &format!(
            "{country},{},{year},{}\n",
            indicator.key(),
            trimmed(value, if indicator == Indicator::AcwiWeight { 4 } else { 1 })
        );
    };
    for (indicator, value) in WORLD_AVERAGES {
        YEARS.for_each(|year| add("World", indicator, year, value));
    }
    for market in &world.markets {
        // Each as (indicator, column of its 2026 value, relative change a year).
        let trends = [
            (Indicator::Youth, 7, -0.004),
            (Indicator::Enrolment, 8, 0.002),
            (Indicator::Rural, 9, -0.003),
            (Indicator::Agriculture, 10, -0.006),
            (Indicator::GniPerCapita, 11, 0.025),
        ];
        // The World Bank has no figures for Taiwan, and the sample has the same gap.
        for (indicator, column, trend) in trends.into_iter().filter(|_| market.text(1) != "TW") {
            for year in YEARS {
                let spell = SPELLS.iter().find(|&&(code, own, _, from, to)| {
                    code == market.text(1) && own == indicator && (from..=to).contains(&year)
                });
                let value = market.number(column) * (1.0 + trend * f64::from(year - YEARS.end()));
                add(market.text(0), indicator, year, spell.map_or(value, |spell| spell.2));
            }
        }
        for quarter in (0..=LAST).step_by(4).filter(|_| market.text(2) == "EM") {
            let own = world.companies.iter().filter(|company| company.market.text(1) == market.text(1));
            // Peru grows too large for the EM list of `fem-select` in the last years.
            let boost = if market.text(1) == "PE" && quarter + 4 >= LAST { 7.0 } else { 1.0 };
            let value: f64 = own.map(|company| company.float_mcap[quarter]).sum();
            add(
                market.text(0),
                Indicator::AcwiWeight,
                2017 + quarter as i16 / 4,
                100.0 * boost * value / ALL_COUNTRY_INDEX,
            );
        }
    }
    text
}
