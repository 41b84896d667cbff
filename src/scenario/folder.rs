//! A folder of dated snapshots, with any events and indicators beside them; or one file of many dates.

use std::collections::BTreeMap;
use std::path::Path;

use rayon::prelude::*;

use crate::analysis::dated::Dated;
use crate::import::{self, FileKind, ImportError, Problem, ReadOptions, Report, Source};
use crate::model::{Event, Indicators, Progress, counted};
use crate::sample;

const TABLE_ENDINGS: [&str; 7] = ["csv", "tsv", "txt", "xlsx", "xlsm", "xls", "ods"];

#[derive(Debug, Default)]
pub struct Folder {
    pub name: String,
    /// In order of date.
    pub snapshots: Vec<Dated>,
    /// By snapshot.
    pub sources: Vec<Source>,
    pub events: Vec<Event>,
    pub indicators: Indicators,
    /// The events and indicators files.
    pub companions: Vec<(FileKind, Source)>,
    pub notes: Vec<String>,
    /// How its first snapshot was read.
    pub report: Option<Report>,
}

enum Content {
    Snapshots(Vec<Dated>),
    Events(Vec<Event>),
    Indicators(Indicators),
}

impl Folder {
    pub fn open(path: &Path, options: &ReadOptions, progress: &Progress) -> Result<Self, ImportError> {
        Self::read(path.display().to_string(), sources_at(path, options)?, progress)
    }

    pub fn sample(progress: &Progress) -> Result<Self, ImportError> {
        Self::read(
            "Invented sample history".into(),
            sample::history().into_iter().chain([sample::indicators()]).collect(),
            progress,
        )
    }

    pub fn read(name: String, sources: Vec<Source>, progress: &Progress) -> Result<Self, ImportError> {
        progress.expect(sources.len());
        let read_one = |source: &Source| {
            let content = if progress.is_cancelled() {
                Err(ImportError::new(&name, Problem::new("reading was cancelled.")))
            } else {
                read(source)
            };
            progress.advance();
            content
        };
        let contents: Vec<_> = sources.par_iter().map(read_one).collect();
        let mut folder = Self { name, ..Self::default() };
        let mut reports = Vec::new();
        for (source, content) in sources.into_iter().zip(contents) {
            let (content, report) = content?;
            if matches!(content, Content::Snapshots(_)) {
                folder.report.get_or_insert_with(|| report.clone());
            }
            reports.push(report);
            folder.add(source, content)?;
        }
        folder.notes = without_repeats(&reports);
        if folder.snapshots.is_empty() {
            return Err(ImportError::new(
                &folder.name,
                Problem::new("it holds no snapshots. Put in one file for each date, named like 2025-11-28.csv."),
            ));
        }
        Ok(folder)
    }

    fn add(&mut self, source: Source, content: Content) -> Result<(), ImportError> {
        match content {
            Content::Snapshots(all) => all.into_iter().try_for_each(|dated| self.insert(&source, dated))?,
            Content::Events(events) => {
                self.events.extend(events);
                self.companions.push((FileKind::Events, source));
            }
            Content::Indicators(indicators) => {
                self.indicators = self.indicators.clone().filled_from(&indicators);
                self.companions.push((FileKind::Indicators, source));
            }
        }
        Ok(())
    }

    fn insert(&mut self, source: &Source, dated: Dated) -> Result<(), ImportError> {
        let place = self.snapshots.partition_point(|own| own.date < dated.date);
        if self.snapshots.get(place).is_some_and(|own| own.date == dated.date) {
            let (date, other) = (dated.date, self.sources[place].name());
            let message = format!("its date, {date}, is also that of {other}. Keep one snapshot for each date.");
            return Err(ImportError::new(&source.name(), Problem::new(message)));
        }
        self.snapshots.insert(place, dated);
        self.sources.insert(place, source.clone());
        Ok(())
    }

    pub fn all_sources(&self) -> impl Iterator<Item = &Source> {
        self.sources.iter().chain(self.companions.iter().map(|(_, source)| source))
    }
}

/// The files of a folder, or the one file.
pub fn sources_at(path: &Path, options: &ReadOptions) -> Result<Vec<Source>, ImportError> {
    let sources = if path.is_file() { vec![Source::open(path)?] } else { tables_in(path)? };
    Ok(sources.into_iter().map(|source| source.with_options(options.clone())).collect())
}

/// A note that file after file has, but for its figures and examples, is told once.
fn without_repeats(reports: &[Report]) -> Vec<String> {
    let mut told: Vec<(String, String, usize)> = Vec::new();
    for report in reports {
        let earlier = told.len();
        for (note, line) in report.notes.iter().zip(report.lines()) {
            let opening = note.message.split([':', '(', '"']).next().unwrap_or_default();
            let words = opening.split(' ').filter(|word| !word.contains(|c: char| c.is_ascii_digit()));
            let kind: String = words.map(|word| word.trim_end_matches('s')).collect();
            match told[..earlier].iter_mut().find(|(own, ..)| *own == kind && !kind.is_empty()) {
                Some((.., repeats)) => *repeats += 1,
                None => told.push((kind, line, 0)),
            }
        }
    }
    let line = |(_, line, repeats): (String, String, usize)| match repeats {
        0 => line,
        _ => format!("{line} The other files have {}.", counted(repeats, "such note")),
    };
    told.into_iter().map(line).collect()
}

/// The folder's table files, in order of name.
pub fn tables_in(path: &Path) -> Result<Vec<Source>, ImportError> {
    let name = path.display().to_string();
    let unreadable = |error| {
        ImportError::new(&name, Problem::new(format!("it cannot be read as a folder: {error}. Check the path.")))
    };
    let entries =
        path.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>());
    let mut paths = entries.map_err(unreadable)?;
    paths.retain(|path| is_table(path));
    paths.sort();
    paths.iter().map(|path| Source::open(path)).collect()
}

/// Hidden files, spreadsheets' lock files and a README are no inputs.
fn is_table(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let has_ending = name.rsplit_once('.').is_some_and(|(_, ending)| TABLE_ENDINGS.contains(&ending));
    has_ending && path.is_file() && !name.starts_with(['.', '~']) && !name.starts_with("readme")
}

fn read(source: &Source) -> Result<(Content, Report), ImportError> {
    // The sheet, the filters and the mappings are meant for the snapshots.
    let options = ReadOptions { sheet: None, filters: Vec::new(), columns: BTreeMap::new(), ..source.options.clone() };
    let plain = &source.clone().with_options(options);
    match import::kind_of(plain) {
        FileKind::Events => import::events::read(plain).map(|(events, report)| (Content::Events(events), report)),
        FileKind::Indicators => {
            import::indicators::read(plain).map(|(indicators, report)| (Content::Indicators(indicators), report))
        }
        FileKind::Securities => {
            let (snapshots, report) = import::securities::read_dated(source)?;
            let undated = || {
                Problem::new(
                    "it has no clear date. Put one in its name, as in 2025-11-28.csv, or move it out of the folder.",
                )
            };
            let named = import::date_in_name(source).filter(|_| snapshots.len() == 1);
            let dated = snapshots.into_iter().map(|(date, snapshot)| Some(Dated { date: named.or(date)?, snapshot }));
            let dated = dated.collect::<Option<_>>().ok_or_else(|| ImportError::new(&source.name(), undated()))?;
            Ok((Content::Snapshots(dated), report))
        }
    }
}
