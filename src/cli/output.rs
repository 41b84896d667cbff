//! Where results and messages go.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::failure::{Done, Failure};
use crate::export::save;
use crate::import::Source;

/// Messages go to standard error; if that is closed there is nobody to tell.
pub fn tell(kind: &str, message: &str) {
    _ = writeln!(std::io::stderr(), "{kind}: {}", message.replace(|c: char| c.is_control() && c != '\n', " "));
}

/// A reader that stops early, as `head` does, is no fault.
pub fn print(bytes: &[u8]) -> Done {
    let mut out = std::io::stdout();
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(format!("Standard output was not written: {error}.").into())
        }
        _ => Ok(()),
    }
}

/// Files are gathered and checked first, so that a refusal writes none of them.
#[derive(Default)]
pub struct Outputs {
    folders: Vec<PathBuf>,
    files: Vec<(PathBuf, Vec<u8>)>,
    printed: Option<Vec<u8>>,
}

/// A spreadsheet refuses CSV under one of these names.
const WORKBOOK_ENDINGS: [&str; 4] = ["xlsx", "xlsm", "xls", "ods"];

impl Outputs {
    /// The main result goes to its file, or else to standard output.
    pub fn with_main(path: Option<&PathBuf>, csv: Vec<u8>) -> Result<Self, Failure> {
        let mut outputs = Self::default();
        outputs.add_csv(Some(path.unwrap_or(&"-".into())), || csv)?;
        Ok(outputs)
    }

    pub fn add_csv(&mut self, path: Option<&PathBuf>, csv: impl FnOnce() -> Vec<u8>) -> Done {
        let is_workbook = |path: &&PathBuf| {
            path.extension().is_some_and(|ending| WORKBOOK_ENDINGS.iter().any(|own| ending.eq_ignore_ascii_case(own)))
        };
        if let Some(path) = path.filter(is_workbook) {
            return Err(Failure::Usage(format!(
                "{} would hold CSV, so name it .csv. For a workbook, use `indexlab run --workbook`.",
                path.display()
            )));
        }
        self.add(path, || Ok(csv()))
    }

    /// Makes the bytes only if the file is wanted.
    pub fn add(&mut self, path: Option<&PathBuf>, bytes: impl FnOnce() -> Result<Vec<u8>, String>) -> Done {
        let Some(path) = path else { return Ok(()) };
        let taken = |place| Failure::Usage(format!("Two outputs would go to {place}. Give each a file of its own."));
        if path.as_os_str() == "-" || path.as_os_str() == "/dev/stdout" {
            return self.printed.replace(bytes()?).map_or(Ok(()), |_| Err(taken("standard output".into())));
        }
        if self.files.iter().any(|(own, _)| save::is_same_file(own, path)) {
            return Err(taken(path.display().to_string()));
        }
        self.files.push((path.clone(), bytes()?));
        Ok(())
    }

    /// A folder that is made if it is not there.
    pub fn add_folder(&mut self, path: &Path) {
        self.folders.push(path.into());
    }

    pub fn write<'a>(self, inputs: impl IntoIterator<Item = &'a Path>, force: bool) -> Done {
        let inputs: Vec<_> = inputs.into_iter().collect();
        if let Some((path, _)) =
            self.files.iter().find(|(path, _)| !force && save::is_input(path, inputs.iter().copied()))
        {
            return Err(format!(
                "{} is one of the inputs, so nothing was written. Choose another name, or add --force to replace it.",
                path.display()
            )
            .into());
        }
        for folder in &self.folders {
            std::fs::create_dir_all(folder)
                .map_err(|error| format!("The folder {} cannot be made: {error}.", folder.display()))?;
        }
        // The main result takes its place last, so that it is there only if all went well.
        save::together(self.files.iter().rev().map(|(path, bytes)| (path.as_path(), bytes.as_slice())))?;
        print(&self.printed.unwrap_or_default())
    }
}

pub fn paths<'a>(sources: impl IntoIterator<Item = &'a Source>) -> impl Iterator<Item = &'a Path> {
    sources.into_iter().filter_map(Source::path)
}
