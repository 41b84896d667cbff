//! The rows that are kept though they may not be shares, and the filter that leaves them out.

use foldhash::HashSet;

use super::classes;
use crate::import::mapping::IDENTIFIERS;
use crate::import::problem::quoted;
use crate::import::table::Table;
use crate::import::{Answer, Doubt, Doubted, Filter, Problem, number};
use crate::model::{Field, Labels, listed};

/// A longer filter is no help on a command line.
const LONGEST_FLAG: usize = 300;

pub fn noted(table: &mut Table, ids: &Labels) -> Vec<Doubted> {
    let (by_row, mut all) = (classes::doubts(table), Vec::new());
    for doubt in Doubt::ALL {
        let is_doubted: Vec<_> = by_row.iter().map(|own| *own == Some(doubt)).collect();
        let Some(first) = is_doubted.iter().position(|own| *own) else { continue };
        let label = |index: usize| {
            let [name, class] = [Field::Name, Field::AssetClass].map(|field| table.cell(table.rows[index], field));
            let name = quoted(if name.is_empty() { ids.of(index) } else { name });
            if doubt == Doubt::OtherClass && !class.is_empty() { format!("{name} ({class})") } else { name }
        };
        let names = (0..is_doubted.len()).filter(|&index| is_doubted[index]).map(label).collect();
        let doubted = Doubted { doubt, names, filter: filter(table, &is_doubted) };
        let answer = doubted.filter.clone().filter(|own| own.to_string().len() <= LONGEST_FLAG).map(Answer::LeaveOut);
        let message = format!("kept {}: {}. A filter can leave them out.", doubted.what(), listed(&doubted.names, 2));
        table.notes.push(Problem::new(message).at(table.grid.line(table.rows[first])).answered_by(answer));
        all.push(doubted);
    }
    all
}

/// The shortest of those on a column whose cells tell these rows from all the others.
fn filter(table: &Table, is_doubted: &[bool]) -> Option<Filter> {
    let on = |field: Field| {
        let column = table.mapping.column(field)?;
        let cells = |wanted: bool| {
            let rows = table.rows.iter().zip(is_doubted).filter(move |(_, own)| **own == wanted);
            rows.map(move |(&row, _)| table.grid.cell(row, column))
        };
        let mut values: Vec<_> = cells(true).collect();
        values.sort_unstable();
        values.dedup();
        let lowered: HashSet<_> = values.iter().map(|text| text.to_lowercase()).collect();
        let is_clear = !values.iter().any(|text| number::is_missing(text))
            && !cells(false).any(|text| lowered.contains(&text.to_lowercase()));
        is_clear.then(|| Filter::without(&table.name(column), &values))?
    };
    let fields = IDENTIFIERS.into_iter().chain([Field::AssetClass, Field::Industry]);
    fields.filter_map(on).min_by_key(|filter| filter.to_string().len())
}
