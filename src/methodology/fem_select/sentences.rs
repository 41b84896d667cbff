//! What `fem-select` says of its tests and steps.

use super::parameters::{ADDITION_SIZE, EM_MARKETS, FM_MARKETS};
use crate::model::{Comparison, Country, Field, Grouping, Lever, Rule, Unit, counted, listed, percent, trimmed};
use crate::rules::nearest;
use crate::rules::size::Taken;

pub const SUMMARY: &str =
    "Frontier markets at 80% and four small emerging ones at 20%, with country, industry and group-entity caps.";
pub const NO_FM: &str = "No FM security is selected.";
pub const NO_FACTORS: &str =
    "The current index has no country_factor column, so every FM country starts from a factor of 1.";

pub static IS_NEW: Rule = Rule::must_be(
    "New to the parent",
    true,
    [
        "It joined the parent after the last full review",
        "A partial review adds only securities that are new to the parent, and it is not",
    ],
)
.lever(Lever::Cell(Field::NewToParent, "new to the parent"));
pub static LARGE_ADDITION: Rule = Rule::new("Market value", Unit::Money, Comparison::Above)
    .lever(Lever::Size(Grouping::Security))
    .set_by(&[ADDITION_SIZE.key])
    .note("A partial review asks for a multiple of the minimum size.");

pub fn on_both_lists(countries: &[&Country]) -> String {
    let names = listed(countries.iter().map(|country| country.name()), 5);
    format!("Both {} and {} list {names}. Keep each country on one list.", FM_MARKETS.key, EM_MARKETS.key)
}

pub fn fm_count(minimum: f64, count: usize, taken: &Taken) -> String {
    let outcome = match taken.rows.len() {
        all if all == count => "all are taken".into(),
        more => format!("smaller ones make up {more}"),
    };
    let (minimum, count) = (Unit::Money.show(minimum), counted(count, "security"));
    format!("The FM minimum size is {minimum}. The count comes to {count}, and {outcome}.{}", taken.moved_line)
}

pub fn em_count(target: f64, third: f64, keeps_count: bool, taken: &Taken) -> String {
    let third = trimmed(third, 2);
    let basis = if keeps_count {
        format!("the current count, since the {third} that the FM count gives is within its band")
    } else {
        format!("from the {third} that the FM count gives")
    };
    format!(" The EM target is {target}, {basis}.{}", taken.moved_line)
}

pub fn too_few(eligible: usize) -> String {
    format!("Only {} passed the screens.", counted(eligible, "security"))
}

pub fn additions(added: usize, multiple: f64, knows_newcomers: bool) -> String {
    if !knows_newcomers {
        return "Current constituents stay. With no new_to_parent column, no security counts as new.".into();
    }
    format!(
        "Current constituents stay. Adds {} new to the parent and above {} the minimum size.",
        counted(added, "security"),
        Unit::Multiple.show(multiple),
    )
}

pub fn group_weights(fm_before: f64, em_weight: f64) -> String {
    let [before, fm, em] = [fm_before, 1.0 - em_weight, em_weight].map(percent);
    format!("FM is scaled from {before} to {fm}, and EM to {em}.")
}

pub fn no_room(countries: usize, room: f64, wanted: f64) -> String {
    if countries == 0 {
        return "No EM security is selected.".into();
    }
    format!(
        "The {} can hold only {} under their cap, so FM takes the rest. An EM country cap of {} works.",
        counted(countries, "EM country"),
        percent(room),
        percent(nearest::rounded_up(wanted / countries as f64)),
    )
}
