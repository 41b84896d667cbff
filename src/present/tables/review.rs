//! The tables of one review.

use crate::analysis::explain::{Decision, Explanation};
use crate::analysis::{funnel, narrate};
use crate::model::{
    Capping, Column, ColumnData, CountryVerdict, Field, Grouping, Limit, Move, MoveKind, Review, Score, Snapshot, Unit,
    percent,
};
use crate::present::table::{Cell, Rows, Table, snake_case};

pub fn name_of(snapshot: &Snapshot, grouping: Grouping, row: usize) -> String {
    snapshot.group_name(grouping, snapshot.labels(grouping).code(row))
}

/// Starts a table of securities with the columns that say who they are.
fn securities<'a>(title: &str, snapshot: &'a Snapshot, rows: impl IntoIterator<Item = usize>) -> Rows<'a, usize> {
    let groups = [(Field::Country, Grouping::Country), (Field::Sector, Grouping::Sector)];
    Table::of(title, rows)
        .text("id", |&row| snapshot.id(row))
        .text("name", |&row| snapshot.name(row))
        .each(groups.into_iter().filter(|(field, _)| snapshot.has(*field)), |table, (field, grouping)| {
            table.text(field.key(), move |&row| name_of(snapshot, grouping, row))
        })
}

fn with_column<'a>(table: Rows<'a, usize>, column: &'a Column) -> Rows<'a, usize> {
    let table = match &column.data {
        ColumnData::Text(labels) => table.text(&column.name, |&row| labels.of(row)),
        ColumnData::Numbers(unit, values) => table.number(&column.name, *unit, |&row| values[row]),
    };
    table.labelled(column.field.map_or(column.name.as_str(), |field| field.label()))
}

/// The columns that formulas and scores have added.
fn derived(snapshot: &Snapshot) -> impl Iterator<Item = &Column> {
    snapshot.all_columns().skip(snapshot.columns().len())
}

/// With `with_data`, the snapshot's other columns follow.
pub fn constituents(review: &Review, rows: Vec<usize>, with_data: bool) -> Table<'_> {
    let (snapshot, weights, parent) = (&review.snapshot, review.weights(), review.parent());
    let is_shown = |field| matches!(field, Some(Field::Name | Field::Country | Field::Sector));
    securities("Constituents", snapshot, rows)
        .percent("weight", |&row| weights[row])
        .percent("parent", |&row| parent[row])
        .each(&review.standing, |table, standing| table.percent("current", |&row| standing.weights[row]))
        .number("factor", Unit::Multiple, |&row| weights[row] / parent[row])
        .each(&review.scores, |table, (score, values)| {
            table.number(score.key(), score.unit(), |&row| values[row]).labelled(score.label())
        })
        .each(derived(snapshot), with_column)
        .text("decided_by", |&row| Decision::on(review, row).rule(review))
        .each(with_data.then_some(Field::FloatMcap), |table, field| {
            table.number(field.key(), Unit::Money, |&row| snapshot.float_mcap()[row]).labelled(field.label())
        })
        .each(snapshot.columns().iter().filter(|column| with_data && !is_shown(column.field)), with_column)
        .done()
}

/// Every security of the snapshot. It can be joined to the next snapshot for its `in_selection`.
pub fn audit(review: &Review) -> Table<'_> {
    let decision = |row| Decision::on(review, row);
    let table = securities("Audit", &review.snapshot, 0..review.snapshot.len())
        .number("in_index", Unit::Flag, |&row| f64::from(review.weights()[row] > 0.0))
        .text("rule", move |&row| decision(row).rule(review))
        .text("rule_value", move |&row| decision(row).check.map(|check| check.seen()).unwrap_or_default())
        .text("rule_threshold", move |&row| decision(row).check.map(|check| check.needs()).unwrap_or_default())
        .each(&review.steps, |table, step| {
            table.percent(&format!("after_{}", snake_case(&step.title)), |&row| step.weights[row])
        })
        .percent("weight", |&row| review.weights()[row])
        .each(Score::ALL, |table, score| {
            let values = review.score(score);
            table.number(score.key(), score.unit(), move |&row| values.map_or(f64::NAN, |values| values[row]))
        })
        .each(review.state(Field::InSelection), |table, members| {
            table.number(Field::InSelection.key(), Unit::Flag, |&row| members[row])
        });
    // A reader would take the second of two columns of one name for the first.
    let added: Vec<_> = derived(&review.snapshot).filter(|column| !table.has(&column.name)).collect();
    table.each(added, with_column).done()
}

struct Traced<'a> {
    step: &'a str,
    capping: &'a Capping,
    made: &'a Move,
    /// Counted through the whole review; NaN for a relaxation.
    iteration: f64,
}

pub fn trace(review: &Review) -> Table<'_> {
    let (mut moves, mut iterations) = (Vec::new(), 0.0);
    for (step, capping) in review.cappings() {
        for made in &capping.moves {
            iterations += f64::from(!made.is_relaxation());
            let iteration = if made.is_relaxation() { f64::NAN } else { iterations };
            moves.push(Traced { step: &review.steps[step].title, capping, made, iteration });
        }
    }
    let groups = |own: &Traced| {
        let partition = &own.capping.bounds[own.made.bound].partition;
        let labels = review.snapshot.labels(partition.grouping);
        let groups = if own.made.is_relaxation() { vec![(own.made.group, 0.0)] } else { own.made.targets() };
        groups.iter().map(|&(group, _)| &*labels.names[partition.codes[group]]).collect::<Vec<_>>().join(" + ")
    };
    let note = |own: &Traced| match &own.made.kind {
        MoveKind::All(reason, _) => reason.clone(),
        MoveKind::Relax(bound, how) => narrate::relaxation(&review.snapshot, &own.capping.bounds[*bound], *how),
        MoveKind::One | MoveKind::Several(..) => own.capping.bounds[own.made.bound]
            .note
            .map(|note| format!("The bound is there because {note}."))
            .unwrap_or_default(),
    };
    Table::of("Trace", moves)
        .number("iteration", Unit::Count, |own| own.iteration)
        .text("constraint", |own| &*own.capping.bounds[own.made.bound].key)
        .text("group", groups)
        .number("ratio", Unit::Plain, |own| own.made.ratio)
        .percent("before", |own| own.made.before)
        .percent("after", |own| own.made.after)
        .percent("bound", |own| own.made.limit)
        .text("step", |own| own.step)
        .text("note", note)
        .done()
}

/// The group nearest to its bound, or furthest past it.
pub fn worst_group(review: &Review, limit: &Limit) -> String {
    limit
        .grouping()
        .zip(limit.worst_group)
        .map(|(grouping, code)| review.snapshot.group_name(grouping, code))
        .unwrap_or_default()
}

/// "Top two countries is 43%, against a maximum of 40%. With ...".
pub fn limit_sentence(review: &Review, limit: &Limit) -> String {
    let (group, unit) = (worst_group(review, limit), limit.unit());
    let (value, bound) = match unit {
        Unit::Percent => narrate::told_apart(limit.value, limit.bound),
        _ => (unit.show(limit.value), unit.show(limit.bound)),
    };
    let who = if group.is_empty() || group == limit.label { String::new() } else { format!("{group} at ") };
    format!(
        "{}: {who}{value}, against a {} of {bound}. {}",
        limit.label,
        limit.side.noun(),
        limit.cause.as_deref().unwrap_or_default()
    )
    .trim_end()
    .into()
}

pub fn limits(review: &Review) -> Table<'_> {
    let note = |limit: &&Limit| {
        let relaxed = limit.original().map(|original| format!("Relaxed from {}.", percent(original)));
        [relaxed, limit.cause.clone()].into_iter().flatten().collect::<Vec<_>>().join(" ")
    };
    Table::of("Limits", &review.limits)
        .text("status", |limit| limit.status.name())
        .text("limit", |limit| limit.label.clone())
        .text("kind", |limit| limit.side.noun())
        .cells("bound", |limit| Cell::Number(limit.bound, limit.unit()))
        .cells("value", |limit| Cell::Number(limit.value, limit.unit()))
        .text("nearest_group", |limit| worst_group(review, limit))
        .text("note", note)
        .done()
}

/// One country, sector or other group of a review.
#[derive(Clone, Debug)]
pub struct Group {
    pub code: usize,
    pub weight: f64,
    pub parent: f64,
    pub count: usize,
    /// The tightest (minimum, maximum).
    pub bounds: [Option<f64>; 2],
}

/// Those with weight in the index or the parent, largest first.
pub fn groups(review: &Review, grouping: Grouping) -> Vec<Group> {
    let labels = review.snapshot.labels(grouping);
    let totals = labels.totals(review.weights()).into_iter().zip(labels.totals(review.parent()));
    let mut groups: Vec<_> = totals
        .enumerate()
        .map(|(code, (weight, parent))| Group { code, weight, parent, count: 0, bounds: [None; 2] })
        .collect();
    let limits: Vec<_> = review.limits.iter().filter(|limit| limit.grouping() == Some(grouping)).collect();
    for &row in &review.ranked {
        let group = &mut groups[labels.code(row)];
        group.count += 1;
        for limit in limits.iter().filter(|_| group.count == 1) {
            let tighter = [f64::max, f64::min][limit.side as usize];
            let bound = limit.bound_on(group.code, row).filter(|bound| bound.is_finite());
            group.bounds[limit.side as usize] =
                group.bounds[limit.side as usize].into_iter().chain(bound).reduce(tighter);
        }
    }
    groups.retain(|group| group.weight + group.parent > 0.0);
    // Rounded, so that groups at one cap keep their order while a slider moves.
    groups.sort_by_key(|group| std::cmp::Reverse(((group.weight * 1e9).round() as u64, (group.parent * 1e15) as u64)));
    groups
}

pub fn group_weights<'a>(review: &'a Review, title: &str, grouping: Grouping) -> Table<'a> {
    Table::of(title, groups(review, grouping))
        .text(review.snapshot.grouping_noun(grouping), move |group| review.snapshot.group_name(grouping, group.code))
        .count("securities", |group| group.count)
        .percent("parent_weight", |group| group.parent)
        .percent("weight", |group| group.weight)
        .percent("difference", |group| group.weight - group.parent)
        .percent("minimum", |group| group.bounds[0].unwrap_or(f64::NAN))
        .percent("maximum", |group| group.bounds[1].unwrap_or(f64::NAN))
        .done()
}

pub fn steps(review: &Review) -> Table<'_> {
    Table::of("Steps", review.steps.iter().zip(funnel::levels(review)))
        .text("step", |(step, _)| &*step.title)
        .count("securities", |(_, level)| level.count)
        .count("removed", |(_, level)| level.removed)
        .percent("weight_moved", |(_, level)| level.moved)
        .text("what_it_did", |(step, _)| step.summary.clone())
        .done()
}

/// The securities that a step removed, added or moved.
pub fn affected(review: &Review, step: usize, rows: Vec<usize>) -> Table<'_> {
    let (before, after) = (&review.steps[step.saturating_sub(1)].weights, &review.steps[step]);
    let test = |&row: &usize| {
        let checks = after.checks_of(row);
        checks.iter().find(|check| !check.passed).or(checks.last()).map(|check| check.told()).unwrap_or_default()
    };
    securities(&after.title, &review.snapshot, rows)
        .percent("before", |&row| before[row])
        .percent("after", |&row| after.weights[row])
        .each((!after.checks.is_empty()).then_some(test), |table, test| table.text("test", test))
        .done()
}

/// Each country's figures, years and thresholds in the demographic tests.
pub fn country_tests<'a>(snapshot: &'a Snapshot, verdicts: &'a [CountryVerdict]) -> Table<'a> {
    let mut verdicts: Vec<_> = verdicts.iter().collect();
    verdicts.sort_by_key(|verdict| (!verdict.passed, verdict.tests.iter().filter(|test| !test.passed).count()));
    let tests = verdicts.first().map(|verdict| verdict.tests).into_iter().flatten().enumerate();
    Table::of("Countries against the demographic tests", verdicts)
        .text("country", |verdict| snapshot.group_name(Grouping::Country, verdict.code))
        .text("result", |verdict| {
            if !verdict.in_reference {
                "developed"
            } else if verdict.passed {
                "pass"
            } else {
                "fail"
            }
        })
        .each(tests, |table, (index, first)| {
            let cell = move |verdict: &&CountryVerdict| {
                let test = verdict.tests[index];
                let seen = test
                    .seen
                    .map_or_else(|| "no data".into(), |seen| format!("{:.1}% ({})", seen.value * 100.0, seen.year));
                format!("{} {seen}", if test.passed { "✓" } else { "✗" })
            };
            let line = if first.threshold.is_nan() {
                "off".into()
            } else {
                format!("{} {:.1}%", first.rule.comparison.sign(), first.threshold * 100.0)
            };
            table.text(&snake_case(first.rule.label), cell).labelled(format!("{} {line}", first.rule.label))
        })
        .done()
}

pub fn checks<'a>(explanation: &'a Explanation) -> Table<'a> {
    Table::of("Tests", &explanation.checks)
        .text("result", |(_, check, _)| if check.passed { "pass" } else { "FAIL" })
        .text("step", |(step, ..)| *step)
        .text("test", |(_, check, _)| check.label())
        .text("value", |(_, check, _)| check.seen())
        .text("must_be", |(_, check, _)| check.needs())
        .done()
}

/// The changes are those of the weights as rounded, so the figures add up as they are shown.
pub fn waterfall<'a>(explanation: &'a Explanation) -> Table<'a> {
    let largest = explanation.waterfall.iter().map(|stage| stage.after).fold(0.0, f64::max);
    let decimals = if largest > 0.0 { (1.0 - largest.log10().floor()).clamp(2.0, 8.0) as usize } else { 2 };
    let scale = 10_f64.powi(decimals as i32);
    let rounded = move |weight: f64| (weight * 100.0 * scale).round() / scale;
    Table::of("From parent weight to final weight", explanation.waterfall.iter().enumerate())
        .text("step", |(_, stage)| &*stage.title)
        .cells("change", move |&(index, stage)| {
            let change = rounded(stage.after) - rounded(stage.before);
            Cell::Text(if index == 0 { String::new() } else { format!("{change:+.decimals$}%") })
        })
        .cells("weight", move |(_, stage)| Cell::Text(format!("{:.decimals$}%", rounded(stage.after))))
        .done()
}
