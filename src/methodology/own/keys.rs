//! Reads the keys of one table of a methodology file.
//!
//! Reading a key also declares it: as a parameter if it is a number, and as an entry of the editor. A fault is noted and
//! the reading goes on, so that a half-made step still has its whole form.

use toml_edit::{Item, TableLike, Value as Toml};

use super::fault::{Origin, Severity, nearest};
use super::form::{ColumnUse, Content, Entry, Form, Key, Names, Size, Slot, Wanted};
use crate::model::{Dial, EsgRating, Field, Param, ParamKind, Section, Switch, Text, Unit, capitalised, listed};

/// A table with the offset at which it starts.
pub type Located<'a> = (&'a dyn TableLike, usize);

pub struct Keys<'a> {
    origin: Origin<'a>,
    table: &'a dyn TableLike,
    start: usize,
    /// Such as "a select step".
    pub what: String,
    known: Vec<Text>,
    /// Whether the editor offers the keys that are read next, if they are absent.
    pub is_offering: bool,
    form: Form,
}

/// A single value as it would be typed after `--set`.
pub fn typed(value: &Toml) -> Option<String> {
    match value {
        Toml::String(text) => Some(text.value().clone()),
        Toml::Integer(number) => Some(number.value().to_string()),
        Toml::Float(number) => Some(number.value().to_string()),
        Toml::Boolean(flag) => Some(flag.value().to_string()),
        Toml::Datetime(date) => Some(date.value().to_string()),
        Toml::Array(_) | Toml::InlineTable(_) => None,
    }
}

impl<'a> Keys<'a> {
    pub fn new(origin: Origin<'a>, (table, start): Located<'a>, what: &str) -> Self {
        let (name, entries, slots, uses, faults) = Default::default();
        let form = Form {
            name,
            line: origin.line(start),
            name_offset: start,
            section: Section::new("", ""),
            entries,
            slots,
            uses,
            faults,
        };
        Self { origin, table, start, what: what.into(), known: Vec::new(), is_offering: true, form }
    }

    /// For a step or a bound, which has a name and a switch.
    pub fn named(origin: Origin<'a>, table: Located<'a>, what: &str) -> Self {
        let mut keys = Self::new(origin, table, what);
        let name = keys.text("name").unwrap_or_default().trim().to_string();
        if let Err(why) = check_name(&name) {
            keys.invalid("name", format!("{} needs a name, as in name = \"largest\". {why}", capitalised(what)));
        }
        keys.form.section.title = capitalised(&name).into();
        (keys.form.name, keys.form.name_offset) = (name, keys.offset("name"));
        let switch = Param { key: keys.form.key("enabled"), ..Switch::step("").into() };
        keys.form.section.switch = Some(keys.given_default(switch, Slot::Key("enabled".into())));
        keys
    }

    pub fn within(&self, table: Located<'a>, what: &str) -> Self {
        Self::named(self.origin, table, what)
    }

    pub fn name(&self) -> &str {
        &self.form.name
    }

    /// Refuses any key that was not asked for.
    pub fn finish(mut self) -> Form {
        let faults = std::mem::take(&mut self.form.faults);
        for (name, _) in self.table.iter() {
            if self.known.iter().all(|known| *known != name) {
                let near = nearest(name, self.known.iter().map(|known| &**known));
                self.invalid(
                    name,
                    format!("{} has no key \"{name}\". The nearest is \"{near}\".", capitalised(&self.what)),
                );
            }
        }
        // A misspelt key also leaves the right one absent, and is the more useful thing to say.
        self.form.faults.extend(faults);
        self.form
    }

    /// For a table whose kind is not known, and so neither are its keys.
    pub fn accept_the_rest(&mut self) {
        self.known.extend(self.table.iter().map(|(name, _)| name.to_string().into()));
    }

    pub fn has(&self, name: &str) -> bool {
        self.table.contains_key(name)
    }

    pub fn item(&mut self, name: impl Into<Text>) -> Option<&'a Item> {
        let name = name.into();
        let item = self.table.get(&name);
        self.known.push(name);
        item
    }

    fn offset(&self, name: &str) -> usize {
        self.table.key(name).and_then(toml_edit::Key::span).map_or(self.start, |span| span.start)
    }

    fn note(&mut self, offset: usize, severity: Severity, message: String) {
        self.form.faults.push(self.origin.fault(offset, severity, message));
    }

    pub fn invalid(&mut self, name: &str, message: impl Into<String>) {
        self.note(self.offset(name), Severity::Invalid, message.into());
    }

    pub fn unfinished(&mut self, message: impl Into<String>) {
        self.note(self.start, Severity::Unfinished, message.into());
    }

    pub fn contradicts(&mut self, name: &str, message: impl Into<String>) {
        self.note(self.offset(name), Severity::Contradictory, message.into());
    }

    pub fn excludes(&mut self, one: &str, others: &[&str]) {
        if let Some(other) = others.iter().find(|other| self.has(one) && self.has(other)) {
            self.invalid(other, format!("\"{one}\" and \"{other}\" cannot stand together. Remove one."));
        }
    }

    pub fn needs(&mut self, one: &str, other: &str) {
        if self.has(one) && !self.has(other) {
            self.invalid(one, format!("\"{one}\" means nothing without \"{other}\". Add that, or remove it."));
        }
    }

    /// Notes a contradiction if the first of two numbers is above the second.
    pub fn in_order(&mut self, low: Option<&Dial>, high: Option<&Dial>) {
        let Some((low, high)) = low.zip(high) else { return };
        if let Some((from, to)) = low.default.zip(high.default).filter(|(from, to)| from > to) {
            let [low_key, high_key] = [low, high].map(|dial| dial.key.rsplit('.').next().unwrap_or_default());
            let (from, to) = (low.unit.show(from), high.unit.show(to));
            self.contradicts(low_key, format!("\"{low_key}\" ({from}) is above \"{high_key}\" ({to}). Change one."));
        }
    }

    fn enter(&mut self, key: Key, content: Content) {
        let is_given = self.has(key.name);
        if is_given || self.is_offering {
            self.form.entries.push(Entry { key, is_given, content });
        }
    }

    /// Lets the editor offer another form of a key that is there.
    pub fn offer(&mut self, key: Key) {
        self.form.entries.push(Entry { key, is_given: false, content: Content::Flag(false) });
    }

    pub fn text(&mut self, name: &'static str) -> Option<String> {
        let text = self.item(name)?.as_str().map(String::from);
        if text.is_none() {
            self.invalid(name, format!("\"{name}\" takes text in quotes."));
        }
        text
    }

    /// One value stands for a list of one.
    pub fn list(&mut self, name: &'static str) -> Option<Vec<String>> {
        let list = match self.item(name)?.as_value() {
            Some(Toml::Array(values)) => values.iter().map(typed).collect(),
            value => value.and_then(typed).map(|one| vec![one]),
        };
        if list.is_none() {
            self.invalid(name, format!("\"{name}\" takes a list, as in [\"a\", \"b\"]."));
        }
        list
    }

    pub fn tables(&mut self, name: &'static str) -> Vec<Located<'a>> {
        let at = |span: Option<std::ops::Range<usize>>| span.map_or(0, |span| span.start);
        let tables = match self.item(name) {
            None => Some(Vec::new()),
            Some(Item::ArrayOfTables(tables)) => Some(tables.iter().map(|own| (own as _, at(own.span()))).collect()),
            Some(item) => item.as_array().and_then(|values| {
                values.iter().map(|own| Some((own.as_inline_table()? as _, at(own.span())))).collect()
            }),
        };
        tables.unwrap_or_else(|| {
            self.invalid(
                name,
                format!("\"{name}\" takes a list of tables. Head each with double brackets, or put each in braces."),
            );
            Vec::new()
        })
    }

    pub fn flag(&mut self, key: Key) -> bool {
        let flag = self.item(key.name).map_or(Some(false), Item::as_bool).unwrap_or_else(|| {
            self.invalid(key.name, format!("\"{}\" takes true or false, without quotes.", key.name));
            false
        });
        self.enter(key, Content::Flag(flag));
        flag
    }

    /// What one of some words stands for; `meanings` are in their order.
    pub fn word<T: Copy>(&mut self, key: Key, words: &'static [&'static str], meanings: &[T]) -> Option<T> {
        let word = self.text(key.name);
        let place = word.as_ref().and_then(|word| words.iter().position(|own| own.eq_ignore_ascii_case(word.trim())));
        if let (Some(word), None) = (&word, place) {
            let (near, all) = (nearest(word, words.iter().copied()), listed(words, 20));
            self.invalid(
                key.name,
                format!("There is no {} \"{word}\". The nearest is \"{near}\"; there are {all}.", key.name),
            );
        }
        self.enter(key, Content::Word(words, place.map_or("", |place| words[place]).into()));
        meanings.get(place?).copied()
    }

    pub fn uses(&mut self, key: &str, column: &str, is_optional: bool) {
        self.form.uses.push(ColumnUse { name: column.into(), line: self.origin.line(self.offset(key)), is_optional });
    }

    /// An empty name is a column that is yet to be chosen.
    pub fn column(&mut self, key: Key, wanted: Wanted) -> Option<String> {
        let name = self.text(key.name);
        match name.as_deref() {
            Some("") => self.unfinished(format!("Choose a column, as in {} = \"sector\".", key.name)),
            Some(name) => self.uses(key.name, name, false),
            None => {}
        }
        self.enter(key, Content::Column(wanted, name.clone().unwrap_or_default()));
        name
    }

    pub fn required_column(&mut self, key: Key, wanted: Wanted) -> String {
        self.column(key, wanted).unwrap_or_else(|| {
            self.unfinished(format!("Choose a column, as in {} = \"sector\".", key.name));
            String::new()
        })
    }

    /// Columns, or none at all if `word` stands in their place.
    pub fn columns(&mut self, key: Key, word: &'static str) -> Option<Vec<String>> {
        let given = self.list(key.name);
        if given.as_ref().is_some_and(Vec::is_empty) {
            self.unfinished(format!("Choose a column, as in {} = \"sector\".", key.name));
        }
        self.enter(key, Content::Columns(given.clone().unwrap_or_default(), word));
        let mut names = given?;
        names.retain(|name| !name.eq_ignore_ascii_case(word));
        names.iter().for_each(|name| self.uses(key.name, name, false));
        Some(names)
    }

    pub fn values(&mut self, key: Key, column: &str) -> Option<Vec<String>> {
        let values = self.list(key.name);
        self.enter(key, Content::Values(column.into(), values.clone().unwrap_or_default()));
        values
    }

    pub fn formula(&mut self, key: Key) -> String {
        let text = self.text(key.name).unwrap_or_default();
        self.enter(key, Content::Formula(text.clone()));
        text
    }

    /// The parameter, with the file's value as its default if there is one.
    pub fn with_value(&mut self, param: Param, given: Option<(&Toml, usize)>, slot: Slot) -> Param {
        self.form.slots.push((param.key.clone(), slot));
        let Some((value, offset)) = given else { return param };
        let list = || Some(value.as_array()?.iter().map(typed).collect::<Option<Vec<_>>>()?.join("; "));
        let text = typed(value).or_else(|| list().filter(|_| matches!(param.kind, ParamKind::Countries(_))));
        match text.ok_or_else(|| format!("it takes {}", param.range_text())).and_then(|text| param.parse(&text)) {
            Ok(value) => param.with_default(&value),
            Err(why) => {
                let written = value.clone().decorated("", "");
                self.note(offset, Severity::Invalid, format!("{} cannot be {written}: {why}.", param.key));
                param
            }
        }
    }

    fn given_default(&mut self, param: Param, slot: Slot) -> Param {
        let Slot::Key(name) = &slot else { return param };
        let given = self
            .item(name.clone())
            .map(|item| item.as_value().cloned().unwrap_or_else(|| toml_edit::Array::new().into()));
        let offset = self.offset(name);
        self.with_value(param, given.as_ref().map(|value| (value, offset)), slot)
    }

    /// Declares a parameter of one of the books' rules under this step's name, and returns its key here.
    pub fn borrow(&mut self, param: &Param, name: &str, is_detail: bool) -> Text {
        let param = self.given_default(param.renamed(self.form.key(name)), Slot::Key(name.into()));
        let (key, section) = (param.key.clone(), &mut self.form.section);
        if is_detail {
            section.details.push(param)
        } else {
            section.params.push(param)
        }
        key
    }

    fn dial(&self, key: Key, suffix: &str, label: Text, size: Size) -> Dial {
        let Size { unit, range, slider } = size;
        let full = self.form.key(&format!("{}{suffix}", key.name));
        Dial { key: full, label, help: key.help.into(), unit, default: None, can_be_off: false, range, slider }
    }

    fn declare(&mut self, param: Param) -> Option<Dial> {
        let dial = param.dial().cloned();
        self.form.section.params.push(param);
        dial
    }

    fn number_from(&mut self, key: Key, dial: Dial, column: Option<&str>) -> Option<Dial> {
        let is_declared = self.has(key.name) || dial.default.is_some() || dial.can_be_off;
        self.known.push(key.name.into());
        self.enter(
            key,
            Content::Params(is_declared.then(|| dial.key.clone()).into_iter().collect(), column.map(String::from)),
        );
        let param = is_declared.then(|| self.given_default(dial.into(), Slot::Key(key.name.into())))?;
        self.declare(param)
    }

    pub fn number(&mut self, key: Key, size: Size) -> Option<Dial> {
        self.number_from(key, self.dial(key, "", key.label.into(), size), None)
    }

    pub fn required_number(&mut self, key: Key, size: Size) -> Option<Dial> {
        let dial = self.number(key, size);
        if dial.is_none() {
            self.unfinished(format!("{} needs \"{}\".", capitalised(&self.what), key.name));
        }
        dial
    }

    /// A parameter whether or not the file has it. With no default it is off until set.
    pub fn number_or(&mut self, key: Key, size: Size, default: Option<f64>) -> Dial {
        let dial = Dial { default, can_be_off: default.is_none(), ..self.dial(key, "", key.label.into(), size) };
        self.number_from(key, dial.clone(), None).unwrap_or(dial)
    }

    /// A number in the unit of a column, which we tell from its key, or else from how the number is written.
    pub fn value_of(&mut self, key: Key, column: &str) -> Option<Dial> {
        let written = self.table.get(key.name).and_then(Item::as_value).and_then(typed).unwrap_or_default();
        let field = Field::from_key(&column.to_lowercase());
        let unit = match field.map(Unit::of) {
            _ if field == Some(Field::EsgRating) && Unit::parse(&written).is_none() => Unit::Rating,
            _ if EsgRating::named(&written).is_some() => Unit::Rating,
            _ if Unit::parse(&written).is_none() && Unit::Date.read(&written).is_some() => Unit::Date,
            Some(unit @ (Unit::Percent | Unit::Money | Unit::Date)) => unit,
            _ if written.ends_with('%') => Unit::Percent,
            _ if Unit::parse(&written).is_some_and(|value| value.abs() >= 1e5) => Unit::Money,
            _ => Unit::Plain,
        };
        let value = unit.read(&written).unwrap_or_default();
        let size = match unit {
            Unit::Rating => Size::new(unit, (0.0, EsgRating::SCALE.len() as f64 - 1.0)),
            Unit::Date => {
                let [first, last] = ["1900-01-01", "2999-12-31"].map(|day| unit.read(day).unwrap_or_default());
                Size::new(unit, (first, last)).slider(value - 1825.0, value + 1825.0)
            }
            _ if value == 0.0 => Size::new(unit, (-1e18, 1e18)).slider(-1.0, 1.0),
            _ => Size::new(unit, (-1e18, 1e18)).slider((2.0 * value).min(0.0), (2.0 * value).max(0.0)),
        };
        self.number_from(key, self.dial(key, "", key.label.into(), size), Some(column))
    }

    /// One number, or a list of them.
    pub fn numbers(&mut self, key: Key, size: Size) -> Vec<Dial> {
        let Some(values) = self.table.get(key.name).and_then(Item::as_array) else {
            return self.number(key, size).into_iter().collect();
        };
        self.known.push(key.name.into());
        let mut dials = Vec::new();
        for (place, value) in values.iter().enumerate() {
            let dial = self.dial(key, &format!(".{}", place + 1), format!("Number {} at most", place + 1).into(), size);
            let param =
                self.with_value(dial.into(), Some((value, self.offset(key.name))), Slot::InList(key.name, place));
            dials.extend(self.declare(param));
        }
        self.enter(key, Content::Params(dials.iter().map(|dial| dial.key.clone()).collect(), None));
        dials
    }

    /// The values of a table with where each is, under their dotted names.
    pub fn flattened(&mut self, name: &'static str) -> Vec<(String, &'a Toml, usize)> {
        let Some(item) = self.item(name) else { return Vec::new() };
        let Some(table) = item.as_table_like() else {
            self.invalid(name, format!("\"{name}\" takes a table, as in {{ name = 1 }}."));
            return Vec::new();
        };
        let (mut values, mut tables) = (Vec::new(), vec![(String::new(), table)]);
        while let Some((prefix, table)) = tables.pop() {
            for (own, item) in table.iter() {
                let offset = table.key(own).and_then(toml_edit::Key::span).map_or(self.start, |span| span.start);
                match (item.as_table_like(), item.as_value()) {
                    (Some(inner), _) => tables.push((format!("{prefix}{own}."), inner)),
                    (None, Some(value)) => values.push((format!("{prefix}{own}"), value, offset)),
                    (None, None) => self.note(offset, Severity::Invalid, format!("\"{own}\" takes one value.")),
                }
            }
        }
        values
    }

    pub fn invalid_at(&mut self, offset: usize, message: String) {
        self.note(offset, Severity::Invalid, message);
    }

    /// A number for each of some names. `first` is the value that the editor gives a new one.
    pub fn table(&mut self, key: Key, names: Names, size: Size, first: &'static str) -> Vec<(String, Dial)> {
        let mut dials = Vec::<(String, Dial)>::new();
        for (name, value, offset) in self.flattened(key.name) {
            if dials.iter().any(|(own, _)| own.eq_ignore_ascii_case(&name)) {
                self.invalid_at(offset, format!("\"{name}\" is in \"{}\" twice. Remove one.", key.name));
            }
            let label = Field::from_key(&name).map_or_else(|| name.clone().into(), |field| field.label().into());
            let dial = self.dial(key, &format!(".{name}"), label, size);
            let param = self.with_value(dial.into(), Some((value, offset)), Slot::InTable(key.name, name.clone()));
            if let Names::Columns(wanted) = names {
                self.uses(key.name, &name, wanted == Wanted::Numbers);
            }
            dials.extend(self.declare(param).map(|dial| (name, dial)));
        }
        self.enter(
            key,
            Content::Table(names, dials.iter().map(|(name, dial)| (name.clone(), dial.key.clone())).collect(), first),
        );
        dials
    }
}

/// A name leads its parameters' keys, so it cannot hold what divides a key from its value or its parts.
pub fn check_name(name: &str) -> Result<(), &'static str> {
    let is_fit = |own: char| own.is_alphanumeric() || "-_ /%&+".contains(own);
    match name.chars().count() {
        1..=60 if name.chars().all(is_fit) => Ok(()),
        _ => Err("A name has up to 60 letters, digits, spaces and hyphens, and no full stop."),
    }
}
