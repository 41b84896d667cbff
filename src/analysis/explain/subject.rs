//! What is explained.

use crate::model::{Country, Grouping, Sector, Snapshot, fold};

/// A security or a group. It is held by name, so that it outlives a rerun on other data.
#[derive(Clone, Debug, PartialEq)]
pub struct Subject {
    pub grouping: Grouping,
    pub label: String,
}

impl Subject {
    pub fn new(snapshot: &Snapshot, grouping: Grouping, code: usize) -> Self {
        Self { grouping, label: snapshot.labels(grouping).names[code].to_string() }
    }

    pub fn security(id: &str) -> Self {
        Self { grouping: Grouping::Security, label: id.into() }
    }

    /// Its code among the snapshot's labels. Any spelling of a country or sector will do.
    pub fn code_in(&self, snapshot: &Snapshot) -> Option<usize> {
        snapshot.labels(self.grouping).find(&self.label).or_else(|| match self.grouping {
            Grouping::Country => snapshot.countries().iter().position(|own| *own == Country::named(&self.label)),
            Grouping::Sector => Sector::named(&self.label)
                .and_then(|sector| snapshot.sectors().iter().position(|own| *own == Some(sector))),
            _ => None,
        })
    }

    pub fn rows_in(&self, snapshot: &Snapshot) -> Vec<usize> {
        let (code, labels) = (self.code_in(snapshot), snapshot.labels(self.grouping));
        (0..snapshot.len()).filter(|&row| Some(labels.code(row)) == code).collect()
    }

    /// By id, then by country or sector, then by a security's whole name.
    pub fn find(snapshot: &Snapshot, text: &str) -> Option<Self> {
        let by_label = [Grouping::Security, Grouping::Country, Grouping::Sector]
            .map(|grouping| Self { grouping, label: text.into() });
        let wanted = fold(text);
        by_label.into_iter().find(|subject| subject.code_in(snapshot).is_some()).or_else(|| {
            let row = (0..snapshot.len())
                .find(|&row| fold(snapshot.id(row)) == wanted || fold(snapshot.name(row)) == wanted)?;
            Some(Self::security(snapshot.id(row)))
        })
    }
}
