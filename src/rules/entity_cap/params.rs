//! The parameters of the group-entity cap.

use crate::model::{Choice, Number, Switch, Unit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Objective {
    LeastSquares,
    Proportional,
    LowTurnover,
}

pub const ENABLED: Switch = Switch::step("entity_cap.enabled");
pub const MAX: Number =
    Number::cap("entity_cap.max", "Largest entity", 0.25).slider(0.01, 0.5).help("No group entity may exceed this.");
pub const THRESHOLD: Number = Number::new("entity_cap.threshold", "Large above", Unit::Percent, 0.05, (0.001, 1.0))
    .slider(0.005, 0.15)
    .help("An entity above this weight counts towards the aggregate.");
pub const BUFFER: Number = Number::new("entity_cap.buffer", "Buffer", Unit::Percent, 0.10, (0.0, 0.5))
    .help("At a rebalance all three limits are cut by this share of their value, to leave room for drift.");
pub const OBJECTIVE: Choice<Objective> = Choice {
    key: "entity_cap.objective",
    label: "Nearest by",
    help: "Least squares gives each entity an equal share of the excess, proportional shares it pro rata, and low \
           turnover leaves securities at their current weights where it can.",
    options: &["least-squares", "proportional", "low-turnover"],
    default: "least-squares",
    meaning: |name| match name {
        "proportional" => Objective::Proportional,
        "low-turnover" => Objective::LowTurnover,
        _ => Objective::LeastSquares,
    },
};
pub const MAX_MULTIPLE: Number = Number::multiple("entity_cap.max_multiple", "Largest multiple", 4.0, (1.0, 1e6))
    .or_off()
    .slider(1.0, 20.0)
    .help("Nothing ends above this multiple of its incoming weight. The proportional objective ignores it.");
pub const BAND: Number = Number::new("entity_cap.band", "No-trade band", Unit::Percent, 1.0 / 300.0, (0.0, 0.1))
    .slider(0.0, 0.02)
    .help("Under low turnover, a security this near to its target stays at its current weight.");

pub const fn aggregate(default: f64) -> Number {
    Number::cap("entity_cap.aggregate", "Large ones together", default)
        .help("The entities above the threshold may total no more than this.")
}
