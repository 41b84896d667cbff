//! `select`: ranks, and takes a count or a coverage, with a buffer for current constituents.

use super::screen::{HAS_VALUE, has_value};
use crate::methodology::own::columns;
use crate::methodology::own::form::{Form, Key, Names, Size, Wanted};
use crate::methodology::own::keys::Keys;
use crate::model::{
    Comparison, Dial, EPSILON, Grouping, Labels, Measured, Outcome, Partition, Rule, Run, Step, Unit, counted, percent,
};

const COUNT: Key = Key::new("count", "Count", "How many are taken.")
    .added_as("count = 50")
    .replacing(&["coverage", "enter", "stay"])
    .needed();
const COVERAGE: Key =
    Key::new("coverage", "Coverage", "Securities are taken until they reach this share of market value.")
        .added_as("coverage = \"50%\"")
        .replacing(&["count", "enter", "stay"])
        .needed();
const ENTER: Key = Key::new("enter", "Newcomers within", "Any security within this is taken first.");
const STAY: Key = Key::new("stay", "Constituents within", "A current constituent within this is taken next.");
const BY: Key =
    Key::new("by", "Rank by", "The column to rank by, in place of market value.").added_as("by = \"float_mcap\"");
const ORDER: Key =
    Key::new("order", "Best are the", "Which end of the ranking is taken.").added_as("order = \"lowest\"");
const PER: Key = Key::new("per", "In each", "Each group has a selection of its own.").added_as("per = \"country\"");
const MOST_PER: Key = Key::new("most_per", "Most from one", "A security is passed over once its group has so many.")
    .added_as("most_per = {}");
const SKIP: Key = Key::new("skip", "Skip the first", "So many of the best are removed first.").added_as("skip = 10");
const WHOLE: Key = Key::new("whole", "Count each", "These are ranked and counted, each with all its securities.")
    .added_as("whole = \"issuer\"");

const COUNTS: Size = Size::new(Unit::Count, (1.0, 1e6));
const LINE_NOTE: &str = "The line is the last one taken that had no better claim from the buffer.";
static WITHIN_LINE: [Rule; 2] = [
    Rule::new("", Unit::Plain, Comparison::AtLeast).note(LINE_NOTE),
    Rule::new("", Unit::Plain, Comparison::AtMost).note(LINE_NOTE),
];
static SKIPPED: Rule =
    Rule::must_be("Among the first, which are skipped", false, ["It is among the first, which are skipped", ""]);
static GROUP_FULL: Rule = Rule::must_be("Its group is full", false, ["Its group was full when its turn came", ""]);

#[derive(Debug)]
pub struct Select {
    target: Option<Dial>,
    is_by_coverage: bool,
    enter: Dial,
    stay: Dial,
    skip: Dial,
    by: String,
    is_lowest: bool,
    per: Option<String>,
    most_per: Vec<(String, Dial)>,
    whole: Option<String>,
}

/// What is ranked: a security, or a whole issuer.
#[derive(Clone, Copy)]
struct Candidate {
    /// Its largest security, whose groups it lies in.
    row: usize,
    /// Its number in the partition of wholes, or else its row.
    number: usize,
    group: usize,
    value: f64,
    size: f64,
    is_current: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Fate {
    NoValue,
    Skipped,
    GroupFull,
    /// With whether it is taken, and the value that it had to reach.
    Ranked(bool, f64),
}

/// The numbers of one run.
struct Queue<'a> {
    is_by_coverage: bool,
    target: f64,
    enter: f64,
    stay: f64,
    skip: usize,
    /// Each with the most that a group may have, and by code how many it has.
    quotas: Vec<(&'a Labels, usize, Vec<usize>)>,
}

impl Select {
    pub fn read(keys: &mut Keys) -> Self {
        let given = |keys: &mut Keys, name| keys.item(name).and_then(toml_edit::Item::as_integer).unwrap_or(50) as f64;
        let counts = COUNTS.slider(1.0, (given(keys, COUNT.name) * 4.0).clamp(20.0, 1e6));
        let (count, coverage) = (
            keys.number(COUNT, counts),
            keys.number(COVERAGE, Size::new(Unit::Percent, (1e-6, 1.0)).slider(0.01, 1.0)),
        );
        keys.excludes(COUNT.name, &[COVERAGE.name]);
        if count.is_none() && coverage.is_none() {
            keys.unfinished("A selection needs a count or a coverage.");
        }
        let is_by_coverage = coverage.is_some();
        let size = if is_by_coverage { Size::SHARE } else { Size { range: (0.0, 1e6), ..counts } };
        let [enter, stay] = [ENTER, STAY].map(|key| keys.number_or(key, size, None));
        keys.in_order(Some(&enter), Some(&stay));
        Self {
            target: count.or(coverage),
            is_by_coverage,
            enter,
            stay,
            by: keys.column(BY, Wanted::Numbers).unwrap_or_else(|| "float_mcap".into()),
            is_lowest: keys.word(ORDER, &["highest", "lowest"], &[false, true]).unwrap_or(false),
            per: keys.column(PER, Wanted::Groups),
            most_per: keys.table(MOST_PER, Names::Columns(Wanted::Groups), COUNTS.slider(1.0, 100.0), "10"),
            skip: keys.number_or(SKIP, Size::new(Unit::Count, (0.0, 1e6)).slider(0.0, 200.0), Some(0.0)),
            whole: keys.column(WHOLE, Wanted::Groups),
        }
    }

    pub fn run(&self, form: &Form, run: &mut Run) -> Outcome {
        let (snapshot, params, rows) = (run.snapshot, run.params, run.members());
        let grouping = |name: &String| columns::grouping(snapshot, name).map_err(|why| form.refusal(why));
        let (per, whole) =
            (self.per.as_ref().map(grouping).transpose()?, self.whole.as_ref().map(grouping).transpose()?);
        let (unit, values) = columns::numbers(snapshot, &self.by).map_err(|why| form.refusal(why))?;
        let wholes = whole.map(|grouping| Partition::new(snapshot, grouping, &rows));
        let ranked = self.rank(run, &rows, &values, per, wholes.as_ref());

        let target = self.target.as_ref().and_then(|dial| params.dialled(dial)).unwrap_or_default();
        let [enter, stay] = [&self.enter, &self.stay].map(|dial| params.dialled(dial).unwrap_or(target));
        let quota = |(name, dial): &(String, Dial)| {
            let labels = snapshot.labels(grouping(name)?);
            Ok((labels, params.dialled(dial).unwrap_or_default() as usize, vec![0; labels.names.len()]))
        };
        let (skip, quotas) = (params.dialled(&self.skip).unwrap_or_default() as usize, self.most_per.iter().map(quota));
        let quotas = quotas.collect::<Outcome<_>>()?;
        let mut queue = Queue { is_by_coverage: self.is_by_coverage, target, enter, stay, skip, quotas };
        // By number.
        let mut fates = vec![(Fate::NoValue, f64::NAN); snapshot.len()];
        ranked.chunk_by(|a, b| a.group == b.group).for_each(|group| queue.take(group, &mut fates));

        let fate = |member: usize| fates[wholes.as_ref().map_or(rows[member], |wholes| wholes.group(member))];
        let mut step = form.step(String::new());
        let column = wholes.is_none().then(|| self.by.clone());
        let of_whole = whole.map(|own| format!(" of its {}", snapshot.grouping_noun(own))).unwrap_or_default();
        let measured = Measured { label: columns::label(&self.by) + &of_whole, unit, column, answers: None };
        let kept = self.record(&mut step, &rows, fate, measured);

        let taken = || ranked.iter().filter(|own| matches!(fates[own.number].0, Fate::Ranked(true, _)));
        let noun = whole.map_or("security", |grouping| snapshot.grouping_noun(grouping));
        let covered = taken().map(|own| own.size).sum::<f64>() / ranked.iter().map(|own| own.size).sum::<f64>();
        step.summary = format!(
            "Takes {} with the {} {}{}, which have {} of the market value.",
            counted(taken().count(), noun),
            if self.is_lowest { "lowest" } else { "highest" },
            columns::label(&self.by),
            per.map(|grouping| format!(" in each {}", snapshot.grouping_noun(grouping))).unwrap_or_default(),
            percent(covered),
        );
        let is_short = if self.is_by_coverage { covered < target - EPSILON } else { (taken().count() as f64) < target };
        if is_short && per.is_none() {
            let wanted = if self.is_by_coverage { percent(target) } else { Unit::Count.show(target) };
            run.warn(format!(
                "\"{}\" falls short of {wanted}: it can take only {}.",
                form.name,
                counted(taken().count(), noun)
            ));
        }
        self.target.iter().for_each(|dial| run.binds(&dial.key, kept.len() < rows.len()));
        let has_buffer = run.standing.is_some() && enter < stay;
        [&self.enter, &self.stay].into_iter().for_each(|dial| run.binds(&dial.key, has_buffer));
        form.keep(run, step, kept)
    }

    /// By group, and in each from the best. Those with no value come last.
    fn rank(
        &self,
        run: &Run,
        rows: &[usize],
        values: &[f64],
        per: Option<Grouping>,
        wholes: Option<&Partition>,
    ) -> Vec<Candidate> {
        let (sizes, is_current, per) =
            (run.snapshot.float_mcap(), run.is_current(), per.map(|own| run.snapshot.labels(own)));
        let alone = |&row: &usize| {
            let group = per.map_or(0, |labels| labels.code(row));
            Candidate { row, number: row, group, value: values[row], size: sizes[row], is_current: is_current(row) }
        };
        let mut ranked: Vec<_> = rows.iter().map(alone).collect();
        if let Some(wholes) = wholes {
            let mut merged = vec![None::<Candidate>; wholes.len()];
            for (member, own) in ranked.into_iter().enumerate() {
                let number = wholes.group(member);
                merged[number] = Some(merged[number].map_or(Candidate { number, ..own }, |whole| {
                    Candidate {
                        value: [whole.value, own.value]
                            .into_iter()
                            .filter(|own| !own.is_nan())
                            .reduce(|a, b| a + b)
                            .unwrap_or(f64::NAN),
                        size: whole.size + own.size,
                        is_current: whole.is_current || own.is_current,
                        ..whole
                    }
                }));
            }
            ranked = merged.into_iter().flatten().collect();
        }
        let sign = if self.is_lowest { 1.0 } else { -1.0 };
        let place = |own: &Candidate| if own.value.is_nan() { f64::INFINITY } else { sign * own.value + 0.0 };
        // Stable, so that ties of value and size stay in order of id or name.
        ranked
            .sort_by(|a, b| a.group.cmp(&b.group).then(place(a).total_cmp(&place(b))).then(b.size.total_cmp(&a.size)));
        ranked
    }

    /// Records each member's test, and returns the rows that are taken.
    fn record(
        &self,
        step: &mut Step,
        rows: &[usize],
        fate: impl Fn(usize) -> (Fate, f64),
        measured: Measured,
    ) -> Vec<usize> {
        let fates = || rows.iter().enumerate().map(|(member, &row)| (row, fate(member)));
        let mut kept = Vec::new();
        step.checks.reserve(rows.len());
        for (row, (fate, value)) in fates() {
            if let Fate::Ranked(is_taken, line) = fate {
                step.record(&WITHIN_LINE[usize::from(self.is_lowest)], row, value, line, is_taken);
                kept.extend(is_taken.then_some(row));
            }
        }
        step.measured_from(0, measured);
        let first = step.checks.len();
        fates()
            .filter(|(_, (fate, _))| *fate == Fate::NoValue)
            .for_each(|(row, _)| _ = step.test_flag(&HAS_VALUE, row, false));
        step.measured_from(first, has_value(&self.by));
        for (row, (fate, _)) in fates().filter(|(_, (fate, _))| matches!(fate, Fate::Skipped | Fate::GroupFull)) {
            step.test_flag(if fate == Fate::Skipped { &SKIPPED } else { &GROUP_FULL }, row, true);
        }
        kept
    }
}

impl Queue<'_> {
    /// Settles the fate of one group's candidates, which are in rank order.
    fn take(&mut self, group: &[Candidate], fates: &mut [(Fate, f64)]) {
        let total: f64 = group.iter().map(|own| own.size).sum();
        let valued = &group[..group.partition_point(|own| !own.value.is_nan())];
        let (skipped, ranked) = valued.split_at(self.skip.min(valued.len()));
        skipped.iter().for_each(|own| fates[own.number] = (Fate::Skipped, own.value));
        ranked.iter().for_each(|own| fates[own.number] = (Fate::Ranked(false, f64::NAN), own.value));
        let is_by_coverage = self.is_by_coverage;
        let amount = |own: &Candidate| if is_by_coverage { own.size / total } else { 1.0 };
        let within = |line: f64| {
            let ahead = ranked.iter().scan(0.0, |ahead, own| Some(std::mem::replace(ahead, *ahead + amount(own))));
            if is_by_coverage { ahead.take_while(|ahead| *ahead <= line + EPSILON).count() } else { line as usize }
        };
        let (enter, stay) = (within(self.enter).min(ranked.len()), within(self.stay).min(ranked.len()));
        let by_buffer = |rank: &usize| *rank < stay && ranked[*rank].is_current;
        let queue = (0..enter)
            .chain((enter..stay).filter(by_buffer))
            .chain((enter..ranked.len()).filter(|own| !by_buffer(own)));

        // The worst rank taken by a newcomer's claim, and by anyone's.
        let (mut held, mut last) = (0.0, [None, None]);
        for rank in queue {
            if held >= self.target - EPSILON {
                break;
            }
            let own = &ranked[rank];
            if self.quotas.iter().any(|(labels, most, counts)| counts[labels.code(own.row)] >= *most) {
                fates[own.number].0 = Fate::GroupFull;
                continue;
            }
            self.quotas.iter_mut().for_each(|(labels, _, counts)| counts[labels.code(own.row)] += 1);
            fates[own.number].0 = Fate::Ranked(true, f64::NAN);
            held += amount(own);
            last = [last[0].max(Some(rank).filter(|rank| *rank < enter || !by_buffer(rank))), last[1].max(Some(rank))];
        }
        for own in ranked {
            self.quotas.iter_mut().for_each(|(labels, _, counts)| counts[labels.code(own.row)] = 0);
            if let Fate::Ranked(_, line) = &mut fates[own.number].0 {
                *line = last[usize::from(own.is_current)].map_or(f64::NAN, |rank| ranked[rank].value);
            }
        }
    }
}
