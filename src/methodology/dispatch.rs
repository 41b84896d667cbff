//! Finds the rules that some parameters are for.

use super::books::book_of;
use super::offers::{self, Asked};
use super::{gaps, own};
use crate::model::{
    Conflict, Context, EventRules, Lack, Limit, Missing, NoIndex, Outcome, Params, Review, ReviewKind, Run, Snapshot,
    SpinOff,
};

/// Runs the methodology of `params`, once its columns are there or skipped.
pub fn review(snapshot: &Snapshot, params: &Params, context: &Context) -> Outcome<Review> {
    let mut outcome = review_without_offers(snapshot, params, context);
    let offer = |conflict: &mut Conflict| {
        offers::add_to(conflict, params, &|params, asked| run(snapshot, params, context, asked))
    };
    match &mut outcome {
        Err(NoIndex::Conflict(conflict)) => offer(conflict),
        Ok(Review { conflict: Some(conflict), limits, .. }) => {
            offer(conflict);
            let is_named = |limit: &&mut Limit| conflict.suspects.iter().any(|suspect| suspect.key == limit.key);
            let has_named = limits.iter_mut().filter(|limit| limit.is_unmet()).any(|limit| is_named(&limit));
            let unmet = limits.iter_mut().filter(|limit| limit.is_unmet() && (is_named(limit) || !has_named));
            unmet.for_each(|limit| (limit.cause, limit.moved_by) = (Some(conflict.to_string()), None));
        }
        _ => {}
    }
    outcome
}

/// For those who run many reviews. Where limits cannot hold it names them, but looks for no values that work.
pub fn review_without_offers(snapshot: &Snapshot, params: &Params, context: &Context) -> Outcome<Review> {
    run(snapshot, params, context, Asked::WhichConflict)
}

fn run(snapshot: &Snapshot, params: &Params, context: &Context, asked: Asked) -> Outcome<Review> {
    if context.kind == ReviewKind::Partial && context.current.is_none() {
        return Err(NoIndex::Rules("A partial review needs a current index. Give one, or run a full review.".into()));
    }
    let missing = Missing(lacking(snapshot, params, context.kind));
    let (params, mut skipped) = missing.settle(params, context.skip_missing).map_err(NoIndex::MissingColumns)?;
    skipped.extend(own::of(&params).into_iter().flat_map(|own| own.unfinished(&params)));
    let rules = |run: &mut Run| {
        run.is_trial = asked == Asked::OnlyWhether;
        match own::of(&params) {
            Some(own) => own.run(run)?,
            None => book_of(params.methodology()).map_or(Ok(()), |book| (book.run)(run))?,
        }
        gaps::warn_of(run);
        Ok(())
    };
    let review = snapshot.unless_faulty(|snapshot| Run::apply(rules, snapshot, &params, context));
    Ok(Review { skipped, ..review.map_err(|fault| NoIndex::Rules(fault.to_string()))?? })
}

/// Whether or not the user has chosen to skip them.
pub fn lacking(snapshot: &Snapshot, params: &Params, kind: ReviewKind) -> Vec<Lack> {
    if let Some(own) = own::of(params) {
        return own.lacking(snapshot, params, kind);
    }
    let needs = book_of(params.methodology()).into_iter().flat_map(|book| book.needs);
    needs.filter_map(|need| need.lack(snapshot, params, kind)).collect()
}

pub fn event_rules(params: &Params) -> EventRules {
    let plain = EventRules::new(SpinOff::Added, true);
    match own::of(params) {
        // The rules that a book runs between reviews would undo the user's later steps.
        Some(own) => {
            own.first_book(params).map_or(plain, |book| EventRules { daily: None, in_transition: None, ..book.events })
        }
        None => book_of(params.methodology()).map_or(plain, |book| book.events),
    }
}
