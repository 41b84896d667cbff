//! Tells shares from cash, bonds, derivatives and funds.

use rayon::prelude::*;

use super::fit::is_isin;
use crate::import::cells::{is_blank, is_no_code};
use crate::import::problem::quoted;
use crate::import::table::Table;
use crate::import::{Problem, date, number};
use crate::model::{Field, Word, counted, listed, words};

/// By the asset class if there is one. Otherwise by the sector, or by the name of a row that has no sector.
pub fn non_equity_rows(table: &Table) -> Vec<bool> {
    let verdicts = |field, verdict: fn(&str) -> bool| {
        let decided = |text: &str| (!is_blank(text) && !Word::Placeholder.matches(text)).then(|| verdict(text));
        table.mapping.column(field).map(|column| table.labels(column, |text| text).decode(decided))
    };
    let by_class = verdicts(Field::AssetClass, |class| Word::NonEquity.occurs_in(class));
    let by_sector = verdicts(Field::Sector, |sector| Word::NonEquity.matches(sector));
    let is_other = |(index, &row): (usize, &usize)| {
        let by_kind = [&by_class, &by_sector].into_iter().flatten().find_map(|verdicts| verdicts[index]);
        by_kind.unwrap_or_else(|| {
            let (name, isin) = (table.cell(row, Field::Name), table.cell(row, Field::Isin));
            let is_money_fund = || by_sector.is_some() && words(name).any(|word| Word::CashFund.matches(word));
            // Rights and warrants expire too, but have a SEDOL.
            let is_future = || date::ends_with_expiry(name) && is_no_code(table.cell(row, Field::Sedol));
            table.cell(row, Field::Ticker).starts_with("CASH_")
                || is_money_fund()
                || !is_isin(isin) && (is_cash(name) || is_future())
        })
    };
    table.rows.par_iter().enumerate().map(is_other).collect()
}

/// A name made only of words for money, as "EUR CASH" is and "Dollar General" is not.
fn is_cash(name: &str) -> bool {
    let is_money = |word| Word::CashName.matches(word);
    words(name).all(|word| is_money(word) || Word::CashFiller.matches(word) || number::is_currency(word))
        && words(name).any(is_money)
}

/// Notes the rows that are kept, though they may not be shares.
pub fn flag_doubtful(table: &mut Table) {
    let industries = table.mapping.column(Field::Industry);
    let by_industry =
        industries.map(|column| table.labels(column, |text| text).decode(|text| Word::Fund.matches(text)));
    let is_fund = |&(index, &row): &(usize, &usize)| {
        by_industry.as_ref().is_some_and(|is_fund| is_fund[index])
            || words(table.cell(row, Field::Name)).any(|word| Word::FundName.matches(word))
    };
    let funds: Vec<_> = table.rows.par_iter().enumerate().filter(is_fund).map(|(_, &row)| row).collect();
    if let Some(&first) = funds.first() {
        let label = |row| [Field::Name, Field::Ticker, Field::Id].map(|field| table.cell(row, field));
        let names = funds.iter().filter_map(|&row| label(row).into_iter().find(|text| !text.is_empty())).map(quoted);
        let message = format!(
            "kept {} listed as equity: {}. A filter or a what-if can leave them out.",
            counted(funds.len(), "fund"),
            listed(names, 2)
        );
        table.notes.push(Problem::new(message).at(table.grid.line(first)));
    }
    if let Some(column) = table.mapping.column(Field::AssetClass) {
        let classes = table.labels(column, |text| text);
        let unknown = classes.names.iter().filter(|name| !is_blank(name) && !Word::Equity.occurs_in(name));
        let unknown = listed(unknown.map(|name| quoted(name)), 4);
        if !unknown.is_empty() {
            let message = format!("kept rows of {unknown}, which may not be equity. A filter can leave them out.");
            table.notes.push(Problem::new(message).column(table.header(column)));
        }
    } else if let (None, Some((_, column))) =
        (table.mapping.column(Field::Name), table.mapping.first_of(&[Field::Id, Field::Ticker]))
    {
        // With no name to go by, CASH may be a ticker.
        if let Some(&row) = table.rows.iter().find(|&&row| is_cash(table.grid.cell(row, column))) {
            let id = quoted(table.grid.cell(row, column));
            table.notes.push(table.problem(
                row,
                column,
                format!("kept {id} as a security. If it is cash, filter it out."),
            ));
        }
    }
}
