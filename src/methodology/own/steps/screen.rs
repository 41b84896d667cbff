//! `screen`: keeps the securities that pass a test of one column.

use crate::methodology::own::columns::{self, Cells};
use crate::methodology::own::form::{Form, Key, Wanted};
use crate::methodology::own::keys::Keys;
use crate::model::{Comparison, Dial, Measured, Outcome, Rule, Run, Step, Unit, Word, counted, listed};

const COLUMN: Key = Key::new("column", "Column", "The column to test.");
const KEEP: Key = Key::new("keep", "Keep only", "Only securities with one of these values stay.")
    .added_as("keep = []")
    .replacing(&["drop"])
    .needed();
const DROP: Key = Key::new("drop", "Leave out", "Securities with one of these values leave.")
    .added_as("drop = []")
    .replacing(&["keep"])
    .needed();
const MIN: Key = Key::new("min", "At least", "A security with less leaves.").added_as("min = 0");
const MAX: Key = Key::new("max", "At most", "A security with more leaves.").added_as("max = 0");
const CURRENT_MIN: Key = Key::new("current_min", "Constituents at least", "The minimum for a current constituent.")
    .added_as("current_min = 0");
const CURRENT_MAX: Key = Key::new("current_max", "Constituents at most", "The maximum for a current constituent.")
    .added_as("current_max = 0");
const MISSING: Key =
    Key::new("missing", "An empty cell is", "Whether a security with no value stays.").added_as("missing = \"in\"");
const PARENT: Key =
    Key::new("parent", "Defines the parent", "What this screen leaves is the parent index.").added_as("parent = true");
const RANGE_KEYS: [&str; 4] = [MIN.name, MAX.name, CURRENT_MIN.name, CURRENT_MAX.name];

static AT_LEAST: Rule = Rule::new("", Unit::Plain, Comparison::AtLeast);
static AT_MOST: Rule = Rule::new("", Unit::Plain, Comparison::AtMost);
static LISTED: [Rule; 2] = [Rule::must_be("", false, ["", ""]), Rule::must_be("", true, ["", ""])];
pub static HAS_VALUE: Rule = Rule::must_be("", true, ["", ""]);

#[derive(Debug)]
pub struct Screen {
    column: String,
    /// With whether those on it are kept.
    list: Option<(Vec<String>, bool)>,
    /// For newcomers and for current constituents.
    min: [Option<Dial>; 2],
    max: [Option<Dial>; 2],
    keeps_empty: bool,
    pub is_parent: bool,
}

pub fn has_value(column: &str) -> Measured {
    let label = columns::label(column);
    let answers = Some([format!("It has a value for {label}"), format!("It has no value for {label}")]);
    Measured { label: format!("{label} is known"), unit: Unit::Flag, column: None, answers }
}

impl Screen {
    pub fn read(keys: &mut Keys, may_be_parent: bool) -> Self {
        let column = keys.required_column(COLUMN, Wanted::Any);
        let has_range = RANGE_KEYS.iter().any(|key| keys.has(key));
        keys.is_offering = !has_range && !column.is_empty();
        let (keep, drop) = (keys.values(KEEP, &column), keys.values(DROP, &column));
        keys.is_offering = has_range;
        let [min, current_min, max, current_max] =
            [MIN, CURRENT_MIN, MAX, CURRENT_MAX].map(|key| keys.value_of(key, &column));
        keys.is_offering = true;
        let keeps_empty = keys.word(MISSING, &["in", "out"], &[true, false]);
        keys.is_offering = may_be_parent;
        let is_parent = keys.flag(PARENT);
        keys.is_offering = true;

        keys.excludes(KEEP.name, &[DROP.name]);
        [KEEP.name, DROP.name].iter().for_each(|list| keys.excludes(list, &RANGE_KEYS));
        keys.in_order(min.as_ref(), max.as_ref());
        keys.in_order(current_min.as_ref().or(min.as_ref()), current_max.as_ref().or(max.as_ref()));
        if is_parent && !may_be_parent {
            keys.invalid(
                PARENT.name,
                "Only the first steps can define the parent. Move this screen up, or remove \"parent\".",
            );
        }
        if keep.as_ref().is_some_and(Vec::is_empty) {
            keys.unfinished("Choose what to keep.");
        } else if keep.is_none() && drop.is_none() && !has_range && keeps_empty != Some(false) {
            keys.unfinished("A screen needs a test: keep, drop, min or max.");
        }
        let keeps_empty = keeps_empty.unwrap_or(drop.is_some());
        let list = keep.map(|list| (list, true)).or(drop.map(|list| (list, false)));
        Self { column, list, min: [min, current_min], max: [max, current_max], keeps_empty, is_parent }
    }

    /// Keeps the rows that pass, records the tests in `step`, and returns a sentence on it.
    pub fn test(&self, form: &Form, run: &mut Run, step: &mut Step, rows: &mut Vec<usize>) -> Outcome<String> {
        let (snapshot, before) = (run.snapshot, rows.len());
        let cells = columns::cells(snapshot, &self.column)
            .ok_or_else(|| form.refusal(columns::absent(snapshot, &self.column)))?;
        // A column of the user's own with yes and no in it is a flag too, so that its empty cells are no.
        let cells_as_flags = matches!(cells, Cells::Text(None, _)).then(|| cells.as_numbers().ok()).flatten();
        let flags = cells_as_flags.as_ref().filter(|(unit, _)| *unit == Unit::Flag);
        let cells = flags.map_or(cells, |(unit, values)| Cells::Numbers(*unit, values));
        let has_range = self.min.iter().chain(&self.max).any(Option::is_some);
        let numbers =
            has_range.then(|| columns::numbers(snapshot, &self.column)).transpose().map_err(|why| form.refusal(why))?;
        let is_empty = |row: usize| match (cells, &numbers) {
            (Cells::Numbers(Unit::Flag, _), _) => false,
            (_, Some((_, values))) => values[row].is_nan(),
            (Cells::Numbers(_, values), _) => values[row].is_nan(),
            (Cells::Text(_, labels), _) => labels.of(row).is_empty(),
        };
        let first = step.checks.len();
        rows.retain(|&row| !is_empty(row) || self.keeps_empty || step.test_flag(&HAS_VALUE, row, false));
        step.measured_from(first, has_value(&self.column));
        let without_value = before - rows.len();

        let (first, label) = (step.checks.len(), columns::label(&self.column));
        let mut test = format!("{label} must be known");
        if let Some((list, is_kept)) = &self.list {
            let is_listed = self.find(form, run, cells, list)?;
            rows.retain(|&row| is_empty(row) || step.test_flag(&LISTED[usize::from(*is_kept)], row, is_listed[row]));
            let list = if list.is_empty() { "anything yet to be chosen".into() } else { either(list) };
            test = format!("{label} must {}be {list}", if *is_kept { "" } else { "not " });
            let answers = Some([format!("{label} is {list}"), format!("{label} is not {list}")]);
            step.measured_from(
                first,
                Measured { label: format!("{label} is {list}"), unit: Unit::Flag, column: None, answers },
            );
        }
        if let Some(&(unit, ref values)) = numbers.as_ref() {
            let (is_current, params) = (run.is_current(), run.params);
            let mut told = Vec::new();
            for (dials, rule, relation) in [(&self.min, &AT_LEAST, "at least"), (&self.max, &AT_MOST, "at most")] {
                let [usual, current] = dials.each_ref().map(|dial| dial.as_ref().and_then(|dial| params.dialled(dial)));
                let (lines, count) = ([usual, current.or(usual)], rows.len());
                rows.retain(|&row| {
                    is_empty(row)
                        || lines[usize::from(is_current(row))]
                            .is_none_or(|line| step.test(rule, row, values[row], line))
                });
                dials.iter().flatten().for_each(|dial| run.binds(&dial.key, rows.len() < count));
                told.extend(usual.map(|line| format!("{relation} {}", unit.show(line))));
                told.extend(current.map(|line| format!("{relation} {} for a current constituent", unit.show(line))));
            }
            test = format!("{label} must be {}", listed(told, 4));
            step.measured_from(first, Measured { label, unit, column: Some(self.column.clone()), answers: None });
        }
        let empty =
            if without_value > 0 { format!(", {without_value} of them for an empty cell") } else { String::new() };
        Ok(format!("{test}, which removes {}{empty}.", counted(before - rows.len(), "security")))
    }

    /// By row: whether its value is on the list.
    fn find(&self, form: &Form, run: &mut Run, cells: Cells, list: &[String]) -> Outcome<Vec<bool>> {
        if let Cells::Numbers(unit, values) = cells {
            let takes = if unit == Unit::Flag { "yes or no" } else { "a number" };
            let read = |text: &String| {
                let flag = || Word::yes_or_no(text).map(f64::from);
                unit.read(text)
                    .or_else(flag)
                    .ok_or_else(|| form.refusal(format!("{} is {takes}, not \"{text}\"", self.column)))
            };
            let list: Vec<_> = list.iter().map(read).collect::<Result<_, _>>()?;
            let known = |value: f64| if unit == Unit::Flag { f64::from(value > 0.0) } else { value };
            return Ok(values.iter().map(|&value| list.contains(&known(value))).collect());
        }
        let grouping = columns::grouping(run.snapshot, &self.column).map_err(|why| form.refusal(why))?;
        let found = columns::find_groups(run.snapshot, grouping, list);
        found.warning.into_iter().for_each(|warning| run.warn(warning));
        Ok(run.snapshot.labels(grouping).codes.iter().map(|&code| found.places[code as usize].is_some()).collect())
    }

    /// Marks in `has_failed`, which is by row, those that it removes.
    pub fn run(&self, form: &Form, run: &mut Run, has_failed: &mut [bool]) -> Outcome {
        let (mut step, mut rows) = (form.step(String::new()), run.members());
        rows.iter().for_each(|&row| has_failed[row] = true);
        step.summary = self.test(form, run, &mut step, &mut rows)?;
        rows.iter().for_each(|&row| has_failed[row] = false);
        form.keep(run, step, rows)
    }
}

/// "A, B or C".
fn either(list: &[String]) -> String {
    let spelt = |own: &String| own.parse().map_or_else(|_| own.clone(), |flag: bool| Unit::Flag.show(flag.into()));
    match list {
        [first @ .., last] if (1..5).contains(&first.len()) => {
            format!("{} or {}", first.iter().map(spelt).collect::<Vec<_>>().join(", "), spelt(last))
        }
        [only] => spelt(only),
        _ => format!("one of {}", listed(list, 3)),
    }
}
