//! Everything that the user has chosen: the files, the parameters and the what-ifs.

pub mod file;
pub mod folder;
mod inputs;

pub use inputs::{Data, Inputs, Role};
use jiff::civil::Date;

use crate::analysis::eligibility;
use crate::analysis::what_if::{self, Edit, WhatIf};
use crate::model::{Context, Event, Outcome, Params, Progress, Review, ReviewKind, Snapshot, listed};

#[derive(Clone, Debug, PartialEq)]
pub struct Scenario {
    pub params: Params,
    /// `None` is the snapshot's own date, or else today.
    pub date: Option<Date>,
    pub kind: ReviewKind,
    pub skip_missing: bool,
    pub data: Data,
    pub what_ifs: Vec<WhatIf>,
    /// Corporate events to try on the index that comes out. They do not change the review.
    pub events: Vec<Event>,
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
            data,
            what_ifs: Vec::new(),
            events: Vec::new(),
        }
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
        let differences = [
            ("Data what-ifs", self.what_ifs != other.what_ifs, what_ifs),
            ("Input files", self.data != other.data, files),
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
            current: inputs.current.clone(),
            indicators: inputs.indicators.clone(),
            price_history: None,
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
