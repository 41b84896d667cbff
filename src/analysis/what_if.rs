//! Changes to the data that never touch its file.

use serde::{Deserialize, Serialize};

use super::explain::Subject;
use crate::model::{
    Column, ColumnData, Draft, EsgRating, Field, Grouping, Market, Snapshot, Unit, Word, counted, dates, percent,
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Target {
    Security(String),
    Country(String),
    Sector(String),
}

impl Target {
    pub fn subject(&self) -> Subject {
        let (grouping, label) = match self {
            Self::Security(id) => (Grouping::Security, id),
            Self::Country(name) => (Grouping::Country, name),
            Self::Sector(name) => (Grouping::Sector, name),
        };
        Subject { grouping, label: label.clone() }
    }

    pub fn of(subject: Subject) -> Option<Self> {
        match subject.grouping {
            Grouping::Security => Some(Self::Security(subject.label)),
            Grouping::Country => Some(Self::Country(subject.label)),
            Grouping::Sector => Some(Self::Sector(subject.label)),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "kebab-case", deny_unknown_fields)]
pub enum Edit {
    /// Changes market value by this fraction.
    Shock {
        target: Target,
        by: f64,
    },
    Exclude {
        target: Target,
    },
    Reclassify {
        country: String,
        market: Market,
    },
    Override {
        id: String,
        column: String,
        value: String,
    },
    /// Makes these securities share classes of one issuer.
    SameIssuer {
        issuer: String,
        ids: Vec<String>,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WhatIf {
    #[serde(default = "on")]
    pub enabled: bool,
    pub edit: Edit,
}

fn on() -> bool {
    true
}

/// The snapshot with the enabled what-ifs made, and a note for each that could not be.
pub fn apply(snapshot: &Snapshot, what_ifs: &[WhatIf]) -> (Snapshot, Vec<String>) {
    let mut edits = what_ifs.iter().filter(|what_if| what_if.enabled).map(|what_if| &what_if.edit).peekable();
    if edits.peek().is_none() {
        return (snapshot.clone(), Vec::new());
    }
    let mut draft = snapshot.to_draft();
    let failed = |edit: &Edit| {
        edit.make(snapshot, &mut draft)
            .err()
            .map(|why| format!("The what-if \"{}\" was not made: {why}.", edit.describe()))
    };
    let notes = edits.filter_map(failed).collect();
    (draft.finish(), notes)
}

/// The snapshot with all of the edits made, or why one cannot be.
pub fn made(snapshot: &Snapshot, edits: &[Edit]) -> Result<Snapshot, String> {
    let mut draft = snapshot.to_draft();
    edits.iter().try_for_each(|edit| edit.make(snapshot, &mut draft))?;
    Ok(draft.finish())
}

impl Edit {
    pub fn describe(&self) -> String {
        match self {
            Self::Shock { target, by } => format!(
                "{} {} by {}",
                if *by < 0.0 { "Cut" } else { "Raise" },
                target.subject().label,
                percent(by.abs())
            ),
            Self::Exclude { target } => format!("Exclude {}", target.subject().label),
            Self::Reclassify { country, market } => format!("Class {country} as {}", market.code()),
            Self::Override { id, column, value } => {
                let column = Field::from_key(column).map_or(&**column, |field| field.label());
                format!("Set {column} of {id} to {}", if value.is_empty() { "empty" } else { value })
            }
            Self::SameIssuer { issuer, ids } => {
                format!("Treat {} as one issuer, {issuer}", counted(ids.len(), "security"))
            }
        }
    }

    /// The draft's rows are still those of the snapshot.
    fn make(&self, snapshot: &Snapshot, draft: &mut Draft) -> Result<(), String> {
        let rows = |subject: Subject| {
            Some(subject.rows_in(snapshot))
                .filter(|rows| !rows.is_empty())
                .ok_or_else(|| format!("the snapshot has no \"{}\"", subject.label))
        };
        match self {
            Self::Shock { by, .. } if !(-1.0..=1e6).contains(by) => {
                return Err("a shock must be from -100% to a million times".into());
            }
            Self::Shock { target, by } => {
                rows(target.subject())?.into_iter().for_each(|row| draft.float_mcap[row] *= 1.0 + by)
            }
            Self::Exclude { target } => rows(target.subject())?.into_iter().for_each(|row| draft.float_mcap[row] = 0.0),
            Self::Reclassify { .. } if !snapshot.has(Field::Market) => {
                return Err("the snapshot has no market column".into());
            }
            Self::Reclassify { country, market } => {
                set_cells(
                    draft,
                    Field::Market.key(),
                    &rows(Target::Country(country.clone()).subject())?,
                    market.code(),
                )?;
            }
            Self::Override { id, column, value } => {
                set_cells(draft, column, &rows(Subject::security(id))?, value.trim())?
            }
            Self::SameIssuer { issuer, ids } => {
                let rows = ids.iter().map(|id| rows(Subject::security(id))).collect::<Result<Vec<_>, _>>()?.concat();
                if !snapshot.has(Field::Issuer) && draft.text(Field::Issuer).is_none() {
                    draft.set(Column::known(
                        Field::Issuer,
                        ColumnData::Text(std::iter::repeat_n("", snapshot.len()).collect()),
                    ));
                }
                set_cells(draft, Field::Issuer.key(), &rows, issuer)?;
            }
        }
        Ok(())
    }
}

fn set_cells(draft: &mut Draft, name: &str, rows: &[usize], text: &str) -> Result<(), String> {
    if name == Field::FloatMcap.key() {
        let value = Unit::parse(text)
            .filter(|value| (1e-100..1e100).contains(value))
            .ok_or("a market value must be a number above 0")?;
        rows.iter().for_each(|&row| draft.float_mcap[row] = value);
        return Ok(());
    }
    let column = draft
        .columns
        .iter()
        .find(|column| column.name == name)
        .ok_or_else(|| format!("the snapshot has no column \"{name}\""))?;
    let data = match &column.data {
        ColumnData::Text(_)
            if column.field == Some(Field::EsgRating) && !text.is_empty() && EsgRating::named(text).is_none() =>
        {
            return Err(format!("\"{text}\" is not a rating from AAA to CCC"));
        }
        ColumnData::Text(labels) => {
            let mut cells: Vec<&str> = (0..labels.codes.len()).map(|row| &**labels.of(row)).collect();
            rows.iter().for_each(|&row| cells[row] = text);
            ColumnData::Text(cells.into_iter().collect())
        }
        ColumnData::Numbers(unit, values) => {
            let (value, wanted) = match unit {
                _ if text.is_empty() => (Some(f64::NAN), ""),
                Unit::Flag => (Word::yes_or_no(text).map(f64::from), "yes or no"),
                Unit::Date => (text.parse().ok().map(dates::day_number), "a date such as 2025-11-28"),
                _ => (Unit::parse(text).filter(|value| value.abs() < 1e100), "a number"),
            };
            let (value, mut values) = (value.ok_or_else(|| format!("\"{text}\" is not {wanted}"))?, values.clone());
            rows.iter().for_each(|&row| values[row] = value);
            ColumnData::Numbers(*unit, values)
        }
    };
    draft.set(column.with_data(data));
    Ok(())
}
