//! Numbers as people write them.

mod digits;
mod readings;

use digits::plain;
pub use digits::plain_decimal;
pub use readings::Readings;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Written {
    /// With a decimal point, and with a decimal comma.
    pub readings: Readings<f64>,
    /// It carries its own unit, such as `%` or `bn`, so that of its column does not apply.
    pub has_unit: bool,
    pub currency: Option<&'static str>,
}

const MISSING: &[&str] = &[
    "n/a", "na", "n.a.", "n.a", "n. a.", "nm", "n.m.", "n/m", "n/d", "n.d.", "nd", "n.c.", "n/c", "n.v.", "k.a.",
    "k. a.", "#nv", "#n/d", "null", "none", "nil",
];
/// Each a (sign, currency). Longer signs come first.
const CURRENCY_SIGNS: &[(&str, &str)] = &[
    ("US$", "USD"),
    ("HK$", "HKD"),
    ("NT$", "TWD"),
    ("CA$", "CAD"),
    ("AU$", "AUD"),
    ("MX$", "MXN"),
    ("$US", "USD"),
    ("Fr.", "CHF"),
    ("R$", "BRL"),
    ("C$", "CAD"),
    ("A$", "AUD"),
    ("S$", "SGD"),
    ("$", "USD"),
    ("€", "EUR"),
    ("£", "GBP"),
    ("¥", "JPY"),
    ("₹", "INR"),
    ("₩", "KRW"),
    ("￥", "JPY"),
    ("円", "JPY"),
    ("元", "CNY"),
    ("원", "KRW"),
    ("₽", "RUB"),
    ("руб.", "RUB"),
    ("₺", "TRY"),
    ("TL", "TRY"),
    ("zł", "PLN"),
    ("Kč", "CZK"),
    ("₪", "ILS"),
    ("฿", "THB"),
    ("₫", "VND"),
    ("Rs.", "INR"),
    ("Rs", "INR"),
    ("Rp", "IDR"),
    ("RM", "MYR"),
    ("kr.", "kr"),
    ("kr", "kr"),
];
const CURRENCY_CODES: &[&str] = &[
    "USD", "EUR", "GBP", "CHF", "JPY", "AED", "AUD", "BRL", "CAD", "CLP", "CNH", "CNY", "COP", "CZK", "DKK", "EGP",
    "GBX", "GBp", "HKD", "HUF", "IDR", "ILS", "INR", "KRW", "KWD", "MXN", "MYR", "NOK", "NZD", "PHP", "PLN", "QAR",
    "RON", "RUB", "SAR", "SEK", "SGD", "THB", "TRY", "TWD", "VND", "ZAR",
];
/// Units that need no space or stop to set them off. Longer ones come first.
const MARKS: &[(&str, i32)] = &[
    ("％", -2),
    ("万亿", 12),
    ("百万", 6),
    ("万", 4),
    ("萬", 4),
    ("亿", 8),
    ("億", 8),
    ("억", 8),
    ("兆", 12),
    ("조", 12),
];
const SUFFIXES: &[(&str, i32)] = &[
    ("%", -2),
    ("bps", -4),
    ("bp", -4),
    ("k", 3),
    ("thousand", 3),
    ("tsd", 3),
    ("m", 6),
    ("mn", 6),
    ("mm", 6),
    ("mio", 6),
    ("mln", 6),
    ("million", 6),
    ("millionen", 6),
    ("milioni", 6),
    ("millones", 6),
    ("b", 9),
    ("bn", 9),
    ("mrd", 9),
    ("mld", 9),
    ("billion", 9),
    ("md", 9),
    ("mds", 9),
    ("milliard", 9),
    ("milliarden", 9),
    ("miliardi", 9),
    ("cr", 7),
    ("t", 12),
    ("bio", 12),
    ("tn", 12),
    ("trillion", 12),
    ("x", 0),
];

pub fn is_dashes(text: &str) -> bool {
    text.chars().all(|c| matches!(c, '-' | '–' | '—' | '.' | ':'))
}

pub fn is_missing(text: &str) -> bool {
    is_dashes(text) || is_not_available(text) || MISSING.iter().any(|marker| marker.eq_ignore_ascii_case(text))
}

/// A spreadsheet's `#N/A`, to which a market terminal adds the reason.
pub fn is_not_available(text: &str) -> bool {
    text.get(..4).is_some_and(|start| start.eq_ignore_ascii_case("#n/a"))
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
    CURRENCY_CODES.iter().any(|code| code.eq_ignore_ascii_case(word))
}

/// Dividing by 100 is correctly rounded, where multiplying by 0.01 is not.
pub fn scaled(value: f64, exponent: i32) -> f64 {
    match exponent {
        0 => value,
        ..0 => value / 10_f64.powi(-exponent),
        _ => value * 10_f64.powi(exponent),
    }
}

/// Sums of squares of anything larger would overflow, and no real figure comes near.
pub fn parse_typed(text: &str) -> Written {
    let value = text.strip_suffix('%').map_or_else(|| plain(text), |percent| plain(&format!("{percent}e-2")));
    Written { readings: value.map_or(Readings::NONE, Readings::both), has_unit: text.ends_with('%'), currency: None }
}

pub fn parse(text: &str) -> Written {
    // Most cells are bare digits, and need no search for signs and units.
    let bare = digits::read(text);
    if bare != Readings::NONE || !text.bytes().any(|byte| byte.is_ascii_digit()) {
        return Written { readings: bare, has_unit: false, currency: None };
    }

    let (mut text, mut sign) = (text.trim(), None);
    let (mut currency, mut exponent) = (None, None);
    while !(text.starts_with(|c: char| c.is_ascii_digit()) && text.ends_with(|c: char| c.is_ascii_digit())) {
        let stem = || text.trim_end_matches('.').trim_end_matches(|c: char| c.is_ascii_alphabetic() || c == '%');
        // In `1'250.-` the dash stands for no cents, and is not a minus.
        if let Some(whole) = text.strip_suffix(['-', '–']).filter(|rest| rest.ends_with(['.', ','])) {
            text = whole;
        } else if let (None, Some((rest, own))) = (sign, without_sign(text)) {
            (text, sign) = (rest, Some(own));
        } else if let (None, Some(power)) = (exponent, exponent_of(&text[stem().len()..])) {
            (text, exponent) = (stem(), Some(power));
        } else if let (None, Some((rest, power))) = (exponent, without_mark(text)) {
            (text, exponent) = (rest, Some(power));
        } else if let Some(rest) = text.strip_suffix(['*', '†']) {
            text = rest;
        } else if let (None, Some((rest, name))) = (currency, without_currency(text)) {
            (text, currency) = (rest, Some(name));
        } else {
            break;
        }
        text = text.trim();
    }
    let value = |size: f64| exponent.map_or(size, |exponent| scaled(size, exponent)) * sign.unwrap_or(1.0);
    Written {
        readings: Readings(digits::read(text).0.map(|size| size.map(value))),
        has_unit: exponent.is_some(),
        currency,
    }
}

fn without_sign(text: &str) -> Option<(&str, f64)> {
    let bracketed = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    let negative = bracketed.or(text.strip_prefix(['-', '−', '–'])).or(text.strip_suffix('-'));
    negative.map(|rest| (rest, -1.0)).or(text.strip_prefix('+').map(|rest| (rest, 1.0)))
}

/// Turkish puts the percent sign first.
fn without_mark(text: &str) -> Option<(&str, i32)> {
    let after = || MARKS.iter().find_map(|&(mark, power)| Some((text.strip_suffix(mark)?, power)));
    text.strip_prefix('%').map(|rest| (rest, -2)).or_else(after)
}

fn without_currency(text: &str) -> Option<(&str, &'static str)> {
    let mut spellings = CURRENCY_SIGNS.iter().copied().chain(CURRENCY_CODES.iter().map(|&code| (code, code)));
    spellings.find_map(|(spelling, name)| Some((text.strip_prefix(spelling).or(text.strip_suffix(spelling))?, name)))
}
