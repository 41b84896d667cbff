//! Lists of records in JSON or XML, wherever they lie in the tree. Each list becomes a table.

use std::borrow::Cow;

use foldhash::HashMap;
use serde_json::{Map, Value};

use super::sheet::Book;
use super::xml::TEXT;
use crate::import::limits::{MAX_NODES, MAX_SHEETS, too_many};
use crate::import::problem::Problem;

/// Keys that hold their parent's own value, as in `{"raw": 0.05, "display": "5%"}`.
const OWN_VALUE: [&str; 3] = [TEXT, "raw", "value"];
const FORMATTED: [&str; 3] = ["display", "fmt", "longFmt"];
/// Keys of a list of headers that stands beside rows given as bare lists.
const HEADER_LISTS: [&str; 5] = ["columns", "fields", "headers", "header", "cols"];
const MOST_CAPTIONS: usize = 200;
/// Fewer objects under keys of their own are more likely the parts of one record.
const FEWEST_KEYED: usize = 5;
const LONGEST_KEY: usize = 100;

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Json,
    Xml,
}

type Object = Map<String, Value>;
type Cells<'a> = Vec<(Cow<'a, str>, Cell<'a>)>;

#[derive(Clone, Copy)]
enum Cell<'a> {
    Key(&'a str),
    Value(&'a Value),
}

/// Some of a table's records. Lists at one path make one table, as the holdings of each of several funds do.
struct List<'a> {
    owner: Option<&'a Object>,
    records: Records<'a>,
}

enum Records<'a> {
    Listed(&'a [Value]),
    /// By a key such as the ticker.
    Keyed(&'a Object),
    /// A list or a map for each column.
    ByColumn(&'a Object),
}

pub fn is_json(text: &str) -> bool {
    let mut marks = text.chars().filter(|c| !c.is_whitespace());
    matches!((marks.next(), marks.next()), (Some('{'), Some('"' | '}')) | (Some('['), Some('{' | '[' | ']')))
}

/// Several values, one after another, are a list.
pub fn parse_json(text: &str) -> Result<Value, Problem> {
    if memchr::memchr3_iter(b',', b'[', b'{', text.as_bytes()).count() > MAX_NODES {
        return Err(too_many(MAX_NODES, "values"));
    }
    let broken = |error: serde_json::Error| {
        Problem::new(format!("its JSON is broken ({error}). Download or save it again.")).at(error.line())
    };
    let values = serde_json::Deserializer::from_str(text).into_iter().take(MAX_NODES);
    let mut values: Vec<Value> = values.collect::<Result<_, _>>().map_err(broken)?;
    Ok(if values.len() == 1 { values.remove(0) } else { values.into() })
}

pub fn read(root: &Value, dialect: Dialect, book: &mut Book) -> Result<(), Problem> {
    let format = if dialect == Dialect::Xml { "XML records" } else { "JSON records" };
    let mut search = Search::default();
    search.visit(root, None, "");
    if search.tables.is_empty() {
        return Err(Problem::new(format!("it holds no list of {format}. Download the data as CSV or xlsx.")));
    }
    let is_alone = search.tables.len() == 1;
    for (path, lists) in &search.tables {
        let name = Some(path.trim_start_matches('.')).filter(|path| !path.is_empty()).unwrap_or("records");
        let mut headers = Headers::default();
        each_record(lists, |cells| {
            cells.iter().for_each(|(key, _)| headers.add(key, book.budget.columns));
            Ok(())
        })?;
        if headers.names.len() < 2 || headers.is_overfull {
            continue;
        }
        let mut sheet = book.start((!is_alone).then(|| name.into()), format);
        // The records of a bare list have only their places for keys.
        for (column, name) in headers.names.iter().enumerate().filter(|(_, name)| !name.starts_with('#')) {
            sheet.put((0, column), name, false, 1)?;
        }
        let (mut row, mut last_row_in) = (0, vec![0; headers.names.len()]);
        each_record(lists, |cells| {
            row += 1;
            for (key, cell) in cells {
                let column = headers.places[&**key];
                if std::mem::replace(&mut last_row_in[column], row) != row {
                    let (text, is_typed) = written(*cell, dialect == Dialect::Xml);
                    sheet.put((row, column), &text, is_typed, 1)?;
                }
            }
            Ok(())
        })?;
        (sheet.grid.is_found, sheet.grid.captions) = (true, search.captions.clone());
        book.add(sheet.finish()?)?;
    }
    Ok(())
}

#[derive(Default)]
struct Headers {
    names: Vec<String>,
    places: HashMap<String, usize>,
    /// Its keys are data, and it is no table.
    is_overfull: bool,
}

impl Headers {
    fn add(&mut self, key: &str, most: usize) {
        if self.places.contains_key(key) {
            return;
        }
        self.is_overfull |= self.names.len() == most;
        if !self.is_overfull {
            self.places.insert(key.into(), self.names.len());
            self.names.push(key.into());
        }
    }
}

#[derive(Default)]
struct Search<'a> {
    tables: Vec<(String, Vec<List<'a>>)>,
    places: HashMap<String, usize>,
    captions: Vec<String>,
}

impl<'a> Search<'a> {
    fn visit(&mut self, value: &'a Value, owner: Option<&'a Object>, path: &str) {
        match value {
            Value::Array(items) => {
                if items.iter().any(is_nested) {
                    self.found(path, List { owner, records: Records::Listed(items) });
                }
                // A list within a list is its own table, as in [{"page": 1}, [{..}, {..}]].
                for item in items.iter().filter(|item| is_nested(item)) {
                    match item {
                        Value::Object(record) => self.visit_children(record, path, items.len() == 1),
                        Value::Array(inner) if inner.iter().all(is_nested) => {
                            self.visit(item, None, &format!("{path}.list"))
                        }
                        _ => {}
                    }
                }
            }
            Value::Object(object) => match shape_of(object) {
                Some(records) => {
                    let is_of_tables =
                        object.values().flat_map(Value::as_object).flat_map(Map::values).any(Value::is_array);
                    self.found(path, List { owner, records });
                    if is_of_tables {
                        self.visit_children(object, path, true);
                    }
                }
                None => self.visit_children(object, path, true),
            },
            _ => {}
        }
    }

    fn visit_children(&mut self, object: &'a Object, path: &str, is_lone: bool) {
        for (key, child) in object.iter().filter(|(key, _)| key.len() < LONGEST_KEY) {
            match child {
                Value::Object(inner) if !is_lone => self.visit_children(inner, &format!("{path}.{key}"), false),
                Value::Object(_) | Value::Array(_) => self.visit(child, Some(object), &format!("{path}.{key}")),
                Value::String(text) if is_lone && text.len() < 100 && self.captions.len() < MOST_CAPTIONS => {
                    self.captions.push(format!("{key}: {text}"))
                }
                _ => {}
            }
        }
    }

    fn found(&mut self, path: &str, list: List<'a>) {
        match self.places.get(path) {
            Some(&place) => self.tables[place].1.push(list),
            None if self.tables.len() < MAX_SHEETS => {
                self.places.insert(path.into(), self.tables.len());
                self.tables.push((path.into(), vec![list]));
            }
            None => {}
        }
    }
}

fn is_nested(value: &Value) -> bool {
    value.is_object() || value.is_array()
}

/// Whether an object is itself a table.
fn shape_of(object: &Object) -> Option<Records<'_>> {
    let first = object.values().next().filter(|_| object.len() > 1)?;
    let is_column = |value: &Value| match (first, value) {
        (Value::Array(first), Value::Array(own)) => own.len() == first.len() && !own.iter().any(is_nested),
        (Value::Object(first), Value::Object(own)) => {
            own.len() == first.len() && own.keys().all(|key| key.parse::<usize>().is_ok())
        }
        _ => false,
    };
    let is_alike = |value: &Value| match (first, value) {
        (Value::Object(first), Value::Object(own)) => first.keys().take(2).eq(own.keys().take(2)),
        _ => first.is_number() && value.is_number(),
    };
    // The ten largest holdings beside all of them start alike too, but are two tables.
    let holds_records = |own: &Object| {
        let is_record =
            |value: &Value| value.as_object().is_some_and(|own| !OWN_VALUE.iter().any(|key| own.contains_key(*key)));
        own.len() >= FEWEST_KEYED && own.values().all(is_record)
    };
    if object.values().all(is_column) {
        Some(Records::ByColumn(object))
    } else {
        (object.values().all(is_alike) && !first.as_object().is_some_and(holds_records))
            .then_some(Records::Keyed(object))
    }
}

fn each_record<'a>(lists: &[List<'a>], mut take: impl FnMut(&Cells<'a>) -> Result<(), Problem>) -> Result<(), Problem> {
    let mut cells = Cells::new();
    for List { owner, records } in lists {
        // What owns the list, such as its fund, tells it from the others.
        let facts = owner.filter(|_| lists.len() > 1).into_iter().flatten().filter(|(_, value)| !is_nested(value));
        let facts: Cells =
            facts.take(10).map(|(key, value)| (format!("portfolio {key}").into(), Cell::Value(value))).collect();
        let headers = HEADER_LISTS.iter().find_map(|key| (*owner)?.get(*key)?.as_array());
        let mut emit = |fill: &dyn Fn(&mut Cells<'a>)| {
            cells.clear();
            fill(&mut cells);
            cells.extend(facts.iter().cloned());
            take(&cells)
        };
        match *records {
            Records::Listed(items) => items.iter().try_for_each(|item| emit(&|cells| record(item, headers, cells)))?,
            Records::Keyed(object) => object.iter().try_for_each(|(key, item)| {
                emit(&|cells| {
                    cells.push(("key".into(), Cell::Key(key)));
                    if is_nested(item) {
                        record(item, None, cells)
                    } else {
                        cells.push(("#1".into(), Cell::Value(item)))
                    }
                })
            })?,
            Records::ByColumn(object) => {
                let column = |value: &'a Value| -> Vec<&'a Value> {
                    value.as_array().map_or_else(
                        || value.as_object().into_iter().flat_map(Map::values).collect(),
                        |own| own.iter().collect(),
                    )
                };
                let columns: Vec<_> = object.iter().map(|(key, value)| (key, column(value))).collect();
                for row in 0..columns[0].1.len() {
                    emit(&|cells| {
                        cells.extend(columns.iter().map(|(key, own)| (key.as_str().into(), Cell::Value(own[row]))))
                    })?;
                }
            }
        }
    }
    Ok(())
}

fn record<'a>(item: &'a Value, headers: Option<&'a Vec<Value>>, cells: &mut Cells<'a>) {
    match item {
        Value::Object(object) => object.iter().for_each(|(key, value)| flatten(key.as_str().into(), value, cells)),
        Value::Array(values) => {
            for (place, value) in values.iter().enumerate() {
                let header = headers.and_then(|headers| headers.get(place));
                let name = header.and_then(|own| {
                    own.as_str().or_else(|| ["name", "title", "label"].iter().find_map(|key| own.get(key)?.as_str()))
                });
                flatten(name.map_or_else(|| format!("#{place}").into(), Cow::from), value, cells);
            }
        }
        _ => {}
    }
}

fn flatten<'a>(key: Cow<'a, str>, value: &'a Value, cells: &mut Cells<'a>) {
    match value {
        _ if key.len() > LONGEST_KEY => {}
        Value::Object(object) => {
            let has_raw = object.contains_key("raw");
            for (inner, value) in object.iter().filter(|(inner, _)| !has_raw || !FORMATTED.contains(&inner.as_str())) {
                let is_own = OWN_VALUE.contains(&inner.as_str());
                flatten(if is_own { key.clone() } else { format!("{key} {inner}").into() }, value, cells);
            }
        }
        Value::Array(_) => {}
        _ => cells.push((key, Cell::Value(value))),
    }
}

/// The text, and whether it is a number that no spelling convention applies to. XML has no other kind of number.
fn written(cell: Cell<'_>, is_xml: bool) -> (Cow<'_, str>, bool) {
    let is_plain =
        |text: &str| text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') && text.parse::<f64>().is_ok();
    match cell {
        Cell::Key(key) => (key.into(), false),
        Cell::Value(Value::String(text)) => (text.into(), is_xml && is_plain(text)),
        Cell::Value(Value::Null) => ("".into(), false),
        Cell::Value(other) => (other.to_string().into(), other.is_number()),
    }
}
