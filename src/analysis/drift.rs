//! Carries an index from one snapshot to the next.

use foldhash::HashMap;
use jiff::civil::Date;

use crate::model::{
    Column, ColumnData, Context, CurrentIndex, Draft, Event, EventKind, Field, Grouping, Holding, Outcome, Params, Run,
    Snapshot,
};

/// What a security's weight stands for; its drift is measured against these. NaN is unknown.
#[derive(Clone, Copy)]
struct Basis {
    price: f64,
    float_mcap: f64,
}

impl Basis {
    fn of(snapshot: &Snapshot, id: &str) -> Self {
        let read = |row| Self { price: snapshot.number(Field::Price)(row), float_mcap: snapshot.float_mcap()[row] };
        snapshot.row_of(id).map_or(Self { price: f64::NAN, float_mcap: f64::NAN }, read)
    }
}

/// Moves each weight with its price, or else its market value. `events` fell between the two snapshots and are
/// already in the weights, so they are taken out of the move. Returns the index with its ids in `to`, and its growth.
pub fn drift(index: &CurrentIndex, from: &Snapshot, to: &Snapshot, events: &[Event]) -> (CurrentIndex, f64) {
    let adjusted = adjusted_bases(from, events);
    let moved = |(holding, id): (&Holding, std::sync::Arc<str>)| {
        let old = adjusted.get(&*holding.id).copied().unwrap_or_else(|| Basis::of(from, &holding.id));
        let new = Basis::of(to, &id);
        let ratio = [new.price / old.price, new.float_mcap / old.float_mcap]
            .into_iter()
            .find(|ratio| ratio.is_normal() && *ratio > 0.0);
        Holding { id, weight: holding.weight * ratio.unwrap_or(1.0), ..holding.clone() }
    };
    let holdings: Vec<_> = index.holdings.iter().zip(index.ids_in(to)).map(moved).collect();
    let growth = holdings.iter().map(|holding| holding.weight).sum();
    (CurrentIndex::new(holdings), growth)
}

fn adjusted_bases<'a>(snapshot: &Snapshot, events: &'a [Event]) -> HashMap<&'a str, Basis> {
    let mut bases: HashMap<&str, Basis> = HashMap::default();
    for event in events {
        let [own, other] = [&event.id, &event.other_id]
            .map(|id| bases.get(id.as_str()).copied().unwrap_or_else(|| Basis::of(snapshot, id)));
        let share = event.share.unwrap_or(0.0);
        let gains = Basis { float_mcap: other.float_mcap.max(0.0) + own.float_mcap.max(0.0) * share, ..other };
        match event.kind {
            EventKind::Shares => {
                bases.extend([(event.id.as_str(), Basis { float_mcap: own.float_mcap * share, ..own })])
            }
            EventKind::Acquisition => bases.extend([(event.other_id.as_str(), gains)]),
            EventKind::SpinOff => {
                let rest = Basis { price: own.price * (1.0 - share), float_mcap: own.float_mcap * (1.0 - share) };
                bases.extend([(event.id.as_str(), rest), (event.other_id.as_str(), gains)]);
            }
            EventKind::Split => bases.extend([(event.id.as_str(), Basis { price: own.price / share, ..own })]),
            EventKind::Deletion | EventKind::Addition | EventKind::Change => {}
        }
    }
    bases
}

/// The holdings whose price jumped while their market value did not, as at a share split.
pub fn seeming_splits<'a>(index: &'a CurrentIndex, from: &Snapshot, to: &Snapshot) -> Vec<&'a Holding> {
    const JUMP: f64 = 1.7;
    let seems_split = |(holding, id): &(&Holding, std::sync::Arc<str>)| {
        let (old, new) = (Basis::of(from, &holding.id), Basis::of(to, id));
        let [price, value] = [new.price / old.price, new.float_mcap / old.float_mcap].map(|ratio| ratio.ln().abs());
        price.is_finite() && price > JUMP.ln() && value < price / 3.0
    };
    index.holdings.iter().zip(index.ids_in(to)).filter(seems_split).map(|(holding, _)| holding).collect()
}

/// The index less the securities that the snapshot lacks; unchanged if that would be all of them.
pub fn without_deleted(index: &CurrentIndex, snapshot: &Snapshot) -> CurrentIndex {
    let kept: Vec<_> =
        index.holdings.iter().filter(|holding| snapshot.row_of(&holding.id).is_some()).cloned().collect();
    if kept.is_empty() { index.clone() } else { CurrentIndex::new(kept) }
}

/// Runs capping rules on an index's own weights. Returns the new index and what was done, if anything moved.
pub fn recap(
    index: &CurrentIndex,
    rules: fn(&mut Run) -> Outcome,
    params: &Params,
    snapshot: Option<&Snapshot>,
    date: Date,
) -> Outcome<Option<(CurrentIndex, String)>> {
    let holdings = &index.holdings;
    let column = |field, grouping: Option<Grouping>, own: fn(&Holding) -> Option<&str>| {
        let known = |holding: &Holding| Some(&**snapshot?.labels(grouping?).of(snapshot?.row_of(&holding.id)?));
        Column::known(
            field,
            ColumnData::Text(holdings.iter().map(|holding| known(holding).or(own(holding)).unwrap_or("")).collect()),
        )
    };
    let draft = Draft {
        ids: holdings.iter().map(|holding| &holding.id).collect(),
        float_mcap: holdings.iter().map(|holding| holding.weight).collect(),
        columns: vec![
            column(Field::Name, None, |holding| holding.name.as_deref()),
            column(Field::Country, Some(Grouping::Country), |holding| holding.country.as_deref()),
            column(Field::Group, Some(Grouping::Entity), |_| None),
        ],
        ..Draft::default()
    };
    let review = Run::apply(rules, &draft.finish(), params, &Context::new(date))?;
    let Some((step, _)) = review.cappings().last() else { return Ok(None) };
    let capped =
        holdings.iter().map(|holding| Holding { weight: review.weight(&holding.id).unwrap_or(0.0), ..holding.clone() });
    Ok(Some((CurrentIndex::new(capped.collect()), review.steps[step].summary.clone())))
}
