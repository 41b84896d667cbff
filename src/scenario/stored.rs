//! The keys of a scenario file, and its versions.

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use super::Role;
use super::toml_text::{from_toml, line_of};
use crate::analysis::what_if::WhatIf;
use crate::import::{Problem, ReadOptions};
use crate::model::{Event, Params, ReviewKind};

pub const VERSION: i64 = 2;

/// The whole file, or one of its comparisons.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Stored {
    /// Only of the whole file.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub version: Option<i64>,
    /// Only of a comparison.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    pub methodology: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub date: Option<Date>,
    #[serde(default)]
    pub review: ReviewKind,
    #[serde(default)]
    pub skip_missing: bool,
    #[serde(default)]
    pub reprice: bool,
    /// The text of a user's own methodology, which `methodology` then only names.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub steps: Option<String>,
    #[serde(default)]
    pub parameters: toml::Table,
    /// A comparison with none has those of the whole file.
    #[serde(default, rename = "input", skip_serializing_if = "Vec::is_empty")]
    pub inputs: Vec<StoredInput>,
    #[serde(default, rename = "what_if", skip_serializing_if = "Vec::is_empty")]
    pub what_ifs: Vec<WhatIf>,
    #[serde(default, rename = "event", skip_serializing_if = "Vec::is_empty")]
    pub events: Vec<Event>,
    #[serde(default, rename = "comparison", skip_serializing_if = "Vec::is_empty")]
    pub comparisons: Vec<Stored>,
}

/// It has one of `path`, `sample` and `text`.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StoredInput {
    pub role: Role,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub path: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sample: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sha256: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub options: ReadOptions,
}

fn is_default(options: &ReadOptions) -> bool {
    *options == ReadOptions::default()
}

impl Stored {
    /// The version is checked first, as a newer file's other keys would only confuse.
    pub fn parse(text: &str) -> Result<Self, Problem> {
        // Some other kind of file has no line that is worth correcting.
        let table = if line_of(text, "version").is_some() { from_toml(text)? } else { toml::Table::new() };
        match table.get("version").and_then(toml::Value::as_integer) {
            Some(1..=VERSION) => from_toml(text),
            Some(newer) if newer > VERSION => {
                let message = format!(
                    "this is a version {newer} scenario, and this indexlab reads up to version {VERSION}. Install a newer indexlab."
                );
                Err(Problem { line: line_of(text, "version"), ..Problem::new(message) })
            }
            _ => Err(Problem::new(format!("it is not a scenario: it lacks the line `version = {VERSION}`."))),
        }
    }
}

/// The defaults as they were in that version, so that an old scenario gives the weights that it gave.
pub fn defaults_of_version(mut params: Params, version: i64) -> Params {
    if version < 2 {
        // A methodology with no group-entity cap has nothing to switch off.
        _ = params.set("entity_cap.max_multiple", "off");
    }
    params
}
