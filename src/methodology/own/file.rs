//! A methodology file, read into its steps.

use std::any::Any;
use std::sync::{Arc, LazyLock};

use toml_edit::{Document, Item};

use super::fault::{Fault, Origin, Severity};
use super::form::Form;
use super::keys::Keys;
use super::steps::{Kind, OwnStep};
use crate::model::{Declaration, Methodology, Months, Params, Schedule, Section};

pub const VERSION: i64 = 1;
/// Steps and bounds together.
pub const MOST_PARTS: usize = 200;
pub const MOST_BYTES: usize = 1 << 20;

/// What `Params::methodology` gives for every methodology of a user's own.
static OWN: Methodology = Methodology {
    id: "own",
    title: "Own methodology",
    summary: "",
    sections: &NO_SECTIONS,
    presets: &[],
    schedule: Schedule::ANY_DATE,
    reads_indicators: false,
};
static NO_SECTIONS: LazyLock<Vec<Section>> = LazyLock::new(Vec::new);

#[derive(Debug)]
pub struct Own {
    /// The file's name without its ending.
    pub id: String,
    /// As it was written, comments and all. Edits change this, and all the rest is read from it again.
    pub text: String,
    pub title: String,
    summary: String,
    /// What it needs of a snapshot, in words.
    pub needs: String,
    pub full_reviews: Vec<i8>,
    pub partial_reviews: Vec<i8>,
    pub steps: Vec<OwnStep>,
    sections: Vec<Section>,
    /// Whether it has changed since it was read from a file.
    pub is_edited: bool,
}

/// The steps that these parameters are for, if they are a user's own.
pub fn of(params: &Params) -> Option<&Own> {
    (params.composed()? as &dyn Any).downcast_ref()
}

/// Refuses a file with any fault, but for a step that is unfinished and switched off.
pub fn parse(file: &str, text: &str) -> Result<Params, Fault> {
    let params = Own::read(file, text)?.into_params();
    let steps = of(&params).into_iter().flat_map(|own| &own.steps);
    let forms = steps.flat_map(|step| step.forms().map(move |form| (step, form)));
    let mut faults = forms.flat_map(|(step, form)| {
        let is_on = params.applies(&step.form.section) && params.applies(&form.section);
        form.faults.iter().filter(move |fault| is_on || fault.severity == Severity::Invalid)
    });
    faults.next().cloned().map_or(Ok(()), Err)?;
    drop(faults);
    Ok(params)
}

/// For work in progress, as a scenario holds it. A step with a fault is kept, and left out of the run.
pub fn restore(name: &str, text: &str) -> Result<Params, Fault> {
    Own::read(name, text).map(Own::into_params)
}

/// Tells a methodology file, even a faulty one, from the other kinds of TOML file.
pub fn is_methodology(text: &str) -> bool {
    let lines =
        || text.lines().map(|line| line.split('#').next().unwrap_or_default().replace([' ', '\t', '\u{feff}'], ""));
    let has_key = |key: &str| lines().any(|line| line.strip_prefix(key).is_some_and(|rest| rest.starts_with('=')));
    let is_other = has_key("methodology") || lines().any(|line| line == "[[page]]" || line == "[parameters]");
    !is_other
        && (has_key("title") || has_key("step") || lines().any(|line| line.starts_with("[[step") || line == "[step]"))
}

impl Own {
    pub fn into_params(self) -> Params {
        Params::composed_of(&OWN, Arc::new(self))
    }

    /// The error is a fault of the file as a whole. Those of steps are in their forms.
    pub fn read(file: &str, text: &str) -> Result<Self, Fault> {
        let text = text.trim_start_matches('\u{feff}');
        let origin = Origin { file, text };
        let refusal = |offset, message| origin.fault(offset, Severity::Invalid, message);
        if text.len() > MOST_BYTES {
            return Err(refusal(0, "A methodology file may have up to 1 MB. Is this another kind of file?".into()));
        }
        let document = Document::parse(text).map_err(|error| {
            let why = error.message().trim().replace('\n', "; ");
            refusal(
                error.span().map_or(0, |span| span.start),
                format!("This is not valid TOML: {why}. Text such as \"25%\" needs quotes."),
            )
        })?;
        let mut keys = Keys::new(origin, (document.as_table(), 0), "a methodology file");
        match keys.item("version").map_or(Some(VERSION), Item::as_integer) {
            Some(VERSION) => {}
            version => {
                keys.accept_the_rest();
                keys.invalid("version", match version {
                    Some(2..) => format!("This file is of a newer version than this indexlab reads ({VERSION}). Install a newer indexlab."),
                    _ => format!("\"version\" must be {VERSION}."),
                });
            }
        }
        let stem = std::path::Path::new(file).file_name().map_or(file.into(), |name| name.to_string_lossy());
        let id = stem.strip_suffix(".toml").unwrap_or(&stem).to_string();
        let title = keys.text("title").filter(|title| !title.trim().is_empty()).unwrap_or_else(|| id.clone());
        let [summary, needs] = ["about", "needs"].map(|name| keys.text(name).unwrap_or_default());
        let [full_reviews, partial_reviews] = ["full_reviews", "partial_reviews"].map(|name| months(&mut keys, name));
        if let Some(month) = partial_reviews.iter().find(|month| full_reviews.contains(month)) {
            keys.invalid("partial_reviews", format!("Month {month} has both a full and a partial review. Remove one."));
        }
        let tables = keys.tables("step");
        let bounds =
            |item: &Item| item.as_array().map(toml_edit::Array::len).or(item.as_array_of_tables().map(|own| own.len()));
        let mut parts = 0;
        for (table, offset) in &tables {
            parts += 1 + table.get("bound").and_then(bounds).unwrap_or(0);
            if parts > MOST_PARTS {
                return Err(refusal(
                    *offset,
                    format!("A methodology may have up to {MOST_PARTS} steps and bounds. Remove some."),
                ));
            }
        }
        keys.finish().faults.into_iter().next().map_or(Ok(()), Err)?;

        let mut steps = Vec::<OwnStep>::new();
        tables
            .into_iter()
            .for_each(|table| steps.push(OwnStep::read(origin, table, steps.iter().all(OwnStep::is_parent))));
        let forms: Vec<_> = steps.iter().flat_map(OwnStep::forms).collect();
        for (place, form) in forms.iter().enumerate().filter(|(_, form)| !form.name.is_empty()) {
            if let Some(first) = forms[..place].iter().find(|own| own.name.to_lowercase() == form.name.to_lowercase()) {
                let message = format!(
                    "The name \"{}\" is already used on line {}. Give each step and bound its own.",
                    form.name, first.line
                );
                return Err(refusal(form.name_offset, message));
            }
        }
        let sections = steps.iter().flat_map(|step| step.forms().map(|form| &form.section).chain(step.book_sections()));
        let sections = sections.cloned().collect();
        Ok(Self {
            id,
            text: text.into(),
            title,
            summary,
            needs,
            full_reviews,
            partial_reviews,
            steps,
            sections,
            is_edited: false,
        })
    }

    pub fn forms(&self) -> impl Iterator<Item = &Form> {
        self.steps.iter().flat_map(OwnStep::forms)
    }
}

fn months(keys: &mut Keys, name: &'static str) -> Vec<i8> {
    let month = |text: &String| text.parse().ok().filter(|month| (1..=12).contains(month));
    keys.list(name).unwrap_or_default().iter().map(month).collect::<Option<_>>().unwrap_or_else(|| {
        keys.invalid(name, format!("\"{name}\" takes months from 1 to 12, as in [5, 11]."));
        Vec::new()
    })
}

impl Declaration for Own {
    fn id(&self) -> &str {
        &self.id
    }

    fn title(&self) -> &str {
        &self.title
    }

    fn summary(&self) -> &str {
        &self.summary
    }

    fn sections(&self) -> &[Section] {
        &self.sections
    }

    fn schedule(&self) -> Schedule {
        if self.full_reviews.is_empty() && self.partial_reviews.is_empty() {
            return Schedule::ANY_DATE;
        }
        Schedule { partial_months: Months::of(&self.partial_reviews), ..Schedule::full_in(&self.full_reviews) }
    }

    fn reads_indicators(&self) -> bool {
        let reads = |step: &OwnStep| matches!(&step.kind, Kind::Book(own) if own.book.iter().any(|(_, params)| params.reads_indicators()));
        self.steps.iter().any(reads)
    }

    fn is_same_as(&self, other: &dyn Declaration) -> bool {
        (other as &dyn Any)
            .downcast_ref::<Self>()
            .is_some_and(|other| (&self.id, &self.text) == (&other.id, &other.text))
    }
}
