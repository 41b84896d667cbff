//! The nearest change to a security's own figures that turns the outcome.

use super::figure::Figure;
use super::outcome::{Question, Test, Turn};
use super::search::{Edge, Tried, Walk};
use crate::analysis::what_if::{self, Edit};
use crate::model::{Review, Side, listed};

/// A security that fails more tests than this is not near in any sense.
const MOST_CHANGES: usize = 3;

#[derive(Clone, Debug)]
#[cfg_attr(not(test), expect(dead_code, reason = "the property test tries the outcome and the values short of it"))]
pub struct DataFlip {
    /// `None` if the changes only take it past one test, to be left out by another.
    pub turn: Option<Turn>,
    /// All of them are needed.
    pub edits: Vec<Edit>,
    /// By edit: the neighbouring value, which is not enough.
    pub shorts: Vec<Edit>,
    /// The test that the first edit is about.
    pub test: Option<Test>,
    pub sentence: String,
}

/// A figure, moved just far enough.
type Change = (Figure, Edge);

pub fn find(question: &Question) -> Option<DataFlip> {
    let (snapshot, row) = (&question.review.snapshot, question.row);
    let turned = |review: &Review| question.has_turned(review);
    let (change, test) = match &question.turn {
        Turn::Enters => return to_enter(question),
        Turn::Leaves => narrowest_passes(question).into_iter().find_map(|(figure, test)| {
            Some((search(question, &[], &figure, figure.walks(&test.1), turned)?, Some(test)))
        })?,
        Turn::IsFreed { grouping, side, .. } => {
            let walk = Walk::around(1.0, 1.0, *side == Side::Min, false);
            (search(question, &[], &Figure::size(snapshot, row, *grouping), vec![walk], turned)?, None)
        }
    };
    let changes = [change];
    let sentence = format!("It would {} with {}.", question.turn.told(snapshot), told(&changes));
    Some(flip(Some(question.turn.clone()), &changes, test, sentence))
}

/// The tests that a constituent passed, one for each figure, with the least to spare first.
fn narrowest_passes(question: &Question) -> Vec<(Figure, Test)> {
    let (review, row) = (question.review, question.row);
    let mut passes = Vec::new();
    for step in &review.steps {
        let passed = step.checks_of(row).iter().filter(|check| check.passed && !check.rule.comparison.is_flag());
        passes.extend(passed.filter_map(|check| {
            Some((Figure::tested_by(check, &review.snapshot, row)?, (step.title.clone(), check.clone())))
        }));
    }
    // A date, a grade or a score has no proportion to its line, so those come last.
    let spare = |(figure, (_, check)): &(Figure, Test)| match figure {
        Figure::Cell { is_whole: true, .. } => f64::MAX,
        _ => Some((check.threshold / check.value).ln().abs()).filter(|spare| spare.is_finite()).unwrap_or(1e9),
    };
    passes.sort_by(|a, b| spare(a).total_cmp(&spare(b)));
    passes.truncate(MOST_CHANGES);
    passes
}

/// Takes the tests that it fails one after another, for as long as each has a figure to move.
fn to_enter(question: &Question) -> Option<DataFlip> {
    let first = Question::deciding_test(question.review, question.row)?;
    let (mut changes, mut test, mut rerun_so_far) = (Vec::<Change>::new(), first.clone(), None);
    while changes.len() < MOST_CHANGES {
        let snapshot = &rerun_so_far.as_ref().unwrap_or(question.review).snapshot;
        let figure = Figure::tested_by(&test.1, snapshot, row_in(question, rerun_so_far.as_ref())?);
        let Some(figure) = figure.filter(|figure| changes.iter().all(|(own, _)| !own.is(figure))) else { break };
        let search = |is_enough: &dyn Fn(&Review) -> bool| {
            search(question, &edits(&changes), &figure, figure.walks(&test.1), is_enough)
        };
        if let Some(last) = search(&|review| question.has_turned(review)) {
            changes.push(last);
            return entering(question, &changes, first);
        }
        let Some(change) = search(&|review| has_passed(question, review, &test)) else { break };
        changes.push(change);
        let review = rerun(question, &edits(&changes)).ok()?;
        test = Question::deciding_test(&review, row_in(question, Some(&review))?)?;
        rerun_so_far = Some(review);
    }
    let is_still_out = rerun_so_far.is_some_and(|review| !question.has_turned(&review));
    let (step, check) = test;
    let sentence = format!("Even with {}, the step \"{step}\" would leave it out. {}.", told(&changes), check.told());
    is_still_out.then(|| flip(None, &changes, Some(first), sentence))
}

fn entering(question: &Question, changes: &[Change], test: Test) -> Option<DataFlip> {
    let sentence = match changes {
        [(Figure::Size(_), edge)] if edge.turned > 1.0 => format!("It needs {} to enter.", told(changes)),
        [_] => format!("It would enter with {}.", told(changes)),
        _ => format!("It fails {} tests, and would enter with all of: {}.", changes.len(), told(changes)),
    };
    // A later change can move the line of an earlier one.
    let is_needed = |place: usize| {
        let mut edits = edits(changes);
        edits[place] = changes[place].0.edit(changes[place].1.short);
        Tried::of(rerun(question, &edits), |review| question.has_turned(review)) == Tried::Same
    };
    (0..changes.len()).all(is_needed).then(|| flip(Some(Turn::Enters), changes, Some(test), sentence))
}

fn has_passed(question: &Question, review: &Review, (title, failed): &Test) -> bool {
    let place = review.steps.iter().position(|step| step.title == *title);
    place.zip(row_in(question, Some(review))).is_some_and(|(place, row)| {
        let has_reached = place == 0 || review.steps[place - 1].weights[row] > 0.0;
        has_reached && review.steps[place].checks_of(row).iter().all(|own| own.passed || own.label() != failed.label())
    })
}

/// Rows are in order of size, so a change can move it.
fn row_in(question: &Question, rerun: Option<&Review>) -> Option<usize> {
    rerun.map_or(Some(question.row), |review| review.snapshot.row_of(question.review.snapshot.id(question.row)))
}

fn rerun(question: &Question, edits: &[Edit]) -> Result<Review, Tried> {
    let snapshot = what_if::made(&question.review.snapshot, edits).map_err(|_| Tried::NoIndex)?;
    question.rerun(&snapshot, &question.review.params)
}

/// Moves one figure, on top of the `earlier` edits.
fn search(
    question: &Question,
    earlier: &[Edit],
    figure: &Figure,
    walks: Vec<Walk>,
    is_enough: impl Fn(&Review) -> bool,
) -> Option<Change> {
    let attempt = |value| Tried::of(rerun(question, &[earlier, &[figure.edit(value)]].concat()), &is_enough);
    let edge = walks.into_iter().find_map(|walk| walk.edge(|value| figure.snap(value), attempt))?;
    Some((figure.clone(), edge))
}

fn edits(changes: &[Change]) -> Vec<Edit> {
    changes.iter().map(|(figure, edge)| figure.edit(edge.turned)).collect()
}

fn told(changes: &[Change]) -> String {
    listed(changes.iter().map(|(figure, edge)| figure.told(edge.turned)), MOST_CHANGES)
}

fn flip(turn: Option<Turn>, changes: &[Change], test: Option<Test>, sentence: String) -> DataFlip {
    let shorts = changes.iter().map(|(figure, edge)| figure.edit(edge.short)).collect();
    DataFlip { turn, edits: edits(changes), shorts, test, sentence }
}
