//! The kinds of step. Each has one file with its keys, its checks and its run.

mod allocate;
mod book;
mod bound;
mod bounds;
mod drop_small;
mod formula;
mod recording;
mod rule;
mod score;
mod screen;
mod select;
mod subset;
mod turnover;
mod weight;

use super::fault::Origin;
use super::form::{Form, Key};
use super::keys::{Keys, Located};
use crate::model::{Outcome, Run, Section};

const TYPE: Key = Key::new("type", "", "");
const AT_PARTIAL: Key = Key::new("at_partial", "At partial reviews too", "A partial review runs only such steps.")
    .added_as("at_partial = true");

#[derive(Debug)]
pub enum Kind {
    Screen(screen::Screen),
    Formula(formula::Formula),
    Score(score::Score),
    Select(select::Select),
    Weight(weight::Weight),
    Allocate(allocate::Allocate),
    Bounds(bounds::Bounds),
    DropSmall(drop_small::DropSmall),
    Turnover(turnover::Turnover),
    Rule(rule::Rule),
    Book(book::BookStep),
    /// Its form has the fault.
    Unknown,
}

const TYPES: [&str; 11] =
    ["screen", "formula", "score", "select", "weight", "allocate", "bounds", "drop-small", "turnover", "rule", "book"];
/// In the order of `TYPES`. The flag says whether only the parent's screens come before.
const READERS: [fn(&mut Keys, bool) -> Kind; 11] = [
    |keys, is_leading| Kind::Screen(screen::Screen::read(keys, is_leading)),
    |keys, _| Kind::Formula(formula::Formula::read(keys)),
    |keys, _| Kind::Score(score::Score::read(keys)),
    |keys, _| Kind::Select(select::Select::read(keys)),
    |keys, _| Kind::Weight(weight::Weight::read(keys)),
    |keys, _| Kind::Allocate(allocate::Allocate::read(keys)),
    |keys, _| Kind::Bounds(bounds::Bounds::read(keys)),
    |keys, _| Kind::DropSmall(drop_small::DropSmall::read(keys)),
    |keys, _| Kind::Turnover(turnover::Turnover::read(keys)),
    |keys, _| Kind::Rule(rule::Rule::read(keys)),
    |keys, _| Kind::Book(book::BookStep::read(keys)),
];

#[derive(Debug)]
pub struct OwnStep {
    pub form: Form,
    /// As the file spells it.
    pub kind: Kind,
    pub at_partial: bool,
}

impl OwnStep {
    pub fn read(origin: Origin, table: Located, is_leading: bool) -> Self {
        let mut keys = Keys::named(origin, table, "a step");
        let place = keys.word(TYPE, &TYPES, &std::array::from_fn::<_, { TYPES.len() }, _>(|place| place));
        if !keys.has(TYPE.name) {
            keys.invalid(TYPE.name, format!("A step needs a type: one of {}.", TYPES.join(", ")));
        }
        let type_name = place.map_or("", |place| TYPES[place]);
        keys.what = format!("a step of type {type_name}");
        let kind = place.map_or(Kind::Unknown, |place| READERS[place](&mut keys, is_leading));
        match &kind {
            Kind::Unknown => keys.accept_the_rest(),
            Kind::Rule(rule) if rule.needs_country() => keys.uses("rule", "country", false),
            _ => {}
        }
        let at_partial = keys.flag(AT_PARTIAL);
        let mut form = keys.finish();
        form.entries.retain(|entry| entry.key.name != TYPE.name);
        Self { form, kind, at_partial }
    }

    pub fn is_parent(&self) -> bool {
        matches!(&self.kind, Kind::Screen(screen) if screen.is_parent)
    }

    pub fn adds_a_column(&self) -> bool {
        matches!(self.kind, Kind::Formula(_) | Kind::Score(_))
    }

    pub fn bounds(&self) -> impl Iterator<Item = &Form> {
        let bounds = if let Kind::Bounds(bounds) = &self.kind { &bounds.0[..] } else { &[] };
        bounds.iter().map(|(form, _)| form)
    }

    /// Its own, then those of its bounds.
    pub fn forms(&self) -> impl Iterator<Item = &Form> {
        std::iter::once(&self.form).chain(self.bounds())
    }

    /// Those of the book that it runs.
    pub fn book_sections(&self) -> &[Section] {
        if let Kind::Book(book) = &self.kind { &book.sections } else { &[] }
    }

    /// `has_failed` says by row whether a screen has removed the security.
    pub fn run(&self, run: &mut Run, has_failed: &mut [bool]) -> Outcome {
        let form = &self.form;
        match &self.kind {
            Kind::Screen(screen) => screen.run(form, run, has_failed),
            Kind::Formula(formula) => formula.run(form, run),
            Kind::Score(score) => score.run(form, run),
            Kind::Select(select) => select.run(form, run),
            Kind::Weight(weight) => weight.run(form, run),
            Kind::Allocate(allocate) => allocate.run(form, run),
            Kind::Bounds(bounds) => bounds.run(form, run),
            Kind::DropSmall(small) => small.run(form, run),
            Kind::Turnover(turnover) => turnover.run(form, run, has_failed),
            Kind::Rule(rule) => rule.run(form, run),
            Kind::Book(book) => book.run(form, run),
            Kind::Unknown => Ok(()),
        }
    }
}
