//! Whether a column's cells bear out what its header seems to say.

use crate::import::cells::{is_blank, is_unrated};
use crate::import::headers::Meaning;
use crate::import::mapping::{IDENTIFIERS, Mapping};
use crate::import::number::{self, Readings};
use crate::import::table::Table;
use crate::import::{Problem, date};
use crate::model::{Country, EsgRating, Field, FieldKind, Market, Sector, Segment, Word};

const SAMPLE: usize = 200;

/// Maps the table's columns, and notes each header that was passed over because of its cells.
pub fn map_columns(table: &mut Table) {
    let mut misfits = Vec::new();
    let mut mapping = Mapping::guess(&table.headers(), &table.source.options, |meaning, column| {
        let fits = is_borne_out(table, meaning, column);
        misfits.extend((!fits && !meaning.needs_proof).then_some((meaning.field, column)));
        fits
    });
    for (field, column) in misfits {
        if mapping.0.iter().all(|&(_, own)| own != column) {
            let (key, meaning) = (field.key(), field.meaning());
            let message = format!("its cells do not suit {key} ({meaning}), so it is kept as an ordinary column.");
            table.notes.push(Problem::new(message).column(table.header(column)));
        }
    }
    if let (None, Some(issuers)) = (mapping.first_of(&IDENTIFIERS), mapping.column(Field::Issuer)) {
        mapping.0.push((Field::Name, issuers));
    }
    table.mapping = mapping;
}

/// A doubtful header needs most cells to fit. Any other needs one, so that a bad cell is refused and not passed over.
fn is_borne_out(table: &Table, meaning: Meaning, column: usize) -> bool {
    let field = meaning.field;
    let is_trusted = match field {
        // "Market" and "Segment" are also common headers for an exchange and a line of business.
        Field::Market | Field::Segment => false,
        _ if table.header(column) == field.key() => true,
        Field::FloatMcap | Field::Weight => true,
        Field::Name | Field::EsgRating => false,
        _ => field.kind() == FieldKind::Text,
    };
    if is_trusted && !meaning.needs_proof {
        return true;
    }
    let is_empty = |text: &str| if field.kind() == FieldKind::Text { is_blank(text) } else { number::is_missing(text) };
    let rows = table.rows.iter().step_by(table.rows.len() / SAMPLE + 1);
    let sample: Vec<_> = rows.map(|&row| table.grid.cell(row, column)).filter(|text| !is_empty(text)).collect();
    let mut fitting = sample.iter().filter(|text| fits(field, text));
    if meaning.needs_proof { fitting.count() * 2 > sample.len() } else { sample.is_empty() || fitting.next().is_some() }
}

pub fn is_isin(text: &str) -> bool {
    let is_code = text.bytes().all(|byte| byte.is_ascii_alphanumeric());
    is_code && matches!(text.as_bytes(), [b'A'..=b'Z', b'A'..=b'Z', middle @ .., b'0'..=b'9'] if middle.len() == 9)
}

pub fn fits(field: Field, text: &str) -> bool {
    match (field, field.kind()) {
        (Field::Isin, _) => is_isin(text),
        (Field::Country, _) => Country::named(text).is_known(),
        (Field::Market, _) => Market::named(text).is_some(),
        (Field::Segment, _) => Segment::named(text).is_some(),
        (Field::Sector, _) => Sector::named(text).is_some(),
        (Field::Industry, _) => Sector::named(text).is_none() || Sector::industry_name(text).is_some(),
        (Field::Exchange, _) => !fits(Field::Country, text) && !number::is_number(text),
        (Field::AssetClass, _) => Word::Equity.occurs_in(text) || Word::NonEquity.occurs_in(text),
        (Field::EsgRating, _) => EsgRating::named(text).is_some() || is_unrated(text),
        (_, FieldKind::Text) => !number::is_number(text),
        (_, FieldKind::Flag) => Word::yes_or_no(text).is_some(),
        (_, FieldKind::Date) => date::parse_cell(text) != Readings::NONE,
        (_, FieldKind::Number | FieldKind::Money | FieldKind::Ratio) => number::is_number(text),
    }
}
