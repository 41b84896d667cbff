//! One entry of a `bounds` step: its keys, and the terms that it gives the solver.

use std::sync::Arc;

use crate::methodology::own::columns;
use crate::methodology::own::form::{Form, Key, Size, Wanted};
use crate::methodology::own::keys::Keys;
use crate::model::{
    Among, Dial, EPSILON, Grouping, Outcome, Partition, Run, Side, Suspect, Unit, capitalised, counted, listed, percent,
};
use crate::rules::bounds::{Names, Term};

const ON: Key = Key::new("on", "Each", "The groups that are bounded.");
const AVERAGE: Key = Key::new("average", "Average of", "The column whose weighted mean is bounded.");
const ONLY: Key =
    Key::new("only", "Only", "The bound is on these groups alone.").added_as("only = []").replacing(&["except"]);
const EXCEPT: Key =
    Key::new("except", "Except", "These groups have no bound.").added_as("except = []").replacing(&["only"]);
const TOGETHER: Key =
    Key::new("together", "Counted together", "The groups are bounded as one.").added_as("together = true");
const MAX: Key = Key::new("max", "At most", "No more than this.").added_as("max = \"25%\"");
const MIN: Key = Key::new("min", "At least", "No less than this.").added_as("min = \"0%\"");
const MAX_MULTIPLE: Key =
    Key::new("max_multiple", "At most, × parent", "No more than this times the parent's.").added_as("max_multiple = 2");
const MIN_MULTIPLE: Key = Key::new("min_multiple", "At least, × parent", "No less than this times the parent's.")
    .added_as("min_multiple = 0.5");
const ACTIVE: Key = Key::new("active", "Parent, give or take", "Within this many points of its weight in the parent.")
    .added_as("active = \"3%\"");
const MAX_ACTIVE: Key =
    Key::new("max_active", "At most, parent plus", "No more than its weight in the parent plus this.")
        .added_as("max_active = \"3%\"");
const MIN_ACTIVE: Key =
    Key::new("min_active", "At least, parent plus", "No less than its weight in the parent plus this.")
        .added_as("min_active = \"-3%\"");
const MAX_COLUMN: Key =
    Key::new("max_column", "At most, by column", "No more than the group's total of this column, read as a weight.")
        .added_as("max_column = \"\"");
const FIRST_MAX: Key = Key::new("first_max", "The largest at most", "The maximum of the group that comes in largest.")
    .added_as("first_max = \"35%\"");
const TOP: Key = Key::new("top", "The largest few", "How many of the largest groups are bounded together.")
    .added_as("top = 10, top_max = \"40%\"");
const TOP_MAX: Key = Key::new("top_max", "Together at most", "The most that the largest few may total.");
const LARGE_ABOVE: Key = Key::new("large_above", "Large above", "A group above this weight is large.")
    .added_as("large_above = \"5%\", large_max = \"40%\"");
const LARGE_MAX: Key = Key::new("large_max", "Large ones together", "The most that the large groups may total.");
const TRIGGER: Key =
    Key::new("trigger", "Only once one passes", "The bound is left out unless a group comes in above this.")
        .added_as("trigger = \"10%\"");

const CAP: Size = Size::new(Unit::Percent, (0.0001, 1.0)).slider(0.01, 1.0);
const MULTIPLE: Size = Size::new(Unit::Multiple, (0.0, 1e6));
const POINTS: Size = Size::new(Unit::Percent, (-1.0, 1.0));

/// How a number becomes the bound of a group, given that group's weight in the parent.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Basis {
    Absolute,
    Multiple,
    /// With the sign that the number takes.
    Active(f64),
}

#[derive(Debug)]
struct Line {
    dial: Dial,
    side: Side,
    basis: Basis,
}

#[derive(Debug, Default)]
pub struct Bound {
    /// A grouping, or the column to average.
    subject: String,
    is_average: bool,
    /// With whether the bound is on those listed, or on the others.
    pub list: Option<(Vec<String>, bool)>,
    pub is_together: bool,
    lines: Vec<Line>,
    max_column: Option<String>,
    first_max: Vec<Dial>,
    /// Each a (which groups, their maximum).
    top: Option<(Dial, Dial)>,
    large: Option<(Dial, Dial)>,
    trigger: Option<Dial>,
}

/// The groups that a bound is on.
pub struct Scope {
    pub grouping: Grouping,
    /// By code; `None` is all of them.
    pub covers: Option<Vec<bool>>,
    /// Such as "Each country" or "China".
    pub label: String,
}

impl Basis {
    fn apply(self, number: f64, parent: f64) -> f64 {
        match self {
            Self::Absolute => number,
            Self::Multiple => number * parent,
            Self::Active(sign) => parent + sign * number,
        }
    }
}

impl Bound {
    pub fn read(keys: &mut Keys) -> Self {
        let mut bound = if keys.has(AVERAGE.name) { Self::read_average(keys) } else { Self::read_groups(keys) };
        let [most, least] = [(MAX_MULTIPLE, 20.0), (MIN_MULTIPLE, 1.0)]
            .map(|(key, end)| keys.number(key, MULTIPLE.slider(0.0, if bound.is_average { 2.0 } else { end })));
        bound.add(keys, Basis::Multiple, most, least);
        let has_limit = !bound.lines.is_empty() || !bound.first_max.is_empty() || bound.max_column.is_some();
        if !has_limit && bound.top.is_none() && bound.large.is_none() {
            keys.unfinished("A bound needs a limit, such as max or min.");
        }
        bound
    }

    fn add(&mut self, keys: &mut Keys, basis: Basis, most: Option<Dial>, least: Option<Dial>) {
        keys.in_order(least.as_ref(), most.as_ref());
        let sides = [(most, Side::Max), (least, Side::Min)].into_iter();
        self.lines.extend(sides.filter_map(|(dial, side)| Some(Line { dial: dial?, side, basis })));
    }

    fn read_average(keys: &mut Keys) -> Self {
        keys.what = "a bound on an average".into();
        keys.excludes(AVERAGE.name, &[ON.name]);
        keys.item(ON.name);
        let mut bound =
            Self { subject: keys.required_column(AVERAGE, Wanted::Numbers), is_average: true, ..Self::default() };
        let [most, least] = [MAX, MIN].map(|key| keys.value_of(key, &bound.subject));
        bound.add(keys, Basis::Absolute, most, least);
        bound
    }

    fn read_groups(keys: &mut Keys) -> Self {
        keys.item(AVERAGE.name);
        let on = keys.required_column(ON, Wanted::Groups);
        let (only, except) = (keys.values(ONLY, &on), keys.values(EXCEPT, &on));
        keys.excludes(ONLY.name, &[EXCEPT.name]);
        if only.as_ref().is_some_and(Vec::is_empty) {
            keys.unfinished("Choose the groups that the bound is on.");
        }
        let list = only.map(|list| (list, true)).or(except.map(|list| (list, false)));
        keys.is_offering = list.is_some();
        let is_together = keys.flag(TOGETHER);
        keys.is_offering = true;
        if is_together && list.is_none() {
            keys.invalid(TOGETHER.name, "\"together\" needs a list, \"only\" or \"except\". Add one, or remove it.");
        }
        let is_fine = ["security", "id", "issuer", "group"].contains(&on.to_lowercase().as_str()) && !is_together;
        let [most, least] = if is_fine { [0.3, if list.is_some() { 0.1 } else { 0.01 }] } else { [0.6, 0.3] };
        let mut bound = Self { subject: on, list, is_together, ..Self::default() };
        let [most, least] =
            [(MAX, most), (MIN, least)].map(|(key, end)| keys.number(key, Size::SHARE.slider(0.0, end)));
        bound.add(keys, Basis::Absolute, most, least);

        let active = keys.number(ACTIVE, Size::SHARE.slider(0.0, 0.1));
        let [most, least] = [MAX_ACTIVE, MIN_ACTIVE].map(|key| keys.number(key, POINTS.slider(-0.1, 0.1)));
        let open_sides =
            [(&most, Side::Max, 1.0), (&least, Side::Min, -1.0)].into_iter().filter(|(own, ..)| own.is_none());
        bound.lines.extend(
            open_sides
                .filter_map(|(_, side, sign)| Some(Line { dial: active.clone()?, side, basis: Basis::Active(sign) })),
        );
        bound.add(keys, Basis::Active(1.0), most, least);

        bound.max_column = keys.column(MAX_COLUMN, Wanted::Numbers);
        bound.first_max = keys.numbers(FIRST_MAX, CAP.slider(0.01, 0.6));
        let mut pair = |which: Key, size: Size, most: Key| {
            let own = keys.number(which, size);
            keys.is_offering = false;
            let pair = own.zip(keys.number(most, CAP));
            keys.is_offering = true;
            keys.needs(which.name, most.name);
            keys.needs(most.name, which.name);
            pair
        };
        bound.top = pair(TOP, Size::new(Unit::Count, (1.0, 1e6)).slider(1.0, 50.0), TOP_MAX);
        bound.large = pair(LARGE_ABOVE, Size::new(Unit::Percent, (0.001, 1.0)).slider(0.005, 0.15), LARGE_MAX);
        bound.trigger = keys.number(TRIGGER, Size::SHARE.slider(0.0, 0.6));
        bound
    }

    /// `None` for an average.
    pub fn scope(&self, form: &Form, run: &mut Run) -> Outcome<Option<Scope>> {
        if self.is_average {
            return Ok(None);
        }
        let snapshot = run.snapshot;
        let grouping = columns::grouping(snapshot, &self.subject).map_err(|why| form.refusal(why))?;
        let each = format!("Each {}", snapshot.grouping_noun(grouping));
        let Some((list, is_only)) = self.list.as_ref().filter(|(list, _)| !list.is_empty() || self.is_together) else {
            return Ok(Some(Scope { grouping, covers: None, label: each }));
        };
        let found = columns::find_groups(snapshot, grouping, list);
        found.warning.into_iter().for_each(|warning| run.warn(warning));
        let name = |place: usize| {
            let code = found.places.iter().position(|own| *own == Some(place));
            code.map_or_else(|| list[place].clone(), |code| snapshot.group_name(grouping, code))
        };
        let names = listed((0..list.len()).map(|place| if place < 3 { name(place) } else { String::new() }), 3);
        let label = match (is_only, self.is_together) {
            (true, false) if list.len() > 1 => format!("Each of {names}"),
            (true, _) => names,
            (false, false) => format!("{each} but {names}"),
            (false, true) => format!("All but {names}"),
        };
        Ok(Some(Scope {
            grouping,
            covers: Some(found.places.iter().map(|place| place.is_some() == *is_only).collect()),
            label,
        }))
    }

    fn names(form: &Form, dial: &Dial, side: Side, label: String) -> Names {
        let own = dial.key.strip_prefix(&form.name).unwrap_or_default().replace('.', "_");
        let side = if own == "_active" && side == Side::Min { "_min" } else { "" };
        Names { key: dial.key.clone(), in_trace: format!("{}{own}{side}", form.name).into(), label }
    }

    pub fn terms_on_average(&self, form: &Form, run: &Run) -> Outcome<Vec<Term>> {
        let (unit, values) = columns::numbers(run.snapshot, &self.subject).map_err(|why| form.refusal(why))?;
        let (values, rows): (Arc<[f64]>, _) = (values.into(), run.members());
        let unit = if matches!(unit, Unit::Rating | Unit::Count) {
            Unit::Plain
        } else if unit == Unit::Flag {
            Unit::Percent
        } else {
            unit
        };
        if rows.iter().all(|&row| values[row].is_nan()) {
            return Err(form.refusal(format!("no security that reaches it has a value for {}", self.subject)));
        }
        let valued = || run.parent().iter().zip(values.iter()).filter(|(_, value)| !value.is_nan());
        let parent = valued().map(|(weight, value)| weight * value).sum::<f64>()
            / valued().map(|(weight, _)| weight).sum::<f64>();
        let weights = run.weights_of(&rows);
        let term = |Line { dial, side, basis }: &Line| {
            let value = basis.apply(run.params.dialled(dial)?, parent);
            let names = Self::names(form, dial, *side, format!("Average {}", columns::label(&self.subject)));
            let term = Term::mean(names, run.snapshot, (&rows, &weights), (unit, values.clone()), *side, value);
            let rises = (*side == Side::Max) == (*basis == Basis::Absolute || parent >= 0.0);
            Some(Term { suspects: vec![Suspect::new(&dial.key, rises)], ..term })
        };
        Ok(self.lines.iter().filter_map(term).collect())
    }

    /// `partition` divides the run's members by the scope's grouping.
    pub fn terms_on_groups(
        &self,
        form: &Form,
        run: &mut Run,
        scope: &Scope,
        partition: &Arc<Partition>,
    ) -> Outcome<Vec<Term>> {
        let (snapshot, params, rows) = (run.snapshot, run.params, run.members());
        let covers = |code: usize| scope.covers.as_ref().is_none_or(|covers| covers[code]);
        let counts: Vec<_> = partition.codes.iter().map(|&code| covers(code)).collect();
        let number = |dial: &Dial| params.dialled(dial).unwrap_or_default();
        let needs_order = self.trigger.is_some() || !self.first_max.is_empty();
        let incoming = if needs_order { partition.totals(&run.weights_of(&rows)) } else { Vec::new() };
        let mut firsts: Vec<_> = (0..incoming.len()).filter(|&group| counts[group]).collect();
        if self
            .trigger
            .as_ref()
            .is_some_and(|dial| firsts.iter().all(|&group| incoming[group] <= number(dial) + EPSILON))
        {
            return Ok(Vec::new());
        }
        // Rounded, so that the order in which a total was summed cannot break a tie.
        let place = |&group: &usize| (-(incoming[group] * 1e14 + 0.5) as i64, group);
        if self.first_max.len() < firsts.len() {
            firsts.select_nth_unstable_by_key(self.first_max.len(), place);
            firsts.truncate(self.first_max.len());
        }
        firsts.sort_by_key(place);

        let parent = snapshot.labels(scope.grouping).totals(run.parent());
        let own = |names, side, value: &dyn Fn(usize) -> f64| {
            let values: Vec<_> =
                (0..partition.len()).map(|group| if counts[group] { value(group) } else { f64::NAN }).collect();
            values
                .iter()
                .any(|value| !value.is_nan())
                .then(|| Term::each_own(names, snapshot, partition, side, &values))
        };
        let mut terms = Vec::new();
        for Line { dial, side, basis } in &self.lines {
            let about = match basis {
                Basis::Absolute => "",
                Basis::Multiple => ", as a multiple of the parent",
                Basis::Active(_) => ", against the parent",
            };
            let (names, set) = (Self::names(form, dial, *side, format!("{}{about}", scope.label)), number(dial));
            let spares = if (*side, *basis) == (Side::Max, Basis::Absolute) { &firsts[..] } else { &[] };
            let value = |group| {
                if spares.contains(&group) { f64::NAN } else { basis.apply(set, parent[partition.codes[group]]) }
            };
            let is_alike = *basis == Basis::Absolute && scope.covers.is_none() && spares.is_empty();
            let term =
                if is_alike { Some(Term::all_alike(names, partition, *side, set)) } else { own(names, *side, &value) };
            let suspects = vec![Suspect::new(&dial.key, *side == Side::Max || *basis == Basis::Active(-1.0))];
            terms.extend(term.map(|term| Term { suspects, ..term }));
            if *side == Side::Min {
                let is_named = self.list.as_ref().is_some_and(|(_, is_only)| *is_only);
                let is_owed = |code: usize| {
                    covers(code) && (is_named || parent[code] > 0.0) && basis.apply(set, parent[code]) > 0.0
                };
                self.warn_of_void(form, run, scope, partition, is_owed, !counts.contains(&true) && set > 0.0);
            }
        }
        for ((dial, &first), rank) in self.first_max.iter().zip(&firsts).zip(1..) {
            let place = if rank == 1 { "the largest".into() } else { format!("number {rank}") };
            let names = Self::names(form, dial, Side::Max, format!("{}, {place}", partition.name(snapshot, first)));
            terms.extend(own(names, Side::Max, &|group| if group == first { number(dial) } else { f64::NAN }));
        }
        if let Some(column) = &self.max_column {
            let (_, values) = columns::numbers(snapshot, column).map_err(|why| form.refusal(why))?;
            let totals = partition.totals(&rows.iter().map(|&row| values[row]).collect::<Vec<_>>());
            let label = format!("{}, by {}", scope.label, columns::label(column));
            let names = Names { key: form.key("enabled"), in_trace: format!("{}_max_column", form.name).into(), label };
            terms.extend(own(names, Side::Max, &|group| totals[group]));
        }
        let by_row = |covers: &Vec<bool>| {
            snapshot.labels(scope.grouping).codes.iter().map(|&code| covers[code as usize]).collect()
        };
        let noun = snapshot.grouping_noun(scope.grouping);
        let together = |(which, most): &(Dial, Dial), among, label| {
            let (names, rows) = (Self::names(form, most, Side::Max, label), scope.covers.as_ref().map(by_row));
            let mut term = Term::together(names, partition, (among, number(most)), (counts.clone(), &rows));
            term.suspects.extend(matches!(among, Among::Above(_)).then(|| Suspect::new(&which.key, true)));
            term
        };
        terms.extend(self.top.iter().map(|own| {
            let count = number(&own.0) as usize;
            together(own, Among::Largest(count), format!("The largest {}", counted(count, noun)))
        }));
        terms.extend(self.large.iter().map(|own| {
            let plural = capitalised(counted(2, noun).trim_start_matches("2 "));
            together(own, Among::Above(number(&own.0)), format!("{plural} above {}", percent(number(&own.0))))
        }));
        Ok(terms)
    }

    /// `is_owed` says by code whether a group has a minimum above 0.
    fn warn_of_void(
        &self,
        form: &Form,
        run: &mut Run,
        scope: &Scope,
        partition: &Partition,
        is_owed: impl Fn(usize) -> bool,
        is_all_void: bool,
    ) {
        let codes = 0..run.snapshot.labels(scope.grouping).names.len();
        let void: Vec<_> =
            codes.filter(|&code| is_owed(code) && partition.codes.binary_search(&code).is_err()).collect();
        let name =
            |(place, &code)| if place < 3 { run.snapshot.group_name(scope.grouping, code) } else { String::new() };
        let names = if is_all_void { scope.label.clone() } else { listed(void.iter().enumerate().map(name), 3) };
        if !names.is_empty() {
            run.warn(format!("The minimum of \"{}\" is void for {names}, with no security to hold it.", form.name));
        }
    }
}
