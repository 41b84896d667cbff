//! The inputs that the commands on an index through time share.

use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use crate::analysis::events::Entry;
use crate::cli::args::Reading;
use crate::cli::failure::Failure;
use crate::cli::inputs::noted;
use crate::cli::output::tell;
use crate::export::save;
use crate::import::{self, ReadOptions, Source};
use crate::model::{Indicators, Progress};
use crate::scenario::folder::{self, Folder};
use crate::scenario::prices;

const PROGRESS_EVERY: Duration = Duration::from_millis(250);

pub fn open_all<'a>(reading: &Reading, paths: impl IntoIterator<Item = &'a PathBuf>) -> Result<Vec<Source>, Failure> {
    paths.into_iter().map(|path| Ok(reading.open(path)?)).collect()
}

pub fn read_indicators(sources: &[Source]) -> Result<Indicators, Failure> {
    sources
        .iter()
        .try_fold(Indicators::default(), |all, source| Ok(all.filled_from(&noted(import::indicators::read(source)?))))
}

pub fn tell_entry(entry: &Entry) {
    tell(if entry.is_problem { "warning" } else { "event" }, &format!("{}: {}", entry.date, entry.sentence));
}

pub fn open_closes(path: &Path, reading: &Reading) -> Result<Source, Failure> {
    // The sheet and the filters are meant for snapshots, which a folder holds.
    let options = reading.for_snapshot(ReadOptions::default());
    let options = if path.is_dir() { options } else { ReadOptions { sheet: None, filters: Vec::new(), ..options } };
    Ok(prices::open(path)?.with_options(options))
}

/// With no path, the sample's. `others` are inputs of another kind, which may lie in the folder too.
pub fn open_folder(path: Option<&PathBuf>, reading: &Reading, others: &[&PathBuf]) -> Result<Folder, Failure> {
    let read = |progress: &Progress| {
        let Some(path) = path else { return Folder::sample(progress) };
        let mut sources = folder::sources_at(path, &reading.for_snapshot(ReadOptions::default()))?;
        // A dated snapshot can serve as the current index too.
        let is_other = |own: &Path| others.iter().any(|other| save::is_same_file(own, other));
        sources
            .retain(|own| path.is_file() || import::date_in_name(own).is_some() || !own.path().is_some_and(is_other));
        Folder::read(path.display().to_string(), sources, progress)
    };
    let folder = with_progress(read)?;
    folder.notes.iter().for_each(|note| tell("note", note));
    if path.is_none() {
        tell("note", "This is the sample's history: every security and figure is invented.");
    }
    Ok(folder)
}

/// On a terminal, slow reading shows how far it is.
fn with_progress<T>(read: impl FnOnce(&Progress) -> T) -> T {
    let (progress, (working, done)) = (&Progress::default(), channel::<()>());
    let show = move || {
        while done.recv_timeout(PROGRESS_EVERY) == Err(RecvTimeoutError::Timeout) {
            _ = write!(std::io::stderr(), "\rReading: {:3.0}%", progress.fraction() * 100.0);
        }
        _ = write!(std::io::stderr(), "\r{:13}\r", "");
    };
    std::thread::scope(|scope| {
        let _working = working;
        if std::io::stderr().is_terminal() {
            _ = std::thread::Builder::new().spawn_scoped(scope, show);
        }
        read(progress)
    })
}
