//! `book`: a built-in methodology, run as if the securities that reach the step were the whole snapshot.

use std::sync::{Mutex, PoisonError};

use super::subset::Subset;
use crate::methodology::books::{IDS, book_of};
use crate::methodology::own::fault::nearest;
use crate::methodology::own::form::{Form, Key, Slot};
use crate::methodology::own::keys::Keys;
use crate::model::{
    Book, Fallback, Lack, Methodology, Nested, Outcome, Param, Params, ReviewKind, Run, Section, Snapshot, Text,
    capitalised,
};

const BOOK: Key = Key::new("book", "Book", "The built-in methodology to run.");
const SET: &str = "set";

#[derive(Debug)]
pub struct BookStep {
    pub book: Option<(&'static Book, Params)>,
    /// The book's own, under the step's name.
    pub sections: Vec<Section>,
    /// Each a (key that the book reads, key under the step's name).
    keys: Vec<(Text, Text)>,
    /// A slider gives the same securities again and again.
    last_subset: Mutex<Option<Subset>>,
}

impl BookStep {
    pub fn read(keys: &mut Keys) -> Self {
        let methodology = keys.word(BOOK, IDS.as_slice(), Methodology::all());
        if !keys.has(BOOK.name) {
            keys.unfinished("Choose the book.");
        }
        let given = keys.flattened(SET);
        let book = methodology.and_then(|own| Some((book_of(own)?, Params::new(own))));
        let mut step = Self { book: None, sections: Vec::new(), keys: Vec::new(), last_subset: Mutex::default() };
        let Some((book, params)) = book else { return step };
        for (key, _, offset) in given.iter().filter(|(key, ..)| params.param(key).is_err()) {
            let near = nearest(key, params.declared().map(|param| &*param.key));
            keys.invalid_at(*offset, format!("{} has no parameter \"{key}\". The nearest is \"{near}\".", params.id()));
        }
        let (name, title) = (keys.name().to_string(), capitalised(keys.name()));
        let mut rename = |param: &Param| {
            let given = given.iter().find(|(key, ..)| key.trim().eq_ignore_ascii_case(&param.key));
            let slot = Slot::InTable(SET, given.map_or_else(|| param.key.to_string(), |(key, ..)| key.clone()));
            let renamed = param.renamed(format!("{name}.{}", param.key).into());
            step.keys.push((param.key.clone(), renamed.key.clone()));
            keys.with_value(renamed, given.map(|&(_, value, offset)| (value, offset)), slot)
        };
        let sections = params.sections().iter().map(|section| Section {
            title: format!("{title}: {}", section.title).into(),
            reference: section.reference,
            switch: section.switch.as_ref().map(&mut rename),
            params: section.params.iter().map(&mut rename).collect(),
            details: section.details.iter().map(&mut rename).collect(),
        });
        step.sections = sections.collect();
        Self { book: Some((book, params)), ..step }
    }

    pub fn lacking(&self, form: &Form, snapshot: &Snapshot, params: &Params, kind: ReviewKind) -> Vec<Lack> {
        let Some((book, defaults)) = &self.book else { return Vec::new() };
        let own = defaults.with_values_from(params, &self.keys);
        let renamed = |lack: Lack| match &lack.fallback {
            Fallback::SwitchOff(key) => Lack { fallback: Fallback::SwitchOff(form.key(key)), ..lack },
            _ => lack,
        };
        book.needs.iter().filter_map(|need| need.lack(snapshot, &own, kind)).map(renamed).collect()
    }

    pub fn run(&self, form: &Form, run: &mut Run) -> Outcome {
        let Some((book, defaults)) = &self.book else { return Ok(()) };
        let title = |own: &str| format!("{}: {own}", form.section.title).into();
        let names = Nested { key: &|key| form.key(key), title: &title };
        run.nest(&defaults.with_values_from(run.params, &self.keys), &names, |run| {
            let (rows, is_trial) = (run.members(), run.is_trial);
            let rules = |run: &mut Run| {
                run.is_trial = is_trial;
                (book.run)(run)
            };
            let review = if rows.len() == run.snapshot.len() {
                Run::apply(rules, run.snapshot, run.params, run.context)?
            } else {
                let slot = || self.last_subset.lock().unwrap_or_else(PoisonError::into_inner);
                let known = slot().clone().filter(|subset| subset.is_of(run.snapshot, &rows));
                let subset = known.unwrap_or_else(|| Subset::new(run.snapshot, rows));
                *slot() = Some(subset.clone());
                subset.review(run.snapshot, |snapshot| Run::apply(rules, snapshot, run.params, run.context))?
            };
            run.adopt(review);
            Ok(())
        })
    }
}
