//! Writes a file whole or not at all.

use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

/// The bytes go to a new file beside the old one, which then takes its place.
pub fn atomically(path: &Path, bytes: &[u8]) -> Result<(), String> {
    together([(path, bytes)])
}

/// No file takes its place until all are on the disk, so a full disk cannot leave old and new results mixed.
pub fn together<'a>(files: impl IntoIterator<Item = (&'a Path, &'a [u8])>) -> Result<(), String> {
    let mut staged = Vec::new();
    for (path, bytes) in files {
        staged.extend(stage(path, bytes).map_err(|error| failure(path, &error))?.map(|file| (path, file)));
    }
    staged
        .into_iter()
        .try_for_each(|(path, (file, place))| file.persist(place).map_err(|failed| failure(path, &failed.error)))
}

/// Returns the new file, and the place that it is to take. A device or pipe cannot be replaced, so it is just written.
fn stage(path: &Path, bytes: &[u8]) -> io::Result<Option<(TempPath, PathBuf)>> {
    let old = path.metadata().ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return std::fs::write(path, bytes).map(|()| None);
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(ErrorKind::PermissionDenied.into());
    }
    // A link is followed, and stays a link.
    let place = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    // Made with the ordinary permissions, where a temporary file's would be private.
    let mut file = tempfile::Builder::new()
        .prefix(".indexlab")
        .make_in(place.parent().unwrap_or(&place), |path| std::fs::File::create_new(path))?;
    file.write_all(bytes)?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.as_file().sync_all()?;
    Ok(Some((file.into_temp_path(), place)))
}

fn failure(path: &Path, error: &io::Error) -> String {
    let why = match error.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory => {
            "its folder does not exist. Make it, or choose another".into()
        }
        ErrorKind::IsADirectory => "it is a folder. Give the name of a file".into(),
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
            "there is no room for it on the disk. Free some space, or save it elsewhere".into()
        }
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => {
            "it or its folder is read-only, or it is open in another program. Close it, or save it elsewhere".into()
        }
        other => format!("{other}. Check its name, and that it is not open in another program"),
    };
    let kept = if path.is_file() { " The old file is as it was." } else { "" };
    format!("{} was not written: {why}.{kept}", path.display())
}

pub fn is_same_file(a: &Path, b: &Path) -> bool {
    let real = |path: &Path| {
        let path = std::path::absolute(path).ok()?;
        path.canonicalize().ok().or_else(|| Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?)))
    };
    real(a).is_some_and(|a| a.metadata().map_or(true, |own| own.is_file()) && Some(a) == real(b))
}

pub fn is_input<'a>(path: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> bool {
    inputs.into_iter().any(|input| is_same_file(input, path))
}
