//! What is done to an index's own weights between reviews.

use jiff::civil::Date;

use crate::model::{
    Column, ColumnData, Context, CurrentIndex, Draft, Event, Field, Grouping, Holding, Outcome, Params, Run, Snapshot,
};

/// The index less the securities that the snapshot lacks, unless `unshown` events have just brought them. It is
/// unchanged if that would be all of them.
pub fn without_deleted(index: &CurrentIndex, snapshot: &Snapshot, unshown: &[Event]) -> CurrentIndex {
    let stays = |holding: &&Holding| {
        snapshot.row_of(&holding.id).is_some() || unshown.iter().any(|event| event.other_id == *holding.id)
    };
    let kept: Vec<_> = index.holdings.iter().filter(stays).cloned().collect();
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
