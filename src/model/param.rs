//! Parameter declarations. Sliders, `--set`, scenario files, sweeps and the docs all read these.
//!
//! A methodology holds typed handles (`Number`, `Switch`, ...), so it cannot read a parameter as the wrong type.

use super::{Country, Text, Unit};

#[derive(Clone, Debug)]
pub struct Param {
    pub key: Text,
    pub label: Text,
    pub help: Text,
    pub kind: ParamKind,
}

/// Each with its default.
#[derive(Clone, Debug)]
pub enum ParamKind {
    Number(Dial),
    Switch(bool),
    Choice(&'static [&'static str], &'static str),
    Countries(Text),
    ColumnName(Text),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// `None` is a bound that is off.
    Number(Option<f64>),
    Switch(bool),
    Choice(&'static str),
    Countries(Vec<Country>),
    ColumnName(String),
}

/// A number parameter that owns its key and label, as a slider or a sweep holds it.
pub type Dial = Number<Text>;

#[derive(Clone, Copy, Debug)]
pub struct Number<T = &'static str> {
    pub key: T,
    pub label: T,
    pub help: T,
    pub unit: Unit,
    pub default: Option<f64>,
    pub can_be_off: bool,
    /// What may be typed.
    pub range: (f64, f64),
    /// The useful part of the range, for sliders and sweeps.
    pub slider: (f64, f64),
}

impl Number {
    pub const fn new(key: &'static str, label: &'static str, unit: Unit, default: f64, range: (f64, f64)) -> Self {
        Self { key, label, help: "", unit, default: Some(default), can_be_off: false, range, slider: range }
    }

    /// A share between 0 and 100%.
    pub const fn share(key: &'static str, label: &'static str, default: f64) -> Self {
        Self::new(key, label, Unit::Percent, default, (0.0, 1.0))
    }

    /// A share that cannot be 0, as nothing could be held under it.
    pub const fn cap(key: &'static str, label: &'static str, default: f64) -> Self {
        Self::new(key, label, Unit::Percent, default, (0.0001, 1.0)).slider(0.01, 1.0)
    }

    pub const fn multiple(key: &'static str, label: &'static str, default: f64, range: (f64, f64)) -> Self {
        Self::new(key, label, Unit::Multiple, default, range)
    }

    pub const fn count(key: &'static str, label: &'static str, default: u32, range: (u32, u32)) -> Self {
        Self::new(key, label, Unit::Count, default as f64, (range.0 as f64, range.1 as f64))
    }

    pub const fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    pub const fn slider(self, from: f64, to: f64) -> Self {
        Self { slider: (from, to), ..self }
    }

    pub const fn or_off(self) -> Self {
        Self { can_be_off: true, ..self }
    }

    pub const fn off_until_set(self) -> Self {
        Self { default: None, ..self.or_off() }
    }
}

impl<T> Number<T> {
    /// The nearest value in range that one would type, free of the noise of the arithmetic that gave it.
    pub fn tidied(&self, exact: f64) -> f64 {
        let rounded =
            if self.unit.is_whole() { exact.round() } else { format!("{exact:.9e}").parse().unwrap_or(exact) };
        rounded.clamp(self.range.0, self.range.1)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Switch {
    pub key: &'static str,
    label: &'static str,
    help: &'static str,
    pub default: bool,
}

impl Switch {
    pub const fn on(key: &'static str, label: &'static str, help: &'static str) -> Self {
        Self { key, label, help, default: true }
    }

    pub const fn off(key: &'static str, label: &'static str, help: &'static str) -> Self {
        Self { key, label, help, default: false }
    }

    /// The switch of a whole screen or cap.
    pub const fn step(key: &'static str) -> Self {
        Self::on(key, "Apply this step", "Switch off to leave the step out.")
    }
}

/// One of a few named options, which the rules read as a `T`.
#[derive(Clone, Copy, Debug)]
pub struct Choice<T> {
    pub key: &'static str,
    pub label: &'static str,
    pub help: &'static str,
    pub options: &'static [&'static str],
    pub default: &'static str,
    pub meaning: fn(&str) -> T,
}

#[derive(Clone, Copy, Debug)]
pub struct Countries {
    pub key: &'static str,
    label: &'static str,
    default: &'static str,
    help: &'static str,
}

impl Countries {
    pub const fn new(key: &'static str, label: &'static str, default: &'static str, help: &'static str) -> Self {
        Self { key, label, default, help }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct ColumnName {
    pub key: &'static str,
    label: &'static str,
    help: &'static str,
}

impl ColumnName {
    pub const fn new(key: &'static str, label: &'static str, help: &'static str) -> Self {
        Self { key, label, help }
    }
}

impl From<Number> for Dial {
    fn from(Number { key, label, help, unit, default, can_be_off, range, slider }: Number) -> Self {
        Self { key: key.into(), label: label.into(), help: help.into(), unit, default, can_be_off, range, slider }
    }
}

impl From<Dial> for Param {
    fn from(dial: Dial) -> Self {
        Self {
            key: dial.key.clone(),
            label: dial.label.clone(),
            help: dial.help.clone(),
            kind: ParamKind::Number(dial),
        }
    }
}

macro_rules! declares_a_param {
    ($($(<$generic:ident>)? $name:ident: $handle:ty => $kind:expr,)*) => {$(
        impl$(<$generic>)? From<$handle> for Param {
            fn from($name: $handle) -> Self {
                Self { key: $name.key.into(), label: $name.label.into(), help: $name.help.into(), kind: $kind }
            }
        }
    )*};
}
declares_a_param! {
    number: Number => ParamKind::Number(number.into()),
    switch: Switch => ParamKind::Switch(switch.default),
    <T> choice: Choice<T> => ParamKind::Choice(choice.options, choice.default),
    list: Countries => ParamKind::Countries(list.default.into()),
    column: ColumnName => ParamKind::ColumnName(Text::default()),
}

impl Param {
    pub fn dial(&self) -> Option<&Dial> {
        if let ParamKind::Number(dial) = &self.kind { Some(dial) } else { None }
    }

    pub fn renamed(&self, key: Text) -> Self {
        match self.dial() {
            Some(dial) => Dial { key, ..dial.clone() }.into(),
            None => Self { key, ..self.clone() },
        }
    }

    pub fn with_default(self, value: &Value) -> Self {
        let text = self.text(value).into();
        let kind = match (self.kind, value) {
            (ParamKind::Number(dial), &Value::Number(default)) => {
                let slider = default.map_or(dial.slider, |own| (dial.slider.0.min(own), dial.slider.1.max(own)));
                ParamKind::Number(Dial { default, slider, ..dial })
            }
            (ParamKind::Switch(_), &Value::Switch(on)) => ParamKind::Switch(on),
            (ParamKind::Choice(options, _), Value::Choice(name)) => ParamKind::Choice(options, name),
            (ParamKind::Countries(_), _) => ParamKind::Countries(text),
            (ParamKind::ColumnName(_), _) => ParamKind::ColumnName(text),
            (kind, _) => kind,
        };
        Self { kind, ..self }
    }

    pub fn default_value(&self) -> Value {
        match &self.kind {
            ParamKind::Number(number) => Value::Number(number.default),
            ParamKind::Switch(on) => Value::Switch(*on),
            ParamKind::Choice(_, name) => Value::Choice(name),
            ParamKind::Countries(names) => Value::Countries(parse_countries(names).unwrap_or_default()),
            ParamKind::ColumnName(name) => Value::ColumnName(name.to_string()),
        }
    }

    /// Reads a typed value. The error is what the parameter takes.
    pub fn parse(&self, text: &str) -> Result<Value, String> {
        let text = text.trim();
        let takes = || format!("it takes {}", self.range_text());
        match &self.kind {
            ParamKind::Number(number) if number.can_be_off && text.eq_ignore_ascii_case("off") => {
                Ok(Value::Number(None))
            }
            ParamKind::Number(number) => {
                let fits = |value: f64| (number.range.0..=number.range.1).contains(&value);
                match number.unit.read(text) {
                    Some(value) if number.unit == Unit::Count && value.fract() != 0.0 => {
                        Err(format!("{}, in whole numbers", takes()))
                    }
                    Some(value) if fits(value) => Ok(Value::Number(Some(value))),
                    Some(value) if number.unit == Unit::Percent && fits(value / 100.0) && !text.ends_with('%') => {
                        Err(format!("{}; for a percentage write {text}%", takes()))
                    }
                    _ => Err(takes()),
                }
            }
            ParamKind::Switch(_) => super::Word::yes_or_no(text).map(Value::Switch).ok_or_else(takes),
            ParamKind::Choice(options, _) => options
                .iter()
                .copied()
                .find(|option| option.eq_ignore_ascii_case(text))
                .map(Value::Choice)
                .ok_or_else(takes),
            ParamKind::Countries(_) => parse_countries(text).map(Value::Countries),
            ParamKind::ColumnName(_) => Ok(Value::ColumnName(text.into())),
        }
    }

    /// Text that `parse` turns back into exactly this value.
    pub fn text(&self, value: &Value) -> String {
        match (value, &self.kind) {
            (Value::Number(Some(value)), ParamKind::Number(number)) => number.unit.show_exact(*value),
            (Value::Number(_), _) => "off".into(),
            (Value::Switch(on), _) => on.to_string(),
            (Value::Choice(name), _) => (*name).into(),
            (Value::Countries(list), _) => list.iter().map(Country::name).collect::<Vec<_>>().join("; "),
            (Value::ColumnName(name), _) => name.clone(),
        }
    }

    pub fn range_text(&self) -> String {
        match &self.kind {
            ParamKind::Number(Number { range: (..=-1e18, _), .. }) => "any number".into(),
            ParamKind::Number(Number { unit, range, can_be_off, .. }) => {
                format!("{} to {}{}", unit.show(range.0), unit.show(range.1), if *can_be_off { ", or off" } else { "" })
            }
            ParamKind::Switch(_) => "true or false".into(),
            ParamKind::Choice(options, _) => format!("one of {}", options.join(", ")),
            ParamKind::Countries(_) => "a list of countries".into(),
            ParamKind::ColumnName(_) => "a column's name".into(),
        }
    }
}

/// Divided by semicolons, or by commas where a comma is not part of one name such as "Korea, Rep.".
fn parse_countries(text: &str) -> Result<Vec<Country>, String> {
    let parts = text
        .split([';', '\n'])
        .flat_map(|part| if Country::named(part).is_known() { vec![part] } else { part.split(',').collect() });
    let mut list = Vec::new();
    for name in parts.map(str::trim).filter(|name| !name.is_empty()) {
        match Country::named(name) {
            Country::Other(_) => {
                return Err(format!("\"{name}\" is not a country that we know; use its English name or ISO code"));
            }
            country => list.push(country),
        }
    }
    list.sort();
    list.dedup();
    Ok(list)
}
