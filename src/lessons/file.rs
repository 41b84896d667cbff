//! Reads a lesson, and runs each page so that a fault shows when it is opened and not in front of a room.

use jiff::civil::Date;
use serde::Deserialize;

use super::{Exhibit, Lesson, Page, Template};
use crate::import::{ImportError, Problem, Source};
use crate::model::{Grouping, Methodology, Param, Params, Progress, ReviewKind, listed};
use crate::scenario::file::{from_toml, line_of, text_of, with_settings};
use crate::scenario::{Data, Inputs, Prepared, Scenario};

const VERSION: i64 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    #[serde(rename = "version")]
    _version: i64,
    title: String,
    #[serde(default)]
    summary: String,
    methodology: Option<String>,
    /// The text of a methodology file.
    steps: Option<String>,
    date: Option<Date>,
    #[serde(default)]
    review: ReviewKind,
    snapshot: String,
    current: Option<String>,
    indicators: Option<String>,
    #[serde(default)]
    parameters: toml::Table,
    #[serde(default)]
    sliders: Vec<String>,
    #[serde(rename = "page")]
    pages: Vec<StoredPage>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredPage {
    title: String,
    text: String,
    #[serde(default)]
    show: Show,
    by: Option<By>,
    step: Option<String>,
    moves: Option<usize>,
    slider: Option<String>,
    #[serde(default)]
    set: toml::Table,
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Show {
    #[default]
    Weights,
    Capping,
    Step,
    Changes,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum By {
    Security,
    Issuer,
    Group,
    Country,
    Sector,
    Industry,
}

impl From<By> for Grouping {
    fn from(by: By) -> Self {
        [Self::Security, Self::Issuer, Self::Entity, Self::Country, Self::Sector, Self::Industry][by as usize]
    }
}

impl Lesson {
    /// Lessons and scenarios are both TOML; only a lesson has pages.
    pub fn is_one(source: &Source) -> bool {
        text_of(source).is_ok_and(|text| text.lines().any(|line| line.replace(' ', "").starts_with("[[page]]")))
    }

    pub fn read(source: &Source) -> Result<Self, ImportError> {
        let (name, progress) = (source.name(), Progress::default());
        let fail = |problem| ImportError::new(&name, problem);
        let text = text_of(source).map_err(fail)?;
        let at = |word: &str, message: String| fail(Problem { line: line_of(&text, word), ..Problem::new(message) });
        if from_toml::<toml::Table>(&text).map_err(fail)?.get("version").and_then(toml::Value::as_integer)
            != Some(VERSION)
        {
            return Err(at(
                "version",
                format!("this indexlab reads lessons with `version = {VERSION}`. A higher one needs a newer indexlab."),
            ));
        }
        let stored: Stored = from_toml(&text).map_err(fail)?;
        let params = stored.params().map_err(|(word, why)| at(word, why))?;
        let params = with_settings(params, &stored.parameters).map_err(|(key, why)| at(&key, why))?;
        let table = |what: &str, text: &String| Source::text(&format!("The {what} of {name}"), text);
        let data = Data {
            current: stored.current.as_ref().map(|text| table("current index", text)),
            indicators: stored.indicators.iter().map(|text| table("indicators", text)).collect(),
            ..Data::of(table("snapshot", &stored.snapshot))
        };
        let prepared = Prepared::new(Inputs::load(&data, &progress)?, &[]);
        let scenario = Scenario { date: stored.date, kind: stored.review, ..Scenario::new(params, data) };
        let page = |page: &StoredPage| {
            page.run(&scenario, &prepared)
                .map_err(|why| at(&page.title, format!("on the page \"{}\", {why}", page.title)))
        };
        let pages = stored.pages.iter().map(page).collect::<Result<Vec<_>, _>>()?;
        if pages.is_empty() {
            return Err(at("page", "a lesson needs at least one [[page]].".into()));
        }
        let mut sliders: Vec<Param> = Vec::new();
        for key in stored.sliders.iter().chain(stored.pages.iter().flat_map(|page| &page.slider)) {
            let param = scenario.params.param(key).map_err(|why| at(&format!("\"{key}\""), format!("{why}.")))?;
            if !sliders.iter().any(|own| own.key == param.key) {
                sliders.push(param.clone());
            }
        }
        Ok(Self { title: stored.title, summary: stored.summary, inputs: prepared.inputs, sliders, pages })
    }
}

impl Stored {
    /// The error is a word to find its line by, and the fault.
    fn params(&self) -> Result<Params, (&'static str, String)> {
        match (&self.methodology, &self.steps) {
            (Some(name), None) => Params::named(name).ok_or_else(|| {
                let names = listed(Methodology::all().iter().map(|own| own.id), 9);
                ("methodology", format!("the methodology must be one of {names}, or an entry of the gallery."))
            }),
            (None, Some(text)) => Params::parse(text).map_err(|why| ("steps", format!("within `steps`: {why}"))),
            (Some(_), Some(_)) => Err(("steps", "give `methodology` or `steps`, not both.".into())),
            (None, None) => Err(("title", "a lesson needs a `methodology`, or `steps` of its own.".into())),
        }
    }
}

impl StoredPage {
    fn run(&self, scenario: &Scenario, prepared: &Prepared) -> Result<Page, String> {
        let params = with_settings(scenario.params.clone(), &self.set).map_err(|(_, why)| why)?;
        let scenario = Scenario { params, ..scenario.clone() };
        let review =
            scenario.review(prepared, &Progress::default()).map_err(|why| format!("there is no index. {why}"))?;
        let by = self.by.map(Grouping::from);
        let exhibit = match self.show {
            Show::Weights => Exhibit::Weights(by.unwrap_or(Grouping::Security)),
            Show::Capping => Exhibit::Capping { step: self.step.clone(), moves: self.moves.unwrap_or(usize::MAX), by },
            Show::Step => Exhibit::Step(self.step.clone().unwrap_or_default()),
            Show::Changes if review.standing.is_none() => return Err("showing changes needs a `current` index.".into()),
            Show::Changes => Exhibit::Changes,
        };
        let steps = || listed(review.steps.iter().map(|step| format!("\"{}\"", step.title)), 20);
        match (self.show, exhibit.step_in(&review)) {
            (Show::Step, None) => return Err(format!("`step` must be one of {}.", steps())),
            (Show::Capping, None) => return Err(format!("no such capping moves a weight. The steps are {}.", steps())),
            (Show::Capping, Some(step)) => {
                let made = review.steps[step].capping.as_ref().map_or(0, |capping| capping.moves.len());
                if self.moves.is_some_and(|moves| moves > made) {
                    return Err(format!("`moves` can be at most {made}."));
                }
            }
            _ => {}
        }
        Ok(Page { title: self.title.clone(), text: Template::new(&self.text, &review)?, scenario, exhibit })
    }
}
