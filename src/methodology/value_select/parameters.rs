//! The parameters of `value-select`, and the columns that it needs.

use std::sync::LazyLock;

use crate::model::{Choice, Countries, Fallback, Field, Need, Number, Section, Sector, Switch, Unit};

pub const NEEDS: &[Need] = &[
    needs(Field::Country, "selection by country"),
    Need::new(Field::Country, "the country bounds", Fallback::SwitchOff(BY_COUNTRY)).at_full_reviews(),
    needs(Field::Sector, "the sector-relative scores"),
    needs(Field::ForwardPe, "the value score"),
    needs(Field::Pb, "the value score"),
    needs(Field::EvCfo, "the value score"),
    needs(Field::Roe, "the quality score"),
    needs(Field::DebtToEquity, "the quality score"),
    needs(Field::EarningsVariability, "the quality score"),
];

const fn needs(field: Field, step: &'static str) -> Need {
    Need::new(field, step, Fallback::TreatAsEmpty).at_full_reviews()
}

pub const LIMIT: Number = Number::new("scores.limit", "Score limit", Unit::Plain, 3.0, (0.5, 10.0))
    .help("Scores are clipped at plus and minus this, and a missing score is the lowest.");
pub const TAIL: Number = Number::new("scores.winsorise", "Winsorised tail", Unit::Percent, 0.05, (0.0, 0.5))
    .slider(0.0, 0.2)
    .help("Each quality variable is clipped at this percentile from either end.");
pub const VALUE_WEIGHTS: [Number; 3] = [
    weight("scores.fwd_pe_weight", "Weight of forward P/E"),
    weight("scores.pb_weight", "Weight of P/B"),
    weight("scores.ev_cfo_weight", "Weight of EV/CFO"),
];
pub const QUALITY_WEIGHTS: [Number; 3] = [
    weight("scores.roe_weight", "Weight of ROE"),
    weight("scores.debt_weight", "Weight of debt to equity"),
    weight("scores.variability_weight", "Weight of earnings variability"),
];

/// In the order of `Sector::ALL`.
const SECTORS: [&str; 12] = [
    "energy",
    "materials",
    "industrials",
    "consumer-discretionary",
    "consumer-staples",
    "health-care",
    "financials",
    "information-technology",
    "communication-services",
    "utilities",
    "real-estate",
    "none",
];
pub const WITHOUT_CASH_FLOW: Choice<Option<Sector>> = Choice {
    key: "scores.without_ev_cfo",
    label: "Sector without EV/CFO",
    help: "Its value score uses only forward P/E and P/B.",
    options: &SECTORS,
    default: "financials",
    meaning: |name| SECTORS.into_iter().zip(Sector::ALL).find(|(own, _)| *own == name).map(|(_, sector)| sector),
};
pub const ONLY_CASH_FLOW: Choice<Option<Sector>> = Choice {
    key: "scores.only_ev_cfo",
    label: "Sector with only EV/CFO",
    help: "Its value score uses neither forward P/E nor P/B.",
    default: "real-estate",
    ..WITHOUT_CASH_FLOW
};

const fn weight(key: &'static str, label: &'static str) -> Number {
    Number::new(key, label, Unit::Plain, 1.0, (0.01, 10.0))
        .slider(0.01, 3.0)
        .help("Its weight in its score, relative to the other two.")
}

pub const COVERAGE: Number = Number::cap("selection.coverage", "Country coverage", 0.30)
    .help("The share of each country's market value to select, best value first.");
pub const MAX_COVERAGE: Number = Number::cap("selection.max_coverage", "Most coverage", 0.40)
    .help("If a country's coverage ends above this, its last addition is removed.");
pub const BUFFER_ON: Switch = Switch::step("buffer.enabled");
pub const BUFFER_LOWER: Number = Number::share("buffer.lower", "Always selected within", 0.15)
    .help("At a review, everyone in this top share of a country is selected first.");
pub const BUFFER_UPPER: Number = Number::share("buffer.upper", "Constituents stay within", 0.45)
    .help("At a review, current constituents in this top share are selected next.");

pub const VALUE_UNIVERSE: Number = Number::cap("tilt.value_universe", "Value universe", 0.30)
    .help("Quality coverage is measured within this top share of the parent by value.");
pub const VALUE_LINE: Number = Number::share("tilt.value_line", "Counts as cheap within", 0.15)
    .help("A value coverage of at most this counts as cheap.");
pub const QUALITY_LINE: Number = Number::share("tilt.quality_line", "Counts as high quality within", 0.50)
    .help("A quality coverage of at most this counts as high quality.");
pub const LARGE_LINE: Number = Number::share("tilt.large_line", "Counts as large within", 0.50)
    .help("Selected securities in this top share by size get the milder tilts.");
/// By (small, large), then by how many of cheap and high quality a security is.
pub const TILTS: [[Number; 3]; 2] = [
    [
        tilt("tilt.small_neither", "Small, neither", 0.5),
        tilt("tilt.small_mixed", "Small, one of the two", 1.0),
        tilt("tilt.small_both", "Small, cheap and quality", 1.5),
    ],
    [
        tilt("tilt.large_neither", "Large, neither", 0.75),
        tilt("tilt.large_mixed", "Large, one of the two", 1.0),
        tilt("tilt.large_both", "Large, cheap and quality", 1.25),
    ],
];

const fn tilt(key: &'static str, label: &'static str, default: f64) -> Number {
    Number::multiple(key, label, default, (0.05, 5.0))
        .help("The parent weight of such a security is multiplied by this.")
}

pub const CAPPING_ON: Switch = Switch::step("capping.enabled");
pub const BY_SECTOR: Switch =
    Switch::on("capping.sectors.enabled", "Bound sectors", "Switch off to leave sector weights free.");
pub const BY_COUNTRY: Switch =
    Switch::on("capping.countries.enabled", "Bound countries", "Switch off to leave country weights free.");
pub const ISSUER_MAX: Number =
    Number::cap("capping.issuer_max", "Each issuer", 0.05).slider(0.005, 0.15).help("No issuer may exceed this.");
pub const PARENT_MULTIPLE: Number =
    Number::multiple("capping.parent_multiple", "Multiple of parent weight", 20.0, (1.0, 1000.0))
        .slider(1.0, 40.0)
        .help("No security may exceed this multiple of its parent weight.");
pub const SECTOR_MIN: Number = Number::multiple("capping.sector_min", "Sector minimum", 0.95, (0.0, 1.0))
    .slider(0.5, 1.0)
    .help("A sector's least weight, as a multiple of its parent weight.");
pub const SECTOR_MAX: Number = Number::multiple("capping.sector_max", "Sector maximum", 1.05, (1.0, 10.0))
    .slider(1.0, 1.5)
    .help("A sector's most weight, as a multiple of its parent weight.");
pub const IFRS_BAND: Number = Number::share("capping.ifrs_band", "Band for IFRS countries", 0.05)
    .slider(0.0, 0.15)
    .help("Points by which a large IFRS country may differ from the parent.");
pub const OTHER_BAND: Number = Number::share("capping.non_ifrs_band", "Band for other countries", 0.025)
    .slider(0.0, 0.15)
    .help("Points by which a non-IFRS country may differ from the parent.");
pub const SMALL_COUNTRY: Number = Number::share("capping.small_country", "Largest small country", 0.025)
    .slider(0.0, 0.15)
    .help("A country of at most this parent weight has no minimum.");
pub const SMALL_MULTIPLE: Number =
    Number::multiple("capping.small_country_multiple", "Multiple for small countries", 3.0, (1.0, 20.0))
        .help("A small country may not exceed this multiple of its parent weight.");
pub const NON_IFRS: Countries = Countries::new(
    "capping.non_ifrs",
    "Non-IFRS countries",
    "China; Egypt; India; Indonesia",
    "Countries that do not require IFRS accounts.",
);
pub const MAX_ITERATIONS: Number = Number::count("capping.max_iterations", "Most iterations", 2000, (0, 100_000))
    .slider(0.0, 5000.0)
    .help("After this many, the weights reached are returned.");
pub const DECIMALS: Number = Number::count("capping.ratio_decimals", "Decimals of the ratio", 5, (1, 10))
    .help("A bound holds when its ratio, rounded to this many decimals, is at most 1.");

pub const REPEATS: Number = Number::count("relaxation.repeats", "Repeats allowed", 10, (1, 1000))
    .slider(1.0, 50.0)
    .help("A bound is relaxed when the same violation recurs more often than this.");
pub const ROUNDS: Number = Number::count("relaxation.rounds", "Rounds", 5, (0, 20))
    .help("How often each of the three relaxations may be made.");
pub const COUNTRY_MIN_STEP: Number = Number::share("relaxation.country_min_step", "Country minimums fall by", 0.01)
    .slider(0.0, 0.05)
    .help("Points taken off every country minimum.");
pub const SECTOR_MIN_FACTOR: Number =
    Number::multiple("relaxation.sector_min_factor", "Sector minimums shrink to", 0.95, (0.0, 1.0))
        .slider(0.5, 1.0)
        .help("Every sector minimum is multiplied by this.");
pub const COUNTRY_MAX_STEP: Number = Number::share("relaxation.country_max_step", "Country maximums rise by", 0.01)
    .slider(0.0, 0.05)
    .help("Points added to every country maximum.");

pub const THRESHOLD_ON: Switch = Switch::step("turnover.enabled");
pub const THRESHOLD: Number =
    Number::new("turnover.threshold", "Smallest change", Unit::BasisPoints, 0.001, (0.0, 0.05))
        .slider(0.0, 0.005)
        .help("At a review, a change of weight no larger than this is not made.");

pub static SECTIONS: LazyLock<Vec<Section>> = LazyLock::new(|| {
    vec![
        Section::new("Scores", "2.2, 2.3")
            .details([LIMIT, TAIL])
            .details(VALUE_WEIGHTS)
            .details([WITHOUT_CASH_FLOW, ONLY_CASH_FLOW])
            .details(QUALITY_WEIGHTS),
        Section::new("Selection", "2.4").with([COVERAGE, MAX_COVERAGE]),
        Section::new("Buffer", "3.1.1").switch(BUFFER_ON).with([BUFFER_LOWER, BUFFER_UPPER]),
        Section::new("Tilt", "2.5")
            .with([VALUE_LINE, QUALITY_LINE])
            .details([VALUE_UNIVERSE, LARGE_LINE])
            .details(TILTS.into_iter().flatten().rev()),
        Section::new("Capping", "Appendix V")
            .switch(CAPPING_ON)
            .with([ISSUER_MAX, PARENT_MULTIPLE, SECTOR_MIN, SECTOR_MAX, IFRS_BAND, OTHER_BAND])
            .details([SMALL_COUNTRY, SMALL_MULTIPLE, MAX_ITERATIONS, DECIMALS])
            .details([NON_IFRS])
            .details([BY_SECTOR, BY_COUNTRY]),
        Section::new("Relaxation", "Appendix V").with([ROUNDS]).details([
            REPEATS,
            COUNTRY_MIN_STEP,
            SECTOR_MIN_FACTOR,
            COUNTRY_MAX_STEP,
        ]),
        Section::new("Turnover threshold", "3.1.2").switch(THRESHOLD_ON).with([THRESHOLD]),
    ]
});
