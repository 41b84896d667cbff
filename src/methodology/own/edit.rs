//! Changes a methodology by changing its text, so that what was written by hand keeps its comments and its layout.

use toml_edit::{Array, ArrayOfTables, DocumentMut, InlineTable, Item, Table, TableLike, Value as Toml};

use super::fault::Severity;
use super::file::{self, Own};
use super::form::{Content, Entry, Form, Key, Names, Slot};
use super::formula;
use super::keys::check_name;
use super::steps::OwnStep;
use crate::model::{Param, Params, Unit, Value};

/// A step, or one of its bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub step: usize,
    pub bound: Option<usize>,
}

impl Place {
    pub fn of_step(step: usize) -> Self {
        Self { step, bound: None }
    }

    pub fn index(self) -> usize {
        self.bound.unwrap_or(self.step)
    }
}

pub struct Draft {
    document: DocumentMut,
    /// In lower case.
    names: Vec<String>,
}

/// The methodology after a change, with the values of its parameters written into it. The error says why not.
pub fn edit(params: &Params, change: impl FnOnce(&mut Draft)) -> Result<Params, String> {
    let mut draft = Draft::of(params)?;
    change(&mut draft);
    let mut own = Own::read(params.id(), &draft.text()).map_err(|fault| fault.message)?;
    own.is_edited = true;
    Ok(own.into_params())
}

/// A file that gives the same weights. What is half made is switched off in it.
pub fn text_to_save(params: &Params) -> Result<String, String> {
    let mut draft = Draft::of(params)?;
    for (place, form) in file::of(params).into_iter().flat_map(Own::places) {
        if form.obstacle().is_some_and(|fault| fault.severity == Severity::Unfinished) {
            draft.put(place, "enabled", false);
        }
    }
    let text = draft.text();
    file::parse(params.id(), &text)
        .map_err(|fault| format!("It would not open again, so it was not saved. {}", fault.message))?;
    Ok(text)
}

impl Own {
    pub fn places(&self) -> impl Iterator<Item = (Place, &Form)> {
        self.steps.iter().enumerate().flat_map(|(step, own)| {
            own.forms().enumerate().map(move |(place, form)| (Place { step, bound: place.checked_sub(1) }, form))
        })
    }
}

/// The keys of a snippet such as `top = 10, top_max = "40%"`.
fn snippet(keys: &str) -> InlineTable {
    format!("{{ {keys} }}").parse::<Toml>().ok().and_then(|value| value.as_inline_table().cloned()).unwrap_or_default()
}

/// A value as one would write it: bare where it has no unit.
pub fn written(param: &Param, value: &Value) -> Toml {
    match (value, param.dial()) {
        (Value::Switch(is_on), _) => (*is_on).into(),
        (Value::Number(Some(number)), Some(dial)) => number_in(dial.unit, *number),
        _ => param.text(value).into(),
    }
}

pub fn number_in(unit: Unit, number: f64) -> Toml {
    let text = unit.show_exact(number);
    text.parse::<i64>().map(Toml::from).or_else(|_| text.parse::<f64>().map(Toml::from)).unwrap_or_else(|_| text.into())
}

fn is_on_one_line(table: &InlineTable) -> bool {
    !Toml::from(table.clone()).decorated("", "").to_string().contains('\n')
}

/// Keeps the comment beside the old value.
fn replace(old: &mut Toml, mut new: Toml) {
    *new.decor_mut() = old.decor().clone();
    *old = new;
}

fn put_in(table: &mut dyn TableLike, key: &str, value: Toml) {
    let is_dotted =
        |(first, _): &(&str, &str)| !table.contains_key(key) && table.get(first).is_some_and(Item::is_table_like);
    let dots = key.match_indices('.').map(|(at, _)| (&key[..at], &key[at + 1..])).find(is_dotted);
    if let Some((inner, rest)) = dots.and_then(|(first, rest)| Some((table.get_mut(first)?.as_table_like_mut()?, rest)))
    {
        return put_in(inner, rest, value);
    }
    match table.get_mut(key).and_then(Item::as_value_mut) {
        Some(old) => replace(old, value),
        None => _ = table.insert(key, value.decorated(" ", "").into()),
    }
}

impl Draft {
    fn of(params: &Params) -> Result<Self, String> {
        let own = file::of(params).ok_or("Only a methodology of your own has steps to change.")?;
        let document = own.text.parse().map_err(|error: toml_edit::TomlError| error.message().to_string())?;
        let mut draft = Self { document, names: own.forms().map(|form| form.name.to_lowercase()).collect() };
        for (place, form) in own.places() {
            for (key, slot) in &form.slots {
                let Some(param) = params.param(key).ok().filter(|param| params.is_changed(param)) else { continue };
                let value = written(param, &params.value(param));
                match slot {
                    Slot::Key(key) if key == "enabled" && value.as_bool() == Some(true) => draft.remove(place, &[key]),
                    Slot::Key(key) => draft.put(place, key, value),
                    Slot::InTable(table, key) => draft.put_in_table(place, table, key, Some(value)),
                    Slot::InList(list, index) => {
                        let old =
                            draft.table(place).and_then(|table| table.get_mut(list)?.as_array_mut()?.get_mut(*index));
                        old.into_iter().for_each(|old| replace(old, value.clone()));
                    }
                }
            }
        }
        Ok(draft)
    }

    fn text(mut self) -> String {
        /// Tables print in the order of their positions, which a move has made stale.
        fn renumber(table: &mut Table, next: &mut isize) {
            table.set_position(Some(*next));
            *next += 1;
            for (_, item) in table.iter_mut() {
                match item {
                    Item::Table(inner) => renumber(inner, next),
                    Item::ArrayOfTables(tables) => tables.iter_mut().for_each(|inner| renumber(inner, next)),
                    Item::Value(value) => respace(value),
                    Item::None => {}
                }
            }
        }
        /// A key added at the end of a one-line table would leave a space before its comma.
        fn respace(value: &mut Toml) {
            match value {
                Toml::InlineTable(table) if is_on_one_line(table) => {
                    table.iter_mut().for_each(|(_, inner)| respace(inner));
                    table.fmt();
                }
                Toml::Array(values) => values.iter_mut().for_each(respace),
                _ => {}
            }
        }
        renumber(self.document.as_table_mut(), &mut 0);
        self.document.to_string()
    }

    fn table(&mut self, place: Place) -> Option<&mut dyn TableLike> {
        let step = self.document.get_mut("step")?.get_mut(place.step)?;
        match place.bound {
            None => step.as_table_like_mut(),
            Some(bound) => step.as_table_like_mut()?.get_mut("bound")?.get_mut(bound)?.as_table_like_mut(),
        }
    }

    /// A key of the file as a whole; `None` removes it.
    pub fn put_at_top(&mut self, key: &str, value: Option<Toml>) {
        match value {
            Some(value) => put_in(self.document.as_table_mut(), key, value),
            None => _ = self.document.remove(key),
        }
    }

    pub fn put(&mut self, place: Place, key: &str, value: impl Into<Toml>) {
        if let Some(table) = self.table(place) {
            put_in(table, key, value.into());
        }
    }

    pub fn put_list(&mut self, place: Place, key: &str, values: &[String]) {
        self.put(place, key, values.iter().collect::<Array>());
    }

    /// `None` removes the name.
    pub fn put_in_table(&mut self, place: Place, key: &str, name: &str, value: Option<Toml>) {
        let table =
            self.table(place).and_then(|own| own.entry(key).or_insert(InlineTable::new().into()).as_table_like_mut());
        match (table, value) {
            (Some(table), Some(value)) => put_in(table, name, value),
            (Some(table), None) => _ = table.remove(name),
            (None, _) => {}
        }
    }

    pub fn remove(&mut self, place: Place, keys: &[&str]) {
        if let Some(table) = self.table(place) {
            keys.iter().for_each(|key| _ = table.remove(key));
        }
    }

    /// Removes every key but these, and the name, the type and the switches.
    pub fn keep_only(&mut self, place: Place, keys: &[&str]) {
        let is_kept = |key: &str| keys.contains(&key) || ["name", "type", "enabled", "at_partial"].contains(&key);
        let table = self
            .table(place)
            .into_iter()
            .flat_map(|table| table.iter().map(|(key, _)| key.to_string()).collect::<Vec<_>>());
        let others: Vec<_> = table.filter(|key| !is_kept(key)).collect();
        others.iter().for_each(|key| self.remove(place, &[key]));
    }

    pub fn add_key(&mut self, place: Place, key: Key) {
        self.remove(place, key.replaces);
        snippet(key.starter).into_iter().for_each(|(name, value)| self.put(place, &name, value));
    }

    pub fn remove_key(&mut self, place: Place, key: Key) {
        snippet(key.starter).iter().for_each(|(name, _)| self.remove(place, &[name]));
        // These mean nothing alone.
        let dependants: &[&str] = match key.name {
            "only" | "except" => &["together"],
            _ => key.replaces,
        };
        self.remove(place, dependants);
        self.keep_parent_first();
    }

    /// The name, or it with the first number that makes it new.
    fn new_name(&mut self, wanted: &str) -> String {
        let is_fit = |own: &char| check_name(&own.to_string()).is_ok();
        let wanted: String = wanted.to_lowercase().replace(' ', "-").chars().filter(is_fit).take(40).collect();
        let stem = wanted
            .rsplit_once('-')
            .filter(|(_, last)| last.len() == 1 && last.parse::<u8>().is_ok())
            .map_or(&*wanted, |own| own.0);
        let mut names = std::iter::once(wanted.clone()).chain((2..).map(|number| format!("{stem}-{number}")));
        let name = names.find(|name| !name.is_empty() && !self.names.contains(name)).unwrap_or_default();
        self.names.push(name.clone());
        name
    }

    /// Changes the list that a place is in: the steps, or the bounds of one.
    fn with_siblings(&mut self, place: Place, change: impl FnOnce(&mut Vec<Item>)) {
        let (owner, key): (Option<&mut dyn TableLike>, _) = match place.bound {
            None => (Some(self.document.as_table_mut()), "step"),
            Some(_) => (self.table(Place::of_step(place.step)), "bound"),
        };
        let empty: Item = if place.bound.is_some() { Array::new().into() } else { ArrayOfTables::new().into() };
        match owner.map(|owner| owner.entry(key).or_insert(empty)) {
            Some(Item::ArrayOfTables(tables)) => {
                let mut items = std::mem::take(tables).into_iter().map(Item::Table).collect();
                change(&mut items);
                *tables = items.into_iter().filter_map(|item| item.into_table().ok()).collect();
            }
            Some(Item::Value(Toml::Array(values))) => {
                let mut items = values.iter().cloned().map(Item::Value).collect();
                change(&mut items);
                values.clear();
                for mut value in items.into_iter().filter_map(|item| item.into_value().ok()) {
                    if !value.decor().prefix().and_then(|raw| raw.as_str()).is_some_and(|raw| raw.contains('\n')) {
                        value = value.decorated("\n  ", "");
                    }
                    values.push_formatted(value);
                }
                if !values.trailing().as_str().is_some_and(|raw| raw.contains('\n')) {
                    values.set_trailing("\n");
                }
                values.set_trailing_comma(true);
            }
            _ => {}
        }
    }

    /// Adds a step or a bound with the keys of a snippet, before the one that is at `place`.
    pub fn insert(&mut self, place: Place, name: &str, keys: &str) {
        let mut table = InlineTable::from_iter([("name", self.new_name(name))]);
        table.extend(snippet(keys));
        table.fmt();
        self.with_siblings(place, |items| items.insert(place.index().min(items.len()), table.into()));
    }

    pub fn delete(&mut self, place: Place) {
        self.with_siblings(place, |items| _ = (place.index() < items.len()).then(|| items.remove(place.index())));
    }

    pub fn duplicate(&mut self, place: Place) {
        let index = place.index();
        self.with_siblings(place, |items| {
            items.get(index).cloned().into_iter().for_each(|copy| items.insert(index + 1, copy))
        });
        let copy =
            if place.bound.is_some() { Place { bound: Some(index + 1), ..place } } else { Place::of_step(index + 1) };
        let bounds = (0..).map(|bound| Place { bound: Some(bound), ..copy }).take_while(|_| place.bound.is_none());
        for place in std::iter::once(copy).chain(bounds) {
            let Some(old) = self.name_at(place) else { break };
            let name = self.new_name(&old);
            self.put(place, "name", name);
        }
    }

    fn name_at(&mut self, place: Place) -> Option<String> {
        Some(self.table(place)?.get("name")?.as_str()?.into())
    }

    /// Later steps that read the column of a formula or a score follow it to its new name.
    pub fn rename(&mut self, own: &Own, place: Place, name: &str) {
        let Some(old) = self.name_at(place) else { return };
        self.put(place, "name", name);
        let is_column = place.bound.is_none() && own.steps.get(place.step).is_some_and(OwnStep::adds_a_column);
        let is_old = |column: &String| column.eq_ignore_ascii_case(&old);
        for (later, form) in own.places().filter(|(later, _)| is_column && later.step > place.step) {
            for Entry { key, content, .. } in form.entries.iter().filter(|entry| entry.is_given) {
                match content {
                    Content::Column(_, column) if is_old(column) => self.put(later, key.name, name),
                    Content::Columns(columns, _) if columns.iter().any(is_old) => {
                        let renamed: Vec<_> =
                            columns.iter().map(|own| if is_old(own) { name.into() } else { own.clone() }).collect();
                        self.put_list(later, key.name, &renamed);
                    }
                    Content::Formula(text) => self.put(later, key.name, formula::renamed(text, &old, name)),
                    Content::Table(Names::Columns(_), rows, _) => {
                        for (column, _) in rows.iter().filter(|(column, _)| is_old(column)) {
                            let value =
                                self.table(later).and_then(|own| own.get(key.name)?.get(column)?.as_value().cloned());
                            self.put_in_table(later, key.name, column, None);
                            self.put_in_table(later, key.name, name, value);
                        }
                    }
                    _ => {}
                }
            }
        }
    }

    pub fn shift(&mut self, place: Place, to: usize) {
        self.with_siblings(place, |items| {
            if place.index() < items.len() {
                let item = items.remove(place.index());
                items.insert(to.min(items.len()), item);
            }
        });
        self.keep_parent_first();
    }

    /// A screen that no longer comes first no longer defines the parent.
    fn keep_parent_first(&mut self) {
        let mut is_leading = true;
        for place in (0..).map(Place::of_step) {
            let Some(table) = self.table(place) else { break };
            is_leading &= table.get("parent").and_then(Item::as_bool) == Some(true);
            if !is_leading {
                table.remove("parent");
            }
        }
    }
}
