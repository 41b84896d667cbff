//! What `workforce` says of its tests and steps.

use std::sync::Arc;

use jiff::civil::Date;

use super::parameters::{DEVELOPED, FLOOR, PHASE_OUT_YEARS, STAY_YEARS, TOP_SHARE, WORLD_TESTS, YOUTH_ON};
use crate::model::{
    Band, Comparison, CountryVerdict, Grouping, Indicator, Lever, Picture, Rule, Snapshot, Switch, Unit, counted,
    listed, percent,
};

pub const SUMMARY: &str =
    "Emerging and frontier countries with young, educated and urban workforces, each capped at 20%.";
pub const NO_FACTORS: &str =
    "The current index lacks factors, so each country's is taken as its current weight over its parent weight.";
pub const NO_LISTING_DATES: &str = "The snapshot has no listed_on column, so new listings cannot be told from other \
    additions to the parent, and all join.";

pub static IN_REFERENCE: Rule = Rule::must_be(
    "In an emerging or frontier market",
    true,
    ["Its country is not a developed market", "Its country is a developed market"],
)
.of_country();
pub static YOUNG: Rule = Rule::new("Youth share", Unit::Percent, Comparison::AtLeast)
    .of_country()
    .set_by(&[TOP_SHARE.key, YOUTH_ON.key])
    .note("That tests its country, against the last one that the youth ranking takes.");
/// In the order of `WORLD_TESTS`.
pub static AGAINST_WORLD: [Rule; 3] = [
    against_world("Secondary enrolment", Comparison::Above, &[WORLD_TESTS[0].multiple.key, WORLD_TESTS[0].enabled.key]),
    against_world("Rural population", Comparison::AtMost, &[WORLD_TESTS[1].multiple.key, WORLD_TESTS[1].enabled.key]),
    against_world("Farm employment", Comparison::AtMost, &[WORLD_TESTS[2].multiple.key, WORLD_TESTS[2].enabled.key]),
];
pub static STILL_HELD: Rule = Rule::new("Its country's run of failed reviews", Unit::Count, Comparison::Below)
    .of_country()
    .set_by(&[STAY_YEARS.key, PHASE_OUT_YEARS.key]);
pub static OVER_FLOOR: Rule = over_floor("Its country's weight");
pub static OVER_FLOOR_PHASED: Rule = over_floor("Its country's weight as it phases out");
pub static HELD_COUNTRY: Rule = Rule::must_be(
    "In a country of the current index",
    true,
    [
        "The current index lists it, or its country",
        "Its country is not in the index, and a partial review adds no countries",
    ],
);

const fn against_world(label: &'static str, comparison: Comparison, keys: &'static [&'static str]) -> Rule {
    Rule::new(label, Unit::Percent, comparison)
        .of_country()
        .set_by(keys)
        .note("That tests its country, against a multiple of the world's figure.")
}

const fn over_floor(label: &'static str) -> Rule {
    Rule::new(label, Unit::Percent, Comparison::AtLeast)
        .of_country()
        .lever(Lever::Size(Grouping::Country))
        .set_by(&[FLOOR.key])
}

fn names<'a>(snapshot: &Snapshot, verdicts: impl IntoIterator<Item = &'a CountryVerdict>) -> String {
    listed(verdicts.into_iter().map(|verdict| snapshot.group_name(Grouping::Country, verdict.code)), 8)
}

pub fn lacking_data<'a>(snapshot: &Snapshot, verdicts: impl Iterator<Item = &'a CountryVerdict>) -> Option<String> {
    let names = Some(names(snapshot, verdicts)).filter(|names| !names.is_empty())?;
    Some(format!("These countries fail for want of data: {names}. A further indicators file can fill the gaps."))
}

pub fn no_market_column() -> String {
    let list = DEVELOPED.key;
    format!("The snapshot has no market column, so every country not listed in {list} counts as emerging or frontier.")
}

fn lack(indicator: Indicator) -> String {
    let whose = if indicator == Indicator::Youth {
        "for the snapshot's countries, up to the year that the ranking uses"
    } else {
        "for \"World\" up to the review year"
    };
    format!("indicators have no {} figure {whose}", indicator.key())
}

pub fn skipped_test(indicator: Indicator) -> String {
    format!("Skipped the {} test: the {}.", indicator.key(), lack(indicator))
}

pub fn no_series(indicator: Indicator, switch: Switch) -> String {
    format!(
        "The {}. Add an indicators file (--indicators), such as the World Bank's series {}, or switch the test off \
         ({}=false).",
        lack(indicator),
        indicator.series_code().unwrap_or_default(),
        switch.key,
    )
}

pub fn countries(snapshot: &Snapshot, verdicts: &[CountryVerdict], staying: &[&CountryVerdict]) -> String {
    let passed = verdicts.iter().filter(|verdict| verdict.passed).count();
    let tested = format!("{passed} of {} pass the demographic tests.", counted(verdicts.len(), "country"));
    match staying {
        [] => tested,
        _ => format!("{tested} Failing, but still held: {}.", names(snapshot, staying.iter().copied())),
    }
}

pub fn under_floor(floor: f64) -> String {
    format!("in countries under {} of the total", percent(floor))
}

pub fn cap_raised(ceiling: f64) -> String {
    format!(
        "Too few countries are left to take up the phase-out under the cap, so it is raised to {}.",
        percent(ceiling)
    )
}

pub fn phase_out(leaving: &[Band]) -> String {
    let told = |band: &Band| {
        format!("{} from {} to {}", band.label, percent(band.reference.unwrap_or_default()), percent(band.value))
    };
    let cuts = listed(leaving.iter().map(told), 4);
    format!("Countries that have failed for years are cut: {cuts}. The others fill the rest, under the cap.")
}

pub fn phase_out_picture(bands: Vec<Band>) -> Picture {
    Picture::Bands { title: "Countries through the phase-out", value_name: "After", reference_name: "Before", bands }
}

/// `moved` has each as (row, old country).
pub fn follows_parent(snapshot: &Snapshot, added: usize, last_annual: Date, moved: &[(usize, Arc<str>)]) -> String {
    let mut text = format!(
        "The countries keep their factors. Adds {} of the parent; any listed after {last_annual} waits for the annual review.",
        counted(added, "security")
    );
    if !moved.is_empty() {
        let moved = listed(moved.iter().map(|(row, country)| format!("{} under {country}", snapshot.name(*row))), 4);
        text +=
            &format!(" Until then the weights file lists a security that has moved under its old country: {moved}.");
    }
    text
}
