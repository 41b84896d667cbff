//! Why a security, a country or a sector has its weight.

mod cappings;
mod checks;

use std::collections::BTreeMap;

use crate::model::{Check, Country, Grouping, Review, Sector, Snapshot, Text, counted, fold, percent};

/// What is explained. It is held by name, so that it outlives a rerun on other data.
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

/// The step and the test that settled whether a security is in.
#[derive(Clone, Copy)]
pub struct Decision<'a> {
    pub is_in: bool,
    pub step: usize,
    pub check: Option<&'a Check>,
}

impl<'a> Decision<'a> {
    pub fn on(review: &'a Review, row: usize) -> Self {
        let steps = &review.steps;
        let holds = |step: usize| steps[step].weights[row] > 0.0;
        let is_in = holds(steps.len() - 1);
        let turned = (1..steps.len()).rfind(|&step| holds(step) != holds(step - 1));
        // A security that was never out is there by the last step that could have dropped it.
        let tested = || {
            (0..steps.len()).rfind(|&step| is_in && !steps[step].is_exception && !steps[step].checks_of(row).is_empty())
        };
        let step = turned.or_else(tested).unwrap_or(0);
        let checks = steps[step].checks_of(row);
        let check =
            if is_in { checks.iter().rfind(|check| check.passed) } else { checks.iter().find(|check| !check.passed) };
        Self { is_in, step, check }
    }

    /// "Liquidity: 12-month ATVR".
    pub fn rule(&self, review: &Review) -> String {
        let title = &review.steps[self.step].title;
        self.check.map_or_else(|| title.into(), |check| format!("{title}: {}", check.label()))
    }

    /// The rule with its figures.
    pub fn reason(&self, review: &Review) -> String {
        let title = &review.steps[self.step].title;
        self.check.map_or_else(|| title.into(), |check| format!("{title}: {}", check.told()))
    }
}

/// One step of a waterfall.
#[derive(Clone, Debug)]
pub struct Stage {
    pub title: Text,
    pub before: f64,
    pub after: f64,
    pub count: usize,
}

pub struct Explanation<'a> {
    pub name: String,
    /// Its id, country and sector, or what kind of group it is.
    pub about: String,
    pub verdict: String,
    pub details: Vec<String>,
    /// Each test with its step's title, and whether it decided.
    pub checks: Vec<(&'a str, &'a Check, bool)>,
    /// From the parent weight to the final weight; steps that changed nothing are left out.
    pub waterfall: Vec<Stage>,
    pub figures: Vec<(String, String)>,
}

pub fn explain<'a>(review: &'a Review, subject: &Subject) -> Option<Explanation<'a>> {
    let snapshot = &review.snapshot;
    let (code, rows) = (subject.code_in(snapshot)?, subject.rows_in(snapshot));
    let total = |weights: &[f64]| rows.iter().map(|&row| weights[row]).sum::<f64>();
    let mut explanation = Explanation {
        name: snapshot.group_name(subject.grouping, code),
        about: format!("{} in the snapshot", counted(rows.len(), "security")),
        verdict: String::new(),
        details: Vec::new(),
        checks: Vec::new(),
        waterfall: waterfall(review, &rows),
        figures: review
            .standing
            .iter()
            .map(|standing| ("Current weight".into(), percent(total(&standing.weights))))
            .collect(),
    };
    if subject.grouping == Grouping::Security {
        of_security(review, *rows.first()?, &mut explanation);
    } else {
        of_group(review, subject.grouping, &rows, &mut explanation);
    }
    let member = rows.iter().copied().find(|&row| review.weights()[row] > 0.0);
    explanation.details.extend(member.into_iter().flat_map(|row| cappings::told(review, subject.grouping, row)));
    for limit in review.limits.iter().filter(|limit| limit.grouping() == Some(subject.grouping)) {
        let bound = member.and_then(|row| limit.bound_on(code, row)).filter(|bound| *bound < 1.0);
        explanation
            .figures
            .extend(bound.map(|bound| (format!("{} ({})", limit.label, limit.side.noun()), percent(bound))));
    }
    Some(explanation)
}

fn waterfall(review: &Review, rows: &[usize]) -> Vec<Stage> {
    let mut stages: Vec<Stage> = Vec::new();
    for step in &review.steps {
        let after = rows.iter().map(|&row| step.weights[row]).sum::<f64>();
        let count = rows.iter().filter(|&&row| step.weights[row] > 0.0).count();
        match stages.last_mut() {
            Some(last) if (after - last.after).abs() < 1e-14 && count == last.count => last.after = after,
            last => {
                let before = last.map_or(0.0, |last| last.after);
                stages.push(Stage { title: step.title.clone(), before, after, count });
            }
        }
    }
    stages
}

fn of_security<'a>(review: &'a Review, row: usize, explanation: &mut Explanation<'a>) {
    let (snapshot, decision) = (&review.snapshot, Decision::on(review, row));
    let group = |grouping| snapshot.group_name(grouping, snapshot.labels(grouping).code(row));
    explanation.about = format!("{} · {} · {}", snapshot.id(row), group(Grouping::Country), group(Grouping::Sector));
    explanation.verdict = match decision.is_in {
        true => format!(
            "In the index at {}, from {} in the parent.",
            percent(review.weights()[row]),
            percent(review.parent()[row])
        ),
        false => "Not in the index.".into(),
    };
    explanation.details.push(match decision.check {
        Some(check) => {
            let note = check.rule.note.map(|note| format!(" {note}")).unwrap_or_default();
            format!("Decided by the step \"{}\". {}.{note}", review.steps[decision.step].title, check.told())
        }
        None if decision.is_in => "No rule leaves it out.".into(),
        None => format!("The step \"{}\" gives it no weight.", review.steps[decision.step].title),
    });
    for step in &review.steps {
        let decided = |check| decision.check.is_some_and(|own| std::ptr::eq(own, check));
        explanation.checks.extend(step.checks_of(row).iter().map(|check| (&*step.title, check, decided(check))));
    }
    explanation.details.extend(checks::nearness(review, row, decision));
    let scores = review.scores.iter().filter(|(_, values)| !values[row].is_nan());
    explanation.figures.extend(scores.map(|(score, values)| (score.label().into(), score.unit().show(values[row]))));
}

fn of_group<'a>(review: &'a Review, grouping: Grouping, rows: &[usize], explanation: &mut Explanation<'a>) {
    let total = |weights: &[f64]| percent(rows.iter().map(|&row| weights[row]).sum());
    let mut left_out: BTreeMap<(usize, &str), usize> = BTreeMap::new();
    for decision in rows.iter().map(|&row| Decision::on(review, row)).filter(|decision| !decision.is_in) {
        *left_out.entry((decision.step, decision.check.map_or("weight", |check| check.label()))).or_default() += 1;
    }
    let parent = total(review.parent());
    explanation.verdict = match rows.len() - left_out.values().sum::<usize>() {
        0 => format!("Not in the index; it is {parent} of the parent."),
        held => format!(
            "In the index at {} with {}, from {parent} in the parent.",
            total(review.weights()),
            counted(held, "security")
        ),
    };
    explanation.details.extend(left_out.into_iter().map(|((step, test), count)| {
        format!("The step \"{}\" leaves out {} (test: {test}).", review.steps[step].title, counted(count, "security"))
    }));
    for step in review.steps.iter().filter(|_| grouping == Grouping::Country) {
        let tested = rows.iter().map(|&row| step.checks_of(row)).find(|checks| !checks.is_empty());
        let own = tested.into_iter().flatten().filter(|check| check.rule.is_of_country);
        explanation.checks.extend(own.map(|check| (&*step.title, check, false)));
    }
}
