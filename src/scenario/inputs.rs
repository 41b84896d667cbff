//! A scenario's files, and what is read from them.

use std::path::Path;

use jiff::civil::Date;

use crate::analysis::reprice::Repricing;
use crate::import::{self, ImportError, Origin, Report, Source};
use crate::model::prices::PriceHistory;
use crate::model::{CurrentIndex, Indicators, Methodology, Progress, Snapshot};
use crate::sample;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    Snapshot,
    Join,
    Current,
    Indicators,
    Prices,
}

impl Role {
    pub fn label(self) -> &'static str {
        ["Snapshot", "Joined file", "Current index", "Indicators", "Price history"][self as usize]
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Data {
    pub snapshot: Source,
    pub joins: Vec<Source>,
    pub current: Option<Source>,
    /// A later one only fills the series that the earlier ones lack.
    pub indicators: Vec<Source>,
    /// A file, or a folder of dated snapshots.
    pub prices: Option<Source>,
}

impl Data {
    pub fn of(snapshot: Source) -> Self {
        Self { snapshot, joins: Vec::new(), current: None, indicators: Vec::new(), prices: None }
    }

    /// The sample, with its current index for a methodology if one is given.
    pub fn sample(current_for: Option<&Methodology>) -> Self {
        Self {
            current: current_for.and_then(sample::current),
            indicators: vec![sample::indicators()],
            prices: Some(sample::prices()),
            ..Self::of(sample::snapshot())
        }
    }

    pub fn is_sample(&self) -> bool {
        is_sample(&self.snapshot)
    }

    pub fn sources(&self) -> impl Iterator<Item = (Role, &Source)> {
        let with = |role| move |source| (role, source);
        let others = self.joins.iter().map(with(Role::Join)).chain(self.current.iter().map(with(Role::Current)));
        std::iter::once((Role::Snapshot, &self.snapshot))
            .chain(others)
            .chain(self.indicators.iter().map(with(Role::Indicators)))
            .chain(self.prices.iter().map(with(Role::Prices)))
    }

    /// Of the sources that are files.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.sources().flat_map(|(_, source)| std::iter::once(source).chain(source.parts())).filter_map(Source::path)
    }

    /// In the order of `sources`.
    pub fn sources_mut(&mut self) -> impl Iterator<Item = &mut Source> {
        std::iter::once(&mut self.snapshot)
            .chain(&mut self.joins)
            .chain(&mut self.current)
            .chain(&mut self.indicators)
            .chain(&mut self.prices)
    }

    /// Invented companions must not be mixed into the user's own data, so they leave when it comes.
    pub fn put(&mut self, role: Role, source: Source) {
        let is_own = !is_sample(&source);
        if is_own && matches!(role, Role::Snapshot | Role::Indicators) {
            self.indicators.retain(|source| !is_sample(source));
        }
        match role {
            Role::Snapshot => {
                // What is no file of the user's was made from the sample, as when a date of its history is opened.
                if is_own && self.is_sample() {
                    self.current.take_if(|current| current.path().is_none());
                    self.joins.retain(|join| join.path().is_some());
                }
                self.current.take_if(|current| is_own && is_sample(current));
                self.prices.take_if(|prices| is_own && is_sample(prices));
                self.snapshot = source;
            }
            Role::Join => self.joins.push(source),
            Role::Current => self.current = Some(source),
            Role::Indicators => self.indicators.push(source),
            Role::Prices => self.prices = Some(source),
        }
    }

    /// The snapshot cannot be removed.
    pub fn remove(&mut self, source: &Source, role: Role) {
        match role {
            Role::Snapshot => {}
            Role::Join => self.joins.retain(|own| own != source),
            Role::Current => self.current = None,
            Role::Indicators => self.indicators.retain(|own| own != source),
            Role::Prices => self.prices = None,
        }
    }
}

fn is_sample(source: &Source) -> bool {
    matches!(source.origin, Origin::Sample(_))
}

#[derive(Clone, Debug)]
pub struct Inputs {
    pub snapshot: Snapshot,
    pub current: Option<CurrentIndex>,
    pub indicators: Indicators,
    pub prices: Option<PriceHistory>,
    /// The current index at the snapshot's prices, if both have prices.
    pub repricing: Option<Repricing>,
    /// In the order of the data's sources.
    pub reports: Vec<Report>,
    /// What they were read for.
    date: Option<Date>,
}

impl Inputs {
    pub fn load(data: &Data, progress: &Progress) -> Result<Self, ImportError> {
        Self::load_at(data, None, progress)
    }

    /// A file of several dates gives its latest up to `date`.
    pub fn load_at(data: &Data, date: Option<Date>, progress: &Progress) -> Result<Self, ImportError> {
        let watched = |source: &Source| source.clone().watched_by(progress).up_to(date);
        // A price history is the longest of the files, and needs none of the others.
        let mut prices = None;
        let mut inputs = rayon::in_place_scope(|scope| {
            if let Some(source) = &data.prices {
                scope.spawn(|_| prices = Some(super::prices::read(&watched(source))));
            }
            Self::load_all_but_prices(data, date, watched)
        })?;
        if let Some((prices, report)) = prices.transpose()? {
            inputs.prices = Some(prices);
            inputs.reports.push(report);
        }
        Ok(inputs)
    }

    fn load_all_but_prices(
        data: &Data,
        date: Option<Date>,
        watched: impl Fn(&Source) -> Source,
    ) -> Result<Self, ImportError> {
        let (snapshot, report) = import::securities::read_snapshot(&watched(&data.snapshot))?;
        let mut inputs = Self {
            snapshot,
            current: None,
            indicators: Indicators::default(),
            prices: None,
            repricing: None,
            reports: vec![report],
            date,
        };
        for source in &data.joins {
            let (joined, report) = import::securities::join(&inputs.snapshot, &watched(source))?;
            inputs.snapshot = joined;
            inputs.reports.push(report);
        }
        if let Some(source) = &data.current {
            let (current, report) = import::securities::read_current(&watched(source))?;
            let aligned = current.aligned_to(&inputs.snapshot);
            inputs.repricing = Repricing::new(&aligned, &inputs.snapshot);
            inputs.current = Some(aligned);
            inputs.reports.push(report);
        }
        for source in &data.indicators {
            let (indicators, report) = import::indicators::read(&watched(source))?;
            inputs.indicators = inputs.indicators.filled_from(&indicators);
            inputs.reports.push(report);
        }
        Ok(inputs)
    }

    /// Whether reading them for this date would give the same.
    pub fn holds_on(&self, date: Option<Date>) -> bool {
        let place =
            |dates: &[Date], date: Option<Date>| dates.partition_point(|own| date.is_none_or(|date| *own <= date));
        self.reports.iter().all(|report| place(&report.preview.dates, date) == place(&report.preview.dates, self.date))
    }

    pub fn notes(&self) -> impl Iterator<Item = String> {
        self.reports.iter().flat_map(Report::lines)
    }
}
