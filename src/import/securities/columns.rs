//! Reads the columns of a table that come beside the ids and sizes.

use foldhash::HashSet;
use rayon::prelude::*;

use super::infer::fit::fits;
use super::schemes;
use crate::import::limits::{MAX_CELLS, MAX_TEXTS, too_many, too_many_cells};
use crate::import::problem::quoted;
use crate::import::table::Table;
use crate::import::{ImportError, Problem, number};
use crate::model::{Column, ColumnData, Field, counted, listed};

/// These keep the file's own header, like the columns that we do not know.
const AS_THEY_ARE: [Field; 3] = [Field::FloatMcap, Field::Weight, Field::Shares];

/// A snapshot holds every cell of every column, however few the file spells out.
pub fn check_size(table: &Table) -> Result<(), ImportError> {
    let columns: Vec<_> = (0..table.width()).filter(|&column| !table.header(column).is_empty()).collect();
    let cells = table.rows.len() * columns.len();
    if cells > MAX_CELLS {
        return Err(table.source.fail(too_many_cells()));
    }
    let step = table.rows.len() / 500 + 1;
    let texts = |&column: &usize| {
        let sample: Vec<_> = table.rows.iter().step_by(step).map(|&row| table.grid.cell(row, column)).collect();
        if sample.iter().all(|text| number::is_missing(text) || number::is_number(text) && !text.starts_with("00")) {
            return 0;
        }
        let distinct = sample.iter().collect::<HashSet<_>>().len();
        if distinct * 2 > sample.len() { distinct * step } else { distinct }
    };
    if cells > MAX_TEXTS && columns.iter().map(texts).sum::<usize>() > MAX_TEXTS {
        return Err(table.source.fail(too_many(MAX_TEXTS, "different texts")));
    }
    Ok(())
}

/// Each with its notes. One with cells that cannot be read keeps them as text, and carries the fault.
pub fn known(table: &Table, is_wanted: impl Fn(Field) -> bool + Sync) -> Vec<(Column, Vec<Problem>)> {
    let is_own_column = |field: &Field| !AS_THEY_ARE.contains(field) && ![Field::Id, Field::AsOf].contains(field);
    let read = |&(field, column): &(Field, usize)| match table.known_column(field, column) {
        Ok(own) => checked(table, field, column, own),
        Err(problems) => {
            let first = problems.into_iter().next().unwrap_or_default();
            let mut own = Column::known(field, ColumnData::Text(table.labels(column, |text| text)));
            let key = field.key();
            let fault =
                format!("{} To do without the column, unmap it (--map {key}=).", first.in_file(&table.source.name()));
            own.fault = Some(fault.into());
            let message = format!("{key} cannot be used, which matters only if a step needs it: {}", first.message);
            (own, vec![Problem { message, ..first }])
        }
    };
    table
        .mapping
        .0
        .par_iter()
        .with_max_len(1)
        .filter(|(field, _)| is_own_column(field) && is_wanted(*field))
        .map(read)
        .collect()
}

/// Every column that serves as no field, but for `used`.
pub fn others(table: &Table, used: Option<usize>) -> Vec<Column> {
    let keys = Field::ALL.iter().filter(|field| **field != Field::Shares);
    let mut names: HashSet<String> = keys.map(|field| field.key().into()).collect();
    let mut wanted = Vec::new();
    for (column, header) in table.headers().into_iter().enumerate() {
        let is_known = table.mapping.0.iter().any(|(field, own)| *own == column && !AS_THEY_ARE.contains(field));
        if is_known || Some(column) == used || header.is_empty() && table.has_header {
            continue;
        }
        let name = match header {
            "" => table.name(column),
            _ if names.contains(header) => format!("{header} (column {})", column + 1),
            _ => header.into(),
        };
        names.insert(name.clone());
        wanted.push((name, column));
    }
    wanted.into_par_iter().map(|(name, column)| table.other_column(&name, column)).collect()
}

fn checked(table: &Table, field: Field, column: usize, own: Column) -> (Column, Vec<Problem>) {
    let ColumnData::Text(labels) = &own.data else { return (own, Vec::new()) };
    let effect = match field {
        Field::Sector | Field::Industry => {
            let Some(scheme) = schemes::of(table, column, labels) else { return (own, Vec::new()) };
            let note = Problem::new(scheme.note(field)).column(&table.name(column));
            return (own.with_data(ColumnData::Text(scheme.rename(field, labels))), vec![note]);
        }
        Field::Country => "Each is a group of its own, on no book's list; use English names or ISO codes",
        Field::Market => "They count as neither FM nor EM",
        Field::Segment => "They do not count as small",
        _ => return (own, Vec::new()),
    };
    let unknown: Vec<_> = labels.names.iter().filter(|name| !name.is_empty() && !fits(field, name)).collect();
    let note = unknown.first().and_then(|&first| (0..table.rows.len()).find(|&index| labels.of(index) == first)).map(
        |first| {
            let names = listed(unknown.iter().map(|name| quoted(name)), 4);
            let message = format!("{} not recognised: {names}. {effect}.", counted(unknown.len(), "value"));
            table.problem(table.rows[first], column, message)
        },
    );
    (own, note.into_iter().collect())
}
