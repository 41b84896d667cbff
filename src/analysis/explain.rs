//! Why a security, a country or a sector has its weight.

use std::collections::BTreeMap;

use crate::model::{Check, Comparison, Grouping, Review, Snapshot, Unit, counted, fold, percent};
use crate::model::{Country, Sector};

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
        let title = review.steps[self.step].title;
        self.check.map_or_else(|| title.into(), |check| format!("{title}: {}", check.rule.label))
    }

    /// The rule with its figures.
    pub fn reason(&self, review: &Review) -> String {
        let title = review.steps[self.step].title;
        self.check.map_or_else(|| title.into(), |check| format!("{title}. {}", check.told()))
    }
}

impl Check {
    /// "12-month ATVR: 8%, and it must be above 10%".
    pub fn told(&self) -> String {
        let needs = self.needs();
        format!(
            "{}: {}{}{needs}",
            self.rule.label,
            self.seen(),
            if needs.is_empty() { "" } else { ", and it must be " }
        )
    }

    pub fn seen(&self) -> String {
        if self.rule.comparison.is_flag() {
            Unit::Flag.show(self.value.max(0.0))
        } else {
            self.rule.unit.show(self.value)
        }
    }

    /// "above 10%"; empty for a yes-or-no test.
    pub fn needs(&self) -> String {
        let relation = match (self.rule.comparison, self.rule.unit) {
            (Comparison::Yes | Comparison::No, _) => return String::new(),
            _ if self.threshold.is_nan() => return String::new(),
            (Comparison::AtMost, Unit::Date) => "on or before",
            (Comparison::Above, _) => "above",
            (Comparison::AtLeast, _) => "at least",
            (Comparison::AtMost, _) => "at most",
            (Comparison::Below, _) => "below",
        };
        format!("{relation} {}", self.rule.unit.show(self.threshold))
    }

    /// The relative change of the value that would bring it to the threshold.
    fn margin(&self) -> Option<(f64, &'static str)> {
        Some((self.threshold / self.value - 1.0, self.rule.lever?))
            .filter(|(margin, _)| margin.is_finite() && *margin > -1.0)
    }
}

/// One step of a waterfall.
#[derive(Clone, Debug)]
pub struct Stage {
    pub title: &'static str,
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
    pub checks: Vec<(&'static str, &'a Check, bool)>,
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
        of_group(review, &rows, &mut explanation);
    }
    let member = rows.iter().copied().find(|&row| review.weights()[row] > 0.0);
    for limit in review.limits.iter().filter(|limit| limit.grouping() == Some(subject.grouping)) {
        let bound = member.and_then(|row| limit.bound_on(code, row)).filter(|bound| bound.is_finite());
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
                stages.push(Stage { title: step.title, before, after, count });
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
    explanation.details.push(format!("Decided by {}.", decision.reason(review)));
    for step in &review.steps {
        let decided = |check| decision.check.is_some_and(|own| std::ptr::eq(own, check));
        explanation.checks.extend(step.checks_of(row).iter().map(|check| (step.title, check, decided(check))));
    }
    explanation.details.extend(nearness(review, decision, &explanation.checks));
    explanation.details.extend(cappings(review, row));
    let scores = review.scores.iter().filter(|(_, values)| !values[row].is_nan());
    explanation.figures.extend(scores.map(|(score, values)| (score.label().into(), score.unit().show(values[row]))));
}

/// How near the decision was, with everything else as it is.
fn nearness(review: &Review, decision: Decision, checks: &[(&'static str, &Check, bool)]) -> Option<String> {
    if decision.is_in {
        let margins = checks.iter().filter(|(_, check, _)| check.passed).filter_map(|(_, check, _)| check.margin());
        let (margin, lever) = margins.max_by(|a, b| a.0.total_cmp(&b.0))?;
        return Some(format!("It stays in with up to {} less {lever}.", percent(-margin.min(0.0))));
    }
    let check = decision.check.filter(|check| !check.needs().is_empty())?;
    let is_last_hurdle =
        review.steps[decision.step + 1..].iter().all(|step| step.checks.is_empty() || step.is_exception);
    let gap = (check.threshold - check.value).abs();
    Some(match (check.margin(), check.rule.unit) {
        _ if check.value.is_nan() => "An empty cell fails the test that needs it.".into(),
        _ if gap <= 1e-12 * check.threshold.abs() => "It is exactly on the line.".into(),
        (Some((margin, lever)), _) => {
            format!(
                "It needs {} more {lever} to {}.",
                percent(margin),
                if is_last_hurdle { "enter" } else { "pass this step" }
            )
        }
        (None, Unit::Date) => format!("It misses by {}.", counted(gap as usize, "day")),
        (None, Unit::Rating) => format!("It misses by {}.", counted(gap as usize, "grade")),
        (None, unit) => format!("It misses by {}.", unit.show(gap)),
    })
}

/// The capping steps that set the weight of one of this security's groups.
fn cappings(review: &Review, row: usize) -> impl Iterator<Item = String> {
    review.steps.iter().filter_map(move |step| {
        let capping = step.capping.as_ref()?;
        let member = capping.rows.iter().position(|&own| own == row)?;
        let (made, bound) =
            capping.moves.iter().rev().map(|made| (made, &capping.bounds[made.bound])).find(|(made, bound)| {
                made.targets().iter().any(|&(group, _)| group == bound.partition.group(member))
            })?;
        let name = bound.partition.name(&review.snapshot, bound.partition.group(member));
        let verb = if made.after < made.before { "cuts" } else { "raises" };
        let whose = match bound.partition.grouping {
            Grouping::Security => "it".into(),
            grouping => format!("its {}, {name}", review.snapshot.grouping_noun(grouping)),
        };
        Some(format!("The step \"{}\" {verb} {whose}.", step.title))
    })
}

fn of_group<'a>(review: &'a Review, rows: &[usize], explanation: &mut Explanation<'a>) {
    let total = |weights: &[f64]| percent(rows.iter().map(|&row| weights[row]).sum());
    let mut left_out: BTreeMap<(usize, String), usize> = BTreeMap::new();
    for decision in rows.iter().map(|&row| Decision::on(review, row)).filter(|decision| !decision.is_in) {
        *left_out.entry((decision.step, decision.rule(review))).or_default() += 1;
    }
    let held = counted(rows.len() - left_out.values().sum::<usize>(), "security");
    explanation.verdict =
        format!("{} of the index in {held}, from {} in the parent.", total(review.weights()), total(review.parent()));
    explanation.details.extend(left_out.into_iter().map(|((_, rule), count)| format!("{count} left out by {rule}.")));
    // A test with one value for all of the group's securities, such as a country's youth share, is the group's own.
    for step in review.steps.iter().skip(1) {
        let tested: Vec<_> = rows.iter().map(|&row| step.checks_of(row)).filter(|checks| !checks.is_empty()).collect();
        let is_shared = |check: &&Check| {
            tested.iter().all(|checks| checks.iter().any(|own| own.rule == check.rule && own.value == check.value))
        };
        let shared = tested
            .first()
            .into_iter()
            .copied()
            .flatten()
            .filter(|check| !check.rule.comparison.is_flag())
            .filter(is_shared);
        explanation.checks.extend(shared.filter(|_| tested.len() > 1).map(|check| (step.title, check, false)));
    }
}
