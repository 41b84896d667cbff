//! A replay as the window asks for it, worked out off its thread.

use crate::analysis::history::{Dated, History, Stop, splits_found};
use crate::analysis::{limits, long_work, performance};
use crate::app::state::job::Same;
use crate::export::delimited::csv;
use crate::export::weights::{Format, MAX_DECIMALS, WeightsFile};
use crate::import::{FileKind, Source};
use crate::model::{
    Context, CurrentIndex, Event, Holding, Indicators, Outcome, Params, Progress, ReviewKind, Unit, counted,
};
use crate::present::chart::Chart;
use crate::present::charts::history::charts;
use crate::present::table::{Frozen, Table};
use crate::present::tables::over_time;
use crate::scenario::folder::Folder;
use crate::scenario::{Data, Inputs, Scenario};

#[derive(Clone, PartialEq)]
pub struct Question {
    pub folder: Same<Folder>,
    pub params: Params,
    pub every: Option<ReviewKind>,
    pub skip_missing: bool,
    pub ignores_prices: bool,
    pub events: Vec<Event>,
    /// The user's own files, which come before the folder's.
    pub indicators: Vec<Source>,
    /// The file of the user's own price history.
    pub prices: Option<Source>,
}

pub struct Answer {
    pub stops: Vec<Stop>,
    pub defaults: Option<Vec<Stop>>,
    pub charts: Vec<Chart>,
    pub performance: Frozen,
    /// Where the returns come from.
    pub basis: String,
    pub warnings: Vec<String>,
    pub notes: Vec<String>,
}

impl Question {
    pub fn replay(&self, inputs: &Inputs, progress: &Progress) -> Outcome<Answer> {
        let indicators = if self.indicators.is_empty() { Indicators::default() } else { inputs.indicators.clone() };
        let Question { folder, params, every, skip_missing, .. } = self;
        let context = Context {
            indicators: indicators.filled_from(&folder.indicators),
            price_history: self.prices.as_ref().and(inputs.prices.clone()),
            skip_missing: *skip_missing,
            progress: progress.clone(),
            ..Context::new(folder.snapshots[0].date)
        };
        let events = [&folder.events[..], &self.events].concat();
        let mut snapshots = folder.snapshots.clone();
        snapshots.iter_mut().filter(|_| self.ignores_prices).for_each(Dated::forget_prices);
        let history = History { snapshots: &snapshots, events: &events, context: &context, every: *every };
        let (stops, defaults) =
            long_work::run(|| rayon::join(|| history.replay(params), || history.at_defaults(params)));
        let stops = stops?;
        let mut warnings = history.warnings(params, &stops);
        warnings.extend(defaults.as_ref().err().map(|why| format!("The default parameters cannot be replayed. {why}")));
        let reviews = || stops.iter().flat_map(|stop| &stop.review);
        let unmet = reviews().filter(|review| limits::breaches(review).next().is_some()).count();
        let moved = reviews().filter(|review| !limits::movers(review).is_empty()).count();
        let moved = (moved > 0)
            .then(|| format!("At {} a later step moves a limit, as the book allows.", counted(moved, "review")));
        warnings.extend(
            (unmet > 0)
                .then(|| format!("A limit is unmet at {}; the table below says which.", counted(unmet, "review"))),
        );
        let mut notes = folder.notes.clone();
        for stop in &stops {
            let problems = stop.events.iter().filter(|entry| entry.is_problem).map(|entry| entry.sentence.as_str());
            notes.extend(
                problems
                    .chain(stop.review.iter().flat_map(|own| own.warnings()))
                    .map(|note| format!("{}: {note}", stop.date)),
            );
        }
        let defaults = defaults.ok().flatten();
        let performance = Frozen::of(&over_time::performance(&stops, defaults.as_deref()));
        let basis =
            [performance::basis(&stops, context.price_history.as_ref())].into_iter().chain(splits_found(&stops));
        let basis = basis.chain(moved).collect::<Vec<_>>().join(" ");
        Ok(Answer { charts: charts(&stops, defaults.as_deref()), performance, basis, stops, defaults, warnings, notes })
    }

    /// A scenario that gives the very review of a stop, if it has one.
    pub fn scenario_of(&self, stop: &Stop, place: usize) -> Option<Scenario> {
        let (review, snapshot) = stop.review.as_ref().map(|review| (review, &review.snapshot))?;
        let as_text = |name: &str, bytes: Vec<u8>| {
            Source::text(&format!("{name} before {}", stop.date), &String::from_utf8_lossy(&bytes))
        };
        let as_file = |index: &CurrentIndex| {
            // Between annual reviews a replay starts from a year less, and no file can hold fewer than none.
            let held = |own: &Holding| Holding {
                years_unselected: own.years_unselected.map(|years| years.max(0.0)),
                ..own.clone()
            };
            let index = CurrentIndex::new(index.holdings.iter().map(held).collect());
            as_text(
                "index",
                WeightsFile::of_index(&index, Format { decimals: MAX_DECIMALS, ..Format::default() }).bytes(),
            )
        };
        let remembered = Table::of("", 0..snapshot.len())
            .text("id", |&row| snapshot.id(row))
            .each(&stop.remembered, |table, &field| {
                table.number(field.key(), Unit::Flag, move |&row| snapshot.number(field)(row))
            })
            .done();
        let companions = self.folder.companions.iter().filter(|(kind, _)| *kind == FileKind::Indicators);
        let data = Data {
            current: review.context.current.as_ref().map(as_file),
            joins: (!stop.remembered.is_empty()).then(|| as_text("standing", csv(&remembered))).into_iter().collect(),
            indicators: self.indicators.iter().chain(companions.map(|(_, source)| source)).cloned().collect(),
            prices: self.prices.clone(),
            ..Data::of(self.folder.sources[place].clone())
        };
        Some(Scenario {
            date: Some(stop.date),
            kind: review.context.kind,
            skip_missing: self.skip_missing,
            events: self.events.clone(),
            ..Scenario::new(review.params.clone(), data)
        })
    }
}
