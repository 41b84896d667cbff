//! Everything that the user has chosen: the files, the parameters and the what-ifs.

pub mod file;
pub mod folder;
mod inputs;
pub mod kept;
pub mod methodology;
pub mod prices;
mod stored;
mod toml_text;

pub use inputs::{Data, Inputs, Role};
use jiff::civil::Date;

use crate::analysis::eligibility;
use crate::analysis::reprice::CANNOT_REPRICE;
use crate::analysis::what_if::{self, Edit, WhatIf};
use crate::import::ImportError;
use crate::model::{
    Context, CurrentIndex, Event, Field, Outcome, Params, Progress, Review, ReviewKind, Snapshot, listed,
};

#[derive(Clone, Debug, PartialEq)]
pub struct Scenario {
    pub params: Params,
    /// `None` is the snapshot's own date, or else today.
    pub date: Option<Date>,
    pub kind: ReviewKind,
    pub skip_missing: bool,
    /// Whether the current index is brought to the snapshot's prices before the review.
    pub reprice: bool,
    pub data: Data,
    pub what_ifs: Vec<WhatIf>,
    /// Corporate events to try on the index that comes out. They do not change the review.
    pub events: Vec<Event>,
    pub comparisons: Vec<Kept>,
}

/// Other settings, kept under a name to compare with. They have no comparisons of their own.
#[derive(Clone, Debug, PartialEq)]
pub struct Kept {
    pub name: String,
    pub scenario: Scenario,
}

/// The inputs with the what-ifs made. No parameter changes it, so a slider can reuse it.
#[derive(Clone, Debug)]
pub struct Prepared {
    pub inputs: Inputs,
    pub snapshot: Snapshot,
    notes: Vec<String>,
}

impl Prepared {
    pub fn new(inputs: Inputs, what_ifs: &[WhatIf]) -> Self {
        let (snapshot, notes) = what_if::apply(&inputs.snapshot, what_ifs);
        Self { inputs, snapshot, notes }
    }
}

impl Scenario {
    pub fn new(params: Params, data: Data) -> Self {
        Self {
            params,
            date: None,
            kind: ReviewKind::Full,
            skip_missing: false,
            reprice: false,
            data,
            what_ifs: Vec::new(),
            events: Vec::new(),
            comparisons: Vec::new(),
        }
    }

    pub fn load(&self, progress: &Progress) -> Result<Inputs, ImportError> {
        Inputs::load_at(&self.data, self.date, progress)
    }

    /// The index before the review, repriced if that was asked for and can be done.
    pub fn current<'a>(&self, inputs: &'a Inputs) -> Option<&'a CurrentIndex> {
        inputs.repricing.as_ref().filter(|_| self.reprice).map(|own| &own.index).or(inputs.current.as_ref())
    }

    /// That turnover counts price moves as trades.
    pub fn repricing_warning(&self, inputs: &Inputs) -> Option<String> {
        match (&inputs.repricing, self.reprice) {
            (Some(repricing), false) => repricing.notice(),
            (None, true) if inputs.current.is_some() => Some(
                inputs
                    .snapshot
                    .fault(Field::Price)
                    .map_or(CANNOT_REPRICE.into(), |fault| format!("{CANNOT_REPRICE} {fault}")),
            ),
            _ => None,
        }
    }

    pub fn repricing_notes(&self, inputs: &Inputs) -> Vec<String> {
        let repricing = inputs.repricing.iter().filter(|_| self.reprice);
        repricing.flat_map(|own| std::iter::once(own.headline()).chain(own.details())).collect()
    }

    pub fn date_for(&self, snapshot: &Snapshot) -> Date {
        self.date.or(snapshot.as_of()).unwrap_or_else(|| jiff::ZonedDateTime::now().date())
    }

    /// Each as a phrase.
    pub fn enabled_what_ifs(&self) -> impl Iterator<Item = String> {
        self.what_ifs.iter().filter(|own| own.enabled).map(|own| own.edit.describe())
    }

    /// The files and what-ifs that differ, each as (what, this scenario's, the other's).
    pub fn data_differences(&self, other: &Self) -> Vec<(String, String, String)> {
        let sides = [self, other];
        let what_ifs = sides.map(|own| listed(own.enabled_what_ifs(), 4));
        let files = sides.map(|own| listed(own.data.sources().map(|(_, source)| source.name()), 4));
        let pricing = sides.map(|own| if own.reprice { "repriced" } else { "as given" }.into());
        let differences = [
            ("Data what-ifs", self.what_ifs != other.what_ifs, what_ifs),
            ("Input files", self.data != other.data, files),
            ("Current index", self.reprice != other.reprice, pricing),
        ];
        let shown = |text: String| if text.is_empty() { "none".into() } else { text };
        differences
            .into_iter()
            .filter(|own| own.1)
            .map(|(what, _, [own, other])| (what.into(), shown(own), shown(other)))
            .collect()
    }

    pub fn context(&self, inputs: &Inputs, progress: &Progress) -> Context {
        Context {
            date: self.date_for(&inputs.snapshot),
            kind: self.kind,
            current: self.current(inputs).cloned(),
            indicators: inputs.indicators.clone(),
            price_history: inputs.prices.clone(),
            skip_missing: self.skip_missing,
            progress: progress.clone(),
        }
    }

    pub fn review(&self, prepared: &Prepared, progress: &Progress) -> Outcome<Review> {
        let mut review =
            crate::methodology::review(&prepared.snapshot, &self.params, &self.context(&prepared.inputs, progress))?;
        review.warnings.extend(prepared.notes.iter().cloned());
        let reclassifies = |what_if: &WhatIf| what_if.enabled && matches!(what_if.edit, Edit::Reclassify { .. });
        if eligibility::applies_to(&self.params) && self.what_ifs.iter().any(reclassifies) {
            review.warnings.push(
                "Reclassifying a country changes nothing here, as this methodology goes by its own lists. Edit \
                 markets.fm and markets.em."
                    .into(),
            );
        }
        // The review outlives the job that made it, and must not be cancelled with it.
        review.context.progress = Progress::default();
        Ok(review)
    }
}
