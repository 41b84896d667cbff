//! Seeded properties of reading a whole table.

use indexlab::{Context, Date, Methodology, Params, Snapshot, review};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::layouts::fixture;
use crate::support::Scratch;

fn config() -> ProptestConfig {
    ProptestConfig { cases: 128, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

fn weights(snapshot: &Snapshot, ids: impl Iterator<Item = String>) -> Vec<f64> {
    let mut params = Params::new(Methodology::named("capped").unwrap());
    params.set("entity_cap.enabled", "false").unwrap();
    let index = review(snapshot, &params, &Context::new(Date::constant(2025, 6, 30))).unwrap();
    ids.map(|id| index.weight(&id).unwrap()).collect()
}

/// How a spreadsheet might save a table.
#[derive(Clone, Debug)]
struct Style {
    separator: char,
    line_end: &'static str,
    has_decimal_comma: bool,
    quotes_all: bool,
    title: &'static str,
    footer: &'static str,
    padding: &'static str,
}

prop_compose! {
    fn style()(
        separator in select(&[',', ';', '\t', '|'][..]),
        line_end in select(&["\n", "\r\n", "\n\n"][..]),
        has_decimal_comma: bool,
        quotes_all: bool,
        title in select(&["", "\u{feff}", "Example fund\n\n", "Holdings, as of 30 June 2025\n \n"][..]),
        footer in select(&["", "\nSource: invented, for a test\n"][..]),
        padding in select(&["", " "][..]),
    ) -> Style {
        Style { separator, line_end, has_decimal_comma, quotes_all, title, footer, padding }
    }
}

impl Style {
    fn line(&self, cells: [&str; 3]) -> String {
        let written = cells.map(|cell| match self.quotes_all || cell.contains([self.separator, '"', '\n']) {
            true => format!("{}\"{}\"", self.padding, cell.replace('"', "\"\"")),
            false => format!("{0}{cell}{0}", self.padding),
        });
        written.join(&self.separator.to_string()) + self.line_end
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn a_table_gives_the_same_weights_however_it_is_saved(
        style in style(),
        rows in prop::collection::vec(("Z[a-z ,;|\"'éß中]{0,12}", 1..10_000_000_u32), 1..12),
    ) {
        let id = |index: usize| format!("{index:06}");
        let mut text = style.title.to_string() + &style.line(["Ticker", "Name", "Market Value"]);
        for (index, (name, cents)) in rows.iter().enumerate() {
            let mark = if style.has_decimal_comma { ',' } else { '.' };
            text += &style.line([&id(index), name, &format!("{}{mark}{:02}", cents / 100, cents % 100)]);
        }
        let snapshot = Snapshot::parse(&(text + style.footer))?;
        let total: f64 = rows.iter().map(|(_, cents)| f64::from(*cents)).sum();
        prop_assert_eq!(snapshot.len(), rows.len());
        for (weight, (_, cents)) in weights(&snapshot, (0..rows.len()).map(id)).into_iter().zip(&rows) {
            prop_assert!((weight - f64::from(*cents) / total).abs() < 1e-12);
        }
    }

    #[test]
    fn a_damaged_file_is_read_or_refused_by_name(
        name in select(&["fund_sections.csv", "fund_web_page.xls", "portfolio_es.txt", "own_workbook.xls", "own_workbook.ods", "fund_spreadsheet_ml.xls"][..]),
        changes in prop::collection::vec(any::<(Index, u8)>(), 1..20),
    ) {
        let mut bytes = fixture(name);
        changes.iter().for_each(|(place, byte)| *place.get_mut(&mut bytes) = *byte);
        match Snapshot::open(Scratch::with([(name, bytes)]).path(name)) {
            Ok(snapshot) => prop_assert!(!snapshot.is_empty()),
            Err(error) => prop_assert!(error.to_string().starts_with(name)),
        }
    }
}
