//! Reruns the review whenever the scenario changes, and keeps the last good result.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::document::Work;
use super::job::{Live, Lost, Same, Workers};
use crate::export::Finished;
use crate::model::{NoIndex, Outcome, Progress, Review};
use crate::scenario::{Inputs, Prepared, Scenario};

/// A finished review, with all that went into it.
#[derive(Clone)]
pub struct Shown {
    pub work: Work,
    pub prepared: Same<Prepared>,
    pub review: Same<Review>,
    pub took: Duration,
}

impl Shown {
    /// `earlier` lends its snapshot, if the files and the what-ifs are the same.
    pub fn run(work: &Work, earlier: Option<&Self>, progress: &Progress) -> Outcome<Self> {
        let Work { scenario, inputs } = work;
        let lender = earlier.filter(|own| own.work.inputs == *inputs && own.scenario().what_ifs == scenario.what_ifs);
        // Keeping or renaming a comparison changes no weight.
        if let Some(same) = lender.filter(|own| own.scenario().without_comparisons() == scenario.without_comparisons())
        {
            return Ok(Self { work: work.clone(), ..same.clone() });
        }
        let prepare = || Same::new(Prepared::new(Inputs::clone(inputs), &scenario.what_ifs));
        let prepared = lender.map_or_else(prepare, |lender| lender.prepared.clone());
        let started = Instant::now();
        let review = scenario.review(&prepared, progress)?;
        Ok(Self { work: work.clone(), prepared, took: started.elapsed(), review: Same::new(review) })
    }

    pub fn scenario(&self) -> &Scenario {
        &self.work.scenario
    }

    pub fn shared_review(&self) -> &Arc<Review> {
        &self.review.0
    }

    pub fn finished(&self) -> Finished<'_> {
        Finished { scenario: self.scenario(), inputs: &self.work.inputs, review: self.shared_review() }
    }
}

pub struct Engine {
    pub shown: Shown,
    /// Why the newest finished run gave no index.
    pub failure: Option<NoIndex>,
    reruns: Live<Work, Outcome<Shown>>,
}

impl Engine {
    pub fn new(shown: Shown) -> Self {
        Self { shown, failure: None, reruns: Live::default() }
    }

    pub fn follow(&mut self, workers: &Workers, work: &Work) {
        if self.shown.work == *work {
            (self.failure, self.reruns) = (None, Live::default());
            return;
        }
        let earlier = self.shown.clone();
        self.reruns.follow(workers, work.clone(), move |work, progress| {
            Some(Shown::run(work, Some(&earlier), progress)).filter(|_| !progress.is_cancelled())
        });
        match self.reruns.latest() {
            _ if self.reruns.has_given_up() => self.failure = Some(NoIndex::Rules(Lost::MESSAGE.into())),
            Some((_, Ok(shown))) => (self.shown, self.failure) = (shown.clone(), None),
            Some((_, Err(why))) => self.failure = Some(why.clone()),
            None => {}
        }
    }

    pub fn is_slow(&self) -> bool {
        self.reruns.slow_progress().is_some()
    }
}
