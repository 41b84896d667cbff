//! Adds the columns of a further file to a snapshot.

use foldhash::HashMap;

use super::layout::mapped_table;
use super::parts::List;
use super::{columns, ids, panel};
use crate::import::problem::quoted;
use crate::import::{ImportError, Problem, Report, Source, number};
use crate::model::{Field, Snapshot, counted, listed};

const KEYS: [Field; 4] = [Field::Id, Field::Isin, Field::Sedol, Field::Ticker];

pub fn join(snapshot: &Snapshot, source: &Source) -> Result<(Snapshot, Report), ImportError> {
    let (mut table, _) = mapped_table(source)?;
    if table.rows.is_empty() {
        table.check_widths()?;
    }
    if let Some(lists) = panel::by_date(&table)? {
        let List { rows, .. } = panel::latest(&mut table, lists)?;
        table.rows = rows;
    }
    columns::check_size(&table)?;

    // A key that two securities share matches neither.
    let rows_by = |field| {
        let mut rows: HashMap<&str, Option<usize>> = HashMap::default();
        for row in 0..snapshot.len() {
            let key = if field == Field::Id { Some(snapshot.id(row)) } else { snapshot.cell(field, row) };
            key.iter().for_each(|key| _ = rows.entry(key).and_modify(|own| *own = None).or_insert(Some(row)));
        }
        rows
    };
    let matches = |(own, theirs): (Field, Field)| {
        let (column, rows) = (table.mapping.column(own)?, rows_by(theirs));
        let found: Vec<_> =
            table.rows.iter().map(|&row| rows.get(table.grid.cell(row, column)).copied().flatten()).collect();
        Some((found.iter().flatten().count(), column, found))
    };
    let pairs = KEYS
        .into_iter()
        .flat_map(|own| KEYS.map(|theirs| (own, theirs)))
        .filter(|(own, theirs)| own == theirs || [*own, *theirs].contains(&Field::Id));
    let Some((matched, column, mut found)) =
        pairs.rev().filter_map(matches).max_by_key(|(count, ..)| *count).filter(|(count, ..)| *count > 0)
    else {
        let message = "no row matches the snapshot by id, ISIN, SEDOL or ticker. Check that both files share one of them, with any leading zeros.";
        return Err(table.fail(vec![Problem::new(message).at(table.header_line())]));
    };

    let last_match = found.iter().rposition(Option::is_some).map(|index| table.rows[index]);
    table.trim_footer(|_, row| Some(row) == last_match);
    table.check_widths()?;
    found.truncate(table.rows.len());

    let mut source_of = vec![None; snapshot.len()];
    for (index, row) in found.iter().enumerate() {
        if let Some(earlier) = row.and_then(|row| source_of[row].replace(index)) {
            return Err(table.fail(ids::duplicate(
                &table,
                column,
                table.grid.cell(table.rows[index], column),
                (earlier, index),
            )));
        }
    }
    let mut draft = snapshot.to_draft();
    let (mut added, mut kept) = (Vec::new(), Vec::new());
    let (known, notes): (Vec<_>, Vec<_>) = columns::known(&table, |_| true).into_iter().unzip();
    let others = columns::others(&table, None);
    table.notes.extend(notes.into_iter().flatten());
    for joined in known
        .into_iter()
        .chain(others)
        .filter(|joined| joined.field.is_none_or(|field| !KEYS.contains(&field) || !snapshot.has(field)))
    {
        // Selection membership is the one column that the last review knows better than the snapshot.
        if snapshot.columns().iter().any(|own| own.name == joined.name) && joined.field != Some(Field::InSelection) {
            kept.push(joined.name);
        } else {
            let header = |field| Some((field, table.header(table.mapping.column(field)?).into()));
            draft.headers.extend(joined.field.and_then(header));
            draft.set(joined.picked(source_of.iter().copied()));
            added.push(joined.name);
        }
    }

    let key = quoted(table.header(column));
    let added = if added.is_empty() { "no column".into() } else { listed(added, 6) };
    table.notes.push(Problem::new(format!("joined {} by {key}, adding {added}.", counted(matched, "row"))));
    if !kept.is_empty() {
        table.notes.push(Problem::new(format!("the snapshot keeps its own {}.", listed(kept, 6))));
    }
    let strays: Vec<_> = table
        .rows
        .iter()
        .zip(&found)
        .filter(|&(&row, found)| found.is_none() && !number::is_dashes(table.grid.cell(row, column)))
        .map(|(&row, _)| row)
        .collect();
    table.note_rows(&strays, "row", "that did not match one security of the snapshot");
    if matched < snapshot.len() {
        let ids = listed((0..snapshot.len()).filter(|&row| source_of[row].is_none()).map(|row| snapshot.id(row)), 5);
        table.notes.push(Problem::new(format!(
            "no match for {} of the snapshot, whose new cells are empty: {ids}.",
            counted(snapshot.len() - matched, "security")
        )));
    }
    Ok((draft.finish(), table.into_report()))
}
