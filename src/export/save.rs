//! Writes a file whole or not at all.

use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

/// The bytes go to a new file beside the old one, which then takes its place.
pub fn atomically(path: &Path, bytes: &[u8]) -> Result<(), String> {
    together([(path, bytes)])
}

/// No file takes its place until all are on the disk, and if one then cannot, the others are put back. So old and new
/// results are never left mixed.
pub fn together<'a>(files: impl IntoIterator<Item = (&'a Path, &'a [u8])>) -> Result<(), String> {
    let mut staged = Vec::new();
    for (path, bytes) in files {
        staged.extend(stage(path, bytes).map_err(|error| failure(path, &why_not_written(&error)))?);
    }
    commit(staged)
}

/// A new file, and the place that it is to take.
struct Staged<'a> {
    path: &'a Path,
    place: PathBuf,
    new: TempPath,
}

/// A new file in its place, and the old one if there was one.
struct Placed {
    place: PathBuf,
    old: Option<TempPath>,
}

fn commit(staged: Vec<Staged>) -> Result<(), String> {
    let (count, mut placed) = (staged.len(), Vec::new());
    for (index, Staged { path, place, new }) in staged.into_iter().enumerate() {
        // Nothing can fail after the last.
        let old = (index + 1 < count && place.is_file()).then(|| set_aside(&place)).transpose();
        match old.and_then(|old| new.persist(&place).map(|()| old).map_err(|failed| failed.error)) {
            Ok(old) => placed.push(Placed { place, old }),
            Err(error) => {
                let why = if is_held_open(&error) { HELD_OPEN.into() } else { why_not_written(&error) };
                return Err(failure(path, &why) + &put_back(placed));
            }
        }
    }
    Ok(())
}

fn beside<T>(place: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<tempfile::NamedTempFile<T>> {
    tempfile::Builder::new().prefix(".indexlab").make_in(place.parent().unwrap_or(place), make)
}

/// The old file stays in its place meanwhile. Not every file system has hard links.
fn set_aside(place: &Path) -> io::Result<TempPath> {
    let copy = |aside: &Path| std::fs::File::create_new(aside).and_then(|_| std::fs::copy(place, aside)).map(drop);
    // Windows would not let go of a link to a file that another program holds open.
    let link =
        |aside: &Path| if cfg!(unix) { std::fs::hard_link(place, aside) } else { Err(ErrorKind::Unsupported.into()) };
    Ok(beside(place, link).or_else(|_| beside(place, copy))?.into_temp_path())
}

/// Returns what to add to the message.
fn put_back(placed: Vec<Placed>) -> String {
    let undo = |Placed { place, old }| {
        let name = place.display();
        let Some(old) = old else { return std::fs::remove_file(&place).err().map(|_| format!(" {name} was written.")) };
        let kept = old.persist(&place).err()?.path.keep();
        let kept = kept.map(|path| format!(", and its old content is in {}", path.display())).unwrap_or_default();
        Some(format!(" {name} was replaced{kept}."))
    };
    let is_alone = placed.is_empty();
    let left: String = placed.into_iter().filter_map(undo).collect();
    if left.is_empty() && !is_alone { " The other outputs are as they were too.".into() } else { left }
}

/// A device or pipe cannot be replaced, so it is just written.
fn stage<'a>(path: &'a Path, bytes: &[u8]) -> io::Result<Option<Staged<'a>>> {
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
    let mut file = beside(&place, |path| std::fs::File::create_new(path))?;
    file.write_all(bytes)?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.as_file().sync_all()?;
    Ok(Some(Staged { path, place, new: file.into_temp_path() }))
}

const HELD_OPEN: &str =
    "it is open in another program, such as Excel. Close it there and try again, or save it elsewhere";

/// For a file that could be written beside, and is not read-only.
fn is_held_open(error: &io::Error) -> bool {
    const SHARING_AND_LOCK_VIOLATIONS: [i32; 2] = [32, 33];
    let is_violation = error.raw_os_error().is_some_and(|code| SHARING_AND_LOCK_VIOLATIONS.contains(&code));
    error.kind() == ErrorKind::ResourceBusy
        || cfg!(windows) && (is_violation || error.kind() == ErrorKind::PermissionDenied)
}

fn why_not_written(error: &io::Error) -> String {
    match error.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory => {
            "its folder does not exist. Make it, or choose another".into()
        }
        ErrorKind::IsADirectory => "it is a folder. Give the name of a file".into(),
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
            "there is no room for it on the disk. Free some space, or save it elsewhere".into()
        }
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => {
            "it or its folder is read-only. Save it elsewhere".into()
        }
        other => format!("{other}. Check its name, and that it is not open in another program"),
    }
}

fn failure(path: &Path, why: &str) -> String {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn when_one_file_cannot_take_its_place_the_others_are_put_back() {
        let folder = tempfile::tempdir().unwrap();
        let paths = ["replaced.csv", "new.csv", "blocked.csv", "later.csv"].map(|name| folder.path().join(name));
        std::fs::write(&paths[0], "old").unwrap();
        let staged = paths.iter().map(|path| stage(path, b"new").unwrap().unwrap()).collect();
        std::fs::create_dir_all(paths[2].join("in the way")).unwrap();

        let message = commit(staged).unwrap_err();
        assert!(message.contains("blocked.csv was not written") && message.contains("other outputs"), "{message}");
        assert_eq!(std::fs::read_to_string(&paths[0]).unwrap(), "old");
        let mut left: Vec<_> = folder.path().read_dir().unwrap().map(|entry| entry.unwrap().file_name()).collect();
        left.sort();
        assert_eq!(left, ["blocked.csv", "replaced.csv"]);
    }
}
