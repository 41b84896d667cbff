//! Works a formula out for every security at once. NaN is an empty cell.

use std::borrow::Cow;

use jiff::civil::Date;

use super::syntax::{Expression, Function, Operator};
use crate::methodology::own::columns::{self, Cells, spelling_of};
use crate::model::{ColumnData, Field, Labels, Snapshot, Unit, dates};

type Figures<'a> = Cow<'a, [f64]>;

enum Values<'a> {
    Numbers(Unit, Figures<'a>),
    Text(Option<Field>, Cow<'a, Labels>),
    /// The same text in every row.
    Word(&'a str),
}

struct Evaluator<'a> {
    snapshot: &'a Snapshot,
    date: Date,
}

/// The error is a clause on what does not fit.
pub fn evaluate(expression: &Expression, snapshot: &Snapshot, date: Date) -> Result<ColumnData, String> {
    let evaluator = Evaluator { snapshot, date };
    Ok(match evaluator.of(expression)? {
        Values::Numbers(unit, values) => ColumnData::Numbers(unit, values.into_owned()),
        text => ColumnData::Text((0..snapshot.len()).map(|row| text.text_at(row)).collect()),
    })
}

fn is_true(value: f64) -> bool {
    value != 0.0 && !value.is_nan()
}

fn finite(value: f64) -> f64 {
    if value.is_finite() { value } else { f64::NAN }
}

impl Values<'_> {
    fn text_at(&self, row: usize) -> &str {
        match self {
            Self::Numbers(..) => "",
            Self::Text(_, labels) => labels.of(row),
            Self::Word(word) => word,
        }
    }

    fn is_text(&self) -> bool {
        !matches!(self, Self::Numbers(..))
    }
}

impl<'a> Evaluator<'a> {
    fn by_row(&self, unit: Unit, value: impl Fn(usize) -> f64) -> Values<'a> {
        Values::Numbers(unit, (0..self.snapshot.len()).map(|row| finite(value(row))).collect())
    }

    fn of(&self, expression: &'a Expression) -> Result<Values<'a>, String> {
        match expression {
            Expression::Number(unit, value) => Ok(self.by_row(*unit, |_| *value)),
            Expression::Text(word) => Ok(Values::Word(word)),
            Expression::Column(name) => match columns::cells(self.snapshot, name) {
                Some(Cells::Numbers(unit, values)) => Ok(Values::Numbers(unit, values.into())),
                Some(Cells::Text(field, labels)) => Ok(Values::Text(field, Cow::Borrowed(labels))),
                None => Err(columns::absent(self.snapshot, name)),
            },
            Expression::Call(function, arguments) => self.call(*function, arguments),
            Expression::Row(first, rest) => rest
                .iter()
                .try_fold(self.of(first)?, |left, (operator, right)| self.apply(*operator, left, self.of(right)?)),
        }
    }

    /// A word is read in the unit of what it stands beside: a rating, a date, or yes and no.
    fn numbers(&self, values: Values<'a>, beside: Unit) -> Result<(Unit, Figures<'a>), String> {
        let not_a_number = |text: &str| format!("it needs a number where it has text such as '{text}'");
        match values {
            Values::Numbers(unit, values) => Ok((unit, values)),
            Values::Text(field, labels) => {
                let (unit, values) = Cells::Text(field, &labels).as_numbers().map_err(not_a_number)?;
                Ok((unit, values.into_owned().into()))
            }
            Values::Word(word) => {
                let value = if word.is_empty() { Some(f64::NAN) } else { beside.read(word) };
                Ok((beside, vec![value.ok_or_else(|| not_a_number(word))?; self.snapshot.len()].into()))
            }
        }
    }

    fn pair(&self, left: Values<'a>, right: Values<'a>) -> Result<(Unit, [Figures<'a>; 2]), String> {
        if matches!(left, Values::Word(_)) && !matches!(right, Values::Word(_)) {
            return self.pair(right, left).map(|(unit, [right, left])| (unit, [left, right]));
        }
        let (unit, left) = self.numbers(left, Unit::Plain)?;
        Ok((unit, [left, self.numbers(right, unit)?.1]))
    }

    fn apply(&self, operator: Operator, left: Values<'a>, right: Values<'a>) -> Result<Values<'a>, String> {
        if matches!(operator, Operator::Equal | Operator::Unequal) && left.is_text() && right.is_text() {
            return Ok(self.compare_text(&left, &right, operator == Operator::Equal));
        }
        let (_, [left, right]) = self.pair(left, right)?;
        let test = |holds: fn(f64, f64) -> bool| self.by_row(Unit::Flag, |row| holds(left[row], right[row]).into());
        Ok(match operator {
            Operator::Or => test(|a, b| is_true(a) || is_true(b)),
            Operator::And => test(|a, b| is_true(a) && is_true(b)),
            Operator::Equal => test(|a, b| a == b),
            Operator::Unequal => test(|a, b| a.partial_cmp(&b).is_some_and(std::cmp::Ordering::is_ne)),
            Operator::AtMost => test(|a, b| a <= b),
            Operator::AtLeast => test(|a, b| a >= b),
            Operator::Below => test(|a, b| a < b),
            Operator::Above => test(|a, b| a > b),
            Operator::Plus => self.by_row(Unit::Plain, |row| left[row] + right[row]),
            Operator::Minus => self.by_row(Unit::Plain, |row| left[row] - right[row]),
            Operator::Times => self.by_row(Unit::Plain, |row| left[row] * right[row]),
            Operator::Over => self.by_row(Unit::Plain, |row| left[row] / right[row]),
        })
    }

    fn compare_text(&self, left: &Values, right: &Values, wanted: bool) -> Values<'a> {
        let answer = |a: &str, b: &str, is_same: bool| f64::from(!a.is_empty() && !b.is_empty() && is_same == wanted);
        match (left, right) {
            (Values::Text(field, labels), Values::Word(word)) | (Values::Word(word), Values::Text(field, labels)) => {
                let is_spelling = spelling_of(*field, word);
                Values::Numbers(Unit::Flag, labels.decode(|name| answer(name, word, is_spelling(name))).into())
            }
            _ => {
                let field = [left, right]
                    .into_iter()
                    .find_map(|own| if let Values::Text(field, _) = own { *field } else { None });
                self.by_row(Unit::Flag, |row| {
                    let (a, b) = (left.text_at(row), right.text_at(row));
                    answer(a, b, a == b || spelling_of(field, a)(b))
                })
            }
        }
    }

    fn call(&self, function: Function, arguments: &'a [Expression]) -> Result<Values<'a>, String> {
        let [first, others @ ..] = arguments else { return Err("a function has nothing in its brackets".into()) };
        let beside = if function == Function::DaysSince { Unit::Date } else { Unit::Plain };
        let (unit, first) = self.numbers(self.of(first)?, beside)?;
        let fold = |pick: fn(f64, f64) -> f64| {
            others.iter().try_fold(Values::Numbers(unit, first.clone()), |so_far, other| {
                let (unit, [a, b]) = self.pair(so_far, self.of(other)?)?;
                Ok(self.by_row(
                    unit,
                    |row| if a[row].is_nan() || b[row].is_nan() { f64::NAN } else { pick(a[row], b[row]) },
                ))
            })
        };
        match (function, others) {
            (Function::Not, _) => Ok(self.by_row(Unit::Flag, |row| (!is_true(first[row])).into())),
            (Function::Negative, _) => Ok(self.by_row(Unit::Plain, |row| 0.0 - first[row])),
            (Function::Abs, _) => Ok(self.by_row(unit, |row| first[row].abs())),
            (Function::Sqrt, _) => Ok(self.by_row(Unit::Plain, |row| first[row].sqrt())),
            (Function::Ln, _) => Ok(self.by_row(Unit::Plain, |row| first[row].ln())),
            (Function::Min, _) => fold(f64::min),
            (Function::Max, _) => fold(f64::max),
            (Function::DaysSince, _) if unit == Unit::Date => {
                let today = dates::day_number(self.date);
                Ok(self.by_row(Unit::Count, |row| today - first[row]))
            }
            (Function::DaysSince, _) => Err("days_since needs a column of dates".into()),
            (Function::If, [yes, no]) => self.choose(&first, self.of(yes)?, self.of(no)?),
            (Function::If, _) => Err("if takes a test and two values".into()),
        }
    }

    fn choose(&self, test: &[f64], yes: Values<'a>, no: Values<'a>) -> Result<Values<'a>, String> {
        if yes.is_text() && no.is_text() {
            let chosen = test
                .iter()
                .enumerate()
                .map(|(row, &own)| if is_true(own) { yes.text_at(row) } else { no.text_at(row) });
            return Ok(Values::Text(None, Cow::Owned(chosen.collect())));
        }
        let (unit, [yes, no]) = self.pair(yes, no)?;
        let is_mixed = unit == Unit::Flag && no.iter().any(|value| ![0.0, 1.0].contains(value));
        Ok(self.by_row(
            if is_mixed { Unit::Plain } else { unit },
            |row| if is_true(test[row]) { yes[row] } else { no[row] },
        ))
    }
}
