//! The table of what the tracking error comes from.

use crate::analysis::risk::Contributions;
use crate::model::{Field, Grouping, Snapshot, capitalised};
use crate::present::table::Table;

/// The groupings that risk is split by, of those that the snapshot has.
pub fn groupings(snapshot: &Snapshot) -> impl Iterator<Item = Grouping> + '_ {
    let groups = [(Field::Country, Grouping::Country), (Field::Sector, Grouping::Sector)];
    let groups = groups.into_iter().filter(|(field, _)| snapshot.has(*field)).map(|(_, grouping)| grouping);
    groups.chain([Grouping::Security])
}

/// The `most` largest of each grouping.
pub fn contributions<'a>(snapshot: &'a Snapshot, contributions: &Contributions, most: usize) -> Table<'a> {
    let rows = groupings(snapshot).flat_map(|grouping| {
        let all = contributions.by(grouping);
        let total: f64 = all.iter().map(|own| own.tracking_error).sum();
        all.into_iter().take(most).map(move |own| (grouping, own, total))
    });
    Table::of("Risk", rows)
        .text("by", |(grouping, ..)| capitalised(snapshot.grouping_noun(*grouping)))
        .text("id", |(grouping, own, _)| match grouping {
            Grouping::Security => &snapshot.labels(*grouping).names[own.code],
            _ => "",
        })
        .text("name", |(grouping, own, _)| snapshot.group_name(*grouping, own.code))
        .percent("active_weight", |(_, own, _)| own.active_weight)
        .percent("contribution", |(_, own, _)| own.tracking_error)
        .labelled("Contribution to tracking error")
        .percent("share", |(_, own, total)| own.tracking_error / total)
        .labelled("Share of it")
        .done()
}
