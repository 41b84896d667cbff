//! A figure of the data that a test turns on, and how a change to it is made and told.

use super::search::{Walk, shown};
use crate::analysis::explain::Subject;
use crate::analysis::what_if::{Edit, Target};
use crate::model::{
    Check, ColumnData, Comparison, EsgRating, Field, Grouping, Lever, Snapshot, Unit, percent, trimmed,
};

#[derive(Clone, Debug, PartialEq)]
pub enum Figure {
    /// Its values are multiples of the market value as it is.
    Size(Target),
    Cell {
        id: String,
        column: String,
        noun: String,
        unit: Unit,
        now: f64,
        is_whole: bool,
    },
}

impl Figure {
    /// That of the security, or of its country or sector.
    pub fn size(snapshot: &Snapshot, row: usize, grouping: Grouping) -> Self {
        let group = Subject::new(snapshot, grouping, snapshot.labels(grouping).code(row));
        Self::Size(Target::of(group).unwrap_or_else(|| Target::Security(snapshot.id(row).to_string())))
    }

    pub fn tested_by(check: &Check, snapshot: &Snapshot, row: usize) -> Option<Self> {
        let named = check.measured.as_ref().and_then(|own| own.column.as_deref());
        let (column, noun) = match (named, check.rule.lever) {
            (Some(name), _) if name == Field::FloatMcap.key() => {
                return Some(Self::size(snapshot, row, Grouping::Security));
            }
            (Some(name), _) => (snapshot.columns().get(snapshot.column_named(name)?)?, name),
            (None, Some(Lever::Size(grouping))) => return Some(Self::size(snapshot, row, grouping)),
            (None, Some(Lever::Cell(field, noun))) => (snapshot.column(field)?, noun),
            (None, None) => return None,
        };
        let (unit, now, is_whole) = match &column.data {
            ColumnData::Numbers(unit, values) => {
                let is_score = *unit == Unit::Plain && values.iter().all(|own| own.is_nan() || own.fract() == 0.0);
                (*unit, values[row], is_score || matches!(unit, Unit::Date | Unit::Flag))
            }
            ColumnData::Text(labels) if column.field == Some(Field::EsgRating) => {
                (Unit::Rating, EsgRating::named(labels.of(row)).map_or(f64::NAN, |rating| rating.0 as f64), true)
            }
            ColumnData::Text(_) => return None,
        };
        let (id, column) = (snapshot.id(row).to_string(), column.name.clone());
        Some(Self::Cell { id, column, noun: noun.into(), unit, now, is_whole })
    }

    /// Whether both are the one figure, whatever its value.
    pub fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Cell { column, .. }, Self::Cell { column: others, .. }) => column == others,
            _ => self == other,
        }
    }

    /// The ways to move it so that the test has the other result. A line on the figure itself says where to look.
    pub fn walks(&self, check: &Check) -> Vec<Walk> {
        let is_upward = matches!(check.rule.comparison, Comparison::Above | Comparison::AtLeast) != check.passed;
        let both_ways = |now, is_whole| [true, false].map(|up| Walk::around(now, now, up, is_whole)).into();
        match *self {
            Self::Size(_) if check.rule.comparison.is_flag() || check.unit() == Unit::Count => both_ways(1.0, false),
            Self::Size(_) => {
                let guess = Some(check.threshold / check.value).filter(|ratio| ratio.is_normal() && *ratio > 0.0);
                vec![Walk::around(1.0, guess.unwrap_or(1.0), is_upward, false)]
            }
            Self::Cell { unit: Unit::Flag, now, .. } => {
                vec![Walk::new(f64::from(now > 0.0), now.is_nan() || now <= 0.0, vec![0.0, 1.0])]
            }
            Self::Cell { now, is_whole, .. } if now.total_cmp(&check.value).is_eq() && !check.threshold.is_nan() => {
                let reach = if is_whole { 2.0 } else { check.threshold.abs().max(1e-3) / 2.0 };
                let start = if now.is_nan() { check.threshold + if is_upward { -reach } else { reach } } else { now };
                vec![Walk::around(start, check.threshold, is_upward, is_whole)]
            }
            Self::Cell { now, .. } if now.is_nan() => Vec::new(),
            Self::Cell { now, is_whole, .. } => both_ways(now, is_whole),
        }
    }

    pub fn snap(&self, value: f64) -> f64 {
        match *self {
            Self::Size(_) if value < 2.0 => 1.0 + shown(Unit::Percent, value - 1.0).max(-0.9999),
            Self::Size(_) => format!("{value:.2e}").parse().unwrap_or(value),
            Self::Cell { unit: Unit::Plain, is_whole: true, .. } => value.round(),
            Self::Cell { unit, .. } => shown(unit, value),
        }
    }

    pub fn edit(&self, value: f64) -> Edit {
        match self {
            Self::Size(target) => Edit::Shock {
                target: target.clone(),
                by: format!("{:.9e}", value - 1.0).parse().unwrap_or(value - 1.0),
            },
            Self::Cell { id, column, unit, .. } => {
                let is_worded = matches!(unit, Unit::Date | Unit::Flag | Unit::Rating);
                let value = if is_worded { unit.show(value) } else { unit.show_exact(value) };
                Edit::Override { id: id.clone(), column: column.clone(), value }
            }
        }
    }

    /// Follows "with".
    pub fn told(&self, value: f64) -> String {
        match self {
            Self::Size(target) => {
                let place = match target {
                    Target::Security(_) => String::new(),
                    Target::Country(name) | Target::Sector(name) => format!(" in {name}"),
                };
                match value {
                    2.0.. => format!("{} times as much market value{place}", trimmed(value, 2)),
                    1.0.. => format!("{} more market value{place}", percent(value - 1.0)),
                    _ => format!("{} less market value{place}", percent(1.0 - value)),
                }
            }
            Self::Cell { noun, unit: Unit::Flag, .. } => {
                format!("its {noun} flag {}", if value > 0.0 { "set" } else { "cleared" })
            }
            Self::Cell { noun, unit, .. } => format!("its {noun} at {}", unit.show(value)),
        }
    }
}
