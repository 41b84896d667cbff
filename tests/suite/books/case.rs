//! One small review, run through the library or the program.

use std::collections::BTreeMap;

use indexlab::{Context, CurrentIndex, Indicators, Methodology, NoIndex, Params, Review, ReviewKind, Snapshot, review};

use crate::support::{Csv, Scratch};

/// A step that lacks its column is skipped, so a case gives only the columns that it is about.
#[derive(Clone)]
pub struct Case {
    method: &'static str,
    /// By the name of the option that gives the file.
    files: BTreeMap<&'static str, String>,
    settings: Vec<String>,
    date: &'static str,
    kind: ReviewKind,
}

/// A line for each item.
pub fn lines<T>(items: impl IntoIterator<Item = T>, line: impl Fn(T) -> String) -> String {
    items.into_iter().map(|item| line(item) + "\n").collect()
}

impl Case {
    pub fn new(method: &'static str, snapshot: &str) -> Self {
        let empty =
            Self { method, files: BTreeMap::new(), settings: Vec::new(), date: "2025-11-28", kind: ReviewKind::Full };
        empty.file("snapshot", snapshot)
    }

    pub fn file(mut self, option: &'static str, table: &str) -> Self {
        self.files.insert(option, lines(table.trim().lines(), |line| line.trim().into()));
        self
    }

    /// A current index of these ids, equally weighted.
    pub fn holding(self, ids: &str) -> Self {
        let weight = 1.0 / ids.split_whitespace().count() as f64;
        self.file("current", &format!("id,weight\n{}", lines(ids.split_whitespace(), |id| format!("{id},{weight}"))))
    }

    /// Each setting is `KEY=VALUE`, and they are divided by spaces.
    pub fn set(mut self, settings: &str) -> Self {
        self.settings.extend(settings.split_whitespace().map(String::from));
        self
    }

    pub fn on(self, date: &'static str) -> Self {
        Self { date, ..self }
    }

    pub fn partial(self) -> Self {
        Self { kind: ReviewKind::Partial, ..self }
    }

    fn attempt(&self) -> Result<Review, NoIndex> {
        let mut params = Params::new(Methodology::named(self.method).unwrap());
        for (key, value) in self.settings.iter().map(|setting| setting.split_once('=').unwrap()) {
            params.set(key, value).unwrap();
        }
        let mut context = Context::new(self.date.parse().unwrap());
        (context.kind, context.skip_missing) = (self.kind, true);
        context.current = self.files.get("current").map(|text| CurrentIndex::parse(text).unwrap());
        context.indicators =
            self.files.get("indicators").map(|text| Indicators::parse(text).unwrap()).unwrap_or_default();
        review(&Snapshot::parse(&self.files["snapshot"]).unwrap(), &params, &context)
    }

    #[track_caller]
    pub fn review(&self) -> Review {
        self.attempt().unwrap()
    }

    #[track_caller]
    pub fn refusal(&self) -> String {
        self.attempt().map(|index| index.constituents().len()).unwrap_err().to_string()
    }

    pub fn warnings(&self) -> String {
        lines(self.review().warnings(), String::from)
    }

    /// The labels of the limits that do not hold.
    pub fn unmet(&self) -> Vec<String> {
        self.review().limits().iter().filter(|limit| limit.is_unmet()).map(|limit| limit.label().into()).collect()
    }

    #[track_caller]
    pub fn assert_holds(&self, ids: &str) {
        let (index, mut wanted) = (self.review(), Vec::from_iter(ids.split_whitespace()));
        let mut held: Vec<_> = index.constituents().map(|constituent| constituent.id).collect();
        held.sort_unstable();
        wanted.sort_unstable();
        assert_eq!(held, wanted);
    }

    #[track_caller]
    pub fn assert_percents(&self, wanted: &[(&str, f64)]) {
        let index = self.review();
        for (id, percent) in wanted {
            let got = index.weight(id).unwrap() * 100.0;
            assert!((got - percent).abs() < 1e-7, "{id} is {got}%, not {percent}%");
        }
    }

    /// The output of a command, and the text of the file `written` if it names one.
    fn command(&self, command: &str, rest: &str) -> (String, String) {
        let scratch = Scratch::with(self.files.iter().map(|(option, text)| (*option, text)));
        let files = lines(self.files.keys(), |option| format!("--{option} {option}"));
        let settings = lines(&self.settings, |setting| format!("--set {setting}"));
        let kind = if self.kind == ReviewKind::Partial { "partial" } else { "full" };
        let Self { method, date, .. } = self;
        let ran = scratch
            .run(&format!("{command} {method} {rest} {files} {settings} --date {date} --review {kind} --skip-missing"));
        assert_eq!(ran.status, 0, "{}", ran.messages);
        (ran.out, std::fs::read_to_string(scratch.path("written")).unwrap_or_default())
    }

    pub fn weights_file(&self) -> String {
        self.command("run", "").0
    }

    pub fn audit(&self) -> Csv {
        Csv::parse(&self.command("run", "--audit written").1)
    }

    pub fn trace(&self) -> Csv {
        Csv::parse(&self.command("run", "--trace written").1)
    }

    /// The summary's entry for a limit, whose `kind` is "minimum" or "maximum".
    pub fn limit(&self, label: &str, kind: &str) -> serde_json::Value {
        let summary: serde_json::Value = serde_json::from_str(&self.command("run", "--summary written").1).unwrap();
        let mut limits = summary["limits"].as_array().unwrap().iter();
        limits.find(|limit| limit["label"] == label && limit["kind"] == kind).unwrap().clone()
    }

    pub fn explain(&self, subject: &str) -> String {
        self.command("explain", subject).0
    }
}

#[track_caller]
pub fn assert_has(text: &str, phrases: &[&str]) {
    phrases.iter().for_each(|phrase| assert!(text.contains(phrase), "no \"{phrase}\" in:\n{text}"));
}
