//! What `value-select` says of its tests and steps.

use super::parameters::{BUFFER_LOWER, BUFFER_UPPER, COVERAGE, MAX_COVERAGE, MAX_ITERATIONS};
use crate::model::{
    Band, Bound, Capping, Comparison, Field, Grouping, Lever, Picture, Rule, Run, UNCLASSIFIED, Unit, counted, listed,
    percent,
};
use crate::rules::feasibility::{self, Verdict};
use crate::rules::most_violated::Capped;

pub const SUMMARY: &str =
    "The cheapest 30% of each emerging market, tilted by value and quality, and capped close to the parent.";
pub const UNCONVERGED: &str = "The capping did not converge.";

/// Of the three ratios, this is the one that nearly every sector uses.
const CHEAPER: Lever = Lever::Cell(Field::Pb, "price to book");

pub static VALUE: Rule = Rule::new("Value score", Unit::Plain, Comparison::AtLeast)
    .lever(CHEAPER)
    .set_by(&[COVERAGE.key, BUFFER_LOWER.key])
    .note("That is the score of the last security that its country took on value alone.");
pub static VALUE_OF_MEMBER: Rule = Rule::new("Value score as a constituent", Unit::Plain, Comparison::AtLeast)
    .lever(CHEAPER)
    .set_by(&[COVERAGE.key, BUFFER_UPPER.key])
    .note("That is the score that it took for a current constituent of its country to stay, with the buffer.");
pub static IN_BUFFER: Rule = Rule::new("Country coverage ahead of it", Unit::Percent, Comparison::AtMost)
    .lever(CHEAPER)
    .set_by(&[COVERAGE.key, BUFFER_UPPER.key])
    .note("The buffer prefers current constituents to cheaper newcomers, as far down as that.");
pub static OVERSHOOT: Rule = Rule::new("Country coverage with it", Unit::Percent, Comparison::AtMost)
    .lever(Lever::Size(Grouping::Security))
    .set_by(&[MAX_COVERAGE.key])
    .note("It was its country's last addition, which is removed when coverage ends too high.");
pub static WORTH_TRADING: Rule = Rule::new("Weight as an addition", Unit::BasisPoints, Comparison::Above)
    .lever(Lever::Size(Grouping::Security))
    .note("A smaller addition is not worth trading.");
pub static TOO_SMALL_TO_TRADE: Rule = Rule::new("Change of weight", Unit::BasisPoints, Comparison::AtMost)
    .note("A change that small is not worth trading, so it keeps its current weight.");

pub fn selection(count: usize, target: f64, buffer: Option<(f64, f64)>) -> String {
    let favour =
        |(lower, upper)| format!(", favouring current constituents between {} and {}", percent(lower), percent(upper));
    format!(
        "Selects {}, best value first, to cover {} of each country{}.",
        counted(count, "security"),
        percent(target),
        buffer.map(favour).unwrap_or_default()
    )
}

pub fn selection_picture(bands: Vec<Band>) -> Picture {
    let title = "Coverage by country, with the target and the most allowed";
    Picture::Bands { title, value_name: "Selected", reference_name: "", bands }
}

pub fn tilt(both: usize, neither: usize) -> String {
    let both = counted(both, "security");
    format!(
        "Tilts towards those that are cheap and of high quality ({both}), and away from those that are neither ({neither})."
    )
}

pub fn capping(has_converged: bool, iterations: usize, relaxations: usize) -> String {
    let verb = if has_converged { "converged" } else { "did not converge" };
    let (iterations, relaxations) = (counted(iterations, "iteration"), counted(relaxations, "relaxation"));
    format!("The capping {verb} in {iterations}, with {relaxations} on the way.")
}

/// Each as (group, minimum, what it can hold).
pub fn relaxed_at_first(relaxed: &[(String, f64, f64)]) -> String {
    let told = relaxed.iter().map(|(name, min, room)| format!("{name} from {} to {}", percent(*min), percent(*room)));
    format!("A minimum is relaxed to what the issuers can hold, for {}.", listed(told, 6))
}

pub fn turnover_threshold(skipped: usize, threshold: f64) -> String {
    format!(
        "Skips {} of {} or less, as not worth trading. The other securities are scaled to fill the rest.",
        counted(skipped, "change"),
        Unit::BasisPoints.show(threshold)
    )
}

/// One missing column is enough for this, as the book scores one sector on EV/CFO alone.
pub fn warn_of_unscored_sectors(run: &mut Run, rows: &[usize], composites: &[f64]) {
    let labels = run.snapshot.labels(Grouping::Sector);
    // By sector: whether none of its securities has a score, if it has any securities.
    let mut is_unscored = vec![None; labels.names.len()];
    for (&row, composite) in rows.iter().zip(composites) {
        *is_unscored[labels.code(row)].get_or_insert(true) &= composite.is_nan();
    }
    let names =
        listed(labels.names.iter().zip(is_unscored).filter(|(_, own)| *own == Some(true)).map(|(name, _)| name), 11);
    if !names.is_empty() {
        run.warn(format!("No security in {names} has the ratios for a value score, so all of them rank last."));
    }
}

pub fn warn_of_other_sectors(run: &mut Run) {
    let names = run.snapshot.labels(Grouping::Sector).names.iter().zip(run.snapshot.sectors());
    let others =
        listed(names.filter(|(name, sector)| sector.is_none() && ***name != *UNCLASSIFIED).map(|(name, _)| name), 3);
    if !others.is_empty() {
        run.warn(format!("Some sectors are not GICS sectors ({others}). Each is scored on its own, and as neither Financials nor Real Estate."));
    }
}

/// Whether the bounds, as relaxed, can hold together at all.
pub fn diagnosis(run: &Run, capping: &Capping, capped: &Capped) -> String {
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
