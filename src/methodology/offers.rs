//! Finds the nearest values of parameters at which limits that cannot hold do. Each is found by running the review.

use std::time::{Duration, Instant};

use crate::model::{Conflict, Dial, Loosening, NoIndex, Outcome, Params, Review, Suspect, Unit, Value};

/// More suspects than this are not all tried, nor loosened together.
const MOST_SUSPECTS: usize = 8;
/// Only a run that needs the mixed-integer program comes near this. The search then keeps what it has found to work.
const PATIENCE: Duration = Duration::from_secs(5);

/// How a review is run for a search. Naming the limits in conflict costs more runs of the solver.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Asked {
    OnlyWhether,
    WhichConflict,
}

struct Search<'a> {
    review: &'a dyn Fn(&Params, Asked) -> Outcome<Review>,
    deadline: Instant,
}

pub fn add_to(conflict: &mut Conflict, params: &Params, review: &dyn Fn(&Params, Asked) -> Outcome<Review>) {
    let search = Search { review, deadline: Instant::now() + PATIENCE };
    let alone = conflict.suspects.iter().take(MOST_SUSPECTS).filter_map(|suspect| search.nearest(params, suspect));
    let mut offers: Vec<_> = alone.map(|own| vec![own]).collect();
    if offers.is_empty() {
        offers.extend(search.several(params, conflict));
    }
    (conflict.offers, conflict.are_nearest) = (offers, Instant::now() < search.deadline);
}

impl Search<'_> {
    fn works(&self, params: &Params) -> bool {
        Instant::now() < self.deadline
            && (self.review)(params, Asked::OnlyWhether).is_ok_and(|review| review.conflict.is_none())
    }

    fn nearest(&self, params: &Params, suspect: &Suspect) -> Option<Loosening> {
        let param = params.param(&suspect.key).ok()?;
        let works = |value: &Value| self.works(&params.with(&param.key, value.clone()));
        let mut value = Some(loosest(params, suspect)?).filter(works)?;
        if let (Some(dial), Value::Number(Some(loosest))) = (param.dial(), &value) {
            let found = bisect(dial, params.dialled(dial)?, *loosest, |own| works(&Value::Number(Some(own))));
            value = Value::Number(Some(found));
        }
        Some(Loosening { key: param.key.clone(), shown: param.text(&value), value })
    }

    /// Lifts one limit of each conflict until none is left, then brings each back as far as it will go.
    fn several(&self, params: &Params, first: &Conflict) -> Option<Vec<Loosening>> {
        let (mut loose, mut lifted, mut conflict) = (params.clone(), Vec::<Suspect>::new(), Some(first.clone()));
        while let Some(Conflict { suspects, .. }) = conflict {
            let is_new = |suspect: &Suspect| lifted.iter().all(|own| own.key != suspect.key);
            let suspect = suspects
                .into_iter()
                .find(is_new)
                .filter(|_| lifted.len() < MOST_SUSPECTS && Instant::now() < self.deadline)?;
            loose.put(&suspect.key, loosest(params, &suspect)?);
            lifted.push(suspect);
            conflict = match (self.review)(&loose, Asked::WhichConflict) {
                Ok(review) => review.conflict,
                Err(NoIndex::Conflict(next)) => Some(*next),
                Err(_) => return None,
            };
        }
        let mut offer = Vec::new();
        for suspect in lifted {
            loose.put(&suspect.key, params.value(params.param(&suspect.key).ok()?));
            if !self.works(&loose) {
                let nearest = self.nearest(&loose, &suspect)?;
                loose.put(&nearest.key, nearest.value.clone());
                offer.push(nearest);
            }
        }
        Some(offer)
    }
}

fn loosest(params: &Params, suspect: &Suspect) -> Option<Value> {
    Some(match params.param(&suspect.key).ok()?.dial() {
        Some(dial) => Value::Number(Some(if suspect.rises { dial.range.1 } else { dial.range.0 })),
        None => Value::Switch(false),
    })
}

/// Only values that can be typed just as they are shown are tried.
fn bisect(dial: &Dial, mut bad: f64, mut good: f64, works: impl Fn(f64) -> bool) -> f64 {
    let typed = |value: f64| Unit::parse(&dial.unit.show(value).replace(',', "")).unwrap_or(value);
    // A range may be vast, and the answer is usually near, so the first strides only double.
    let mut stride = (bad.abs() / 8.0).max(1e-4);
    loop {
        let middle = typed(bad + stride.min((good - bad).abs() / 2.0).copysign(good - bad));
        if (middle - bad) * (good - middle) > 0.0 {
            if works(middle) { good = middle } else { bad = middle }
        } else if stride >= (good - bad).abs() / 2.0 {
            return good;
        }
        stride *= 2.0;
    }
}
