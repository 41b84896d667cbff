//! A methodology file on the disk.

use std::path::Path;

use super::toml_text::text_of;
use crate::import::{ImportError, Problem, Source};
use crate::methodology::own::{self, Fault};
use crate::model::Params;

/// Two hundred steps with their comments take a small part of this.
const MOST_BYTES: u64 = 1 << 20;

pub fn open(path: &Path) -> Result<Params, ImportError> {
    if path.metadata().is_ok_and(|own| own.len() > MOST_BYTES) {
        let message = "it is larger than the limit of 1 MB for a methodology file. Check that it is the right file.";
        return Err(ImportError::new(&path.display().to_string(), Problem::new(message)));
    }
    let source = Source::open(path)?;
    let fail = |problem| ImportError::new(&source.name(), problem);
    let text = text_of(&source).map_err(fail)?;
    if !own::is_methodology(&text) && text.lines().any(|line| line.starts_with("methodology")) {
        return Err(fail(Problem::new(
            "it is a scenario or a lesson, and no methodology file. Open a scenario as such (--scenario FILE).",
        )));
    }
    own::parse(&source.name(), &text).map_err(|Fault { line, column, message, .. }| {
        fail(Problem { character: Some(column), ..Problem::new(message).at(line) })
    })
}
