use std::sync::LazyLock;

use super::*;
use crate::import::{indicators, securities};
use crate::model::{Context, Field, Params, Review, Snapshot};

#[test]
fn the_built_in_files_are_what_the_generator_makes() {
    let made = files().unwrap();
    assert_eq!(made.len(), built_in::FILES.len());
    for (name, text) in made {
        let is_current = source(&name).unwrap().bytes() == text.as_bytes();
        assert!(is_current, "{name} is stale; run `indexlab sample sample_data --force`");
    }
}

static SAMPLE: LazyLock<Snapshot> = LazyLock::new(|| securities::read_snapshot(&snapshot()).unwrap().0);

#[test]
fn the_snapshot_has_every_column_that_a_rule_reads() {
    let read_by_rules = Field::ALL.iter().filter(|field| (Field::Issuer..=Field::ResidualVolatility).contains(field));
    for &field in read_by_rules.filter(|field| ![Field::AsOf, Field::Shares].contains(field)) {
        assert!(SAMPLE.has(field), "{}", field.key());
    }
}

/// Each setting takes away one screen, cap or buffer, which must move at least 5bp of the sample's full review.
#[track_caller]
fn assert_each_matters(method: &str, settings: &str) {
    let methodology = Methodology::named(method).unwrap();
    let mut context = Context::new(SAMPLE.as_of().unwrap());
    context.current = Some(securities::read_current(&current(methodology).unwrap()).unwrap().0);
    context.indicators = indicators::read(&super::indicators()).unwrap().0;
    let review = |params: &Params| -> Review { crate::review(&SAMPLE, params, &context).unwrap() };
    let by_the_book = review(&Params::new(methodology));
    for (key, value) in settings.split_whitespace().map(|setting| setting.split_once('=').unwrap()) {
        let mut params = Params::new(methodology);
        params.set(key, value).unwrap();
        let moved: f64 =
            review(&params).weights().iter().zip(by_the_book.weights()).map(|(a, b)| (a - b).max(0.0)).sum();
        assert!(moved >= 5e-4, "{key}={value} moves only {moved}");
    }
}

const FRONTIER_RULES: &str = "foreign_room.enabled=no liquidity.enabled=no liquidity.member_buffer=1 \
    size.member_buffer=1 suspensions.enabled=no top_two_cap.enabled=no entity_cap.enabled=no entity_cap.buffer=0";

#[test]
fn every_cap_and_buffer_of_fm100_does_something() {
    assert_each_matters("fm100", &format!("{FRONTIER_RULES} top_two_cap.ceiling=no"));
}

#[test]
fn every_cap_and_buffer_of_fem_select_does_something() {
    let own = "listing_age.enabled=no count.em_band_upper=1 em_country_cap.enabled=no industry_cap.enabled=no \
        industry_cap.buffer=0";
    assert_each_matters("fem-select", &format!("{FRONTIER_RULES} {own}"));
}

#[test]
fn every_cap_and_buffer_of_value_select_does_something() {
    assert_each_matters(
        "value-select",
        "buffer.enabled=no selection.max_coverage=100% capping.issuer_max=100% capping.parent_multiple=1000 \
         capping.sector_min=0 capping.sector_max=10 capping.ifrs_band=100% capping.non_ifrs_band=100% \
         capping.small_country_multiple=20 turnover.enabled=no",
    );
}

#[test]
fn every_cap_and_buffer_of_yield_low_vol_does_something() {
    assert_each_matters(
        "yield-low-vol",
        "controversy.enabled=no controversy.member_min=3 business.enabled=no revenue.enabled=no \
         selection.member_tier=0 liquidity.enabled=no optimiser.max_turnover=100% optimiser.min_weight=1bp \
         optimiser.max_weight=100% optimiser.parent_multiple=100 optimiser.country_band=100% \
         optimiser.sector_under=100% optimiser.sector_over=100%",
    );
}

#[test]
fn every_cap_and_buffer_of_workforce_does_something() {
    assert_each_matters(
        "workforce",
        "youth.enabled=no enrolment.enabled=no rural.enabled=no agriculture.enabled=no country.floor.enabled=no \
         country.enabled=no stay.years=1 stay.phase_out_years=1",
    );
}
