//! Which header means which column.

use std::sync::LazyLock;

use super::problem::quoted;
use super::{Problem, ReadOptions, Scale, number};
use crate::model::{Field, FieldKind, Vocabulary, fold, listed};

static HEADERS: LazyLock<Vocabulary> =
    LazyLock::new(|| Vocabulary::parse(include_str!("../../assets/vocabulary/headers.txt")));
static KEYS: LazyLock<Vec<String>> = LazyLock::new(|| Field::ALL.iter().map(|field| fold(field.key())).collect());

pub const IDENTIFIERS: [Field; 5] = [Field::Id, Field::Ticker, Field::Isin, Field::Sedol, Field::Name];

fn words(header: &str) -> impl Iterator<Item = &str> {
    header.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty())
}

fn scale_word(word: &str) -> Option<Scale> {
    let exponent = if word == "000" { Some(3) } else { number::exponent_of(word.trim_end_matches('s')) };
    Scale::ALL.into_iter().find(|scale| Some(scale.exponent()) == exponent && scale.exponent() > 0)
}

/// The field that a header means, and how good a spelling of it that is (lower is better).
fn recognise(header: &str) -> Option<(Field, usize)> {
    if header.is_empty() || header.len() > 80 {
        return None;
    }
    let exactly = |text: &str| {
        let folded = fold(text);
        let own_key = KEYS.iter().position(|key| *key == folded).map(|index| (Field::ALL[index], 0));
        own_key.or_else(|| {
            HEADERS.find_ranked(text).and_then(|(entry, rank)| Some((Field::from_key(HEADERS.name(entry))?, rank * 2)))
        })
    };
    let is_unit = |word: &str| {
        number::is_currency(word)
            || scale_word(word).is_some()
            || ["in", "pct", "percent"].contains(&fold(word).as_str())
    };
    let without_unit =
        || words(header.split(['(', '[']).next().unwrap_or(header)).filter(|word| !is_unit(word)).collect::<String>();
    let (field, rank) = exactly(header).or_else(|| exactly(&without_unit()).map(|(field, rank)| (field, rank + 1)))?;
    Some(if field == Field::FloatMcap && header.contains('%') { (Field::Weight, 99) } else { (field, rank) })
}

pub fn known_headers<'a>(cells: impl Iterator<Item = &'a str>) -> usize {
    let mut fields: Vec<_> = cells.filter_map(recognise).map(|(field, _)| field).collect();
    fields.sort_unstable();
    fields.dedup();
    fields.len()
}

/// The unit that a header gives its column, as in "ATVR (%)" or "Market cap (USD m)".
pub fn scale_in_header(field: Field, header: &str) -> Option<Scale> {
    match field.kind() {
        FieldKind::Ratio => (header.contains('%')
            || words(header).any(|word| ["pct", "percent"].contains(&fold(word).as_str())))
        .then_some(Scale::Percent),
        FieldKind::Money => words(header).skip(1).find_map(scale_word),
        _ => None,
    }
}

pub fn position(headers: &[&str], wanted: &str) -> Option<usize> {
    let by_fold = || headers.iter().position(|header| !fold(wanted).is_empty() && fold(header) == fold(wanted));
    headers.iter().position(|header| !header.is_empty() && *header == wanted.trim()).or_else(by_fold)
}

/// Fields with their columns. One column may serve two fields if the user says so.
#[derive(Clone, Debug, Default)]
pub struct Mapping(pub Vec<(Field, usize)>);

impl Mapping {
    /// The user's choices, then for each other field the best-spelt header that is still free.
    pub fn guess(headers: &[&str], options: &ReadOptions) -> Self {
        let mut mapping = Self(
            options.columns.iter().filter_map(|(&field, header)| Some((field, position(headers, header)?))).collect(),
        );
        let mut guesses: Vec<_> =
            headers.iter().enumerate().filter_map(|(column, header)| Some((recognise(header)?, column))).collect();
        guesses.sort_unstable();
        // A column named as the id is still the ticker or the name.
        let is_taken =
            |mapping: &Self, column| mapping.0.iter().any(|&(field, own)| own == column && field != Field::Id);
        for ((field, _), column) in guesses {
            if !options.columns.contains_key(&field) && mapping.column(field).is_none() && !is_taken(&mapping, column) {
                mapping.0.push((field, column));
            }
        }
        mapping.0.sort_by_key(|&(field, column)| (column, field));
        mapping
    }

    pub fn column(&self, field: Field) -> Option<usize> {
        self.0.iter().find(|(own, _)| *own == field).map(|&(_, column)| column)
    }

    pub fn first_of(&self, fields: &[Field]) -> Option<(Field, usize)> {
        fields.iter().find_map(|&field| Some((field, self.column(field)?)))
    }

    pub fn remove(&mut self, field: Field) {
        self.0.retain(|(own, _)| *own != field);
    }

    /// How much a row looks like the header of a list of securities.
    pub fn score(headers: &[&str], options: &ReadOptions) -> usize {
        let mapping = Self::guess(headers, options);
        let is_whole =
            mapping.first_of(&IDENTIFIERS).is_some() && mapping.first_of(&[Field::FloatMcap, Field::Weight]).is_some();
        mapping.0.len() + if is_whole { 100 } else { 0 }
    }

    /// A header that the user named and the file lacks, or one that we use and the file has twice.
    pub fn fault(&self, headers: &[&str], options: &ReadOptions) -> Option<Problem> {
        if let Some((field, header)) =
            options.columns.iter().find(|(field, header)| !header.is_empty() && self.column(**field).is_none())
        {
            let known = listed(headers.iter().filter(|header| !header.is_empty()).map(|header| quoted(header)), 15);
            return Some(Problem::new(format!(
                "there is no column {} to use as {}. The headers are {known}.",
                quoted(header),
                field.key()
            )));
        }
        let &(_, twice) = self.0.iter().find(|&&(_, column)| {
            headers.iter().filter(|header| header.eq_ignore_ascii_case(headers[column])).count() > 1
        })?;
        Some(
            Problem::new("two columns have this header, and we cannot tell which is meant. Rename or delete one.")
                .column(headers[twice]),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_of_synonyms_is_for_a_real_column() {
        for line in include_str!("../../assets/vocabulary/headers.txt").lines().skip(1) {
            let key = line.split('|').next().unwrap();
            assert!(Field::from_key(key).is_some(), "{key}");
        }
    }

    #[test]
    fn units_in_a_header_are_read_and_set_aside() {
        assert_eq!(recognise("Market Cap (USD m)").map(|found| found.0), Some(Field::FloatMcap));
        assert_eq!(recognise("Marktwert in EUR").map(|found| found.0), Some(Field::FloatMcap));
        assert_eq!(scale_in_header(Field::TradedValue, "ATV USD bn"), Some(Scale::Billions));
        assert_eq!(scale_in_header(Field::TradedValue, "atv_6m"), None);
        assert_eq!(scale_in_header(Field::Atvr, "ATVR (%)"), Some(Scale::Percent));
    }
}
