//! The digits of a number, under both decimal conventions in one pass.

use super::readings::Readings;

/// Thousands marks under either convention.
const NEUTRAL_MARKS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];
/// A float holds these and any 15 digits exactly, so one division gives the correctly rounded value.
const EXACT_POWERS: [f64; 16] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

pub fn plain(text: &str) -> Option<f64> {
    fast_float2::parse(text).ok().filter(|value: &f64| value.abs() < 1e100)
}

/// The runs of digits before the decimal part, as far as they have been seen.
#[derive(Clone, Copy, Default)]
struct Groups {
    count: usize,
    first: usize,
    last: usize,
    /// Whether a run between the first and the last is not of three digits, and not of two.
    is_uneven: [bool; 2],
    /// Whether a point divides two runs, and a comma.
    has_mark: [bool; 2],
}

impl Groups {
    fn push(&mut self, length: usize) {
        match self.count {
            0 => self.first = length,
            1 => {}
            _ => self.is_uneven = [self.is_uneven[0] || self.last != 3, self.is_uneven[1] || self.last != 2],
        }
        (self.count, self.last) = (self.count + 1, length);
    }

    /// Thousands marks must fall in threes (or the Indian twos) to count as such. `side` is the decimal convention.
    fn are_valid(&self, side: usize, starts_with_zero: bool) -> bool {
        let is_even = !self.is_uneven[0] || !self.is_uneven[1] && self.first <= 2 && side == 0;
        self.count == 1
            || !self.has_mark[side] && !starts_with_zero && (1..=3).contains(&self.first) && self.last == 3 && is_even
    }
}

/// A number with no mark but a minus and a decimal point, and how many decimals it has if it has a point.
#[inline]
pub fn plain_decimal(text: &str) -> Option<(f64, Option<usize>)> {
    let (sign, digits) = text.strip_prefix('-').map_or((1.0, text), |rest| (-1.0, rest));
    let (mut integer, mut point) = (0_u64, None);
    for (place, byte) in digits.bytes().enumerate() {
        match byte {
            b'0'..=b'9' => integer = integer.wrapping_mul(10).wrapping_add(u64::from(byte - b'0')),
            b'.' if point.is_none() && place > 0 && place + 1 < digits.len() => point = Some(place),
            _ => return None,
        }
    }
    let decimals = point.map(|place| digits.len() - place - 1);
    let is_exact = (1..EXACT_POWERS.len()).contains(&digits.len());
    let size = if is_exact { integer as f64 / EXACT_POWERS[decimals.unwrap_or(0)] } else { plain(digits)? };
    Some((sign * size, decimals))
}

/// Digits with marks among them, and perhaps a power of ten. The last mark is a decimal one or a thousands one.
pub fn read(text: &str) -> Readings<f64> {
    let (mut integer, mut count, mut run) = (0_u64, 0, 0);
    let (mut groups, mut last_mark, mut rest) = (Groups::default(), None::<usize>, text);
    let mut characters = text.chars();
    while let Some(c) = characters.next().filter(|c| !matches!(c, 'e' | 'E')) {
        if let Some(digit) = c.to_digit(10) {
            (integer, count, run) = (integer.wrapping_mul(10).wrapping_add(digit.into()), count + 1, run + 1);
        } else if c == '.' || c == ',' || NEUTRAL_MARKS.contains(&c) {
            groups.push(std::mem::take(&mut run));
            last_mark.into_iter().for_each(|side| groups.has_mark[side] = true);
            last_mark = ['.', ','].iter().position(|&mark| mark == c);
        } else {
            return Readings::NONE;
        }
        rest = characters.as_str();
    }
    if count == 0 {
        return Readings::NONE;
    }
    let value = |decimals: usize| {
        if rest.is_empty() && count < EXACT_POWERS.len() {
            return Some(integer as f64 / EXACT_POWERS[decimals]);
        }
        let mut bare: String = text[..text.len() - rest.len()].chars().filter(char::is_ascii_digit).collect();
        bare.insert(count - decimals, '.');
        plain(&(bare + rest))
    };
    let starts_with_zero = text.starts_with('0');
    let mut all = groups;
    all.push(run);
    last_mark.into_iter().for_each(|side| all.has_mark[side] = true);
    let reading = |side: usize| match last_mark == Some(side) {
        true => groups.are_valid(side, starts_with_zero).then(|| value(run))?,
        false => all.are_valid(side, starts_with_zero).then(|| value(0))?,
    };
    Readings([reading(0), reading(1)])
}
