//! Zip files: the size of their parts, and the tables in one that is not a workbook.

use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::Problem;
use super::grid::{MAX_BYTES, too_large};
use super::workbook::damaged;

const TABLE_ENDINGS: [&str; 3] = [".csv", ".tsv", ".txt"];

/// A file inside a zip file, as (name, content).
pub type Part = (String, Vec<u8>);

pub fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

/// The sizes that a zip file declares can be false, so the parts are also counted as they unpack.
pub fn check_unzipped_size(bytes: &[u8]) -> Result<(), Problem> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if archive.decompressed_size().is_some_and(|size| size > MAX_BYTES.into()) {
        return Err(too_large());
    }
    let mut room = MAX_BYTES;
    for index in 0..archive.len() {
        let size = std::io::copy(&mut archive.by_index(index).map_err(damaged)?.take(room + 1), &mut std::io::sink())
            .map_err(damaged)?;
        room = room.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(())
}

/// The text tables of a download such as the World Bank's, or `None` for a workbook.
pub fn tables(bytes: &[u8]) -> Result<Option<Vec<Part>>, Problem> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut parts = Vec::new();
    for index in 0..archive.len() {
        let mut part = archive.by_index(index).map_err(damaged)?;
        let path = String::from_utf8_lossy(part.name_raw()).into_owned();
        if path.starts_with("xl/") || ["[Content_Types].xml", "content.xml"].contains(&path.as_str()) {
            return Ok(None);
        }
        let name = path.rsplit('/').next().unwrap_or_default();
        if !name.starts_with('.') && TABLE_ENDINGS.iter().any(|ending| name.to_lowercase().ends_with(ending)) {
            let mut content = Vec::new();
            part.read_to_end(&mut content).map_err(damaged)?;
            parts.push((name.into(), content));
        }
    }
    if parts.is_empty() {
        return Err(Problem::new("this zip file holds no CSV file. Unzip it, and open the table that you need."));
    }
    Ok(Some(parts))
}
