//! Why a security, a country or a sector has its weight.

mod cappings;
mod checks;
mod decision;
mod subject;
mod weighting;

use std::collections::BTreeMap;

pub use decision::Decision;
pub use subject::Subject;
pub use weighting::Weighting;

use crate::model::{Check, Grouping, Review, Text, counted, percent};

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
    let (snapshot, decision) = (&review.snapshot, Decision::membership(review, row));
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
    let step = &review.steps[decision.step];
    let lead = if decision.is_in { "Kept in" } else { "Decided" };
    let tested = decision.check.filter(|_| !decision.is_in || decision.step > 0).map(|check| {
        let note = step.note_on(check).map(|note| format!(" {note}")).unwrap_or_default();
        format!("{lead} by the step \"{}\". {}.{note}", step.title, check.told())
    });
    if decision.is_in {
        explanation.details.push(Weighting::of(review, row).told(review));
    } else if tested.is_none() {
        explanation.details.push(format!("The step \"{}\" gives it no weight.", step.title));
    }
    explanation.details.extend(tested);
    for step in &review.steps {
        let decided = |check| decision.check.is_some_and(|own| std::ptr::eq(own, check));
        explanation.checks.extend(step.checks_of(row).iter().map(|check| (&*step.title, check, decided(check))));
    }
    explanation.details.extend(checks::standing(review, row, decision));
    let scores = review.scores.iter().filter(|(_, values)| !values[row].is_nan());
    explanation.figures.extend(scores.map(|(score, values)| (score.label().into(), score.unit().show(values[row]))));
}

fn of_group<'a>(review: &'a Review, grouping: Grouping, rows: &[usize], explanation: &mut Explanation<'a>) {
    let total = |weights: &[f64]| percent(rows.iter().map(|&row| weights[row]).sum());
    let mut left_out: BTreeMap<(usize, &str), usize> = BTreeMap::new();
    for decision in rows.iter().map(|&row| Decision::membership(review, row)).filter(|decision| !decision.is_in) {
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
