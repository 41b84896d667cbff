//! The shapes and check digits of the codes that securities go by.

/// Digits count as themselves, and letters from 10.
fn values(text: &str) -> Option<Vec<u32>> {
    text.chars().map(|c| c.to_digit(36).filter(|_| !c.is_ascii_lowercase())).collect()
}

pub fn has_isin_shape(text: &str) -> bool {
    let is_code = text.bytes().all(|byte| byte.is_ascii_alphanumeric());
    is_code && matches!(text.as_bytes(), [b'A'..=b'Z', b'A'..=b'Z', middle @ .., b'0'..=b'9'] if middle.len() == 9)
}

pub fn is_isin(text: &str) -> bool {
    values(text).filter(|_| has_isin_shape(text)).is_some_and(|values| {
        let digits =
            values.iter().rev().flat_map(|&value| [Some(value % 10), (value > 9).then_some(value / 10)]).flatten();
        doubled_sum(digits) % 10 == 0
    })
}

/// The sum of the digits of the values, with every second value doubled.
fn doubled_sum(values: impl Iterator<Item = u32>) -> u32 {
    values.zip([1, 2].into_iter().cycle()).map(|(value, times)| value * times / 10 + value * times % 10).sum()
}

pub fn is_sedol(text: &str) -> bool {
    let sum =
        |values: Vec<u32>| values.iter().zip([1, 3, 1, 7, 3, 9, 1]).map(|(value, weight)| value * weight).sum::<u32>();
    text.len() == 7 && values(text).is_some_and(|values| sum(values) % 10 == 0)
}

pub fn is_cusip(text: &str) -> bool {
    text.len() == 9 && values(text).is_some_and(|values| doubled_sum(values.into_iter()) % 10 == 0)
}

pub fn is_figi(text: &str) -> bool {
    text.len() == 12 && text.starts_with("BBG")
}

/// Short and in capitals, perhaps with a market after it, as in `BRK.B`, `7203 JT` or `AAPL UW Equity`.
pub fn has_ticker_shape(text: &str) -> bool {
    let mut parts = text.trim_end_matches(" Equity").split(' ');
    let is_code = |part: &str, longest: usize| {
        let is_allowed = |byte: u8| byte.is_ascii_uppercase() || byte.is_ascii_digit() || b"./-:&*_".contains(&byte);
        (1..=longest).contains(&part.len()) && part.bytes().all(is_allowed)
    };
    parts.next().is_some_and(|first| is_code(first, 14))
        && parts.next().is_none_or(|market| is_code(market, 2))
        && parts.next().is_none()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_changed_digit_fails_the_check() {
        assert!(is_isin("AU0000XVGZA3") && !is_isin("AU0000XVGZA4"));
        assert!(is_sedol("B0YBKJ7") && !is_sedol("B0YBKJ6"));
        assert!(is_cusip("38259P508") && !is_cusip("38259P509"));
    }
}
