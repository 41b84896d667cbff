//! The securities that a review starts from.

use std::sync::{Arc, OnceLock, Weak};

use foldhash::HashMap;
use jiff::civil::Date;

use super::{Column, ColumnData, Country, Field, Labels, Market, Sector, Segment, UNCLASSIFIED, fold};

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
    pub headers: Vec<(Field, String)>,
    pub unvalued: Vec<Unvalued>,
}

/// A share that the file lists with a value of 0, or none. An empty cell is NaN.
#[derive(Clone, Debug)]
pub struct Unvalued {
    pub id: Arc<str>,
    pub isin: Option<Arc<str>>,
    pub price: f64,
    pub value: f64,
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
}

/// Securities and their data on one date. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Snapshot {
    shared: Arc<Shared>,
    /// The formulas and scores of a user's methodology. They are numbered after the file's own columns.
    derived: Vec<Arc<Column>>,
    /// While it is watched, takes the fault of the first faulty column that is read.
    watch: Option<Arc<OnceLock<Arc<str>>>>,
}

/// Tells a snapshot from every other, without keeping its data alive.
#[derive(Debug)]
pub struct SnapshotKey(Weak<Shared>);

impl SnapshotKey {
    pub fn is_of(&self, snapshot: &Snapshot) -> bool {
        std::ptr::eq(self.0.as_ptr(), Arc::as_ptr(&snapshot.shared))
    }
}

impl Snapshot {
    pub(super) fn new(data: Columns) -> Self {
        let unclassified = Labels { names: vec![UNCLASSIFIED.into()], codes: vec![0; data.float_mcap.len()] };
        let shared = Arc::new(Shared {
            data,
            unclassified,
            rows_by_id: OnceLock::new(),
            countries: OnceLock::new(),
            sectors: OnceLock::new(),
            markets: OnceLock::new(),
            small_caps: OnceLock::new(),
            entity_names: Default::default(),
        });
        Self { shared, derived: Vec::new(), watch: None }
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
        self.shared.data.as_of
    }

    pub(crate) fn title(&self) -> Option<&str> {
        self.shared.data.title.as_deref()
    }

    pub(super) fn data(&self) -> &Columns {
        &self.shared.data
    }

    pub(crate) fn key(&self) -> SnapshotKey {
        SnapshotKey(Arc::downgrade(&self.shared))
    }

    /// Positive, and in descending order.
    pub(crate) fn float_mcap(&self) -> &[f64] {
        &self.shared.data.float_mcap
    }

    pub(crate) fn id(&self, row: usize) -> &Arc<str> {
        self.shared.data.ids.of(row)
    }

    pub(crate) fn row_of(&self, id: &str) -> Option<usize> {
        self.shared
            .rows_by_id
            .get_or_init(|| (0..self.len()).map(|row| (self.id(row).clone(), row)).collect())
            .get(id)
            .copied()
    }

    /// The name, or the id if there is none.
    pub(crate) fn name(&self, row: usize) -> &Arc<str> {
        self.cell(Field::Name, row).unwrap_or_else(|| self.id(row))
    }

    pub(crate) fn columns(&self) -> &[Column] {
        &self.shared.data.columns
    }

    pub(crate) fn column(&self, field: Field) -> Option<&Column> {
        self.unwatched(field).inspect(|column| self.note_reading(column))
    }

    fn unwatched(&self, field: Field) -> Option<&Column> {
        self.columns().iter().find(|column| column.field == Some(field))
    }

    pub(crate) fn fault(&self, field: Field) -> Option<&Arc<str>> {
        self.unwatched(field)?.fault.as_ref()
    }

    /// What `read` makes of it, or the fault of a column that it read and that cannot be used.
    pub(crate) fn unless_faulty<T>(&self, read: impl FnOnce(&Self) -> T) -> Result<T, Arc<str>> {
        if self.columns().iter().all(|column| column.fault.is_none()) {
            return Ok(read(self));
        }
        let watch = Arc::new(OnceLock::new());
        let outcome = read(&Self { watch: Some(watch.clone()), ..self.clone() });
        watch.get().cloned().map_or(Ok(outcome), Err)
    }

    fn note_reading(&self, column: &Column) {
        if let (Some(watch), Some(fault)) = (&self.watch, &column.fault) {
            watch.get_or_init(|| fault.clone());
        }
    }

    pub(crate) fn unvalued(&self) -> &[Unvalued] {
        &self.shared.data.unvalued
    }

    /// The field that the file gave under this header.
    pub(crate) fn field_headed(&self, header: &str) -> Option<Field> {
        let headers = || self.shared.data.headers.iter().filter(|(_, own)| !own.is_empty());
        let exact = headers().find(|(_, own)| own == header);
        exact.or_else(|| headers().find(|(_, own)| fold(own) == fold(header))).map(|&(field, _)| field)
    }

    /// Every column, in the order of `Grouping::Column`.
    pub(crate) fn all_columns(&self) -> impl Iterator<Item = &Column> {
        self.columns().iter().chain(self.derived.iter().map(|column| &**column))
    }

    pub(crate) fn column_at(&self, index: usize) -> Option<&Column> {
        self.all_columns().nth(index)
    }

    /// A formula or score hides a column of the file that has its name.
    pub(crate) fn column_named(&self, name: &str) -> Option<usize> {
        let derived = self.derived.iter().position(|column| column.name.eq_ignore_ascii_case(name));
        let position = |same: &dyn Fn(&str) -> bool| self.columns().iter().position(|column| same(&column.name));
        (derived.map(|place| self.columns().len() + place))
            .or_else(|| position(&|known| known == name))
            .or_else(|| position(&|known| fold(known) == fold(name)))
            .or_else(|| self.field_headed(name).and_then(|field| position(&|known| known == field.key())))
            .inspect(|&index| self.column_at(index).into_iter().for_each(|column| self.note_reading(column)))
    }

    pub(crate) fn without_derived(&self) -> Self {
        Self { derived: Vec::new(), ..self.clone() }
    }

    pub(crate) fn derive(&mut self, column: Column) {
        self.derived.push(Arc::new(column));
    }

    pub(crate) fn has(&self, field: Field) -> bool {
        self.unwatched(field).is_some()
    }

    /// Whether a column of text tells some securities from others.
    pub(crate) fn varies_by(&self, field: Field) -> bool {
        self.text(field).is_some_and(|labels| labels.names.len() > 1)
    }

    pub(crate) fn text(&self, field: Field) -> Option<&Labels> {
        match &self.column(field)?.data {
            ColumnData::Text(labels) => Some(labels),
            ColumnData::Numbers(..) => None,
        }
    }

    /// A text cell, unless it is empty.
    pub(crate) fn cell(&self, field: Field, row: usize) -> Option<&Arc<str>> {
        self.text(field).map(|labels| labels.of(row)).filter(|text| !text.is_empty())
    }

    pub(crate) fn numbers(&self, field: Field) -> Option<&[f64]> {
        self.column(field)?.numbers()
    }

    /// Reads a number by row; an empty cell or an absent column is NaN.
    pub(crate) fn number(&self, field: Field) -> impl Fn(usize) -> f64 + Copy {
        let column = self.unwatched(field);
        let values = column.and_then(Column::numbers);
        // A faulty column counts as read only once a cell is.
        move |row| {
            values.map_or_else(
                || {
                    column.into_iter().for_each(|column| self.note_reading(column));
                    f64::NAN
                },
                |values| values[row],
            )
        }
    }

    /// Reads a flag by row; an empty cell or an absent column is "no".
    pub(crate) fn flag(&self, field: Field) -> impl Fn(usize) -> bool + Copy {
        let number = self.number(field);
        move |row| number(row) > 0.0
    }

    pub(crate) fn labels(&self, grouping: Grouping) -> &Labels {
        let column = match grouping {
            Grouping::Security => return &self.shared.data.ids,
            Grouping::Issuer => return &self.shared.data.issuers,
            Grouping::Entity => return &self.shared.data.entities,
            Grouping::Country => self.column(Field::Country),
            Grouping::Sector => self.column(Field::Sector),
            Grouping::Industry => self.column(Field::Industry),
            Grouping::Column(index) => self.column_at(index),
        };
        column.map_or(&self.shared.unclassified, Column::labels)
    }

    pub(crate) fn grouping_noun(&self, grouping: Grouping) -> &str {
        match grouping {
            Grouping::Security => "security",
            Grouping::Issuer => "issuer",
            Grouping::Entity => "group entity",
            Grouping::Country => "country",
            Grouping::Sector => "sector",
            Grouping::Industry => "industry",
            Grouping::Column(index) => self.column_at(index).map_or("group", |column| &column.name),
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
                let largest_rows =
                    self.shared.entity_names[usize::from(grouping == Grouping::Entity)].get_or_init(|| {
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
        self.shared.countries.get_or_init(|| names.iter().map(|name| Country::named(name)).collect())
    }

    /// By the code of `Grouping::Sector`.
    pub(crate) fn sectors(&self) -> &[Option<Sector>] {
        let names = &self.labels(Grouping::Sector).names;
        self.shared.sectors.get_or_init(|| names.iter().map(|name| Sector::named(name)).collect())
    }

    /// By row.
    pub(crate) fn markets(&self) -> Option<&[Option<Market>]> {
        self.shared.markets.get_or_init(|| Some(self.text(Field::Market)?.decode(Market::named))).as_deref()
    }

    /// By row.
    pub(crate) fn small_caps(&self) -> Option<&[bool]> {
        let is_small = |name: &str| Segment::named(name) == Some(Segment::Small);
        self.shared.small_caps.get_or_init(|| Some(self.text(Field::Segment)?.decode(is_small))).as_deref()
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
