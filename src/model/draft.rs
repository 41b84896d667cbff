//! A snapshot while it is being put together or edited.

use std::cmp::Reverse;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use jiff::civil::Date;
use rayon::prelude::*;

use super::column::text_of;
use super::snapshot::{Columns, Unvalued};
use super::{Column, ColumnData, Country, Field, Labels, Sector, Snapshot, fold};

#[derive(Clone, Debug, Default)]
pub struct Draft {
    /// Unique.
    pub ids: Labels,
    pub float_mcap: Vec<f64>,
    pub columns: Vec<Column>,
    pub as_of: Option<Date>,
    pub title: Option<String>,
    /// What the file calls each field, so that users can go on calling it so.
    pub headers: Vec<(Field, String)>,
    pub unvalued: Vec<Unvalued>,
}

impl Draft {
    pub fn text(&self, field: Field) -> Option<&Labels> {
        text_of(&self.columns, field)
    }

    pub fn list_unvalued(&mut self, id: &str, isin: Option<&str>, price: f64, value: f64) {
        self.unvalued.push(Unvalued { id: id.into(), isin: isin.map(Into::into), price, value });
    }

    /// Adds the column, in place of any of the same name.
    pub fn set(&mut self, column: Column) {
        match self.columns.iter_mut().find(|old| old.name == column.name) {
            Some(old) => *old = column,
            None => self.columns.push(column),
        }
    }

    /// Drops rows with no positive value, and puts the rest in the one order that breaks every tie:
    /// larger value first, then smaller id. No rule can then depend on the order of the file.
    pub fn finish(self) -> Snapshot {
        let values = &self.float_mcap;
        // The bits of positive numbers are in the order of the numbers.
        let key = |row: usize| (Reverse(values[row].to_bits()), self.ids.codes[row], row as u32);
        let mut keys: Vec<_> = (0..values.len()).filter(|&row| values[row] > 0.0).map(key).collect();
        keys.sort_unstable();
        let order: Vec<_> = keys.into_iter().map(|(.., row)| row as usize).collect();
        let (ids, columns) = rayon::join(
            || Column::known(Field::Id, ColumnData::Text(self.ids)).reordered(&order).labels().clone(),
            || -> Vec<_> {
                self.columns
                    .into_par_iter()
                    .with_max_len(1)
                    .map(|column| with_spellings_merged(column.reordered(&order)))
                    .collect()
            },
        );
        let issuers = filled_from(text_of(&columns, Field::Issuer), &ids);
        let entities = filled_from(text_of(&columns, Field::Group), &issuers);
        Snapshot::new(Columns {
            float_mcap: order.iter().map(|&row| values[row]).collect(),
            ids,
            issuers,
            entities,
            columns,
            as_of: self.as_of,
            title: self.title,
            headers: self.headers,
            unvalued: self.unvalued,
        })
    }
}

impl Snapshot {
    pub(crate) fn to_draft(&self) -> Draft {
        let Columns { ids, float_mcap, columns, as_of, title, headers, unvalued, .. } = self.data();
        Draft {
            ids: ids.clone(),
            float_mcap: float_mcap.clone(),
            columns: columns.clone(),
            as_of: *as_of,
            title: title.clone(),
            headers: headers.clone(),
            unvalued: unvalued.clone(),
        }
    }
}

fn filled_from(labels: Option<&Labels>, fallback: &Labels) -> Labels {
    match labels {
        None => fallback.clone(),
        Some(labels) if labels.find("").is_none() => labels.clone(),
        Some(labels) => (0..labels.codes.len())
            .map(|row| if labels.of(row).is_empty() { fallback.of(row) } else { labels.of(row) })
            .collect(),
    }
}

/// "Korea" and "KR" must be one group, or a cap would miss half of it. The largest security's spelling wins.
fn with_spellings_merged(column: Column) -> Column {
    let meaning: fn(&str) -> String = match column.field {
        Some(Field::Country) => |name| Country::named(name).name().into(),
        Some(Field::Sector) => |name| Sector::named(name).map_or_else(|| fold(name), |sector| sector.name().into()),
        Some(Field::Industry) => |name| Sector::industry_name(name).map_or_else(|| fold(name), String::from),
        Some(Field::Issuer | Field::Group) => str::to_lowercase,
        _ => return column,
    };
    let ColumnData::Text(labels) = &column.data else { return column };
    let meanings: Vec<_> = labels.names.iter().map(|name| meaning(name)).collect();
    if meanings.iter().collect::<HashSet<_>>().len() == meanings.len() {
        return column;
    }
    let mut spelling: HashMap<&str, &Arc<str>> = HashMap::default();
    for &code in &labels.codes {
        spelling.entry(&meanings[code as usize]).or_insert(&labels.names[code as usize]);
    }
    column.with_data(ColumnData::Text(labels.renamed(|code| spelling[meanings[code].as_str()].clone())))
}
