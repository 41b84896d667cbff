//! Frontier Markets 100. Its size tiers are in `size_tiers`.

use super::case::{Case, assert_has, lines};

fn fm100(snapshot: &str) -> Case {
    Case::new("fm100", snapshot).set("entity_cap.enabled=false")
}

/// One security a country, named A onwards.
fn countries(values: &[u32]) -> Case {
    let names = ["A,Vietnam", "B,Morocco", "C,Romania", "D,Kenya", "E,Oman", "F,Jordan"];
    let rows = lines(names.iter().zip(values), |(name, value)| format!("{name},{value}"));
    fm100(&format!("id,country,float_mcap\n{rows}")).set("size.coverage=100% count.min=1")
}

#[test]
fn liquidity_must_be_above_the_line_and_constituents_have_a_lower_one() {
    let case = fm100(
        "id,float_mcap,atvr_12m,low_foreign_room
        ABOVE,1,0.1501,
        ON,1,0.15,no
        EMPTY,1,,no
        NO_ROOM,1,0.5,yes
        HELD_ABOVE,1,0.1001,no
        HELD_ON,1,0.10,no",
    );
    case.assert_holds("ABOVE ON HELD_ABOVE");
    case.set("liquidity.min_atvr=15%").holding("HELD_ABOVE HELD_ON NO_ROOM").assert_holds("ABOVE HELD_ABOVE");
}

#[test]
fn the_minimum_size_is_where_the_unscreened_frontier_parent_reaches_80_percent() {
    let case = fm100(
        "id,market,segment,float_mcap,low_foreign_room
        EMERGING,EM,large,1000,no
        A,FM,large,50,yes
        B,FM,small,30,no
        C,FM,small,15,no
        D,FM,small,5,no",
    )
    .set("count.min=1");
    case.assert_holds("B");
    case.set("size.coverage=80.01%").assert_holds("B C");
}

#[test]
fn the_count_is_brought_within_85_and_115_and_ties_go_by_id() {
    // The minimum size is 1000 in each case: the small ones are under 20% of the total.
    for (large, taken) in [(84, 85), (85, 85), (100, 100), (115, 115), (116, 115)] {
        let rows = lines(0..130, |n| format!("S{n:03},{}", if n < large { 1000 } else { 1 }));
        fm100(&format!("id,float_mcap\n{rows}")).assert_holds(&lines(0..taken, |n| format!("S{n:03}")));
    }
}

#[test]
fn too_few_eligible_names_are_all_taken_and_reported() {
    let case = fm100("id,float_mcap\nA,90\nB,10");
    case.assert_holds("A B");
    assert_eq!(case.unmet(), ["Constituents"]);
}

#[test]
fn two_countries_at_exactly_40_percent_are_left_alone() {
    assert!(countries(&[21, 19, 18, 17, 15, 10]).trace().0.is_empty());
}

#[test]
fn no_country_may_overtake_the_second_unless_the_ceiling_is_off() {
    let case = countries(&[30, 30, 16, 12, 6, 6]);
    case.assert_percents(&[("A", 20.0), ("B", 20.0), ("C", 20.0), ("D", 20.0), ("E", 10.0)]);
    let literal = case.set("top_two_cap.ceiling=false");
    literal.assert_percents(&[("A", 20.0), ("C", 24.0), ("D", 18.0), ("E", 9.0)]);
    assert_eq!(literal.unmet(), ["Top two countries"]);
}

#[test]
fn a_ceiling_too_low_for_the_others_is_raised_at_the_cost_of_the_first() {
    // Pro rata, B would get 13.33%, and four others under that cannot take 60%.
    countries(&[40, 20, 15, 10, 8, 7]).assert_percents(&[("A", 25.0), ("B", 15.0), ("F", 15.0)]);
}

#[test]
fn four_countries_get_equal_weights_and_the_cap_that_would_work() {
    let case = countries(&[40, 30, 20, 10]);
    case.assert_percents(&[("A", 25.0), ("D", 25.0)]);
    assert_has(case.limit("Top two countries", "maximum")["cause"].as_str().unwrap(), &["works is 50%"]);
}

#[test]
fn a_suspension_cancels_a_change_at_a_review_but_not_a_deletion_from_the_parent() {
    let case = fm100(
        "id,market,float_mcap,suspended
        STAYS,FM,50,no
        JOINS,FM,40,yes
        NEXT,FM,6,no
        LEAVES,FM,4,yes
        PROMOTED,EM,50,yes",
    )
    .set("count.min=2");
    case.assert_holds("STAYS JOINS");
    case.holding("STAYS LEAVES PROMOTED").assert_holds("STAYS LEAVES");
}

#[test]
fn a_partial_review_only_drops_deletions_and_rescales() {
    let case = countries(&[10, 10, 80]).file("current", "id,weight\nA,0.6\nB,0.2\nGONE,0.2").partial();
    case.assert_percents(&[("A", 75.0), ("B", 25.0), ("C", 0.0)]);
    assert!(case.unmet().is_empty());
}
