//! The scenario file: versioned TOML that names its inputs by relative path and content hash.

use std::path::{Path, PathBuf};

use jiff::civil::Date;

use super::stored::{Stored, StoredInput, VERSION, defaults_of_version};
pub use super::toml_text::{from_toml, line_of, text_of, with_settings};
use super::{Data, Kept, Role, Scenario};
use crate::analysis::what_if::{Edit, WhatIf};
use crate::import::{ImportError, Origin, Problem, Source};
use crate::methodology::own;
use crate::model::{Event, Methodology, Params, listed};
use crate::sample;

pub struct Opened {
    pub scenario: Scenario,
    /// A message for each input that is not as it was when the scenario was saved.
    pub changed: Vec<(Role, String)>,
}

/// The text of a scenario that is to be saved at `path`. The date is fixed, so that the weights do not move with the clock.
pub fn text(scenario: &Scenario, date: Date, path: &Path) -> Result<String, String> {
    let folder = real_folder(path);
    let comparison = |Kept { name, scenario: own }: &Kept| {
        let mut stored = Stored { name: Some(name.clone()), ..store(own, &folder) };
        stored.inputs.retain(|_| own.data != scenario.data);
        stored
    };
    let comparisons = scenario.comparisons.iter().map(comparison).collect();
    let stored = Stored { version: Some(VERSION), date: Some(date), comparisons, ..store(scenario, &folder) };
    let text = toml::to_string(&stored).map_err(|error| format!("The scenario cannot be written as TOML: {error}."))?;
    Ok(format!("# An indexlab scenario. Open it in the window, or give it to `indexlab run --scenario`.\n{text}"))
}

fn store(scenario: &Scenario, folder: &Path) -> Stored {
    let params = &scenario.params;
    let input = |(role, source): (Role, &Source)| {
        let (sha256, options) = (Some(source.sha256().into()), source.options.clone());
        let stored = StoredInput { role, path: None, sample: None, name: None, text: None, sha256, options };
        match &source.origin {
            Origin::File(path) => StoredInput { path: Some(relative(path, folder)), ..stored },
            Origin::Sample(name) => StoredInput { sample: Some(name.clone()), ..stored },
            Origin::Text(name) => {
                let text = Some(String::from_utf8_lossy(source.bytes()).into());
                StoredInput { name: Some(name.clone()), text, sha256: None, ..stored }
            }
        }
    };
    Stored {
        version: None,
        name: None,
        methodology: params.id().into(),
        date: scenario.date,
        review: scenario.kind,
        skip_missing: scenario.skip_missing,
        reprice: scenario.reprice,
        steps: own::text(params).map(String::from),
        parameters: params.declared().map(|param| (param.key.to_string(), params.text(param).into())).collect(),
        inputs: scenario.data.sources().map(input).collect(),
        what_ifs: scenario.what_ifs.clone(),
        events: scenario.events.clone(),
        comparisons: Vec::new(),
    }
}

/// With links followed, so that `..` in a relative path means what it seems to.
fn real_folder(file: &Path) -> PathBuf {
    let folder = std::path::absolute(file).ok().and_then(|path| Some(path.parent()?.to_path_buf())).unwrap_or_default();
    folder.canonicalize().unwrap_or(folder)
}

fn relative(path: &Path, folder: &Path) -> String {
    let real = real_folder(path).join(path.file_name().unwrap_or_default());
    let shares_root = real.components().next() == folder.components().next();
    let relative = pathdiff::diff_paths(&real, folder).filter(|_| shares_root);
    relative.map_or_else(
        || path.to_string_lossy().into(),
        |path| path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/"),
    )
}

/// Where an input was expected, and where it is now.
pub type Moved = (PathBuf, PathBuf);

/// Any other missing input is looked for beside those that have moved.
pub fn open_moved(path: &Path, moved: &[Moved]) -> Result<Opened, ImportError> {
    Opening { folder: real_folder(path), moved, replaced: &[], changed: Vec::new() }.open(path)
}

/// Leaves out the inputs that the caller is about to replace, so they may be changed or gone. In place of the
/// snapshot there is an empty one, with its reading options.
pub fn open_without(path: &Path, replaced: &[Role]) -> Result<Opened, ImportError> {
    Opening { folder: real_folder(path), moved: &[], replaced, changed: Vec::new() }.open(path)
}

/// Where the first input that still cannot be found was expected.
pub fn missing(path: &Path, moved: &[Moved]) -> Option<PathBuf> {
    let stored = Source::open(path).ok().and_then(|source| Stored::parse(&text_of(&source).ok()?).ok());
    let parts = stored.iter().flat_map(|whole| std::iter::once(whole).chain(&whole.comparisons));
    let folder = real_folder(path);
    let mut expected = parts.flat_map(|part| &part.inputs).filter_map(|input| Some(folder.join(input.path.as_ref()?)));
    expected.find(|own| locate(own, moved).is_none())
}

fn locate(expected: &Path, moved: &[Moved]) -> Option<PathBuf> {
    let told = moved.iter().filter(|(old, _)| old == expected).map(|(_, new)| new.clone());
    let beside = moved.iter().filter_map(|(_, new)| Some(new.with_file_name(expected.file_name()?)));
    told.chain([expected.into()]).chain(beside).find(|own| own.exists())
}

/// A word on the faulty line, and the message.
type Fault = (String, String);

struct Opening<'a> {
    folder: PathBuf,
    moved: &'a [Moved],
    replaced: &'a [Role],
    changed: Vec<(Role, String)>,
}

impl Opening<'_> {
    fn open(mut self, path: &Path) -> Result<Opened, ImportError> {
        let source = Source::open(path)?;
        let fail = |problem| ImportError::new(&source.name(), problem);
        let text = text_of(&source).map_err(fail)?;
        let mut stored = Stored::parse(&text).map_err(fail)?;
        let at = |start: usize, (word, message): Fault| {
            let line = line_of(&text[start..], &word).map(|line| line + text[..start].matches('\n').count());
            fail(Problem { line, ..Problem::new(message) })
        };

        let (version, comparisons) = (stored.version.unwrap_or(VERSION), std::mem::take(&mut stored.comparisons));
        let mut scenario = self.scenario(stored, version, None).map_err(|fault| at(0, fault))?;
        let mut starts = text.match_indices("[[comparison]]").map(|(start, _)| start);
        self.replaced = &[];
        for stored in comparisons {
            let start = starts.next().unwrap_or(0);
            let kept = self.comparison(stored, version, &scenario).map_err(|fault| at(start, fault))?;
            scenario.comparisons.push(kept);
        }
        Ok(Opened { scenario, changed: self.changed })
    }

    fn comparison(&mut self, stored: Stored, version: i64, whole: &Scenario) -> Result<Kept, Fault> {
        let name = stored.name.clone().unwrap_or_default();
        let nested = (!stored.comparisons.is_empty()).then(|| "a comparison cannot have comparisons.".into());
        if let Some(message) = whole.fault_in_name(&name).or(nested) {
            return Err(("[[comparison]]".into(), message));
        }
        Ok(Kept { name, scenario: self.scenario(stored, version, Some(&whole.data))? })
    }

    fn scenario(&mut self, stored: Stored, version: i64, inherited: Option<&Data>) -> Result<Scenario, Fault> {
        let params = with_settings(defaults_of_version(self.methodology(&stored)?, version), &stored.parameters)?;
        if let Some((column, message)) = stored.events.iter().find_map(Event::fault) {
            return Err(("event]]".into(), format!("in an event's {column}, {message}")));
        }
        let is_unfit = |own: &WhatIf| matches!(own.edit, Edit::Shock { by, .. } if !by.is_finite());
        if stored.what_ifs.iter().any(is_unfit) {
            return Err(("shock".into(), "a shock's `by` must be a number, such as -0.2.".into()));
        }
        let data = match inherited.filter(|_| stored.inputs.is_empty()) {
            Some(data) => data.clone(),
            None => self.data(stored.inputs)?,
        };
        let Stored { date, review: kind, skip_missing, reprice, what_ifs, events, .. } = stored;
        Ok(Scenario { date, kind, skip_missing, reprice, what_ifs, events, ..Scenario::new(params, data) })
    }

    fn data(&mut self, inputs: Vec<StoredInput>) -> Result<Data, Fault> {
        let mut sources = Vec::new();
        for input in inputs {
            if self.replaced.contains(&input.role) {
                let empty = Source::text("", "").with_options(input.options);
                sources.extend((input.role == Role::Snapshot).then_some((input.role, empty)));
                continue;
            }
            let source = self.source(&input).map_err(|why| (input.path.clone().unwrap_or("input]]".into()), why))?;
            let change = (input.role, format!("{} has changed since the scenario was saved.", source.name()));
            let has_changed = input.sha256.is_some_and(|hash| !hash.eq_ignore_ascii_case(source.sha256()));
            if has_changed && !self.changed.contains(&change) {
                self.changed.push(change);
            }
            sources.push((input.role, source.with_options(input.options)));
        }
        let of_role =
            |role| sources.iter().filter(|(own, _)| *own == role).map(|(_, source)| source.clone()).collect::<Vec<_>>();
        let [snapshot, current, prices] = [Role::Snapshot, Role::Current, Role::Prices].map(of_role);
        let ([snapshot], [] | [_], [] | [_]) = (&snapshot[..], &current[..], &prices[..]) else {
            let message = "a scenario needs one [[input]] whose role is \"snapshot\", and at most one each that is \
                \"current\" and \"prices\".";
            return Err(("input]]".into(), message.into()));
        };
        Ok(Data {
            joins: of_role(Role::Join),
            current: current.first().cloned(),
            indicators: of_role(Role::Indicators),
            prices: prices.first().cloned(),
            ..Data::of(snapshot.clone())
        })
    }

    fn source(&self, input: &StoredInput) -> Result<Source, String> {
        match (&input.path, &input.sample, &input.text) {
            (Some(path), None, None) => {
                let missing =
                    || format!("its input {path} is missing. Put the file back, or correct its path on that line.");
                let open = if input.role == Role::Prices { super::prices::open } else { Source::open };
                open(&locate(&self.folder.join(path), self.moved).ok_or_else(missing)?)
                    .map_err(|error| error.to_string())
            }
            (None, Some(name), None) => {
                sample::source(name).ok_or_else(|| format!("the sample has no file \"{name}\"."))
            }
            (None, None, Some(text)) => Ok(Source::text(input.name.as_deref().unwrap_or("pasted table"), text)),
            _ => Err("each [[input]] needs exactly one of path, sample and text.".into()),
        }
    }

    /// At its defaults.
    fn methodology(&self, stored: &Stored) -> Result<Params, Fault> {
        let (name, path) = (&stored.methodology, self.folder.join(&stored.methodology));
        match (&stored.steps, own::named(name)) {
            (Some(steps), _) => own::restore(name, steps)
                .map_err(|fault| ("steps =".into(), format!("on line {} of its steps, {}", fault.line, fault.message))),
            (None, Some(params)) => Ok(params),
            _ if path.is_file() => {
                super::methodology::open(&path).map_err(|error| ("methodology".into(), error.to_string()))
            }
            _ => {
                let gallery = own::gallery().iter().map(Params::id);
                let known = listed(Methodology::all().iter().map(|book| book.id).chain(gallery), usize::MAX);
                Err((
                    "methodology".into(),
                    format!("there is no methodology \"{name}\". Use a file's path, or one of {known}."),
                ))
            }
        }
    }
}
