//! The bytes of one input, with where they came from and how to read them.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::SystemTime;

use jiff::civil::Date;
use sha2::{Digest, Sha256};

use super::grid::Grid;
use super::limits::{Budget, MAX_BYTES, too_large};
use super::{ImportError, Problem, ReadOptions, formats};
use crate::model::Progress;

#[derive(Clone, Debug, PartialEq)]
pub enum Origin {
    File(PathBuf),
    /// One of the built-in sample files, by name.
    Sample(String),
    /// Pasted, or part of a lesson. A scenario file holds the text itself.
    Text(String),
}

#[derive(Debug)]
struct Peeked {
    encoding: Option<String>,
    sheets: Vec<Grid>,
}

#[derive(Debug, Default)]
struct Content {
    bytes: Vec<u8>,
    modified: Option<SystemTime>,
    hash: OnceLock<String>,
    peeked: Mutex<Option<Peeked>>,
    parts: Vec<Source>,
}

/// Holding the bytes means that a result never changes behind the user's back when the file does.
#[derive(Clone, Debug)]
pub struct Source {
    pub origin: Origin,
    pub options: ReadOptions,
    pub progress: Progress,
    /// Of a file with several dates, the latest up to this one is read.
    pub(super) up_to: Option<Date>,
    pub(super) budget: Budget,
    content: Arc<Content>,
}

impl PartialEq for Source {
    fn eq(&self, other: &Self) -> bool {
        // The window asks in every frame, and the hash is worked out only once.
        let same_bytes = Arc::ptr_eq(&self.content, &other.content)
            || self.bytes().len() == other.bytes().len() && self.sha256() == other.sha256();
        self.origin == other.origin && self.options == other.options && same_bytes
    }
}

impl Source {
    pub fn new(origin: Origin, bytes: impl Into<Vec<u8>>) -> Self {
        let content = Arc::new(Content { bytes: bytes.into(), ..Content::default() });
        let (options, progress, budget) = Default::default();
        Self { origin, options, progress, up_to: None, budget, content }
    }

    /// Its bytes list the parts with their hashes, so that it differs from another when any part does.
    pub fn of_folder(path: &Path, parts: Vec<Self>) -> Self {
        let list: String = parts.iter().map(|part| format!("{} {}\n", part.name(), part.sha256())).collect();
        let content = Arc::new(Content { bytes: list.into(), parts, ..Content::default() });
        Self { content, ..Self::new(Origin::File(std::path::absolute(path).unwrap_or(path.into())), []) }
    }

    /// The files of a folder.
    pub fn parts(&self) -> &[Self] {
        &self.content.parts
    }

    pub fn text(name: &str, text: &str) -> Self {
        Self::new(Origin::Text(name.into()), text)
    }

    pub fn open(path: &Path) -> Result<Self, ImportError> {
        let fail = |problem| ImportError::new(&path.display().to_string(), problem);
        let unreadable = |error| {
            fail(Problem::new(format!("it cannot be read: {error}. Check the path, and that you may open it.")))
        };
        let file = std::fs::File::open(path).map_err(unreadable)?;
        let metadata = file.metadata().map_err(unreadable)?;
        if metadata.len() > MAX_BYTES {
            return Err(fail(too_large()));
        }
        let mut bytes = Vec::with_capacity(metadata.len() as usize);
        if file.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)? as u64 > MAX_BYTES {
            return Err(fail(too_large()));
        }
        let content = Arc::new(Content { bytes, modified: metadata.modified().ok(), ..Content::default() });
        Ok(Self { content, ..Self::new(Origin::File(std::path::absolute(path).map_err(unreadable)?), []) })
    }

    pub fn with_options(self, options: ReadOptions) -> Self {
        Self { options, ..self }
    }

    pub fn watched_by(self, progress: &Progress) -> Self {
        Self { progress: progress.clone(), ..self }
    }

    pub fn up_to(self, date: Option<Date>) -> Self {
        Self { up_to: date, ..self }
    }

    /// With room for a column a security, or a row a price.
    pub fn for_prices(self) -> Self {
        Self { budget: Budget::for_prices(), ..self }
    }

    /// The file as it is on disk now.
    pub fn reloaded(&self) -> Result<Self, ImportError> {
        self.path().map_or_else(|| Ok(self.clone()), |path| Ok(Self::open(path)?.with_options(self.options.clone())))
    }

    pub fn has_changed_on_disk(&self) -> bool {
        if !self.parts().is_empty() {
            return self.parts().iter().any(Self::has_changed_on_disk);
        }
        let now = self.path().and_then(|path| path.metadata().ok()?.modified().ok());
        now.is_some() && now != self.content.modified
    }

    pub fn path(&self) -> Option<&Path> {
        if let Origin::File(path) = &self.origin { Some(path) } else { None }
    }

    pub fn name(&self) -> String {
        match &self.origin {
            Origin::File(path) => path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into(),
            Origin::Sample(name) => format!("sample {name}"),
            Origin::Text(name) => name.clone(),
        }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.content.bytes
    }

    pub fn sha256(&self) -> &str {
        self.content
            .hash
            .get_or_init(|| Sha256::digest(self.bytes()).iter().map(|byte| format!("{byte:02x}")).collect())
    }

    pub(super) fn fail(&self, problem: Problem) -> ImportError {
        ImportError::new(&self.name(), problem)
    }

    /// Takes the sheets that `peek` left, or else parses them. They are not kept, being larger than the file.
    pub(super) fn sheets(&self) -> Result<Vec<Grid>, Problem> {
        let (encoding, budget) = (&self.options.encoding, self.budget);
        match self.peeked().take() {
            Some(own) if own.encoding == *encoding => Ok(own.sheets),
            _ => formats::read(self.bytes(), encoding.as_deref(), budget, &self.progress),
        }
    }

    /// Looks at the sheets, and keeps them for the reading that follows.
    pub(super) fn peek<T>(&self, look: impl FnOnce(&[Grid]) -> T) -> Result<T, Problem> {
        let sheets = self.sheets()?;
        let seen = look(&sheets);
        *self.peeked() = Some(Peeked { encoding: self.options.encoding.clone(), sheets });
        Ok(seen)
    }

    fn peeked(&self) -> MutexGuard<'_, Option<Peeked>> {
        self.content.peeked.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
