//! Which rows are securities: not totals, cash, derivatives, valueless rows, or rows that a filter drops.

use foldhash::HashSet;

use super::infer::sample::likely_numbers;
use super::size::Size;
use super::{classes, parts, totals};
use crate::import::cells::is_no_code;
use crate::import::mapping::IDENTIFIERS;
use crate::import::options::Condition;
use crate::import::table::Table;
use crate::import::{ImportError, Problem, Scale, mapping, number};
use crate::model::{Country, Draft, Field, Sector, Unit, counted, percent};

/// Narrows the table to its securities. Returns their values, and the rows of those that have none.
pub fn keep_securities(table: &mut Table, size: Size, takes_all: bool) -> Result<(Vec<f64>, Vec<usize>), ImportError> {
    let (values, column) = (size.values(table)?, size.column());
    let (totals, is_other) = match takes_all {
        true => (vec![false; values.len()], vec![false; values.len()]),
        false => rayon::join(|| totals::rows(table, &values), || classes::non_equity_rows(table)),
    };
    let (mut kept, mut kept_values) = (Vec::new(), Vec::new());
    let mut left_out = [const { (Vec::new(), 0.0) }; 4];
    for (index, (&row, value)) in table.rows.iter().zip(values).enumerate() {
        match [totals[index], is_other[index], value < 0.0, value.is_nan() || value < 1e-100]
            .iter()
            .position(|&applies| applies)
        {
            Some(reason) => {
                left_out[reason].0.push(row);
                left_out[reason].1 += if value.is_nan() { 0.0 } else { value };
            }
            None => {
                kept.push(row);
                kept_values.push(value);
            }
        }
    }
    if kept.is_empty() {
        let remedy = if left_out[1].0.is_empty() {
            "Check the mapping of the value. If its cells are formulas, open the workbook and save it, to store their results"
        } else {
            "To keep bonds and other classes, unmap the asset class (--map asset_class=)"
        };
        return Err(table.fail(vec![
            Problem::new(format!("no row is an equity with a positive value. {remedy}.")).column(&table.name(column)),
        ]));
    }
    let worth = |value: f64| {
        let share = percent(value / kept_values.iter().sum::<f64>());
        match size {
            Size::Column(Field::Weight, _) => format!("worth {share} of the securities kept"),
            _ => format!("worth {} ({share} of the securities kept)", Unit::Money.show(value)),
        }
    };
    let reasons = [
        "of totals".into(),
        format!("of cash, bonds or derivatives, {}", worth(left_out[1].1)),
        format!("with a negative value, {}", worth(left_out[2].1)),
        "with no value".into(),
    ];
    left_out.iter().zip(reasons).for_each(|((rows, _), why)| table.note_rows(rows, "row", &why));
    table.rows = kept;
    Ok((kept_values, std::mem::take(&mut left_out[3].0)))
}

pub fn list_unvalued(table: &Table, rows: &[usize], size: Size, draft: &mut Draft) {
    let number =
        |row, column| table.written(row, column).readings.0[table.decimal_evidence().unwrap_or(0)].unwrap_or(f64::NAN);
    for &row in rows {
        let Some(id) = IDENTIFIERS.iter().map(|&field| table.cell(row, field)).find(|text| !number::is_dashes(text))
        else {
            continue;
        };
        let isin = Some(table.cell(row, Field::Isin)).filter(|isin| !is_no_code(isin));
        let price = table.mapping.column(Field::Price).map_or(f64::NAN, |column| number(row, column));
        draft.list_unvalued(id, isin, price, number(row, size.column()));
    }
}

/// For before a filter, after which a total no longer adds up to the rows that are left.
pub fn drop_totals(table: &mut Table, size: Size) {
    let are_totals = totals::rows(table, &likely_numbers(table, &table.rows, size.column()));
    let (totals, rest): (Vec<_>, Vec<_>) = table.rows.iter().zip(are_totals).partition(|(_, is_total)| *is_total);
    let [totals, rest] = [totals, rest].map(|own| own.into_iter().map(|(&row, _)| row).collect::<Vec<_>>());
    table.note_rows(&totals, "row", "of totals");
    table.rows = rest;
}

pub fn apply_filters(table: &mut Table) -> Result<(), ImportError> {
    for filter in &table.source.options.filters {
        if parts::picks_table(table, filter) {
            continue;
        }
        let by_key = || table.mapping.column(Field::from_key(&filter.column)?);
        let Some(column) = mapping::position(&table.headers(), &filter.column).or_else(by_key) else {
            let message = format!("the filter {filter} names no column of this file. Use a header or a column key.");
            return Err(table.fail(vec![Problem::new(message).at(table.header_line())]));
        };
        let field = table.mapping.0.iter().find(|(_, own)| *own == column).map(|&(field, _)| field);
        let are_among = |names: &[String]| {
            let names: HashSet<_> = names.iter().map(|name| meaning(field, name)).collect();
            table.labels(column, |text| text).decode(|text| names.contains(&meaning(field, text)))
        };
        let passes: Vec<_> = match &filter.condition {
            Condition::OneOf(names) => are_among(names),
            Condition::NoneOf(names) => are_among(names).into_iter().map(|is_among| !is_among).collect(),
            Condition::Compare(passing, line) => {
                let scale = field.and_then(|field| table.scale(field, column));
                let values =
                    table.numbers(column, scale.unwrap_or(Scale::Plain)).map_err(|problems| table.fail(problems))?;
                values
                    .iter()
                    .map(|value| value.partial_cmp(line).is_some_and(|order| passing.contains(&order)))
                    .collect()
            }
        };
        let rows: Vec<_> = table.rows.iter().zip(&passes).filter(|(_, passes)| **passes).map(|(&row, _)| row).collect();
        if rows.is_empty() {
            return Err(
                table.fail(vec![Problem::new(format!("the filter {filter} leaves no row. Change or remove it."))])
            );
        }
        table.notes.push(Problem::new(format!(
            "the filter {} leaves out {}.",
            if filter.to_string().len() > 80 { format!("on {}", filter.column) } else { filter.to_string() },
            counted(table.rows.len() - rows.len(), "row")
        )));
        table.rows = rows;
    }
    Ok(())
}

/// A filter for Korea also finds `KR` and `Südkorea`.
fn meaning(field: Option<Field>, text: &str) -> String {
    match (field, field.filter(|field| *field == Field::Sector).and_then(|_| Sector::named(text))) {
        (Some(Field::Country), _) => Country::named(text).name().into(),
        (_, Some(sector)) => sector.name().into(),
        _ => text.to_lowercase(),
    }
}
