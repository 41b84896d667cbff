//! What a methodology declares about itself. Its rules are in a `Book`, or in the user's own steps.

use std::any::Any;
use std::fmt::Debug;
use std::sync::LazyLock;

use super::{Param, Schedule, Switch, Text};

/// One rule book.
#[derive(Debug)]
pub struct Methodology {
    pub(crate) id: &'static str,
    pub(crate) title: &'static str,
    pub(crate) summary: &'static str,
    pub(crate) sections: &'static LazyLock<Vec<Section>>,
    pub(crate) presets: &'static [Preset],
    pub(crate) schedule: Schedule,
    pub(crate) reads_indicators: bool,
}

impl PartialEq for Methodology {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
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
}

/// What `Params` need to know of a methodology, whether it is built in or was composed at run time.
pub trait Declaration: Any + Debug + Send + Sync {
    fn id(&self) -> &str;
    fn title(&self) -> &str;
    fn summary(&self) -> &str;
    fn sections(&self) -> &[Section];
    fn schedule(&self) -> Schedule;
    fn reads_indicators(&self) -> bool;
    fn is_same_as(&self, other: &dyn Declaration) -> bool;
}

impl Declaration for Methodology {
    fn id(&self) -> &str {
        self.id
    }

    fn title(&self) -> &str {
        self.title
    }

    fn summary(&self) -> &str {
        self.summary
    }

    fn sections(&self) -> &[Section] {
        self.sections
    }

    fn schedule(&self) -> Schedule {
        self.schedule
    }

    fn reads_indicators(&self) -> bool {
        self.reads_indicators
    }

    fn is_same_as(&self, other: &dyn Declaration) -> bool {
        (other as &dyn Any).downcast_ref() == Some(self)
    }
}

/// The parameters of one step.
#[derive(Clone, Debug)]
pub struct Section {
    pub title: Text,
    /// Where the book has it; empty for our own.
    pub reference: &'static str,
    pub switch: Option<Param>,
    pub params: Vec<Param>,
    /// The finer parameters, folded away in the window.
    pub details: Vec<Param>,
}

impl Section {
    pub fn new(title: impl Into<Text>, reference: &'static str) -> Self {
        Self { title: title.into(), reference, switch: None, params: Vec::new(), details: Vec::new() }
    }

    pub fn switch(self, switch: Switch) -> Self {
        Self { switch: Some(switch.into()), ..self }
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
        self.switch.iter().chain(&self.params).chain(&self.details)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Preset {
    pub name: &'static str,
    pub label: &'static str,
    pub values: &'static [(&'static str, &'static str)],
}
