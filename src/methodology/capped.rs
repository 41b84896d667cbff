//! Our own methodology: any weights file, under the user's bounds and the group-entity cap.

use std::sync::{Arc, LazyLock};

use crate::model::{
    Book, ColumnName, EventRules, Fallback, Field, Grouping, Methodology, Need, NoIndex, Number, Outcome, Params,
    Partition, Preset, Run, Schedule, Section, Side, SpinOff, Switch, listed,
};
use crate::rules::bounds::{self, Names, Term};
use crate::rules::entity_cap::EntityCap;
use crate::rules::parent::{self, Sizes};

static METHODOLOGY: Methodology = Methodology {
    id: "capped",
    title: "Capped weights",
    summary: "Any weights file, under your own bounds by security, issuer, country, sector or another column.",
    sections: &SECTIONS,
    presets: &[
        Preset { name: "25/50", label: "25/50", values: &[] },
        Preset {
            name: "10/40",
            label: "10/40",
            values: &[
                ("entity_cap.max", "10%"),
                ("entity_cap.aggregate", "40%"),
                ("entity_cap.objective", "proportional"),
            ],
        },
        Preset {
            name: "10",
            label: "Plain 10% cap",
            values: &[("issuer_cap.max", "10%"), ("entity_cap.enabled", "false")],
        },
    ],
    schedule: Schedule::ANY_DATE,
    reads_indicators: false,
};

pub static BOOK: Book = Book {
    methodology: &METHODOLOGY,
    needs: &[
        Need::new(Field::Country, "the country bounds", Fallback::SwitchOff(COUNTRY.enabled))
            .when(|params, _| COUNTRY.is_set(params)),
        Need::new(Field::Sector, "the sector bounds", Fallback::SwitchOff(SECTOR.enabled))
            .when(|params, _| SECTOR.is_set(params)),
        Need::new(Field::Industry, "the industry bounds", Fallback::SwitchOff(INDUSTRY.enabled))
            .when(|params, _| INDUSTRY.is_set(params)),
    ],
    events: EventRules::new(SpinOff::Added, true),
    run,
};

struct Bounds {
    enabled: Switch,
    max: Number,
    min: Number,
    trace_keys: [&'static str; 2],
}

macro_rules! bounds {
    ($name:literal, $label:literal, $slider_max:literal, $slider_min:literal) => {
        Bounds {
            enabled: Switch::step(concat!($name, "_cap.enabled")),
            max: Number::cap(concat!($name, "_cap.max"), concat!("Maximum per ", $label), 0.0)
                .off_until_set()
                .slider($slider_max / 100.0, $slider_max)
                .help(concat!("No ", $label, " may exceed this.")),
            min: Number::share(concat!($name, "_cap.min"), concat!("Minimum per ", $label), 0.0)
                .off_until_set()
                .slider(0.0, $slider_min)
                .help(concat!("Every ", $label, " gets at least this.")),
            trace_keys: [concat!($name, "_max"), concat!($name, "_min")],
        }
    };
}

const SECURITY: Bounds = bounds!("security", "security", 0.3, 0.001);
const ISSUER: Bounds = bounds!("issuer", "issuer", 0.3, 0.001);
const COUNTRY: Bounds = bounds!("country", "country", 0.6, 0.03);
const SECTOR: Bounds = bounds!("sector", "sector", 0.6, 0.09);
const INDUSTRY: Bounds = bounds!("industry", "industry", 0.6, 0.015);
const OTHER_COLUMNS: [(&str, ColumnName, Bounds); 2] = [
    (
        "Another column",
        ColumnName::new("column_cap.column", "Column", "Any column of the snapshot; each of its values is a group."),
        bounds!("column", "group", 1.0, 0.3),
    ),
    (
        "A second column",
        ColumnName::new("second_column_cap.column", "Second column", "One more column to bound."),
        bounds!("second_column", "second group", 1.0, 0.3),
    ),
];
const KNOWN_COLUMNS: [(&str, Grouping, Bounds); 5] = [
    ("Countries", Grouping::Country, COUNTRY),
    ("Sectors", Grouping::Sector, SECTOR),
    ("Issuers", Grouping::Issuer, ISSUER),
    ("Securities", Grouping::Security, SECURITY),
    ("Industries", Grouping::Industry, INDUSTRY),
];
const ENTITY_CAP: EntityCap = EntityCap::new("Group-entity cap", 0.50);

static SECTIONS: LazyLock<Vec<Section>> = LazyLock::new(|| {
    let known = KNOWN_COLUMNS
        .map(|(title, _, bounds)| Section::new(title, "").switch(bounds.enabled).with([bounds.max, bounds.min]));
    let other = OTHER_COLUMNS.map(|(title, column, bounds)| {
        Section::new(title, "").switch(bounds.enabled).with([column]).details([bounds.max, bounds.min])
    });
    known.into_iter().chain(other).chain([ENTITY_CAP.section("")]).collect()
});

impl Bounds {
    fn is_set(&self, params: &Params) -> bool {
        params.is_on(self.enabled) && params.optional(self.max).or(params.optional(self.min)).is_some()
    }

    fn on(&self, run: &Run, grouping: Grouping) -> Vec<Term> {
        let partition = Arc::new(Partition::new(run.snapshot, grouping, &run.members()));
        let term = |((number, side), in_trace): ((Number, Side), &'static str)| {
            let label = format!("Each {}", run.snapshot.grouping_noun(grouping));
            let names = Names { key: number.key.into(), in_trace: in_trace.into(), label };
            Some(Term::all_alike(names, &partition, side, run.params.optional(number)?))
        };
        [(self.max, Side::Max), (self.min, Side::Min)].into_iter().zip(self.trace_keys).filter_map(term).collect()
    }
}

fn run(run: &mut Run) -> Outcome {
    parent::index(run, None, Sizes::All)?;
    let (start, asked) = (run.mark(), groupings(run)?);
    let terms = |run: &Run| asked.iter().flat_map(|(grouping, bounds)| bounds.on(run, *grouping)).collect::<Vec<_>>();
    if !asked.is_empty() {
        bounds::hold(run, "Bounds", terms(run))?;
    }
    ENTITY_CAP.apply(run)?;
    if !run.has_broken_a_limit() {
        return Ok(());
    }
    let together = run.instead(start, |run| {
        let mut terms = terms(run);
        terms.extend(ENTITY_CAP.terms(run)?);
        bounds::hold(run, "Bounds and group-entity cap", terms)
    });
    match together {
        Err(NoIndex::Conflict(conflict)) => run.conflict = Some(*conflict),
        other => other?,
    }
    Ok(())
}

/// Those that have a bound.
fn groupings(run: &mut Run) -> Outcome<Vec<(Grouping, &'static Bounds)>> {
    let params = run.params;
    let known = KNOWN_COLUMNS.iter().filter(|(.., bounds)| bounds.is_set(params));
    let mut asked: Vec<_> = known.map(|(_, grouping, bounds)| (*grouping, bounds)).collect();
    for (_, column, bounds) in OTHER_COLUMNS.iter().filter(|(.., bounds)| bounds.is_set(params)) {
        let name = params.column_name(*column);
        match run.snapshot.column_named(name) {
            Some(index) => asked.push((Grouping::Column(index), bounds)),
            None if run.context.skip_missing => {
                run.warn(format!("Skipped the bounds on \"{name}\": that column is missing."))
            }
            None => {
                let known = listed(run.snapshot.columns().iter().map(|column| &column.name), 12);
                return Err(NoIndex::Rules(format!(
                    "The snapshot has no column \"{name}\". Set {} to one that it has: {known}.",
                    column.key
                )));
            }
        }
    }
    Ok(asked)
}
