//! Limits that cannot hold, and changes of parameters that were tried and let them.

use std::fmt;

use super::{Params, Text, Value, listed};

/// A parameter that is part of a conflict.
#[derive(Clone, Debug)]
pub struct Suspect {
    pub key: Text,
    /// Whether a higher value is a looser one.
    pub rises: bool,
    /// Its value in the run; empty for a switch.
    shown: String,
}

impl Suspect {
    pub fn new(key: impl Into<Text>, rises: bool) -> Self {
        Self { key: key.into(), rises, shown: String::new() }
    }
}

/// One parameter at another value.
#[derive(Clone, Debug, PartialEq)]
pub struct Loosening {
    pub key: Text,
    pub value: Value,
    /// As it would be typed.
    pub shown: String,
}

#[derive(Clone, Debug)]
pub struct Conflict {
    pub(crate) suspects: Vec<Suspect>,
    /// Such as "with 4 securities".
    pub(crate) setting: String,
    /// Otherwise the solver found neither weights nor a proof that there are none.
    pub(crate) is_proven: bool,
    /// Each was run, and every bound then held.
    pub(crate) offers: Vec<Vec<Loosening>>,
    /// Otherwise the search for them ran out of time.
    pub(crate) are_nearest: bool,
}

impl Conflict {
    pub(crate) fn between(params: &Params, suspects: impl IntoIterator<Item = Suspect>) -> Self {
        let mut named: Vec<Suspect> = Vec::new();
        for suspect in suspects {
            if named.iter().all(|own| own.key != suspect.key) {
                let dial = params.param(&suspect.key).ok().and_then(|param| param.dial());
                let shown = dial.and_then(|dial| Some(dial.unit.show(params.dialled(dial)?))).unwrap_or_default();
                named.push(Suspect { shown, ..suspect });
            }
        }
        Self { suspects: named, setting: String::new(), is_proven: true, offers: Vec::new(), are_nearest: true }
    }

    /// The conflict itself, without the ways out.
    pub(crate) fn cause(&self) -> String {
        let named = |own: &Suspect| match own.shown.is_empty() {
            true => format!("the bound {}", own.key.trim_end_matches(".enabled")),
            false => format!("{} of {}", own.key, own.shown),
        };
        let (named, setting) = (listed(self.suspects.iter().map(named), 8), format!(" {}", self.setting));
        let setting = setting.trim_end();
        match self.suspects.len() {
            _ if !self.is_proven => format!("No weights were found for {named}: they cannot hold, or only just can."),
            1 => format!("The limit {named} cannot hold{setting}."),
            _ => format!("These limits cannot hold together{setting}: {named}."),
        }
    }
}

impl fmt::Display for Conflict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let told = |offer: &Vec<Loosening>| listed(offer.iter().map(|own| format!("{} = {}", own.key, own.shown)), 8);
        let offers: Vec<_> = self.offers.iter().map(told).collect();
        f.write_str(&self.cause())?;
        match self.offers.first().map(Vec::len) {
            None => Ok(()),
            Some(1) if !self.are_nearest => write!(f, " A value that works is {}.", offers.join(", or ")),
            Some(1) => write!(f, " The nearest value that works is {}.", offers.join(", or ")),
            Some(_) => write!(f, " No one change is enough, but these work together: {}.", offers.join(", or ")),
        }
    }
}
