//! Frontier and Emerging Markets Select. Its size tiers are in `size_tiers`.

use super::case::{Case, assert_has, lines};
use crate::support::{Csv, assert_near};

fn fem(snapshot: &str) -> Case {
    Case::new("fem-select", snapshot).set("top_two_cap.enabled=false entity_cap.enabled=false")
}

/// This many frontier securities, all of which are counted, and 30 emerging ones.
fn with_frontier(count: usize) -> Case {
    let rows = lines(0..count, |n| format!("F{n},Kenya,10")) + &lines(0..30, |n| format!("E{n},Peru,10"));
    fem(&format!("id,country,float_mcap\n{rows}")).set("count.fm_min=1")
}

fn emerging_count(case: &Case) -> usize {
    case.review().constituents().filter(|constituent| constituent.country == "Peru").count()
}

#[test]
fn the_em_target_is_a_third_of_the_fm_count_rounded_half_up() {
    assert_eq!([60, 61, 62].map(|count| emerging_count(&with_frontier(count))), [20, 20, 21]);
    assert_eq!(emerging_count(&with_frontier(5).set("count.em_ratio=1/2")), 3);
}

#[test]
fn the_em_band_is_inclusive_and_tested_on_the_unrounded_third() {
    // Twenty are held, so the band is 17 to 23. Thirds of 16.67 and 23.33 are outside it, though they round into it.
    let held = lines(0..20, |n| format!("E{n}")) + "LEFT_THE_SNAPSHOT";
    assert_eq!([50, 51, 69, 70].map(|count| emerging_count(&with_frontier(count).holding(&held))), [17, 20, 20, 23]);
}

#[test]
fn the_em_band_counts_constituents_that_have_left_the_parent() {
    // Twenty were held, and a third of 66 is within their band. It is outside that of the 16 that remain.
    let held = lines(0..16, |n| format!("E{n},Peru,1")) + &lines(0..4, |n| format!("GONE{n},Egypt,1"));
    assert_eq!(emerging_count(&with_frontier(66).file("current", &format!("id,country,weight\n{held}"))), 20);
}

#[test]
fn two_months_of_trading_are_calendar_months_clamped_to_the_end_of_the_month() {
    fem("id,country,float_mcap,listed_on\nON,Kenya,1,2025-02-28\nLATE,Kenya,1,2025-03-01\nEMPTY,Kenya,1,")
        .on("2025-04-30")
        .assert_holds("ON");
}

#[test]
fn only_the_listed_countries_are_in_the_parent_whatever_the_market_and_segment() {
    fem("id,country,market,segment,float_mcap\nA,KE,EM,small,1\nB,Iceland,FM,large,1").assert_holds("A");
}

#[test]
fn a_partial_review_adds_only_large_new_names_that_pass_every_screen() {
    // The minimum sizes are 100 for FM and 1000 for EM.
    let ballast =
        lines(0..200, |n| format!("X{n},Kenya,100,0.5,no,2020-01-01,no,no\nY{n},Peru,1000,0.5,no,2020-01-01,no,no"));
    fem(&format!(
        "id,country,float_mcap,atvr_12m,low_foreign_room,listed_on,new_to_parent,suspended
        HELD,Kenya,1,0.01,yes,2025-08-01,no,no
        ADDED,Kenya,181,0.5,no,2025-06-29,yes,no
        TOO_YOUNG,Kenya,181,0.5,no,2025-06-30,yes,no
        ON_THE_LINE,Kenya,180,0.5,no,2020-01-01,yes,no
        NOT_NEW,Kenya,181,0.5,no,2020-01-01,no,no
        ILLIQUID,Kenya,181,0.1,no,2020-01-01,yes,no
        NO_ROOM,Kenya,181,0.5,yes,2020-01-01,yes,no
        SUSPENDED,Kenya,181,0.5,no,2020-01-01,yes,yes
        EM_ADDED,Peru,1801,0.5,no,2020-01-01,yes,no
        EM_SMALL,Peru,1799,0.5,no,2020-01-01,yes,no
        {ballast}"
    ))
    .holding("HELD")
    .on("2025-08-29")
    .partial()
    .assert_holds("HELD ADDED EM_ADDED");
}

#[test]
fn a_partial_review_starts_from_the_last_country_factors_and_writes_them_afresh() {
    let case = fem("id,country,float_mcap\nA,Vietnam,60\nB,Kenya,20\nC,Oman,20")
        .file("current", "id,country,weight,country_factor\nA,Vietnam,0.4,0.5\nB,Kenya,0.3,1.5\nC,Oman,0.3,")
        .partial();
    case.assert_percents(&[("A", 37.5), ("B", 37.5), ("C", 25.0)]);
    assert_near(Csv::parse(&case.weights_file()).numbers("id", "country_factor")["A"], 0.375 / 0.6);
}

fn two_groups() -> Case {
    fem("id,country,industry,float_mcap
        F1,Vietnam,Banks,30
        F2,Kenya,Insurance,10
        E1,Philippines,Media,50
        E2,Peru,Tobacco,25
        E3,Egypt,Software,15
        E4,Colombia,Beverages,10")
    .set("count.fm_min=2 count.em_ratio=2 industry_cap.enabled=false")
}

#[test]
fn the_groups_get_80_and_20_and_the_em_cap_fills_within_its_group() {
    // From 10, 5, 3 and 2: capping the first at 6 lifts the second to 7, so it is capped too.
    let case = two_groups().set("em_country_cap.max=6%");
    case.assert_percents(&[("F1", 60.0), ("F2", 20.0), ("E1", 6.0), ("E2", 6.0), ("E3", 4.8), ("E4", 3.2)]);
    assert!(case.unmet().is_empty());
}

#[test]
fn the_em_cap_wins_over_the_group_weight() {
    let case = two_groups().set("count.em_ratio=1.5");
    case.assert_percents(&[("F1", 0.75 * 85.0), ("E1", 5.0), ("E3", 5.0), ("E4", 0.0)]);
    assert_eq!(case.unmet(), ["EM group"]);
}

#[test]
fn a_limit_that_a_later_step_undoes_names_that_step() {
    let limit = two_groups().set("industry_cap.enabled=true").limit("Each EM country", "maximum");
    assert_eq!(limit["status"], "unmet");
    assert_has(limit["cause"].as_str().unwrap(), &["Industry cap"]);
}

/// One frontier security an industry, named A onwards.
fn industries(values: &[u32]) -> Case {
    let names = ["A,Banks", "B,Insurance", "C,Media", "D,Tobacco", "E,Software"];
    let rows = lines(names.iter().zip(values), |(name, value)| format!("{name},Kenya,{value}"));
    fem(&format!("id,industry,country,float_mcap\n{rows}"))
}

#[test]
fn an_industry_at_25_percent_stays_and_one_above_is_cut_to_22_and_a_half() {
    industries(&[25, 20, 20, 20, 15]).assert_percents(&[("A", 25.0)]);
    industries(&[26, 20, 20, 20, 14]).assert_percents(&[("A", 22.5), ("B", 20.0 * 77.5 / 74.0)]);
}

#[test]
fn the_industry_cap_repeats_unless_the_single_pass_is_asked_for() {
    let case = industries(&[38, 24, 14, 12, 12]);
    case.assert_percents(&[("A", 22.5), ("B", 22.5), ("C", 55.0 * 14.0 / 38.0)]);
    let literal = case.set("industry_cap.repeat=false");
    literal.assert_percents(&[("A", 22.5), ("B", 30.0)]);
    assert!(literal.unmet().contains(&"Each industry".into()));
}

#[test]
fn industries_that_would_all_be_cut_get_equal_weights() {
    industries(&[50, 30, 20]).assert_percents(&[("A", 100.0 / 3.0), ("C", 100.0 / 3.0)]);
}
