//! The constraints, each with its parameter.

use crate::model::Number;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Constraint {
    MaxTurnover,
    MinCount,
    MinWeight,
    MaxWeight,
    ParentMultiple,
    CountryBand,
    SectorUnder,
    SectorOver,
}

use Constraint::{CountryBand, MaxTurnover, MaxWeight, MinCount, MinWeight, ParentMultiple, SectorOver, SectorUnder};

impl Constraint {
    pub const ALL: [Self; 8] =
        [MaxTurnover, MinCount, MinWeight, MaxWeight, ParentMultiple, CountryBand, SectorUnder, SectorOver];

    pub const fn param(self) -> Number {
        match self {
            MaxTurnover => Number::share("optimiser.max_turnover", "Maximum turnover", 0.40)
                .help("One-way turnover at a review, forced sales included."),
            MinCount => Number::count("optimiser.min_count", "Minimum count", 30, (1, 10_000))
                .slider(1.0, 200.0)
                .help("The index must hold at least this many securities."),
            MinWeight => Number::cap("optimiser.min_weight", "Minimum weight", 0.0025)
                .slider(0.0001, 0.02)
                .help("A security is either out, or holds at least this."),
            MaxWeight => Number::cap("optimiser.max_weight", "Maximum weight", 0.10)
                .slider(0.01, 0.3)
                .help("No security may exceed this."),
            ParentMultiple => {
                Number::multiple("optimiser.parent_multiple", "Multiple of screened weight", 10.0, (1.0, 10_000.0))
                    .slider(1.0, 50.0)
                    .help("No security may exceed this multiple of its weight in the screened universe.")
            }
            CountryBand => Number::share("optimiser.country_band", "Country band", 0.10)
                .slider(0.0, 0.3)
                .help("Points by which a country may differ from the screened universe."),
            SectorUnder => Number::share("optimiser.sector_under", "Sector band, below", 0.05)
                .slider(0.0, 0.3)
                .help("Points by which a sector may fall under the screened universe."),
            SectorOver => Number::share("optimiser.sector_over", "Sector band, above", 0.10)
                .slider(0.0, 0.3)
                .help("Points by which a sector may rise over the screened universe."),
        }
    }

    /// The value at which it constrains least.
    pub fn loosest(self) -> f64 {
        let (lowest, highest) = self.param().range;
        if matches!(self, MinCount | MinWeight) { lowest } else { highest }
    }
}
