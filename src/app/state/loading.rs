//! Reads whatever the user opens. It runs in the background, and changes nothing until it has succeeded.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use jiff::civil::Date;

use super::document::Work;
use super::preferences::Mappings;
use crate::import::{self, FileKind, ImportError, Preview, ReadOptions, Report, Source};
use crate::lessons::Lesson;
use crate::methodology::own;
use crate::model::{CurrentIndex, Event, Params, Progress};
use crate::scenario::folder::Folder;
use crate::scenario::{Role, Scenario, file, prices};

/// What a file is opened as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// Whatever it turns out to be. Of several tables of securities, the second is the current index.
    Any,
    Input(Role),
    History,
    Events,
    Holidays,
    TransitionTarget,
    TransitionPrices,
}

impl Purpose {
    pub fn is_folder(self) -> bool {
        matches!(self, Self::History | Self::TransitionPrices)
    }
}

#[derive(Clone, Debug)]
pub enum Request {
    Paths(Purpose, Vec<PathBuf>),
    Pasted(Role, String),
    /// The scenario's data as it is given, such as after a corrected mapping.
    AsGiven,
    /// As given, for a scenario file that had been refused; with where it is saved.
    Corrected(Option<PathBuf>),
    Reload,
    SampleHistory,
    Recover(PathBuf),
    /// A scenario file again, now that the user has said where an input is.
    Located(Search),
}

/// A scenario file whose inputs are not all where it says.
#[derive(Clone, Debug)]
pub struct Search {
    scenario: PathBuf,
    /// Where it is saved, which a copy left by a crash is not.
    saved_in: Option<PathBuf>,
    /// Each as (where it was expected, where it is).
    pub moved: Vec<(PathBuf, PathBuf)>,
}

/// Data that could not be read, kept so that the user can correct how it is read.
#[derive(Clone, Debug)]
pub struct Refused {
    pub scenario: Scenario,
    pub error: ImportError,
    /// Set if it came from a scenario file, and is not the open scenario; the inner value is where it is saved.
    pub scenario_file: Option<Option<PathBuf>>,
}

pub enum Loaded {
    /// The open scenario, with other data.
    Work(Work),
    /// Another scenario altogether, with its file.
    Scenario(Work, Option<PathBuf>),
    Refused(Refused),
    /// With where the next input was expected.
    Missing(Search, PathBuf),
    Lesson(Lesson),
    Methodology(Params),
    History(Folder),
    Events(Vec<Event>),
    Holidays(String, Vec<Date>),
    TransitionTarget(String, CurrentIndex),
    TransitionPrices(Folder),
    Note(String),
    Warning(String),
}

pub struct Loading<'a> {
    pub scenario: Scenario,
    pub mappings: Mappings,
    pub progress: &'a Progress,
}

/// What a request has brought so far.
#[derive(Default)]
struct Haul {
    loaded: Vec<Loaded>,
    /// Files that are new to the scenario, whose layout may have a remembered mapping.
    fresh: Vec<Source>,
    /// Set once a scenario file has been read; the inner value is where it is saved.
    scenario_file: Option<Option<PathBuf>>,
    has_snapshot: bool,
}

impl Loading<'_> {
    pub fn run(mut self, request: Request) -> Result<Vec<Loaded>, ImportError> {
        let mut haul = Haul::default();
        let reads_data = matches!(request, Request::AsGiven | Request::Reload);
        match request {
            Request::Paths(purpose, paths) => paths.iter().try_for_each(|path| self.open(purpose, path, &mut haul))?,
            Request::Pasted(role, text) => self.put(role, Source::text("pasted table", &text), &mut haul),
            Request::AsGiven => {}
            Request::Corrected(path) => haul.scenario_file = Some(path),
            Request::Reload => {
                for source in self.scenario.data.sources_mut() {
                    *source = match source.path().filter(|path| path.is_dir()) {
                        Some(folder) => prices::open(folder)?.with_options(source.options.clone()),
                        None => source.reloaded()?,
                    };
                }
            }
            Request::SampleHistory => haul.loaded.push(Loaded::History(Folder::sample(self.progress)?)),
            Request::Recover(scenario) => {
                self.open_scenario(Search { scenario, saved_in: None, moved: Vec::new() }, &mut haul)?
            }
            Request::Located(search) => self.open_scenario(search, &mut haul)?,
        }
        if reads_data || !haul.fresh.is_empty() || haul.scenario_file.is_some() {
            let loaded = match (self.read_data(&mut haul), haul.scenario_file) {
                (Ok(work), Some(path)) => Loaded::Scenario(work, path),
                (Ok(work), None) => Loaded::Work(work),
                (Err(error), scenario_file) => {
                    Loaded::Refused(Refused { scenario: self.scenario, error, scenario_file })
                }
            };
            haul.loaded.insert(0, loaded);
        }
        Ok(haul.loaded)
    }

    fn open(&mut self, purpose: Purpose, path: &Path, haul: &mut Haul) -> Result<(), ImportError> {
        if purpose.is_folder() || purpose == Purpose::Any && path.is_dir() {
            let folder = self.as_remembered(|options| {
                let folder = Folder::open(path, options, self.progress)?;
                let report = folder.report.clone().unwrap_or_default();
                Ok((folder, report))
            })?;
            let wrap = if purpose == Purpose::TransitionPrices { Loaded::TransitionPrices } else { Loaded::History };
            haul.loaded.push(wrap(folder));
            return Ok(());
        }
        if purpose == Purpose::Input(Role::Prices) {
            self.put(Role::Prices, prices::open(path)?, haul);
            return Ok(());
        }
        let source = Source::open(path)?;
        if path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml")) {
            return self.open_toml(path, &source, haul);
        }
        match purpose {
            Purpose::Holidays => {
                haul.loaded.push(Loaded::Holidays(source.name(), import::events::read_holidays(&source)?))
            }
            Purpose::TransitionTarget => {
                let index = self.as_remembered(|options| {
                    import::securities::read_current(&source.clone().with_options(options.clone()))
                })?;
                haul.loaded.push(Loaded::TransitionTarget(source.name(), index))
            }
            Purpose::Events => read_events(&source, haul)?,
            Purpose::Input(role) if role != Role::Snapshot => self.put(role, source, haul),
            _ => match import::kind_of(&source) {
                FileKind::Events => read_events(&source, haul)?,
                FileKind::Indicators => self.put(Role::Indicators, source, haul),
                FileKind::Securities if import::is_price_history(&source) => self.put(Role::Prices, source, haul),
                FileKind::Securities if !haul.has_snapshot => self.put(Role::Snapshot, source, haul),
                FileKind::Securities
                    if haul.fresh.iter().any(|own| self.scenario.data.current.as_ref() == Some(own)) =>
                {
                    self.put(Role::Join, source, haul)
                }
                FileKind::Securities => self.put(Role::Current, source, haul),
            },
        }
        Ok(())
    }

    fn open_toml(&mut self, path: &Path, source: &Source, haul: &mut Haul) -> Result<(), ImportError> {
        let text = file::text_of(source).map_err(|problem| ImportError::new(&source.name(), problem))?;
        if Lesson::is_one(source) {
            haul.loaded.push(Loaded::Lesson(Lesson::read(source)?));
        } else if own::is_methodology(&text) {
            let parsed = own::parse(&source.name(), &text).inspect(|params| self.scenario.params = params.clone());
            haul.loaded.push(parsed.map_or_else(|fault| Loaded::Warning(fault.to_string()), Loaded::Methodology));
        } else {
            self.open_scenario(Search { scenario: path.into(), saved_in: Some(path.into()), moved: Vec::new() }, haul)?;
        }
        Ok(())
    }

    /// For what is no input of the scenario: reads it, and again if its layout has a remembered mapping.
    fn as_remembered<T>(
        &self,
        read: impl Fn(&ReadOptions) -> Result<(T, Report), ImportError>,
    ) -> Result<T, ImportError> {
        let first = read(&ReadOptions::default());
        let preview = first.as_ref().map_or_else(|error| error.preview.as_ref(), |(_, report)| Some(&report.preview));
        let remembered = preview.and_then(|preview| self.mappings.get(&preview.layout()));
        Ok(remembered.map_or(first, read)?.0)
    }

    fn open_scenario(&mut self, search: Search, haul: &mut Haul) -> Result<(), ImportError> {
        if let Some(expected) = file::missing(&search.scenario, &search.moved) {
            haul.loaded.push(Loaded::Missing(search, expected));
            return Ok(());
        }
        let (opened, saved_in) = (file::open_moved(&search.scenario, &search.moved)?, search.saved_in);
        haul.loaded.extend(opened.changed.into_iter().map(|(_, message)| {
            Loaded::Warning(format!("{message} The weights may differ from those that it gave then."))
        }));
        (self.scenario, haul.scenario_file) = (opened.scenario, Some(saved_in));
        Ok(())
    }

    fn put(&mut self, role: Role, source: Source, haul: &mut Haul) {
        if role == Role::Snapshot {
            // The date and the skipped steps were chosen for the old snapshot.
            (self.scenario.date, self.scenario.skip_missing, haul.has_snapshot) = (None, false, true);
        }
        haul.fresh.push(source.clone());
        self.scenario.data.put(role, source);
    }

    /// A file's layout is known only once it has been read, so one with a remembered mapping is read twice.
    fn read_data(&mut self, haul: &mut Haul) -> Result<Work, ImportError> {
        loop {
            let work = Work::load(self.scenario.clone(), self.progress);
            let previews: Vec<(&str, &Arc<Preview>)> = match &work {
                Ok(work) => work.inputs.reports.iter().map(|report| (report.file.as_str(), &report.preview)).collect(),
                Err(error) => error.preview.iter().map(|preview| (error.file.as_str(), preview)).collect(),
            };
            let remembered = previews.into_iter().find_map(|(name, preview)| {
                let place = haul.fresh.iter().position(|source| source.name() == name)?;
                Some((self.mappings.get(&preview.layout())?.clone(), haul.fresh.remove(place)))
            });
            let Some((options, fresh)) = remembered else { return work };
            haul.loaded.push(Loaded::Note(format!("{} is read with your mapping for this layout.", fresh.name())));
            for source in self.scenario.data.sources_mut().filter(|source| **source == fresh) {
                source.options = options.clone();
            }
        }
    }
}

fn read_events(source: &Source, haul: &mut Haul) -> Result<(), ImportError> {
    let (events, report) = import::events::read(source)?;
    haul.loaded.push(Loaded::Events(events));
    haul.loaded.extend(report.lines().map(Loaded::Note));
    Ok(())
}
