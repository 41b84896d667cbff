//! The buffer tiers of `fm100` and `fem-select`, with a security on each line and one just under it.

use super::case::{Case, lines};

/// In order of priority when the minimum size is 90. `M` is a member, `N` a newcomer, and the number its size.
const LADDER: [&str; 12] = ["M90", "N135", "M89", "M60", "N134", "N90", "M59", "M30", "N89", "N60", "M29", "N59"];

/// The ladder, among so many ineligible securities of size 90 that the minimum size is theirs.
fn ladder(method: &'static str, country: &str, others: &str) -> Case {
    let ballast = lines(0..200, |n| format!("X{n},{country},90,yes"));
    let rungs = lines(LADDER, |id| format!("{id},{country},{},no", &id[1..]));
    Case::new(method, &format!("id,country,float_mcap,low_foreign_room\n{ballast}{rungs}{others}"))
        .holding("M90 M89 M60 M59 M30 M29")
        .set("top_two_cap.enabled=false entity_cap.enabled=false")
}

#[test]
fn fm100_takes_every_tier_in_order() {
    for count in 1..=12 {
        let case = ladder("fm100", "Kenya", "").set(&format!("count.min={count} count.max={count}"));
        case.assert_holds(&LADDER[..count].join(" "));
    }
}

#[test]
fn fem_select_counts_the_first_four_frontier_tiers_and_fills_up_from_the_rest() {
    for count in 1..=12 {
        let case = ladder("fem-select", "Kenya", "").set(&format!("count.fm_min={count}"));
        case.assert_holds(&LADDER[..count.max(6)].join(" "));
    }
}

#[test]
fn fem_select_takes_all_eight_emerging_tiers_in_order() {
    let frontier = lines(0..4, |n| format!("F{n},Kenya,5000,no"));
    for count in 1..=12 {
        let case = ladder("fem-select", "Peru", &frontier).set(&format!("count.em_ratio={count}/4"));
        case.assert_holds(&format!("F0 F1 F2 F3 {}", LADDER[..count].join(" ")));
    }
}
