//! The securities that a review starts from.

use std::sync::{Arc, OnceLock};

use foldhash::HashMap;
use jiff::civil::Date;

use super::draft::text_of;
use super::last_used::LastUsed;
use super::{
    Column, ColumnData, Country, CurrentIndex, Draft, Field, Labels, Market, Sector, Segment, Standing, UNCLASSIFIED,
    fold,
};

/// A way to divide securities into groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Grouping {
    Security,
    Issuer,
    Entity,
    Country,
    Sector,
    Industry,
    Column(usize),
}

#[derive(Debug)]
pub(super) struct Columns {
    pub ids: Labels,
    pub float_mcap: Vec<f64>,
    pub issuers: Labels,
    pub entities: Labels,
    pub columns: Vec<Column>,
    pub as_of: Option<Date>,
    pub title: Option<String>,
}

/// What every review needs and no parameter changes.
#[derive(Debug)]
struct Shared {
    data: Columns,
    unclassified: Labels,
    rows_by_id: OnceLock<HashMap<Arc<str>, usize>>,
    countries: OnceLock<Vec<Country>>,
    sectors: OnceLock<Vec<Option<Sector>>>,
    markets: OnceLock<Option<Vec<Option<Market>>>>,
    small_caps: OnceLock<Option<Vec<bool>>>,
    entity_names: [OnceLock<Vec<usize>>; 2],
    aligned: LastUsed<CurrentIndex>,
    standing: LastUsed<Standing>,
}

/// Securities and their data on one date. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Snapshot(Arc<Shared>);

impl Snapshot {
    pub(super) fn new(data: Columns) -> Self {
        let unclassified = Labels { names: vec![UNCLASSIFIED.into()], codes: vec![0; data.float_mcap.len()] };
        Self(Arc::new(Shared {
            data,
            unclassified,
            rows_by_id: OnceLock::new(),
            countries: OnceLock::new(),
            sectors: OnceLock::new(),
            markets: OnceLock::new(),
            small_caps: OnceLock::new(),
            entity_names: Default::default(),
            aligned: LastUsed::new(),
            standing: LastUsed::new(),
        }))
    }

    /// The number of securities.
    pub fn len(&self) -> usize {
        self.float_mcap().len()
    }

    /// Whether there are no securities.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The date that the file gives for its data, if it gives one.
    pub fn as_of(&self) -> Option<Date> {
        self.0.data.as_of
    }

    pub(crate) fn title(&self) -> Option<&str> {
        self.0.data.title.as_deref()
    }

    pub(crate) fn to_draft(&self) -> Draft {
        let Columns { ids, float_mcap, columns, as_of, title, .. } = &self.0.data;
        Draft {
            ids: ids.clone(),
            float_mcap: float_mcap.clone(),
            columns: columns.clone(),
            as_of: *as_of,
            title: title.clone(),
        }
    }

    /// Positive, and in descending order.
    pub(crate) fn float_mcap(&self) -> &[f64] {
        &self.0.data.float_mcap
    }

    pub(crate) fn id(&self, row: usize) -> &Arc<str> {
        self.0.data.ids.of(row)
    }

    pub(crate) fn row_of(&self, id: &str) -> Option<usize> {
        self.0
            .rows_by_id
            .get_or_init(|| (0..self.len()).map(|row| (self.id(row).clone(), row)).collect())
            .get(id)
            .copied()
    }

    /// The index with the ids that its holdings have here.
    pub(crate) fn aligned(&self, current: &CurrentIndex) -> CurrentIndex {
        self.0.aligned.get_or(current, || current.aligned_to(self))
    }

    pub(crate) fn standing_of(&self, current: &CurrentIndex) -> Standing {
        self.0.standing.get_or(current, || current.standing(self))
    }

    /// The name, or the id if there is none.
    pub(crate) fn name(&self, row: usize) -> &Arc<str> {
        self.cell(Field::Name, row).unwrap_or_else(|| self.id(row))
    }

    pub(crate) fn columns(&self) -> &[Column] {
        &self.0.data.columns
    }

    pub(crate) fn column(&self, field: Field) -> Option<&Column> {
        self.columns().iter().find(|column| column.field == Some(field))
    }

    pub(crate) fn column_named(&self, name: &str) -> Option<usize> {
        let position = |same: &dyn Fn(&str) -> bool| self.columns().iter().position(|column| same(&column.name));
        position(&|known| known == name).or_else(|| position(&|known| fold(known) == fold(name)))
    }

    pub(crate) fn has(&self, field: Field) -> bool {
        self.column(field).is_some()
    }

    pub(crate) fn text(&self, field: Field) -> Option<&Labels> {
        text_of(self.columns(), field)
    }

    /// A text cell, unless it is empty.
    pub(crate) fn cell(&self, field: Field, row: usize) -> Option<&Arc<str>> {
        self.text(field).map(|labels| labels.of(row)).filter(|text| !text.is_empty())
    }

    pub(crate) fn numbers(&self, field: Field) -> Option<&[f64]> {
        match &self.column(field)?.data {
            ColumnData::Numbers(_, values) => Some(values),
            ColumnData::Text(_) => None,
        }
    }

    /// Reads a number by row; an empty cell or an absent column is NaN.
    pub(crate) fn number(&self, field: Field) -> impl Fn(usize) -> f64 + Copy {
        let values = self.numbers(field);
        move |row| values.map_or(f64::NAN, |values| values[row])
    }

    /// Reads a flag by row; an empty cell or an absent column is "no".
    pub(crate) fn flag(&self, field: Field) -> impl Fn(usize) -> bool + Copy {
        let number = self.number(field);
        move |row| number(row) > 0.0
    }

    pub(crate) fn labels(&self, grouping: Grouping) -> &Labels {
        let column = match grouping {
            Grouping::Security => return &self.0.data.ids,
            Grouping::Issuer => return &self.0.data.issuers,
            Grouping::Entity => return &self.0.data.entities,
            Grouping::Country => self.column(Field::Country),
            Grouping::Sector => self.column(Field::Sector),
            Grouping::Industry => self.column(Field::Industry),
            Grouping::Column(index) => self.columns().get(index),
        };
        column.map_or(&self.0.unclassified, Column::labels)
    }

    pub(crate) fn grouping_noun(&self, grouping: Grouping) -> &str {
        match grouping {
            Grouping::Security => "security",
            Grouping::Issuer => "issuer",
            Grouping::Entity => "group entity",
            Grouping::Country => "country",
            Grouping::Sector => "sector",
            Grouping::Industry => "industry",
            Grouping::Column(index) => self.columns().get(index).map_or("group", |column| &column.name),
        }
    }

    /// A group's name for people: codes are spelt out, and a bare key takes its largest security's name.
    pub(crate) fn group_name(&self, grouping: Grouping, code: usize) -> String {
        let labels = self.labels(grouping);
        let label = &*labels.names[code];
        let is_code = label.len() <= 3 || label.bytes().all(|byte| byte.is_ascii_digit());
        match grouping {
            Grouping::Country if is_code && self.countries()[code].is_known() => self.countries()[code].name(),
            Grouping::Sector if is_code => self.sectors()[code].map_or(label, |sector| sector.name()),
            Grouping::Industry if is_code => Sector::industry_name(label).unwrap_or(label),
            Grouping::Security => self.row_of(label).map_or(label, |row| self.name(row)),
            Grouping::Issuer | Grouping::Entity if self.row_of(label).is_some() || is_key(label) => {
                let largest_rows = self.0.entity_names[usize::from(grouping == Grouping::Entity)].get_or_init(|| {
                    let mut rows = vec![0; labels.names.len()];
                    (0..self.len()).rev().for_each(|row| rows[labels.code(row)] = row);
                    rows
                });
                self.cell(Field::Name, largest_rows[code]).map_or(label, |name| name)
            }
            _ => label,
        }
        .into()
    }

    /// By the code of `Grouping::Country`.
    pub(crate) fn countries(&self) -> &[Country] {
        let names = &self.labels(Grouping::Country).names;
        self.0.countries.get_or_init(|| names.iter().map(|name| Country::named(name)).collect())
    }

    /// By the code of `Grouping::Sector`.
    pub(crate) fn sectors(&self) -> &[Option<Sector>] {
        let names = &self.labels(Grouping::Sector).names;
        self.0.sectors.get_or_init(|| names.iter().map(|name| Sector::named(name)).collect())
    }

    /// By row.
    pub(crate) fn markets(&self) -> Option<&[Option<Market>]> {
        self.0.markets.get_or_init(|| Some(self.text(Field::Market)?.decode(Market::named))).as_deref()
    }

    /// By row.
    pub(crate) fn small_caps(&self) -> Option<&[bool]> {
        let is_small = |name: &str| Segment::named(name) == Some(Segment::Small);
        self.0.small_caps.get_or_init(|| Some(self.text(Field::Segment)?.decode(is_small))).as_deref()
    }

    /// By row: whether the security's country is on the list.
    pub(crate) fn in_countries(&self, list: &[Country]) -> Vec<bool> {
        let listed: Vec<_> = self.countries().iter().map(|country| list.contains(country)).collect();
        self.labels(Grouping::Country).codes.iter().map(|&code| listed[code as usize]).collect()
    }
}

fn is_key(label: &str) -> bool {
    !label.contains(' ') && label.bytes().filter(u8::is_ascii_digit).count() >= 3
}
