//! What a cell's number format adds to its value.

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Shown {
    #[default]
    Plain,
    /// 0.15 shows as 15%.
    Percent,
    /// 15 shows as 15%, because the sign is only a label.
    PercentSign,
    /// With leading zeros up to this many digits, as a code is.
    Padded(usize),
}

impl Shown {
    pub fn of(format: &str) -> Self {
        let format = format.split(';').next().unwrap_or_default();
        let is_unquoted = |(index, _): &(usize, &str)| index % 2 == 0;
        let scales = |part: &str| part.match_indices('%').any(|(at, _)| !part[..at].ends_with(['\\', '_', '*']));
        if format == "Percent" || format.split('"').enumerate().filter(is_unquoted).any(|(_, part)| scales(part)) {
            Self::Percent
        } else if format.replace("_%", "").contains('%') {
            Self::PercentSign
        } else if (2..=20).contains(&format.len()) && format.bytes().all(|byte| byte == b'0') {
            Self::Padded(format.len())
        } else {
            Self::Plain
        }
    }

    /// For the formats that Excel knows by their number.
    pub fn built_in(id: u32) -> Self {
        if matches!(id, 9 | 10) { Self::Percent } else { Self::Plain }
    }

    /// With all its digits, where the format would round.
    pub fn text(self, value: f64) -> String {
        match self {
            // Moving the point in the text avoids the noise of multiplying, as in 7.000000000000001%.
            Self::Percent => format!("{}%", format!("{value}e2").parse().unwrap_or(value)),
            Self::PercentSign => format!("{value}%"),
            Self::Padded(digits) if value >= 0.0 && value.fract() == 0.0 => format!("{value:0digits$}"),
            _ => value.to_string(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_written_with_the_unit_and_zeros_of_its_format() {
        let cases = [
            ("0.00%", 0.07, "7%"),
            ("0.0%;[Red]-0.0%", -0.1234, "-12.34%"),
            ("0.00\"%\"", 7.5, "7.5%"),
            ("0.00\\%", 7.5, "7.5%"),
            ("0.00_%", 7.5, "7.5"),
            ("000000", 5930.0, "005930"),
            ("#,##0", 5930.25, "5930.25"),
        ];
        for (format, value, text) in cases {
            assert_eq!(Shown::of(format).text(value), text, "{format}");
        }
    }
}
