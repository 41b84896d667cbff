//! The fixed classifications of a security: sector, market, size segment and ESG rating.

use std::sync::LazyLock;

use super::{Vocabulary, Word};

static SECTORS: LazyLock<Vocabulary> =
    LazyLock::new(|| Vocabulary::parse(include_str!("../../assets/vocabulary/sectors.txt")));
static INDUSTRIES: LazyLock<Vocabulary> =
    LazyLock::new(|| Vocabulary::parse(include_str!("../../assets/vocabulary/industries.txt")));

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sector {
    Energy,
    Materials,
    Industrials,
    ConsumerDiscretionary,
    ConsumerStaples,
    HealthCare,
    Financials,
    InformationTechnology,
    CommunicationServices,
    Utilities,
    RealEstate,
}

impl Sector {
    pub const ALL: [Self; 11] = [
        Self::Energy,
        Self::Materials,
        Self::Industrials,
        Self::ConsumerDiscretionary,
        Self::ConsumerStaples,
        Self::HealthCare,
        Self::Financials,
        Self::InformationTechnology,
        Self::CommunicationServices,
        Self::Utilities,
        Self::RealEstate,
    ];

    /// Reads a name, an alias, or a GICS code of any level.
    pub fn named(text: &str) -> Option<Self> {
        SECTORS.find(code_prefix(text, 2)).map(|entry| Self::ALL[entry])
    }

    pub fn name(self) -> &'static str {
        SECTORS.name(self as usize)
    }

    /// The GICS name of an industry given by name, alias or code.
    pub fn industry_name(text: &str) -> Option<&'static str> {
        INDUSTRIES.find(code_prefix(text, 6)).map(|entry| INDUSTRIES.name(entry))
    }
}

/// GICS codes nest: a longer code starts with the code of each level above it.
fn code_prefix(text: &str, digits: usize) -> &str {
    let is_code = matches!(text.len(), 2 | 4 | 6 | 8) && text.bytes().all(|byte| byte.is_ascii_digit());
    text.get(..digits).filter(|_| is_code).unwrap_or(text)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Market {
    #[serde(rename = "FM")]
    Frontier,
    #[serde(rename = "EM")]
    Emerging,
    #[serde(rename = "DM")]
    Developed,
}

impl Market {
    pub fn named(text: &str) -> Option<Self> {
        [(Word::Frontier, Self::Frontier), (Word::Emerging, Self::Emerging), (Word::Developed, Self::Developed)]
            .into_iter()
            .find_map(|(word, market)| word.matches(text).then_some(market))
    }

    pub fn code(self) -> &'static str {
        match self {
            Self::Frontier => "FM",
            Self::Emerging => "EM",
            Self::Developed => "DM",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Segment {
    Large,
    Mid,
    Small,
}

impl Segment {
    pub fn named(text: &str) -> Option<Self> {
        [(Word::Large, Self::Large), (Word::Mid, Self::Mid), (Word::Small, Self::Small)]
            .into_iter()
            .find_map(|(word, segment)| word.matches(text).then_some(segment))
    }
}

/// A rating's place on the scale, from 0 for CCC to 6 for AAA.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct EsgRating(pub usize);

impl EsgRating {
    pub const SCALE: [&str; 7] = ["CCC", "B", "BB", "BBB", "A", "AA", "AAA"];

    pub fn named(text: &str) -> Option<Self> {
        Self::SCALE.iter().position(|rating| rating.eq_ignore_ascii_case(text)).map(Self)
    }
}
