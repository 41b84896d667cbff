//! How a file was read, and what was left out, assumed or kept in doubt.

use std::sync::Arc;

use super::preview::Preview;
use super::problem::Problem;

#[derive(Clone, Debug, Default)]
pub struct Report {
    pub file: String,
    pub preview: Arc<Preview>,
    pub notes: Vec<Problem>,
    /// Each kind of doubt, with the ids of the securities that it is about.
    pub doubts: Vec<(Doubt, Vec<Arc<str>>)>,
}

impl Report {
    pub fn lines(&self) -> impl Iterator<Item = String> {
        self.notes.iter().map(|note| note.in_file(&self.file))
    }
}

/// Why a row that was kept may not be a share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Doubt {
    Fund,
    Cash,
    OtherClass,
}

impl Doubt {
    pub const ALL: [Self; 3] = [Self::Fund, Self::Cash, Self::OtherClass];

    /// The rows in question, as in "2 funds listed as equity".
    pub fn of(self, count: usize) -> String {
        let (noun, what) = match self {
            Self::Fund => ("fund", "listed as equity"),
            Self::Cash => ("row", "that may be cash"),
            Self::OtherClass => ("row", "that may not be equity"),
        };
        format!("{} {what}", crate::model::counted(count, noun))
    }
}
