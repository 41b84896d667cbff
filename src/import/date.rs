//! Dates as people write them.

use std::sync::LazyLock;

use jiff::civil::Date;

use super::number::Readings;
use super::options::DateOrder;
use crate::model::{Vocabulary, dates, words};

static MONTHS: LazyLock<Vocabulary> =
    LazyLock::new(|| Vocabulary::parse(include_str!("../../assets/vocabulary/months.txt")));
/// The spreadsheet serial number of 1970-01-01.
const SERIAL_OF_EPOCH: f64 = 25569.0;

/// A cell of a date column, which may also hold a spreadsheet's serial number. Day first, and month first.
pub fn parse_cell(text: &str) -> Readings<Date> {
    let serial = text.parse::<f64>().ok().filter(|serial| (3000.0..80_000.0).contains(serial));
    serial
        .and_then(|serial| dates::from_day_number(serial.floor() - SERIAL_OF_EPOCH))
        .map_or_else(|| parse(text), Readings::both)
}

fn month(word: &str) -> Option<i8> {
    MONTHS.find(word).map(|index| index as i8 + 1)
}

fn is_weekday(word: &str) -> bool {
    word.chars().all(char::is_alphabetic) && month(word).is_none()
}

/// Whether a name ends as that of a futures contract does, in `SEP26` or `MAR 26`.
pub fn ends_with_expiry(name: &str) -> bool {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    name.len() - stem.len() == 2 && words(stem).next_back().is_some_and(|word| word.len() == 3 && month(word).is_some())
}

/// Day first, and month first.
pub fn parse(text: &str) -> Readings<Date> {
    if let (10, Ok(date)) = (text.len(), text.parse()) {
        return Readings::both(date);
    }
    if !text.is_ascii() && text.contains(['年', '년']) {
        return parse(&text.replace(['年', '月', '日', '년', '월', '일'], "-"));
    }
    let text = text.find(':').map_or(text, |colon| {
        text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).trim_end_matches(['T', ' '])
    });
    let is_filler = |word: &str| ["de", "del", "of", "г"].iter().any(|filler| filler.eq_ignore_ascii_case(word));
    let words: Vec<_> = words(text).filter(|word| !is_filler(word)).collect();
    let words = match words[..] {
        [weekday, _, _, _] if is_weekday(weekday) => words[1..].to_vec(),
        // As in 30NOV2026.
        [run] if matches!(run.len(), 7 | 9) && run.is_ascii() => vec![&run[..2], &run[2..5], &run[5..]],
        _ => words,
    };
    if words.len() == 3 && !text.contains(|c: char| !c.is_ascii_digit()) {
        return Readings::NONE;
    }
    let small = |word: &str| {
        let digits =
            ["st", "nd", "rd", "th", "er", "º"].iter().find_map(|ending| word.strip_suffix(ending)).unwrap_or(word);
        digits.parse::<i8>().ok().filter(|_| digits.len() <= 2)
    };
    let build = |year: &str, month: Option<i8>, day: &str| {
        let year = match (year.len(), year.parse::<i16>().ok()?) {
            (2, year) => year + if year < 50 { 2000 } else { 1900 },
            (4, year) if year >= 1600 => year,
            _ => return None,
        };
        Date::new(year, month?, small(day)?).ok()
    };
    let certain = match words[..] {
        [digits] if digits.len() == 8 && digits.is_ascii() => build(&digits[..4], small(&digits[4..6]), &digits[6..]),
        [year, middle, day] if year.len() == 4 && year.starts_with(['1', '2']) && small(year).is_none() => {
            build(year, small(middle).or(month(middle)), day)
        }
        [day, name, year] | [name, day, year] if month(name).is_some() => build(year, month(name), day),
        [day, middle, year] if text.contains('.') => build(year, small(middle), day),
        [first, second, year] => {
            return Readings([build(year, small(second), first), build(year, small(first), second)]);
        }
        _ => None,
    };
    certain.map_or(Readings::NONE, Readings::both)
}

/// The first date inside a longer text, such as a title or a file name.
pub fn in_text(text: &str) -> Readings<Date> {
    let text = &text[..text.floor_char_boundary(200)];
    let kind = |c: char| (c.is_ascii_digit(), c.is_alphabetic());
    let edges: Vec<_> = (text.char_indices().zip(text.chars().skip(1)))
        .filter(|&((_, a), b)| kind(a) != kind(b))
        .map(|((offset, c), _)| offset + c.len_utf8())
        .collect();
    let edges = [&[0], &edges[..], &[text.len()]].concat();
    let spans = edges
        .iter()
        .enumerate()
        .flat_map(|(index, &from)| edges[index + 1..].iter().take(9).map(move |&to| &text[from..to]));
    let dates = spans.filter(|span| !span.contains(':')).map(|span| (span, parse(span)));
    // "Top 10 May 31, 2024" also holds "10 May 31", so a year in full goes first.
    dates
        .filter(|(_, readings)| *readings != Readings::NONE)
        .min_by_key(|(span, _)| !span.as_bytes().windows(4).any(|run| run.iter().all(u8::is_ascii_digit)))
        .map_or(Readings::NONE, |(_, readings)| readings)
}

impl Readings<Date> {
    /// The date in the stated order, or else its only reading.
    pub fn settled(self, order: Option<DateOrder>) -> Option<Date> {
        let stated = order.and_then(|order| self.0[order as usize]);
        stated.or(self.0[0].or(self.0[1]).filter(|_| !self.is_ambiguous()))
    }
}
