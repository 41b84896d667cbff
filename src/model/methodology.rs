//! What a methodology declares about itself.

use std::sync::LazyLock;

use super::{Field, Outcome, Param, ParamError, Params, ReviewKind, Run, Snapshot, Switch};

/// One rule book.
#[derive(Debug)]
pub struct Methodology {
    pub(crate) id: &'static str,
    pub(crate) title: &'static str,
    pub(crate) summary: &'static str,
    pub(crate) sections: &'static LazyLock<Vec<Section>>,
    pub(crate) needs: &'static [Need],
    pub(crate) presets: &'static [Preset],
    pub(crate) schedule: Schedule,
    pub(crate) events: EventRules,
    pub(crate) run: fn(&mut Run) -> Outcome,
}

impl PartialEq for Methodology {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

/// The parameters of one step of the book.
#[derive(Debug)]
pub struct Section {
    pub title: &'static str,
    /// Where the book has it; empty for our own.
    pub reference: &'static str,
    pub switch: Option<Switch>,
    pub params: Vec<Param>,
    /// The finer parameters, folded away in the window.
    pub details: Vec<Param>,
}

impl Section {
    pub fn new(title: &'static str, reference: &'static str) -> Self {
        Self { title, reference, switch: None, params: Vec::new(), details: Vec::new() }
    }

    pub fn switch(self, switch: Switch) -> Self {
        Self { switch: Some(switch), ..self }
    }

    pub fn with<P: Into<Param>>(mut self, params: impl IntoIterator<Item = P>) -> Self {
        self.params.extend(params.into_iter().map(Into::into));
        self
    }

    pub fn details<P: Into<Param>>(mut self, params: impl IntoIterator<Item = P>) -> Self {
        self.details.extend(params.into_iter().map(Into::into));
        self
    }

    pub fn all(&self) -> impl Iterator<Item = &Param> {
        self.switch.iter().map(|switch| &switch.0).chain(&self.params).chain(&self.details)
    }
}

/// A column that a step needs.
#[derive(Clone, Copy, Debug)]
pub struct Need {
    pub field: Field,
    pub stand_in: Option<Field>,
    pub step: &'static str,
    pub fallback: Fallback,
    /// Whether the step runs under these parameters and at this kind of review.
    pub applies: fn(&Params, ReviewKind) -> bool,
}

/// What `skip_missing` does about a lacking column.
#[derive(Clone, Copy, Debug)]
pub enum Fallback {
    SwitchOff(Switch),
    TreatAsEmpty,
    None,
}

impl Need {
    pub const fn new(field: Field, step: &'static str, fallback: Fallback) -> Self {
        Self { field, stand_in: None, step, fallback, applies: |_, _| true }
    }

    pub const fn or(self, stand_in: Field) -> Self {
        Self { stand_in: Some(stand_in), ..self }
    }

    pub const fn when(self, applies: fn(&Params, ReviewKind) -> bool) -> Self {
        Self { applies, ..self }
    }

    pub const fn at_full_reviews(self) -> Self {
        self.when(|_, kind| kind == ReviewKind::Full)
    }

    pub fn is_unmet(&self, snapshot: &Snapshot, params: &Params, kind: ReviewKind) -> bool {
        let switched_off = matches!(self.fallback, Fallback::SwitchOff(switch) if !params.is_on(switch));
        let present = snapshot.has(self.field) || self.stand_in.is_some_and(|field| snapshot.has(field));
        !present && !switched_off && (self.applies)(params, kind)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Preset {
    pub name: &'static str,
    pub label: &'static str,
    pub values: &'static [(&'static str, &'static str)],
}

/// When reviews fall. Each takes effect at the close of its month's last business day.
#[derive(Clone, Copy, Debug)]
pub struct Schedule {
    /// The other quarters are partial reviews.
    pub full_months: &'static [i8],
    /// How many business days before the effective date prices are taken, if the book says.
    pub price_lag: Option<usize>,
    /// Whether company data is as of the end of the month before.
    pub prior_month_data: bool,
    /// Whether those two hold at partial reviews too.
    pub partial_has_data: bool,
    /// Whether it can be reviewed on any date, not just at the quarters.
    pub any_date: bool,
}

impl Schedule {
    pub const QUARTERS: [i8; 4] = [2, 5, 8, 11];

    pub const fn full_in(full_months: &'static [i8]) -> Self {
        Self { full_months, price_lag: None, prior_month_data: false, partial_has_data: false, any_date: false }
    }

    pub fn kind_in(&self, month: i8) -> Option<ReviewKind> {
        if self.any_date || self.full_months.contains(&month) {
            Some(ReviewKind::Full)
        } else {
            Self::QUARTERS.contains(&month).then_some(ReviewKind::Partial)
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SpinOff {
    NotAdded,
    AddedIfInParent,
    Added,
}

/// How corporate events are treated between reviews.
#[derive(Clone, Copy, Debug)]
pub struct EventRules {
    pub spin_off: SpinOff,
    /// Otherwise a change of shares or float is neutralised.
    pub follows_shares: bool,
    /// Whether constraint factors pass to merged and newly created securities.
    pub carries_factors: bool,
    /// Runs on the drifted weights after each date's events, and may change them.
    pub daily: Option<fn(&mut Run) -> Outcome>,
    /// Runs on the drifted target at each later phase of a transition.
    pub in_transition: Option<fn(&mut Run) -> Outcome>,
}

impl EventRules {
    pub const fn new(spin_off: SpinOff, follows_shares: bool) -> Self {
        Self { spin_off, follows_shares, carries_factors: false, daily: None, in_transition: None }
    }
}

impl Methodology {
    /// The name used on the command line, such as `fm100`.
    pub fn id(&self) -> &'static str {
        self.id
    }

    /// The name for people.
    pub fn title(&self) -> &'static str {
        self.title
    }

    pub(crate) fn sections(&self) -> &'static [Section] {
        self.sections.as_slice()
    }

    pub(crate) fn params(&self) -> impl Iterator<Item = &'static Param> + use<> {
        self.sections().iter().flat_map(Section::all)
    }

    pub(crate) fn section_of(&self, key: &str) -> Option<&'static Section> {
        self.sections().iter().find(|section| section.all().any(|own| own.key == key))
    }

    /// "Country cap: Top two together", for lists where a label alone would be ambiguous.
    pub(crate) fn full_label(&self, param: &Param) -> String {
        self.section_of(param.key)
            .map_or_else(|| param.label.into(), |section| format!("{}: {}", section.title, param.label))
    }

    pub(crate) fn param(&self, key: &str) -> Result<&'static Param, ParamError> {
        let key = key.trim();
        self.params().find(|param| param.key.eq_ignore_ascii_case(key)).ok_or_else(|| {
            let nearest =
                self.params().min_by_key(|param| strsim::levenshtein(param.key, key)).map_or("", |param| param.key);
            ParamError(format!(
                "{id} has no parameter \"{key}\". The nearest is {nearest}; `indexlab params {id}` lists them all",
                id = self.id
            ))
        })
    }
}
