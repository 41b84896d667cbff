//! When each methodology is reviewed.

use jiff::civil::Date;

use crate::model::{Methodology, ReviewKind, Schedule, dates};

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

pub fn reviews(methodology: &Methodology, year: i16, holidays: &[Date]) -> Vec<ReviewDates> {
    let schedule = methodology.schedule;
    let review = |month: i8| {
        let effective = dates::last_business_day(year, month, holidays)?;
        let back = |days| dates::business_days_back(effective, holidays).nth(days);
        let month_before = || dates::last_business_day(year, month - 1, holidays).filter(|_| schedule.prior_month_data);
        let kind = schedule.kind_in(month)?;
        let has_data = kind == ReviewKind::Full || schedule.partial_has_data;
        Some(ReviewDates {
            kind,
            effective,
            announced: back(NOTICE_BUSINESS_DAYS)?,
            data: schedule.price_lag.and_then(back).or_else(month_before).filter(|_| has_data),
        })
    };
    Schedule::QUARTERS.into_iter().filter_map(review).collect()
}
