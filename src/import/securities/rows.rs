//! Which rows are securities: not totals, cash, derivatives, valueless rows, or rows that a filter drops.

use foldhash::HashMap;

use crate::import::cells::is_blank;
use crate::import::mapping::{self, IDENTIFIERS};
use crate::import::options::Condition;
use crate::import::problem::quoted;
use crate::import::table::Table;
use crate::import::{ImportError, Problem, Scale, number};
use crate::model::{Field, Unit, Word, counted, fold, listed, percent};

/// Narrows the table to its securities, and returns their values.
pub fn keep_securities(table: &mut Table, field: Field, column: usize) -> Result<Vec<f64>, ImportError> {
    apply_filters(table)?;
    let values = table.field_numbers(field, column).map_err(|problems| table.fail(problems))?;
    let totals = total_rows(table, &values);
    let is_other = non_equity_rows(table);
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
        let remedy = "Check the mapping of the value and of the asset class; --map asset_class= keeps every class";
        return Err(table.fail(vec![
            Problem::new(format!("no row is an equity with a positive value. {remedy}.")).column(table.header(column)),
        ]));
    }
    let worth = |value: f64| {
        format!(
            "worth {} ({} of the securities kept)",
            Unit::Money.show(value),
            percent(value / kept_values.iter().sum::<f64>())
        )
    };
    let reasons = [
        "of totals".into(),
        format!("of cash, bonds or derivatives, {}", worth(left_out[1].1)),
        format!("with a negative value, {}", worth(left_out[2].1)),
        "with no value".into(),
    ];
    left_out.iter().zip(reasons).for_each(|((rows, _), why)| table.note_rows(rows, "row", &why));
    table.rows = kept;
    flag_doubtful(table);
    Ok(kept_values)
}

fn apply_filters(table: &mut Table) -> Result<(), ImportError> {
    for filter in &table.source.options.filters {
        let by_key = || table.mapping.column(Field::from_key(&filter.column)?);
        let Some(column) = mapping::position(&table.headers(), &filter.column).or_else(by_key) else {
            let message = format!("the filter {filter} names no column of this file. Use a header or a column key.");
            return Err(table.fail(vec![Problem::new(message).at(table.header_line())]));
        };
        let is_among = |names: &[String], row| names.contains(&table.grid.cell(row, column).to_lowercase());
        let passes: Vec<_> = match &filter.condition {
            Condition::OneOf(names) => table.rows.iter().map(|&row| is_among(names, row)).collect(),
            Condition::NoneOf(names) => table.rows.iter().map(|&row| !is_among(names, row)).collect(),
            Condition::Compare(passing, line) => {
                let scale = table
                    .mapping
                    .0
                    .iter()
                    .find(|(_, own)| *own == column)
                    .and_then(|&(field, _)| table.scale(field, column));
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
            "the filter {filter} leaves out {}.",
            counted(table.rows.len() - rows.len(), "row")
        )));
        table.rows = rows;
    }
    Ok(())
}

/// A total is labelled as one, or not at all, and sums the rows near it. "TOTAL" alone is also a real ticker.
fn total_rows(table: &Table, values: &[f64]) -> Vec<bool> {
    let label_columns: Vec<_> =
        IDENTIFIERS.iter().filter_map(|&field| table.mapping.column(field)).chain([0]).collect();
    let all: f64 = values.iter().filter(|value| !value.is_nan()).sum();
    let (mut so_far, mut section) = (0.0, 0.0);
    let has_details =
        |row| [Field::Country, Field::Sector, Field::Isin].iter().any(|&field| !table.cell(row, field).is_empty());
    let is_total = |(&row, &value): (&usize, &f64)| {
        let is_sum = [so_far, section, all - value].iter().any(|sum| (value - sum).abs() <= 0.005 * value.abs());
        let labels = || {
            label_columns
                .iter()
                .map(|&column| table.grid.cell(row, column))
                .filter(|text| !text.is_empty() && !number::is_number(text))
        };
        let is_total = if is_sum {
            labels().next().is_none() && IDENTIFIERS.iter().all(|&field| table.cell(row, field).is_empty())
                || labels().any(|text| Word::Total.occurs_in(text))
        } else {
            table.grid.filled(row).count() < table.grid.filled(table.header_row).count()
                && !has_details(row)
                && labels().next().is_some()
                && labels().all(|text| Word::Total.matches(text))
        };
        let value = if value.is_nan() { 0.0 } else { value };
        (so_far, section) = if is_total { (so_far, 0.0) } else { (so_far + value, section + value) };
        is_total
    };
    table.rows.iter().zip(values).map(is_total).collect()
}

/// By the asset class if there is one. Otherwise by the sector, or by the name of a row that has no sector.
fn non_equity_rows(table: &Table) -> Vec<bool> {
    let mut verdicts: HashMap<(&str, &str), Option<bool>> = HashMap::default();
    let has_sectors = table.mapping.column(Field::Sector).is_some();
    let is_other = |&row: &usize| {
        let (class, sector) = (table.cell(row, Field::AssetClass), table.cell(row, Field::Sector));
        let by_kind = *verdicts.entry((class, sector)).or_insert_with(|| match class {
            _ if !is_blank(class) => Some(Word::NonEquity.occurs_in(class)),
            _ if is_blank(sector) || ["unassigned", "other"].contains(&fold(sector).as_str()) => None,
            _ => Some(Word::NonEquity.matches(sector)),
        });
        by_kind.unwrap_or_else(|| {
            let name = table.cell(row, Field::Name);
            let is_money_fund = || {
                name.split(' ')
                    .any(|word| ["liq", "liquidity", "cash"].iter().any(|own| own.eq_ignore_ascii_case(word)))
            };
            table.cell(row, Field::Ticker).starts_with("CASH_")
                || Word::CashName.matches(name)
                || has_sectors && is_money_fund()
        })
    };
    table.rows.iter().map(is_other).collect()
}

/// Rows that are kept, though they may not be shares.
fn flag_doubtful(table: &mut Table) {
    const FUND_WORDS: [&str; 6] = ["ETF", "UCITS", "ISHARES", "SPDR", "XTRACKERS", "SICAV"];
    let is_fund = |&&row: &&usize| {
        table.cell(row, Field::Name).split(' ').any(|word| FUND_WORDS.iter().any(|own| own.eq_ignore_ascii_case(word)))
            || table.cell(row, Field::Industry).eq_ignore_ascii_case("Exchange Traded Fund")
    };
    let funds: Vec<_> = table.rows.iter().filter(is_fund).collect();
    if let Some(&&first) = funds.first() {
        let names = listed(funds.iter().map(|&&row| quoted(table.cell(row, Field::Name))), 2);
        let message = format!(
            "kept {} listed as equity: {names}. A filter or a what-if can leave them out.",
            counted(funds.len(), "fund")
        );
        table.notes.push(Problem::new(message).at(table.grid.line(first)));
    }
    if let Some(column) = table.mapping.column(Field::AssetClass) {
        let classes = table.labels(column, |text| text);
        let unknown = listed(
            classes
                .names
                .iter()
                .filter(|name| !is_blank(name) && !Word::Equity.occurs_in(name))
                .map(|name| quoted(name)),
            4,
        );
        if !unknown.is_empty() {
            table.notes.push(
                Problem::new(format!("kept rows of {unknown}, which may not be equity. A filter can leave them out."))
                    .column(table.header(column)),
            );
        }
    }
}
