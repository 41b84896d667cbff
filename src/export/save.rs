//! Writes a file whole or not at all.

use std::io::{self, Write};
use std::path::Path;

use crate::import::Source;

/// The bytes go to a new file beside the old one, which then takes its place.
pub fn atomically(path: &Path, bytes: &[u8]) -> Result<(), String> {
    write(path, bytes).map_err(|error| {
        let kept = if path.is_file() { " The old file is as it was." } else { "" };
        format!(
            "{} was not written: {}.{kept} Check the folder, its free space, and that the file is not open elsewhere.",
            path.display(),
            error.kind()
        )
    })
}

fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // A link is followed, and a device or pipe cannot be replaced.
    let old = path.metadata().ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return std::fs::write(path, bytes);
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    // Made with the ordinary permissions, where a temporary file's would be private.
    let mut file = tempfile::Builder::new()
        .prefix(".indexlab")
        .make_in(path.parent().unwrap_or(&path), |path| std::fs::File::create_new(path))?;
    file.write_all(bytes)?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.as_file().sync_all()?;
    file.persist(&path).map(drop).map_err(|error| error.error)
}

pub fn is_same_file(a: &Path, b: &Path) -> bool {
    let real = |path: &Path| {
        let path = std::path::absolute(path).ok()?;
        path.canonicalize().ok().or_else(|| Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?)))
    };
    real(a).is_some_and(|a| a.metadata().map_or(true, |own| own.is_file()) && Some(a) == real(b))
}

pub fn is_input<'a>(path: &Path, mut sources: impl Iterator<Item = &'a Source>) -> bool {
    sources.any(|source| source.path().is_some_and(|input| is_same_file(input, path)))
}
