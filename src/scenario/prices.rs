//! A price history, from one file or from a folder of dated snapshots.

use std::path::Path;

use super::folder::{self, Folder};
use crate::analysis::returns;
use crate::import::{self, ImportError, Origin, Problem, Report, Source};
use crate::model::prices::{Closes, Frequency, PriceHistory, Series};
use crate::model::{Field, Snapshot, counted, listed};

/// A file or a folder, as one source.
pub fn open(path: &Path) -> Result<Source, ImportError> {
    if path.is_dir() { Ok(Source::of_folder(path, folder::tables_in(path)?)) } else { Source::open(path) }
}

pub fn read(source: &Source) -> Result<(PriceHistory, Report), ImportError> {
    if source.parts().is_empty() && source.path().is_none_or(|path| !path.is_dir()) {
        let (history, mut report) = import::prices::read(source)?;
        // The sample's history comes unasked with every run on it.
        report.notes.retain(|_| !matches!(source.origin, Origin::Sample(_)));
        return Ok((history, report));
    }
    let parts = source.parts().iter().map(|part| part.clone().with_options(source.options.clone()));
    let (history, splits) = of_folder(&Folder::read(source.name(), parts.collect(), &source.progress)?);
    let [first, .., last] = history.dates() else {
        let problem = Problem::new("it has snapshots of fewer than two dates. Put in one file for each date.");
        return Err(ImportError::new(&source.name(), problem));
    };
    let snapshots = counted(history.dates().len(), &format!("{} snapshot", Frequency::of(history.dates()).name()));
    let about = format!("{snapshots}, from {first} to {last}. {}", history.closes().about_dividends());
    let splits =
        (!splits.is_empty()).then(|| format!("found {}: {}.", counted(splits.len(), "split"), listed(&splits, 8)));
    let notes = std::iter::once(about).chain(splits).map(Problem::new).collect();
    Ok((history, Report { file: source.name(), notes, ..Report::default() }))
}

/// Follows each security from snapshot to snapshot. Also returns the splits, each as a phrase.
fn of_folder(folder: &Folder) -> (PriceHistory, Vec<String>) {
    let dates: Vec<_> = folder.snapshots.iter().map(|dated| dated.date).collect();
    let (mut series, mut splits) = (Vec::<Series>::new(), Vec::new());
    let mut series_by_row: Vec<usize> = Vec::new();
    for (place, dated) in folder.snapshots.iter().enumerate() {
        let earlier = place.checked_sub(1).map(|before| {
            let is_between = |date| dates[before] < date && date <= dated.date;
            let events: Vec<_> = folder.events.iter().filter(|event| is_between(event.date)).cloned().collect();
            returns::by_row(&folder.snapshots[before].snapshot, &dated.snapshot, &events)
        });
        let follow = |row: usize| {
            let link = earlier.as_ref().and_then(|links| links[row]).filter(|(_, growth)| growth.ratio.is_finite());
            let (own, price) = match link {
                Some((old_row, growth)) => {
                    splits.extend(growth.split.map(|_| format!("{} by {}", dated.snapshot.id(row), dated.date)));
                    (series_by_row[old_row], series[series_by_row[old_row]].prices[place - 1] * growth.ratio)
                }
                None => {
                    series.push(Series { keys: Vec::new(), prices: vec![f64::NAN; dates.len()] });
                    (series.len() - 1, 1.0)
                }
            };
            series[own].prices[place] = price;
            add_keys(&mut series[own], &dated.snapshot, row);
            own
        };
        series_by_row = (0..dated.snapshot.len()).map(follow).collect();
    }
    (PriceHistory::new(dates, rejoined(series), Closes::OfSnapshots), splits)
}

/// The surest key comes first.
fn add_keys(series: &mut Series, snapshot: &Snapshot, row: usize) {
    let [isin, sedol, ticker] = [Field::Isin, Field::Sedol, Field::Ticker].map(|field| snapshot.cell(field, row));
    for key in [isin, sedol, Some(snapshot.id(row)), ticker].into_iter().flatten() {
        if !series.keys.contains(key) {
            series.keys.push(key.clone());
        }
    }
}

/// A security that is absent for a while is one series with a gap. Those seen last come last, and so keep their keys.
fn rejoined(series: Vec<Series>) -> Vec<Series> {
    let last_seen = |own: &Series| own.prices.iter().rposition(|price| !price.is_nan()).unwrap_or(0);
    let mut joined: Vec<Series> = Vec::new();
    let mut by_key = foldhash::HashMap::default();
    for own in series {
        let start = own.prices.iter().position(|price| !price.is_nan()).unwrap_or(0);
        match by_key.get(&own.keys[0]).copied().filter(|&earlier: &usize| last_seen(&joined[earlier]) + 1 < start) {
            Some(earlier) => {
                joined[earlier].prices[start..].copy_from_slice(&own.prices[start..]);
                joined[earlier].keys.extend(own.keys);
            }
            None => {
                by_key.insert(own.keys[0].clone(), joined.len());
                joined.push(own);
            }
        }
    }
    joined.sort_by_cached_key(last_seen);
    joined
}
