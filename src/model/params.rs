//! The values of one methodology's parameters.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Choice, ColumnName, Countries, Country, Methodology, Number, Param, Preset, Switch, Value};

/// A methodology with a value for each of its parameters. Cloning is cheap.
#[derive(Clone, Debug, PartialEq)]
pub struct Params {
    methodology: &'static Methodology,
    values: Arc<BTreeMap<&'static str, Value>>,
}

/// A key or a value that a methodology does not take.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct ParamError(pub(crate) String);

impl Params {
    /// The book's own values.
    pub fn new(methodology: &'static Methodology) -> Self {
        let values = methodology.params().map(|param| (param.key, param.default_value())).collect();
        Self { methodology, values: Arc::new(values) }
    }

    /// A preset undoes any other, and leaves alone the parameters that no preset is about.
    pub(crate) fn with_preset(&self, preset: &Preset) -> Self {
        let mut params = self.clone();
        let keys = self.methodology.presets.iter().flat_map(|own| own.values).map(|(key, _)| key);
        keys.filter_map(|key| self.methodology.param(key).ok())
            .for_each(|own| params.put(own.key, own.default_value()));
        // A test shows that every preset's values are valid.
        preset.values.iter().for_each(|(key, value)| _ = params.set(key, value));
        params
    }

    /// The methodology that these belong to.
    pub fn methodology(&self) -> &'static Methodology {
        self.methodology
    }

    /// Sets a parameter from text, such as `0.4`, `40%` or `10bp`.
    ///
    /// # Errors
    /// If the key is unknown, or the value is not in the parameter's range.
    pub fn set(&mut self, key: &str, text: &str) -> Result<(), ParamError> {
        let param = self.methodology.param(key)?;
        let value =
            param.parse(text).map_err(|why| ParamError(format!("{} cannot be \"{text}\": {why}", param.key)))?;
        self.put(param.key, value);
        Ok(())
    }

    /// A parameter's value, as text that `set` takes.
    pub fn get(&self, key: &str) -> Option<String> {
        self.methodology.param(key).ok().map(|param| self.text(param))
    }

    pub(crate) fn put(&mut self, key: &'static str, value: Value) {
        if let Some(slot) = Arc::make_mut(&mut self.values).get_mut(key) {
            *slot = value;
        }
    }

    pub(crate) fn with(&self, key: &'static str, value: Value) -> Self {
        let mut params = self.clone();
        params.put(key, value);
        params
    }

    pub(crate) fn value(&self, param: &Param) -> Value {
        self.values.get(param.key).cloned().unwrap_or_else(|| param.default_value())
    }

    pub(crate) fn text(&self, param: &Param) -> String {
        param.text(&self.value(param))
    }

    pub(crate) fn is_changed(&self, param: &Param) -> bool {
        self.value(param) != param.default_value()
    }

    pub(crate) fn changed(&self) -> impl Iterator<Item = &'static Param> {
        self.methodology.params().filter(|param| self.is_changed(param))
    }

    pub(crate) fn optional(&self, number: Number) -> Option<f64> {
        match self.values.get(number.key) {
            Some(Value::Number(value)) => *value,
            _ => number.default,
        }
    }

    pub(crate) fn number(&self, number: Number) -> f64 {
        self.optional(number).unwrap_or_default()
    }

    pub(crate) fn count(&self, number: Number) -> usize {
        self.number(number).round() as usize
    }

    pub(crate) fn is_on(&self, switch: Switch) -> bool {
        self.value(&switch.0) == Value::Switch(true)
    }

    pub(crate) fn choice(&self, choice: Choice) -> usize {
        if let Value::Choice(index) = self.value(&choice.0) { index } else { 0 }
    }

    pub(crate) fn countries(&self, list: Countries) -> &[Country] {
        if let Some(Value::Countries(countries)) = self.values.get(list.0.key) { countries } else { &[] }
    }

    pub(crate) fn column_name(&self, column: ColumnName) -> &str {
        if let Some(Value::ColumnName(name)) = self.values.get(column.0.key) { name } else { "" }
    }
}
