//! TOML as people write it, for scenarios and lessons.

use toml::de::{DeTable, DeValue};

use crate::import::{self, Problem, Source};
use crate::model::Params;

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
