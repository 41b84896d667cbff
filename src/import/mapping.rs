//! Which column serves as which field.

use super::headers::{self, Meaning};
use super::preview::column_name;
use super::problem::quoted;
use super::{Problem, ReadOptions};
use crate::model::{Field, fold, listed};

pub const IDENTIFIERS: [Field; 5] = [Field::Id, Field::Ticker, Field::Isin, Field::Sedol, Field::Name];
/// The score of a header that has both an identifier and a value.
pub const WHOLE: usize = 100;

/// By its header, or as "Column 3".
pub fn position(headers: &[&str], wanted: &str) -> Option<usize> {
    let by_fold = || headers.iter().position(|header| !fold(wanted).is_empty() && fold(header) == fold(wanted));
    let by_place = || {
        let place: usize = fold(wanted).strip_prefix("column")?.parse().ok()?;
        place.checked_sub(1).filter(|&column| column < headers.len())
    };
    headers.iter().position(|header| !header.is_empty() && *header == wanted.trim()).or_else(by_fold).or_else(by_place)
}

/// Fields with their columns. One column may serve two fields if the user says so.
#[derive(Clone, Debug, Default)]
pub struct Mapping(pub Vec<(Field, usize)>);

impl Mapping {
    /// The user's choices, then for each other field the best-spelt header that is still free and whose cells `fit`.
    pub fn guess(headers: &[&str], options: &ReadOptions, mut fit: impl FnMut(Meaning, usize) -> bool) -> Self {
        let mut mapping = Self(
            options.columns.iter().filter_map(|(&field, header)| Some((field, position(headers, header)?))).collect(),
        );
        let meanings = |column: usize| headers::meanings(headers[column]).into_iter().map(move |own| (own, column));
        let mut guesses: Vec<_> = (0..headers.len()).flat_map(meanings).collect();
        guesses.sort_unstable();
        guesses.dedup();
        // A column named as the id is still the ticker or the name.
        let is_taken =
            |mapping: &Self, column| mapping.0.iter().any(|&(field, own)| own == column && field != Field::Id);
        for (meaning @ Meaning { field, .. }, column) in guesses {
            let is_open = !options.columns.contains_key(&field) && mapping.column(field).is_none();
            if is_open && !is_taken(&mapping, column) && fit(meaning, column) {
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
        let mapping = Self::guess(headers, options, |_, _| true);
        let is_whole =
            mapping.first_of(&IDENTIFIERS).is_some() && mapping.first_of(&[Field::FloatMcap, Field::Weight]).is_some();
        mapping.0.iter().filter(|(field, _)| *field != Field::Shares).count() + if is_whole { WHOLE } else { 0 }
    }

    /// A header that the user named and the file lacks.
    pub fn fault(&self, headers: &[&str], options: &ReadOptions) -> Option<Problem> {
        let (field, header) =
            options.columns.iter().find(|(field, header)| !header.is_empty() && self.column(**field).is_none())?;
        let known = listed((0..headers.len()).map(|column| quoted(&column_name(headers, column))), 15);
        let (header, key) = (quoted(header), field.key());
        Some(Problem::new(format!("there is no column {header} to use as {key}. The headers are {known}.")))
    }

    pub fn has_column(&self, column: usize) -> bool {
        self.0.iter().any(|&(_, own)| own == column)
    }
}
