//! Reads one column of a table. A convention is decided for the whole column, never cell by cell.

use jiff::civil::Date;
use rayon::prelude::*;

use super::number::{self, Readings, Written};
use super::problem::quoted;
use super::table::Table;
use super::{Answer, DateOrder, Decimal, Problem, Scale, date};
use crate::model::{Column, ColumnData, EsgRating, Field, FieldKind, Labels, Unit, Word, dates, trimmed};

const MOST_PROBLEMS: usize = 50;
const ROWS_PER_TASK: usize = 10_000;
/// A bare traded value ratio with a higher median is more likely in percent.
const HIGHEST_MEDIAN_ATVR: f64 = 3.0;

pub type Read<T> = Result<T, Vec<Problem>>;

/// The side that most cells show, if they show any.
fn majority(evidence: impl Iterator<Item = Option<usize>>) -> Option<usize> {
    let mut votes = [0; 2];
    evidence.flatten().for_each(|side| votes[side] += 1);
    (votes != [0; 2]).then_some(usize::from(votes[1] > votes[0]))
}

/// Whether a text cell says that it has no value. `NA` does not: it is Namibia, and a ticker.
pub fn is_blank(text: &str) -> bool {
    number::is_dashes(text)
        || number::is_not_available(text)
        || ["n/a", "n.a.", "#nv", "#n/d"].iter().any(|marker| marker.eq_ignore_ascii_case(text))
}

pub fn is_unrated(text: &str) -> bool {
    number::is_missing(text) || ["NR", "not rated"].iter().any(|word| word.eq_ignore_ascii_case(text))
}

/// Whether a cell for an ISIN or a like code holds none.
pub fn is_no_code(text: &str) -> bool {
    number::is_missing(text) || Word::Placeholder.matches(text)
}

impl Table<'_> {
    /// Reads each cell, or lists those that cannot be read. `None` is a fault.
    fn each<T>(
        &self,
        column: usize,
        mut read: impl FnMut(usize, &str) -> Option<T>,
        fault: impl Fn(&str) -> String,
    ) -> Read<Vec<T>> {
        let (mut values, mut problems) = (Vec::with_capacity(self.rows.len()), Vec::new());
        for (index, &row) in self.rows.iter().enumerate() {
            let text = self.grid.cell(row, column);
            match read(index, text) {
                Some(value) => values.push(value),
                None if problems.len() < MOST_PROBLEMS => {
                    problems.push(self.problem(row, column, format!("{} {}", quoted(text), fault(text))))
                }
                None => break,
            }
        }
        if problems.is_empty() { Ok(values) } else { Err(problems) }
    }

    pub fn written(&self, row: usize, column: usize) -> Written {
        let text = self.grid.cell(row, column);
        if self.grid.is_typed(row, column) { number::parse_typed(text) } else { number::parse(text) }
    }

    /// Numbers, with NaN for a missing one. `scale` is the unit of those that carry none.
    pub fn numbers(&self, column: usize, scale: Scale) -> Read<Vec<f64>> {
        self.plain_numbers(column, scale).map_or_else(|| self.written_numbers(column, scale), Ok)
    }

    /// Most columns hold only digits and points, of which some can only be decimal ones.
    fn plain_numbers(&self, column: usize, scale: Scale) -> Option<Vec<f64>> {
        let (mut values, mut has_point, mut is_settled) = (Vec::with_capacity(self.rows.len()), false, false);
        for &row in &self.rows {
            let text = self.grid.cell(row, column);
            let (value, decimals) = if text.is_empty() { (f64::NAN, None) } else { number::plain_decimal(text)? };
            (has_point, is_settled) =
                (has_point || decimals.is_some(), is_settled || decimals.is_some_and(|own| own != 3));
            values.push(number::scaled(value, scale.exponent()));
        }
        let has_evidence = || self.rows.iter().any(|&row| self.written(row, column).readings.evidence().is_some());
        (is_settled || !has_point || has_evidence()).then_some(values)
    }

    fn written_numbers(&self, column: usize, scale: Scale) -> Read<Vec<f64>> {
        let cells: Vec<_> =
            self.rows.par_iter().with_min_len(ROWS_PER_TASK).map(|&row| self.written(row, column)).collect();
        let side = match (
            majority(cells.iter().map(|cell| cell.readings.evidence())),
            cells.iter().position(|cell| cell.readings.is_ambiguous()),
        ) {
            (Some(side), _) => side,
            (None, None) => 0,
            (None, Some(index)) => {
                let stated = self.source.options.decimal.map(|decimal| decimal as usize);
                let by_separator = (self.grid.separator == Some(b',')).then_some(0);
                // Either reading gives the same weights, if every one of them is open to both.
                let is_open =
                    |cell: &Written| cell.readings.is_ambiguous() || cell.readings.0[0].is_none_or(|own| own == 0.0);
                let is_moot = self.mapping.column(Field::Weight) == Some(column) && cells.iter().all(is_open);
                let smaller = is_moot.then(|| usize::from(cells[index].readings.0[1] < cells[index].readings.0[0]));
                stated.or_else(|| self.decimal_evidence()).or(by_separator).or(smaller).ok_or_else(|| {
                    let [point, comma] = cells[index].readings.0.map(|value| trimmed(value.unwrap_or_default(), 6));
                    let text = quoted(self.grid.cell(self.rows[index], column));
                    let message = format!("{text} is ambiguous: it may be {point} or {comma}. State the decimal mark.");
                    vec![
                        self.problem(self.rows[index], column, message)
                            .answered_by([Decimal::Point, Decimal::Comma].map(Answer::Decimal)),
                    ]
                })?
            }
        };
        // Prices are never added up, so each may be in its own currency.
        let is_price = self.mapping.column(Field::Price) == Some(column);
        // A weight such as "<0.01%" gives no figure to work with.
        let is_trace = |text: &str| {
            self.mapping.column(Field::Weight) == Some(column) && text.strip_prefix('<').is_some_and(number::is_number)
        };
        let currency = cells.iter().find_map(|cell| cell.currency);
        let read = |index: usize, text: &str| match cells[index] {
            Written { currency: Some(own), .. } if Some(own) != currency && !is_price => None,
            Written { readings: Readings(values), has_unit, .. } => {
                let value =
                    values[side].map(|value| if has_unit { value } else { number::scaled(value, scale.exponent()) });
                let is_gap = || self.is_nan_a_gap && text.eq_ignore_ascii_case("nan");
                value.or_else(|| (number::is_missing(text) || is_trace(text) || is_gap()).then_some(f64::NAN))
            }
        };
        self.each(column, read, |text| match number::parse(text) {
            Written { readings, .. } if readings == Readings::NONE => {
                "is not a number. Correct it, or empty the cell.".into()
            }
            Written { readings, .. } if readings.0[side].is_none() => {
                format!(
                    "does not use the decimal {} as the rest of the column does. Write them all one way.",
                    ["point", "comma"][side]
                )
            }
            _ => format!(
                "is not in {} as the column's first amount is. Give them all in one currency.",
                currency.unwrap_or_default()
            ),
        })
    }

    /// The order that the user states, or that the file implies: no country writes a decimal comma and the month first.
    pub fn date_order(&self) -> Option<DateOrder> {
        self.source.options.dates.or_else(|| (self.decimal_evidence() == Some(1)).then_some(DateOrder::DayFirst))
    }

    pub fn dates(&self, column: usize) -> Read<Vec<Option<Date>>> {
        let cells = self.labels(column, |text| text).decode(date::parse_cell);
        let side = match (
            majority(cells.iter().map(|cell| cell.evidence())).or_else(|| Some(self.date_order()? as usize)),
            cells.iter().position(|cell| cell.is_ambiguous()),
        ) {
            (Some(side), _) => side,
            (None, None) => 0,
            (None, Some(index)) => {
                let text = quoted(self.grid.cell(self.rows[index], column));
                let message = format!(
                    "{text} is ambiguous: the day or the month may come first. State which (--date-order day-first, or month-first)."
                );
                return Err(vec![self.problem(self.rows[index], column, message)]);
            }
        };
        let read = |index: usize, text: &str| {
            cells[index].0[side].map(Some).or_else(|| number::is_missing(text).then_some(None))
        };
        self.each(column, read, |_| {
            "is not a date, or is in another order than the rest of the column. Write it as 2025-11-28.".into()
        })
    }

    fn flags(&self, column: usize) -> Read<Vec<f64>> {
        let labels = self.labels(column, |text| text);
        let flags = labels.decode(|text| if number::is_missing(text) { Some(false) } else { Word::yes_or_no(text) });
        self.each(
            column,
            |index, _| flags[index].map(f64::from),
            |_| "is not yes or no. Write yes or no, or empty the cell.".into(),
        )
    }

    pub fn labels(&self, column: usize, tidy: impl Fn(&str) -> &str) -> Labels {
        self.rows.iter().map(|&row| tidy(self.grid.cell(row, column))).collect()
    }

    pub fn field_numbers(&self, field: Field, column: usize) -> Read<Vec<f64>> {
        let values = self.numbers(column, self.scale(field, column).unwrap_or(Scale::Plain))?;
        match self.doubt_about_unit(field, column, &values).filter(|_| !self.source.options.units.contains_key(&field))
        {
            None => Ok(values),
            Some(doubt) => {
                let key = field.key();
                let message = format!(
                    "{doubt}, so its unit is ambiguous: percent or a fraction. State it (--unit {key}=percent, or --unit {key}=fraction)."
                );
                Err(vec![Problem::new(message).at(self.header_line()).column(self.header(column))])
            }
        }
    }

    fn has_percent_sign(&self, column: usize) -> bool {
        self.rows.iter().any(|&row| self.grid.cell(row, column).contains('%'))
    }

    /// Only where a rule compares the value with a fixed line; scores are the same in any unit.
    fn doubt_about_unit(&self, field: Field, column: usize, values: &[f64]) -> Option<String> {
        if field != Field::Atvr && field != Field::Weight && !field.is_revenue_share() {
            return None;
        }
        // Only a traded value ratio, or a figure above 1 or in a workbook, can be in doubt.
        let is_typed = self.rows.iter().any(|&row| self.grid.is_typed(row, column));
        if field != Field::Atvr && !is_typed && !values.iter().any(|value| *value > 1.0) {
            return None;
        }
        let bare = self
            .rows
            .iter()
            .zip(values)
            .filter(|&(&row, value)| !value.is_nan() && !self.grid.cell(row, column).contains('%'));
        let mut bare: Vec<_> = bare.map(|(_, &value)| value).collect();
        let (largest, middle) = (bare.iter().copied().reduce(f64::max)?, bare.len() / 2);
        let median = *bare.select_nth_unstable_by(middle, f64::total_cmp).1;
        match (field, self.scale(field, column)) {
            // Weights are scaled to their total, so any one unit will do.
            (Field::Weight, scale) => (scale.is_none() && largest > 1.0 && self.has_percent_sign(column))
                .then(|| format!("it has {} with no percent sign, beside cells with one", trimmed(largest, 4))),
            (Field::Atvr, None) if median > HIGHEST_MEDIAN_ATVR => {
                Some(format!("its median is {}", trimmed(median, 2)))
            }
            // A workbook stores a cell formatted as 15% as 0.15, whatever the header says.
            (_, Some(Scale::Percent))
                if is_typed && largest > 0.0 && if field == Field::Atvr { median } else { largest } <= 0.01 =>
            {
                Some("its header says percent, but its numbers are small enough to be fractions".into())
            }
            (_, None) if field != Field::Atvr && largest > 1.0 => {
                Some(format!("it has a share of {}", trimmed(largest, 2)))
            }
            _ => None,
        }
    }

    pub fn known_column(&self, field: Field, column: usize) -> Read<Column> {
        let values = match field.kind() {
            FieldKind::Text => {
                let is_empty: fn(&str) -> bool = match field {
                    Field::Name => str::is_empty,
                    Field::EsgRating => is_unrated,
                    Field::Isin | Field::Sedol => is_no_code,
                    _ => is_blank,
                };
                let labels = self.labels(column, |text| if is_empty(text) { "" } else { text });
                if field == Field::EsgRating {
                    let is_rating = labels.decode(|text| text.is_empty() || EsgRating::named(text).is_some());
                    self.each(
                        column,
                        |index, _| is_rating[index].then_some(()),
                        |_| "is not an ESG rating. Use AAA to CCC, or empty the cell.".into(),
                    )?;
                }
                return Ok(Column::known(field, ColumnData::Text(labels)));
            }
            FieldKind::Flag => self.flags(column)?,
            FieldKind::Date => {
                self.dates(column)?.into_iter().map(|date| date.map_or(f64::NAN, dates::day_number)).collect()
            }
            FieldKind::Number | FieldKind::Money | FieldKind::Ratio => self.field_numbers(field, column)?,
        };
        Ok(Column::numeric(field, values))
    }

    /// A column that means nothing to us: numbers if every cell is one, otherwise text.
    pub fn other_column(&self, name: &str, column: usize) -> Column {
        let cells = || self.rows.iter().map(|&row| self.grid.cell(row, column)).filter(|text| !text.is_empty());
        let is_code = |text: &str| matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..]);
        let may_be_numbers =
            cells().take(20).all(|text| number::is_missing(text) || number::is_number(text)) && !cells().any(is_code);
        let in_percent = self.header(column).contains('%');
        let numbers = may_be_numbers
            .then(|| self.numbers(column, if in_percent { Scale::Percent } else { Scale::Plain }).ok())
            .flatten();
        let data = match numbers.filter(|values| values.iter().any(|value| !value.is_nan())) {
            Some(values) if in_percent || cells().take(20).any(|text| text.ends_with('%')) => {
                ColumnData::Numbers(Unit::Percent, values)
            }
            Some(values) => ColumnData::Numbers(
                if values.iter().any(|value| value.abs() >= 1e6) { Unit::Money } else { Unit::Plain },
                values,
            ),
            None => ColumnData::Text(self.labels(column, |text| text)),
        };
        Column::other(name, data)
    }
}
