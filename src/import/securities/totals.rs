//! Rows that sum other rows. "TOTAL" alone is also a real ticker, so a label is seldom enough.

use super::classes::is_company;
use crate::import::mapping::IDENTIFIERS;
use crate::import::number;
use crate::import::table::Table;
use crate::model::{Field, Word};

/// A total of rounded figures is seldom their exact sum.
const SLACK: f64 = 0.005;
/// In a shorter list, one security may well be half of it.
const FEWEST_SUMMED: usize = 10;
const CODES: [Field; 4] = [Field::Id, Field::Ticker, Field::Isin, Field::Sedol];

fn is_near(value: f64, sum: f64) -> bool {
    (value - sum).abs() <= SLACK * value.abs()
}

/// By row of the table.
pub fn rows(table: &Table, values: &[f64]) -> Vec<bool> {
    let values: Vec<_> = values.iter().map(|value| if value.is_nan() { 0.0 } else { *value }).collect();
    let mut totals = group_rows(table, &values);
    let all: f64 = values.iter().zip(&totals).filter(|(_, is_total)| !**is_total).map(|(value, _)| value).sum();
    let columns: Vec<_> = IDENTIFIERS.iter().filter_map(|&field| table.mapping.column(field)).chain([0]).collect();
    let width = table.grid.filled(table.header_row).count();
    let informative = |row: usize| table.grid.filled(row).filter(|text| !number::is_missing(text)).count();
    let mut counts: Vec<_> = table.rows.iter().take(50).map(|&row| informative(row)).collect();
    counts.sort_unstable();
    let usual = counts.get(counts.len() / 2).copied().unwrap_or(0);
    let (mut so_far, mut section) = (0.0, 0.0);
    for ((&row, &value), is_total) in table.rows.iter().zip(&values).zip(&mut totals) {
        let labels = || {
            let cells = columns.iter().map(|&column| table.grid.cell(row, column));
            cells.filter(|text| !number::is_dashes(text) && !number::is_number(text))
        };
        let lacks = |fields: &[Field]| fields.iter().all(|&field| number::is_dashes(table.cell(row, field)));
        let is_sparse = || table.grid.filled(row).count() < width;
        let is_labelled =
            || labels().next().is_some() && labels().all(|text| Word::Total.matches(text) || text.ends_with(':'));
        *is_total |= if [so_far, section, all - value].into_iter().any(|sum| is_near(value, sum)) {
            let has_word = || labels().any(|text| Word::Total.occurs_in(text));
            let is_thin = || informative(row) * 3 <= usual * 2 && has_word() && !labels().any(is_company);
            // An index may head the list of its members, with a code of its own.
            let is_all = || {
                values.len() > FEWEST_SUMMED
                    && (value - (all - value)).abs() <= 1e-4 * value
                    && informative(row) < usual
            };
            lacks(&IDENTIFIERS)
                || is_labelled()
                || is_thin()
                || is_all()
                || (width == 2 || is_sparse()) && lacks(&[Field::Isin]) && has_word()
        } else {
            // A label in the margin, or in place of a name, on a row with nothing that a security has.
            let is_bare = || match table.mapping.first_of(&CODES) {
                Some(_) => lacks(&CODES) && lacks(&[Field::Price]),
                None => lacks(&[Field::Name]),
            };
            let has_word = || table.grid.filled(row).any(|text| Word::Total.occurs_in(text) && !is_company(text));
            lacks(&[Field::Country, Field::Sector, Field::Isin]) && is_labelled() && is_sparse()
                || is_bare() && has_word()
        };
        (so_far, section) = if *is_total { (so_far, 0.0) } else { (so_far + value, section + value) };
    }
    totals
}

/// In a list grouped by sector or country, a group's row has no code and sums the coded rows below or above it.
fn group_rows(table: &Table, values: &[f64]) -> Vec<bool> {
    let codes: Vec<_> = CODES.into_iter().filter_map(|field| table.mapping.column(field)).collect();
    let has_code = |&row: &usize| codes.iter().any(|&column| !table.grid.cell(row, column).is_empty());
    let is_coded: Vec<_> = table.rows.iter().map(has_code).collect();
    let all: f64 = values.iter().zip(&is_coded).filter(|(_, is_coded)| **is_coded).map(|(value, _)| value).sum();
    // How many rows it sums: the whole list, or the run on one side.
    let summed = |index: usize| {
        let run = |side: &mut dyn Iterator<Item = usize>| {
            let run = side.take_while(|&other| is_coded[other]);
            let (count, sum) = run.fold((0, 0.0), |(count, sum), other| (count + 1, sum + values[other]));
            if is_near(values[index], sum) { count } else { 0 }
        };
        match is_coded[index] || values[index] == 0.0 {
            true => 0,
            false if is_near(values[index], all) => values.len(),
            false => run(&mut (index + 1..values.len())).max(run(&mut (0..index).rev())),
        }
    };
    let counts: Vec<usize> = (0..values.len()).map(summed).collect();
    // In a list by size, a security with no code is often as large as its neighbour.
    let is_grouped = counts.iter().any(|&count| count > 1 && count < values.len());
    counts.into_iter().map(|count| count > usize::from(!is_grouped)).collect()
}
