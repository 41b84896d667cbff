//! When each methodology is reviewed.

use std::ops::RangeInclusive;

use jiff::civil::Date;

use crate::model::{ReviewKind, Schedule, dates};

/// The years for which the calendar and the eligibility review can be asked.
pub const YEARS: RangeInclusive<i16> = 1900..=2999;
const NOTICE_BUSINESS_DAYS: usize = 9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ReviewDates {
    pub kind: ReviewKind,
    /// The review takes effect at this day's close.
    pub effective: Date,
    pub announced: Date,
    /// The day whose data it uses, where the book says.
    pub data: Option<Date>,
}

pub fn reviews(schedule: Schedule, year: i16, holidays: &[Date]) -> Vec<ReviewDates> {
    let review = |month: i8| {
        let effective = dates::last_business_day(year, month, holidays)?;
        // Days are counted from the next business day, when the review is first in force.
        let back = |days: usize| dates::business_days_back(effective, holidays).nth(days.checked_sub(1)?);
        let month_before = || {
            let last_day = effective.first_of_month().yesterday().ok().filter(|_| schedule.prior_month_data)?;
            dates::business_days_back(last_day, holidays).next()
        };
        let kind = schedule.kind_in(month)?;
        let has_data = kind == ReviewKind::Full || schedule.partial_has_data;
        Some(ReviewDates {
            kind,
            effective,
            announced: back(NOTICE_BUSINESS_DAYS)?,
            data: schedule.price_lag.and_then(back).or_else(month_before).filter(|_| has_data),
        })
    };
    schedule.months().filter_map(review).collect()
}
