//! The parameters of `fm100`, and the columns that it needs.

use std::sync::LazyLock;

use crate::model::{Fallback, Field, Need, Number, Section};
use crate::rules::entity_cap::EntityCap;
use crate::rules::{screens, size, top_two};

pub const NEEDS: &[Need] = &[
    screens::NEEDS_FOREIGN_ROOM.at_full_reviews(),
    screens::NEEDS_ATVR.at_full_reviews(),
    Need::new(Field::Country, "the country cap", Fallback::SwitchOff(top_two::ENABLED)).at_full_reviews(),
];

pub const COVERAGE: Number = size::coverage(0.80);
pub const MIN_COUNT: Number = Number::count("count.min", "Fewest securities", 85, (1, 100_000))
    .slider(10.0, 250.0)
    .help("With fewer counted, smaller securities make up this number.");
pub const MAX_COUNT: Number = Number::count("count.max", "Most securities", 115, (1, 100_000))
    .slider(10.0, 250.0)
    .help("With more counted, only this many are taken, by priority.");
pub const RULE_25_50: EntityCap = EntityCap::new("25/50 rule", 0.50);

pub static SECTIONS: LazyLock<Vec<Section>> = LazyLock::new(|| {
    vec![
        screens::foreign_room_section("2.1"),
        screens::liquidity_section("2.1, 3.1.1"),
        Section::new("Size and count", "2.2, 2.3, 3.1.3")
            .with([COVERAGE, MIN_COUNT, MAX_COUNT])
            .details(size::TIER_LINES),
        screens::suspensions_section("3.1"),
        top_two::section("Country cap", "2.4"),
        RULE_25_50.section("2.5"),
    ]
});
