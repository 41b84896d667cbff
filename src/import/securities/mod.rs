//! A table of securities, as a snapshot or as a current index.

mod classes;
mod columns;
mod doubts;
mod ids;
mod infer;
mod join;
mod layout;
mod locate;
mod panel;
mod parts;
mod reshape;
mod rows;
mod schemes;
mod size;
mod title;
mod totals;

use jiff::civil::Date;

use super::grid::Grid;
use super::headers::HEADER_SEARCH;
use super::mapping::position;
use super::table::Table;
use super::{Doubted, ImportError, Problem, Report, Scale, Source, number};
use crate::model::{Column, ColumnData, CurrentIndex, Draft, Field, Holding, Snapshot, Unit};
use parts::List;
use size::{Role, Size};

pub use join::join;

const STATE: [Field; 3] = [Field::Factor, Field::CountryFactor, Field::YearsUnselected];
/// In the draft of a current index, the column of its holdings' market values.
const HELD_SIZE: &str = "size";

/// A snapshot with the date of its data, if the file gives one.
pub type Dated = (Option<Date>, Snapshot);

/// Of a file with several dates, the latest that the source allows.
pub fn read_snapshot(source: &Source) -> Result<(Snapshot, Report), ImportError> {
    let (draft, report) = read(source, Role::Snapshot)?;
    Ok((draft.finish(), report))
}

/// One snapshot for each date of the file, in order. The report is that of the last.
pub fn read_dated(source: &Source) -> Result<(Vec<Dated>, Report), ImportError> {
    let (mut table, size, lists) = lists(source, Role::Snapshot)?;
    let (shared_notes, mut all) = (table.notes.len(), Vec::new());
    for list in lists {
        table.notes.truncate(shared_notes);
        let (draft, _) = draft_of(&mut table, size, list, Role::Snapshot)?;
        all.push((draft.as_of, draft.finish()));
    }
    Ok((all, table.into_report()))
}

pub fn read_current(source: &Source) -> Result<(CurrentIndex, Report), ImportError> {
    let (draft, report) = read(source, Role::Current)?;
    let held = draft.finish();
    let sizes = held.columns().iter().find(|column| column.name == HELD_SIZE).and_then(Column::numbers);
    let holding = |row: usize| {
        let state = |field| Some(held.number(field)(row)).filter(|value| !value.is_nan());
        Holding {
            size: sizes.map(|sizes| sizes[row]).filter(|size| *size > 0.0),
            factor: state(Field::Factor),
            country_factor: state(Field::CountryFactor),
            years_unselected: state(Field::YearsUnselected),
            ..Holding::of(&held, row, held.float_mcap()[row])
        }
    };
    Ok((CurrentIndex::new((0..held.len()).map(holding).collect()), report))
}

/// Whether the file has a row of headers with this one among them.
pub fn has_header(source: &Source, header: &str) -> bool {
    let has = |grid: &Grid| {
        let rows = (0..grid.len().min(HEADER_SEARCH)).filter(|&row| grid.filled(row).nth(1).is_some());
        rows.map(|row| grid.row(row))
            .any(|cells| position(&cells, header).is_some_and(|column| !cells[column].is_empty()))
    };
    source.peek(|sheets| sheets.iter().any(has)).unwrap_or(false)
}

fn read(source: &Source, role: Role) -> Result<(Draft, Report), ImportError> {
    let (mut table, size, lists) = lists(source, role)?;
    let list = panel::latest(&mut table, lists)?;
    let (draft, doubts) = draft_of(&mut table, size, list, role)?;
    Ok((draft, Report { doubts, ..table.into_report() }))
}

/// The table, what gives its sizes, and its rows for each date in order.
fn lists(source: &Source, role: Role) -> Result<(Table<'_>, Size, Vec<List>), ImportError> {
    let (mut table, choices) = layout::mapped_table(source)?;
    if role == Role::Snapshot {
        STATE.into_iter().for_each(|field| table.mapping.remove(field));
    }
    let size = Size::best(&table).filter(|size| !choices.is_tie || matches!(size, Size::Column(..)));
    let size = size.ok_or_else(|| layout::lacking(&table, Field::FloatMcap, choices.lacking_size(), &choices.sizes))?;
    let mut lists = Vec::new();
    for List { date, rows } in parts::lists(&mut table, size.column())? {
        table.rows = rows;
        if !layout::is_ours(&table) {
            table.trim_closing_facts();
            let is_value = |text: &str| number::is_number(text) || !text.is_empty() && number::is_missing(text);
            table.trim_footer(|grid, row| is_value(grid.cell(row, size.column())));
        }
        table.check_widths()?;
        if !source.options.filters.is_empty() && !layout::is_ours(&table) {
            rows::drop_totals(&mut table, size);
        }
        rows::apply_filters(&mut table)?;
        lists.extend(panel::by_date(&table)?.unwrap_or_else(|| vec![List { date, rows: table.rows.clone() }]));
    }
    lists.sort_by_key(|list| list.date);
    Ok((table, size, lists))
}

fn draft_of(table: &mut Table, size: Size, list: List, role: Role) -> Result<(Draft, Vec<Doubted>), ImportError> {
    table.rows = list.rows;
    columns::check_size(table)?;
    let is_ours = layout::is_ours(table);
    if !is_ours {
        panel::check_one_fund(table)?;
    }
    let size = size.checked(table, role);
    let (mut values, unvalued) = rows::keep_securities(table, size, is_ours)?;
    let (mut ids, mut columns) = rayon::join(|| ids::unique(table, &values), || read_columns(table, size, role));
    if let Err(problems) = ids {
        ids = ids::of_repeated_rows(table, &mut values).ok_or(problems);
        columns = read_columns(table, size, role);
    }
    let ((ids, id_notes), (columns, mut notes)) = (ids.map_err(|problems| table.fail(problems))?, columns?);
    let as_of = list.date.or_else(|| title::as_of(table, &mut notes));
    let doubts = if is_ours || role == Role::Current { Vec::new() } else { doubts::noted(table, &ids) };
    table.notes.extend(id_notes.into_iter().chain(notes));

    let used = [(Field::FloatMcap, size.column())].into_iter().filter(|_| matches!(size, Size::Column(..)));
    let named = table
        .mapping
        .0
        .iter()
        .copied()
        .filter(|(field, _)| ![Field::FloatMcap, Field::Weight, Field::Shares].contains(field));
    let headers = named.chain(used).map(|(field, column)| (field, table.header(column).into())).collect();
    let mut draft =
        Draft { ids, float_mcap: values, columns, as_of, title: title::name(table), headers, ..Draft::default() };
    rows::list_unvalued(table, &unvalued, size, &mut draft);
    Ok((draft, doubts))
}

/// A current index has no use for most columns.
fn read_columns(table: &Table, size: Size, role: Role) -> Result<(Vec<Column>, Vec<Problem>), ImportError> {
    let is_wanted = |field: Field| {
        role == Role::Snapshot
            || field <= Field::Sector && field != Field::Market
            || STATE.contains(&field)
            || field == Field::Price
    };
    let used = Some(size.column()).filter(|_| matches!(size, Size::Column(..)));
    let others =
        || if role == Role::Snapshot { columns::others(table, used) } else { held_sizes(table).into_iter().collect() };
    let (known, others) = rayon::join(|| columns::known(table, is_wanted), others);
    let (mut columns, notes): (Vec<_>, Vec<_>) = known.into_iter().unzip();
    columns.iter().try_for_each(|column| check_state(table, column))?;
    size.tidy_prices(&mut columns);
    columns.extend(others);
    Ok((columns, notes.into_iter().flatten().collect()))
}

fn held_sizes(table: &Table) -> Option<Column> {
    let parent_weight = position(&table.headers(), "parent_weight");
    let sizes = table.numbers(parent_weight.or(table.mapping.column(Field::FloatMcap))?, Scale::Plain).ok()?;
    Some(Column::other(HELD_SIZE, ColumnData::Numbers(Unit::Money, sizes)))
}

/// The next review depends on the state, so a fault in it cannot wait.
fn check_state(table: &Table, own: &Column) -> Result<(), ImportError> {
    let Some((field, column)) =
        own.field.filter(|field| STATE.contains(field)).and_then(|field| Some((field, table.mapping.column(field)?)))
    else {
        return Ok(());
    };
    let values = table.field_numbers(field, column).map_err(|problems| table.fail(problems))?;
    let (is_bad, wanted): (fn(&f64) -> bool, _) = match field {
        Field::YearsUnselected => (|years| *years < 0.0 || years.fract() > 0.0, "a whole number, 0 or more"),
        _ => (|factor| *factor <= 0.0, "above 0"),
    };
    let Some(index) = values.iter().position(is_bad) else { return Ok(()) };
    let message = format!("{} must be {wanted}. Correct it, or empty the cell.", Unit::Plain.show(values[index]));
    Err(table.fail(vec![table.problem(table.rows[index], column, message)]))
}
