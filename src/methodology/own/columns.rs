//! Finds the columns, groupings and groups that a methodology file names.

use std::borrow::Cow;

use super::fault::nearest;
use super::form::Wanted;
use crate::model::{
    ColumnData, Country, EsgRating, Field, Grouping, Labels, Market, Sector, Segment, Snapshot, Unit, Word,
    capitalised, listed,
};

#[derive(Clone, Copy)]
pub enum Cells<'a> {
    Numbers(Unit, &'a [f64]),
    /// An empty cell is the empty name.
    Text(Option<Field>, &'a Labels),
}

const SIZE: &str = "float_mcap";
/// Every snapshot has these, since each defaults to the one before.
const KEYS: [(&str, Grouping); 4] = [
    ("security", Grouping::Security),
    ("id", Grouping::Security),
    ("issuer", Grouping::Issuer),
    ("group", Grouping::Entity),
];

fn key_grouping(name: &str) -> Option<Grouping> {
    KEYS.into_iter().find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, grouping)| grouping)
}

pub fn is_size(name: &str) -> bool {
    name.eq_ignore_ascii_case(SIZE)
}

pub fn cells<'a>(snapshot: &'a Snapshot, name: &str) -> Option<Cells<'a>> {
    if let Some(grouping) = key_grouping(name) {
        return Some(Cells::Text(Some(Field::Id), snapshot.labels(grouping)));
    }
    let Some(column) = snapshot.column_named(name).and_then(|index| snapshot.column_at(index)) else {
        let field = if is_size(name) { Some(Field::FloatMcap) } else { snapshot.field_headed(name) };
        return match field? {
            Field::FloatMcap => Some(Cells::Numbers(Unit::Money, snapshot.float_mcap())),
            Field::Id => cells(snapshot, "id"),
            _ => None,
        };
    };
    Some(match &column.data {
        ColumnData::Numbers(unit, values) => Cells::Numbers(*unit, values),
        ColumnData::Text(labels) => Cells::Text(column.field, labels),
    })
}

impl<'a> Cells<'a> {
    /// Text counts if all of it is ratings, or yes and no, or dates, or numbers. The error is a cell that is none of them.
    pub fn as_numbers(self) -> Result<(Unit, Cow<'a, [f64]>), &'a str> {
        let (field, labels) = match self {
            Self::Numbers(unit, values) => return Ok((unit, values.into())),
            Self::Text(field, labels) => (field, labels),
        };
        let filled = || labels.names.iter().filter(|name| !name.is_empty());
        let fits = |unit: &Unit| filled().all(|name| unit.read(name).is_some());
        let unit = match field {
            Some(Field::EsgRating) => Some(Unit::Rating),
            _ => [Unit::Plain, Unit::Flag, Unit::Date, Unit::Rating].into_iter().find(fits),
        };
        let unit = unit.ok_or_else(|| filled().find(|name| Unit::parse(name).is_none()).map_or("", |name| name))?;
        let empty = if unit == Unit::Flag { 0.0 } else { f64::NAN };
        Ok((unit, labels.decode(|name| unit.read(name).unwrap_or(empty)).into()))
    }
}

/// By row. The error is a clause on why not.
pub fn numbers<'a>(snapshot: &'a Snapshot, name: &str) -> Result<(Unit, Cow<'a, [f64]>), String> {
    let cells = cells(snapshot, name).ok_or_else(|| absent(snapshot, name))?;
    cells.as_numbers().map_err(|text| format!("it needs numbers, but the column {name} has text such as \"{text}\""))
}

pub fn grouping(snapshot: &Snapshot, name: &str) -> Result<Grouping, String> {
    let by_column = |index| match snapshot.column_at(index).and_then(|column| column.field) {
        Some(Field::Country) => Grouping::Country,
        Some(Field::Sector) => Grouping::Sector,
        Some(Field::Industry) => Grouping::Industry,
        Some(Field::Issuer) => Grouping::Issuer,
        Some(Field::Group) => Grouping::Entity,
        _ => Grouping::Column(index),
    };
    key_grouping(name).or_else(|| snapshot.column_named(name).map(by_column)).map_or_else(
        || match cells(snapshot, name) {
            Some(Cells::Text(..)) => Ok(Grouping::Security),
            Some(Cells::Numbers(..)) => Err(format!("{name} does not divide securities into groups")),
            None => Err(absent(snapshot, name)),
        },
        Ok,
    )
}

/// The name by which a file refers to a grouping.
pub fn name_of(snapshot: &Snapshot, grouping: Grouping) -> &str {
    KEYS.into_iter().find(|(_, own)| *own == grouping).map_or_else(|| snapshot.grouping_noun(grouping), |(key, _)| key)
}

pub fn absent(snapshot: &Snapshot, name: &str) -> String {
    format!("there is no column {name}; the nearest is {}", nearest(name, names(snapshot, Wanted::Any)))
}

/// The columns that suit a use, the likeliest first.
pub fn names(snapshot: &Snapshot, wanted: Wanted) -> Vec<&str> {
    let is_text = |data: &ColumnData| matches!(data, ColumnData::Text(_) | ColumnData::Numbers(Unit::Flag, _));
    let suits = |field: Option<Field>, data: &ColumnData| match wanted {
        _ if matches!(field, Some(Field::Issuer | Field::Group)) => false,
        Wanted::Any => true,
        Wanted::Numbers => field == Some(Field::EsgRating) || !is_text(data),
        Wanted::Groups => {
            is_text(data) && !matches!(field, Some(Field::Name | Field::Ticker | Field::Isin | Field::Sedol))
        }
    };
    let columns = snapshot.all_columns().filter(|column| suits(column.field, &column.data));
    let (first, rest): (Vec<_>, Vec<_>) =
        columns.partition(|column| matches!(column.field, Some(Field::Country | Field::Sector | Field::Industry)));
    let always: &[&str] = match wanted {
        Wanted::Any => &["security", "issuer", "group", SIZE],
        Wanted::Numbers => &[SIZE],
        Wanted::Groups => &["security", "issuer", "group"],
    };
    let first = first.into_iter().map(|column| column.name.as_str());
    first.chain(always.iter().copied()).chain(rest.into_iter().map(|column| column.name.as_str())).collect()
}

/// A column's name for people.
pub fn label(name: &str) -> String {
    Field::from_key(&name.to_lowercase()).map_or_else(|| capitalised(name), |field| field.label().into())
}

/// Whether a cell of this field says what the user wrote, in any of its spellings.
pub fn spelling_of(field: Option<Field>, wanted: &str) -> impl Fn(&str) -> bool {
    let meaning: fn(&str) -> Option<String> = match field {
        Some(Field::Country) => {
            |text| Some(Country::named(text)).filter(Country::is_known).map(|own| own.name().into())
        }
        Some(Field::Sector) => |text| Sector::named(text).map(|sector| sector.name().into()),
        Some(Field::Industry) => |text| Sector::industry_name(text).map(String::from),
        Some(Field::Market) => |text| Market::named(text).map(|market| market.code().into()),
        Some(Field::Segment) => |text| Segment::named(text).map(|segment| format!("{segment:?}")),
        Some(Field::EsgRating) => |text| EsgRating::named(text).map(|rating| rating.0.to_string()),
        Some(field) if Unit::of(field) != Unit::Flag => |_| None,
        _ => |text| Word::yes_or_no(text).filter(|_| text.len() > 1).map(|flag| flag.to_string()),
    };
    let (wanted, meant) = (wanted.trim(), meaning(wanted.trim()));
    let lower = wanted.to_lowercase();
    move |text| match &meant {
        Some(_) => meaning(text) == meant,
        None => {
            if wanted.is_ascii() {
                text.eq_ignore_ascii_case(wanted)
            } else {
                text.to_lowercase() == lower
            }
        }
    }
}

/// The groups that a list names.
pub struct Listed {
    /// By code: its place in the list.
    pub places: Vec<Option<usize>>,
    /// Says what in the list is neither in the snapshot nor a name that we know.
    pub warning: Option<String>,
}

pub fn find_groups(snapshot: &Snapshot, grouping: Grouping, list: &[impl AsRef<str>]) -> Listed {
    let (labels, field) = (snapshot.labels(grouping), field_of(snapshot, grouping));
    let (mut places, mut strangers) = (vec![None; labels.names.len()], Vec::new());
    for (place, wanted) in list.iter().map(AsRef::as_ref).enumerate() {
        let country = (grouping == Grouping::Country).then(|| Country::named(wanted)).filter(Country::is_known);
        let is_spelling = spelling_of(field, wanted);
        // A long list of ids is found by bisection, and countries by what the snapshot has already worked out.
        let codes: Vec<_> = match (&country, labels.find(wanted)) {
            (Some(country), _) => (0..places.len()).filter(|&code| snapshot.countries()[code] == *country).collect(),
            (None, Some(code)) if field == Some(Field::Id) => vec![code],
            _ => (0..places.len()).filter(|&code| is_spelling(&labels.names[code])).collect(),
        };
        let is_known = country.is_some() || grouping == Grouping::Sector && Sector::named(wanted).is_some();
        strangers.extend((codes.is_empty() && !is_known).then_some(wanted));
        codes.into_iter().for_each(|code| places[code] = Some(place));
    }
    let warning = strangers.first().map(|first| {
        let (noun, near) = (snapshot.grouping_noun(grouping), nearest(first, labels.names.iter().map(|name| &**name)));
        let quoted = listed(strangers.iter().map(|name| format!("\"{name}\"")), 4);
        format!("The snapshot has no {noun} {quoted}. The nearest to \"{first}\" is \"{near}\".")
    });
    Listed { places, warning }
}

fn field_of(snapshot: &Snapshot, grouping: Grouping) -> Option<Field> {
    match grouping {
        Grouping::Security | Grouping::Issuer | Grouping::Entity => Some(Field::Id),
        Grouping::Country => Some(Field::Country),
        Grouping::Sector => Some(Field::Sector),
        Grouping::Industry => Some(Field::Industry),
        Grouping::Column(index) => snapshot.column_at(index)?.field,
    }
}
