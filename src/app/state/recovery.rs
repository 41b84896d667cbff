//! Keeps unsaved work in a scenario file that outlives a crash.
//!
//! Each running window holds a lock beside its file. A file whose lock is free was left by a window that died.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use super::document::Work;
use super::job::{Job, Workers};
use crate::export::save;
use crate::scenario::file;

/// At most this much work is lost, and a drag does not write on every frame.
const INTERVAL: Duration = Duration::from_secs(2);

pub struct Recovery {
    path: PathBuf,
    lock: Option<File>,
    kept: Option<Work>,
    writing: Option<(Job<Result<(), String>>, Instant)>,
    /// Left by windows that died, newest last.
    pub orphans: Vec<PathBuf>,
}

fn lock(path: &Path) -> Option<File> {
    File::create(path.with_extension("lock")).ok().filter(|file| file.try_lock().is_ok())
}

pub fn discard(path: &Path) {
    // A file that cannot be removed is merely offered again.
    _ = std::fs::remove_file(path);
    _ = std::fs::remove_file(path.with_extension("lock"));
}

impl Recovery {
    pub fn in_folder(folder: &Path) -> Self {
        let entries = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        let mut orphans: Vec<_> =
            entries.filter(|path| path.extension().is_some_and(|own| own == "toml") && lock(path).is_some()).collect();
        orphans.sort();
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
        let path = folder.join(format!("{now}-{}.toml", std::process::id()));
        Self { path, lock: None, kept: None, writing: None, orphans }
    }

    /// Call each frame, with the work if it is unsaved. Returns when to call again, or why the copy was not made.
    pub fn keep(&mut self, workers: &Workers, unsaved: Option<&Work>) -> Result<Option<Duration>, String> {
        if let Some((job, started)) = &self.writing {
            if started.elapsed() < INTERVAL {
                return Ok((self.kept.as_ref() != unsaved).then_some(INTERVAL / 4));
            }
            let Some(written) = job.poll() else { return Ok(Some(INTERVAL)) };
            self.writing = None;
            written.unwrap_or(Ok(()))?;
        }
        if self.kept.as_ref() == unsaved {
            return Ok(None);
        }
        self.kept = unsaved.cloned();
        let Some(Work { scenario, inputs }) = unsaved.cloned() else {
            self.clear();
            return Ok(None);
        };
        if self.lock.is_none() {
            _ = self.path.parent().map(std::fs::create_dir_all);
            self.lock = lock(&self.path);
        }
        let path = self.path.clone();
        let write = move |_: &_| {
            save::atomically(&path, file::text(&scenario, scenario.date_for(&inputs.snapshot), &path)?.as_bytes())
        };
        self.writing = Some((workers.start(write), Instant::now()));
        Ok(None)
    }

    /// For when the work is saved, or given up on purpose.
    pub fn clear(&mut self) {
        self.lock = None;
        discard(&self.path);
    }
}
