//! What only the window exports. The files of the command line are read back in `tests/suite/commands`.

use super::delimited::clipboard;
use super::picture::svg;
use crate::model::{Context, Grouping, Methodology, Params, Snapshot};
use crate::present::charts::review::weights;
use crate::present::table::Table;

#[test]
fn the_clipboard_has_labels_tabs_and_guarded_text() {
    let table = Table::of("Rows", [("=1+1", 0.125), ("left out", 0.5), ("a\tb", -0.25)])
        .text("name", |(name, _)| *name)
        .percent("parent_weight", |(_, weight)| *weight)
        .done();
    assert_eq!(clipboard(&table, [2, 0].into_iter(), true), "Name\tParent weight\n\"a\tb\"\t-25%\n'=1+1\t12,5%\n");
}

#[test]
fn a_chart_is_well_formed_svg_whatever_its_labels_are() {
    let snapshot = Snapshot::parse("id,name,float_mcap\nA,<b>R&D\u{1}</b>,3\nB,Beta,1\n").unwrap();
    let mut params = Params::new(Methodology::named("capped").unwrap());
    params.set("entity_cap.enabled", "false").unwrap();
    let review = crate::review(&snapshot, &params, &Context::new(jiff::civil::date(2026, 5, 29))).unwrap();
    let text = svg(&weights(&review, Grouping::Security, 10), 500.0);
    assert!(text.contains(">&lt;b&gt;R&amp;D") && text.contains(">75.00%<") && !text.contains('\u{1}'), "{text}");
    let mut reader = quick_xml::Reader::from_str(&text);
    while reader.read_event().unwrap() != quick_xml::events::Event::Eof {}
}
