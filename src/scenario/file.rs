//! The scenario file: versioned TOML that names its inputs by relative path and content hash.

use std::path::{Path, PathBuf};

use jiff::civil::Date;
use serde::{Deserialize, Serialize};
use toml::de::{DeTable, DeValue};

use super::{Data, Role, Scenario};
use crate::analysis::what_if::{Edit, WhatIf};
use crate::import::{self, ImportError, Origin, Problem, ReadOptions, Source};
use crate::model::{Event, Methodology, Params, ReviewKind, listed};
use crate::sample;

const VERSION: i64 = 1;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    version: i64,
    methodology: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    date: Option<Date>,
    #[serde(default)]
    review: ReviewKind,
    #[serde(default)]
    skip_missing: bool,
    #[serde(default)]
    parameters: toml::Table,
    #[serde(default, rename = "input")]
    inputs: Vec<StoredInput>,
    #[serde(default, rename = "what_if", skip_serializing_if = "Vec::is_empty")]
    what_ifs: Vec<WhatIf>,
    #[serde(default, rename = "event", skip_serializing_if = "Vec::is_empty")]
    events: Vec<Event>,
}

/// It has one of `path`, `sample` and `text`.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredInput {
    role: Role,
    #[serde(skip_serializing_if = "Option::is_none")]
    path: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sample: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sha256: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    options: ReadOptions,
}

fn is_default(options: &ReadOptions) -> bool {
    *options == ReadOptions::default()
}

pub struct Opened {
    pub scenario: Scenario,
    /// A message for each input that is not as it was when the scenario was saved.
    pub changed: Vec<(Role, String)>,
}

/// The text of a scenario that is to be saved at `path`. The date is fixed, so that the weights do not move with the clock.
pub fn text(scenario: &Scenario, date: Date, path: &Path) -> Result<String, String> {
    let (params, folder) = (&scenario.params, real_folder(path));
    let input = |(role, source): (Role, &Source)| {
        let mut stored = StoredInput {
            role,
            path: None,
            sample: None,
            name: None,
            text: None,
            sha256: Some(source.sha256().into()),
            options: source.options.clone(),
        };
        match &source.origin {
            Origin::File(path) => stored.path = Some(relative(path, &folder)),
            Origin::Sample(name) => stored.sample = Some(name.clone()),
            Origin::Text(name) => {
                (stored.name, stored.text, stored.sha256) =
                    (Some(name.clone()), Some(String::from_utf8_lossy(source.bytes()).into()), None)
            }
        }
        stored
    };
    let stored = Stored {
        version: VERSION,
        methodology: params.id().into(),
        date: Some(date),
        review: scenario.kind,
        skip_missing: scenario.skip_missing,
        parameters: params.declared().map(|param| (param.key.to_string(), params.text(param).into())).collect(),
        inputs: scenario.data.sources().map(input).collect(),
        what_ifs: scenario.what_ifs.clone(),
        events: scenario.events.clone(),
    };
    let text = toml::to_string(&stored).map_err(|error| format!("The scenario cannot be written as TOML: {error}."))?;
    Ok(format!("# An indexlab scenario. Open it in the window, or give it to `indexlab run --scenario`.\n{text}"))
}

/// With links followed, so that `..` in a relative path means what it seems to.
fn real_folder(file: &Path) -> PathBuf {
    let folder = std::path::absolute(file).ok().and_then(|path| Some(path.parent()?.to_path_buf())).unwrap_or_default();
    folder.canonicalize().unwrap_or(folder)
}

fn relative(path: &Path, folder: &Path) -> String {
    let real = real_folder(path).join(path.file_name().unwrap_or_default());
    let shares_root = real.components().next() == folder.components().next();
    let relative = pathdiff::diff_paths(&real, folder).filter(|_| shares_root);
    relative.map_or_else(
        || path.to_string_lossy().into(),
        |path| path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/"),
    )
}

pub fn open(path: &Path) -> Result<Opened, ImportError> {
    open_without(path, &[])
}

/// Leaves out the inputs that the caller is about to replace, so they may be changed or gone. In place of the
/// snapshot there is an empty one, with its reading options.
pub fn open_without(path: &Path, replaced: &[Role]) -> Result<Opened, ImportError> {
    let source = Source::open(path)?;
    let fail = |problem| ImportError::new(&source.name(), problem);
    let text = text_of(&source).map_err(fail)?;
    let stored = parse(&text).map_err(fail)?;
    let at = |word: &str, message: String| fail(Problem { line: line_of(&text, word), ..Problem::new(message) });

    let known = listed(Methodology::all().iter().map(|methodology| methodology.id), 9);
    let methodology = Methodology::named(&stored.methodology).ok_or_else(|| {
        at("methodology", format!("there is no methodology \"{}\". Use one of {known}.", stored.methodology))
    })?;
    let params = with_settings(Params::new(methodology), &stored.parameters).map_err(|(key, why)| at(&key, why))?;
    if let Some((column, message)) = stored.events.iter().find_map(Event::fault) {
        return Err(at("[[event]]", format!("in an event's {column}, {message}")));
    }

    let is_unfit = |own: &WhatIf| matches!(own.edit, Edit::Shock { by, .. } if !by.is_finite());
    if stored.what_ifs.iter().any(is_unfit) {
        return Err(at("shock", "a shock's `by` must be a number, such as -0.2.".into()));
    }

    let (mut sources, mut changed) = (Vec::new(), Vec::new());
    for input in stored.inputs {
        if replaced.contains(&input.role) {
            let empty = Source::text("", "").with_options(input.options);
            sources.extend((input.role == Role::Snapshot).then_some((input.role, empty)));
            continue;
        }
        let source = input
            .source(&real_folder(path))
            .map_err(|message| at(input.path.as_deref().unwrap_or("[[input]]"), message))?;
        if input.sha256.is_some_and(|hash| !hash.eq_ignore_ascii_case(source.sha256())) {
            changed.push((input.role, format!("{} has changed since the scenario was saved.", source.name())));
        }
        sources.push((input.role, source.with_options(input.options)));
    }
    let of_role =
        |role| sources.iter().filter(|(own, _)| *own == role).map(|(_, source)| source.clone()).collect::<Vec<_>>();
    let ([snapshot], current @ ([] | [_])) = (&of_role(Role::Snapshot)[..], &of_role(Role::Current)[..]) else {
        return Err(at(
            "[[input]]",
            "a scenario needs one [[input]] whose role is \"snapshot\", and at most one that is \"current\".".into(),
        ));
    };
    let data = Data {
        joins: of_role(Role::Join),
        current: current.first().cloned(),
        indicators: of_role(Role::Indicators),
        ..Data::of(snapshot.clone())
    };
    let (date, kind, skip_missing) = (stored.date, stored.review, stored.skip_missing);
    Ok(Opened {
        scenario: Scenario { params, date, kind, skip_missing, data, what_ifs: stored.what_ifs, events: stored.events },
        changed,
    })
}

/// The version is checked first, as a newer file's other keys would only confuse.
fn parse(text: &str) -> Result<Stored, Problem> {
    // Some other kind of file has no line that is worth correcting.
    let table = if line_of(text, "version").is_some() { from_toml(text)? } else { toml::Table::new() };
    match table.get("version").and_then(toml::Value::as_integer) {
        Some(VERSION) => from_toml(text),
        Some(newer) if newer > VERSION => {
            let message = format!(
                "this is a version {newer} scenario, and this indexlab reads up to version {VERSION}. Install a newer indexlab."
            );
            Err(Problem { line: line_of(text, "version"), ..Problem::new(message) })
        }
        _ => Err(Problem::new(format!("it is not a scenario: it lacks the line `version = {VERSION}`."))),
    }
}

pub fn from_toml<T: serde::de::DeserializeOwned>(text: &str) -> Result<T, Problem> {
    let read = DeTable::parse(text).and_then(|mut table| {
        table.get_mut().iter_mut().for_each(|(_, value)| dates_as_text(value.get_mut()));
        T::deserialize(toml::de::Deserializer::from(table))
    });
    read.map_err(|error| {
        let line = error.span().map(|span| text.bytes().take(span.start).filter(|&byte| byte == b'\n').count() + 1);
        let remedy =
            if error.message().starts_with("missing field") { "Add it" } else { "Correct or delete that line" };
        Problem { line, ..Problem::new(format!("{}. {remedy}.", error.message().trim_end())) }
    })
}

/// People write a date with or without quotes.
fn dates_as_text(value: &mut DeValue) {
    match value {
        DeValue::Datetime(date) => *value = DeValue::String(date.to_string().into()),
        DeValue::Array(items) => items.iter_mut().for_each(|item| dates_as_text(item.get_mut())),
        DeValue::Table(table) => table.iter_mut().for_each(|(_, item)| dates_as_text(item.get_mut())),
        _ => {}
    }
}

pub fn line_of(text: &str, word: &str) -> Option<usize> {
    text.lines().position(|line| !line.starts_with('#') && line.contains(word)).map(|index| index + 1)
}

/// In any encoding, with any line ends.
pub fn text_of(source: &Source) -> Result<String, Problem> {
    Ok(import::decode_text(source.bytes(), None)?.text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// The error is (key, why).
pub fn with_settings(mut params: Params, table: &toml::Table) -> Result<Params, (String, String)> {
    for (key, value) in settings(table) {
        params.set(&key, &value).map_err(|error| (key, format!("{error}.")))?;
    }
    Ok(params)
}

/// Each as (key, value in text). People also write dotted keys without quotes, and bare numbers.
fn settings(table: &toml::Table) -> Vec<(String, String)> {
    let flat = |(key, value): (&String, &toml::Value)| match value {
        toml::Value::Table(inner) => {
            settings(inner).into_iter().map(|(rest, value)| (format!("{key}.{rest}"), value)).collect()
        }
        toml::Value::String(text) => vec![(key.clone(), text.clone())],
        toml::Value::Array(items) => vec![(
            key.clone(),
            items.iter().map(|item| item.to_string().replace('"', "")).collect::<Vec<_>>().join(";"),
        )],
        other => vec![(key.clone(), other.to_string())],
    };
    table.iter().flat_map(flat).collect()
}

impl StoredInput {
    fn source(&self, folder: &Path) -> Result<Source, String> {
        match (&self.path, &self.sample, &self.text) {
            (Some(path), None, None) if !folder.join(path).exists() => {
                Err(format!("its input {path} is missing. Put the file back, or correct its path on that line."))
            }
            (Some(path), None, None) => Source::open(&folder.join(path)).map_err(|error| error.to_string()),
            (None, Some(name), None) => {
                sample::source(name).ok_or_else(|| format!("the sample has no file \"{name}\"."))
            }
            (None, None, Some(text)) => Ok(Source::text(self.name.as_deref().unwrap_or("pasted table"), text)),
            _ => Err("each [[input]] needs exactly one of path, sample and text.".into()),
        }
    }
}
