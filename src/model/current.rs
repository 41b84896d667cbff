//! The index as it stands before a review.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::last_used::LastUsed;
use super::{Country, Field, Snapshot, fold, words};

/// Divides a repeated ticker from what tells it apart, as in `2330@Taiwan`.
pub const QUALIFIER: char = '@';

#[derive(Clone, Debug, Default)]
pub struct Holding {
    pub id: Arc<str>,
    pub weight: f64,
    pub name: Option<Arc<str>>,
    pub country: Option<Arc<str>>,
    pub sector: Option<Arc<str>>,
    pub isin: Option<Arc<str>>,
    pub sedol: Option<Arc<str>>,
    pub exchange: Option<Arc<str>>,
    /// As they were when the weight was set. The size is its market value, or anything in proportion to that.
    pub price: Option<f64>,
    pub size: Option<f64>,
    pub factor: Option<f64>,
    pub country_factor: Option<f64>,
    pub years_unselected: Option<f64>,
}

impl Holding {
    pub fn of(snapshot: &Snapshot, row: usize, weight: f64) -> Self {
        let cell = |field| snapshot.cell(field, row).cloned();
        Self {
            id: snapshot.id(row).clone(),
            weight,
            name: cell(Field::Name),
            country: cell(Field::Country),
            sector: cell(Field::Sector),
            isin: cell(Field::Isin),
            sedol: cell(Field::Sedol),
            exchange: cell(Field::Exchange),
            price: Some(snapshot.number(Field::Price)(row)).filter(|price| !price.is_nan()),
            size: Some(snapshot.float_mcap()[row]),
            ..Self::default()
        }
    }

    pub fn label(&self) -> &Arc<str> {
        self.name.as_ref().unwrap_or(&self.id)
    }
}

/// Constituents with their weights, and the state that the next review needs. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct CurrentIndex {
    /// By weight descending, then id. The weights total 1.
    pub(crate) holdings: Arc<[Holding]>,
    /// Each country that the file names, with its largest holding: state goes by the file's own countries.
    countries: Arc<[(Country, usize)]>,
    aligned: Arc<LastUsed<Self>>,
    standing: Arc<LastUsed<Standing>>,
}

/// The current index laid over a snapshot's rows.
#[derive(Clone, Debug, Default)]
pub struct Standing {
    /// By row; 0 for a security that is not held.
    pub weights: Vec<f64>,
    /// By holding.
    pub rows: Vec<Option<usize>>,
}

impl Snapshot {
    /// The index with the ids that its holdings have here.
    pub(crate) fn aligned(&self, current: &CurrentIndex) -> CurrentIndex {
        current.aligned.get_or(self, || current.aligned_to(self))
    }

    pub(crate) fn standing_of(&self, current: &CurrentIndex) -> Standing {
        current.standing.get_or(self, || current.standing(self))
    }
}

impl CurrentIndex {
    pub(crate) fn new(mut holdings: Vec<Holding>) -> Self {
        holdings.retain(|holding| holding.weight > 0.0);
        holdings.sort_by(|a, b| b.weight.total_cmp(&a.weight).then_with(|| a.id.cmp(&b.id)));
        let total: f64 = holdings.iter().map(|holding| holding.weight).sum();
        holdings.iter_mut().for_each(|holding| holding.weight /= total);
        let mut seen = HashSet::default();
        let countries = (holdings.iter().enumerate())
            .filter_map(|(index, holding)| Some((holding.country.as_ref()?, index)))
            .filter(|(name, _)| seen.insert(*name))
            .map(|(name, index)| (Country::named(name), index))
            .collect();
        Self { holdings: holdings.into(), countries, aligned: Arc::default(), standing: Arc::default() }
    }

    pub(crate) fn standing(&self, snapshot: &Snapshot) -> Standing {
        let rows: Vec<_> = self.holdings.iter().map(|holding| snapshot.row_of(&holding.id)).collect();
        let mut weights = vec![0.0; snapshot.len()];
        for (row, holding) in rows.iter().zip(self.holdings.iter()) {
            if let Some(row) = *row {
                weights[row] += holding.weight;
            }
        }
        Standing { weights, rows }
    }

    /// For each of the snapshot's countries, the holding that carries its state.
    pub(crate) fn by_country(&self, snapshot: &Snapshot, standing: &Standing) -> Vec<Option<&Holding>> {
        let named =
            |country| self.countries.iter().find(|(own, _)| own == country).map(|&(_, index)| &self.holdings[index]);
        let mut found: Vec<_> = snapshot.countries().iter().map(named).collect();
        let labels = snapshot.labels(super::Grouping::Country);
        for (holding, row) in self.holdings.iter().zip(&standing.rows) {
            if let (None, Some(row)) = (&holding.country, *row) {
                found[labels.code(row)].get_or_insert(holding);
            }
        }
        found
    }

    /// Gives each holding the id that it has in this snapshot. An id made from a ticker depends on whether the
    /// ticker is repeated in its file, and so can differ between two dates of one fund.
    pub(crate) fn aligned_to(&self, snapshot: &Snapshot) -> Self {
        let renamed = self.holdings.iter().zip(self.ids_in(snapshot));
        Self::new(renamed.map(|(holding, id)| Holding { id, ..holding.clone() }).collect())
    }

    /// The ids of `aligned_to`, by holding. Tickers are changed and reused, so a match by ISIN or SEDOL comes first.
    pub(crate) fn ids_in(&self, snapshot: &Snapshot) -> Vec<Arc<str>> {
        let mut matching = Matching::new(&self.holdings, snapshot);
        let same_id = |holding: &Holding| snapshot.row_of(&holding.id);
        type Code = fn(&Holding) -> Option<&Arc<str>>;
        let codes: [(Field, Code); 2] =
            [(Field::Isin, |own| own.isin.as_ref()), (Field::Sedol, |own| own.sedol.as_ref())];
        let codes = || codes.into_iter().filter(|(field, _)| snapshot.has(*field));
        // Two lines of one stock share a code, so each first keeps its own id.
        matching.pass(|own| {
            let agrees =
                |row| codes().any(|(field, code)| code(own).is_some() && code(own) == snapshot.cell(field, row));
            same_id(own).filter(|&row| agrees(row))
        });
        for (field, code) in codes() {
            let rows = rows_by(snapshot, |row| snapshot.cell(field, row).map(|code| &**code));
            matching.pass(|own| code(own).and_then(|code| rows.get(&**code)).into_iter().flatten().copied());
        }
        matching.pass(|own| {
            let is_ticker = |row| snapshot.cell(Field::Ticker, row) == Some(&own.id);
            same_id(own).filter(|&row| !is_ticker(row) || likeness(own, snapshot, row) >= 0)
        });
        if matching.rows.contains(&None) && (snapshot.has(Field::Ticker) || snapshot.has(Field::Isin)) {
            let rows = rows_by(snapshot, |row| {
                let cells = [Field::Ticker, Field::Isin].map(|field| snapshot.cell(field, row).map(|cell| &**cell));
                cells.into_iter().flatten().chain([ticker_of(snapshot.id(row))])
            });
            matching.pass(|own| {
                let keys = own.isin.as_deref().into_iter().chain([ticker_of(&own.id)]);
                let rows = keys.filter_map(|key| rows.get(key)).flatten().copied();
                rows.filter(move |&row| likeness(own, snapshot, row) >= 0)
            });
        }
        let id_of = |(holding, row): (&Holding, Option<usize>)| match row {
            Some(row) => snapshot.id(row).clone(),
            // Another company now has this ticker.
            None if same_id(holding).is_some() => format!("{}{QUALIFIER}former", holding.id).into(),
            None => holding.id.clone(),
        };
        self.holdings.iter().zip(matching.rows).map(id_of).collect()
    }
}

/// Holdings and a snapshot's rows, paired one to one.
struct Matching<'a> {
    holdings: &'a [Holding],
    snapshot: &'a Snapshot,
    /// By holding.
    rows: Vec<Option<usize>>,
    /// By row.
    is_taken: Vec<bool>,
}

impl<'a> Matching<'a> {
    fn new(holdings: &'a [Holding], snapshot: &'a Snapshot) -> Self {
        Self { holdings, snapshot, rows: vec![None; holdings.len()], is_taken: vec![false; snapshot.len()] }
    }

    /// Pairs the holdings that are still alone with their candidates that are still free, the likest pairs first.
    fn pass<I: IntoIterator<Item = usize>>(&mut self, candidates: impl Fn(&'a Holding) -> I) {
        let mut pairs = Vec::new();
        for (place, holding) in self.holdings.iter().enumerate().filter(|(place, _)| self.rows[*place].is_none()) {
            let free = candidates(holding).into_iter().filter(|&row| !self.is_taken[row]);
            pairs.extend(free.map(|row| (-likeness(holding, self.snapshot, row), place, row)));
        }
        pairs.sort_unstable();
        for (_, place, row) in pairs {
            if self.rows[place].is_none() && !std::mem::replace(&mut self.is_taken[row], true) {
                self.rows[place] = Some(row);
            }
        }
    }
}

fn rows_by<'a, I: IntoIterator<Item = &'a str>>(
    snapshot: &Snapshot,
    keys: impl Fn(usize) -> I,
) -> HashMap<&'a str, Vec<usize>> {
    let mut rows: HashMap<_, Vec<_>> = HashMap::default();
    (0..snapshot.len()).for_each(|row| keys(row).into_iter().for_each(|key| rows.entry(key).or_default().push(row)));
    rows
}

fn ticker_of(id: &str) -> &str {
    id.split_once(QUALIFIER).map_or(id, |(ticker, _)| ticker)
}

/// Above 0 if more speaks for these being one security than against. Names and exchanges are respelt from date to
/// date, so one of them differing is no evidence. A different country or ISIN is, and so is quite another name on
/// another exchange.
fn likeness(holding: &Holding, snapshot: &Snapshot, row: usize) -> i32 {
    let compare =
        |own: &Option<Arc<str>>, field, same: i32, different: i32| match own.as_ref().zip(snapshot.cell(field, row)) {
            Some((a, b)) if a == b || field == Field::Country && Country::named(a) == Country::named(b) => same,
            Some(_) => different,
            None => 0,
        };
    let is_renamed = |(a, b): (&Arc<str>, &Arc<str>)| {
        let is_in = |own: &str, other: &str| words(own).next().is_none_or(|first| fold(other).contains(&fold(first)));
        a.is_ascii() == b.is_ascii() && !is_in(a, b) && !is_in(b, a)
    };
    let is_another = compare(&holding.exchange, Field::Exchange, 0, 1) == 1
        && holding.name.as_ref().zip(snapshot.cell(Field::Name, row)).is_some_and(is_renamed);
    compare(&holding.isin, Field::Isin, 8, -1) - 2 * i32::from(is_another)
        + compare(&holding.name, Field::Name, 4, 0)
        + compare(&holding.exchange, Field::Exchange, 2, 0)
        + compare(&holding.country, Field::Country, 1, -2)
}
