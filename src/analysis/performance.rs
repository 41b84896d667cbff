//! The figures that a replay ends with.

use jiff::civil::Date;

use super::history::Stop;
use super::risk::deviation;
use crate::model::prices::{PriceHistory, periods_a_year};
use crate::model::{dates, percent};

const DAYS_A_YEAR: f64 = 365.25;
/// Unless the closes hold this much of the index in every interval, the days between snapshots are mostly guessed.
const ENOUGH_CLOSES: f64 = 0.5;

/// Each is a fraction, and NaN where the replay is too short to give it.
#[derive(Clone, Copy, Debug)]
pub struct Performance {
    pub annual_return: f64,
    pub volatility: f64,
    pub tracking_error: f64,
    /// From a peak to a later low.
    pub deepest_fall: f64,
    /// One-way, at the reviews after the first date.
    pub yearly_turnover: f64,
}

impl Performance {
    /// Those of the index and of its parent.
    pub fn of(stops: &[Stop]) -> [Self; 2] {
        let (dates, levels): (Vec<_>, Vec<_>) = levels(stops).into_iter().unzip();
        let span = dates.first().zip(dates.last()).map(|(first, last)| [*first, *last].map(dates::day_number));
        let years = span.map_or(f64::NAN, |[first, last]| (last - first) / DAYS_A_YEAR);
        let yearly = |returns: &[f64]| match returns.len() {
            0 | 1 => f64::NAN,
            _ => deviation(returns) * periods_a_year(&dates).sqrt(),
        };
        let returns = |side: usize| levels.windows(2).map(move |pair| pair[1][side] / pair[0][side] - 1.0);
        let active: Vec<_> = returns(0).zip(returns(1)).map(|(own, parent)| own - parent).collect();
        let turnovers: [fn(&Stop) -> f64; 2] = [Stop::turnover, |stop| stop.parent_turnover];
        [0, 1].map(|side| {
            let growth: f64 =
                levels.first().zip(levels.last()).map_or(f64::NAN, |(first, last)| last[side] / first[side]);
            let traded: f64 = stops.iter().skip(1).map(turnovers[side]).filter(|traded| !traded.is_nan()).sum();
            let (_, deepest_fall) = levels.iter().fold((0.0_f64, f64::NAN), |(peak, deepest), level| {
                (peak.max(level[side]), deepest.max(1.0 - level[side] / peak.max(level[side])))
            });
            let if_any_time = |figure: f64| if years > 0.0 { figure } else { f64::NAN };
            Self {
                annual_return: if_any_time(growth.powf(years.recip()) - 1.0),
                volatility: yearly(&returns(side).collect::<Vec<_>>()),
                tracking_error: if side == 0 { yearly(&active) } else { f64::NAN },
                deepest_fall,
                yearly_turnover: if_any_time(traded.abs() / years),
            }
        })
    }

    /// Each as (key, value).
    pub fn figures(&self) -> [(&'static str, f64); 5] {
        [
            ("annual_return", self.annual_return),
            ("volatility", self.volatility),
            ("tracking_error", self.tracking_error),
            ("deepest_fall", self.deepest_fall),
            ("yearly_turnover", self.yearly_turnover),
        ]
    }
}

/// The levels of the index and its parent at each snapshot, and on the days between where closes give them.
pub fn levels(stops: &[Stop]) -> Vec<(Date, [f64; 2])> {
    let has_days = stops.iter().skip(1).all(|stop| stop.by_closes >= ENOUGH_CLOSES);
    let of = |stop: &Stop| {
        let days = stop.days_before.iter().copied().filter(|_| has_days);
        days.chain([(stop.date, [stop.level, stop.parent_level])]).collect::<Vec<_>>()
    };
    stops.iter().flat_map(of).collect()
}

/// Where the returns come from, and whether dividends are in them.
pub fn basis(stops: &[Stop], closes: Option<&PriceHistory>) -> String {
    let by_closes = stops.iter().skip(1).map(|stop| stop.by_closes).sum::<f64>() / (stops.len().max(2) - 1) as f64;
    match closes {
        None => "Returns are from the snapshots, so dividends are not in.".into(),
        Some(_) if by_closes == 0.0 => {
            "The price history has none of these securities on these dates. Returns are from the snapshots, so \
             dividends are not in."
                .into()
        }
        Some(history) if by_closes > 0.99995 => {
            format!("Returns are from the price history. {}", history.closes().about_dividends())
        }
        Some(history) => format!(
            "Returns are from the price history for {} of the weight, on average. {} The rest follows the snapshots, \
             without dividends.",
            percent(by_closes),
            history.closes().about_dividends()
        ),
    }
}
