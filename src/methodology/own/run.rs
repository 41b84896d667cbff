//! Runs a user's steps in order.

use super::columns;
use super::fault::nearest;
use super::file::Own;
use super::form::{Form, Wanted};
use super::steps::{Kind, OwnStep};
use crate::model::{Book, Fallback, Lack, Outcome, Params, ReviewKind, Run, Snapshot, Step, Text, counted};
use crate::rules::parent;

impl Own {
    /// The steps that run. A partial review also runs each formula or score that one of its steps reads.
    fn active(&self, params: &Params, kind: ReviewKind) -> Vec<&OwnStep> {
        let mut active = Vec::<&OwnStep>::new();
        for step in self.steps.iter().rev().filter(|step| step.form.runs(params)) {
            let mut uses = active.iter().flat_map(|later| later.forms()).flat_map(|form| &form.uses);
            let is_read = step.adds_a_column() && uses.any(|own| own.name.eq_ignore_ascii_case(&step.form.name));
            if kind == ReviewKind::Full || step.at_partial || step.is_parent() || is_read {
                active.push(step);
            }
        }
        active.reverse();
        active
    }

    /// The book that the methodology starts from, whose treatment of corporate events it takes.
    pub fn first_book(&self, params: &Params) -> Option<&'static Book> {
        self.active(params, ReviewKind::Full).into_iter().find_map(|step| match &step.kind {
            Kind::Book(own) => own.book.as_ref().map(|(book, _)| *book),
            _ => None,
        })
    }

    pub fn lacking(&self, snapshot: &Snapshot, params: &Params, kind: ReviewKind) -> Vec<Lack> {
        let (snapshot, mut added, mut lacks) = (&snapshot.without_derived(), Vec::<&str>::new(), Vec::new());
        for step in self.active(params, kind) {
            let mut is_skipped = false;
            for form in step.forms().filter(|form| form.runs(params)) {
                let is_there = |name: &str| {
                    added.iter().any(|own| own.eq_ignore_ascii_case(name)) || columns::cells(snapshot, name).is_some()
                };
                for used in form.uses.iter().filter(|used| !is_there(&used.name)) {
                    let is_ours = self
                        .steps
                        .iter()
                        .any(|own| own.adds_a_column() && own.form.name.eq_ignore_ascii_case(&used.name));
                    let near = nearest(
                        &used.name,
                        columns::names(snapshot, Wanted::Any).into_iter().chain(added.iter().copied()),
                    );
                    let hint = if is_ours {
                        "the step that adds it must run first".into()
                    } else {
                        format!("the nearest is {near}")
                    };
                    is_skipped |= !used.is_optional;
                    lacks.push(Lack {
                        column: used.name.clone().into(),
                        step: format!("\"{}\" on line {}; {hint}", form.name, used.line).into(),
                        fallback: if used.is_optional {
                            Fallback::TreatAsEmpty
                        } else {
                            Fallback::SwitchOff(form.key("enabled"))
                        },
                    });
                }
            }
            if let Kind::Book(book) = &step.kind {
                lacks.extend(book.lacking(&step.form, snapshot, params, kind));
            }
            added.extend((step.adds_a_column() && !is_skipped).then_some(step.form.name.as_str()));
        }
        lacks
    }

    /// A sentence for each step and bound that is switched on but half made.
    pub fn unfinished(&self, params: &Params) -> Vec<String> {
        let steps = self.steps.iter().filter(|step| params.applies(&step.form.section));
        let told = |form: &Form| {
            Some(format!("Skipped \"{}\", which is not finished. {}", form.name, form.obstacle()?.message))
        };
        steps.flat_map(OwnStep::forms).filter(|form| params.applies(&form.section)).filter_map(told).collect()
    }

    pub fn run(&self, run: &mut Run) -> Outcome {
        let active = self.active(run.params, run.context.kind);
        let (of_parent, others) = active.split_at(active.iter().take_while(|step| step.is_parent()).count());
        run.derived = Some(run.snapshot.without_derived());
        let mut passages = Vec::new();
        with_added_columns(run, |run| parent_index(run, of_parent, &mut passages))?;
        // A book that comes first has a partial review of its own, which may add securities.
        let first = self.steps.iter().find(|step| step.form.runs(run.params) && !step.is_parent());
        if run.is_partial() && !first.is_some_and(|step| step.at_partial && matches!(step.kind, Kind::Book(_))) {
            parent::keep_current(run, "Current index")?;
        }
        let mut has_failed = vec![false; run.snapshot.len()];
        for step in others {
            let before = run.count();
            with_added_columns(run, |run| step.run(run, &mut has_failed))?;
            passages.push((step.form.section.title.clone(), before, run.count()));
        }
        run.passages = passages;
        Ok(())
    }
}

fn with_added_columns(run: &mut Run, rules: impl FnOnce(&mut Run) -> Outcome) -> Outcome {
    let snapshot = run.derived.clone().unwrap_or_else(|| run.snapshot.clone());
    run.over(&snapshot, run.params, rules)
}

fn parent_index(run: &mut Run, screens: &[&OwnStep], passages: &mut Vec<(Text, usize, usize)>) -> Outcome {
    let (mut step, mut rows, mut told) =
        (Step::new(parent::TITLE), (0..run.snapshot.len()).collect::<Vec<_>>(), String::new());
    for own in screens {
        let (Kind::Screen(screen), before) = (&own.kind, rows.len()) else { continue };
        told += &(screen.test(&own.form, run, &mut step, &mut rows)? + " ");
        passages.push((own.form.section.title.clone(), before, rows.len()));
    }
    step.summary = format!("{told}The parent has {}. Weights follow market value.", counted(rows.len(), "security"));
    run.select(step, rows)
}
