//! Business days, and dates as numbers.

use jiff::civil::{Date, Weekday, date};
use jiff::{Span, ToSpan};

const EPOCH: Date = date(1970, 1, 1);

/// Days since 1970, so that a date can stand wherever a rule compares numbers.
pub fn day_number(day: Date) -> f64 {
    (day.duration_since(EPOCH).as_hours() / 24) as f64
}

pub fn from_day_number(number: f64) -> Option<Date> {
    number.is_finite().then(|| EPOCH.checked_add(Span::new().try_days(number as i64).ok()?).ok())?
}

/// Calendar months back, clamped to the month's end.
pub fn months_before(day: Date, months: usize) -> Date {
    Span::new().try_months(months as i64).map_or(Date::MIN, |span| day.saturating_sub(span))
}

fn is_business_day(day: Date, holidays: &[Date]) -> bool {
    !matches!(day.weekday(), Weekday::Saturday | Weekday::Sunday) && !holidays.contains(&day)
}

/// Business days from `day` backwards, `day` itself included if it is one.
pub fn business_days_back(day: Date, holidays: &[Date]) -> impl Iterator<Item = Date> {
    day.series((-1).day()).filter(move |&day| is_business_day(day, holidays))
}

pub fn last_business_day(year: i16, month: i8, holidays: &[Date]) -> Option<Date> {
    business_days_back(Date::new(year, month, 1).ok()?.last_of_month(), holidays).next()
}
