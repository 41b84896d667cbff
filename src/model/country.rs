//! A country, whatever name or code a file gives it.

use std::sync::{Arc, LazyLock};

use super::{Vocabulary, fold};

static COUNTRIES: LazyLock<Vocabulary> =
    LazyLock::new(|| Vocabulary::parse(include_str!("../../assets/vocabulary/countries.txt")));

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Country {
    Known(usize),
    /// Outside our table, such as an invented country in a lesson. Holds the folded name.
    Other(Arc<str>),
}

impl Country {
    pub fn named(text: &str) -> Self {
        COUNTRIES.find(text).map_or_else(|| Self::Other(fold(text).into()), Self::Known)
    }

    pub fn world() -> Self {
        Self::named("World")
    }

    pub fn is_known(&self) -> bool {
        matches!(self, Self::Known(_))
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Known(entry) => COUNTRIES.name(*entry),
            Self::Other(name) => name,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_aliases_and_codes_meet() {
        for spelling in ["Korea (South)", "Korea, Rep.", "KR", "kor", "Südkorea", "Corea", "Corée du Sud"] {
            assert_eq!(Country::named(spelling).name(), "Korea", "{spelling}");
        }
        assert_eq!(Country::named("NA").name(), "Namibia");
        assert_eq!(Country::named("Atlantis"), Country::named("ATLANTIS"));
    }
}
