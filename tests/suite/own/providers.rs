//! The S&P and Nasdaq rules, and the group-entity cap's objectives.

use indexlab::Params;

use super::{Trial, assert_has};

/// The named companies, and so many small ones that share the rest of 100.
fn companies(large: &[f64], small: usize) -> String {
    let rest = (100.0 - large.iter().sum::<f64>()) / small as f64;
    let large = large.iter().enumerate().map(|(place, weight)| format!("\nL{place},{weight}"));
    format!("id,float_mcap{}", large.chain((0..small).map(|place| format!("\nS{place},{rest}"))).collect::<String>())
}

fn ruled(snapshot: &str, keys: &str) -> Trial {
    Trial::new(snapshot, &[&format!("name = 'r', type = 'rule', {keys}")])
}

#[test]
fn the_old_select_sector_rule_cuts_the_smallest_large_company_and_the_new_one_cuts_all() {
    let snapshot = companies(&[22.0, 21.0, 20.9], 19);
    ruled(&snapshot, "rule = 'select-sector-2018'").gives(&[
        ("L0", 22.0),
        ("L1", 21.0),
        ("L2", 4.5),
        ("S0", 52.5 / 19.0),
    ]);
    ruled(&snapshot, "rule = 'select-sector'").gives(&[
        ("L1", 21.0 * 45.0 / 63.9),
        ("L2", 20.9 * 45.0 / 63.9),
        ("S0", 55.0 / 19.0),
    ]);
}

#[test]
fn select_sector_acts_only_past_its_triggers_and_the_large_receive_only_under_the_old_rule() {
    for rule in ["rule = 'select-sector'", "rule = 'select-sector-2018'"] {
        ruled(&companies(&[24.0, 10.0], 33), rule).gives(&[("L0", 24.0)]);
        assert_has(&ruled(&companies(&[30.0, 30.0, 30.0], 5), rule).refusal(), &["cannot hold"]);
    }
    let snapshot = companies(&[30.0, 10.0], 30);
    ruled(&snapshot, "rule = 'select-sector'").gives(&[("L0", 23.0), ("L1", 10.0), ("S0", 67.0 / 30.0)]);
    ruled(&snapshot, "rule = 'select-sector-2018'").gives(&[("L0", 23.0), ("L1", 11.0), ("S0", 2.2)]);
}

#[test]
fn nasdaq_cuts_the_large_once_they_reach_48_percent_and_the_five_largest_once_a_year() {
    ruled(&companies(&[12.0; 4], 26), "rule = 'nasdaq-100'").gives(&[("L0", 10.0), ("S0", 60.0 / 26.0)]);
    let snapshot = companies(&[9.0; 5], 55);
    ruled(&snapshot, "rule = 'nasdaq-100'").gives(&[("L0", 9.0)]);
    ruled(&snapshot, "rule = 'nasdaq-100', annual = true").gives(&[("L0", 7.7), ("S0", 61.5 / 55.0)]);
}

fn capped(snapshot: &str) -> Trial {
    Trial::of(snapshot, Params::named("capped").unwrap())
}

#[test]
fn a_holding_written_down_to_nothing_grows_only_by_the_largest_multiple() {
    let trial = capped(&companies(&[40.0, 0.001], 30));
    trial.gives(&[("L0", 22.5), ("L1", 0.004), ("S0", (77.5 - 0.004) / 30.0)]);
    trial.set("entity_cap.max_multiple", "off").gives(&[("L1", 0.001 + 17.5 / 31.0)]);
}

#[test]
fn the_multiple_is_raised_by_whole_steps_until_the_limits_can_hold() {
    // The small ones have 10% and need 77.5%.
    let trial = capped(&companies(&[90.0], 40));
    assert_has(&trial.warnings(), &["raised to 8×"]);
    trial.gives(&[("S0", 77.5 / 40.0)]);
}

#[test]
fn low_turnover_leaves_a_security_inside_its_band_where_it_is() {
    // L0 is a point above its target and L1 a point below, so each comes to a third of a point. L2 and L3 are within that.
    let others: String = (0..44).map(|place| format!(" S{place},2")).collect();
    let trial = capped(&companies(&[3.0; 4], 44)).set("entity_cap.objective", "low-turnover");
    let (high, low) = (3.0 + 1.0 / 3.0, 3.0 - 1.0 / 3.0);
    let held = trial.clone().current(&format!("L0,4 L1,2 L2,3.2 L3,2.8{others}"));
    held.gives(&[("L0", high), ("L1", low), ("L2", 3.2), ("L3", 2.8), ("S0", 2.0)]);
    trial.gives(&[("L0", 3.0), ("L2", 3.0)]);
}

#[test]
fn a_country_cap_survives_the_group_entity_cap() {
    // Run in turn, cutting L to 22.5% would lift Peru past 30%. Held together, Japan fills up and Chile takes the rest.
    let rows = |prefix: &str, country: &str, count, value| {
        (0..count).map(|n| format!("\n{prefix}{n},{country},{value}")).collect::<String>()
    };
    let snapshot = format!(
        "id,country,float_mcap\nL,Egypt,30{}{}{}",
        rows("P", "Peru", 20, 2),
        rows("C", "Chile", 10, 1),
        rows("J", "Japan", 10, 2)
    );
    let trial = capped(&snapshot).set("country_cap.max", "30%");
    trial.gives(&[("L", 22.5), ("P0", 1.5), ("J0", 3.0), ("C0", 1.75)]);
    assert!(trial.review().limits().iter().all(|limit| !limit.is_unmet()));
    // Three countries at 25% and one company at 22.5% are not enough. The weights are still given.
    assert!(trial.set("country_cap.max", "25%").review().limits().iter().any(indexlab::Limit::is_unmet));
}
