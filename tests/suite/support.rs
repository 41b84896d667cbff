//! Runs the program in a scratch folder, and reads what it writes.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::Command;

#[track_caller]
pub fn assert_near(got: f64, wanted: f64) {
    assert!((got - wanted).abs() < 1e-9, "{got} is not {wanted}");
}

pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn with<'a, T: AsRef<[u8]>>(files: impl IntoIterator<Item = (&'a str, T)>) -> Self {
        let scratch = Self(tempfile::tempdir().unwrap());
        files.into_iter().for_each(|(name, content)| scratch.write(name, content));
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    /// The arguments are divided by spaces.
    pub fn run(&self, arguments: &str) -> Ran {
        self.run_with(arguments.split_whitespace())
    }

    pub fn run_with<'a>(&self, arguments: impl IntoIterator<Item = &'a str>) -> Ran {
        let output =
            Command::new(env!("CARGO_BIN_EXE_indexlab")).args(arguments).current_dir(&self.0).output().unwrap();
        let [out, messages] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Ran { status: output.status.code().unwrap(), out, messages }
    }
}

pub struct Ran {
    pub status: i32,
    pub out: String,
    pub messages: String,
}

impl Ran {
    /// The standard output of a run that succeeded.
    #[track_caller]
    pub fn table(&self) -> Csv {
        assert_eq!(self.status, 0, "{}", self.messages);
        Csv::parse(&self.out)
    }

    #[track_caller]
    pub fn assert_says(&self, words: &[&str]) {
        for word in words {
            assert!(self.messages.contains(word), "no \"{word}\" in: {}", self.messages);
        }
    }

    #[track_caller]
    pub fn assert_refused(&self, status: i32, words: &[&str]) {
        assert_eq!(self.status, status, "{}", self.messages);
        self.assert_says(words);
    }
}

/// Rows, each by header.
pub struct Csv(pub Vec<BTreeMap<String, String>>);

impl Csv {
    pub fn parse(text: &str) -> Self {
        Self(csv::Reader::from_reader(text.as_bytes()).deserialize().map(Result::unwrap).collect())
    }

    /// One column by another.
    pub fn numbers(&self, key: &str, column: &str) -> BTreeMap<String, f64> {
        self.0.iter().map(|row| (row[key].clone(), row[column].parse().unwrap_or(f64::NAN))).collect()
    }
}
