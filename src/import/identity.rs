//! Gives each row a unique id.

use foldhash::HashMap;

use super::Problem;
use super::cells::{Read, is_blank, is_no_code};
use super::mapping::IDENTIFIERS;
use super::problem::quoted;
use super::table::Table;
use crate::model::{Field, Labels, QUALIFIER, counted};

/// What tells two rows with one ticker apart, most lasting first. Row order and value are never used.
const QUALIFIERS: [Field; 5] = [Field::Isin, Field::Sedol, Field::Exchange, Field::Country, Field::Name];

/// More lines than this of one security, told apart by price alone, are a price history and not a holding.
const MOST_LINES: usize = 2;

fn present<'a>(table: &'a Table, row: usize, field: Field) -> Option<&'a str> {
    Some(table.cell(row, field)).filter(|text| match field {
        Field::Id => !text.is_empty(),
        Field::Isin | Field::Sedol => !is_no_code(text),
        _ => !is_blank(text),
    })
}

/// The `id` column is taken as it is. Without one, the ticker serves, and failing that the ISIN, SEDOL or name.
pub fn ids(table: &Table, values: &[f64], notes: &mut Vec<Problem>) -> Read<Labels> {
    let (field, column) = table.mapping.first_of(&IDENTIFIERS).unwrap_or((Field::Id, 0));
    let sources = if field == Field::Id { &IDENTIFIERS[..1] } else { &IDENTIFIERS[1..] };
    let base = |&row: &usize| {
        let id = sources.iter().find_map(|&field| present(table, row, field));
        id.ok_or_else(|| {
            vec![table.problem(row, column, "this row has a value but no id. Give it one, or delete the row.".into())]
        })
    };
    let bases = table.rows.iter().map(base).collect::<Read<Vec<_>>>()?;
    let labels: Labels = bases.iter().collect();
    if labels.names.len() == bases.len() {
        return Ok(labels);
    }

    let mut by_code = vec![Vec::new(); labels.names.len()];
    (0..bases.len()).for_each(|index| by_code[labels.code(index)].push(index));
    let twins = |index: usize| &by_code[labels.code(index)];
    let date = |index: usize| table.cell(table.rows[index], Field::AsOf);
    if let Some(index) = (0..bases.len()).find(|&index| date(index) != date(twins(index)[0])) {
        let (id, date) = (quoted(bases[index]), date(index));
        let message = format!(
            "{id} is a duplicate with another date. Keep one date (--filter \"as_of={date}\"), or give each its own file."
        );
        return Err(vec![table.problem(table.rows[index], column, message)]);
    }
    let qualifiers = if field == Field::Id { &[][..] } else { &QUALIFIERS };
    let mut uses: HashMap<(&str, Field, &str), usize> = HashMap::default();
    for index in (0..bases.len()).filter(|&index| twins(index).len() > 1) {
        let (row, base) = (table.rows[index], bases[index]);
        for &field in qualifiers.iter().chain([&Field::Price]) {
            *uses.entry((base, field, table.cell(row, field))).or_default() += 1;
        }
    }
    let mut ids = Vec::with_capacity(bases.len());
    for (index, (&row, &base)) in table.rows.iter().zip(&bases).enumerate() {
        let same = twins(index);
        let tells_apart = |field| present(table, row, field).filter(|text| uses[&(base, field, *text)] == 1);
        if same.len() == 1 {
            ids.push(base.to_string());
        } else if let Some(qualifier) = qualifiers.iter().find_map(|&field| tells_apart(field)) {
            ids.push(format!("{base}{QUALIFIER}{qualifier}"));
        } else if field != Field::Id && same.len() <= MOST_LINES && tells_apart(Field::Price).is_some() {
            // Funds do hold two lines of one stock, such as a frozen one beside a traded one.
            let rank = same
                .iter()
                .filter(|&&other| {
                    (values[other], table.cell(table.rows[other], Field::Price))
                        > (values[index], table.cell(row, Field::Price))
                })
                .count();
            ids.push(if rank == 0 { base.into() } else { format!("{base}{QUALIFIER}{}", rank + 1) });
            let message = format!(
                "{} appears again with only its price to tell it apart, and is kept as a separate line.",
                quoted(base)
            );
            notes.extend((rank > 0).then(|| table.problem(row, column, message)));
        } else {
            let is_alike = |other: usize| {
                qualifiers.iter().all(|&field| table.cell(table.rows[other], field) == table.cell(row, field))
            };
            let other = same
                .iter()
                .copied()
                .filter(|&other| other != index)
                .min_by_key(|&other| !is_alike(other))
                .unwrap_or(index);
            return Err(duplicate(table, column, base, (index, other)));
        }
    }
    let unique: Labels = ids.iter().collect();
    let mut seen = vec![None; unique.names.len()];
    if let Some(pair) = (0..ids.len()).find_map(|index| Some((index, seen[unique.code(index)].replace(index)?))) {
        return Err(duplicate(table, column, &ids[pair.0], pair));
    }
    if let Some(example) = ids.iter().zip(&bases).find(|(id, base)| id != base) {
        let repeated = counted(by_code.iter().filter(|same| same.len() > 1).count(), "repeated ticker");
        notes.push(Problem::new(format!("told apart {repeated}, as in {}.", quoted(example.0))));
    }
    Ok(unique)
}

pub fn duplicate(table: &Table, column: usize, id: &str, (a, b): (usize, usize)) -> Vec<Problem> {
    let first = table.grid.line(table.rows[a.min(b)]);
    let message = format!(
        "{} is a duplicate of the id on line {first}. Delete or merge one of the rows, or give it another id.",
        quoted(id)
    );
    vec![table.problem(table.rows[a.max(b)], column, message)]
}
