//! Whether a column's cells bear out what its header seems to say.

use super::codes::has_isin_shape;
use super::sample::Sample;
use crate::import::cells::is_unrated;
use crate::import::date;
use crate::import::headers::Meaning;
use crate::import::number::{self, Readings};
use crate::model::{Country, EsgRating, Field, FieldKind, Market, Sector, Segment, Word};

/// A doubtful header needs most cells to fit. Any other needs one, so that a bad cell is refused and not passed over.
pub fn is_borne_out(meaning: Meaning, sample: &Sample) -> bool {
    let field = meaning.field;
    let is_trusted = match field {
        // "Market" and "Segment" are also common headers for an exchange and a line of business.
        Field::Market | Field::Segment => false,
        _ if sample.header == field.key() => true,
        Field::FloatMcap | Field::Weight => true,
        Field::Name | Field::EsgRating => false,
        _ => field.kind() == FieldKind::Text,
    };
    match meaning.needs_proof {
        true => sample.share(|text| fits(field, text)) > 0.5,
        false => is_trusted || sample.texts.is_empty() || sample.texts.iter().any(|text| fits(field, text)),
    }
}

pub fn is_class(text: &str) -> bool {
    Word::Equity.occurs_in(text) || Word::NonEquity.occurs_in(text) || Word::OtherClassCode.matches(text)
}

pub fn fits(field: Field, text: &str) -> bool {
    match (field, field.kind()) {
        (Field::Isin, _) => has_isin_shape(text),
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
