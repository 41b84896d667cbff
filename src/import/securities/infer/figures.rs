//! The evidence that a column gives the securities' sizes, prices or numbers of shares.

use std::cell::OnceCell;

use super::labels::{Evidence, HEADER, is_date};
use super::relations::{are_proportional, is_product, products, total_a_whole};
use super::sample::{Sample, likely_numbers};
use crate::import::cues::Cue;
use crate::import::date;
use crate::import::mapping::Mapping;
use crate::import::table::Table;
use crate::model::{Field, Word, fold, words};

/// In the order in which they are settled, since each is evidence for the next.
pub const FIELDS: [Field; 4] = [Field::Weight, Field::FloatMcap, Field::Price, Field::Shares];
const AMOUNTS: [Cue; 2] = [Cue::Value, Cue::Cap];

pub struct Figures<'a> {
    table: &'a Table<'a>,
    samples: &'a [Sample<'a>],
    products: OnceCell<Vec<[usize; 3]>>,
}

impl<'a> Figures<'a> {
    pub fn new(table: &'a Table<'a>, samples: &'a [Sample<'a>]) -> Self {
        Self { table, samples, products: OnceCell::new() }
    }

    fn products(&self) -> impl Iterator<Item = &[usize; 3]> {
        self.products.get_or_init(|| products(self.samples)).iter()
    }

    /// Whether it is multiplied by another column to give a third, as an "Amount" of shares is.
    pub fn is_factor(&self, column: usize) -> bool {
        self.products().any(|[_, factors @ ..]| factors.contains(&column))
    }

    /// Whether it is a volume times a price, as the "Value" in a table of quotes is.
    pub fn is_turnover(&self, sample: &Sample) -> bool {
        let with = |cue| {
            self.samples.iter().filter(move |own| own.is_numeric() && own.cues.has(cue) && !own.is_constant()).take(12)
        };
        let is_volume =
            |own: &&Sample| own.values().all(|value| value.fract() == 0.0) && fold(own.header).contains("vol");
        let has_weights = || self.samples.iter().any(|own| own.cues.has(Cue::Weight) && are_proportional(own, sample));
        with(Cue::OtherFigure)
            .filter(is_volume)
            .any(|volume| with(Cue::Price).any(|price| is_product(sample, volume, price, 0.03)))
            && !has_weights()
    }

    pub fn evidence(&self, field: Field, sample: &Sample, mapping: &Mapping) -> Evidence {
        let cues = sample.cues;
        let is_amount = cues.has_any(&AMOUNTS) || cues.has_any(&[Cue::Weight, Cue::Percent]);
        match field {
            _ if !sample.is_numeric() || cues.has(Cue::OtherFigure) => None,
            Field::Price => (cues.has(Cue::Price) && !is_amount && !cues.has_any(&[Cue::Date, Cue::OtherDate]))
                .then_some((45.0, HEADER)),
            Field::Shares => (cues.has(Cue::Shares) && !is_amount && !cues.has(Cue::Price)).then_some((45.0, HEADER)),
            _ if !may_be_size(sample) => None,
            Field::Weight => self.weight(sample, mapping),
            _ => self.value(sample, mapping),
        }
    }

    fn weight(&self, sample: &Sample, mapping: &Mapping) -> Evidence {
        let cues = sample.cues;
        let has_sign = cues.has(Cue::Percent) || sample.mostly(0.5, |text| text.contains(['%', '％']));
        let is_named = cues.has(Cue::Weight) || has_sign && (cues.has(Cue::Value) || cues.has(Cue::Owner));
        let is_other = cues.has_any(&[Cue::Price, Cue::Shares, Cue::Value, Cue::Cap])
            || mapping.column(Field::FloatMcap).is_some();
        if !is_named && !has_sign && is_other || sample.values().any(|value| value > 10_000.0) {
            return None;
        }
        let is_whole = self.is_whole(sample, mapping);
        // A flag that is set twice may add up to a whole too.
        let is_whole = is_whole
            && (is_named || has_sign || sample.values().filter(|value| *value > 0.0).count() * 2 > sample.texts.len());
        let follows = self.samples.iter().any(|other| other.cues.has_any(&AMOUNTS) && are_proportional(sample, other));
        // Beside amounts that it does not follow, it is a share of something else, such as of each company.
        let is_amount = |other: &Sample| {
            other.column != sample.column
                && other.cues.has_any(&AMOUNTS)
                && other.cues.names_size()
                && may_be_size(other)
        };
        if !is_whole && !follows && self.samples.iter().any(is_amount) {
            return None;
        }
        let points = points([(is_named, 40.0), (has_sign, 10.0), (is_whole, 45.0), (follows, 30.0)]);
        let why = if is_whole {
            "it totals 100%"
        } else if is_named {
            HEADER
        } else {
            "in proportion to the values"
        };
        (points >= 40.0).then_some((points + recency(sample), why))
    }

    fn value(&self, sample: &Sample, mapping: &Mapping) -> Evidence {
        let cues = sample.cues;
        if cues.has(Cue::Percent)
            || sample.is_constant()
            || cues.has(Cue::Price) && !cues.has_any(&AMOUNTS)
            || self.is_turnover(sample)
        {
            return None;
        }
        let is_product = self.products().any(|[amount, ..]| *amount == sample.column);
        let points = points([
            (cues.has_any(&AMOUNTS), 40.0),
            (cues.has(Cue::Value) && !cues.has(Cue::Cap), 5.0),
            (cues.has_any(&AMOUNTS) && cues.has(Cue::Float), 40.0),
            (is_product, 32.0),
            (Word::Local.occurs_in(sample.header), -36.0),
        ]);
        match mapping.column(Field::Weight).map(|column| &self.samples[column]) {
            Some(weights) => {
                (points > 0.0 && are_proportional(weights, sample)).then_some((points, "in proportion to the weights"))
            }
            None => (points > 0.0)
                .then_some((points + recency(sample), if is_product { "a product of two columns" } else { HEADER })),
        }
    }

    pub fn is_whole(&self, sample: &Sample, mapping: &Mapping) -> bool {
        total_a_whole(&likely_numbers(self.table, &self.first_list(mapping), sample.column))
    }

    /// The rows of the first date in the first table, whose weights should make a whole.
    fn first_list(&self, mapping: &Mapping) -> Vec<usize> {
        let Table { rows, repeats, grid, .. } = self.table;
        let date = |row: usize| mapping.column(Field::AsOf).map(|column| grid.cell(row, column));
        let first = rows.iter().copied().filter(|&row| date(row) == date(rows[0]));
        let all: Vec<_> = first.collect();
        let is_paged = repeats.len() > 1;
        all.into_iter().filter(|row| is_paged || repeats.first().is_none_or(|repeat| row < repeat)).collect()
    }
}

fn points<const N: usize>(signs: [(bool, f64); N]) -> f64 {
    signs.into_iter().filter(|(holds, _)| *holds).map(|(_, points)| points).sum()
}

/// Of columns alike but for the dates in their headers, the latest wins.
fn recency(sample: &Sample) -> f64 {
    let dated = date::in_text(sample.header).0.into_iter().flatten().next();
    let year =
        words(sample.header).find_map(|word| word.parse::<i16>().ok().filter(|year| (1990..2100).contains(year)));
    let time = dated.map(|date| f64::from(date.year()) + f64::from(date.day_of_year()) / 400.0).or(year.map(f64::from));
    time.map_or(0.0, |time| time / 1000.0)
}

pub fn may_be_size(sample: &Sample) -> bool {
    let positive = sample.values().filter(|value| *value > 0.0).count();
    positive > 0 && sample.values().filter(|value| *value < 0.0).count() * 3 <= positive && !sample.mostly(0.9, is_date)
}

/// The only column of figures, if it has no header or the list is in its order.
pub fn lone_size<'a>(free: &[&'a Sample<'a>]) -> Option<(&'a Sample<'a>, &'static str)> {
    let is_rank = |own: &Sample| {
        own.values().is_sorted() && own.values().next().is_some_and(|first| first <= 1.0 && first.fract() == 0.0)
    };
    let mut figures =
        free.iter().filter(|own| own.is_numeric() && may_be_size(own) && !own.is_constant() && !is_rank(own));
    let (Some(&only), None) = (figures.next(), figures.next()) else { return None };
    let is_descending = only.texts.len() >= 5 && only.values().is_sorted_by(|a, b| a >= b);
    match () {
        () if only.cues.has_any(&[Cue::OtherFigure, Cue::Price, Cue::Shares]) => None,
        () if only.header.is_empty() => Some((only, "the only figures")),
        () => is_descending.then_some((only, "the only figures, largest first")),
    }
}
