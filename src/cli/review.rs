//! The commands on one review: `run`, `explain` and `sweep`.

use std::mem::ManuallyDrop;
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use super::args::{self, Method};
use super::failure::{Done, Failure};
use super::output::{Outputs, print, tell};
use crate::analysis::explain::{self, Subject};
use crate::analysis::figure::Figure;
use crate::analysis::flips::Flips;
use crate::analysis::risk::NoRisk;
use crate::analysis::sweep::{Axis, MAX_POINTS, Point, Sweep};
use crate::export::delimited::{Dialect, csv};
use crate::export::text::aligned;
use crate::export::weights::WeightsFile;
use crate::export::{Finished, report, save, summary, workbook};
use crate::model::{LimitStatus, Params, Progress, Review, Snapshot, Value, fold, listed};
use crate::present::tables::{comparison, review as tables};
use crate::scenario::{Scenario, file};

pub fn run(args: &args::Run) -> Done {
    let scenario = args.given.scenario(args.method.as_ref())?;
    // The process is about to end, and freeing a large snapshot name by name would add a tenth to its time.
    let prepared = ManuallyDrop::new(args.given.prepare(&scenario)?);
    let started = Instant::now();
    let review = Arc::new(scenario.review(&prepared, &Progress::default())?);
    let review_time = started.elapsed();
    tell_warnings(&review);

    let finished = Finished { scenario: &scenario, inputs: &prepared.inputs, review: &review };
    args.given.tell_risk(finished)?;
    let (format, available) = (args.format.format(), finished.available());
    let pro_forma = args.pro_forma(|name| available.find(name).is_ok());
    let weights = ManuallyDrop::new(WeightsFile::pro_forma(&review, format, &pro_forma, available)?);
    weights.warnings.iter().for_each(|warning| tell("warning", warning));
    let mut outputs = Outputs::with_main(args.out.out.as_ref(), weights.bytes())?;
    if args.trades.is_some() {
        let trades = finished.with_trades(args.fund(), |table| format.dialect.csv(table)).map_err(Failure::Usage)?;
        outputs.add_csv(args.trades.as_ref(), || trades)?;
    }
    outputs.add_csv(args.comparisons.as_ref(), || {
        let baselines = finished.baselines();
        baselines.warnings.iter().for_each(|warning| tell("warning", warning));
        format.dialect.csv(&comparison::side_by_side(&review, &baselines.all))
    })?;
    let plain = Dialect { byte_order_mark: format.dialect.byte_order_mark, ..Dialect::default() };
    outputs.add_csv(args.trace.as_ref(), || plain.csv(&tables::trace(&review)))?;
    outputs.add_csv(args.audit.as_ref(), || plain.csv(&tables::audit(&review)))?;
    outputs.add(args.summary.as_ref(), || Ok(summary::json(finished, review_time)))?;
    outputs.add(args.workbook.as_ref(), || workbook::xlsx(finished, &pro_forma))?;
    outputs.add(args.report.as_ref(), || Ok(report::html(finished)))?;
    if let Some(path) = &args.save_scenario {
        outputs.add(Some(path), || file::text(&scenario, review.context.date, path).map(String::into_bytes))?;
    }
    // Saving a scenario over itself is asked for in so many words; any other output over it is a slip.
    let is_resaved = |path: &&Path| {
        Some(*path) == args.given.scenario.as_deref()
            && args.save_scenario.as_ref().is_some_and(|saved| save::is_same_file(saved, path))
    };
    let inputs = args.given.files(&scenario).filter(|path| !is_resaved(path));
    outputs.write(inputs.chain(args.method.as_ref().and_then(Method::path)), args.out.force)?;
    if args.strict && review.unmet_limits() > 0 { Err(Failure::Strict) } else { Ok(()) }
}

/// What the user must hear about a review, each as (kind, message).
pub fn messages(review: &Review) -> impl Iterator<Item = (&'static str, String)> {
    let limits = review.limits.iter().filter_map(|limit| {
        let kind = match limit.status {
            LimitStatus::Unmet => "limit unmet",
            // One that the user's own steps moved is among the warnings.
            LimitStatus::Drifted if limit.moved_by.is_none() => "note",
            _ => return None,
        };
        Some((kind, tables::limit_sentence(review, limit)))
    });
    review.warnings().map(|warning| ("warning", warning.into())).chain(limits)
}

pub fn tell_warnings(review: &Review) {
    messages(review).for_each(|(kind, message)| tell(kind, &message));
}

pub fn explain(args: &args::Explain) -> Done {
    let scenario = args.given.scenario(Some(&args.method))?;
    let review = scenario.review(&args.given.prepare(&scenario)?, &Progress::default())?;
    tell_warnings(&review);
    let subject = Subject::find(&review.snapshot, &args.id);
    let Some(explanation) = subject.as_ref().and_then(|subject| explain::explain(&review, subject)) else {
        let held = review
            .context
            .current
            .iter()
            .flat_map(|current| current.holdings.iter())
            .find(|holding| *holding.id == *args.id);
        return match held {
            Some(holding) => print(
                format!(
                    "{}\nNot in the index. It was a constituent, but is no longer in the snapshot.\n",
                    holding.label()
                )
                .as_bytes(),
            ),
            None => Err(format!(
                "The snapshot has no security, country or sector \"{}\".{}",
                args.id,
                suggestions(&review.snapshot, &args.id)
            )
            .into()),
        };
    };
    let flips = subject.map(|subject| Flips::find(&review, &subject, &Progress::default()));
    let figures = explanation.figures.iter().map(|(label, value)| format!("{label}: {value}"));
    let head = [format!("{} ({})", explanation.name, explanation.about), explanation.verdict.clone()];
    let mut text = head
        .into_iter()
        .chain(explanation.details.iter().cloned())
        .chain(flips.iter().flat_map(Flips::sentences).map(String::from))
        .chain(figures)
        .collect::<Vec<_>>()
        .join("\n")
        + "\n";
    for table in [tables::checks(&explanation), tables::waterfall(&explanation)].iter().filter(|table| table.len > 0) {
        text += &format!("\n{}\n{}", table.title, aligned(table));
    }
    print(text.as_bytes())
}

fn suggestions(snapshot: &Snapshot, text: &str) -> String {
    let wanted = fold(text);
    let alike = (0..snapshot.len())
        .filter(|&row| [snapshot.id(row), snapshot.name(row)].iter().any(|own| fold(own).contains(&wanted)));
    let alike = listed(alike.map(|row| format!("{} ({})", snapshot.id(row), snapshot.name(row))), 4);
    if alike.is_empty() { " Check the id, with any leading zeros.".into() } else { format!(" Like it are {alike}.") }
}

pub fn sweep(args: &args::Sweep) -> Done {
    let scenario = args.given.scenario(args.method.as_ref())?;
    let axes =
        args.vary.iter().map(|(key, range)| axis(&scenario.params, key, range)).collect::<Result<Vec<_>, _>>()?;
    let is_repeated = matches!(&axes[..], [a, b] if a.number.key == b.number.key);
    if is_repeated || axes.len() > 2 || axes.iter().map(|axis| axis.values.len()).product::<usize>() > MAX_POINTS {
        return Err(Failure::Usage(format!(
            "A sweep takes one or two different parameters, and at most {MAX_POINTS} points."
        )));
    }
    let prepared = args.given.prepare(&scenario)?;
    let known = Figure::all(&prepared.snapshot);
    let named = |name: &String| {
        let unknown = || {
            Failure::Usage(format!(
                "There is no figure \"{name}\". There are {}.",
                listed(known.iter().map(Figure::key), 16)
            ))
        };
        known.iter().find(|figure| figure.key().eq_ignore_ascii_case(name)).cloned().ok_or_else(unknown)
    };
    let context = scenario.context(&prepared.inputs, &Progress::default());
    let figures: Vec<_> = if args.figure.is_empty() {
        Figure::usual(&context).collect()
    } else {
        args.figure.iter().map(named).collect::<Result<_, _>>()?
    };
    if context.price_history.is_none() && figures.iter().any(|figure| Figure::RISK.contains(figure)) {
        return Err(Failure::Usage(NoRisk::NoHistory.to_string()));
    }
    let sweep = Sweep::run(&prepared.snapshot, &scenario.params, &context, axes, figures)?;
    let review_at = |point: &Point| {
        let set =
            |params: Params, (axis, &value): (&Axis, _)| params.with(&axis.number.key, Value::Number(Some(value)));
        let params = sweep.axes.iter().zip(&point.values).fold(scenario.params.clone(), set);
        Scenario { params, ..scenario.clone() }.review(&prepared, &Progress::default())
    };
    let Some(point) = sweep.points.iter().find(|point| point.reading.is_ok()) else {
        // Only a single run looks for the values that would work.
        let why = sweep.points.first().and_then(|point| review_at(point).err()).map(|why| why.to_string());
        return Err(format!("No value gives an index. {}", why.unwrap_or_default()).into());
    };
    // Skipped steps and stand-ins are the same at every point, so one run tells them.
    let review = Arc::new(review_at(point)?);
    args.given.tell_risk(Finished { scenario: &scenario, inputs: &prepared.inputs, review: &review })?;
    review.warnings().for_each(|warning| tell("warning", warning));
    for key in sweep.axes.iter().map(|axis| &axis.number.key).filter(|key| is_switched_off(&review.params, key)) {
        tell("warning", &format!("The step of {key} is switched off."));
    }
    if context.current.is_none() && sweep.figures.contains(&Figure::Turnover) {
        tell("note", "With no current index (--current), turnover is empty.");
    }
    let outputs = Outputs::with_main(args.out.out.as_ref(), csv(&comparison::sweep(&sweep, str::to_string)))?;
    outputs.write(args.given.files(&scenario).chain(args.method.as_ref().and_then(Method::path)), args.out.force)
}

fn is_switched_off(params: &Params, key: &str) -> bool {
    params.section_of(key).is_some_and(|section| !params.applies(section))
}

fn axis(params: &Params, key: &str, range: &str) -> Result<Axis, Failure> {
    let Some(number) = params.param(key)?.dial() else {
        return Err(Failure::Usage(format!("{key} is not a number, so it cannot be swept.")));
    };
    let usage = || {
        Failure::Usage(format!(
            "Write --vary {key}=FROM:TO:STEPS, where STEPS is a whole number from 1 to {MAX_POINTS}."
        ))
    };
    let [from, to, steps] = range.split(':').collect::<Vec<_>>()[..] else { return Err(usage()) };
    let value = |text| {
        let mut params = params.clone();
        params.set(key, text)?;
        params.dialled(number).ok_or_else(usage)
    };
    let steps = steps.trim().parse().ok().filter(|steps| (1..=MAX_POINTS).contains(steps)).ok_or_else(usage)?;
    Ok(Axis::new(number.clone(), value(from)?, value(to)?, steps))
}
