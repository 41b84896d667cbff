//! What is wrong with a file, and where.

use std::fmt;
use std::sync::Arc;

use super::options::Answer;
use super::preview::Preview;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Problem {
    pub line: Option<usize>,
    pub column: Option<String>,
    /// In a file that is no table, the place in the line.
    pub character: Option<usize>,
    /// The fault and its remedy.
    pub message: String,
    /// Ways on, of which the user can pick one.
    pub answers: Vec<Answer>,
}

impl Problem {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), ..Self::default() }
    }

    pub fn at(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    pub fn column(self, header: &str) -> Self {
        Self { column: Some(header.into()), ..self }
    }

    pub fn answered_by(self, answers: impl IntoIterator<Item = Answer>) -> Self {
        Self { answers: answers.into_iter().collect(), ..self }
    }

    /// With its answers as the flags to add.
    pub fn in_file(&self, file: &str) -> String {
        const SHOWN: usize = 12;
        let mut flags: Vec<_> = self.answers.iter().take(SHOWN).map(Answer::flag).collect();
        flags.extend((self.answers.len() > SHOWN).then(|| format!("one of {} more", self.answers.len() - SHOWN)));
        let flags = if flags.is_empty() { String::new() } else { format!(" Add {}", flags.join(" or ")) };
        self.placed_in(file) + &flags
    }

    pub fn placed_in(&self, file: &str) -> String {
        let line = self.line.map_or_else(String::new, |line| format!(", line {line}"));
        let column = self.column.as_ref().map_or_else(String::new, |column| format!(", column \"{column}\""));
        let character = self.character.map_or_else(String::new, |place| format!(", column {place}"));
        format!("{file}{line}{column}{character}: {}", self.message)
    }
}

/// A file that cannot be read. The text names the file, line, column and remedy.
#[derive(Clone, Debug)]
pub struct ImportError {
    pub(crate) file: String,
    pub(crate) problems: Vec<Problem>,
    /// The table as far as it was understood, so that the user can correct the mapping.
    pub(crate) preview: Option<Arc<Preview>>,
}

impl ImportError {
    pub(crate) fn new(file: &str, problem: Problem) -> Self {
        Self { file: file.into(), problems: vec![problem], preview: None }
    }
}

impl fmt::Display for ImportError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 3;
        let lines: Vec<_> = self.problems.iter().take(SHOWN).map(|problem| problem.in_file(&self.file)).collect();
        f.write_str(&lines.join("\n"))?;
        if self.problems.len() > SHOWN { f.write_str("\nThere are more problems like these.") } else { Ok(()) }
    }
}

impl std::error::Error for ImportError {}

/// A cell's text for a message, cut short and on one line.
pub fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(60).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("\"{shown}{}\"", if text.chars().nth(60).is_some() { "…" } else { "" })
}
