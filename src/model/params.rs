//! The values of one methodology's parameters.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{
    Choice, ColumnName, Countries, Country, Declaration, Dial, Methodology, Number, Param, Preset, Schedule, Section,
    Switch, Text, Value,
};

/// A methodology with a value for each of its parameters. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Params {
    methodology: &'static Methodology,
    /// A user's own steps, which then declare everything in the methodology's place.
    composed: Option<Arc<dyn Declaration>>,
    values: Arc<BTreeMap<Text, Value>>,
}

impl PartialEq for Params {
    fn eq(&self, other: &Self) -> bool {
        let (own, others) = (self.declaration(), other.declaration());
        (std::ptr::addr_eq(own, others) || own.is_same_as(others))
            && (Arc::ptr_eq(&self.values, &other.values) || self.values == other.values)
    }
}

/// A key or a value that a methodology does not take.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct ParamError(pub(crate) String);

impl Params {
    /// The book's own values.
    pub fn new(methodology: &'static Methodology) -> Self {
        Self { methodology, composed: None, values: Arc::default() }.defaults()
    }

    /// `stand_in` is what `methodology` will give.
    pub(crate) fn composed_of(stand_in: &'static Methodology, composed: Arc<dyn Declaration>) -> Self {
        Self { methodology: stand_in, composed: Some(composed), values: Arc::default() }.defaults()
    }

    pub(crate) fn composed(&self) -> Option<&dyn Declaration> {
        self.composed.as_deref()
    }

    /// With the values that other parameters have under other keys. Each pair is (key here, key there).
    pub(crate) fn with_values_from(&self, other: &Self, keys: &[(Text, Text)]) -> Self {
        let mut params = self.clone();
        let values = keys.iter().filter_map(|(here, there)| Some((here, other.values.get(there)?)));
        values.for_each(|(key, value)| params.put(key, value.clone()));
        params
    }

    /// The same methodology, with nothing changed.
    pub(crate) fn defaults(&self) -> Self {
        let values = self.declared().map(|param| (param.key.clone(), param.default_value())).collect();
        Self { values: Arc::new(values), ..self.clone() }
    }

    fn declaration(&self) -> &dyn Declaration {
        self.composed.as_deref().unwrap_or(self.methodology)
    }

    /// Short, and fit for a file's name.
    pub(crate) fn id(&self) -> &str {
        self.declaration().id()
    }

    /// The methodology's name for people. For a user's own, it is the title in the file.
    pub fn title(&self) -> &str {
        self.declaration().title()
    }

    pub(crate) fn summary(&self) -> &str {
        self.declaration().summary()
    }

    pub(crate) fn schedule(&self) -> Schedule {
        self.declaration().schedule()
    }

    pub(crate) fn reads_indicators(&self) -> bool {
        self.declaration().reads_indicators()
    }

    /// Whether the user composed the methodology, so that its defaults are no book's.
    pub(crate) fn is_own(&self) -> bool {
        self.composed.is_some()
    }

    pub(crate) fn sections(&self) -> &[Section] {
        self.declaration().sections()
    }

    pub(crate) fn declared(&self) -> impl Iterator<Item = &Param> {
        self.sections().iter().flat_map(Section::all)
    }

    pub(crate) fn section_of(&self, key: &str) -> Option<&Section> {
        self.sections().iter().find(|section| section.all().any(|own| own.key == key))
    }

    /// "Country cap: Top two together", for lists where a label alone would be ambiguous.
    pub(crate) fn full_label(&self, key: &str) -> String {
        let label = self.param(key).map_or(key, |param| &param.label);
        self.section_of(key).map_or_else(|| label.into(), |section| format!("{}: {label}", section.title))
    }

    pub(crate) fn param(&self, key: &str) -> Result<&Param, ParamError> {
        let key = key.trim();
        self.declared().find(|param| param.key.eq_ignore_ascii_case(key)).ok_or_else(|| {
            let nearest = self.declared().min_by_key(|param| strsim::levenshtein(&param.key, key));
            let (id, nearest) = (self.id(), nearest.map_or("", |param| &param.key));
            let method = if self.is_own() { "METHOD" } else { id };
            ParamError(format!(
                "{id} has no parameter \"{key}\". The nearest is {nearest}; `indexlab params {method}` lists them all"
            ))
        })
    }

    /// A preset undoes any other, and leaves alone the parameters that no preset is about.
    pub(crate) fn with_preset(&self, preset: &Preset) -> Self {
        let mut params = self.clone();
        let keys = self.methodology.presets.iter().flat_map(|own| own.values).map(|(key, _)| key);
        keys.filter_map(|key| self.param(key).ok()).for_each(|own| params.put(&own.key, own.default_value()));
        // A test shows that every preset's values are valid.
        preset.values.iter().for_each(|(key, value)| _ = params.set(key, value));
        params
    }

    /// The methodology that these belong to. All that come from a methodology file share one, whose id is `own`.
    pub fn methodology(&self) -> &'static Methodology {
        self.methodology
    }

    /// Sets a parameter from text, such as `0.4`, `40%` or `10bp`.
    ///
    /// # Errors
    /// If the key is unknown, or the value is not in the parameter's range.
    pub fn set(&mut self, key: &str, text: &str) -> Result<(), ParamError> {
        let param = self.param(key)?.clone();
        let value =
            param.parse(text).map_err(|why| ParamError(format!("{} cannot be \"{text}\": {why}", param.key)))?;
        self.put(&param.key, value);
        Ok(())
    }

    /// A parameter's value, as text that `set` takes.
    pub fn get(&self, key: &str) -> Option<String> {
        self.param(key).ok().map(|param| self.text(param))
    }

    pub(crate) fn put(&mut self, key: &str, value: Value) {
        if let Some(slot) = Arc::make_mut(&mut self.values).get_mut(key) {
            *slot = value;
        }
    }

    pub(crate) fn with(&self, key: &str, value: Value) -> Self {
        let mut params = self.clone();
        params.put(key, value);
        params
    }

    pub(crate) fn value(&self, param: &Param) -> Value {
        self.values.get(&param.key).cloned().unwrap_or_else(|| param.default_value())
    }

    pub(crate) fn text(&self, param: &Param) -> String {
        param.text(&self.value(param))
    }

    pub(crate) fn is_changed(&self, param: &Param) -> bool {
        self.value(param) != param.default_value()
    }

    pub(crate) fn changed(&self) -> impl Iterator<Item = &Param> {
        self.declared().filter(|param| self.is_changed(param))
    }

    pub(crate) fn optional(&self, number: Number) -> Option<f64> {
        match self.values.get(number.key) {
            Some(Value::Number(value)) => *value,
            _ => number.default,
        }
    }

    pub(crate) fn dialled(&self, dial: &Dial) -> Option<f64> {
        if let Some(Value::Number(value)) = self.values.get(&dial.key) { *value } else { dial.default }
    }

    pub(crate) fn number(&self, number: Number) -> f64 {
        self.optional(number).unwrap_or_default()
    }

    pub(crate) fn count(&self, number: Number) -> usize {
        self.number(number).round() as usize
    }

    pub(crate) fn is_on(&self, switch: Switch) -> bool {
        self.values.get(switch.key).map_or(switch.default, |value| *value == Value::Switch(true))
    }

    /// Whether the step runs.
    pub(crate) fn applies(&self, section: &Section) -> bool {
        section.switch.as_ref().is_none_or(|switch| self.value(switch) == Value::Switch(true))
    }

    pub(crate) fn choice<T>(&self, choice: Choice<T>) -> T {
        (choice.meaning)(if let Some(Value::Choice(name)) = self.values.get(choice.key) {
            name
        } else {
            choice.default
        })
    }

    pub(crate) fn countries(&self, list: Countries) -> &[Country] {
        if let Some(Value::Countries(countries)) = self.values.get(list.key) { countries } else { &[] }
    }

    pub(crate) fn column_name(&self, column: ColumnName) -> &str {
        if let Some(Value::ColumnName(name)) = self.values.get(column.key) { name } else { "" }
    }
}
