//! Codes of sectors and industries that are not those of GICS, though they look alike.

use std::sync::Arc;

use crate::import::table::Table;
use crate::model::{Field, Labels, Sector, fold, words};

/// The first two digits of a code of the Industry Classification Benchmark, since 2019, and the nearest GICS sector.
const ICB: [(&str, Sector); 11] = [
    ("10", Sector::InformationTechnology),
    ("15", Sector::CommunicationServices),
    ("20", Sector::HealthCare),
    ("30", Sector::Financials),
    ("35", Sector::RealEstate),
    ("40", Sector::ConsumerDiscretionary),
    ("45", Sector::ConsumerStaples),
    ("50", Sector::Industrials),
    ("55", Sector::Materials),
    ("60", Sector::Energy),
    ("65", Sector::Utilities),
];
const INDUSTRY_GROUPS: [&str; 27] = [
    "1010", "1510", "2010", "2020", "2030", "2510", "2520", "2530", "2540", "2550", "3010", "3020", "3030", "3510",
    "3520", "4010", "4020", "4030", "4040", "4510", "4520", "4530", "5010", "5020", "5510", "6010", "6020",
];

#[derive(Clone, Copy, PartialEq)]
pub enum Scheme {
    Icb,
    Unknown,
}

fn is_code(text: &str) -> bool {
    matches!(text.len(), 2 | 4 | 6 | 8) && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_gics(code: &str) -> bool {
    match code.len() {
        2 => Sector::named(code).is_some(),
        4 => INDUSTRY_GROUPS.contains(&code),
        _ => Sector::industry_name(code).is_some(),
    }
}

fn icb_sector(code: &str) -> Option<Sector> {
    // Its older codes have four digits too, but seldom a tens digit alone in the middle, as in 3010.
    let is_level = code.len() == 2 || code.as_bytes()[2] != b'0' && [b'0', b'5'].contains(&code.as_bytes()[3]);
    ICB.iter().find(|(start, _)| is_level && code.starts_with(start)).map(|&(_, sector)| sector)
}

/// `None` for GICS, and for names.
pub fn of(table: &Table, column: usize, labels: &Labels) -> Option<Scheme> {
    let codes: Vec<_> = labels.names.iter().filter(|name| is_code(name)).collect();
    let says = |header: &str, word: &str| words(header).any(|own| fold(own) == word) || fold(header).starts_with(word);
    let header = table.header(column);
    if codes.len() * 2 < labels.names.len() || says(header, "gics") {
        return None;
    }
    let mostly = |passes: fn(&str) -> bool| codes.iter().filter(|code| passes(code)).count() * 10 >= codes.len() * 9;
    let is_named = says(header, "icb") || table.headers().iter().any(|own| fold(own).contains("supersector"));
    let has_icb_only = codes.iter().any(|code| code.starts_with("65"));
    if mostly(is_gics) && !is_named && !has_icb_only {
        return None;
    }
    Some(if mostly(|code| icb_sector(code).is_some()) { Scheme::Icb } else { Scheme::Unknown })
}

impl Scheme {
    /// So that no code is taken for one of GICS.
    pub fn rename(self, field: Field, labels: &Labels) -> Labels {
        labels.renamed(|code| -> Arc<str> {
            let name = &labels.names[code];
            match (self, field, is_code(name).then(|| icb_sector(name))) {
                (_, _, None) => name.clone(),
                (Self::Icb, Field::Sector, Some(Some(sector))) => sector.name().into(),
                (Self::Icb, ..) => format!("ICB {name}").into(),
                (Self::Unknown, ..) => format!("Code {name}").into(),
            }
        })
    }

    pub fn note(self, field: Field) -> &'static str {
        match (self, field) {
            (Self::Icb, Field::Sector) => "its codes are ICB's, and each was read as the nearest GICS sector.",
            (Self::Icb, _) => "its codes are ICB's. Each is a group of its own, and no GICS industry.",
            (Self::Unknown, _) => "its codes are not those of GICS. Each is a group of its own.",
        }
    }
}
