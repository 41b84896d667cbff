//! The `history` command.

use serde_json::{Map, json};

use super::files::{open_all, open_closes, open_folder, read_indicators, tell_entry};
use crate::analysis::history::{Dated, History, Stop, splits_found};
use crate::analysis::performance::{self, Performance};
use crate::cli::args;
use crate::cli::failure::{Done, Failure};
use crate::cli::inputs::noted;
use crate::cli::output::{Outputs, paths, tell};
use crate::cli::review::messages;
use crate::export::delimited::csv;
use crate::export::text::aligned;
use crate::export::weights::{Format, WeightsFile};
use crate::import::{self, securities::read_current};
use crate::model::{Context, counted};
use crate::present::tables::over_time as tables;
use crate::scenario::prices;

pub fn history(args: &args::History) -> Done {
    let params = args.settings.apply(args.method.params()?)?;
    let mut folder = open_folder(
        args.folder.as_ref(),
        &args.reading,
        &Vec::from_iter(args.current.iter().chain(&args.price_history)),
    )?;
    if args.ignore_price {
        folder.snapshots.iter_mut().for_each(Dated::forget_prices);
    }
    let [current, events, indicators] =
        [args.current.as_slice(), args.events.as_slice(), &args.indicators].map(|paths| open_all(&args.reading, paths));
    let (mut current, events, indicators) = (current?, events?, indicators?);
    current.iter_mut().for_each(|source| args.reading.map_where_found(source));
    let closes = args.price_history.as_ref().map(|path| open_closes(path, &args.reading)).transpose()?;
    let context = Context {
        price_history: closes.as_ref().map(|source| prices::read(source).map(noted)).transpose()?,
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
    let inputs = folder.all_sources().chain(&current).chain(&events).chain(&indicators).chain(&closes);
    outputs.write(paths(inputs).chain(args.method.path()), args.out.force)?;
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
