//! The steps and bounds that the editor offers, and where a new one goes.

use toml_edit::Value as Toml;

use crate::methodology::own::{self, Draft, Kind, Own, OwnStep, Place};
use crate::model::{Field, Params, Snapshot};

/// Steps usually come in this order, so a new one goes after the last of its stage.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    Screening,
    Selecting,
    Weighting,
    Capping,
    Trading,
}

pub struct Template {
    pub label: &'static str,
    pub help: &'static str,
    name: &'static str,
    /// `GROUPS` stands for the likeliest grouping that the snapshot has.
    keys: &'static str,
}

const fn template(label: &'static str, help: &'static str, name: &'static str, keys: &'static str) -> Template {
    Template { label, help, name, keys }
}

use Stage::*;

#[rustfmt::skip]
pub static STEPS: [(Stage, Template); 11] = [
    (Screening, template("Leave some out", "Countries, sectors, securities, or the values of any column.", "without", "type = \"screen\", column = GROUPS, drop = []")),
    (Screening, template("Screen by a number", "Keep those with at least, or at most, some figure.", "screen", "type = \"screen\", column = \"\"")),
    (Screening, template("Formula", "Add a column that is worked out from others.", "formula", "type = \"formula\", is = \"\"")),
    (Screening, template("Score", "Add a column that blends several variables.", "score", "type = \"score\", of = {}")),
    (Selecting, template("Take the largest", "Or the best by any column, with a buffer.", "largest", "type = \"select\", count = 50")),
    (Selecting, template("Run a book", "One of the built-in methodologies, on what reaches the step.", "book", "type = \"book\"")),
    (Weighting, template("Set the weighting", "Equal, by columns, or tilted by a score.", "weighting", "type = \"weight\", by = \"equal\"")),
    (Weighting, template("Set the totals of groups", "Equal, as in the parent, or as you say.", "totals", "type = \"allocate\", on = GROUPS, to = \"parent\"")),
    (Capping, template("Capping rule", "25/50, top two countries, Select Sector or Nasdaq-100.", "rule", "type = \"rule\", rule = \"entity-cap\"")),
    (Trading, template("Drop small weights", "Remove what is too small to trade.", "small", "type = \"drop-small\", below = \"0.01%\"")),
    (Trading, template("Limit turnover", "Go only part of the way from the current index.", "turnover", "type = \"turnover\", max = \"10%\"")),
];

#[rustfmt::skip]
pub static BOUNDS: [Template; 7] = [
    template("Cap chosen ones", "Such as China at most 25%.", "chosen", "on = GROUPS, only = [], max = \"25%\""),
    template("Cap each one", "One maximum for every country, sector, issuer or security.", "each", "on = GROUPS, max = \"25%\""),
    template("Stay near the parent", "Each group within some points of its weight in the parent.", "near-parent", "on = GROUPS, active = \"3%\""),
    template("10/40", "No company above 10%, and those above 5% at most 40% together.", "10/40", "on = \"group\", max = \"10%\", large_above = \"5%\", large_max = \"40%\""),
    template("25/50", "No company above 25%, and those above 5% at most 50% together.", "25/50", "on = \"group\", max = \"25%\", large_above = \"5%\", large_max = \"50%\""),
    template("Cap the largest few", "The ten largest, say, at most 40% together.", "top", "on = \"issuer\", top = 10, top_max = \"40%\""),
    template("Bound an average", "The weighted mean of a column, such as a yield or a score.", "average", "average = \"\", min_multiple = 1.1"),
];

/// The whole snapshot by market value.
pub fn blank() -> Option<Params> {
    own::parse("my-methodology", "version = 1\ntitle = \"My methodology\"\n").ok()
}

impl Template {
    fn keys(&self, snapshot: &Snapshot) -> String {
        let groups = [Field::Country, Field::Sector]
            .into_iter()
            .find(|field| snapshot.has(*field))
            .map_or("security", Field::key);
        self.keys.replace("GROUPS", &Toml::from(groups).to_string())
    }

    pub fn add_as_step(&self, draft: &mut Draft, own: &Own, stage: Stage, snapshot: &Snapshot) {
        draft.insert(Place::of_step(end_of(own, stage)), self.name, &self.keys(snapshot));
    }

    pub fn add_as_bound(&self, draft: &mut Draft, own: &Own, step: Option<usize>, snapshot: &Snapshot) {
        add_bound(draft, own, step, self.name, &self.keys(snapshot));
    }
}

fn stage_of(step: &OwnStep) -> Stage {
    match step.kind {
        Kind::Screen(_) | Kind::Formula(_) | Kind::Score(_) | Kind::Unknown => Screening,
        Kind::Select(_) | Kind::Book(_) => Selecting,
        Kind::Weight(_) | Kind::Allocate(_) => Weighting,
        Kind::Bounds(_) | Kind::Rule(_) => Capping,
        Kind::DropSmall(_) | Kind::Turnover(_) => Trading,
    }
}

pub fn end_of(own: &Own, stage: Stage) -> usize {
    own.steps.iter().rposition(|step| stage_of(step) <= stage).map_or(0, |last| last + 1)
}

/// With no step given, it joins the last capping step if that holds bounds, so that they all hold together.
pub fn add_bound(draft: &mut Draft, own: &Own, step: Option<usize>, name: &str, keys: &str) {
    let end = end_of(own, Capping);
    let last = end.checked_sub(1).filter(|&last| matches!(own.steps[last].kind, Kind::Bounds(_)));
    let step = step.or(last).unwrap_or_else(|| {
        draft.insert(Place::of_step(end), "bounds", "type = \"bounds\"");
        end
    });
    draft.insert(Place { step, bound: Some(usize::MAX) }, name, keys);
}

#[cfg(test)]
pub fn labels() -> impl Iterator<Item = &'static str> {
    STEPS.iter().map(|(_, template)| template).chain(&BOUNDS).map(|template| template.label)
}
