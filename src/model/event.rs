//! A corporate event between reviews.

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use super::{Unit, fold};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum EventKind {
    Deletion,
    Addition,
    SpinOff,
    Acquisition,
    Shares,
    Change,
    Split,
}

impl EventKind {
    pub const ALL: [Self; 7] =
        [Self::Deletion, Self::Addition, Self::SpinOff, Self::Acquisition, Self::Shares, Self::Change, Self::Split];

    pub fn name(self) -> &'static str {
        ["deletion", "addition", "spin-off", "acquisition", "shares", "change", "split"][self as usize]
    }

    pub fn named(text: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| fold(kind.name()) == fold(text))
    }

    /// What `other_id` means, if this kind takes one.
    pub fn other_role(self) -> Option<&'static str> {
        match self {
            Self::SpinOff => Some("the new company"),
            Self::Acquisition => Some("the acquirer"),
            Self::Change => Some("the new country or sector"),
            _ => None,
        }
    }

    /// What `share` means, if this kind takes one.
    pub fn share_role(self) -> Option<&'static str> {
        match self {
            Self::SpinOff => Some("the part of the value spun off, above 0 and below 1"),
            Self::Acquisition => Some("the part paid in stock, from 0 to 1"),
            Self::Shares | Self::Split => Some("new shares over old, above 0"),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Event {
    pub date: Date,
    #[serde(rename = "type")]
    pub kind: EventKind,
    pub id: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub other_id: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub share: Option<f64>,
}

impl Event {
    /// With each security's id replaced, where `other_name` has one for it.
    pub fn renamed<'a>(mut self, other_name: impl Fn(&str) -> Option<&'a str>) -> Self {
        let names_a_group = self.kind == EventKind::Change;
        for id in [Some(&mut self.id), Some(&mut self.other_id).filter(|_| !names_a_group)].into_iter().flatten() {
            if let Some(other) = other_name(id) {
                *id = other.into();
            }
        }
        self
    }

    /// What is wrong with it, as (column, remedy).
    pub fn fault(&self) -> Option<(&'static str, String)> {
        let share = self.share.unwrap_or(f64::NAN);
        let (needs_other, share_fits) = match self.kind {
            EventKind::SpinOff => (true, share > 0.0 && share < 1.0),
            EventKind::Acquisition => (share != 0.0, (0.0..=1.0).contains(&share)),
            EventKind::Shares | EventKind::Split => (false, share > 0.0 && share < 1e6),
            _ => (false, self.share.is_none_or(f64::is_finite)),
        };
        let kind = self.kind.name();
        if self.id.is_empty() {
            Some(("id", "an event needs the id of its security.".into()))
        } else if !share_fits {
            Some((
                "share",
                format!(
                    "the share is {}; for {kind} give {}.",
                    Unit::Plain.show(share),
                    self.kind.share_role().unwrap_or("none")
                ),
            ))
        } else if needs_other && (self.other_id.is_empty() || self.other_id == self.id) {
            Some((
                "other_id",
                format!("for {kind} give the id of {}, which must differ from id.", self.kind.other_role()?),
            ))
        } else {
            None
        }
    }
}
