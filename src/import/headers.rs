//! What a header may mean, going by its spelling alone.

use std::sync::LazyLock;

use foldhash::HashMap;

use super::{Scale, number};
use crate::model::{Field, FieldKind, Vocabulary, Word, fold, words};

/// How many rows from the top may be the header.
pub const HEADER_SEARCH: usize = 100;
const LONGEST_HEADER: usize = 100;
/// Added to a rank, it puts a header behind every listed spelling.
const LAST_RESORT: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Meaning {
    /// How good a spelling of the field the header is; lower is better.
    pub rank: usize,
    pub field: Field,
    /// The header has other meanings too, so the cells must bear this one out.
    pub needs_proof: bool,
}

static MEANINGS: LazyLock<HashMap<String, Vec<Meaning>>> = LazyLock::new(|| {
    let synonyms = include_str!("../../assets/vocabulary/headers.txt").lines().filter(|line| !line.starts_with('#'));
    let mut meanings: HashMap<_, Vec<_>> = HashMap::default();
    for line in Field::ALL.iter().map(|field| field.key()).chain(synonyms) {
        let Some(field) = line.split('|').next().and_then(Field::from_key) else { continue };
        for (place, spelling) in line.split('|').enumerate() {
            let meaning = Meaning { rank: place * 2, field, needs_proof: spelling.ends_with('?') };
            meanings.entry(fold(spelling)).or_default().push(meaning);
        }
    }
    meanings
});

static OTHER_HEADERS: LazyLock<Vocabulary> =
    LazyLock::new(|| Vocabulary::parse(include_str!("../../assets/vocabulary/other_headers.txt")));

fn scale_word(word: &str) -> Option<Scale> {
    let in_thousands = ["000", "000s", "TEUR", "TCHF", "TUSD"].contains(&word);
    let exponent = if in_thousands { Some(3) } else { number::exponent_of(word.trim_end_matches('s')) };
    Scale::ALL.into_iter().find(|scale| Some(scale.exponent()) == exponent && scale.exponent() > 0)
}

fn before_brackets(header: &str) -> &str {
    header.split(['(', '[']).next().unwrap_or(header)
}

/// A unit, a date or a word of no weight.
fn is_incidental(word: &str) -> bool {
    let is_unit = number::is_currency(word) || scale_word(word).is_some();
    is_unit || word.bytes().all(|byte| byte.is_ascii_digit()) || Word::HeaderFiller.matches(word)
}

/// The header is taken whole, then without its brackets, then without the incidental words at either end.
pub fn meanings(header: &str) -> Vec<Meaning> {
    // Every cell of a file's first rows is asked, and most are figures.
    if header.len() > LONGEST_HEADER || header.bytes().all(|byte| byte.is_ascii_digit() || b".,-".contains(&byte)) {
        return Vec::new();
    }
    let is_percent = header.contains('%');
    let trimmed = || {
        let words: Vec<_> = words(before_brackets(header)).collect();
        let before = words.iter().take_while(|word| is_incidental(word)).count();
        let after = words.iter().rev().take_while(|word| is_incidental(word)).count();
        let mut spans = (0..=before).flat_map(|from| (0..=after).map(move |cut| (from, cut)));
        spans.find_map(|(from, cut)| MEANINGS.get(&fold(&words.get(from..words.len() - cut)?.concat())))
    };
    let Some((found, penalty)) = MEANINGS.get(&fold(header)).map(|own| (own, 0)).or_else(|| Some((trimmed()?, 1)))
    else {
        let is_bare_percent = is_percent && !number::is_number(header) && words(header).all(is_incidental);
        let weight = Meaning { rank: LAST_RESORT, field: Field::Weight, needs_proof: true };
        return is_bare_percent.then_some(weight).into_iter().collect();
    };
    // "Market value currency" may be a column of amounts, or one of currencies.
    let names_currency = penalty > 0 && Word::Currency.occurs_in(before_brackets(header));
    let adjusted = |&Meaning { rank, field, needs_proof }: &Meaning| {
        let own = Meaning { rank: rank + penalty, field, needs_proof: needs_proof || names_currency };
        match field {
            Field::FloatMcap | Field::Name if is_percent => {
                Some(Meaning { field: Field::Weight, rank: LAST_RESORT, ..own })
            }
            Field::FloatMcap if Word::Local.occurs_in(header) => Some(Meaning { rank: rank + LAST_RESORT, ..own }),
            // "Price %" is a change of price.
            Field::Price if is_percent => None,
            _ if field.kind() == FieldKind::Text && (is_percent || names_currency) => None,
            _ => Some(own),
        }
    };
    found.iter().filter_map(adjusted).collect()
}

/// The meanings of a header's parts, where it comes with its translation, as in "市盈率 P/E" or "Land / Country".
pub fn translated_meanings(header: &str) -> Vec<Meaning> {
    let is_foreign = |c: char| c >= '\u{370}' && c.is_alphabetic();
    let parts: Vec<_> = header.split(" / ").flat_map(|part| part.split(|c| c == '\n' || is_foreign(c))).collect();
    let parts = parts.iter().filter(|part| parts.len() > 1 && part.contains(char::is_alphabetic));
    parts.flat_map(|part| meanings(part.trim_matches([' ', '(', ')']))).collect()
}

/// How many different fields these cells name.
pub fn count_known<'a>(cells: impl Iterator<Item = &'a str>) -> usize {
    let mut fields: Vec<_> = cells.filter_map(|cell| Some(meanings(cell).into_iter().min()?.field)).collect();
    fields.sort_unstable();
    fields.dedup();
    fields.len()
}

/// A cell such as "USD m" or "(%)", in a row of units under the header.
pub fn is_unit(cell: &str) -> bool {
    let is_unit_word = |word: &str| number::is_currency(word) || scale_word(word).is_some();
    !number::is_number(cell)
        && words(cell).all(|word| is_unit_word(word) || Word::HeaderFiller.matches(word))
        && (says_percent(cell) || cell.contains(['$', '€', '£']) || words(cell).any(is_unit_word))
}

pub fn says_percent(header: &str) -> bool {
    header.contains(['%', '％']) || words(header).any(|word| ["pct", "percent"].contains(&fold(word).as_str()))
}

/// The unit that a header gives its column, as in "ATVR (%)" or "Market cap (USD m)".
pub fn scale(field: Field, header: &str) -> Option<Scale> {
    match field.kind() {
        FieldKind::Ratio => says_percent(header).then_some(Scale::Percent),
        FieldKind::Money => words(header).skip(1).find_map(scale_word),
        _ => None,
    }
}

/// The best-spelt header for a column of an indicator or event file.
pub fn find_other(headers: &[&str], column: &str) -> Option<usize> {
    let rank = |header: &str| {
        let (entry, rank) = OTHER_HEADERS.find_ranked(before_brackets(header))?;
        (OTHER_HEADERS.name(entry) == column).then_some(rank)
    };
    let ranked = headers.iter().enumerate().filter_map(|(index, header)| Some((rank(header)?, index)));
    ranked.min().map(|(_, index)| index)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn best(header: &str) -> Option<Field> {
        meanings(header).into_iter().min().map(|meaning| meaning.field)
    }

    #[test]
    fn every_line_of_synonyms_is_for_a_real_column() {
        for line in include_str!("../../assets/vocabulary/headers.txt").lines().filter(|line| !line.starts_with('#')) {
            let key = line.split('|').next().unwrap();
            assert!(Field::from_key(key).is_some(), "{key}");
        }
    }

    #[test]
    fn no_header_means_two_columns_without_proof() {
        for (spelling, meanings) in MEANINGS.iter() {
            let certain: Vec<_> = meanings.iter().filter(|meaning| !meaning.needs_proof).collect();
            assert!(certain.iter().all(|meaning| meaning.field == certain[0].field), "{spelling}: {certain:?}");
        }
    }

    #[test]
    fn units_dates_and_filler_in_a_header_are_set_aside() {
        for header in ["Market Cap (USD m)", "Marktwert in EUR", "Market value as of 31/12/2025", "Base Market Value"] {
            assert_eq!(best(header), Some(Field::FloatMcap), "{header}");
        }
        for header in ["Constituent Weighting", "% of market value", "Weight in %", "Holding %", "%"] {
            assert_eq!(best(header), Some(Field::Weight), "{header}");
        }
        for header in ["Fund Ticker", "Market Currency", "Notional Value", "Price %", "5%"] {
            assert_eq!(best(header), None, "{header}");
        }
    }

    #[test]
    fn a_header_gives_its_unit() {
        assert_eq!(scale(Field::TradedValue, "ATV USD bn"), Some(Scale::Billions));
        assert_eq!(scale(Field::FloatMcap, "Kurswert TEUR"), Some(Scale::Thousands));
        assert_eq!(scale(Field::TradedValue, "atv_6m"), None);
        assert_eq!(scale(Field::Atvr, "ATVR (%)"), Some(Scale::Percent));
    }
}
