//! Gives each row a unique id.

use foldhash::HashMap;

use super::infer::sample::likely_numbers;
use crate::import::Problem;
use crate::import::cells::{Read, is_blank, is_no_code};
use crate::import::mapping::{IDENTIFIERS, Mapping};
use crate::import::problem::quoted;
use crate::import::table::Table;
use crate::model::{Field, Labels, QUALIFIER, counted};

/// What tells two rows with one ticker apart, most lasting first. Row order and value are never used.
const QUALIFIERS: [Field; 5] = [Field::Isin, Field::Sedol, Field::Exchange, Field::Country, Field::Name];

/// More lines than this of one security, told apart by price alone, are a price history and not a holding.
const MOST_LINES: usize = 2;

/// In a longer list, this share of rows may repeat another with only their values to tell them apart.
const MOST_REPEATS: f64 = 0.1;

type Ids = (Labels, Vec<Problem>);

/// The columns that ids are made from.
#[derive(Clone, Copy)]
struct Keys<'a> {
    table: &'a Table<'a>,
    mapping: &'a Mapping,
}

impl<'a> Keys<'a> {
    fn cell(self, row: usize, field: Field) -> &'a str {
        self.mapping.column(field).map_or("", |column| self.table.grid.cell(row, column))
    }

    fn present(self, row: usize, field: Field) -> Option<&'a str> {
        Some(self.cell(row, field)).filter(|text| match field {
            Field::Id => !text.is_empty(),
            Field::Isin | Field::Sedol => !is_no_code(text),
            _ => !is_blank(text),
        })
    }
}

/// Where known headers suffice, the ids come from them alone: stored files name them, so no inference may change them.
pub fn unique(table: &Table, values: &[f64]) -> Read<Ids> {
    let known = Mapping(table.mapping.0.iter().copied().filter(|(field, _)| !table.inferred.contains(field)).collect());
    let suffices =
        known.first_of(&IDENTIFIERS).is_some() && known.first_of(&[Field::FloatMcap, Field::Weight]).is_some();
    let by_known = (suffices && !table.inferred.is_empty())
        .then(|| made_from(Keys { table, mapping: &known }, values, false).ok());
    by_known.flatten().map_or_else(|| made_from(Keys { table, mapping: &table.mapping }, values, false), Ok)
}

/// For rows that nothing tells apart: lots of one security are added up, and a few other repeats stay separate lines.
pub fn of_repeated_rows(table: &mut Table, values: &mut Vec<f64>) -> Option<Ids> {
    table.mapping.column(Field::Id).is_none().then(|| add_up_lots(table, values))?;
    made_from(Keys { table, mapping: &table.mapping }, values, true).ok()
}

/// Rows with the same codes and the same value for each share, as a regulator's filing has one for each manager.
fn add_up_lots(table: &mut Table, values: &mut Vec<f64>) {
    let Some(shares) = table.mapping.column(Field::Shares).map(|column| likely_numbers(table, &table.rows, column))
    else {
        return;
    };
    let (mut firsts, mut kept, mut sums, mut lots) = (HashMap::default(), Vec::new(), Vec::<f64>::new(), Vec::new());
    for (index, &row) in table.rows.iter().enumerate() {
        let (key, price) = (
            (IDENTIFIERS.map(|field| table.cell(row, field)), table.cell(row, Field::Exchange)),
            values[index] / shares[index],
        );
        let &mut (place, first_price) = firsts.entry(key).or_insert((kept.len(), price));
        // Values may be rounded to whole thousands.
        let is_same_price = (price - first_price).abs() <= 0.02 * first_price + 1.0 / shares[index];
        if place < kept.len() && is_same_price && table.grid.row(kept[place]) != table.grid.row(row) {
            sums[place] += values[index];
            lots.push(row);
        } else {
            kept.push(row);
            sums.push(values[index]);
        }
    }
    if let Some(&first) = lots.first() {
        let message = format!(
            "{} of a security that is listed earlier, and added to its value.",
            match lots.len() {
                1 => "this row is a further lot".into(),
                count => format!("{count} rows are further lots"),
            }
        );
        table.notes.push(Problem::new(message).at(table.grid.line(first)));
    }
    (table.rows, *values) = (kept, sums);
}

/// The `id` column is taken as it is. Without one, the ticker serves, and failing that the ISIN, SEDOL or name.
fn made_from(keys: Keys, values: &[f64], allows_repeats: bool) -> Read<Ids> {
    let (table, mut notes) = (keys.table, Vec::new());
    let (field, column) = keys.mapping.first_of(&IDENTIFIERS).unwrap_or((Field::Id, 0));
    let sources = if field == Field::Id { &IDENTIFIERS[..1] } else { &IDENTIFIERS[1..] };
    let base = |&row: &usize| {
        let id = sources.iter().find_map(|&field| keys.present(row, field));
        id.ok_or_else(|| {
            vec![table.problem(row, column, "this row has a value but no id. Give it one, or delete the row.".into())]
        })
    };
    let bases = table.rows.iter().map(base).collect::<Read<Vec<_>>>()?;
    let labels: Labels = bases.iter().collect();
    if labels.names.len() == bases.len() {
        return Ok((labels, notes));
    }

    let mut by_code = vec![Vec::new(); labels.names.len()];
    (0..bases.len()).for_each(|index| by_code[labels.code(index)].push(index));
    let twins = |index: usize| &by_code[labels.code(index)];
    let may_repeat = allows_repeats && (bases.len() - labels.names.len()) as f64 <= MOST_REPEATS * bases.len() as f64;
    let qualifiers = if field == Field::Id { &[][..] } else { &QUALIFIERS };
    let mut uses: HashMap<(&str, Field, &str), usize> = HashMap::default();
    for index in (0..bases.len()).filter(|&index| twins(index).len() > 1) {
        let (row, base) = (table.rows[index], bases[index]);
        for &field in qualifiers.iter().chain([&Field::Price]) {
            *uses.entry((base, field, keys.cell(row, field))).or_default() += 1;
        }
    }
    let mut ids = Vec::with_capacity(bases.len());
    for (index, (&row, &base)) in table.rows.iter().zip(&bases).enumerate() {
        let same = twins(index);
        let tells_apart = |field| keys.present(row, field).filter(|text| uses[&(base, field, *text)] == 1);
        if same.len() == 1 {
            ids.push(base.to_string());
        } else if let Some(qualifier) = qualifiers.iter().find_map(|&field| tells_apart(field)) {
            ids.push(format!("{base}{QUALIFIER}{qualifier}"));
        } else if field != Field::Id && same.len() <= MOST_LINES && tells_apart(Field::Price).is_some()
            || may_repeat
                && same.len() < 10
                && same.iter().all(|&other| other == index || values[other] != values[index])
        {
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
                "{} appears again with only its figures to tell it apart, and is kept as a separate line.",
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
    Ok((unique, notes))
}

pub fn duplicate(table: &Table, column: usize, id: &str, (a, b): (usize, usize)) -> Vec<Problem> {
    let first = table.grid.line(table.rows[a.min(b)]);
    let message = format!(
        "{} is a duplicate of the id on line {first}. Delete or merge one of the rows, or give it another id.",
        quoted(id)
    );
    vec![table.problem(table.rows[a.max(b)], column, message)]
}
