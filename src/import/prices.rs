//! A price history: a column a security, a row a price, or the three header rows that yfinance writes.

use std::sync::Arc;

use jiff::civil::Date;
use rayon::prelude::*;

use super::grid::Grid;
use super::number::{self, Readings};
use super::problem::quoted;
use super::table::Table;
use super::{ImportError, Problem, Report, Scale, Source, date};
use crate::model::prices::{Closes, Frequency, PriceHistory, Series};
use crate::model::{Field, counted, fold, listed};

/// How many rows from the top may be the first with a date.
const SEARCHED_ROWS: usize = 100;
const SEARCHED_COLUMNS: usize = 50;
/// Securities times dates. A long file with few prices for each could otherwise ask for terabytes.
const MOST_PRICES: usize = 50_000_000;
/// A price that is multiplied or divided by this much in one period has more likely split than moved.
const JUMP: f64 = 1.9;

/// Each list is of headers, best first.
const ADJUSTED: &[&str] = &[
    "Adj Close",
    "Adjusted close",
    "Close adj",
    "Close adjusted",
    "Adj price",
    "Adjusted price",
    "Adjusted",
    "Adj prc",
    "Total return index",
    "TOT_RETURN_INDEX_GROSS_DVDS",
];
const PLAIN: &[&str] = &[
    "Close",
    "Closing price",
    "Close price",
    "Price close",
    "Close/Last",
    "PX_LAST",
    "Last price",
    "Price",
    "Last",
    "PRC",
    "Schlusskurs",
    "Kurs",
    "Cours",
    "Prezzo",
    "Precio",
    "Value",
];
const OTHER_QUOTES: &[&str] = &["Open", "High", "Low", "Volume"];
const KEYS: &[&str] = &[
    "id",
    "Security ID",
    "Ticker",
    "Symbol",
    "Issuer ticker",
    "ISIN",
    "SEDOL",
    "CUSIP",
    "RIC",
    "Code",
    "PERMNO",
    "Security",
    "Instrument",
    "Stock",
    "Asset",
    "Name",
];
const DATES: &[&str] =
    &["Date", "Datetime", "Trade date", "Price date", "As of", "Timestamp", "Datum", "Fecha", "Data"];

fn rank(list: &[&str], header: &str) -> Option<usize> {
    let header = fold(header);
    list.iter().position(|own| fold(own) == header)
}

/// The columns that have the best header of a price, with the kind of price that it is.
fn price_columns(headers: &[&str]) -> Option<(Vec<usize>, Closes)> {
    [(ADJUSTED, Closes::Adjusted), (PLAIN, Closes::Plain)].into_iter().find_map(|(list, closes)| {
        let ranks: Vec<_> = headers.iter().map(|header| rank(list, header)).collect();
        let best = ranks.iter().flatten().min()?;
        Some(((0..ranks.len()).filter(|&column| ranks[column] == Some(*best)).collect(), closes))
    })
}

enum Shape {
    /// These columns are each one security's, named in the header.
    Wide(Vec<usize>),
    /// The first of `keys` tells the securities apart.
    Long { keys: Vec<usize>, prices: usize },
}

struct Layout {
    header_row: usize,
    first_row: usize,
    dates: usize,
    shape: Shape,
    closes: Closes,
}

impl Layout {
    fn of(grid: &Grid) -> Option<Self> {
        let is_date = |row, column| date::parse(grid.cell(row, column)) != Readings::NONE;
        let is_serial = |row, column| date::parse_cell(grid.cell(row, column)) != Readings::NONE;
        let dates_in = |row: usize| {
            let columns = || 0..grid.width(row).min(SEARCHED_COLUMNS);
            let headed = columns().filter(|&column| is_serial(row, column));
            let headed = headed.filter_map(|column| Some((rank(DATES, grid.cell(row - 1, column))?, column))).min();
            headed.map(|(_, column)| column).or_else(|| columns().find(|&column| is_date(row, column)))
        };
        // A title may hold a date too, but has no more of them below it.
        let starts_run = |row: usize| {
            Some((row, dates_in(row).filter(|&column| row + 1 == grid.len() || is_serial(row + 1, column))?))
        };
        let (first_row, dates) = (1..grid.len().min(SEARCHED_ROWS)).find_map(starts_run)?;
        Self::under_headers(grid, first_row, dates)
    }

    fn under_headers(grid: &Grid, first_row: usize, dates: usize) -> Option<Self> {
        let beside_dates = |row: usize| {
            let mut cells = grid.row(row);
            cells.get_mut(dates).into_iter().for_each(|cell| *cell = "");
            cells
        };
        // yfinance's third header row only names the column of dates.
        let mut above = (0..first_row).rev().filter(|&row| beside_dates(row).iter().any(|cell| !cell.is_empty()));
        let (lower, upper) = (above.next()?, above.next());
        let layout = |header_row, shape, closes| Some(Self { header_row, first_row, dates, shape, closes });

        let headers = beside_dates(lower);
        let mut keys: Vec<_> = (0..headers.len()).filter_map(|own| Some((rank(KEYS, headers[own])?, own))).collect();
        keys.sort_unstable();
        let prices = price_columns(&headers);
        // Among thousands of tickers, some spell such words.
        if let (false, Some((columns, closes))) = (keys.is_empty() || headers.len() > SEARCHED_COLUMNS, &prices) {
            let keys = keys.into_iter().map(|(_, column)| column).collect();
            return layout(lower, Shape::Long { keys, prices: columns[0] }, *closes);
        }
        // With two header rows, either may name the quotes and the other the securities. Merged cells are empty.
        for (quotes, names) in upper.into_iter().flat_map(|upper| [(upper, lower), (lower, upper)]) {
            let mut quotes = beside_dates(quotes);
            quotes.resize(grid.width(names).max(quotes.len()), "");
            (dates + 2..quotes.len())
                .for_each(|own| quotes[own] = [quotes[own], quotes[own - 1]][usize::from(quotes[own].is_empty())]);
            let is_named = |columns: &[usize]| columns.iter().all(|&column| !grid.cell(names, column).is_empty());
            if let Some((columns, closes)) = price_columns(&quotes).filter(|(own, _)| own.len() > 1 && is_named(own)) {
                return layout(names, Shape::Wide(columns), closes);
            }
        }
        // LOW and OPEN are tickers too, so it takes most of these to be one security's quotes.
        let is_one_security =
            headers.iter().filter(|header| rank(OTHER_QUOTES, header).is_some()).count() > 2 && prices.is_some();
        let columns: Vec<_> = (0..headers.len()).filter(|&column| !headers[column].is_empty()).collect();
        // One bad cell is named when it is read. A column of text is no price at all.
        let is_price = |&column: &usize| {
            let mut cells = (first_row..grid.len().min(first_row + 2)).map(|row| grid.cell(row, column));
            cells.any(|cell| number::is_number(cell) || is_no_price(cell))
        };
        let is_wide = !is_one_security && columns.iter().all(is_price);
        layout(lower, Shape::Wide(columns), Closes::Plain).filter(|_| is_wide)
    }
}

fn is_no_price(cell: &str) -> bool {
    number::is_missing(cell) || cell.eq_ignore_ascii_case("nan")
}

/// Whether the file has prices on many dates and no sizes, and so cannot be a snapshot.
pub fn is_one(source: &Source) -> bool {
    let is_history = |grid: &Grid| {
        let Some(Layout { header_row, first_row, dates, shape, .. }) = Layout::of(grid) else { return false };
        let varies = || (first_row..grid.len()).any(|row| grid.cell(row, dates) != grid.cell(first_row, dates));
        let is_quote = |header: &str| {
            let lists = [ADJUSTED, PLAIN, OTHER_QUOTES, KEYS, DATES];
            header.is_empty() || lists.iter().any(|list| rank(list, header).is_some()) && fold(header) != fold("Value")
        };
        match shape {
            Shape::Wide(_) => dates == 0 && varies(),
            Shape::Long { .. } => grid.row(header_row).into_iter().all(is_quote) && varies(),
        }
    };
    source.clone().for_prices().sheets().is_ok_and(|sheets| sheets.first().is_some_and(is_history))
}

pub fn read(source: &Source) -> Result<(PriceHistory, Report), ImportError> {
    let source = &source.clone().for_prices();
    let sheets = source.sheets().map_err(|problem| source.fail(problem))?;
    let is_wanted = |grid: &Grid| source.options.sheet.is_none() || grid.sheet == source.options.sheet;
    let found = sheets.into_iter().filter(is_wanted).find_map(|grid| Some((Layout::of(&grid)?, grid)));
    let Some((Layout { header_row, first_row, dates, shape, closes }, grid)) = found else {
        return Err(source.fail(Problem::new(
            "it is not a price history. Give a column of dates and a column of prices for each security, headed by \
             its id, ISIN or ticker; or the columns date, ticker and close, with a row for each price.",
        )));
    };
    let is_dated = |row: &usize| date::parse_cell(grid.cell(*row, dates)) != Readings::NONE;
    let last_row = (first_row..grid.len()).rfind(is_dated).unwrap_or(first_row);
    let footer: Vec<_> = (last_row + 1..grid.len()).collect();
    let mut table = Table::at(source, grid, header_row, (first_row..=last_row).collect());
    table.is_nan_a_gap = true;
    table.note_rows(&footer, "row", "below the last date");
    check_widths(&table)?;

    let read = days(&table, dates).and_then(|(calendar, places)| {
        let series = match shape {
            Shape::Wide(columns) => wide(&table, &columns, &calendar, &places),
            Shape::Long { keys, prices } => {
                table.mapping.0.push((Field::Price, prices));
                long(&table, &keys, prices, &calendar, &places)
            }
        };
        Ok((calendar, series?))
    });
    let (calendar, mut series) = read.map_err(|problems| table.fail(problems))?;
    table.notes.extend(settle_zeros(&mut series));
    table.notes.extend(jumps(&series, &calendar).filter(|_| closes == Closes::Plain));
    let securities = counted(series.len(), "security");
    let history = PriceHistory::new(calendar, series, closes);
    let [first, .., last] = history.dates() else {
        return Err(table.fail(vec![Problem::new("it has prices on fewer than two dates. Give a longer history.")]));
    };
    let frequency = Frequency::of(history.dates()).name();
    let about = format!("{frequency} prices of {securities}, from {first} to {last}. {}", closes.about_dividends());
    table.notes.insert(0, Problem::new(about));
    Ok((history, table.into_report()))
}

type Read<T> = Result<T, Vec<Problem>>;

/// A stray separator would move every later price to the wrong security.
fn check_widths(table: &Table) -> Result<(), ImportError> {
    let width = table.grid.width(table.header_row);
    let is_too_wide = |&&row: &&usize| (width..table.grid.width(row)).any(|own| !table.grid.cell(row, own).is_empty());
    table.rows.iter().find(is_too_wide).map_or(Ok(()), |&row| {
        let message = "this row has more cells than the header. Look for a stray separator, or name the column.";
        Err(table.fail(vec![Problem::new(message).at(table.grid.line(row))]))
    })
}

/// The dates in order, and each row's place among them.
fn days(table: &Table, column: usize) -> Read<(Vec<Date>, Vec<usize>)> {
    let dated = |(date, &row): (Option<Date>, &usize)| {
        date.ok_or_else(|| vec![table.problem(row, column, "this row has no date. Give it one, or delete it.".into())])
    };
    let days = table.dates(column)?.into_iter().zip(&table.rows).map(dated).collect::<Read<Vec<_>>>()?;
    let calendar = Vec::from_iter(days.iter().copied().collect::<std::collections::BTreeSet<_>>());
    let places = days.iter().map(|day| calendar.partition_point(|own| own < day)).collect();
    Ok((calendar, places))
}

fn prices(table: &Table, column: usize) -> Read<Vec<f64>> {
    let prices = table.numbers(column, Scale::Plain)?;
    prices.iter().position(|price| *price < 0.0).map_or(Ok(()), |index| {
        let row = table.rows[index];
        let message = format!(
            "{} is negative, and so no price. Give prices and not returns, or empty the cell.",
            quoted(table.grid.cell(row, column))
        );
        Err(vec![table.problem(row, column, message)])
    })?;
    Ok(prices)
}

/// Sets a price, unless the security has another on that date.
fn put(table: &Table, slot: &mut f64, price: f64, (index, column): (usize, usize), date: Date) -> Read<()> {
    if !price.is_nan() && !slot.is_nan() && *slot != price {
        let message = format!("this security already has another price on {date}. Keep one price for each date.");
        return Err(vec![table.problem(table.rows[index], column, message)]);
    }
    *slot = slot.max(price);
    Ok(())
}

fn wide(table: &Table, columns: &[usize], calendar: &[Date], places: &[usize]) -> Read<Vec<Series>> {
    let mut seen = foldhash::HashSet::default();
    if let Some(&twice) = columns.iter().find(|&&column| !seen.insert(table.header(column))) {
        let message = "two columns have this header. Rename or delete one.".into();
        return Err(vec![table.problem(table.header_row, twice, message)]);
    }
    check_size(columns.len(), calendar.len())?;
    let series = |&column: &usize| {
        let mut own = Series { keys: vec![table.header(column).into()], prices: vec![f64::NAN; calendar.len()] };
        for (index, (price, &place)) in prices(table, column)?.into_iter().zip(places).enumerate() {
            put(table, &mut own.prices[place], price, (index, column), calendar[place])?;
        }
        Ok(own)
    };
    // Collected whole, so that the fault that is told is always the first.
    columns.par_iter().map(series).collect::<Vec<_>>().into_iter().collect()
}

fn long(table: &Table, keys: &[usize], column: usize, calendar: &[Date], places: &[usize]) -> Read<Vec<Series>> {
    let names = table.labels(keys[0], |text| text);
    check_size(names.names.len(), calendar.len())?;
    let mut series = vec![Series { keys: Vec::new(), prices: vec![f64::NAN; calendar.len()] }; names.names.len()];
    for (index, (price, &place)) in prices(table, column)?.into_iter().zip(places).enumerate() {
        let (row, own) = (table.rows[index], &mut series[names.code(index)]);
        if names.of(index).is_empty() {
            return Err(vec![table.problem(
                row,
                keys[0],
                "this row names no security. Name one, or delete it.".into(),
            )]);
        }
        put(table, &mut own.prices[place], price, (index, column), calendar[place])?;
        for key in keys.iter().map(|&column| table.grid.cell(row, column)).filter(|key| !number::is_dashes(key)) {
            if own.keys.len() < 2 * keys.len() && own.keys.iter().all(|known| **known != *key) {
                own.keys.push(Arc::from(key));
            }
        }
    }
    Ok(series)
}

fn check_size(securities: usize, dates: usize) -> Read<()> {
    if securities.saturating_mul(dates) <= MOST_PRICES {
        return Ok(());
    }
    let (securities, dates) = (counted(securities, "security"), counted(dates, "date"));
    Err(vec![Problem::new(format!(
        "{securities} on {dates} pass the limit of 50,000,000 prices. Give fewer of either."
    ))])
}

/// Files fill their gaps with zeros, so only one that ends a security's prices is believed.
fn settle_zeros(series: &mut [Series]) -> Option<Problem> {
    let mut lost = Vec::new();
    for own in series {
        let end = own.prices.iter().rposition(|price| *price > 0.0).map(|last| last + 1);
        let end = end.filter(|&end| own.prices.get(end) == Some(&0.0));
        lost.extend(end.and(own.keys.first()).cloned());
        for (_, price) in
            own.prices.iter_mut().enumerate().filter(|(place, price)| **price == 0.0 && Some(*place) != end)
        {
            *price = f64::NAN;
        }
    }
    let names = listed(&lost, 4);
    (!lost.is_empty()).then(|| {
        Problem::new(format!(
            "a price of 0 is taken as a total loss, for {names}. If it means no price, empty the cells."
        ))
    })
}

/// Over a month or more, a price may well halve or double by itself.
fn jumps(series: &[Series], calendar: &[Date]) -> Option<Problem> {
    let jump = |own: &Series| {
        let is_jump = |pair: &[f64]| pair[1] > 0.0 && (pair[1] / pair[0]).max(pair[0] / pair[1]) > JUMP;
        Some(format!("{} on {}", own.keys.first()?, calendar[own.prices.windows(2).position(is_jump)? + 1]))
    };
    let is_frequent = matches!(Frequency::of(calendar), Frequency::Daily | Frequency::Weekly);
    let jumps = listed(series.iter().filter(|_| is_frequent).filter_map(jump), 4);
    (!jumps.is_empty()).then(|| {
        Problem::new(format!(
            "a price halves or doubles at once, as at a split: {jumps}. A split would count as a return, so give adjusted closes."
        ))
    })
}
