//! The list of built-in methodologies.

use std::sync::LazyLock;

use super::{capped, fem_select, fm100, value_select, workforce, yield_low_vol};
use crate::model::{Book, Methodology};

static BOOKS: [&Book; 6] =
    [&fm100::BOOK, &fem_select::BOOK, &value_select::BOOK, &yield_low_vol::BOOK, &workforce::BOOK, &capped::BOOK];
static METHODOLOGIES: LazyLock<[&Methodology; BOOKS.len()]> = LazyLock::new(|| BOOKS.map(|book| book.methodology));

pub static IDS: LazyLock<[&str; BOOKS.len()]> = LazyLock::new(|| BOOKS.map(|book| book.methodology.id));

/// The one that takes any weights file.
pub static CAPPED: &Methodology = capped::BOOK.methodology;

pub fn book_of(methodology: &Methodology) -> Option<&'static Book> {
    BOOKS.into_iter().find(|book| book.methodology == methodology)
}

impl Methodology {
    /// Every methodology.
    pub fn all() -> &'static [&'static Self] {
        &*METHODOLOGIES
    }

    /// The methodology with this id, such as `fm100`.
    pub fn named(id: &str) -> Option<&'static Self> {
        Self::all().iter().copied().find(|methodology| methodology.id.eq_ignore_ascii_case(id.trim()))
    }
}
