//! Closing prices through time, and the returns between them.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use foldhash::{HashMap, HashSet};
use jiff::civil::Date;

use super::last_used::LastUsed;
use super::{Field, Snapshot};

/// A close this many periods old still stands for a date that has none, such as a holiday.
const STALEST: usize = 5;

/// What kind of prices a history holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Closes {
    /// The file says that they are adjusted.
    Adjusted,
    /// The file does not say.
    Plain,
    /// From dated snapshots, with the splits taken out.
    OfSnapshots,
}

impl Closes {
    pub fn about_dividends(self) -> &'static str {
        match self {
            Self::Adjusted => "The prices are adjusted closes, so dividends are in.",
            Self::Plain => "The prices are not marked as adjusted, so dividends are in only if the file has them in.",
            Self::OfSnapshots => "The prices are the snapshots' own, less splits, so dividends are not in.",
        }
    }
}

/// One security's closes.
#[derive(Clone, Debug, Default)]
pub struct Series {
    /// Its ids, tickers, ISINs and SEDOLs.
    pub keys: Vec<Arc<str>>,
    /// By date; NaN where there is none.
    pub prices: Vec<f64>,
}

/// One security's simple returns, by period.
#[derive(Debug)]
pub struct Returns {
    /// 0 in a gap, so that a weighted sum needs no test.
    pub values: Vec<f64>,
    /// The periods that lack a price at either end.
    pub gaps: Vec<Range<usize>>,
}

impl Returns {
    fn of(prices: &[f64]) -> Self {
        let mut gaps: Vec<Range<usize>> = Vec::new();
        let value = |(period, pair): (usize, &[f64])| {
            let value = pair[1] / pair[0] - 1.0;
            match gaps.last_mut() {
                _ if value.is_finite() => return value,
                Some(gap) if gap.end == period => gap.end += 1,
                _ => gaps.push(period..period + 1),
            }
            0.0
        };
        Self { values: prices.windows(2).enumerate().map(value).collect(), gaps }
    }

    /// How many of the first `periods` have a return.
    pub fn count(&self, periods: usize) -> usize {
        periods - self.gaps.iter().map(|gap| gap.end.min(periods).saturating_sub(gap.start)).sum::<usize>()
    }
}

/// Weighted sums over securities, by period.
#[derive(Clone, Debug)]
pub struct Sums {
    pub returns: Vec<f64>,
    /// The weight of those that have a return.
    pub weights: Vec<f64>,
}

/// By row of a snapshot: its place among a history's series.
pub type Matches = Arc<[Option<usize>]>;

/// A parent index's return in each period.
#[derive(Debug)]
struct ParentReturns {
    matches: Matches,
    weights: Vec<f64>,
    returns: Arc<[f64]>,
}

#[derive(Debug)]
struct Shared {
    dates: Vec<Date>,
    closes: Closes,
    prices: Vec<Vec<f64>>,
    returns: Vec<Returns>,
    by_key: HashMap<Arc<str>, usize>,
    /// A slider or a sweep asks for these again and again.
    matches: LastUsed<Matches>,
    parent: Mutex<Option<ParentReturns>>,
}

/// The prices of securities on a run of dates, from which risk is measured. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct PriceHistory(Arc<Shared>);

impl PriceHistory {
    /// `dates` ascend. A key that two series have goes to the later one.
    pub(crate) fn new(mut dates: Vec<Date>, mut series: Vec<Series>, closes: Closes) -> Self {
        // A holiday listed with no prices would otherwise cost every security two returns.
        let is_priced: Vec<_> =
            (0..dates.len()).map(|date| series.iter().any(|own| !own.prices[date].is_nan())).collect();
        keep(&mut dates, &is_priced);
        series.iter_mut().for_each(|own| keep(&mut own.prices, &is_priced));
        let keys =
            series.iter().enumerate().flat_map(|(place, own)| own.keys.iter().map(move |key| (key.clone(), place)));
        Self(Arc::new(Shared {
            dates,
            closes,
            by_key: keys.collect(),
            returns: series.iter().map(|own| Returns::of(&own.prices)).collect(),
            prices: series.into_iter().map(|own| own.prices).collect(),
            matches: LastUsed::default(),
            parent: Mutex::default(),
        }))
    }

    pub(crate) fn dates(&self) -> &[Date] {
        &self.0.dates
    }

    pub(crate) fn dates_up_to(&self, last: Date) -> &[Date] {
        &self.0.dates[..self.0.dates.partition_point(|date| *date <= last)]
    }

    pub(crate) fn closes(&self) -> Closes {
        self.0.closes
    }

    pub(crate) fn returns(&self, series: usize) -> &Returns {
        &self.0.returns[series]
    }

    /// The ratio of the closes that stand on two dates.
    pub(crate) fn growth(&self, series: usize, from: Date, to: Date) -> Option<f64> {
        let close = |date: Date| {
            let dates = self.dates_up_to(date);
            let usual_gap = 365.0 / periods_a_year(&self.0.dates[dates.len().saturating_sub(STALEST + 1)..]);
            let is_fresh = |own: &Date| days_between(*own, date) <= usual_gap * STALEST as f64;
            let known = dates.iter().zip(&self.0.prices[series]).rev().take_while(|(own, _)| is_fresh(own));
            known.map(|(_, price)| *price).find(|price| !price.is_nan())
        };
        Some(close(to)? / close(from)?).filter(|ratio| ratio.is_finite())
    }

    pub(crate) fn series_by_row(&self, snapshot: &Snapshot) -> Matches {
        self.0.matches.get_or(snapshot, || self.matched(snapshot))
    }

    /// The parent-weighted mean of the returns that are there, by period; NaN where none is.
    pub(crate) fn parent_returns(&self, matches: &Matches, parent: &[f64]) -> Arc<[f64]> {
        let work_out = || {
            let periods = self.0.dates.len().saturating_sub(1);
            let Sums { returns, weights } = self.sums(matches, parent.iter().copied(), periods);
            // A count is exact, where the weights that are left could be rounding alone.
            let counts = self.sums(matches, parent.iter().map(|weight| f64::from(*weight > 0.0)), periods).weights;
            let mean = |period: usize| if counts[period] > 0.0 { returns[period] / weights[period] } else { f64::NAN };
            ParentReturns {
                matches: matches.clone(),
                weights: parent.into(),
                returns: (0..periods).map(mean).collect(),
            }
        };
        let mut known = self.0.parent.lock().unwrap_or_else(PoisonError::into_inner);
        known.take_if(|own| !Arc::ptr_eq(&own.matches, matches) || own.weights != parent);
        known.get_or_insert_with(work_out).returns.clone()
    }

    /// Over the first `periods`, of weights given by row.
    pub(crate) fn sums(&self, matches: &Matches, weights: impl Iterator<Item = f64>, periods: usize) -> Sums {
        let held = matches.iter().zip(weights).filter(|(_, weight)| *weight != 0.0);
        let held: Vec<_> = held.filter_map(|(series, weight)| Some((self.returns((*series)?), weight))).collect();
        let mut returns = vec![0.0; periods];
        // Four at a time, so that the sums are read and written a quarter as often.
        let (fours, rest) = held.as_chunks::<4>();
        for four in fours {
            let [(a, wa), (b, wb), (c, wc), (d, wd)] = four.map(|(own, weight)| (&own.values[..periods], weight));
            for (period, sum) in returns.iter_mut().enumerate() {
                *sum += (wa * a[period] + wb * b[period]) + (wc * c[period] + wd * d[period]);
            }
        }
        for (own, weight) in rest {
            returns.iter_mut().zip(&own.values).for_each(|(sum, value)| *sum += weight * value);
        }

        let mut weights = vec![0.0; periods + 1];
        for (own, weight) in &held {
            weights[0] += weight;
            for gap in own.gaps.iter().take_while(|gap| gap.start < periods) {
                weights[gap.start] -= weight;
                weights[gap.end.min(periods)] += weight;
            }
        }
        (1..periods).for_each(|period| weights[period] += weights[period - 1]);
        weights.truncate(periods);
        Sums { returns, weights }
    }

    /// By the surest key first. A key that two securities share matches neither.
    fn matched(&self, snapshot: &Snapshot) -> Matches {
        let (mut matches, mut taken) = (vec![None; snapshot.len()], HashSet::default());
        // Some price services write tickers in small letters.
        let series_of =
            |key: &Arc<str>| self.0.by_key.get(key).or_else(|| self.0.by_key.get(key.to_lowercase().as_str()));
        for field in [Field::Isin, Field::Sedol, Field::Id, Field::Ticker] {
            let key = |row| if field == Field::Id { Some(snapshot.id(row)) } else { snapshot.cell(field, row) };
            let mut claims: HashMap<usize, Option<usize>> = HashMap::default();
            for row in (0..snapshot.len()).filter(|&row| matches[row].is_none()) {
                if let Some(&series) = key(row).and_then(series_of) {
                    claims.entry(series).and_modify(|only| *only = None).or_insert(Some(row));
                }
            }
            for (series, row) in claims {
                row.filter(|_| taken.insert(series)).into_iter().for_each(|row| matches[row] = Some(series));
            }
        }
        matches.into()
    }
}

fn keep<T>(items: &mut Vec<T>, is_kept: &[bool]) {
    let mut flags = is_kept.iter();
    items.retain(|_| flags.next() == Some(&true));
}

fn days_between(from: Date, to: Date) -> f64 {
    super::dates::day_number(to) - super::dates::day_number(from)
}

/// How often a history has a price.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Frequency {
    Daily,
    Weekly,
    Monthly,
    Quarterly,
    Yearly,
}

impl Frequency {
    /// The nearest, in proportion, to the median gap between ascending dates.
    pub fn of(dates: &[Date]) -> Self {
        let mut gaps: Vec<_> = dates.windows(2).map(|pair| days_between(pair[0], pair[1])).collect();
        gaps.sort_by(f64::total_cmp);
        let middle = |place: usize| gaps.get(place).copied().unwrap_or(1.0);
        match (middle(gaps.len() / 2) + middle(gaps.len().saturating_sub(1) / 2)) / 2.0 {
            ..=4.0 => Self::Daily,
            ..=14.5 => Self::Weekly,
            ..=52.5 => Self::Monthly,
            ..=182.0 => Self::Quarterly,
            _ => Self::Yearly,
        }
    }

    pub fn periods_a_year(self) -> f64 {
        [252.0, 52.0, 12.0, 4.0, 1.0][self as usize]
    }

    pub fn name(self) -> &'static str {
        ["daily", "weekly", "monthly", "quarterly", "yearly"][self as usize]
    }
}

pub fn periods_a_year(dates: &[Date]) -> f64 {
    Frequency::of(dates).periods_a_year()
}
