//! Any text, as a formula and as a whole methodology file, is run or refused without a panic.

#![no_main]

use std::sync::LazyLock;

use indexlab::{Context, Date, Params, Snapshot, review};

static SNAPSHOT: LazyLock<Snapshot> = LazyLock::new(|| {
    let table = "id,country,sector,float_mcap,pe,roe,esg_rating,listed_on,suspended,Our desk\n\
                 A,Peru,Energy,60,12,0.1,AA,2010-01-04,no,North\nB,Chile,Energy,30,-3,,B,,yes,\nC,,Utilities,10,0,0.3,,2020-02-03,,South\n";
    Snapshot::parse(table).unwrap()
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    let as_formula = format!("[[step]]\nname = 'f'\ntype = 'formula'\nis = '''\n{text}\n'''\n[[step]]\nname = 'w'\ntype = 'weight'\ntilt = 'f'");
    for params in [&as_formula, text].into_iter().filter_map(|file| Params::parse(file).ok()) {
        if let Ok(index) = review(&SNAPSHOT, &params, &Context::new(Date::constant(2026, 5, 29))) {
            assert!((index.constituents().map(|own| own.weight).sum::<f64>() - 1.0).abs() < 1e-9);
        }
    }
});
