//! Where results and messages go.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::{Done, Failure};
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

pub fn make_folder(path: &Path) -> Done {
    Ok(std::fs::create_dir_all(path)
        .map_err(|error| format!("The folder {} cannot be made: {error}.", path.display()))?)
}

/// Files are gathered and checked first, so that a refusal writes none of them.
#[derive(Default)]
pub struct Outputs {
    files: Vec<(PathBuf, Vec<u8>)>,
    printed: Vec<u8>,
}

impl Outputs {
    /// The main result goes to its file, or else to standard output.
    pub fn with_main(path: Option<&PathBuf>, bytes: Vec<u8>) -> Self {
        match path.filter(|path| path.as_os_str() != "-") {
            Some(path) => Self { files: vec![(path.clone(), bytes)], printed: Vec::new() },
            None => Self { files: Vec::new(), printed: bytes },
        }
    }

    /// Makes the bytes only if the file is wanted.
    pub fn add(&mut self, path: Option<&PathBuf>, bytes: impl FnOnce() -> Result<Vec<u8>, String>) -> Done {
        let Some(path) = path else { return Ok(()) };
        if self.files.iter().any(|(own, _)| save::is_same_file(own, path)) {
            return Err(Failure::Usage(format!(
                "Two outputs would go to {}. Give each a file of its own.",
                path.display()
            )));
        }
        self.files.push((path.clone(), bytes()?));
        Ok(())
    }

    pub fn write<'a>(self, inputs: impl Iterator<Item = &'a Source>, force: bool) -> Done {
        let inputs: Vec<_> = inputs.collect();
        if let Some((path, _)) =
            self.files.iter().find(|(path, _)| !force && save::is_input(path, inputs.iter().copied()))
        {
            return Err(format!(
                "{} is one of the inputs, so nothing was written. Choose another name, or add --force to replace it.",
                path.display()
            )
            .into());
        }
        // The main result is written last, so that it is there only if all went well.
        self.files.iter().rev().try_for_each(|(path, bytes)| save::atomically(path, bytes))?;
        print(&self.printed)
    }
}
