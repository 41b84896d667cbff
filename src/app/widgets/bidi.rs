//! Puts Arabic and Hebrew in the order in which they are read.
//!
//! egui shapes each word from right to left where it should, but then sets the words from left to right.

use std::borrow::Cow;

use unicode_bidi::{BidiClass, Level, ParagraphBidiInfo, bidi_class};

fn is_right_to_left(c: char) -> bool {
    matches!(bidi_class(c), BidiClass::R | BidiClass::AL)
}

pub fn has_right_to_left(text: &str) -> bool {
    !text.is_ascii() && text.chars().any(is_right_to_left)
}

/// The text as it must be given to egui. It is for painting only, never for a file or a search.
pub fn visual(text: &str) -> Cow<'_, str> {
    if !has_right_to_left(text) {
        return text.into();
    }
    text.split('\n').map(line).collect::<Vec<_>>().join("\n").into()
}

fn line(text: &str) -> String {
    // An English sentence may well start with a name, so both ends must agree.
    let mut letters = text.chars().filter(|&c| is_right_to_left(c) || bidi_class(c) == BidiClass::L);
    let Some(first) = letters.next() else { return text.into() };
    let is_all = is_right_to_left(first) && letters.next_back().is_none_or(is_right_to_left);
    let info = ParagraphBidiInfo::new(text, Some(if is_all { Level::rtl() } else { Level::ltr() }));
    let (levels, runs) = info.visual_runs(0..text.len());
    let mut ordered = String::with_capacity(text.len());
    for run in runs {
        if levels[run.start].is_ltr() {
            ordered += &text[run];
            continue;
        }
        let letters: Vec<_> = text[run].chars().collect();
        let is_in_word = |c: char| is_right_to_left(c) || bidi_class(c) == BidiClass::NSM || c == '\u{200c}';
        let words = letters.chunk_by(|&a, &b| is_in_word(a) && is_in_word(b));
        ordered.extend(words.rev().flatten().map(|&c| mirrored(c)));
    }
    ordered
}

fn mirrored(c: char) -> char {
    let pairs = [('(', ')'), ('[', ']'), ('{', '}'), ('<', '>'), ('«', '»')];
    pairs.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]).find(|(own, _)| *own == c).map_or(c, |(_, other)| other)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_word_of_a_name_goes_on_the_right() {
        let [bank, leumi, company] = ["בנק", "לאומי", "شركة"];
        for (text, shown) in [
            (format!("{bank} {leumi}"), format!("{leumi} {bank}")),
            (format!("{bank} {leumi} is 12.5% of it."), format!("{leumi} {bank} is 12.5% of it.")),
            (format!("{company} 2020 ({bank})"), format!("({bank}) 2020 {company}")),
            (format!("{bank} ABC Ltd {leumi}…"), format!("…{leumi} ABC Ltd {bank}")),
            ("Việt Nam (A)".into(), "Việt Nam (A)".into()),
        ] {
            assert_eq!(visual(&text), shown);
        }
    }
}
