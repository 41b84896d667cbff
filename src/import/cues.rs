//! What the single words of a header hint at, whatever else it says and in whichever language.

use std::sync::LazyLock;

use foldhash::HashMap;

use crate::model::fold;

const LONGEST_HEADER: usize = 160;

/// The kinds of word in `header_words.txt`, in its order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cue {
    Code,
    /// Any kind of number that identifies.
    Key,
    Isin,
    Sedol,
    Name,
    Weight,
    Percent,
    Value,
    Cap,
    Float,
    Price,
    Shares,
    Country,
    Sector,
    Industry,
    Class,
    Exchange,
    Date,
    /// Of an event in a security's life, and not of the data.
    OtherDate,
    Currency,
    /// What holds the securities, such as a fund.
    Owner,
    /// Makes a figure something other than a size or a price, as "change" does.
    OtherFigure,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cues(u32);

#[derive(Default)]
struct Lexicon {
    words: HashMap<String, u32>,
    stems: Vec<(String, u32)>,
    /// In scripts that put no spaces between words, as they are written.
    unspaced: Vec<(&'static str, u32)>,
}

static LEXICON: LazyLock<Lexicon> = LazyLock::new(|| {
    let mut lexicon = Lexicon::default();
    let lines = include_str!("../../assets/vocabulary/header_words.txt").lines().filter(|line| !line.starts_with('#'));
    for (kind, line) in lines.enumerate() {
        for word in line.split('|').skip(1) {
            match word.strip_suffix('*') {
                _ if word.contains(is_unspaced) => lexicon.unspaced.push((word, 1 << kind)),
                Some(stem) => lexicon.stems.push((folded(stem), 1 << kind)),
                None => *lexicon.words.entry(folded(word)).or_default() |= 1 << kind,
            }
        }
    }
    lexicon
});

fn is_unspaced(c: char) -> bool {
    matches!(c, '\u{e00}'..='\u{e7f}' | '\u{2e80}'..='\u{d7af}' | '\u{ff66}'..='\u{ff9f}')
}

/// Other alphabets keep their letters: spelt in Latin ones, a Hebrew word for a sector is NP.
fn folded(word: &str) -> String {
    let is_other = |c: char| ('\u{370}'..'\u{1e00}').contains(&c);
    if word.contains(is_other) { word.to_lowercase().replace(' ', "") } else { fold(word) }
}

/// The words of a header, also where only capitals or digits divide them, as in `mktValUSD`.
fn split(header: &str) -> Vec<String> {
    let letters: Vec<_> = header.chars().map(|c| if c.is_alphabetic() && !is_unspaced(c) { c } else { ' ' }).collect();
    let mut spaced = String::new();
    for (index, &c) in letters.iter().enumerate() {
        let (before, after) = (index.checked_sub(1).map(|index| letters[index]), letters.get(index + 1));
        if c.is_uppercase() && (before.is_some_and(char::is_lowercase) || after.is_some_and(|c| c.is_lowercase())) {
            spaced.push(' ');
        }
        spaced.push(c);
    }
    spaced.split_whitespace().map(folded).collect()
}

impl Cues {
    pub fn of(header: &str) -> Self {
        if header.len() > LONGEST_HEADER {
            return Self::default();
        }
        let Lexicon { words, stems, unspaced } = &*LEXICON;
        let own = split(header);
        let mut kinds = u32::from(header.contains(['%', '％'])) << Cue::Percent as u32;
        for run in (1..=2).flat_map(|length| own.windows(length)) {
            kinds |= words.get(&run.concat()).unwrap_or(&0);
        }
        for word in &own {
            stems.iter().filter(|(stem, _)| word.contains(stem.as_str())).for_each(|(_, kind)| kinds |= kind);
        }
        if !header.is_ascii() {
            unspaced.iter().filter(|(word, _)| header.contains(word)).for_each(|(_, kind)| kinds |= kind);
        }
        Self(kinds)
    }

    pub fn has(self, cue: Cue) -> bool {
        self.0 & 1 << cue as u32 != 0
    }

    pub fn has_any(self, cues: &[Cue]) -> bool {
        cues.iter().any(|&cue| self.has(cue))
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// Whether it says more with its letters beyond ASCII, which shows that they were decoded rightly.
    pub fn has_foreign_word(text: &str) -> bool {
        Self::of(text).0 & !Self::of(&text.replace(|c: char| !c.is_ascii(), " ")).0 != 0
    }

    pub fn names_security(self) -> bool {
        self.has_any(&[Cue::Code, Cue::Key, Cue::Isin, Cue::Sedol, Cue::Name])
    }

    pub fn names_size(self) -> bool {
        self.has_any(&[Cue::Weight, Cue::Percent, Cue::Value, Cue::Cap]) && !self.has(Cue::OtherFigure)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_counts_wherever_it_stands() {
        let cases = [
            ("mktValPercent", Cue::Value),
            ("Indexvikt", Cue::Weight),
            ("权重(%)weight", Cue::Weight),
            ("HoldingsTicker", Cue::Code),
            ("Endeks Ağırlığı", Cue::Weight),
            ("종목코드", Cue::Code),
            ("Day Change", Cue::OtherFigure),
        ];
        for (header, cue) in cases {
            assert!(Cues::of(header).has(cue), "{header}");
        }
        assert!(Cues::of("Desk").is_empty() && Cues::of("NP Qtr").is_empty());
    }
}
