//! What the user may tell us about a file, where we would otherwise guess.

use std::collections::BTreeMap;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use crate::model::{Field, Unit};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ReadOptions {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sheet: Option<String>,
    /// For a file that is not Unicode, such as `windows-1250`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub encoding: Option<String>,
    /// Settles only what the cells leave open, as does `dates`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decimal: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dates: Option<DateOrder>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub filters: Vec<Filter>,
    /// The header of each column; an empty one leaves the column unmapped.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub columns: BTreeMap<Field, String>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub units: BTreeMap<Field, Scale>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Decimal {
    Point,
    Comma,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
}

/// The unit of a column's bare numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Scale {
    #[value(alias = "fraction")]
    Plain,
    Percent,
    Thousands,
    Millions,
    Billions,
}

impl Scale {
    pub const ALL: [Self; 5] = [Self::Plain, Self::Percent, Self::Thousands, Self::Millions, Self::Billions];

    pub fn name(self) -> &'static str {
        ["plain", "percent", "thousands", "millions", "billions"][self as usize]
    }

    pub fn exponent(self) -> i32 {
        [0, -2, 3, 6, 9][self as usize]
    }
}

/// A reply to a question about a file: a flag on the command line, and a button in the window.
#[derive(Clone, Debug, PartialEq)]
pub enum Answer {
    Map(Field, String),
    Keep(Filter),
    /// The same, where it is the rows that go which matter.
    LeaveOut(Filter),
    Decimal(Decimal),
}

impl Answer {
    /// Quoted for the shell.
    pub fn flag(&self) -> String {
        let quoted = |text: String| match text.contains(['!', '$', '`', '"']) && !text.contains('\'') && !cfg!(windows)
        {
            true => format!("'{text}'"),
            false => format!("\"{}\"", text.replace('"', "\\\"")),
        };
        match self {
            Self::Map(field, header) => format!("--map {}", quoted(format!("{}={header}", field.key()))),
            Self::Keep(filter) | Self::LeaveOut(filter) => format!("--filter {}", quoted(filter.to_string())),
            Self::Decimal(Decimal::Point) => "--decimal point".into(),
            Self::Decimal(Decimal::Comma) => "--decimal comma".into(),
        }
    }

    pub fn apply(self, options: &mut ReadOptions) {
        match self {
            Self::Map(field, header) => _ = options.columns.insert(field, header),
            Self::Keep(filter) | Self::LeaveOut(filter) => options.filters.push(filter),
            Self::Decimal(decimal) => options.decimal = Some(decimal),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Condition {
    OneOf(Vec<String>),
    NoneOf(Vec<String>),
    /// The orderings against the number that pass.
    Compare(&'static [std::cmp::Ordering], f64),
}

/// Keeps the rows that meet a condition, such as `Country=Brazil|Chile` or `Market Cap>=1bn`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Filter {
    pub column: String,
    pub condition: Condition,
    text: String,
}

impl Filter {
    /// Keeps the rows that have this text in this column.
    pub fn equal(column: &str, value: &str) -> Self {
        let condition = Condition::OneOf(vec![value.to_lowercase()]);
        Self { column: column.into(), condition, text: format!("{column}={value}") }
    }

    /// Keeps the rows that have none of these texts in this column. `None` if that cannot be written as a filter.
    pub fn without(column: &str, values: &[&str]) -> Option<Self> {
        let filter: Self = format!("{column}!={}", values.join("|")).parse().ok()?;
        let wanted = Condition::NoneOf(values.iter().map(|value| value.to_lowercase()).collect());
        (filter.column == column && filter.condition == wanted).then_some(filter)
    }
}

impl std::str::FromStr for Filter {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        use std::cmp::Ordering::{Equal, Greater, Less};
        let help = || {
            format!(
                "\"{text}\" is not a filter. Write a column, one of = != > >= < <=, and a value, as in Country=Brazil|Chile"
            )
        };
        let (column, rest) = text.split_at(text.find(['=', '!', '<', '>']).ok_or_else(help)?);
        let value = rest.trim_start_matches(['=', '!', '<', '>']);
        let names = || value.split('|').map(|name| name.trim().to_lowercase()).collect();
        let compare = |passing| Unit::parse(value).map(|number| Condition::Compare(passing, number)).ok_or_else(help);
        let condition = match &rest[..rest.len() - value.len()] {
            "=" | "==" => Condition::OneOf(names()),
            "!=" | "<>" => Condition::NoneOf(names()),
            ">" => compare(&[Greater])?,
            ">=" => compare(&[Greater, Equal])?,
            "<" => compare(&[Less])?,
            "<=" => compare(&[Less, Equal])?,
            _ => return Err(help()),
        };
        Ok(Self { column: column.trim().into(), condition, text: text.trim().into() })
    }
}

impl TryFrom<String> for Filter {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Filter> for String {
    fn from(filter: Filter) -> Self {
        filter.text
    }
}

impl std::fmt::Display for Filter {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.text)
    }
}
