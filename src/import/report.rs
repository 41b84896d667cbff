//! How a file was read, and what was left out, assumed or kept in doubt.

use std::sync::Arc;

use super::options::Filter;
use super::preview::Preview;
use super::problem::Problem;
use crate::model::counted;

#[derive(Clone, Debug, Default)]
pub struct Report {
    pub file: String,
    pub preview: Arc<Preview>,
    pub notes: Vec<Problem>,
    pub doubts: Vec<Doubted>,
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
}

/// The rows that one doubt is about.
#[derive(Clone, Debug)]
pub struct Doubted {
    pub doubt: Doubt,
    pub names: Vec<String>,
    /// Leaves out these rows and no others, if any filter can.
    pub filter: Option<Filter>,
}

impl Doubted {
    /// As in "2 funds listed as equity".
    pub fn what(&self) -> String {
        let (noun, what) = match self.doubt {
            Doubt::Fund => ("fund", "listed as equity"),
            Doubt::Cash => ("row", "that may be cash"),
            Doubt::OtherClass => ("row", "that may not be equity"),
        };
        format!("{} {what}", counted(self.names.len(), noun))
    }
}
