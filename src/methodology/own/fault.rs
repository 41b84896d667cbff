//! What is wrong with a methodology file.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// Something is yet to be chosen. The step is left out.
    Unfinished,
    /// Its numbers disagree. A file is refused for it, but a slider may pass through such values.
    Contradictory,
    Invalid,
}

#[derive(Clone, Debug)]
pub struct Fault {
    pub file: String,
    pub line: usize,
    pub column: usize,
    pub severity: Severity,
    /// One or two sentences, with the remedy.
    pub message: String,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, line {}, column {}: {}", self.file, self.line, self.column, self.message)
    }
}

/// A file's name and text, for saying where in it something is.
#[derive(Clone, Copy)]
pub struct Origin<'a> {
    pub file: &'a str,
    pub text: &'a str,
}

impl Origin<'_> {
    pub fn line(self, offset: usize) -> usize {
        memchr::memchr_iter(b'\n', &self.text.as_bytes()[..offset.min(self.text.len())]).count() + 1
    }

    pub fn fault(self, offset: usize, severity: Severity, message: String) -> Fault {
        let before = self.text.get(..offset).unwrap_or_default();
        let column = before.chars().rev().take_while(|own| *own != '\n').count() + 1;
        Fault { file: self.file.into(), line: self.line(offset), column, severity, message }
    }
}

pub fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> &'a str {
    let word: String = word.to_lowercase().chars().take(60).collect();
    // A word that begins or ends another, as "max" does "maximum", is nearer than its edit distance says.
    let distance = |own: &&str| {
        let own = own.to_lowercase();
        let edits = strsim::damerau_levenshtein(&own, &word);
        let is_part = own.len().min(word.len()) > 2 && (own.contains(&word) || word.contains(&own));
        (if is_part { edits.min(2) } else { edits }, edits)
    };
    known.into_iter().min_by_key(distance).unwrap_or_default()
}
