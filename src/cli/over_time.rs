//! The commands on an index through time.

use std::collections::BTreeSet;
use std::path::PathBuf;

use serde_json::{Map, json};

use super::args::{self, Reading};
use super::inputs::noted;
use super::output::{Outputs, paths, tell};
use super::review::{messages, tell_warnings};
use super::{Done, Failure};
use crate::analysis::events::Treatment;
use crate::analysis::history::{Dated, History, Stop, splits_found};
use crate::analysis::performance::{self, Performance};
use crate::analysis::transition::Transition;
use crate::analysis::{calendar, eligibility, events, transition};
use crate::export::delimited::csv;
use crate::export::text::aligned;
use crate::export::weights::{Format, WeightsFile};
use crate::import::securities::{read_current, read_snapshot};
use crate::import::{self, ReadOptions, Source};
use crate::methodology::fem_select::{self, EM_MARKETS};
use crate::model::{Context, Indicators, Params, Progress, counted};
use crate::present::tables::over_time as tables;
use crate::sample;
use crate::scenario::folder::Folder;

fn open_all<'a>(reading: &Reading, paths: impl IntoIterator<Item = &'a PathBuf>) -> Result<Vec<Source>, Failure> {
    paths.into_iter().map(|path| Ok(reading.open(path)?)).collect()
}

fn read_indicators(sources: &[Source]) -> Result<Indicators, Failure> {
    sources
        .iter()
        .try_fold(Indicators::default(), |all, source| Ok(all.filled_from(&noted(import::indicators::read(source)?))))
}

fn tell_entry(entry: &events::Entry) {
    tell(if entry.is_problem { "warning" } else { "event" }, &format!("{}: {}", entry.date, entry.sentence));
}

pub fn calendar(args: &args::Calendar) -> Done {
    let holidays =
        args.holidays.as_ref().map(|path| import::events::read_holidays(&Source::open(path)?)).transpose()?;
    if holidays.as_ref().is_some_and(|days| days.iter().all(|day| day.year() != args.year)) {
        tell("warning", &format!("None of the holidays is in {}.", args.year));
    }
    let reviews = calendar::reviews(Params::new(args.method).schedule(), args.year, &holidays.unwrap_or_default());
    Outputs::with_main(args.out.out.as_ref(), csv(&tables::calendar(reviews)))?
        .write(args.holidays.as_deref(), args.out.force)
}

pub fn events(args: &args::Events) -> Done {
    let params = args.settings.apply(Params::new(args.method))?;
    let mut sources = open_all(&args.reading, args.snapshot.iter().chain([&args.current]))?;
    if let [first, rest @ ..] = &mut sources[..] {
        args.reading.apply(first, rest.iter_mut());
    }
    let events_file = args.reading.open(&args.events)?;
    let snapshot = args.snapshot.as_ref().map(|_| read_snapshot(&sources[0]).map(noted)).transpose()?;
    let mut current = noted(read_current(&sources[sources.len() - 1])?);
    match &snapshot {
        Some(snapshot) => current = current.aligned_to(snapshot),
        None if crate::methodology::event_rules(&params).daily.is_some() => {
            tell("note", "With no snapshot, each security counts as its own group entity.")
        }
        None => {}
    }
    let events = noted(import::events::read(&events_file)?);
    let (index, log) = Treatment::of(&params).apply(&current, &events, snapshot.as_ref(), None);
    log.iter().for_each(tell_entry);
    let weights = WeightsFile::of_index(&index, args.format.format());
    weights.warnings.iter().for_each(|warning| tell("warning", warning));
    let mut outputs = Outputs::with_main(args.out.out.as_ref(), weights.bytes())?;
    outputs.add_csv(args.log.as_ref(), || csv(&tables::events(&log)))?;
    outputs.write(paths(sources.iter().chain([&events_file])), args.out.force)
}

fn open_folder(path: Option<&PathBuf>, reading: &Reading) -> Result<Folder, Failure> {
    let (options, progress) = (reading.for_snapshot(ReadOptions::default()), Progress::default());
    let folder = path.map_or_else(|| Folder::sample(&progress), |path| Folder::open(path, &options, &progress))?;
    folder.notes.iter().for_each(|note| tell("note", note));
    if path.is_none() {
        tell("note", "This is the sample's history: every security and figure is invented.");
    }
    Ok(folder)
}

pub fn history(args: &args::History) -> Done {
    let params = args.settings.apply(Params::new(args.method))?;
    let mut folder = open_folder(args.folder.as_ref(), &args.reading)?;
    if args.ignore_price {
        folder.snapshots.iter_mut().for_each(Dated::forget_prices);
    }
    let [current, events, indicators] =
        [args.current.as_slice(), args.events.as_slice(), &args.indicators].map(|paths| open_all(&args.reading, paths));
    let (mut current, events, indicators) = (current?, events?, indicators?);
    current.iter_mut().for_each(|source| args.reading.map_where_found(source));
    let context = Context {
        current: current.first().map(|source| read_current(source).map(noted)).transpose()?,
        indicators: read_indicators(&indicators)?.filled_from(&folder.indicators),
        skip_missing: args.skip_missing,
        ..Context::new(folder.snapshots[0].date)
    };
    let given_events = events.first().map(|source| import::events::read(source).map(noted)).transpose()?;
    let history = History {
        snapshots: &folder.snapshots,
        events: given_events.as_ref().unwrap_or(&folder.events),
        context: &context,
        every: args.review,
    };
    let stops = history.replay(&params)?;
    let defaults = history
        .at_defaults(&params)
        .inspect_err(|why| tell("warning", &format!("The default parameters cannot be replayed. {why}")))
        .ok()
        .flatten();

    history.warnings(&params, &stops).iter().for_each(|warning| tell("warning", warning));
    stops.iter().flat_map(|stop| &stop.events).filter(|entry| entry.is_problem).for_each(tell_entry);
    tell_reviews(&stops);
    splits_found(&stops).iter().for_each(|note| tell("note", note));
    let basis = performance::basis(&stops, context.price_history.as_ref());
    let mut outputs = Outputs::with_main(args.out.out.as_ref(), csv(&tables::history(&stops, defaults.as_deref())))?;
    outputs.add_csv(args.log.as_ref(), || csv(&tables::events(stops.iter().flat_map(|stop| &stop.events))))?;
    outputs.add(args.summary.as_ref(), || summary(&stops, defaults.as_deref(), &basis))?;
    if let Some(out_dir) = &args.out_dir {
        outputs.add_folder(out_dir);
        for stop in &stops {
            let format = Format::default();
            let weights = stop.review.as_ref().map_or_else(
                || WeightsFile::of_index(&stop.index, format),
                |review| WeightsFile::of_review(review, format),
            );
            outputs.add(Some(&out_dir.join(format!("{}.csv", stop.date))), || Ok(weights.bytes()))?;
        }
    }
    outputs.write(paths(folder.all_sources().chain(&current).chain(&events).chain(&indicators)), args.out.force)?;
    if stops.len() > 1 {
        let figures = aligned(&tables::performance(&stops, defaults.as_deref()));
        tell("note", &format!("Over the whole replay:\n{figures}{basis}"));
    }
    if args.strict && stops.iter().flat_map(|stop| &stop.review).any(|review| review.unmet_limits() > 0) {
        Err(Failure::Strict)
    } else {
        Ok(())
    }
}

/// A figure that the replay is too short to give is null.
fn summary(stops: &[Stop], defaults: Option<&[Stop]>, basis: &str) -> Result<Vec<u8>, String> {
    let figures = |own: Performance| Map::from_iter(own.figures().map(|(key, value)| (key.into(), value.into())));
    let [own, parent] = Performance::of(stops).map(figures);
    let summary = json!({
        "from": stops.first().map(|stop| stop.date),
        "to": stops.last().map(|stop| stop.date),
        "figures": own,
        "parent_figures": parent,
        "default_figures": defaults.map(|stops| figures(Performance::of(stops)[0])),
        "returns": basis,
    });
    Ok((serde_json::to_string_pretty(&summary).map_err(|error| error.to_string())? + "\n").into_bytes())
}

/// A message that several reviews share is told once.
fn tell_reviews(stops: &[Stop]) {
    let mut told: Vec<(_, _, usize)> = Vec::new();
    for stop in stops {
        for message in stop.review.iter().flat_map(|review| messages(review)) {
            match told.iter_mut().find(|(own, ..)| *own == message) {
                Some((.., repeats)) => *repeats += 1,
                None => told.push((message, stop.date, 0)),
            }
        }
    }
    for ((kind, message), date, repeats) in told {
        let later = if repeats > 0 { format!(" and {}", counted(repeats, "later review")) } else { String::new() };
        tell(kind, &format!("{date}{later}: {message}"));
    }
}

pub fn transition(args: &args::Transition) -> Done {
    let mut scenario = args.given.scenario(Some(args.method))?;
    let mut target_file = args.target.as_ref().map(|path| args.given.reading.open(path)).transpose()?;
    target_file.iter_mut().for_each(|source| args.given.reading.map_where_found(source));
    if let Some(source) = target_file.as_ref().filter(|_| scenario.data.is_sample() && !args.given.sample_current) {
        // With no snapshot, the target's own file says which securities there are.
        scenario.data.put(crate::scenario::Role::Snapshot, source.clone());
    }
    let prepared = args.given.prepare(&scenario)?;
    let Some(start) = &prepared.inputs.current else {
        return Err(Failure::Usage("A transition starts from a current index. Give one with --current.".into()));
    };
    let target = match &target_file {
        // As the snapshot, its notes are already told.
        Some(source) if *source == scenario.data.snapshot => read_current(source)?.0,
        Some(source) => noted(read_current(source)?).aligned_to(&prepared.snapshot),
        None => scenario.review(&prepared, &Progress::default()).inspect(tell_warnings)?.to_current(),
    };
    let held: BTreeSet<_> = start.holdings.iter().map(|holding| &holding.id).collect();
    if target_file.is_some() && !target.holdings.iter().any(|holding| held.contains(&holding.id)) {
        tell("warning", "The current index and the target share no id. Check that both use the same kind of id.");
    }
    let prices =
        args.prices.as_ref().map(|path| open_folder(Some(path), &args.given.reading)).transpose()?.unwrap_or_default();
    if args.prices.is_some() && prices.snapshots.len() < args.phases.into() {
        tell(
            "warning",
            &format!(
                "There are snapshots for only {} phases; prices stay unchanged after that.",
                prices.snapshots.len()
            ),
        );
    }
    if !prices.events.is_empty() {
        tell("warning", "A transition does not apply the folder's events. A security leaves when a snapshot lacks it.");
    }
    let Transition { start, phases } =
        transition::phases(start, &target, args.phases.into(), &scenario.params, &prices.snapshots)?;
    tell("note", &format!("The one-way turnover of each phase:\n{}", aligned(&tables::phases(&phases)).trim_end()));
    let mut outputs = Outputs::with_main(args.out.out.as_ref(), csv(&tables::phase_weights(&start, &phases)))?;
    outputs.add_csv(args.log.as_ref(), || csv(&tables::phases(&phases)))?;
    let others = paths(target_file.iter().chain(prices.all_sources()));
    outputs.write(args.given.files(&scenario).chain(others), args.out.force)
}

pub fn eligibility(args: &args::Eligibility) -> Done {
    let params = args.settings.apply(Params::new(fem_select::BOOK.methodology))?;
    let mut sources = open_all(&args.reading, &args.indicators)?;
    if sources.is_empty() {
        tell("note", "These are the sample's indicators: every figure is invented.");
        sources.push(sample::indicators());
    }
    let snapshot = args
        .snapshot
        .as_ref()
        .map(|path| {
            read_snapshot(&Source::open(path)?.with_options(args.reading.for_snapshot(ReadOptions::default())))
                .map(noted)
        })
        .transpose()?;
    let decided = eligibility::review(
        &params,
        jiff::civil::date(args.year, 11, 30),
        snapshot.as_ref(),
        &read_indicators(&sources)?,
    );
    decided.warnings.iter().for_each(|warning| tell("warning", warning));
    if !decided.changes().is_empty() {
        let (key, list) = (EM_MARKETS.key, crate::model::Param::from(EM_MARKETS).text(&decided.list()));
        tell("note", &format!("{}. From May {}, use --set \"{key}={list}\".", decided.changes(), args.year + 1));
    }
    Outputs::with_main(args.out.out.as_ref(), csv(&tables::eligibility(&decided)))?
        .write(paths(&sources).chain(args.snapshot.as_deref()), args.out.force)
}
