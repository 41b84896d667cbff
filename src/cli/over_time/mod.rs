//! The commands on an index through time.

mod files;
mod replay;

use std::collections::BTreeSet;

use files::{open_all, open_folder, read_indicators, tell_entry};
pub use replay::history;

use super::args;
use super::failure::{Done, Failure};
use super::inputs::noted;
use super::output::{Outputs, paths, tell};
use super::review::tell_warnings;
use crate::analysis::events::Treatment;
use crate::analysis::transition::Transition;
use crate::analysis::{calendar, eligibility, transition};
use crate::export::delimited::csv;
use crate::export::text::aligned;
use crate::export::weights::WeightsFile;
use crate::import::securities::{read_current, read_snapshot};
use crate::import::{self, ReadOptions, Source};
use crate::model::Progress;
use crate::present::tables::over_time as tables;
use crate::sample;

pub fn calendar(args: &args::Calendar) -> Done {
    let holidays =
        args.holidays.as_ref().map(|path| import::events::read_holidays(&Source::open(path)?)).transpose()?;
    if holidays.as_ref().is_some_and(|days| days.iter().all(|day| day.year() != args.year)) {
        tell("warning", &format!("None of the holidays is in {}.", args.year));
    }
    let reviews = calendar::reviews(args.method.params()?.schedule(), args.year, &holidays.unwrap_or_default());
    Outputs::with_main(args.out.out.as_ref(), csv(&tables::calendar(reviews)))?
        .write(args.holidays.as_deref().into_iter().chain(args.method.path()), args.out.force)
}

pub fn events(args: &args::Events) -> Done {
    let params = args.settings.apply(args.method.params()?)?;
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
    outputs.write(paths(sources.iter().chain([&events_file])).chain(args.method.path()), args.out.force)
}

pub fn transition(args: &args::Transition) -> Done {
    let mut scenario = args.given.scenario(Some(&args.method))?;
    let mut target_file = args.target.as_ref().map(|path| args.given.reading.open(path)).transpose()?;
    target_file.iter_mut().for_each(|source| args.given.reading.map_where_found(source));
    if let Some(source) = target_file.as_ref().filter(|_| scenario.data.is_sample() && !args.given.sample_current) {
        // With no snapshot, the target's own file says which securities there are.
        scenario.data.put(crate::scenario::Role::Snapshot, source.clone());
    }
    let prepared = args.given.prepare(&scenario)?;
    let Some(start) = scenario.current(&prepared.inputs) else {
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
    let prices = args
        .prices
        .as_ref()
        .map(|path| open_folder(Some(path), &args.given.reading, &[]))
        .transpose()?
        .unwrap_or_default();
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
    outputs.write(args.given.files(&scenario).chain(others).chain(args.method.path()), args.out.force)
}

pub fn eligibility(args: &args::Eligibility) -> Done {
    let params = args.settings.apply(eligibility::params())?;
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
        let (key, list) = (eligibility::LIST.key, crate::model::Param::from(eligibility::LIST).text(&decided.list()));
        tell("note", &format!("{}. From May {}, use --set \"{key}={list}\".", decided.changes(), args.year + 1));
    }
    Outputs::with_main(args.out.out.as_ref(), csv(&tables::eligibility(&decided)))?
        .write(paths(&sources).chain(args.snapshot.as_deref()), args.out.force)
}
