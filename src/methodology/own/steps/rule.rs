//! `rule`: one of the capping procedures that the books and other providers use.

use std::sync::LazyLock;

use crate::methodology::own::form::{Form, Key};
use crate::methodology::own::keys::Keys;
use crate::model::{Methodology, Nested, Outcome, Params, Run, Schedule, Section, Text};
use crate::rules::entity_cap::EntityCap;
use crate::rules::{nasdaq, select_sector, top_two};

const RULE: Key = Key::new("rule", "Rule", "The capping procedure.");
const ENTITY_CAP: EntityCap = EntityCap::new("", 0.50);

const NAMES: [&str; 5] = ["entity-cap", "top-two", "select-sector", "select-sector-2018", "nasdaq-100"];
static PROCEDURES: [Procedure; 5] = [
    Procedure { section: || ENTITY_CAP.section(""), run: |run| ENTITY_CAP.apply(run) },
    Procedure { section: || top_two::section("", ""), run: |run| top_two::apply(run, "", &None) },
    Procedure { section: select_sector::section, run: select_sector::apply },
    Procedure { section: select_sector::section_of_2018, run: select_sector::apply_as_in_2018 },
    Procedure { section: nasdaq::section, run: nasdaq::apply },
];

#[derive(Debug)]
struct Procedure {
    section: fn() -> Section,
    run: fn(&mut Run) -> Outcome,
}

/// Declares the procedures' parameters under the keys that they read.
static SHARED: Methodology = Methodology {
    id: "rules",
    title: "",
    summary: "",
    sections: &SECTIONS,
    presets: &[],
    schedule: Schedule::ANY_DATE,
    reads_indicators: false,
};
static SECTIONS: LazyLock<Vec<Section>> = LazyLock::new(|| PROCEDURES.iter().map(|own| (own.section)()).collect());
static DEFAULTS: LazyLock<Params> = LazyLock::new(|| Params::new(&SHARED));

#[derive(Debug)]
pub struct Rule {
    procedure: Option<&'static Procedure>,
    /// Each a (key that the procedure reads, key under the step's name).
    keys: Vec<(Text, Text)>,
}

fn last_part(key: &str) -> &str {
    key.rsplit('.').next().unwrap_or_default()
}

impl Rule {
    pub fn read(keys: &mut Keys) -> Self {
        let procedure = keys.word(RULE, &NAMES, &PROCEDURES.each_ref());
        if !keys.has(RULE.name) {
            keys.unfinished("Choose the rule.");
        }
        let Some(section) = procedure.map(|own| (own.section)()) else {
            keys.accept_the_rest();
            return Self { procedure, keys: Vec::new() };
        };
        keys.what = "this rule".into();
        let params = section.params.iter().map(|own| (own, false)).chain(section.details.iter().map(|own| (own, true)));
        let keys =
            params.map(|(param, is_detail)| (param.key.clone(), keys.borrow(param, last_part(&param.key), is_detail)));
        Self { procedure, keys: keys.collect() }
    }

    pub fn needs_country(&self) -> bool {
        self.keys.iter().any(|(key, _)| *key == top_two::MAX.key)
    }

    pub fn run(&self, form: &Form, run: &mut Run) -> Outcome {
        let Some(procedure) = self.procedure else { return Ok(()) };
        let title = |own: &str| {
            if own.is_empty() { form.section.title.clone() } else { format!("{}: {own}", form.section.title).into() }
        };
        let names = Nested { key: &|key| form.key(last_part(key)), title: &title };
        run.nest(&DEFAULTS.with_values_from(run.params, &self.keys), &names, procedure.run)
    }
}
