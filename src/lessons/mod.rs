//! Guided lessons. Each is a TOML file with its own small data, and pages whose figures come from the run.

mod file;
mod template;

pub use template::Template;

use crate::import::{ImportError, Source};
use crate::model::{Grouping, Param, Review};
use crate::scenario::{Inputs, Scenario};

macro_rules! built_in {
    ($($name:literal),*) => {
        [$(include_str!(concat!("../../assets/lessons/", $name))),*]
    };
}

const BUILT_IN: &[&str] = &built_in!(
    "several-passes.toml",
    "third-country.toml",
    "25-50.toml",
    "select-sector.toml",
    "buffers.toml",
    "fighting-bounds.toml",
    "later-step.toml"
);

pub fn built_in() -> impl Iterator<Item = Result<Lesson, ImportError>> {
    BUILT_IN.iter().map(|text| Lesson::read(&Source::text("an invented lesson", text)))
}

#[derive(Debug)]
pub struct Lesson {
    pub title: String,
    pub summary: String,
    pub inputs: Inputs,
    /// The parameters that every page invites the reader to move.
    pub sliders: Vec<Param>,
    /// There is at least one.
    pub pages: Vec<Page>,
}

impl Lesson {
    /// The title of the methodology that it teaches.
    pub fn teaches(&self) -> &str {
        self.pages[0].scenario.params.title()
    }

    /// "Capped weights: One cap needs several passes".
    pub fn full_title(&self) -> String {
        format!("{}: {}", self.teaches(), self.title)
    }
}

#[derive(Debug)]
pub struct Page {
    pub title: String,
    pub text: Template,
    pub scenario: Scenario,
    pub exhibit: Exhibit,
}

/// What stands beside a page's text. Steps are named by their titles.
#[derive(Debug)]
pub enum Exhibit {
    /// The final weights, and the limits.
    Weights(Grouping),
    /// A capping after so many moves; with no step named, the first one, and with no grouping, every family of bound.
    Capping { step: Option<String>, moves: usize, by: Option<Grouping> },
    /// The picture of a step.
    Step(String),
    /// Each security against the current index.
    Changes,
}

impl Exhibit {
    /// The step that it shows, if this review has it.
    pub fn step_in(&self, review: &Review) -> Option<usize> {
        let is_titled = |index: &usize, title: &str| review.steps[*index].title.eq_ignore_ascii_case(title);
        match self {
            Self::Capping { step, .. } => review
                .cappings()
                .map(|(index, _)| index)
                .find(|index| step.as_ref().is_none_or(|title| is_titled(index, title))),
            Self::Step(title) => (0..review.steps.len()).find(|index| is_titled(index, title)),
            Self::Weights(_) | Self::Changes => None,
        }
    }
}

#[cfg(test)]
mod tests;
