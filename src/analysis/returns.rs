//! What securities earned between two dates, from files whose prices are not adjusted for splits.

use std::sync::Arc;

use foldhash::HashMap;

use crate::model::{CurrentIndex, Event, EventKind, Field, Holding, QUALIFIER, Snapshot};

/// A smaller change in the number of shares is never taken for a split.
const SMALLEST_SPLIT: f64 = 1.2;

/// A security on one date. NaN is unknown.
#[derive(Clone, Copy, Debug)]
pub struct Quote {
    pub price: f64,
    /// Its market value, in any unit that the other securities of that date share.
    pub size: f64,
}

impl Quote {
    pub const UNKNOWN: Self = Self { price: f64::NAN, size: f64::NAN };

    pub fn at(snapshot: &Snapshot, row: usize) -> Self {
        Self { price: snapshot.number(Field::Price)(row), size: snapshot.float_mcap()[row] }
    }

    pub fn of(snapshot: &Snapshot, id: &str) -> Self {
        snapshot.row_of(id).map_or(Self::UNKNOWN, |row| Self::at(snapshot, row))
    }

    /// Of a holding that the snapshot has no row for, but may list with no value.
    fn unvalued(snapshot: &Snapshot, holding: &Holding) -> Self {
        let ticker = holding.id.split(QUALIFIER).next();
        let listed = snapshot.unvalued().iter().find(|listed| match listed.isin.as_ref().zip(holding.isin.as_ref()) {
            Some((own, others)) => own == others || listed.id == holding.id,
            None => Some(&*listed.id) == ticker || listed.id == holding.id,
        });
        listed.map_or(Self::UNKNOWN, |listed| Self { price: listed.price, size: listed.value })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Growth {
    /// What a holding is worth, over what it was: by price less any split, or else by size. NaN is unknown.
    pub ratio: f64,
    /// New shares for each old one, where the figures show a split.
    pub split: Option<f64>,
    /// The change in its free float beside that of the others, where `ratio` does not already hold it.
    pub float: f64,
}

/// By pair of (old, new). A fund's inflows move every holding's shares alike, so each is measured against the median.
pub fn growths(pairs: &[(Quote, Quote)]) -> Vec<Growth> {
    let by_price = |(old, new): &(Quote, Quote)| new.price / old.price;
    let by_size = |(old, new): &(Quote, Quote)| new.size / old.size;
    let market = median(pairs.iter().map(by_price));
    let inflow = median(pairs.iter().map(|pair| by_size(pair) / by_price(pair)));
    let growth = |pair: &(Quote, Quote)| {
        let (price, size) = (by_price(pair), by_size(pair));
        let plain = |ratio| Growth { ratio, split: None, float: 1.0 };
        if !is_positive(price) {
            let (old, new) = pair;
            let is_lost =
                new.price == 0.0 && old.price != 0.0 || size == 0.0 && (new.price == 0.0 || new.price.is_nan());
            return plain(if is_lost { 0.0 } else { Some(size).filter(|size| is_positive(*size)).unwrap_or(f64::NAN) });
        }
        let (p, q) = (price / market, size / price / inflow);
        match q {
            _ if !is_positive(q) => plain(price),
            _ if q.ln().abs() > SMALLEST_SPLIT.ln() && (p * q).ln().abs() < p.ln().abs() / 2.0 => {
                Growth { split: Some(q), ..plain(price * q) }
            }
            _ => Growth { float: q, ..plain(price) },
        }
    };
    pairs.iter().map(growth).collect()
}

fn is_positive(ratio: f64) -> bool {
    ratio.is_normal() && ratio > 0.0
}

/// Of the ratios that are known; 1 if none is. Of just two, one may be a split, so the calmer stands for both.
pub fn median(ratios: impl Iterator<Item = f64>) -> f64 {
    let mut ratios: Vec<_> = ratios.filter(|ratio| is_positive(*ratio)).collect();
    ratios.sort_unstable_by(f64::total_cmp);
    match ratios[..] {
        [] => 1.0,
        [low, high] => [high, low][usize::from(low * high > 1.0)],
        _ => f64::midpoint(ratios[(ratios.len() - 1) / 2], ratios[ratios.len() / 2]),
    }
}

/// One security, from one snapshot to the next.
#[derive(Clone, Debug)]
pub struct Link {
    pub from: Option<usize>,
    pub to: Option<usize>,
    /// Its id in the later snapshot, which differs after a change of ticker.
    pub id: Arc<str>,
    pub growth: Growth,
    /// New shares for each old one, by the events.
    pub declared_split: Option<f64>,
}

/// Every security of one snapshot, and those that events create, followed into the next.
pub struct Returns {
    by_old_id: HashMap<Arc<str>, Link>,
    /// By new id, for those that the earlier snapshot does not use.
    old_ids: HashMap<Arc<str>, Arc<str>>,
}

impl Returns {
    /// What `events` explain of a move is no return, so it is taken out.
    pub fn between(from: &Snapshot, to: &Snapshot, events: &[Event]) -> Self {
        let all =
            CurrentIndex::new((0..from.len()).map(|row| Holding::of(from, row, from.float_mcap()[row])).collect());
        let mut ids: Vec<_> = all.holdings.iter().map(|holding| holding.id.clone()).zip(all.ids_in(to)).collect();
        let renamed = ids.iter().filter(|(old, new)| old != new && from.row_of(new).is_none());
        let old_ids = renamed.map(|(old, new)| (new.clone(), old.clone())).collect();
        let mut returns = Self { by_old_id: HashMap::default(), old_ids };

        let sound = events.iter().filter(|event| event.fault().is_none());
        let events: Vec<_> = sound.map(|event| event.clone().renamed(|id| returns.old_id(id))).collect();
        let restated = restated(from, &events);
        let created = restated.keys().filter(|id| from.row_of(id).is_none());
        ids.extend(created.map(|&id| (id.into(), id.into())));
        let old_quote = |id: &str| restated.get(id).copied().unwrap_or_else(|| Quote::of(from, id));
        let new_quote = |place: usize, id: &str| match (to.row_of(id), all.holdings.get(place)) {
            (None, Some(holding)) => Quote::unvalued(to, holding),
            _ => Quote::of(to, id),
        };
        let pairs: Vec<_> =
            ids.iter().enumerate().map(|(place, (old, new))| (old_quote(old), new_quote(place, new))).collect();

        let splits: Vec<_> = events.iter().filter(|event| event.kind == EventKind::Split).collect();
        for ((old, id), mut growth) in ids.into_iter().zip(growths(&pairs)) {
            let own = splits.iter().filter(|event| event.id == *old);
            let declared_split = own.filter_map(|event| event.share).reduce(|a, b| a * b);
            if let Some(found) = growth.split.filter(|_| declared_split.is_some()) {
                growth = Growth { ratio: growth.ratio / found, split: None, float: found };
            }
            let link = Link { from: from.row_of(&old), to: to.row_of(&id), id, growth, declared_split };
            returns.by_old_id.insert(old, link);
        }
        returns
    }

    pub fn of(&self, old_id: &str) -> Option<&Link> {
        self.by_old_id.get(old_id)
    }

    /// An event may name a security by either of its tickers.
    pub fn old_id(&self, id: &str) -> Option<&str> {
        self.old_ids.get(id).map(|old| &**old)
    }

    pub fn new_id(&self, id: &str) -> Option<&str> {
        self.of(id).filter(|link| link.to.is_some()).map(|link| &*link.id)
    }
}

/// By row of `to`: its row in `from`, and what it earned.
pub fn by_row(from: &Snapshot, to: &Snapshot, events: &[Event]) -> Vec<Option<(usize, Growth)>> {
    let mut rows = vec![None; to.len()];
    for link in Returns::between(from, to, events).by_old_id.values() {
        if let Some((old, new)) = link.from.zip(link.to) {
            rows[new] = Some((old, link.growth));
        }
    }
    rows
}

/// The earlier quotes as they would have been with the events already made.
fn restated<'a>(snapshot: &Snapshot, events: &'a [Event]) -> HashMap<&'a str, Quote> {
    let mut quotes: HashMap<&str, Quote> = HashMap::default();
    for event in events {
        let (id, other_id) = (event.id.as_str(), event.other_id.as_str());
        let [own, other] = [id, other_id].map(|id| quotes.get(id).copied().unwrap_or_else(|| Quote::of(snapshot, id)));
        let share = event.share.unwrap_or(0.0);
        let gains = Quote { size: other.size.max(0.0) + own.size.max(0.0) * share, ..other };
        match event.kind {
            EventKind::Split => quotes.extend([(id, Quote { price: own.price / share, ..own })]),
            EventKind::Shares => quotes.extend([(id, Quote { size: own.size * share, ..own })]),
            EventKind::Acquisition => quotes.extend([(other_id, gains)]),
            EventKind::SpinOff => {
                let rest = Quote { price: own.price * (1.0 - share), size: own.size * (1.0 - share) };
                quotes.extend([(id, rest), (other_id, gains)]);
            }
            EventKind::Deletion | EventKind::Addition | EventKind::Change => {}
        }
    }
    quotes
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each as [old price, old size, new price, new size], beside three securities whose shares rise by half.
    fn growth(figures: [f64; 4]) -> Growth {
        let pair = |[a, b, c, d]: [f64; 4]| (Quote { price: a, size: b }, Quote { price: c, size: d });
        let others = [10.0, 100.0, 10.0, 150.0];
        growths(&[figures, others, others, others].map(pair))[0]
    }

    #[test]
    fn a_split_is_told_from_a_fall_and_from_a_share_issue() {
        assert_eq!(growth([32.0, 100.0, 10.0, 187.5]), Growth { ratio: 1.25, split: Some(4.0), float: 1.0 });
        assert_eq!(growth([1.0, 100.0, 8.0, 150.0]), Growth { ratio: 1.0, split: Some(0.125), float: 1.0 });
        assert_eq!(growth([40.0, 100.0, 10.0, 37.5]), Growth { ratio: 0.25, split: None, float: 1.0 });
        assert_eq!(growth([10.0, 100.0, 10.0, 300.0]), Growth { ratio: 1.0, split: None, float: 2.0 });
    }

    #[test]
    fn size_stands_in_for_a_lacking_price_and_a_price_of_nothing_loses_all() {
        assert_eq!(growth([f64::NAN, 100.0, 10.0, 120.0]).ratio, 1.2);
        assert_eq!(growth([10.0, 100.0, 0.0, 0.0]).ratio, 0.0);
        assert_eq!(growth([f64::NAN, 100.0, f64::NAN, 0.0]).ratio, 0.0);
        assert!(growth([10.0, 100.0, f64::NAN, f64::NAN]).ratio.is_nan());
    }
}
