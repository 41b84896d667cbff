//! Tells shares from cash, bonds, derivatives and funds.

use rayon::prelude::*;

use super::infer::codes::has_isin_shape;
use super::infer::fit::is_class;
use crate::import::cells::{is_blank, is_no_code};
use crate::import::cues::{Cue, Cues};
use crate::import::mapping::IDENTIFIERS;
use crate::import::table::Table;
use crate::import::{Doubt, date, number};
use crate::model::{Country, Field, Sector, Word, fold, words};

/// The currencies whose bare code is never a company's name.
const MAJOR_CURRENCIES: [&str; 5] = ["USD", "EUR", "GBP", "JPY", "CHF"];

/// By row, what a column says of it, unless its cell is empty.
fn verdicts(table: &Table, field: Field, verdict: fn(&str) -> bool) -> impl Fn(usize) -> Option<bool> + Sync {
    let decided = |text: &str| (!is_blank(text) && !Word::Placeholder.matches(text)).then(|| verdict(text));
    let by_row = table.mapping.column(field).map(|column| table.labels(column, |text| text).decode(decided));
    move |index| by_row.as_ref()?[index]
}

/// By the asset class if there is one. Otherwise by the sector, and by the name.
pub fn non_equity_rows(table: &Table) -> Vec<bool> {
    let by_class = verdicts(table, Field::AssetClass, |class| {
        Word::NonEquity.occurs_in(class) || Word::OtherClassCode.matches(class)
    });
    let is_known_class = verdicts(table, Field::AssetClass, is_class);
    // A column that only seems to give the class, and finds nothing but equity, does not overrule the names.
    let is_telling = !table.inferred.contains(&Field::AssetClass)
        || (0..table.rows.len()).any(|index| by_class(index) == Some(true));
    let by_sector = verdicts(table, Field::Sector, |sector| Word::NonEquity.matches(sector));
    let is_unknown_sector = verdicts(table, Field::Sector, |sector| Sector::named(sector).is_none());
    let has_sectors = table.mapping.column(Field::Sector).is_some();
    let flags: Vec<_> = (0..table.width()).filter(|&column| is_flag_of_other_class(table.header(column))).collect();
    let is_other = |(index, &row): (usize, &usize)| {
        let [name, ticker, isin] = [Field::Name, Field::Ticker, Field::Isin].map(|field| table.cell(row, field));
        let is_set = |text: &str| Word::yes_or_no(text) == Some(true) || Word::NonEquity.matches(text);
        let lacks_ticker = match table.mapping.column(Field::Ticker) {
            Some(_) => is_blank(ticker),
            None => table.mapping.column(Field::Isin).is_some() && is_no_code(table.cell(row, Field::Sedol)),
        };
        let by_name = || {
            // Rights and warrants expire too, but have a SEDOL.
            let is_future =
                || is_future(name) || date::ends_with_expiry(name) && is_no_code(table.cell(row, Field::Sedol));
            let is_unnamed_cash = || {
                IDENTIFIERS.iter().all(|&field| is_blank(table.cell(row, field))) && table.grid.filled(row).any(is_cash)
            };
            ticker.starts_with("CASH_")
                || words(ticker).nth(1).is_some() && Word::Money.occurs_in(ticker) && is_cash(ticker)
                || has_sectors && words(name).any(|word| Word::CashFund.matches(word))
                || is_money_fund(name, ticker)
                || is_only_an_amount(table, row)
                || lacks_ticker
                    && !has_isin_shape(isin)
                    && !is_company(name)
                    && name.split_once(' ').is_some_and(|(_, rest)| Word::NonEquity.occurs_in(rest))
                || (!has_isin_shape(isin) || lacks_quantity(table, row))
                    && (is_cash(name)
                        || name.contains(' ') && Word::NonEquity.matches(name)
                        || is_currency(name)
                        || is_future()
                        || is_unnamed_cash())
        };
        flags.iter().any(|&column| is_set(table.grid.cell(row, column)))
            || by_class(index).filter(|_| is_telling && is_known_class(index) == Some(true)).unwrap_or_else(|| {
                by_sector(index).map_or_else(by_name, |is_other| {
                    is_other || is_unknown_sector(index) == Some(true) && is_money_fund(name, ticker)
                })
            })
    };
    table.rows.par_iter().enumerate().map(is_other).collect()
}

fn lacks_quantity(table: &Table, row: usize) -> bool {
    let is_filled = |row: usize| !number::is_missing(table.cell(row, Field::Shares));
    table.mapping.column(Field::Shares).is_some()
        && !is_filled(row)
        && table.rows.iter().take(10).filter(|&&own| is_filled(own)).count() > 5
}

/// In a list of holdings, a row with no ticker whose units are worth 1 each, or that has nothing but a name and a value.
fn is_only_an_amount(table: &Table, row: usize) -> bool {
    let lacks = |fields: &[Field]| fields.iter().all(|&field| is_no_code(table.cell(row, field)));
    let figure = |field| table.written(row, table.mapping.column(field)?).readings.0.into_iter().flatten().next();
    let is_at_par = || {
        let is_unlisted = table.mapping.column(Field::Ticker).is_some() || lacks(&[Field::Sedol]);
        let figures = figure(Field::Shares).zip(figure(Field::FloatMcap));
        is_unlisted && figures.is_some_and(|(shares, value)| shares > 100.0 && (shares - value).abs() <= 1.0)
    };
    let is_bare = || lacks_quantity(table, row) && lacks(&[Field::Sedol, Field::Price, Field::Country]);
    table.mapping.column(Field::Shares).is_some()
        && lacks(&[Field::Id, Field::Ticker, Field::Isin])
        && !is_company(table.cell(row, Field::Name))
        && (is_at_par() || is_bare())
}

fn is_flag_of_other_class(header: &str) -> bool {
    ["putcall", "optiontype", "moneymarketflag", "iscash", "cashflag"].contains(&fold(header).as_str())
}

/// A name made only of words for money, as "EUR CASH" is and "Dollar General" is not.
fn is_cash(name: &str) -> bool {
    let is_money = |word| Word::CashName.matches(word);
    words(name).all(|word| is_money(word) || Word::CashFiller.matches(word) || number::is_currency(word))
        && words(name).any(is_money)
}

/// A currency with its country, as "Indian Rupee" and "Kuwait Dinar" are and "Rand Capital" is not.
fn is_currency(name: &str) -> bool {
    if MAJOR_CURRENCIES.contains(&name) {
        return true;
    }
    let is_unit = |word: &str| Word::CurrencyName.matches(word);
    let is_origin = |word: &str| Word::CashFiller.matches(word) || word.len() > 3 && Country::named(word).is_known();
    let is_incidental =
        |word: &str| is_unit(word) || is_origin(word) || number::is_currency(word) || Word::CashName.matches(word);
    words(name).any(is_unit) && words(name).any(is_origin) && words(name).all(is_incidental)
}

fn is_future(name: &str) -> bool {
    let has_expiry = || name.contains(|c: char| c.is_ascii_digit());
    words(name).skip(1).any(|word| Word::Future.matches(word)) && has_expiry() && !is_company(name)
}

/// American money funds have tickers of five letters that end so.
fn has_money_ticker(ticker: &str) -> bool {
    ticker.len() == 5 && ticker.ends_with("XX")
}

/// A word for money with one for a fund, as "Treasury Obligations" has and "Treasury Wine" has not.
fn is_money_fund(name: &str, ticker: &str) -> bool {
    words(name).any(|word| Word::Money.matches(word))
        && (has_money_ticker(ticker) || words(name).any(|word| Word::MoneyVehicle.matches(word)) && !is_company(name))
}

/// It ends in a legal form, and is no fund all the same.
pub fn is_company(name: &str) -> bool {
    words(name).next_back().is_some_and(|word| Word::CompanyForm.matches(word)) && !Word::Fund.occurs_in(name)
}

/// By row, why one that is kept may not be a share.
pub fn doubts(table: &Table) -> Vec<Option<Doubt>> {
    let by_industry = verdicts(table, Field::Industry, |industry| Word::Fund.matches(industry));
    let is_fund_class = verdicts(table, Field::AssetClass, |class| Word::Fund.occurs_in(class));
    let is_unknown_class = verdicts(table, Field::AssetClass, |class| !Word::Equity.occurs_in(class));
    // A second classification may be finer than the one that decided.
    let is_class =
        |&column: &usize| !table.mapping.has_column(column) && Cues::of(table.header(column)).has(Cue::Class);
    let finer = (0..table.width())
        .filter(is_class)
        .map(|column| table.labels(column, |text| text).decode(|text| Word::Fund.matches(text)));
    let finer: Vec<_> = finer.filter(|is_fund| is_fund.contains(&false)).collect();
    let label = table.mapping.first_of(&[Field::Name, Field::Id, Field::Ticker]);
    let doubt = |(index, &row): (usize, &usize)| {
        let [name, ticker] = [Field::Name, Field::Ticker].map(|field| table.cell(row, field));
        let (mut is_fund, mut has_money) = (false, false);
        for word in words(name) {
            (is_fund, has_money) = (is_fund || Word::FundName.matches(word), has_money || Word::Money.matches(word));
        }
        // With no name to go by, CASH may be a ticker.
        let is_bare_cash =
            || label.is_some_and(|(field, column)| field != Field::Name && is_cash(table.grid.cell(row, column)));
        let has_coupon = || name.contains('%') && name.contains('/');
        if has_money_ticker(ticker)
            || has_money && is_money_fund(name, ticker)
            || is_unknown_class(index).is_none() && is_bare_cash()
        {
            Some(Doubt::Cash)
        } else if is_fund
            || finer.iter().any(|is_fund| is_fund[index])
            || [by_industry(index), is_fund_class(index)].contains(&Some(true))
        {
            Some(Doubt::Fund)
        } else {
            is_unknown_class(index).unwrap_or_else(has_coupon).then_some(Doubt::OtherClass)
        }
    };
    table.rows.par_iter().enumerate().map(doubt).collect()
}
