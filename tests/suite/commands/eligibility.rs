//! `fem-select`, Appendix I. From July 2024 upper-middle income starts above 4,515, and high income above 14,005.

use crate::support::Scratch;

/// The outcome in November 2024 for a country with these weights, in percent, in the years up to then.
fn outcome(country: &str, weights: &[f64], income: Option<u32>) -> String {
    let mut text = String::from("country,indicator,year,value\n");
    for (weight, year) in weights.iter().rev().zip((0..=2024).rev()).filter(|(weight, _)| !weight.is_nan()) {
        text += &format!("{country},acwi_weight,{year},{weight}\n");
    }
    text.extend(income.map(|income| format!("{country},gni_per_capita,2023,{income}\n")));
    let table = Scratch::with([("figures.csv", text)]).run("eligibility 2024 --indicators figures.csv").table();
    table.0.iter().find(|row| row["country"] == country).unwrap()["outcome"].clone()
}

#[test]
fn a_country_joins_after_three_years_below_10bp_or_two_below_5bp() {
    let outcome = |weights: &[f64]| outcome("Indonesia", weights, Some(4000));
    assert_eq!(outcome(&[0.09, 0.09, 0.09]), "joins");
    assert_eq!(outcome(&[0.10, 0.09, 0.09]), "stays out");
    assert_eq!(outcome(&[0.30, 0.04, 0.04]), "joins");
    assert_eq!(outcome(&[0.30, 0.05, 0.04]), "stays out");
    assert_eq!(outcome(&[0.04, 0.04, 0.11]), "stays out");
    assert_eq!(outcome(&[0.09, 0.09, f64::NAN, 0.09]), "stays out");
}

#[test]
fn a_country_joins_only_below_upper_middle_income() {
    let outcomes = [Some(4515), Some(4516), None].map(|income| outcome("Indonesia", &[0.01; 3], income));
    assert_eq!(outcomes, ["joins", "stays out", "stays out"]);
}

#[test]
fn a_country_leaves_after_three_years_above_15bp_or_two_above_20bp() {
    let outcome = |weights: &[f64]| outcome("Peru", weights, Some(7000));
    assert_eq!(outcome(&[0.16, 0.16, 0.16]), "leaves");
    assert_eq!(outcome(&[0.15, 0.16, 0.16]), "stays");
    assert_eq!(outcome(&[0.01, 0.21, 0.21]), "leaves");
    assert_eq!(outcome(&[0.01, 0.20, 0.21]), "stays");
}

#[test]
fn a_country_leaves_at_high_income_whatever_its_weight() {
    assert_eq!([14005, 14006].map(|income| outcome("Peru", &[0.01; 3], Some(income))), ["stays", "leaves"]);
}

#[test]
fn the_new_list_is_told_as_a_setting() {
    let scratch = Scratch::with([("figures.csv", "country,indicator,year,value\nPeru,gni_per_capita,2023,20000\n")]);
    let ran = scratch.run("eligibility 2024 --indicators figures.csv");
    ran.assert_says(&["no acwi_weight", "Peru leaves", "May 2025", "markets.em=Colombia; Egypt; Philippines"]);
}

#[test]
fn a_review_sees_only_figures_that_were_published_and_are_recent() {
    let outcome = |last_weight: i32, incomes: &[(i32, i32)]| {
        let weights = [last_weight - 1, last_weight].map(|year| format!("Indonesia,acwi_weight,{year},0.01\n"));
        let incomes = incomes.iter().map(|(year, income)| format!("Indonesia,gni_per_capita,{year},{income}\n"));
        let text = format!("country,indicator,year,value\n{}{}", weights.concat(), incomes.collect::<String>());
        let table = Scratch::with([("figures.csv", text)]).run("eligibility 2024 --indicators figures.csv").table();
        table.0.iter().find(|row| row["country"] == "Indonesia").unwrap()["outcome"].clone()
    };
    assert_eq!(outcome(2024, &[(2023, 4000), (2024, 5000)]), "joins");
    assert_eq!(outcome(2024, &[(2023, 5000), (2024, 4000)]), "stays out");
    assert_eq!([2022, 2021].map(|year| outcome(year, &[(2023, 4000)])), ["joins", "stays out"]);
    assert_eq!([2021, 2020].map(|year| outcome(2024, &[(year, 4000)])), ["joins", "stays out"]);
}
