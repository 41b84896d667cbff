//! What a step or a bound says of itself as it is read: its keys, for the editor, and the columns that it uses.

use std::fmt::Display;

use super::fault::{Fault, Severity};
use crate::model::{NoIndex, Params, Section, Text, Unit};

/// One key that a table of the file may have.
#[derive(Clone, Copy, Debug)]
pub struct Key {
    pub name: &'static str,
    pub label: &'static str,
    pub help: &'static str,
    /// The TOML that adding it writes, as in `top = 10, top_max = "40%"`. Removing it removes all of those keys.
    /// Empty for a key that always shows.
    pub starter: &'static str,
    /// The keys that cannot stand beside it.
    pub replaces: &'static [&'static str],
    /// Whether the step needs it or one of those.
    is_needed: bool,
}

impl Key {
    pub const fn new(name: &'static str, label: &'static str, help: &'static str) -> Self {
        Self { name, label, help, starter: "", replaces: &[], is_needed: false }
    }

    pub const fn added_as(self, starter: &'static str) -> Self {
        Self { starter, ..self }
    }

    pub const fn replacing(self, replaces: &'static [&'static str]) -> Self {
        Self { replaces, ..self }
    }

    pub const fn needed(self) -> Self {
        Self { is_needed: true, ..self }
    }

    pub const fn labelled(self, label: &'static str) -> Self {
        Self { label, ..self }
    }

    pub fn is_removable(self) -> bool {
        !self.starter.is_empty() && !self.is_needed
    }
}

/// The values that a number may take.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    pub unit: Unit,
    pub range: (f64, f64),
    pub slider: (f64, f64),
}

impl Size {
    pub const SHARE: Self = Self::new(Unit::Percent, (0.0, 1.0));

    pub const fn new(unit: Unit, range: (f64, f64)) -> Self {
        Self { unit, range, slider: range }
    }

    pub const fn slider(self, from: f64, to: f64) -> Self {
        Self { slider: (from, to), ..self }
    }
}

/// Which columns suit a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    Any,
    Numbers,
    Groups,
}

/// What the names in a table of numbers are.
#[derive(Clone, Debug)]
pub enum Names {
    Columns(Wanted),
    ValuesOf(String),
}

#[derive(Clone, Debug)]
pub enum Content {
    /// Parameters, by key; none if the key is absent and has no default. A number may be a value of a column.
    Params(Vec<Text>, Option<String>),
    Column(Wanted, String),
    /// Columns to multiply, or a word in their place.
    Columns(Vec<String>, &'static str),
    /// Some values of a column.
    Values(String, Vec<String>),
    Formula(String),
    Flag(bool),
    Word(&'static [&'static str], String),
    /// Each name with its parameter's key, and the value that a new one starts at.
    Table(Names, Vec<(String, Text)>, &'static str),
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub key: Key,
    pub is_given: bool,
    pub content: Content,
}

/// Where a parameter's value stands in the table of its step or bound.
#[derive(Clone, Debug)]
pub enum Slot {
    Key(String),
    InTable(&'static str, String),
    InList(&'static str, usize),
}

#[derive(Clone, Debug)]
pub struct ColumnUse {
    pub name: String,
    pub line: usize,
    /// Whether the step can go on with it empty.
    pub is_optional: bool,
}

/// A step or a bound.
#[derive(Clone, Debug)]
pub struct Form {
    pub name: String,
    pub line: usize,
    pub name_offset: usize,
    /// Its switch and parameters. Its title is that of the step in a review.
    pub section: Section,
    pub entries: Vec<Entry>,
    pub slots: Vec<(Text, Slot)>,
    pub uses: Vec<ColumnUse>,
    pub faults: Vec<Fault>,
}

impl Form {
    pub fn key(&self, key: &str) -> Text {
        format!("{}.{key}", self.name).into()
    }

    /// Why it cannot run as it stands.
    pub fn obstacle(&self) -> Option<&Fault> {
        self.faults.iter().find(|fault| fault.severity != Severity::Contradictory)
    }

    /// Whether it is switched on, and whole.
    pub fn runs(&self, params: &Params) -> bool {
        self.obstacle().is_none() && params.applies(&self.section)
    }

    /// A refusal of the step, for a reason that shows only with the data.
    pub fn refusal(&self, why: impl Display) -> NoIndex {
        NoIndex::Rules(format!("\"{}\" (line {}) cannot run: {why}.", self.name, self.line))
    }
}
