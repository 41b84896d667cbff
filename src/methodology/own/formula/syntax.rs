//! Parses a formula.

use crate::methodology::own::fault::nearest;
use crate::model::Unit;

/// Brackets, calls and signs may nest this deep. A row of terms does not nest, so no formula can exhaust the stack.
const DEEPEST: usize = 32;
const LONGEST: usize = 4000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Or,
    And,
    Equal,
    Unequal,
    AtMost,
    AtLeast,
    Below,
    Above,
    Plus,
    Minus,
    Times,
    Over,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Not,
    Negative,
    Min,
    Max,
    Abs,
    Sqrt,
    Ln,
    If,
    DaysSince,
}

#[derive(Clone, Debug)]
pub enum Expression {
    Number(Unit, f64),
    Text(String),
    Column(String),
    Call(Function, Vec<Self>),
    /// Worked out from left to right.
    Row(Box<Self>, Vec<(Operator, Self)>),
}

use Operator::*;

/// From the loosest to the tightest. A longer sign comes before one that it starts with.
const LEVELS: [&[(&str, Operator)]; 5] = [
    &[("or", Or)],
    &[("and", And)],
    &[
        ("==", Equal),
        ("!=", Unequal),
        ("<>", Unequal),
        ("<=", AtMost),
        (">=", AtLeast),
        ("<", Below),
        (">", Above),
        ("=", Equal),
    ],
    &[("+", Plus), ("-", Minus)],
    &[("*", Times), ("/", Over)],
];
const COMPARISONS: usize = 2;
/// Each with the fewest and the most arguments.
const FUNCTIONS: [(&str, Function, usize, usize); 7] = [
    ("min", Function::Min, 2, usize::MAX),
    ("max", Function::Max, 2, usize::MAX),
    ("abs", Function::Abs, 1, 1),
    ("sqrt", Function::Sqrt, 1, 1),
    ("ln", Function::Ln, 1, 1),
    ("if", Function::If, 3, 3),
    ("days_since", Function::DaysSince, 1, 1),
];

impl Expression {
    /// The error is a clause that says where and what.
    pub fn parse(text: &str) -> Result<Self, String> {
        if text.len() > LONGEST {
            return Err(format!("it has more than {LONGEST} characters; split it into several formulas"));
        }
        let mut parser = Parser { text, rest: text, depth: 0 };
        let expression = parser.level(0)?;
        if parser.peek().is_empty() { Ok(expression) } else { Err(parser.expected("an operator such as + or \"and\"")) }
    }

    pub fn columns(&self) -> Vec<&str> {
        match self {
            Self::Number(..) | Self::Text(_) => Vec::new(),
            Self::Column(name) => vec![name],
            Self::Call(_, arguments) => arguments.iter().flat_map(Self::columns).collect(),
            Self::Row(first, rest) => {
                first.columns().into_iter().chain(rest.iter().flat_map(|(_, own)| own.columns())).collect()
            }
        }
    }
}

/// A column's name as a formula must spell it.
pub fn quoted(name: &str) -> String {
    let is_bare = matches!(Expression::parse(name), Ok(Expression::Column(own)) if own == name);
    if is_bare { name.into() } else { format!("`{name}`") }
}

/// The formula with one column under another name, and all else as it was typed.
pub fn renamed(text: &str, old: &str, new: &str) -> String {
    let (mut parser, mut out) = (Parser { text, rest: text, depth: 0 }, String::new());
    while let Some(first) = parser.rest.chars().next() {
        let before = parser.rest;
        let name = match first {
            '\'' | '`' => parser.between(first).ok().filter(|_| first == '`'),
            _ if is_in_word(first) => Some(parser.word_ahead()).map(|word| parser.take(word.len()).into()),
            _ => None,
        };
        parser.take(if parser.rest.len() == before.len() { first.len_utf8() } else { 0 });
        let is_old =
            name.is_some_and(|name| name.eq_ignore_ascii_case(old)) && !parser.rest.trim_start().starts_with('(');
        out += &if is_old { quoted(new) } else { before[..before.len() - parser.rest.len()].into() };
    }
    out
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    depth: usize,
}

fn is_in_word(own: char) -> bool {
    own.is_alphanumeric() || own == '_'
}

impl<'a> Parser<'a> {
    fn peek(&mut self) -> &'a str {
        self.rest = self.rest.trim_start();
        self.rest
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at_checked(length).unwrap_or((self.rest, ""));
        self.rest = rest;
        taken
    }

    fn word_ahead(&mut self) -> &'a str {
        self.peek().split(|own| !is_in_word(own)).next().unwrap_or_default()
    }

    fn accepts(&mut self, token: &str) -> bool {
        let is_there = match token.starts_with(is_in_word) {
            true => self.word_ahead().eq_ignore_ascii_case(token),
            false => self.peek().starts_with(token),
        };
        self.take(if is_there { token.len() } else { 0 });
        is_there
    }

    fn expected(&mut self, what: &str) -> String {
        let found: String = self.peek().chars().take(12).collect();
        let place = self.text[..self.text.len() - self.rest.len()].chars().count() + 1;
        match found.is_empty() {
            true => format!("it ends where {what} should come"),
            false => format!("at character {place}, {what} should come, not \"{found}\""),
        }
    }

    fn deeper(&mut self, read: impl FnOnce(&mut Self) -> Result<Expression, String>) -> Result<Expression, String> {
        if self.depth == DEEPEST {
            return Err(format!("it nests more than {DEEPEST} deep; split it into several formulas"));
        }
        self.depth += 1;
        let expression = read(self);
        self.depth -= 1;
        expression
    }

    fn level(&mut self, level: usize) -> Result<Expression, String> {
        let Some(operators) = LEVELS.get(level) else { return self.operand() };
        if level == COMPARISONS && self.accepts("not") {
            return Ok(Expression::Call(Function::Not, vec![self.deeper(|own| own.level(level))?]));
        }
        let (first, mut rest) = (self.level(level + 1)?, Vec::new());
        while let Some(&(_, operator)) = operators.iter().find(|(sign, _)| self.accepts(sign)) {
            rest.push((operator, self.level(level + 1)?));
        }
        match rest.len() {
            0 => Ok(first),
            2.. if level == COMPARISONS => Err("it has two comparisons in a row; join them with \"and\"".into()),
            _ => Ok(Expression::Row(Box::new(first), rest)),
        }
    }

    fn operand(&mut self) -> Result<Expression, String> {
        if self.accepts("-") {
            return Ok(Expression::Call(Function::Negative, vec![self.deeper(Self::operand)?]));
        }
        if self.accepts("+") {
            return self.deeper(Self::operand);
        }
        if self.accepts("(") {
            let inner = self.deeper(|own| own.level(0))?;
            return if self.accepts(")") { Ok(inner) } else { Err(self.expected("a closing bracket")) };
        }
        match self.peek().chars().next() {
            Some('\'') => self.between('\'').map(Expression::Text),
            Some('`') => self.between('`').map(Expression::Column),
            Some('"') => Err(self.expected("text in single quotes, or a header in backticks,")),
            Some('0'..='9' | '.') => self.number(),
            Some(own) if is_in_word(own) => self.name(),
            _ => Err(self.expected("a number, a column or a bracket")),
        }
    }

    /// A doubled mark stands for itself, as in 'Côte d''Ivoire'.
    fn between(&mut self, mark: char) -> Result<String, String> {
        let mut parts = Vec::new();
        while let Some(rest) = self.rest.strip_prefix(mark) {
            let (part, rest) = rest.split_once(mark).ok_or_else(|| format!("a closing {mark} is missing"))?;
            parts.push(part);
            self.rest = rest;
        }
        Ok(parts.join(&mark.to_string()))
    }

    fn number(&mut self) -> Result<Expression, String> {
        let mut last = ' ';
        let ends = |own: char| {
            let is_exponent_sign = "+-".contains(own) && "eE".contains(last);
            last = own;
            !(is_in_word(own) || ".%".contains(own) || is_exponent_sign)
        };
        let length = self.rest.find(ends).unwrap_or(self.rest.len());
        let value = Unit::parse(&self.rest[..length]).ok_or_else(|| self.expected("a number"))?;
        self.take(length);
        Ok(Expression::Number(Unit::Plain, value))
    }

    fn name(&mut self) -> Result<Expression, String> {
        let name = self.word_ahead();
        let lower = name.to_lowercase();
        if ["and", "or", "not"].contains(&lower.as_str()) {
            return Err(self.expected("a number, a column or a bracket"));
        }
        self.take(name.len());
        if !self.accepts("(") {
            let flag = lower.parse::<bool>().ok();
            return Ok(flag
                .map_or_else(|| Expression::Column(name.into()), |flag| Expression::Number(Unit::Flag, flag.into())));
        }
        let Some(&(_, function, fewest, most)) = FUNCTIONS.iter().find(|(own, ..)| *own == lower) else {
            return Err(format!(
                "there is no function {name}; the nearest is {}",
                nearest(name, FUNCTIONS.map(|own| own.0))
            ));
        };
        let mut arguments = vec![self.deeper(|own| own.level(0))?];
        while self.accepts(",") {
            arguments.push(self.deeper(|own| own.level(0))?);
        }
        if !self.accepts(")") {
            return Err(self.expected("a comma or a closing bracket"));
        }
        if !(fewest..=most).contains(&arguments.len()) {
            let more = if most > fewest { " or more" } else { "" };
            return Err(format!("{lower} takes {fewest}{more} in its brackets, not {}", arguments.len()));
        }
        Ok(Expression::Call(function, arguments))
    }
}
