//! The groups that add most to the tracking error.

use crate::analysis::risk::{Contribution, Contributions};
use crate::model::{Grouping, Snapshot, Unit};
use crate::present::chart::{Bar, Bars, Chart, Kind};

/// Each bar's key is its group's code.
pub fn contributions(snapshot: &Snapshot, contributions: &Contributions, grouping: Grouping, most: usize) -> Chart {
    let all = contributions.by(grouping);
    let (largest, rest) = all.split_at(all.iter().take(most).take_while(|own| own.tracking_error > 0.0).count());
    let bar = |own: &Contribution| Bar {
        mark: if own.active_weight > 0.0 { "▲" } else { "▼" },
        ..Bar::new(snapshot.group_name(grouping, own.code), own.code, own.tracking_error)
    };
    let others = Unit::Percent.show_aligned(rest.iter().map(|own| own.tracking_error).sum());
    let others = if rest.is_empty() { String::new() } else { format!("    Others: {others}") };
    let bars = Bars {
        bars: largest.iter().map(bar).collect(),
        headings: ["Adds".into(), String::new()],
        footnote: format!("▲ over  ▼ underweight{others}"),
        ..Bars::default()
    };
    Chart { title: format!("Tracking error by {}", snapshot.grouping_noun(grouping)), kind: Kind::Bars(bars) }
}
