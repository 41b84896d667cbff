//! The table of securities in a file, with its columns mapped.

use super::infer::{self, Choices};
use super::{locate, reshape};
use crate::import::mapping::{IDENTIFIERS, Mapping};
use crate::import::problem::quoted;
use crate::import::table::Table;
use crate::import::{Answer, ImportError, Problem, Source};
use crate::model::{Field, fold, listed};

/// How a weights file of ours starts.
const OWN_HEADERS: [&str; 7] = ["id", "name", "country", "sector", "parent_weight", "weight", "factor"];

/// In a file that we wrote, every row is a security, whatever it is called and whichever columns were added.
pub fn is_ours(table: &Table) -> bool {
    let is_weights = OWN_HEADERS.iter().enumerate().all(|(column, own)| fold(table.header(column)) == fold(own));
    is_weights || table.header(0) == "id" && table.headers().contains(&"in_index")
}

/// One of its columns must identify a row.
pub fn mapped_table(source: &Source) -> Result<(Table<'_>, Choices), ImportError> {
    let mut table = locate::table(source)?;
    reshape::as_one_list(&mut table).map_err(|problem| source.fail(problem))?;
    let choices = if is_ours(&table) { map_own(&mut table) } else { infer::map_columns(&mut table) };
    if let Some(fault) = table.mapping.fault(&table.headers(), &source.options).or_else(|| twice(&mut table)) {
        return Err(table.fail(vec![fault.at(table.header_line())]));
    }
    if table.mapping.first_of(&IDENTIFIERS).is_none() {
        return Err(lacking(&table, Field::Id, "an id, ticker, ISIN or name", &choices.identifiers));
    }
    Ok((table, choices))
}

/// Our own keys come first, so a user's column that was added never displaces one.
fn map_own(table: &mut Table) -> Choices {
    let headers = table.headers();
    let is_key = |field: Field, column: usize| {
        fold(headers[column]) == fold(field.key()) && (headers[column] == field.key() || column < OWN_HEADERS.len())
    };
    table.mapping = Mapping::guess(&headers, &table.source.options, |meaning, column| {
        meaning.field != Field::AssetClass && is_key(meaning.field, column)
    });
    Choices::default()
}

/// Two different columns under one header. It is a fault where the choice decides the weights, and else a note.
fn twice(table: &mut Table) -> Option<Problem> {
    let (headers, mut notes) = (table.headers(), Vec::new());
    for &(field, column) in table.mapping.0.iter().filter(|_| !is_ours(table)) {
        let differs = |&other: &usize| {
            headers[other].eq_ignore_ascii_case(headers[column])
                && !table.mapping.has_column(other)
                && table
                    .rows
                    .iter()
                    .any(|&row| ![table.grid.cell(row, column), ""].contains(&table.grid.cell(row, other)))
        };
        let is_guess = !table.source.options.columns.contains_key(&field) && !table.inferred.contains(&field);
        let Some(other) = (0..headers.len()).find(differs).filter(|_| is_guess && field != Field::Shares) else {
            continue;
        };
        if [Field::FloatMcap, Field::Weight].contains(&field) || headers[column] == field.key() {
            let answers = [column, other].map(|own| Answer::Map(field, format!("Column {}", own + 1)));
            let message = "two columns have this header, and we cannot tell which is meant.";
            return Some(Problem::new(message).column(headers[column]).answered_by(answers));
        }
        notes.push(Problem::new("two columns have this header, and the first was used.").column(headers[column]));
    }
    table.notes.extend(notes);
    None
}

pub fn lacking(table: &Table, field: Field, what: &str, answers: &[Answer]) -> ImportError {
    let headers = listed((0..table.width()).map(|column| quoted(&table.name(column))), 12);
    let key = field.key();
    let remedy = if answers.is_empty() {
        format!("Head one {key}, or map one (--map {key}=HEADER).")
    } else {
        "Which is it?".into()
    };
    let message = format!("no column clearly gives {what}. The headers are {headers}. {remedy}");
    table.fail(vec![Problem::new(message).at(table.header_line()).answered_by(answers.iter().cloned())])
}
