//! What every review says about gaps in its inputs.

use crate::model::{Field, Run, counted, listed, percent};

pub fn warn_of(run: &mut Run) {
    for field in [Field::Country, Field::Sector] {
        let Some(labels) = run.snapshot.text(field).filter(|labels| labels.find("").is_some()) else { continue };
        let empty: Vec<_> = run.parent_rows().into_iter().filter(|&row| labels.code(row) == 0).collect();
        if !empty.is_empty() {
            let ids = listed(empty.iter().map(|&row| run.snapshot.id(row)), 3);
            run.warn(format!(
                "Grouped as Unclassified for want of a {}: {} ({ids}).",
                field.key(),
                counted(empty.len(), "security")
            ));
        }
    }
    let (Some(standing), Some(current)) = (run.standing, &run.context.current) else { return };
    let lost: Vec<_> = current
        .holdings
        .iter()
        .zip(&standing.rows)
        .filter(|(_, row)| row.is_none())
        .map(|(holding, _)| holding)
        .collect();
    if lost.is_empty() {
        return;
    }
    let padded = |id: &str| (1..=8).map(|zeros| "0".repeat(zeros) + id).find(|id| run.snapshot.row_of(id).is_some());
    let stripped = lost.iter().take(200).find_map(|holding| Some((&holding.id, padded(&holding.id)?)));
    if stripped.is_some() || lost.len() * 5 > current.holdings.len() {
        let hint = stripped.map_or_else(
            || "Check that both files use the same kind of id.".into(),
            |(id, padded)| format!("A spreadsheet may have stripped leading zeros: {id} looks like {padded}."),
        );
        run.warn(format!(
                "Only {} of the current index's {} match the snapshot; the rest ({} of its weight) count as deleted. {hint}",
                current.holdings.len() - lost.len(),
                counted(current.holdings.len(), "id"),
                percent(lost.iter().map(|holding| holding.weight).sum()),
            ));
    }
}
