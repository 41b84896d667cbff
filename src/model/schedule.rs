//! When a methodology's reviews fall.

use super::ReviewKind;

/// Some months of the year.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Months(u16);

impl Months {
    /// Each is from 1 to 12.
    pub const fn of(mut months: &[i8]) -> Self {
        let mut bits = 0;
        while let [month, rest @ ..] = months {
            (bits, months) = (bits | 1 << *month, rest);
        }
        Self(bits)
    }

    pub fn contains(self, month: i8) -> bool {
        self.0 >> month & 1 == 1
    }

    pub fn iter(self) -> impl Iterator<Item = i8> {
        (1..=12).filter(move |&month| self.contains(month))
    }
}

/// Each review takes effect at the close of its month's last business day.
#[derive(Clone, Copy, Debug)]
pub struct Schedule {
    pub full_months: Months,
    /// A month in both has a full review.
    pub partial_months: Months,
    /// How many business days before the review is first in force its prices are taken, if the book says.
    pub price_lag: Option<usize>,
    /// Whether company data is as of the end of the month before.
    pub prior_month_data: bool,
    /// Whether those two hold at partial reviews too.
    pub partial_has_data: bool,
    /// Whether it can be reviewed on any date, not just in those months.
    pub any_date: bool,
}

impl Schedule {
    pub const QUARTERS: [i8; 4] = [2, 5, 8, 11];
    pub const ANY_DATE: Self = Self { any_date: true, ..Self::full_in(&Self::QUARTERS) };

    /// The other quarters are partial reviews.
    pub const fn full_in(full_months: &[i8]) -> Self {
        Self {
            full_months: Months::of(full_months),
            partial_months: Months::of(&Self::QUARTERS),
            price_lag: None,
            prior_month_data: false,
            partial_has_data: false,
            any_date: false,
        }
    }

    /// Those with a review of either kind, in order.
    pub fn months(self) -> impl Iterator<Item = i8> {
        Months(self.full_months.0 | self.partial_months.0).iter()
    }

    pub fn kind_in(&self, month: i8) -> Option<ReviewKind> {
        if self.any_date || self.full_months.contains(month) {
            Some(ReviewKind::Full)
        } else {
            self.partial_months.contains(month).then_some(ReviewKind::Partial)
        }
    }
}
