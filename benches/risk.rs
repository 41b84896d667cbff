//! What risk figures add to a slider's move, with 3,000 securities and 750 dates.

// A panic is how a benchmark fails.
#![allow(clippy::unwrap_used)]

use divan::Bencher;
use indexlab::{Context, Date, Params, PriceHistory, Snapshot, review};

const SECURITIES: usize = 3000;
const DATES: usize = 750;
const FIRST_DATE: Date = Date::constant(2024, 1, 1);

fn main() {
    divan::main();
}

/// Random walks, with one price in a thousand missing.
fn prices() -> PriceHistory {
    let (mut random, mut prices) = (fastrand::Rng::with_seed(1), [100.0; SECURITIES]);
    let mut table = (0..SECURITIES).fold("date".to_string(), |header, row| format!("{header},S{row}"));
    for date in FIRST_DATE.series(jiff::Span::new().days(1)).take(DATES) {
        table += &format!("\n{date}");
        for price in &mut prices {
            *price *= 0.98 + 0.04 * random.f64();
            table += &if random.u32(..1000) == 0 { ",".into() } else { format!(",{price:.4}") };
        }
    }
    PriceHistory::parse(&table).unwrap()
}

/// The cap moves every weight, and is another one each time.
#[divan::bench(args = [false, true], sample_count = 200, sample_size = 1)]
fn slider_move(bencher: Bencher, with_risk: bool) {
    let rows = (0..SECURITIES).map(|row| format!("S{row},{}\n", 1e9 / (row + 1) as f64));
    let snapshot = Snapshot::parse(&format!("id,float_mcap\n{}", rows.collect::<String>())).unwrap();
    let mut context = Context::new(Date::constant(2026, 11, 30));
    context.price_history = with_risk.then(prices);
    let mut caps = (100..500).cycle();
    let next_params = || {
        let mut params = Params::named("capped").unwrap();
        params.set("security_cap.max", &format!("{}bp", caps.next().unwrap())).unwrap();
        params
    };
    bencher.with_inputs(next_params).bench_local_refs(|params| {
        assert_eq!(review(&snapshot, params, &context).unwrap().risk().is_some(), with_risk);
    });
}
