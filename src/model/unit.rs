//! How numbers are shown and typed.

use super::{EsgRating, Field, FieldKind, Word, dates};

/// The allowance for floating point at every boundary.
pub const EPSILON: f64 = 1e-12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    /// Held as a fraction.
    Percent,
    /// Held as a fraction.
    BasisPoints,
    Multiple,
    Count,
    Money,
    Plain,
    /// Held as a day number; see `dates::day_number`.
    Date,
    Rating,
    Flag,
}

impl Unit {
    pub fn of(field: Field) -> Self {
        match field.kind() {
            FieldKind::Money => Self::Money,
            FieldKind::Ratio => Self::Percent,
            FieldKind::Flag => Self::Flag,
            FieldKind::Date => Self::Date,
            FieldKind::Number | FieldKind::Text => Self::Plain,
        }
    }

    /// The shortest natural spelling, as for a parameter or a threshold.
    pub fn show(self, value: f64) -> String {
        if value.is_nan() {
            return "empty".into();
        }
        match self {
            Self::Percent => percent(value),
            Self::BasisPoints => format!("{}bp", trimmed(value * 1e4, 2)),
            Self::Multiple => format!("{}×", trimmed(value, 3)),
            Self::Count => thousands(value),
            Self::Money => money(value),
            Self::Plain => trimmed(value, 4),
            Self::Date => dates::from_day_number(value).map_or_else(|| "empty".into(), |date| date.to_string()),
            Self::Rating => EsgRating::SCALE.get(value as usize).copied().unwrap_or("empty").into(),
            Self::Flag => if value > 0.0 { "yes" } else { "no" }.into(),
        }
    }

    /// A spelling with fixed decimals, so that a column of them lines up.
    pub fn show_aligned(self, value: f64) -> String {
        let fixed = |value: f64, decimals: usize| {
            let text = format!("{value:.decimals$}");
            if text.bytes().all(|byte| b"-0.".contains(&byte)) { text.replace('-', "") } else { text }
        };
        match self {
            _ if value.is_nan() => String::new(),
            Self::Percent if value.abs() > 1e-11 && value.abs() < 5e-5 => format!("{}%", fixed(value * 100.0, 4)),
            Self::Percent => format!("{}%", fixed(value * 100.0, 2)),
            Self::Plain => fixed(value, 3),
            Self::Multiple => format!("{}×", fixed(value, 2)),
            _ => self.show(value),
        }
    }

    /// Reads `0.4`, `40%`, `10bp`, `2/3`, `1/3%`, `1.5x` or `1.25bn`.
    pub fn parse(text: &str) -> Option<f64> {
        let text = text.trim().to_lowercase().replace([' ', '_', '\u{a0}'], "");
        if let Some((top, bottom)) = text.split_once('/') {
            let (bottom, scale) = bottom.strip_suffix('%').map_or((bottom, 1.0), |bottom| (bottom, 100.0));
            return Some(top.parse::<f64>().ok()? / (bottom.parse::<f64>().ok()? * scale))
                .filter(|value| value.is_finite());
        }
        let suffixes =
            [("%", -2), ("bps", -4), ("bp", -4), ("x", 0), ("×", 0), ("k", 3), ("m", 6), ("bn", 9), ("tn", 12)];
        let (digits, exponent) = suffixes
            .into_iter()
            .find_map(|(suffix, exponent)| Some((text.strip_suffix(suffix)?, exponent)))
            .unwrap_or((&text, 0));
        // Shifting the exponent in text makes 13.5% and 0.135 the very same number.
        let value =
            format!("{digits}e{exponent}").parse().or_else(|_| digits.parse().map(|x: f64| x * 10_f64.powi(exponent)));
        value.ok().filter(|value| value.is_finite())
    }

    /// As `parse`, or a date, a rating, or yes and no where that is the unit.
    pub fn read(self, text: &str) -> Option<f64> {
        match self {
            Self::Date => text.trim().parse().ok().map(dates::day_number),
            Self::Rating => EsgRating::named(text.trim()).map(|rating| rating.0 as f64),
            Self::Flag => Word::yes_or_no(text).map(f64::from),
            _ => Self::parse(text),
        }
    }

    /// Whether it has only whole values.
    pub fn is_whole(self) -> bool {
        matches!(self, Self::Count | Self::Date | Self::Rating)
    }

    /// Text that `read` turns back into exactly this value, in the natural unit where it can be.
    pub fn show_exact(self, value: f64) -> String {
        let count = (value * 3.0).round();
        let thirds = if count % 3.0 == 0.0 { String::new() } else { format!("{count}/3") };
        let in_points = (value * 300.0).round();
        let third_points =
            if self == Self::Percent && value < 0.01 { format!("{in_points}/3%") } else { String::new() };
        [self.show(value).replace('×', ""), thirds, third_points]
            .into_iter()
            .find(|text| self.read(text) == Some(value))
            .unwrap_or_else(|| value.to_string())
    }
}

/// At most `decimals` decimals, with no trailing zeros.
pub fn trimmed(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$}");
    let text = if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    if text == "-0" { "0" } else { text }.into()
}

fn percent_digits(fraction: f64) -> String {
    let decimals = match fraction.abs() {
        size if size < 1e-4 => 5,
        size if size < 1e-2 => 3,
        _ => 2,
    };
    trimmed(fraction * 100.0, decimals)
}

pub fn percent(fraction: f64) -> String {
    format!("{}%", percent_digits(fraction))
}

/// A difference of weights, in percentage points.
pub fn points(fraction: f64) -> String {
    let digits = percent_digits(fraction);
    format!("{digits} {}", if digits == "1" { "point" } else { "points" })
}

fn thousands(value: f64) -> String {
    let digits = format!("{:.0}", value.abs());
    let mut text = String::from(if value <= -0.5 { "-" } else { "" });
    for (place, digit) in digits.chars().enumerate() {
        if place > 0 && (digits.len() - place) % 3 == 0 {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

fn money(value: f64) -> String {
    let scales = [(1e12, "tn"), (1e9, "bn"), (1e6, "m"), (1e3, "k")];
    match scales.into_iter().find(|(scale, _)| value.abs() >= *scale) {
        Some((scale, suffix)) => format!("{}{suffix}", trimmed(value / scale, 2)),
        None => trimmed(value, if value.abs() < 1.0 { 6 } else { 2 }),
    }
}

pub fn capitalised(text: &str) -> String {
    text.chars().take(1).flat_map(char::to_uppercase).chain(text.chars().skip(1)).collect()
}

/// "1 security", "1,204 securities".
pub fn counted(count: usize, noun: &str) -> String {
    let plural = match noun.strip_suffix('y') {
        _ if count == 1 => noun.into(),
        Some(stem) if !stem.ends_with(['a', 'e']) => format!("{stem}ies"),
        _ if noun.ends_with('s') => format!("{noun}es"),
        _ => format!("{noun}s"),
    };
    format!("{} {plural}", thousands(count as f64))
}

/// "A, B and C", cut short after `most` items.
pub fn listed<T: ToString>(items: impl IntoIterator<Item = T>, most: usize) -> String {
    let mut items = items.into_iter();
    let mut shown: Vec<_> = items.by_ref().take(most).map(|item| item.to_string()).collect();
    let more = items.count();
    if more > 0 {
        shown.push(format!("{} more", thousands(more as f64)));
    }
    match shown.pop() {
        Some(last) if !shown.is_empty() => format!("{} and {last}", shown.join(", ")),
        last => last.unwrap_or_default(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_value_is_the_same_number() {
        for (text, value) in [("13.5%", 0.135), ("10bp", 0.001), ("1.25bn", 1.25e9), ("1.25e9", 1.25e9), ("20x", 20.0)]
        {
            assert_eq!(Unit::parse(text), Some(value), "{text}");
        }
        for text in ["", "%", "NaN", "inf", "1/0", "1e999", "4,5"] {
            assert_eq!(Unit::parse(text), None, "{text}");
        }
    }

    #[test]
    fn exact_text_survives_a_round_trip() {
        assert_eq!(Unit::Multiple.show_exact(2.0 / 3.0), "2/3");
        assert_eq!(Unit::Percent.show_exact(0.35), "35%");
        assert_eq!(Unit::parse(&Unit::Percent.show_exact(0.1 + 0.2)), Some(0.1 + 0.2));
        assert_eq!(Unit::Count.show_exact(2000.0), "2000");
    }
}
