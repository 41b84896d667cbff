//! Country indicators: our own long format, and the World Bank's downloads as they come.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use super::headers::find_other;
use super::problem::quoted;
use super::table::Table;
use super::{ImportError, Problem, Report, Scale, Source, number};
use crate::model::{Country, Indicator, Indicators, Observation, Vocabulary, listed, trimmed};

const NAME: &str = "country";
const CODE: &str = "country_code";
const SERIES: &str = "indicator_code";
const YEAR: &str = "year";
const VALUE: &str = "value";

/// `1960`, also with a thousands mark or as the start of a date, or DataBank's `1960 [YR1960]`.
fn year_in(text: &str) -> Option<i16> {
    let leading = text.trim_start_matches("YR").split([' ', '.', '-']).next()?.parse().ok();
    let mut years = number::parse(text).readings.0.into_iter().chain([leading]).flatten();
    years.find(|year| (1900.0..2200.0).contains(year) && year.fract() == 0.0).map(|year| year as i16)
}

/// By our key, or the World Bank's code or name. Its newer portal puts `WB_WDI_` before the code.
fn series_named(text: &str) -> Option<Indicator> {
    static NAMES: LazyLock<Vocabulary> =
        LazyLock::new(|| Vocabulary::parse(include_str!("../../assets/vocabulary/series.txt")));
    Indicator::named(text.trim_start_matches("WB_WDI_")).or_else(|| Indicator::named(NAMES.name(NAMES.find(text)?)))
}

/// The World Bank's API calls the year a date.
fn find_column(headers: &[&str], column: &str) -> Option<usize> {
    find_other(headers, column).or_else(|| headers.iter().position(|header| column == YEAR && *header == "date"))
}

/// The country of a column, as in `Kenya [KEN]`.
fn country_in(header: &str) -> Option<Country> {
    let parts =
        header.split(['[', ']']).map(str::trim).flat_map(|part| part.split(" - ")).filter(|part| part.len() > 2);
    parts.map(Country::named).find(Country::is_known)
}

/// A column of one series, as in `Rural population (%) [SP.RUR.TOTL.ZS]`.
fn series_in(header: &str) -> Option<Indicator> {
    series_named(header).or_else(|| header.split(['[', ']']).find_map(series_named))
}

/// The year of a column, as in `2024`, or `Kenya [KEN] - 2024 [YR2024]`.
fn year_heading(header: &str) -> Option<i16> {
    year_in(header).or_else(|| year_in(header.rsplit_once("[YR")?.1.get(..4)?))
}

/// Each of the country, the series and the year has a column of its own, or is given by the headers of the values.
fn value_columns(headers: &[&str]) -> Vec<usize> {
    let has = |column| find_column(headers, column).is_some();
    let (has_country, has_series, has_year) = (has(NAME) || has(CODE), has(SERIES), has(YEAR));
    if let (true, Some(value)) = (has_country && has_series && has_year, find_column(headers, VALUE)) {
        return vec![value];
    }
    let gives_the_rest = |header: &str| {
        (has_series || series_in(header).is_some())
            && (has_year && !(has_country && has_series) || year_heading(header).is_some())
            && (has_country || country_in(header).is_some())
    };
    (0..headers.len())
        .filter(|&column| (has_country || has_series || has_year) && gives_the_rest(headers[column]))
        .collect()
}

pub(super) fn header_score(headers: &[&str]) -> usize {
    if value_columns(headers).is_empty() { 0 } else { 3 }
}

pub fn read(source: &Source) -> Result<(Indicators, Report), ImportError> {
    let mut table = Table::find(source, header_score)?;
    let headers = table.headers();
    if header_score(&headers) == 0 {
        let message = format!(
            "these are not indicators. Give the columns country, indicator, year and value, or a World Bank download. The headers are {}.",
            listed(table.grid.filled(table.header_row).map(quoted), 8)
        );
        return Err(table.fail(vec![Problem::new(message).at(table.header_line())]));
    }
    let [name, code, series, year] = [NAME, CODE, SERIES, YEAR].map(|column| find_column(&headers, column));
    let value_columns = value_columns(&headers);
    table.trim_footer(|grid, row| value_columns.iter().any(|&column| number::is_number(grid.cell(row, column))));
    table.check_widths()?;
    if let Some(series) = series {
        keep_known_series(&mut table, series)?;
    }

    let mut indicators = Indicators::default();
    let mut largest = BTreeMap::new();
    let country_of = |row: usize| {
        let countries = [name, code].into_iter().flatten().map(|column| Country::named(table.grid.cell(row, column)));
        countries.min_by_key(|country| !country.is_known())
    };
    let countries: Vec<_> = table.rows.iter().map(|&row| country_of(row)).collect();
    for &column in &value_columns {
        let values = table.numbers(column, Scale::Plain).map_err(|problems| table.fail(problems))?;
        let own_country = country_in(table.header(column));
        for ((&row, value), country) in
            table.rows.iter().zip(values).zip(&countries).filter(|((_, value), _)| !value.is_nan())
        {
            let fail = |column, message| table.fail(vec![table.problem(row, column, message)]);
            let text = table.grid.cell(row, column);
            let indicator = series
                .map_or_else(|| series_in(table.header(column)), |series| series_named(table.grid.cell(row, series)));
            let (Some(indicator), Some(country)) = (indicator, country.as_ref().or(own_country.as_ref())) else {
                continue;
            };
            if name.or(code).is_some()
                && [name, code].into_iter().flatten().all(|column| table.grid.cell(row, column).is_empty())
            {
                return Err(fail(name.or(code).unwrap_or(column), "this row has no country. Give it one.".into()));
            }
            let largest = largest.entry(indicator).or_insert(0.0);
            let written_year = year.map_or(table.header(column), |year| table.grid.cell(row, year));
            let year = year_heading(written_year).ok_or_else(|| {
                fail(year.unwrap_or(column), format!("{} is not a year. Write it as 2024.", quoted(written_year)))
            })?;
            let value = if indicator.is_percent() && (text.ends_with('%') || text.ends_with("bp")) {
                value * 100.0
            } else {
                value
            };
            *largest = value.max(*largest);
            if value < 0.0 || indicator.is_percent() && value > 100.5 {
                return Err(fail(
                    column,
                    format!(
                        "{} is out of range for {}. Shares are in percent, from 0 to 100.",
                        quoted(text),
                        indicator.key()
                    ),
                ));
            }
            if let Some(other) = indicators
                .insert(indicator, country.clone(), Observation { year, value })
                .filter(|other| *other != value)
            {
                let what = format!("{} for {} in {year}", indicator.key(), country.name());
                return Err(fail(
                    column,
                    format!("{what} is given twice, as {} and as {text}. Delete one.", trimmed(other, 6)),
                ));
            }
        }
    }
    // Weights in a world index are often all below 1%; shares of a population are not.
    largest.retain(|indicator, largest| *largest <= 1.0 && *indicator != Indicator::AcwiWeight);
    if !largest.is_empty() {
        let keys = listed(largest.keys().map(|indicator| indicator.key()), 5);
        let message = format!(
            "no value of {keys} is above 1. They are read as percent; if they are fractions, write 0.25 as 25."
        );
        table.notes.push(Problem::new(message));
    }
    // The World Bank's files list regions too, which are no fault.
    let unknown = countries.iter().flatten().filter(|country| !country.is_known() && code.is_none());
    let unknown = listed(unknown.map(Country::name).collect::<BTreeSet<_>>(), 5);
    if !unknown.is_empty() {
        table.notes.push(Problem::new(format!(
            "not recognised as countries, and so matched only by this spelling: {unknown}."
        )));
    }
    Ok((indicators, table.into_report()))
}

fn keep_known_series(table: &mut Table, column: usize) -> Result<(), ImportError> {
    let (known, others): (Vec<_>, Vec<_>) =
        table.rows.iter().partition(|&&row| series_named(table.grid.cell(row, column)).is_some());
    if let (true, Some(&row)) = (known.is_empty(), others.first()) {
        let code = table.grid.cell(row, column);
        let as_share = Indicator::named(&format!("{code}.ZS"))
            .or(Indicator::named(&format!("{code}.TO.ZS")))
            .and_then(Indicator::series_code);
        let message = match as_share {
            Some(share) => {
                format!("the series {code} is a head count, not a percentage. Download {share} in its place.")
            }
            None => {
                let wanted = Indicator::ALL.map(|known| {
                    known.series_code().map_or_else(|| known.key().into(), |code| format!("{} ({code})", known.key()))
                });
                format!("{} is not a series that we use. We read {}.", quoted(code), listed(wanted, 6))
            }
        };
        return Err(table.fail(vec![table.problem(row, column, message)]));
    }
    table.note_rows(&others, "row", "of series that we do not use");
    table.rows = known;
    Ok(())
}
