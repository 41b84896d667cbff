//! What `fm100` says of its steps.

use super::parameters::{MAX_COUNT, MIN_COUNT};
use crate::model::{Unit, counted};
use crate::rules::size::Taken;

pub const SUMMARY: &str =
    "About 100 large, tradable frontier securities, with a cap on the top two countries and the 25/50 rule.";

pub fn size_and_count(minimum: f64, count: usize, (fewest, most): (usize, usize), taken: &Taken) -> String {
    let outcome = match count {
        _ if count > most => format!("too many, so the first {most} by priority are taken"),
        _ if count < fewest => format!("too few, so smaller ones are added, up to {fewest}"),
        _ => format!("between {fewest} and {most}, so all are taken"),
    };
    let (minimum, count) = (Unit::Money.show(minimum), counted(count, "security"));
    format!("The minimum size is {minimum}. The count comes to {count}: {outcome}.{}", taken.moved_line)
}

pub fn too_few(eligible: usize) -> String {
    format!("Only {} passed the screens; a minimum of {eligible} works.", counted(eligible, "security"))
}

pub fn counts_cross(fewest: usize, most: usize) -> String {
    format!("{} ({fewest}) is above {} ({most}). Lower the one or raise the other.", MIN_COUNT.key, MAX_COUNT.key)
}
