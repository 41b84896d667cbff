//! Emerging + Frontier Markets Workforce.

use indexlab::{Context, Indicators, Methodology, Params, Snapshot, review};

use super::case::{Case, assert_has, lines};
use crate::support::Csv;

const HEADER: &str = "country,indicator,year,value";
const ONLY_ENROLMENT: &str = "youth.enabled=false rural.enabled=false agriculture.enabled=false";

/// One security a country, with the country's name as its id.
fn countries(sizes: &[(&str, f64)]) -> Case {
    let rows = lines(sizes, |(country, size)| format!("{country},{country},{size}"));
    Case::new("workforce", &format!("id,country,float_mcap\n{rows}"))
}

/// The countries in `failing` fail the enrolment test, and the others pass.
fn with_failing(sizes: &[(&str, f64)], failing: &[&str]) -> Case {
    let rows =
        lines(sizes, |(name, _)| format!("{name},enrolment,2024,{}", if failing.contains(name) { 10 } else { 90 }));
    countries(sizes).file("indicators", &format!("{HEADER}\nWorld,enrolment,2024,60\n{rows}")).set(ONLY_ENROLMENT)
}

#[test]
fn the_youngest_65_percent_go_by_figures_five_years_old_and_countries_with_none_still_count() {
    // Five are in the reference universe, so three are chosen. Chile and Oman tie.
    let youth = [("Japan", 2020, 50), ("Peru", 2020, 30), ("Kenya", 2015, 25), ("Chile", 2020, 20), ("Oman", 2020, 20)];
    let rows = lines(youth, |(country, year, share)| format!("{country},youth,{year},{share}"));
    countries(&["Japan", "Peru", "Kenya", "Oman", "Chile", "Taiwan"].map(|country| (country, 1.0)))
        .file("indicators", &format!("{HEADER}\n{rows}Oman,youth,2021,60"))
        .assert_holds("Peru Kenya Chile");
}

#[test]
fn enrolment_must_be_above_its_line_and_the_other_two_may_be_on_theirs() {
    let figures = [
        ("World", 65.0, 45.0, 25.0),
        ("Peru", 52.1, 54.0, 30.0),
        ("Chile", 52.0, 10.0, 10.0),
        ("Kenya", 90.0, 54.1, 10.0),
        ("Oman", 90.0, 10.0, 30.1),
    ];
    let rows = lines(figures, |(name, enrolment, rural, farm)| {
        format!("{name},enrolment,2019,{enrolment}\n{name},rural,2025,{rural}\n{name},agriculture,2024,{farm}")
    });
    countries(&["Peru", "Chile", "Kenya", "Oman", "Taiwan"].map(|country| (country, 1.0)))
        .file("indicators", &format!("{HEADER}\n{rows}Peru,rural,2026,99"))
        .assert_holds("Peru");
}

#[test]
fn a_later_indicators_file_fills_only_the_series_that_a_country_lacks() {
    let [first, second] =
        ["World,enrolment,2019,60\nPeru,enrolment,2010,10", "Peru,enrolment,2024,90\nTaiwan,enrolment,2024,90"]
            .map(|rows| Indicators::parse(&format!("{HEADER}\n{rows}\n")).unwrap());
    let mut context = Context::new("2025-11-28".parse().unwrap());
    (context.indicators, context.skip_missing) = (first.filled_from(&second), true);
    let snapshot = Snapshot::parse("id,country,float_mcap\nP,Peru,1\nT,Taiwan,1\n").unwrap();
    let index = review(&snapshot, &Params::new(Methodology::named("workforce").unwrap()), &context).unwrap();
    assert_eq!(["P", "T"].map(|id| index.weight(id)), [Some(0.0), Some(1.0)]);
}

#[test]
fn the_floor_is_one_pass_over_the_countries_that_are_left() {
    let sizes = [("Peru", 99.501), ("Chile", 0.25), ("Oman", 0.249), ("Kenya", 500.0)];
    with_failing(&sizes, &["Kenya"]).set("country.enabled=false").assert_holds("Peru Chile");
}

#[test]
fn small_caps_are_not_in_the_parent() {
    Case::new("workforce", "id,country,segment,float_mcap\nA,Peru,large,6\nB,Peru,mid,2\nC,Peru,small,2")
        .assert_percents(&[("A", 75.0), ("B", 25.0), ("C", 0.0)]);
}

const SEVEN: [(&str, f64); 7] = [
    ("Brazil", 40.0),
    ("Mexico", 18.0),
    ("Chile", 12.0),
    ("Peru", 12.0),
    ("Egypt", 6.0),
    ("Kenya", 6.0),
    ("Oman", 6.0),
];

#[test]
fn the_cap_is_a_pro_rata_fill_or_equal_weights_if_countries_are_too_few() {
    with_failing(&SEVEN, &[]).assert_percents(&[("Brazil", 20.0), ("Mexico", 20.0), ("Chile", 60.0 * 12.0 / 42.0)]);
    let four = with_failing(&SEVEN[..4], &[]);
    four.assert_percents(&[("Brazil", 25.0), ("Peru", 25.0)]);
    assert_eq!(four.unmet(), ["Each country"]);
}

fn held_after(case: Case, country: &str, years: u32) -> Case {
    case.file("current", &format!("id,country,weight,years_unselected\nGONE,{country},1,{years}"))
}

#[test]
fn a_failing_country_stays_for_four_reviews_and_then_leaves_in_thirds() {
    for (years_before, brazil) in [(0, 20.0), (3, 20.0), (4, 40.0 / 3.0), (5, 20.0 / 3.0), (6, 0.0)] {
        let case = held_after(with_failing(&SEVEN, &["Brazil"]), "Brazil", years_before);
        case.assert_percents(&[("Brazil", brazil), ("Mexico", 20.0)]);
        // Chile and Peru, each twice the size of Oman, reach the cap once there is 70% for the last five.
        let rest: f64 = 80.0 - brazil;
        case.assert_percents(&[("Oman", (rest * 6.0 / 42.0).max((rest - 40.0) / 3.0))]);
        let years = Csv::parse(&case.weights_file()).numbers("id", "years_unselected");
        assert_eq!(years.get("Brazil"), (brazil > 0.0).then_some(&f64::from(years_before + 1)));
    }
}

#[test]
fn a_country_that_passes_again_is_restored() {
    let case = held_after(with_failing(&SEVEN, &[]), "Brazil", 6);
    case.assert_percents(&[("Brazil", 20.0)]);
    assert_eq!(Csv::parse(&case.weights_file()).numbers("id", "years_unselected")["Brazil"], 0.0);
}

#[test]
fn a_country_that_the_phase_out_takes_under_the_floor_goes_at_once() {
    let case = |size| {
        held_after(with_failing(&[("Peru", 100.0 - size), ("Oman", size)], &["Oman"]), "Oman", 5)
            .set("country.enabled=false")
    };
    case(0.75).assert_percents(&[("Oman", 0.25)]);
    case(0.74).assert_holds("Peru");
}

#[test]
fn a_member_that_becomes_a_developed_market_is_phased_out_too() {
    let case = with_failing(&[("Peru", 70.0), ("Israel", 30.0)], &[]).set("country.enabled=false");
    case.assert_holds("Peru");
    held_after(case, "Israel", 4).assert_percents(&[("Israel", 20.0), ("Peru", 80.0)]);
}

#[test]
fn a_partial_review_keeps_the_factors_and_follows_the_parent_except_for_new_listings() {
    let case = Case::new(
        "workforce",
        "id,country,float_mcap,listed_on
        A,Brazil,80,2010-01-04
        B,Peru,20,2010-01-04
        MIGRATED,Peru,10,2025-11-28
        FLOATED,Peru,10,2025-11-29
        ELSEWHERE,Chile,50,2010-01-04",
    )
    .file("current", "id,country,weight,factor,years_unselected\nA,Brazil,0.5,0.5,0\nB,Peru,0.3,2,5\nGONE,Peru,0.2,2,5")
    .on("2026-02-27")
    .partial();
    case.assert_percents(&[("A", 40.0), ("B", 40.0), ("MIGRATED", 20.0), ("FLOATED", 0.0), ("ELSEWHERE", 0.0)]);
    assert_eq!(Csv::parse(&case.weights_file()).numbers("id", "years_unselected")["MIGRATED"], 5.0);
    assert!(case.unmet().is_empty(), "the cap is not restored between annual reviews");
}

#[test]
fn a_country_with_no_data_fails_and_is_told_so() {
    let case = with_failing(&[("Peru", 1.0)], &[]).file("snapshot", "id,country,float_mcap\nP,Peru,1\nT,Taiwan,1");
    assert_has(&case.warnings(), &["for want of data: Taiwan"]);
    assert_has(&case.explain("Taiwan"), &["Secondary enrolment", "above 48%"]);
}

fn partial(snapshot: &str, current: &str) -> Case {
    Case::new("workforce", &format!("id,country,float_mcap\n{snapshot}"))
        .file("current", current)
        .on("2026-02-27")
        .partial()
}

#[test]
fn an_addition_takes_its_countrys_factor_and_not_that_of_a_merged_company() {
    let current = "id,country,weight,factor\nMERGED,Peru,60,1.5\nP,Peru,20,2\nK,Kenya,20,1";
    partial("MERGED,Peru,40\nP,Peru,10\nK,Kenya,20\nNEW,Peru,50", current)
        .assert_percents(&[("MERGED", 30.0), ("NEW", 50.0)]);
}

#[test]
fn a_security_that_has_moved_keeps_its_old_countrys_factor_from_one_weights_file_to_the_next() {
    let snapshot = "P,Peru,20\nMOVED,Japan,10\nK,Kenya,40\nJ,Japan,900";
    let wanted = [("P", 40.0), ("MOVED", 20.0), ("J", 0.0)];
    let first = partial(snapshot, "id,country,weight,factor\nP,Peru,40,2\nMOVED,Peru,20,2\nK,Kenya,40,1");
    first.assert_percents(&wanted);
    partial(snapshot, &first.weights_file()).assert_percents(&wanted);
    partial(snapshot, "id,country,weight\nP,Peru,40\nMOVED,Peru,20\nK,Kenya,40").assert_percents(&wanted);
}
