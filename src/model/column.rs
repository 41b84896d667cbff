//! One column of a snapshot.

use std::sync::{Arc, OnceLock};

use foldhash::HashMap;

use super::{Field, FieldKind, Unit};

pub const UNCLASSIFIED: &str = "Unclassified";

/// Interned text. Names are sorted, so comparing codes compares names.
#[derive(Clone, Debug, Default)]
pub struct Labels {
    pub names: Vec<Arc<str>>,
    pub codes: Vec<u32>,
}

impl Labels {
    pub fn of(&self, row: usize) -> &Arc<str> {
        &self.names[self.code(row)]
    }

    pub fn code(&self, row: usize) -> usize {
        self.codes[row] as usize
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.names.binary_search_by(|known| (**known).cmp(name)).ok()
    }

    /// The sum of `values` for each name.
    pub fn totals(&self, values: &[f64]) -> Vec<f64> {
        let mut totals = vec![0.0; self.names.len()];
        for (&code, value) in self.codes.iter().zip(values) {
            totals[code as usize] += value;
        }
        totals
    }

    /// Interprets each name once, and gives the result by row.
    pub fn decode<T: Copy>(&self, read: impl Fn(&str) -> T) -> Vec<T> {
        let by_code: Vec<_> = self.names.iter().map(|name| read(name)).collect();
        self.codes.iter().map(|&code| by_code[code as usize]).collect()
    }

    /// Renames each name; those that become equal merge.
    pub fn renamed(&self, rename: impl Fn(usize) -> Arc<str>) -> Self {
        Self::sorted((0..self.names.len()).map(rename).collect(), self.codes.clone())
    }

    /// Sorts and merges the names, and drops those that no row uses.
    fn sorted(names: Vec<Arc<str>>, mut codes: Vec<u32>) -> Self {
        let mut used = vec![false; names.len()];
        codes.iter().for_each(|&code| used[code as usize] = true);
        let mut order: Vec<_> = (0..names.len()).filter(|&code| used[code]).collect();
        order.sort_by(|&a, &b| names[a].cmp(&names[b]));
        let mut sorted: Vec<Arc<str>> = Vec::with_capacity(order.len());
        let mut recode = vec![0; names.len()];
        for old in order {
            if sorted.last() != Some(&names[old]) {
                sorted.push(names[old].clone());
            }
            recode[old] = sorted.len() as u32 - 1;
        }
        codes.iter_mut().for_each(|code| *code = recode[*code as usize]);
        Self { names: sorted, codes }
    }
}

#[derive(Default)]
pub struct LabelsBuilder {
    names: Vec<Arc<str>>,
    by_name: HashMap<Arc<str>, u32>,
    codes: Vec<u32>,
}

impl LabelsBuilder {
    pub fn push(&mut self, name: &str) {
        let code = self.by_name.get(name).copied().unwrap_or_else(|| {
            let (name, code) = (Arc::<str>::from(name), self.names.len() as u32);
            self.names.push(name.clone());
            self.by_name.insert(name, code);
            code
        });
        self.codes.push(code);
    }

    pub fn finish(self) -> Labels {
        Labels::sorted(self.names, self.codes)
    }
}

impl<T: AsRef<str>> FromIterator<T> for Labels {
    fn from_iter<I: IntoIterator<Item = T>>(names: I) -> Self {
        let mut builder = LabelsBuilder::default();
        names.into_iter().for_each(|name| builder.push(name.as_ref()));
        builder.finish()
    }
}

#[derive(Clone, Debug)]
pub enum ColumnData {
    Text(Labels),
    /// Numbers, flags (0 or 1) and dates (day numbers), told apart by the unit. An empty cell is NaN.
    Numbers(Unit, Vec<f64>),
}

#[derive(Clone, Debug)]
pub struct Column {
    /// The field's key, or else the file's own header.
    pub name: String,
    pub field: Option<Field>,
    pub data: ColumnData,
    /// Why its cells could not be read, with the file, line and remedy. They are then kept as text.
    pub fault: Option<Arc<str>>,
    as_labels: OnceLock<Labels>,
}

impl Column {
    pub fn known(field: Field, data: ColumnData) -> Self {
        Self { field: Some(field), ..Self::other(field.key(), data) }
    }

    pub fn other(name: &str, data: ColumnData) -> Self {
        Self { name: name.into(), field: None, data, fault: None, as_labels: OnceLock::new() }
    }

    pub fn numeric(field: Field, values: Vec<f64>) -> Self {
        let unit = match field.kind() {
            FieldKind::Money => Unit::Money,
            FieldKind::Ratio => Unit::Percent,
            FieldKind::Flag => Unit::Flag,
            FieldKind::Date => Unit::Date,
            FieldKind::Number | FieldKind::Text => Unit::Plain,
        };
        Self::known(field, ColumnData::Numbers(unit, values))
    }

    pub fn with_data(&self, data: ColumnData) -> Self {
        Self { field: self.field, fault: self.fault.clone(), ..Self::other(&self.name, data) }
    }

    pub fn numbers(&self) -> Option<&[f64]> {
        match &self.data {
            ColumnData::Numbers(_, values) => Some(values),
            ColumnData::Text(_) => None,
        }
    }

    /// The column as groups; any column can be one.
    pub fn labels(&self) -> &Labels {
        match &self.data {
            ColumnData::Text(labels) if labels.find("").is_none() => labels,
            ColumnData::Text(labels) => self.as_labels.get_or_init(|| {
                labels.renamed(|code| if code == 0 { UNCLASSIFIED.into() } else { labels.names[code].clone() })
            }),
            ColumnData::Numbers(unit, values) => self.as_labels.get_or_init(|| {
                let name = |&value: &f64| match unit {
                    _ if value.is_nan() => UNCLASSIFIED.into(),
                    Unit::Flag | Unit::Date => unit.show(value),
                    _ => value.to_string(),
                };
                values.iter().map(name).collect()
            }),
        }
    }

    /// The column for these rows, in this order. `None` is a new, empty row.
    pub fn picked(&self, rows: impl Iterator<Item = Option<usize>>) -> Self {
        self.with_data(match &self.data {
            ColumnData::Text(labels) => {
                let mut names = labels.names.clone();
                let empty = names.len() as u32;
                names.push("".into());
                ColumnData::Text(Labels::sorted(
                    names,
                    rows.map(|row| row.map_or(empty, |row| labels.codes[row])).collect(),
                ))
            }
            ColumnData::Numbers(unit, values) => {
                let empty = if *unit == Unit::Flag { 0.0 } else { f64::NAN };
                ColumnData::Numbers(*unit, rows.map(|row| row.map_or(empty, |row| values[row])).collect())
            }
        })
    }
}

pub(super) fn text_of(columns: &[Column], field: Field) -> Option<&Labels> {
    columns.iter().find_map(|column| match &column.data {
        ColumnData::Text(labels) if column.field == Some(field) => Some(labels),
        _ => None,
    })
}
