//! The parameters of `workforce`, and the columns that it needs.

use std::sync::LazyLock;

use crate::model::{Countries, Fallback, Field, Grouping, Indicator, Need, Number, Section, Switch};
use crate::rules::group_caps::GroupCap;

pub const NEEDS: &[Need] = &[Need::new(Field::Country, "the choice of countries", Fallback::None)];

pub const DEVELOPED: Countries = Countries::new(
    "reference.developed",
    "Developed markets",
    "Australia; Austria; Belgium; Canada; Denmark; Finland; France; Germany; Hong Kong; Ireland; Israel; Italy; Japan; \
     Netherlands; New Zealand; Norway; Portugal; Singapore; Spain; Sweden; Switzerland; United Kingdom; United States",
    "Left out of the ranking when the snapshot has no market column.",
);
pub const YOUTH_ON: Switch = Switch::step("youth.enabled");
pub const TOP_SHARE: Number = Number::share("youth.top_share", "Youngest countries", 0.65)
    .help("This share of the countries, by youth share, goes on to the tests.");
pub const YOUTH_LAG: Number = Number::count("youth.lag_years", "Years back", 5, (0, 30))
    .help("The youth share is that of this many years before the review.");
pub const MAX_AGE: Number =
    Number::count("indicators.max_age", "Oldest figure, in years", 0, (0, 100)).off_until_set().slider(0.0, 20.0).help(
        "A figure that is more than this many years out of date counts as missing. Off uses the latest, however old.",
    );

pub struct WorldTest {
    pub indicator: Indicator,
    pub enabled: Switch,
    pub multiple: Number,
}

pub const WORLD_TESTS: [WorldTest; 3] = [
    WorldTest {
        indicator: Indicator::Enrolment,
        enabled: Switch::on("enrolment.enabled", "Test enrolment", "Switch off to leave this test out."),
        multiple: Number::multiple("enrolment.min", "Enrolment, above", 0.8, (0.0, 3.0))
            .help("Net secondary enrolment must be above this multiple of the world's."),
    },
    WorldTest {
        indicator: Indicator::Rural,
        enabled: Switch::on("rural.enabled", "Test rural share", "Switch off to leave this test out."),
        multiple: Number::multiple("rural.max", "Rural share, at most", 1.2, (0.0, 3.0))
            .help("The rural population share may be at most this multiple of the world's."),
    },
    WorldTest {
        indicator: Indicator::Agriculture,
        enabled: Switch::on("agriculture.enabled", "Test farm employment", "Switch off to leave this test out."),
        multiple: Number::multiple("agriculture.max", "Farm employment, at most", 1.2, (0.0, 3.0))
            .help("The share employed in agriculture may be at most this multiple of the world's."),
    },
];

pub const FLOOR_ON: Switch =
    Switch::on("country.floor.enabled", "Apply the floor", "Switch off to keep countries of any size.");
pub const FLOOR: Number = Number::share("country.floor", "Country floor", 0.0025)
    .slider(0.0, 0.05)
    .help("A country under this weight is left out.");
pub const CAP_ON: Switch = Switch::step("country.enabled");
pub const CAP: GroupCap = GroupCap {
    title: "Country cap",
    label: "Each country",
    trace_key: "country_max",
    grouping: Grouping::Country,
    max: Number::cap("country.max", "Each country", 0.20).slider(0.02, 0.6).help("No country may exceed this."),
};
pub const STAY_YEARS: Number = Number::count("stay.years", "Years before phase-out", 5, (1, 20))
    .help("A country starts to be phased out once it has failed this many reviews in a row.");
pub const PHASE_OUT_YEARS: Number = Number::count("stay.phase_out_years", "Years of phase-out", 3, (1, 10))
    .help("Its weight then falls to nothing in this many equal steps.");

pub static SECTIONS: LazyLock<Vec<Section>> = LazyLock::new(|| {
    vec![
        Section::new("Youth ranking", "2.1")
            .switch(YOUTH_ON)
            .with([TOP_SHARE])
            .details([YOUTH_LAG])
            .details([DEVELOPED]),
        Section::new("Against the world", "2.1")
            .with(WORLD_TESTS.iter().map(|test| test.multiple))
            .details(WORLD_TESTS.iter().map(|test| test.enabled))
            .details([MAX_AGE]),
        Section::new("Country floor", "2.2.1").switch(FLOOR_ON).with([FLOOR]),
        Section::new(CAP.title, "2.2.1").switch(CAP_ON).with([CAP.max]),
        Section::new("Stay and phase-out", "3.1").with([STAY_YEARS, PHASE_OUT_YEARS]),
    ]
});
