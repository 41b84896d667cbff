//! Methodologies that users compose, through the library.

mod bad_files;
mod bounds;
mod formulas;
mod laws;
mod providers;
mod steps;

use indexlab::{Context, CurrentIndex, Date, NoIndex, Params, Review, ReviewKind, Snapshot, review};

#[derive(Clone)]
struct Trial {
    snapshot: Snapshot,
    params: Params,
    context: Context,
}

/// Each of `steps` is the keys of one, as in an inline table.
fn file(steps: &[&str]) -> String {
    format!("version = 1\nstep = [\n{}]\n", steps.iter().map(|keys| format!("{{ {keys} }},\n")).collect::<String>())
}

impl Trial {
    /// The snapshot's lines may be indented.
    fn new(snapshot: &str, steps: &[&str]) -> Self {
        Self::of(snapshot, Params::parse(&file(steps)).unwrap())
    }

    fn of(snapshot: &str, params: Params) -> Self {
        let snapshot = Snapshot::parse(&snapshot.lines().map(str::trim).collect::<Vec<_>>().join("\n")).unwrap();
        Self { snapshot, params, context: Context::new(Date::new(2026, 5, 29).unwrap()) }
    }

    fn set(mut self, key: &str, value: &str) -> Self {
        self.params.set(key, value).unwrap();
        self
    }

    fn current(mut self, rows: &str) -> Self {
        self.context.current = Some(CurrentIndex::parse(&format!("id,weight\n{}", rows.replace(' ', "\n"))).unwrap());
        self
    }

    fn partial(mut self) -> Self {
        self.context.kind = ReviewKind::Partial;
        self
    }

    fn outcome(&self) -> Result<Review, NoIndex> {
        review(&self.snapshot, &self.params, &self.context)
    }

    #[track_caller]
    fn review(&self) -> Review {
        self.outcome().unwrap()
    }

    #[track_caller]
    fn refusal(&self) -> String {
        self.outcome().unwrap_err().to_string()
    }

    fn ids(&self) -> String {
        let review = self.review();
        let mut ids: Vec<_> = review.constituents().map(|own| own.id).collect();
        ids.sort_unstable();
        ids.join(" ")
    }

    fn warnings(&self) -> String {
        self.review().warnings().collect::<Vec<_>>().join("\n")
    }

    #[track_caller]
    fn gives(&self, percents: &[(&str, f64)]) {
        let review = self.review();
        for (id, percent) in percents {
            let got = review.weight(id).unwrap() * 100.0;
            assert!((got - percent).abs() < 1e-7, "{id} has {got}%, not {percent}%");
        }
    }
}

#[track_caller]
fn assert_has(text: &str, words: &[&str]) {
    words.iter().for_each(|word| assert!(text.contains(word), "no \"{word}\" in: {text}"));
}

const SIX: &str = "id,issuer,country,sector,float_mcap,roe,pb,esg_rating,listed_on,State owned
    A,Alder,Peru,Energy,40,0.10,1,AA,2010-01-04,yes
    B,Birch,Chile,Energy,20,0.30,2,B,2026-05-19,no
    C,Cedar,Chile,Utilities,15,0.20,4,BBB,2015-06-01,
    D,Cedar,Chile,Utilities,10,,0,A,2015-06-01,no
    E,Elm,Egypt,Financials,10,-0.05,2,,2020-02-03,yes
    F,Fir,Peru,Financials,5,0.20,,BB,2021-07-01,no";
