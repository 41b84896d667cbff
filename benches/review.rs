//! How long one review takes, with its whole explanation recorded.
//!
//! `cargo bench --no-default-features --bench review`

// A benchmark that cannot be set up should stop.
#![allow(clippy::unwrap_used, missing_docs)]

mod common;

use std::sync::atomic::{AtomicUsize, Ordering};

use divan::Bencher;
use indexlab::{Context, CurrentIndex, Indicators, Params, Review, Snapshot, review};

const RULE_BASED: [&str; 5] = ["fm100", "fem-select", "workforce", "capped", "value-select"];
const GALLERY: [&str; 10] = [
    "equal-weight",
    "largest-n",
    "ex-country",
    "country-capped",
    "20-35",
    "5-10-40",
    "select-sector",
    "select-sector-2018",
    "nasdaq-100",
    "sector-neutral-tilt",
];
const FUNDS: [usize; 2] = [3000, 30_000];
const SIZES: [usize; 2] = [10_000, 100_000];

fn main() {
    divan::main();
}

fn sample_file(name: &str) -> String {
    std::fs::read_to_string(format!("{}/sample_data/{name}.csv", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

struct Setup {
    snapshot: Snapshot,
    params: Params,
    context: Context,
}

impl Setup {
    /// An initial construction at the book's defaults.
    fn new(method: &str, snapshot: &str) -> Self {
        let snapshot = Snapshot::parse(snapshot).unwrap();
        let mut context = Context::new(snapshot.as_of().unwrap());
        context.indicators = Indicators::parse(&sample_file("indicators")).unwrap();
        Self { snapshot, params: Params::named(method).unwrap(), context }
    }

    /// A full review of the sample, against its current index.
    fn sample(method: &str) -> Self {
        let mut setup = Self::new(method, &sample_file("snapshot"));
        setup.context.current = Some(CurrentIndex::parse(&sample_file(&format!("current_{method}"))).unwrap());
        setup
    }

    /// A full review of this many names, against their own initial construction.
    fn large(method: &str, names: usize) -> Self {
        let mut setup = Self::new(method, &std::fs::read_to_string(common::sample_grown_to(names)).unwrap());
        setup.context.current = Some(setup.review().to_current());
        setup
    }

    fn with(mut self, values: &[(&str, &str)]) -> Self {
        values.iter().for_each(|(key, value)| self.params.set(key, value).unwrap());
        self
    }

    /// Replaces the snapshot with one in which twelve companies, spread over six countries and sectors, have most of the value.
    fn with_giants(self) -> Self {
        let mut table = std::fs::read_to_string(common::sample_grown_to(self.snapshot.len() - 12)).unwrap();
        let mut reader = csv::Reader::from_reader(table.as_bytes());
        let headers = reader.headers().unwrap().clone();
        let value = headers.iter().position(|header| header == "float_mcap").unwrap();
        let total: f64 = reader.records().map(|row| row.unwrap()[value].parse::<f64>().unwrap()).sum();
        let countries = ["China", "India", "Brazil", "Taiwan", "Mexico", "Poland"];
        let sectors = ["Energy", "Financials", "Utilities", "Materials", "Industrials", "Health Care"];
        for giant in 0..12 {
            let cell = |header: &str| match header {
                "id" | "name" | "issuer" | "group" => format!("Giant {giant}"),
                "country" => countries[giant % 6].into(),
                "sector" => sectors[giant / 2].into(),
                "float_mcap" => format!("{:.0}", total * if giant == 0 { 1.5 } else { 0.6 - 0.03 * giant as f64 }),
                _ => String::new(),
            };
            table += &(headers.iter().map(cell).collect::<Vec<_>>().join(",") + "\n");
        }
        Self { snapshot: Snapshot::parse(&table).unwrap(), ..self }
    }

    /// Checks that every limit holds, and that so many have nothing to spare.
    fn binding(self, count: usize) -> Self {
        let review = self.review();
        let tight = review.limits().iter().filter(|limit| (limit.value() - limit.bound()).abs() < 1e-9);
        assert!(
            tight.count() >= count && review.limits().iter().all(|limit| !limit.is_unmet()),
            "{:?}",
            review.limits()
        );
        self
    }

    fn review(&self) -> Review {
        review(&self.snapshot, &self.params, &self.context).unwrap()
    }

    /// The first review also matches the current index to the snapshot. A slider reuses that, so it is not timed.
    fn bench(self, bencher: Bencher) {
        self.review();
        bencher.bench_local(|| drop(self.review()));
    }
}

#[divan::bench(args = RULE_BASED, sample_count = 1000)]
fn sample(bencher: Bencher, method: &str) {
    Setup::sample(method).bench(bencher);
}

#[divan::bench(sample_count = 1000)]
fn capped_by_country(bencher: Bencher) {
    Setup::sample("capped").with(&[("country_cap.max", "15%")]).bench(bencher);
}

const THREE_CAPS: [(&str, &str); 3] =
    [("country_cap.max", "15%"), ("sector_cap.max", "15%"), ("issuer_cap.max", "1.5%")];

#[divan::bench(consts = FUNDS, sample_count = 300)]
fn three_caps<const NAMES: usize>(bencher: Bencher) {
    let issuer = if NAMES == 3000 { "1.5%" } else { "0.15%" };
    Setup::large("capped", NAMES).with(&THREE_CAPS).with(&[("issuer_cap.max", issuer)]).binding(3).bench(bencher);
}

/// Twelve companies have over four fifths of the value, so nearly all of the index moves.
#[divan::bench(consts = FUNDS, sample_count = 300)]
fn three_caps_on_giants<const NAMES: usize>(bencher: Bencher) {
    Setup::large("capped", NAMES).with(&THREE_CAPS).with_giants().binding(3).bench(bencher);
}

#[divan::bench(consts = FUNDS, sample_count = 100)]
fn three_caps_and_10_40<const NAMES: usize>(bencher: Bencher) {
    let others = [
        ("issuer_cap.max", "6%"),
        ("entity_cap.max", "10%"),
        ("entity_cap.aggregate", "40%"),
        ("entity_cap.objective", "proportional"),
    ];
    Setup::large("capped", NAMES).with(&THREE_CAPS).with(&others).with_giants().binding(4).bench(bencher);
}

/// The giants make every capping rule act.
#[divan::bench(consts = FUNDS, args = GALLERY, sample_count = 100)]
fn gallery<const NAMES: usize>(bencher: Bencher, name: &str) {
    Setup::large(name, NAMES).with_giants().bench(bencher);
}

/// At the defaults the sample takes longer, on purpose. A run that stops at the most iterations warns of it.
#[divan::bench(sample_count = 1000)]
fn value_select_in_under_50_iterations(bencher: Bencher) {
    let values = [("capping.issuer_max", "15%"), ("capping.sector_max", "1.1"), ("capping.max_iterations", "49")];
    let setup = Setup::sample("value-select").with(&values);
    assert!(!setup.review().warnings().any(|warning| warning.contains("did not converge")));
    setup.bench(bencher);
}

/// Bounds that cannot hold together, so the time includes finding which of them conflict.
#[divan::bench]
fn value_select_for_2000_iterations(bencher: Bencher) {
    let setup = Setup::sample("value-select").with(&[("capping.parent_multiple", "2.5")]);
    assert!(setup.review().warnings().any(|warning| warning.contains("2,000 iterations")));
    setup.bench(bencher);
}

/// One sample for each stop of the slider, so the median is that of a drag from end to end.
#[divan::bench(sample_count = 101, sample_size = 1)]
fn yield_low_vol_over_a_drag(bencher: Bencher) {
    let (Setup { snapshot, params, context }, stop) = (Setup::sample("yield-low-vol"), AtomicUsize::new(0));
    let next_stop = || {
        let mut params = params.clone();
        params.set("alpha.yield_weight", &format!("{}%", stop.fetch_add(1, Ordering::Relaxed) % 101)).unwrap();
        params
    };
    bencher.with_inputs(next_stop).bench_local_refs(|params| {
        let index = review(&snapshot, params, &context).unwrap();
        assert_eq!(index.warnings().count(), 0, "not a proven optimum");
    });
}

#[divan::bench(consts = SIZES, args = RULE_BASED, sample_count = 50)]
fn scaling<const NAMES: usize>(bencher: Bencher, method: &str) {
    Setup::large(method, NAMES).bench(bencher);
}
