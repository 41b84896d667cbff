//! Any bytes are read or refused as each kind of input, and a snapshot that is read can be reviewed.

#![no_main]

use std::io::Write;

use indexlab::{Context, CurrentIndex, Date, Indicators, Methodology, Params, PriceHistory, Snapshot, review};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(bytes).unwrap();
    _ = (Indicators::open(&file), PriceHistory::open(&file));
    let Ok(snapshot) = Snapshot::open(&file) else { return };
    assert!(!snapshot.is_empty());

    let mut params = Params::new(Methodology::named("capped").unwrap());
    params.set("entity_cap.enabled", "false").unwrap();
    let mut context = Context::new(Date::constant(2025, 6, 30));
    context.current = CurrentIndex::open(&file).ok();
    review(&snapshot, &params, &context).unwrap();
});
