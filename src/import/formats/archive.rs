//! Zip files: the size of their parts, and what kind of file they make.

use std::fmt::Display;
use std::io::{Cursor, Read};

use zip::ZipArchive;

use crate::import::limits::{MAX_BYTES, MAX_SHEETS, too_large, too_many};
use crate::import::problem::Problem;

const TABLE_ENDINGS: [&str; 5] = [".csv", ".tsv", ".txt", ".json", ".xml"];

pub type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

pub enum Content {
    Excel,
    /// The XML that holds its sheets.
    OpenDocument(Vec<u8>),
    /// The tables of a download such as the World Bank's, each with its name.
    Texts(Vec<(String, Vec<u8>)>),
}

pub fn damaged(cause: impl Display) -> Problem {
    Problem::new(format!(
        "the workbook cannot be read ({cause}). If it has a password, remove it; otherwise save it again as xlsx or CSV."
    ))
}

pub fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

pub fn part(archive: &mut Archive, path: &str) -> Option<Vec<u8>> {
    let mut content = Vec::new();
    archive.by_name(path).ok()?.read_to_end(&mut content).ok()?;
    Some(content)
}

pub fn content(bytes: &[u8]) -> Result<Content, Problem> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let paths = checked_paths(&mut archive)?;
    if let Some(content) = part(&mut archive, "content.xml") {
        return Ok(Content::OpenDocument(content));
    }
    if paths.iter().any(|path| path.starts_with("xl/") || path == "[Content_Types].xml") {
        return Ok(Content::Excel);
    }
    let mut parts = Vec::new();
    for (index, path) in paths.iter().enumerate() {
        let name = path.rsplit('/').next().unwrap_or_default();
        if !name.starts_with('.') && TABLE_ENDINGS.iter().any(|ending| name.to_lowercase().ends_with(ending)) {
            let mut content = Vec::new();
            archive.by_index(index).map_err(damaged)?.read_to_end(&mut content).map_err(damaged)?;
            parts.push((name.to_string(), content));
        }
    }
    // Beside a CSV file, XML and JSON describe the download.
    let is_description = |name: &str| [".json", ".xml"].iter().any(|ending| name.to_lowercase().ends_with(ending));
    if !parts.iter().all(|(name, _)| is_description(name)) {
        parts.retain(|(name, _)| !is_description(name));
    }
    if parts.is_empty() {
        return Err(Problem::new("this zip file holds no CSV file. Unzip it, and open the table that you need."));
    }
    Ok(Content::Texts(parts))
}

/// The sizes that a zip file declares can be false, so the parts are also counted as they unpack.
fn checked_paths(archive: &mut Archive) -> Result<Vec<String>, Problem> {
    if archive.decompressed_size().is_some_and(|size| size > MAX_BYTES.into()) {
        return Err(too_large());
    }
    if archive.len() > MAX_SHEETS {
        return Err(too_many(MAX_SHEETS, "parts"));
    }
    let (count, mut room) = (archive.len(), MAX_BYTES);
    let path = |index| {
        let mut part = archive.by_index(index).map_err(damaged)?;
        let size = std::io::copy(&mut part.by_ref().take(room + 1), &mut std::io::sink()).map_err(damaged);
        room = room.checked_sub(size?).ok_or_else(too_large)?;
        Ok(String::from_utf8_lossy(part.name_raw()).into_owned())
    };
    (0..count).map(path).collect()
}
