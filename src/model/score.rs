//! The scores that the books give to securities.

use super::Unit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Score {
    Value,
    Quality,
    ValueCoverage,
    QualityCoverage,
    Tilt,
    Alpha,
}

impl Score {
    pub const ALL: [Self; 6] =
        [Self::Value, Self::Quality, Self::ValueCoverage, Self::QualityCoverage, Self::Tilt, Self::Alpha];

    pub fn key(self) -> &'static str {
        ["value_score", "quality_score", "vc_score", "qc_score", "tilt", "alpha"][self as usize]
    }

    pub fn label(self) -> &'static str {
        ["Value score", "Quality score", "Value coverage", "Quality coverage", "Tilt", "Alpha"][self as usize]
    }

    pub fn unit(self) -> Unit {
        if matches!(self, Self::ValueCoverage | Self::QualityCoverage) { Unit::Percent } else { Unit::Plain }
    }
}
