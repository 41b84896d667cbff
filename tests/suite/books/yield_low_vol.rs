//! Yield Low Volatility: the Selection step, alpha and the optimiser.

use super::case::{Case, assert_has, lines};
use crate::support::assert_near;

/// With constraints that a few securities can meet.
fn loose(snapshot: &str) -> Case {
    Case::new("yield-low-vol", snapshot)
        .set("optimiser.min_count=1 optimiser.max_weight=100% optimiser.max_turnover=100%")
}

/// The ids, in order, that hold weight after a step.
fn after(case: &Case, step: &str) -> String {
    let weights = case.audit().numbers("id", &format!("after_{step}"));
    weights.into_iter().filter(|(_, weight)| *weight > 0.0).map(|(id, _)| id).collect::<Vec<_>>().join(" ")
}

#[test]
fn the_universe_is_large_and_mid_emerging_names_of_the_listed_countries_that_trade_enough() {
    let case = loose(
        "id,country,market,segment,float_mcap,atv_6m
        LARGE,Korea,EM,large,1,1250000000
        MID,Czechia,EM,mid,1,2000000000
        NO_SEGMENT,UAE,EM,,1,2000000000
        SMALL,Korea,EM,small,1,2000000000
        DEVELOPED,Korea,DM,large,1,2000000000
        UNLISTED,India,EM,large,1,2000000000
        THIN,Korea,EM,large,1,1249999999
        EMPTY,Korea,EM,large,1,",
    );
    assert_eq!(after(&case, "liquidity"), "LARGE MID NO_SEGMENT");
}

#[test]
fn exclusions_with_a_security_on_each_line() {
    let case = loose(
        "id,float_mcap,esg_rating,controversy_score,in_selection,excluded_business,\
         revenue_thermal_coal_mining,revenue_unconventional_oil_gas,revenue_alcohol
        A,1,BB,3,no,no,0.02,0.029,0.099
        B,1,A,1,yes,,,,
        RATED_B,1,B,9,yes,no,,,
        UNRATED,1,,9,no,no,,,
        CONTROVERSIAL,1,A,2,no,no,,,
        CONTROVERSIAL_MEMBER,1,A,0,yes,no,,,
        FLAGGED,1,A,9,no,yes,,,
        FOSSIL,1,A,9,no,no,0.02,0.03,
        BREWER,1,A,9,no,no,,,0.1",
    );
    assert_eq!(after(&case, "esg_exclusions"), "A B");
}

/// One sector of 100, as (rating, member, size), named A onwards. The rest of it is ineligible.
fn sector(securities: &[(&str, bool, u32)]) -> Case {
    let rest = 100 - securities.iter().map(|security| security.2).sum::<u32>();
    let rows = lines(('A'..).zip(securities).zip((0..9).rev()), |((id, (rating, member, size)), score)| {
        format!("{id},{rating},{member},{score},{size}")
    });
    loose(&format!("id,esg_rating,in_selection,esg_score,float_mcap\n{rows}REST,CCC,false,0,{rest}"))
}

#[test]
fn the_company_that_would_pass_50_percent_ends_the_sector() {
    let selected = |first, member, second| {
        after(&sector(&[("AA", false, first), ("A", member, second), ("BB", false, 1)]), "selection")
    };
    assert_eq!(selected(46, false, 7), "A B", "it lands nearer");
    assert_eq!(selected(46, false, 8), "A", "it lands as far");
    assert_eq!(selected(46, true, 30), "A B", "it is a member");
    assert_eq!(selected(44, false, 30), "A B", "the sector is under the floor");
    assert_eq!(selected(45, false, 30), "A", "the sector is on the floor");
    assert_eq!(selected(46, false, 4), "A B", "coverage reaches the target");
}

#[test]
fn members_through_65_percent_are_queued_after_the_top_35_and_aaa_names() {
    let with_second = |rating, third| {
        let securities = [("AAA", false, 36), (rating, false, 14), ("A", false, third), ("BB", true, 14)];
        after(&sector(&securities), "selection")
    };
    assert_eq!(with_second("AA", 15), "A D");
    assert_eq!(with_second("AA", 16), "A B");
    assert_eq!(with_second("AAA", 15), "A B");
}

#[test]
fn a_partial_review_keeps_members_and_adds_only_to_a_sector_under_45_percent() {
    let selected = |members| {
        let case = sector(&[("AAA", false, 6), ("AA", false, 6), ("BB", true, members)]);
        after(&case.holding("C").partial(), "selection")
    };
    assert_eq!([70, 45, 44].map(selected), ["C", "C", "A C"]);
}

#[test]
fn alpha_is_half_yield_and_half_low_volatility_and_an_empty_exposure_is_0() {
    let case = loose("id,float_mcap,yield_exposure,beta_exposure,resvol_exposure\nA,1,1.2,0.4,-2\nB,1,,1,");
    let alpha = case.audit().numbers("id", "alpha");
    assert_near(alpha["A"], 0.6 - 0.1 + 0.5);
    assert_near(alpha["B"], -0.25);
}

#[test]
fn stand_ins_use_the_parents_cap_weighted_mean_and_equal_weighted_deviation() {
    // B is in the parent, though not in an eligible country. The mean is a quarter of the way from A to B and the
    // deviation is half of the gap, so the exposures are 0.5 and 1.5 from the mean.
    let case = loose(
        "id,country,market,float_mcap,dividend_yield,beta,residual_volatility
        A,Korea,EM,75,0.02,1.4,0.2
        B,India,EM,25,0.06,0.6,0.3
        EMPTY,Korea,EM,50,,,
        OUTSIDE,Japan,DM,500,0.5,3,0.9",
    );
    assert_has(&case.warnings(), &["dividend_yield", "stand-in"]);
    let alpha = case.audit().numbers("id", "alpha");
    assert_near(alpha["A"], 0.5 * -0.5 - 0.25 * 0.5 - 0.25 * -0.5);
    assert_near(alpha["B"], 0.5 * 1.5 - 0.25 * -1.5 - 0.25 * 1.5);
    assert_near(alpha["EMPTY"], 0.0);
}

#[test]
fn a_stand_in_is_clipped_at_3() {
    let rows = lines(0..16, |n| format!("S{n},1,0.01"));
    let case = loose(&format!("id,float_mcap,dividend_yield\nHIGH,1,0.2\n{rows}"));
    assert_near(case.audit().numbers("id", "alpha")["HIGH"], 0.5 * 3.0);
}

/// Forty equal securities, S00 with the highest alpha, at the book's own constraints.
fn forty() -> Case {
    let rows = lines(0..40, |n| format!("S{n:02},1,{}", f64::from(40 - n) / 20.0));
    Case::new("yield-low-vol", &format!("id,float_mcap,yield_exposure\n{rows}"))
}

#[test]
fn the_best_get_the_maximum_and_the_count_is_made_up_at_the_minimum() {
    forty().assert_percents(&[("S08", 10.0), ("S09", 5.0), ("S10", 0.25), ("S29", 0.25), ("S30", 0.0)]);
}

#[test]
fn turnover_counts_forced_sales() {
    // A tenth has left the parent, so only 30 of the 40 points are free to move.
    let case = loose("id,float_mcap,yield_exposure\nGOOD,1,1\nBAD,1,-1").set("optimiser.max_turnover=40%");
    case.file("current", "id,weight\nBAD,0.9\nGONE,0.1").assert_percents(&[("GOOD", 40.0), ("BAD", 60.0)]);
}

#[test]
fn bands_are_points_from_the_screened_universe() {
    let three = |column, [a, b, c]: [&str; 3]| {
        loose(&format!("id,{column},float_mcap,yield_exposure\nA,{a},20,2\nB,{b},30,1\nC,{c},50,0"))
    };
    three("country", ["Korea", "China", "Brazil"]).assert_percents(&[("A", 30.0), ("B", 30.0), ("C", 40.0)]);
    three("sector", ["Energy", "Utilities", "Materials"]).assert_percents(&[("A", 30.0), ("B", 25.0), ("C", 45.0)]);
}

/// The most that the chosen can earn, each between `min` and its own maximum. They come best first.
fn best_with(chosen: &[(f64, f64)], min: f64) -> Option<f64> {
    let (mut left, mut earned) = (1.0 - min * chosen.len() as f64, 0.0);
    for &(alpha, max) in chosen {
        if max < min || left < -1e-12 {
            return None;
        }
        let extra = left.min(max - min);
        (left, earned) = (left - extra, earned + alpha * (min + extra));
    }
    (left < 1e-12).then_some(earned)
}

#[test]
fn the_optimum_is_that_of_trying_every_set_of_securities() {
    let mut rng = fastrand::Rng::with_seed(7);
    let mut solved = 0;
    for _ in 0..40 {
        let sizes: Vec<_> = (0..9).map(|_| f64::from(rng.u32(1..30))).collect();
        let mut alphas: Vec<_> = (0..9).map(|_| rng.f64() * 4.0 - 2.0).collect();
        alphas.sort_by(|a, b| b.total_cmp(a));
        let (min, count) = (f64::from(rng.u32(5..16)) / 100.0, rng.usize(1..7));
        let max = |n: usize| (1.7 * sizes[n] / sizes.iter().sum::<f64>()).min(0.3);
        let sets = (0..1 << 9)
            .map(|set| (0..9).filter(|n| set >> n & 1 == 1).map(|n| (alphas[n], max(n))).collect::<Vec<_>>());
        let best = sets.filter(|set| set.len() >= count).filter_map(|set| best_with(&set, min)).reduce(f64::max);

        let rows = lines(0..9, |n| format!("S{n},{},{:.15}", sizes[n], alphas[n]));
        let case = loose(&format!("id,float_mcap,yield_exposure\n{rows}")).set(&format!(
            "optimiser.min_weight={min} optimiser.min_count={count} optimiser.max_weight=30% optimiser.parent_multiple=1.7"
        ));
        let Some(best) = best else {
            assert_has(&case.refusal(), &["infeasible"]);
            continue;
        };
        let index = case.review();
        let earned: f64 = (0..9).map(|n| alphas[n] * index.weight(&format!("S{n}")).unwrap()).sum();
        assert!((earned - best).abs() < 1e-6, "{earned} is not {best}, for\n{rows}");
        solved += 1;
    }
    assert!(solved >= 20, "only {solved} were feasible");
}

#[test]
fn an_infeasible_construction_names_the_constraints_in_conflict() {
    let refusal = forty().set("optimiser.max_weight=2%").refusal();
    assert_has(&refusal, &["infeasible", "optimiser.max_weight = 2%", "works with optimiser.max_weight = 2.5%"]);
}

#[test]
fn an_infeasible_review_keeps_the_current_index_less_deletions() {
    let case = forty().holding("S38 S39 GONE");
    case.assert_percents(&[("S38", 50.0), ("S39", 50.0)]);
    assert_has(&case.warnings(), &["not rebalanced", "optimiser.max_turnover"]);
}

#[test]
fn screens_that_leave_nothing_are_infeasible_too() {
    let case = loose("id,float_mcap,atv_6m\nA,1,5\nB,3,5");
    assert_has(&case.refusal(), &["infeasible", "Liquidity"]);
    let review = case.holding("A B");
    review.assert_percents(&[("A", 50.0), ("B", 50.0)]);
    assert_has(&review.warnings(), &["not rebalanced", "Liquidity"]);
}
