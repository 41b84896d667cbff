//! The bytes of one input, with where they came from and how to read them.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::SystemTime;

use sha2::{Digest, Sha256};

use super::grid::{Grid, MAX_BYTES, too_large};
use super::{ImportError, Problem, ReadOptions, archive, decode, delimited, markup, workbook};
use crate::model::Progress;

/// What users try that holds no table for us, by its first bytes.
const OTHER_FORMATS: [(&[u8], &str); 7] = [
    (b"%PDF", "a PDF file"),
    (b"\x1f\x8b", "a gzip file"),
    (b"PAR1", "a Parquet file"),
    (b"{\"", "JSON"),
    (b"{\n", "JSON"),
    (b"[{", "JSON"),
    (b"[\n", "JSON"),
];

#[derive(Clone, Debug, PartialEq)]
pub enum Origin {
    File(PathBuf),
    /// One of the built-in sample files, by name.
    Sample(String),
    /// Pasted, or part of a lesson. A scenario file holds the text itself.
    Text(String),
}

#[derive(Debug)]
struct Content {
    bytes: Vec<u8>,
    modified: Option<SystemTime>,
    hash: OnceLock<String>,
}

/// Holding the bytes means that a result never changes behind the user's back when the file does.
#[derive(Clone, Debug)]
pub struct Source {
    pub origin: Origin,
    pub options: ReadOptions,
    pub progress: Progress,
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
        let content = Arc::new(Content { bytes: bytes.into(), modified: None, hash: OnceLock::new() });
        Self { origin, options: ReadOptions::default(), progress: Progress::default(), content }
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
        let content = Arc::new(Content { bytes, modified: metadata.modified().ok(), hash: OnceLock::new() });
        Ok(Self { content, ..Self::new(Origin::File(std::path::absolute(path).map_err(unreadable)?), []) })
    }

    pub fn with_options(self, options: ReadOptions) -> Self {
        Self { options, ..self }
    }

    pub fn watched_by(self, progress: &Progress) -> Self {
        Self { progress: progress.clone(), ..self }
    }

    /// The file as it is on disk now.
    pub fn reloaded(&self) -> Result<Self, ImportError> {
        self.path().map_or_else(|| Ok(self.clone()), |path| Ok(Self::open(path)?.with_options(self.options.clone())))
    }

    pub fn has_changed_on_disk(&self) -> bool {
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

    /// The format is told from the content, since a name such as `.xls` often lies.
    pub(super) fn sheets(&self) -> Result<Vec<Grid>, Problem> {
        let bytes = self.bytes();
        if bytes.len() as u64 > MAX_BYTES {
            return Err(too_large());
        }
        if archive::is_zip(bytes) {
            archive::check_unzipped_size(bytes)?;
            if let Some(parts) = archive::tables(bytes)? {
                let mut sheets = Vec::new();
                for (name, content) in parts {
                    let mut own = self.text_sheets(&content)?;
                    own.iter_mut().for_each(|grid| grid.sheet = Some(name.clone()));
                    sheets.extend(own);
                }
                return Ok(sheets);
            }
        }
        if !workbook::is_workbook(bytes) {
            return self.text_sheets(bytes);
        }
        let unpacked = |grid: Grid| {
            let Some(text) = delimited::lines_in_cells(&grid) else { return Ok(grid) };
            let mut inner = delimited::read(&text, &self.progress)?;
            (inner.sheet, inner.is_hidden) = (grid.sheet, grid.is_hidden);
            Ok(inner)
        };
        workbook::read(bytes)?.into_iter().map(unpacked).collect()
    }

    fn text_sheets(&self, bytes: &[u8]) -> Result<Vec<Grid>, Problem> {
        if let Some((_, format)) = OTHER_FORMATS.iter().find(|(start, _)| bytes.starts_with(start)) {
            return Err(Problem::new(format!("it is {format}, which we do not read. Get the table as CSV or xlsx.")));
        }
        let decoded = decode::text(bytes, self.options.encoding.as_deref())?;
        let mut sheets = if markup::is_markup(&decoded.text) {
            markup::read(&decoded.text)?
        } else {
            vec![delimited::read(&decoded.text, &self.progress)?]
        };
        for grid in &mut sheets {
            grid.format = format!("{}, {}", grid.format, decoded.encoding);
            grid.notes.extend(decoded.note.clone());
        }
        Ok(sheets)
    }
}
