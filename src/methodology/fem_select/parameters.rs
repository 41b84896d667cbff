//! The parameters of `fem-select`, and the columns that it needs.

use std::sync::LazyLock;

use crate::model::{Countries, Fallback, Field, Grouping, Need, Number, Section, Switch, Unit};
use crate::rules::entity_cap::EntityCap;
use crate::rules::group_caps::GroupCap;
use crate::rules::{screens, size, top_two};

pub const NEEDS: &[Need] = &[
    Need::new(Field::Country, "the eligible markets", Fallback::None),
    screens::NEEDS_FOREIGN_ROOM,
    screens::NEEDS_ATVR,
    screens::NEEDS_LISTING_DATE,
    Need::new(Field::Industry, "the industry cap", Fallback::SwitchOff(INDUSTRY_CAP_ON)),
];

pub const FM_MARKETS: Countries = Countries::new(
    "markets.fm",
    "Frontier markets",
    "Bahrain; Bangladesh; Croatia; Estonia; Jordan; Kazakhstan; Kenya; Lithuania; Mauritius; Morocco; Nigeria; Oman; \
     Pakistan; Romania; Serbia; Slovenia; Sri Lanka; Tunisia; Vietnam",
    "The eligible frontier markets.",
);
pub const EM_MARKETS: Countries = Countries::new(
    "markets.em",
    "Emerging markets",
    "Colombia; Egypt; Peru; Philippines",
    "The eligible emerging markets.",
);

pub const COVERAGE: Number = size::coverage(0.90);
pub const FM_MIN: Number = Number::count("count.fm_min", "Fewest FM securities", 60, (1, 100_000))
    .slider(10.0, 250.0)
    .help("With fewer counted, smaller securities make up this number.");
pub const EM_RATIO: Number = Number::multiple("count.em_ratio", "EM count per FM security", 1.0 / 3.0, (0.0, 5.0))
    .slider(0.0, 1.0)
    .help("The EM target is this multiple of the FM count.");
pub const BAND_LOW: Number = Number::multiple("count.em_band_lower", "EM band, lower end", 0.85, (0.0, 1.0))
    .help("The current EM count stays if the target is at least this multiple of it, and within the upper end.");
pub const BAND_HIGH: Number = Number::multiple("count.em_band_upper", "EM band, upper end", 1.15, (1.0, 3.0))
    .help("The current EM count stays if the target is at most this multiple of it, and within the lower end.");
pub const ADDITION_SIZE: Number =
    Number::multiple("size.partial_addition", "Line for partial additions", 1.8, (0.0, 20.0))
        .slider(0.0, 5.0)
        .help("At a partial review a security new to the parent must be above this multiple of the minimum size.");
pub const FM_WEIGHT: Number = Number::cap("groups.fm_weight", "FM weight", 0.80)
    .help("The weight of the frontier group; the emerging group gets the rest.");

pub const EM_CAP_ON: Switch = Switch::step("em_country_cap.enabled");
pub const EM_CAP: GroupCap = GroupCap {
    title: "EM country cap",
    label: "Each EM country",
    trace_key: "em_country_max",
    grouping: Grouping::Country,
    max: Number::cap("em_country_cap.max", "Each EM country", 0.05)
        .slider(0.01, 0.2)
        .help("No emerging country may exceed this."),
};
pub const INDUSTRY_CAP_ON: Switch = Switch::step("industry_cap.enabled");
pub const INDUSTRY_CAP: GroupCap = GroupCap {
    title: "Industry cap",
    label: "Each industry",
    trace_key: "industry_max",
    grouping: Grouping::Industry,
    max: Number::cap("industry_cap.max", "Each industry", 0.25)
        .slider(0.02, 0.6)
        .help("An industry above this is cut to this less the buffer."),
};
pub const INDUSTRY_BUFFER: Number = Number::new("industry_cap.buffer", "Buffer", Unit::Percent, 0.10, (0.0, 0.5))
    .help("The share of the cap that is left as room for drift.");
pub const INDUSTRY_REPEAT: Switch = Switch::on(
    "industry_cap.repeat",
    "Repeat until it holds",
    "Off gives a single pass, which can lift another industry over the cap.",
);
pub const ENTITY_CAP: EntityCap = EntityCap::new("Group-entity cap", 0.25);

/// Appendix I: each a (weight in the all-country index, years in a row).
pub const JOINS_BELOW: [(Number, Number); 2] = [
    (acwi_line("eligibility.join_weight", "Joins below", 0.0010), years("eligibility.join_years", "Years below it", 3)),
    (
        acwi_line("eligibility.quick_join_weight", "Joins sooner below", 0.0005),
        years("eligibility.quick_join_years", "Years below that", 2),
    ),
];
pub const LEAVES_ABOVE: [(Number, Number); 2] = [
    (
        acwi_line("eligibility.leave_weight", "Leaves above", 0.0015),
        years("eligibility.leave_years", "Years above it", 3),
    ),
    (
        acwi_line("eligibility.quick_leave_weight", "Leaves sooner above", 0.0020),
        years("eligibility.quick_leave_years", "Years above that", 2),
    ),
];

const fn acwi_line(key: &'static str, label: &'static str, default: f64) -> Number {
    Number::new(key, label, Unit::BasisPoints, default, (0.0, 0.1))
        .slider(0.0, 0.005)
        .help("A country's weight in the all-country index, at the annual EM eligibility review.")
}

const fn years(key: &'static str, label: &'static str, default: u32) -> Number {
    Number::count(key, label, default, (1, 10)).help("Consecutive years for which the weight must be past that line.")
}

pub static SECTIONS: LazyLock<Vec<Section>> = LazyLock::new(|| {
    vec![
        Section::new("Eligible markets", "2.1, Appendices I, II")
            .with([FM_MARKETS, EM_MARKETS])
            .details([JOINS_BELOW, LEAVES_ABOVE].into_iter().flatten().flat_map(<[Number; 2]>::from)),
        screens::foreign_room_section("2.2"),
        screens::liquidity_section("2.2, 3.1.2"),
        screens::listing_age_section("2.2"),
        Section::new("Size and count", "2.3, 2.4, 3.1.4, 3.2.2")
            .with([COVERAGE, FM_MIN, EM_RATIO])
            .details(size::TIER_LINES)
            .details([BAND_LOW, BAND_HIGH, ADDITION_SIZE]),
        screens::suspensions_section("3.3"),
        Section::new("Group weights", "2.5").with([FM_WEIGHT]),
        top_two::section("FM country cap", "2.6"),
        Section::new(EM_CAP.title, "2.7").switch(EM_CAP_ON).with([EM_CAP.max]),
        Section::new(INDUSTRY_CAP.title, "2.8")
            .switch(INDUSTRY_CAP_ON)
            .with([INDUSTRY_CAP.max])
            .details([INDUSTRY_BUFFER])
            .details([INDUSTRY_REPEAT]),
        ENTITY_CAP.section("2.9"),
    ]
});
