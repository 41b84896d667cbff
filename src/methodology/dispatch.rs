//! Finds the rules that some parameters are for.

use super::books::book_of;
use crate::model::{
    Context, EventRules, Lack, Missing, NoIndex, Outcome, Params, Review, ReviewKind, Run, Snapshot, SpinOff,
};

/// Runs the methodology of `params`, once its columns are there or skipped.
pub fn review(snapshot: &Snapshot, params: &Params, context: &Context) -> Outcome<Review> {
    if context.kind == ReviewKind::Partial && context.current.is_none() {
        return Err(NoIndex::Rules("A partial review needs a current index. Give one, or run a full review.".into()));
    }
    let missing = Missing(lacking(snapshot, params, context.kind));
    let (params, skipped) = missing.settle(params, context.skip_missing).map_err(NoIndex::MissingColumns)?;
    let rules = |run: &mut Run| book_of(params.methodology()).map_or(Ok(()), |book| (book.run)(run));
    Ok(Review { skipped, ..Run::apply(rules, snapshot, &params, context)? })
}

/// Whether or not the user has chosen to skip them.
pub fn lacking(snapshot: &Snapshot, params: &Params, kind: ReviewKind) -> Vec<Lack> {
    let needs = book_of(params.methodology()).into_iter().flat_map(|book| book.needs);
    needs.filter_map(|need| need.lack(snapshot, params, kind)).collect()
}

pub fn event_rules(params: &Params) -> EventRules {
    book_of(params.methodology()).map_or(EventRules::new(SpinOff::Added, true), |book| book.events)
}
