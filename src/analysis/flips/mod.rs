//! The nearest change of the data, and of a parameter, that would turn a security's outcome.
//!
//! Nothing here is inferred from a rule. Each change was made and reviewed again, and so was the value just short of it.

mod data;
mod figure;
mod outcome;
mod parameter;
mod search;

use std::time::Duration;

pub use data::DataFlip;
#[cfg(test)]
pub use outcome::Turn;
pub use parameter::ParameterFlip;

use super::explain::Subject;
use crate::model::{Grouping, Progress, Review};

/// After this, what has not been found is left unsaid.
const PATIENCE: Duration = Duration::from_secs(5);

#[derive(Clone, Debug, Default)]
pub struct Flips {
    pub data: Option<DataFlip>,
    pub parameter: Option<ParameterFlip>,
}

impl Flips {
    pub fn find(review: &Review, subject: &Subject, progress: &Progress) -> Self {
        let Some(question) = outcome::Question::new(review, subject, progress, PATIENCE) else {
            return Self::default();
        };
        let data = (subject.grouping == Grouping::Security).then(|| data::find(&question)).flatten();
        let parameter = parameter::find(&question, data.as_ref().and_then(|flip| flip.test.as_ref()));
        Self { data, parameter }
    }

    pub fn sentences(&self) -> impl Iterator<Item = &str> {
        self.data.iter().map(|flip| &*flip.sentence).chain(self.parameter.iter().map(|flip| &*flip.sentence))
    }
}
