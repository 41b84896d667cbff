//! Numbers as people write them.

/// What a cell means under each of two conventions, such as a decimal point and a decimal comma.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Readings<T>(pub [Option<T>; 2]);

impl<T: Copy + PartialEq> Readings<T> {
    pub const NONE: Self = Self([None, None]);

    pub fn both(value: T) -> Self {
        Self([Some(value); 2])
    }

    /// The convention that it can only be in.
    pub fn evidence(self) -> Option<usize> {
        match self.0 {
            [Some(_), None] => Some(0),
            [None, Some(_)] => Some(1),
            _ => None,
        }
    }

    pub fn is_ambiguous(self) -> bool {
        matches!(self.0, [Some(a), Some(b)] if a != b)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Written {
    /// With a decimal point, and with a decimal comma.
    pub readings: Readings<f64>,
    /// It carries its own unit, such as `%` or `bn`, so that of its column does not apply.
    pub has_unit: bool,
    pub currency: Option<&'static str>,
}

const MISSING: [&str; 14] =
    ["n/a", "#n/a", "#n/a n/a", "na", "n.a.", "n.a", "nm", "n.m.", "n/d", "n.d.", "k.a.", "#nv", "null", "none"];
/// Each a (spelling, currency). Longer spellings come first.
const CURRENCIES: [(&str, &str); 26] = [
    ("US$", "USD"),
    ("HK$", "HKD"),
    ("R$", "BRL"),
    ("C$", "CAD"),
    ("A$", "AUD"),
    ("$", "USD"),
    ("€", "EUR"),
    ("£", "GBP"),
    ("¥", "JPY"),
    ("₹", "INR"),
    ("₩", "KRW"),
    ("USD", "USD"),
    ("EUR", "EUR"),
    ("GBP", "GBP"),
    ("CHF", "CHF"),
    ("JPY", "JPY"),
    ("CNY", "CNY"),
    ("HKD", "HKD"),
    ("CAD", "CAD"),
    ("AUD", "AUD"),
    ("INR", "INR"),
    ("BRL", "BRL"),
    ("ZAR", "ZAR"),
    ("SEK", "SEK"),
    ("MXN", "MXN"),
    ("KRW", "KRW"),
];
const SUFFIXES: [(&str, i32); 20] = [
    ("%", -2),
    ("bps", -4),
    ("bp", -4),
    ("k", 3),
    ("thousand", 3),
    ("m", 6),
    ("mn", 6),
    ("mm", 6),
    ("mio", 6),
    ("mln", 6),
    ("million", 6),
    ("b", 9),
    ("bn", 9),
    ("mrd", 9),
    ("mld", 9),
    ("billion", 9),
    ("t", 12),
    ("tn", 12),
    ("trillion", 12),
    ("x", 0),
];

pub fn is_dashes(text: &str) -> bool {
    text.chars().all(|c| matches!(c, '-' | '–' | '—' | '.'))
}

pub fn is_missing(text: &str) -> bool {
    is_dashes(text) || MISSING.iter().any(|marker| marker.eq_ignore_ascii_case(text))
}

pub fn is_number(text: &str) -> bool {
    parse(text).readings != Readings::NONE
}

/// The power of ten that a word such as `bn` stands for.
pub fn exponent_of(word: &str) -> Option<i32> {
    SUFFIXES
        .iter()
        .find(|(suffix, _)| suffix.eq_ignore_ascii_case(word.trim_end_matches('.')))
        .map(|&(_, exponent)| exponent)
}

pub fn is_currency(word: &str) -> bool {
    CURRENCIES.iter().any(|(spelling, _)| spelling.eq_ignore_ascii_case(word))
}

/// Dividing by 100 is correctly rounded, where multiplying by 0.01 is not.
pub fn scaled(value: f64, exponent: i32) -> f64 {
    if exponent < 0 { value / 10_f64.powi(-exponent) } else { value * 10_f64.powi(exponent) }
}

/// Sums of squares of anything larger would overflow, and no real figure comes near.
fn plain(text: &str) -> Option<f64> {
    fast_float2::parse(text).ok().filter(|value: &f64| value.abs() < 1e100)
}

pub fn parse_typed(text: &str) -> Written {
    Written { readings: plain(text).map_or(Readings::NONE, Readings::both), has_unit: false, currency: None }
}

pub fn parse(text: &str) -> Written {
    let bare = |readings| Written { readings, has_unit: false, currency: None };
    if let Some(value) = plain(text) {
        let digits = text.trim_start_matches(['-', '+']);
        let with_comma = match digits.split_once('.') {
            None => Some(value),
            Some((whole, part)) if part.len() == 3 && whole.len() <= 3 && !whole.starts_with('0') => {
                digits_in(digits, ',', '.').map(|size| size.copysign(value))
            }
            Some(_) => None,
        };
        return bare(Readings([Some(value), with_comma]));
    }

    let (mut text, mut signs) = (text, Vec::new());
    let (mut currency, mut exponent) = (None, None);
    loop {
        text = text.trim();
        let without_currency = CURRENCIES
            .iter()
            .find_map(|&(spelling, name)| Some((text.strip_prefix(spelling).or(text.strip_suffix(spelling))?, name)));
        let digits = text.trim_end_matches('.').trim_end_matches(|c: char| c.is_ascii_alphabetic() || c == '%');
        if let Some(inner) = text
            .strip_prefix('(')
            .and_then(|rest| rest.strip_suffix(')'))
            .or(text.strip_prefix(['-', '−', '–']))
            .or(text.strip_suffix('-'))
        {
            text = inner;
            signs.push(-1.0);
        } else if let Some(rest) = text.strip_prefix('+') {
            text = rest;
            signs.push(1.0);
        } else if let (None, Some((rest, name))) = (currency, without_currency) {
            (text, currency) = (rest, Some(name));
        } else if let (None, Some(power)) = (exponent, exponent_of(&text[digits.len()..])) {
            (text, exponent) = (digits, Some(power));
        } else {
            break;
        }
        if signs.len() > 1 {
            return bare(Readings::NONE);
        }
    }
    let value = |decimal, thousands| {
        digits_in(text, decimal, thousands)
            .map(|size| scaled(size, exponent.unwrap_or(0)) * signs.first().unwrap_or(&1.0))
    };
    Written { readings: Readings([value('.', ','), value(',', '.')]), has_unit: exponent.is_some(), currency }
}

/// Digits with an optional decimal part. Thousands marks must fall in threes (or the Indian twos) to count as such.
fn digits_in(text: &str, decimal: char, thousands: char) -> Option<f64> {
    let (mantissa, power) = text.split_at(text.find(['e', 'E']).unwrap_or(text.len()));
    let (whole, part) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
    let groups: Vec<_> = whole.split([thousands, ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’']).collect();
    let is_grouped = match &groups[..] {
        [first, middle @ .., last] => {
            let even = |size: usize| middle.iter().all(|group| group.len() == size);
            (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && last.len() == 3
                && (even(3) || even(2) && first.len() <= 2 && thousands == ',')
        }
        _ => true,
    };
    let is_digits = groups.iter().chain([&part]).all(|group| group.bytes().all(|byte| byte.is_ascii_digit()));
    (is_grouped && is_digits && whole.len() + part.len() > 0)
        .then(|| plain(&format!("0{}.{part}0{power}", groups.concat())))?
}
