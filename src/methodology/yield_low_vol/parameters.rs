//! The parameters of `yield-low-vol`, and the columns that it needs.

use std::sync::LazyLock;

use crate::model::{Countries, Fallback, Field, Need, Number, Section, Switch, Unit};
use crate::rules::screens::LIQUIDITY;
use crate::rules::{esg_selection, optimiser};

pub const NEEDS: &[Need] = &[
    Need::new(Field::Country, "the country screen", Fallback::SwitchOff(COUNTRIES_ON)),
    Need::new(Field::Country, "the country bands", Fallback::TreatAsEmpty),
    Need::new(Field::Sector, "the sector coverage and bands", Fallback::TreatAsEmpty),
    esg_selection::NEEDS[0],
    esg_selection::NEEDS[1],
    esg_selection::NEEDS[2],
    esg_selection::NEEDS[3],
    esg_selection::NEEDS[4],
    Need::new(Field::TradedValue, "the liquidity screen", Fallback::SwitchOff(LIQUIDITY)),
    needs_exposure(YIELD),
    needs_exposure(BETA),
    needs_exposure(RESIDUAL_VOLATILITY),
];

pub const COUNTRIES_ON: Switch = Switch::step("countries.enabled");
pub const COUNTRIES: Countries = Countries::new(
    "countries.eligible",
    "Countries",
    "Brazil; China; Czech Republic; Hungary; Indonesia; Korea; Malaysia; Mexico; Poland; Qatar; South Africa; Taiwan; \
     Thailand; United Arab Emirates",
    "The countries of the eligible universe.",
);
pub const MIN_TRADED: Number =
    Number::new("liquidity.min_atv", "Minimum traded value", Unit::Money, 1.25e9, (0.0, 1e13))
        .slider(0.0, 1e10)
        .help("Six-month annualised traded value must be at least this, in US dollars.");
pub const YIELD_WEIGHT: Number = Number::share("alpha.yield_weight", "Weight of yield", 0.5)
    .help("The share of alpha that is yield; low volatility gets the rest.");
pub const BETA_WEIGHT: Number = Number::share("alpha.beta_weight", "Weight of beta in volatility", 0.5)
    .help("The share of volatility that is beta; residual volatility gets the rest.");
pub const STAND_IN_LIMIT: Number =
    Number::new("alpha.stand_in_limit", "Clip for stand-ins", Unit::Plain, 3.0, (0.5, 10.0))
        .help("Exposures made from raw variables are clipped at plus and minus this.");

/// Each a (factor exposure, raw stand-in).
pub const YIELD: (Field, Field) = (Field::YieldExposure, Field::DividendYield);
pub const BETA: (Field, Field) = (Field::BetaExposure, Field::Beta);
pub const RESIDUAL_VOLATILITY: (Field, Field) = (Field::ResvolExposure, Field::ResidualVolatility);

const fn needs_exposure((exposure, raw): (Field, Field)) -> Need {
    Need::new(exposure, "the alpha score", Fallback::TreatAsEmpty).or(raw)
}

pub static SECTIONS: LazyLock<Vec<Section>> = LazyLock::new(|| {
    let [exclusions, selection] = esg_selection::sections("2.2");
    vec![
        Section::new("Eligible countries", "2.1").switch(COUNTRIES_ON).with([COUNTRIES]),
        exclusions,
        selection,
        Section::new("Liquidity", "2.3").switch(LIQUIDITY).with([MIN_TRADED]),
        Section::new("Alpha", "2.4.1, Appendix III").with([YIELD_WEIGHT]).details([BETA_WEIGHT, STAND_IN_LIMIT]),
        optimiser::section("2.4.2"),
    ]
});
