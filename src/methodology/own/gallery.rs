//! The ready-made methodologies. Each is a file like any user's.

use std::sync::LazyLock;

use super::file;
use crate::model::{Methodology, Params};

macro_rules! files {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../../assets/gallery/", $name, ".toml")))),*] };
}

pub const FILES: [(&str, &str); 10] = files!(
    "equal-weight",
    "largest-n",
    "ex-country",
    "country-capped",
    "20-35",
    "5-10-40",
    "select-sector",
    "select-sector-2018",
    "nasdaq-100",
    "sector-neutral-tilt"
);

pub fn gallery() -> &'static [Params] {
    // A test shows that every one of them parses.
    static GALLERY: LazyLock<Vec<Params>> =
        LazyLock::new(|| FILES.iter().filter_map(|(name, text)| file::parse(name, text).ok()).collect());
    &GALLERY
}

/// A book or an entry of the gallery, at its defaults.
pub fn named(name: &str) -> Option<Params> {
    let entry = || gallery().iter().find(|params| params.id().eq_ignore_ascii_case(name.trim())).cloned();
    Methodology::named(name).map(Params::new).or_else(entry)
}
