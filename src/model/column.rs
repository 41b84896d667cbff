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
        let order = in_order(&names, |code| used[code]);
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

/// The places of the names that are kept, in the order of the names.
fn in_order(names: &[impl AsRef<str>], is_kept: impl Fn(usize) -> bool) -> Vec<usize> {
    // Nearly every comparison is settled by the first bytes, with no trip to the text.
    let start = |name: &str| {
        let (mut bytes, length) = ([0; 16], name.len().min(16));
        bytes[..length].copy_from_slice(&name.as_bytes()[..length]);
        u128::from_be_bytes(bytes)
    };
    let kept = (0..names.len()).filter(|&place| is_kept(place));
    let mut keyed: Vec<_> = kept.map(|place| (start(names[place].as_ref()), place)).collect();
    keyed.sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| names[a.1].as_ref().cmp(names[b.1].as_ref())));
    keyed.into_iter().map(|(_, place)| place).collect()
}

impl<T: AsRef<str>> FromIterator<T> for Labels {
    fn from_iter<I: IntoIterator<Item = T>>(texts: I) -> Self {
        let texts: Vec<_> = texts.into_iter().collect();
        let (mut names, mut by_name) = (Vec::new(), HashMap::default());
        let mut code_of = |text| {
            *by_name.entry(text).or_insert_with(|| {
                names.push(text);
                names.len() as u32 - 1
            })
        };
        let mut codes: Vec<u32> = texts.iter().map(|text| code_of(text.as_ref())).collect();
        let (order, mut recode) = (in_order(&names, |_| true), vec![0; names.len()]);
        order.iter().zip(0..).for_each(|(&old, new)| recode[old] = new);
        codes.iter_mut().for_each(|code| *code = recode[*code as usize]);
        Self { names: order.into_iter().map(|old| names[old].into()).collect(), codes }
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

    /// The column for these rows, none of which comes twice.
    pub fn reordered(self, rows: &[usize]) -> Self {
        match self.data {
            ColumnData::Text(Labels { names, codes }) if rows.len() == codes.len() => {
                let data = ColumnData::Text(Labels { names, codes: rows.iter().map(|&row| codes[row]).collect() });
                Self { data, as_labels: OnceLock::new(), ..self }
            }
            _ => self.picked(rows.iter().copied().map(Some)),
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
