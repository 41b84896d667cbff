//! A table of securities, as a snapshot or as a current index.

use rayon::prelude::*;

use super::mapping::{IDENTIFIERS, Mapping};
use super::problem::quoted;
use super::table::Table;
use super::{ImportError, Problem, Report, Source, identity, number, title};
use crate::model::{Column, CurrentIndex, Draft, Field, Holding, Snapshot, Unit, counted, listed};

mod classes;
mod fit;
mod rows;
mod totals;
mod value;

const STATE: [Field; 3] = [Field::Factor, Field::CountryFactor, Field::YearsUnselected];

pub fn read_snapshot(source: &Source) -> Result<(Snapshot, Report), ImportError> {
    let (draft, report) = read(source, Role::Snapshot)?;
    Ok((draft.finish(), report))
}

pub fn read_current(source: &Source) -> Result<(CurrentIndex, Report), ImportError> {
    let (draft, report) = read(source, Role::Current)?;
    let held = draft.finish();
    let holding = |row: usize| {
        let state = |field| Some(held.number(field)(row)).filter(|value| !value.is_nan());
        Holding {
            factor: state(Field::Factor),
            country_factor: state(Field::CountryFactor),
            years_unselected: state(Field::YearsUnselected),
            ..Holding::of(&held, row, held.float_mcap()[row])
        }
    };
    Ok((CurrentIndex::new((0..held.len()).map(holding).collect()), report))
}

/// Whether the file's table has a column with this header.
pub fn has_header(source: &Source, header: &str) -> bool {
    let table =
        Table::find(source, |cells| Mapping::score(cells, &source.options) + 2 * usize::from(cells.contains(&header)));
    table.is_ok_and(|table| super::mapping::position(&table.headers(), header).is_some())
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Snapshot,
    Current,
}

/// Finds the table and maps its columns, one of which must identify a row.
pub(super) fn mapped_table(source: &Source) -> Result<Table<'_>, ImportError> {
    let mut table = Table::find(source, |cells| Mapping::score(cells, &source.options))?;
    fit::map_columns(&mut table);
    if let Some(fault) = table.mapping.fault(&table.headers(), &source.options) {
        return Err(table.fail(vec![fault.at(table.header_line())]));
    }
    require(&table, &IDENTIFIERS, "an id, ticker, ISIN or name")?;
    Ok(table)
}

fn require(table: &Table, fields: &[Field], what: &str) -> Result<(Field, usize), ImportError> {
    table.mapping.first_of(fields).ok_or_else(|| {
        let (key, headers) = (fields[0].key(), listed(table.grid.filled(table.header_row).map(quoted), 12));
        let message = format!(
            "no column gives {what}. Head one {key}, or map one (--map {key}=HEADER). The headers are {headers}."
        );
        table.fail(vec![Problem::new(message).at(table.header_line())])
    })
}

fn read(source: &Source, role: Role) -> Result<(Draft, Report), ImportError> {
    let mut table = mapped_table(source)?;
    if role == Role::Snapshot {
        STATE.into_iter().for_each(|field| table.mapping.remove(field));
    } else {
        table.mapping.0.retain(|(field, _)| {
            *field <= Field::Sector && *field != Field::Market || STATE.contains(field) || *field == Field::Price
        });
    }
    let best @ (_, column) = require(&table, &[Field::FloatMcap, Field::Weight], "a market value or a weight")?;
    table.trim_closing_facts();
    let is_value = |text: &str| number::is_number(text) || !text.is_empty() && number::is_missing(text);
    table.trim_footer(|grid, row| is_value(grid.cell(row, column)));
    table.check_widths()?;
    rows::apply_filters(&mut table)?;
    let (field, column) = value::choose(&mut table, role, best);
    let values = rows::keep_securities(&mut table, field, column)?;

    let mut notes = Vec::new();
    let (ids, columns) =
        rayon::join(|| identity::ids(&table, &values, &mut notes), || read_columns(&table, Some(column), role));
    let (columns, ids) = (columns?, ids.map_err(|problems| table.fail(problems))?);
    let as_of = title::as_of(&table, &mut notes);
    let draft = Draft { ids, float_mcap: values, columns, as_of, title: title::name(&table) };
    check_state(&table, &draft)?;
    notes.extend(unknown_values(&table, &draft));
    table.notes.extend(notes);
    Ok((draft, table.into_report()))
}

/// Every column but the id and `used`. A current index has no use for those that we do not know.
pub(super) fn read_columns(table: &Table, used: Option<usize>, role: Role) -> Result<Vec<Column>, ImportError> {
    let is_own_column = |field: &Field| ![Field::Id, Field::FloatMcap, Field::Weight, Field::AsOf].contains(field);
    let mut wanted: Vec<_> = table
        .mapping
        .0
        .iter()
        .filter(|(field, _)| is_own_column(field))
        .map(|&(field, column)| (column, Ok(field)))
        .collect();
    let mut names: Vec<String> = Field::ALL.iter().map(|field| field.key().into()).collect();
    for (column, header) in
        table.headers().into_iter().enumerate().filter(|&(column, header)| !header.is_empty() && Some(column) != used)
    {
        if role == Role::Snapshot
            && !table
                .mapping
                .0
                .iter()
                .any(|&(field, own)| own == column && field != Field::Weight && field != Field::FloatMcap)
        {
            let name = if names.iter().any(|name| name == header) {
                format!("{header} (column {})", column + 1)
            } else {
                header.into()
            };
            names.push(name.clone());
            wanted.push((column, Err(name)));
        }
    }
    let read = |(column, meaning): (usize, Result<Field, String>)| match meaning {
        Ok(field) => table.known_column(field, column).map_err(|mut problems| {
            if let Some(first) = problems.first_mut().filter(|_| table.header(column) != field.key()) {
                first.message += &format!(" To do without the column, unmap it (--map {}=).", field.key());
            }
            problems
        }),
        Err(name) => Ok(table.other_column(&name, column)),
    };
    let (mut columns, mut problems) = (Vec::new(), Vec::new());
    for outcome in wanted.into_par_iter().map(read).collect::<Vec<_>>() {
        outcome.map_or_else(|own| problems.extend(own), |column| columns.push(column));
    }
    if problems.is_empty() { Ok(columns) } else { Err(table.fail(problems)) }
}

fn check_state(table: &Table, draft: &Draft) -> Result<(), ImportError> {
    for (field, column) in STATE.into_iter().filter_map(|field| Some((field, table.mapping.column(field)?))) {
        let Some(crate::model::ColumnData::Numbers(_, values)) =
            draft.columns.iter().find(|own| own.field == Some(field)).map(|own| &own.data)
        else {
            continue;
        };
        let (is_bad, wanted): (fn(&f64) -> bool, _) = match field {
            Field::YearsUnselected => (|years| *years < 0.0 || years.fract() > 0.0, "a whole number, 0 or more"),
            _ => (|factor| *factor <= 0.0, "above 0"),
        };
        if let Some(index) = values.iter().position(is_bad) {
            let message =
                format!("{} must be {wanted}. Correct it, or empty the cell.", Unit::Plain.show(values[index]));
            return Err(table.fail(vec![table.problem(table.rows[index], column, message)]));
        }
    }
    Ok(())
}

/// Spellings that will match none of the books' lists.
fn unknown_values(table: &Table, draft: &Draft) -> Vec<Problem> {
    let kinds = [
        (Field::Country, "Each is a group of its own, on no book's list; use English names or ISO codes"),
        (Field::Market, "They count as neither FM nor EM"),
        (Field::Segment, "They do not count as small"),
    ];
    let note = |(field, effect): (Field, &str)| {
        let (labels, column) = (draft.text(field)?, table.mapping.column(field)?);
        let unknown: Vec<_> = labels.names.iter().filter(|name| !name.is_empty() && !fit::fits(field, name)).collect();
        let first = (0..table.rows.len()).find(|&index| Some(&labels.of(index)) == unknown.first())?;
        let names = listed(unknown.iter().map(|name| quoted(name)), 4);
        Some(table.problem(
            table.rows[first],
            column,
            format!("{} not recognised: {names}. {effect}.", counted(unknown.len(), "value")),
        ))
    };
    kinds.into_iter().filter_map(note).collect()
}
