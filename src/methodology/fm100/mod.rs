//! Frontier Markets 100 (book of April 2014).

mod parameters;
mod sentences;

use parameters::{COVERAGE, MAX_COUNT, MIN_COUNT, RULE_25_50};
use sentences as say;

use crate::model::{
    Book, EventRules, Field, Limit, LimitTest, Market, Methodology, NoIndex, Outcome, Run, Schedule, Side, SpinOff,
    Step, Unit,
};
use crate::rules::parent::{self, Sizes};
use crate::rules::screens::{self, Tested};
use crate::rules::size::{self, Pool, Tiers};
use crate::rules::top_two;

pub static BOOK: Book = Book {
    methodology: &Methodology {
        id: "fm100",
        title: "Frontier Markets 100",
        summary: say::SUMMARY,
        sections: &parameters::SECTIONS,
        presets: &[],
        schedule: Schedule { price_lag: Some(10), ..Schedule::full_in(&[5, 11]) },
        reads_indicators: false,
    },
    needs: parameters::NEEDS,
    events: EventRules { in_transition: Some(cap_target), ..EventRules::new(SpinOff::NotAdded, true) },
    run,
};

fn run(run: &mut Run) -> Outcome {
    parent::index(run, Some(Market::Frontier), Sizes::All)?;
    if run.is_partial() {
        keep_current(run)?;
    } else {
        screens::foreign_room(run, Tested::Everyone)?;
        screens::liquidity(run, Tested::Everyone)?;
        select_by_size(run)?;
        screens::suspensions(run)?;
        top_two::apply(run, "Country cap", &None)?;
    }
    RULE_25_50.apply(run)
}

/// Sections 2.2, 2.3 and 3.1.3.
fn select_by_size(run: &mut Run) -> Outcome {
    let (fewest, most) = (run.params.count(MIN_COUNT), run.params.count(MAX_COUNT));
    if fewest > most {
        return Err(NoIndex::Rules(say::counts_cross(fewest, most)));
    }
    let (coverage, parent, eligible) = (run.params.number(COVERAGE), run.parent_rows(), run.members());
    let minimum = size::minimum(run.snapshot.float_mcap(), &parent, coverage);
    let (pool, tiers) = (Pool { run, rows: &eligible, minimum, name: "minimum size" }, Tiers::new(run));
    let count = pool.count(&tiers.counted());

    let mut step = Step::new("Size and count");
    let taken = if count > most {
        pool.take(&mut step, &tiers.by_priority(), most)
    } else if count < fewest {
        pool.take(&mut step, &tiers.with_reserves(&tiers.counted()), fewest)
    } else {
        pool.take(&mut step, &tiers.counted(), count)
    };

    step.summary = say::size_and_count(minimum, count, (fewest, most), &taken);
    step.pictures.push(tiers.picture(run, "Coverage of the parent by size", parent, coverage, minimum));
    run.fact("minimum_size", Unit::Money, minimum);
    run.fact("counted", Unit::Count, count as f64);
    run.binds(COVERAGE.key, (fewest..=most).contains(&count));
    run.select(step, taken.rows)?;
    let [at_least, at_most] = count_limits(run);
    run.limit(at_least.because(Some(say::too_few(eligible.len()))));
    run.limit(at_most);
    Ok(())
}

fn count_limits(run: &Run) -> [Limit; 2] {
    [(MIN_COUNT, Side::Min), (MAX_COUNT, Side::Max)]
        .map(|(count, side)| Limit::new(count.key, "Constituents", LimitTest::Count, side, run.params.number(count)))
}

/// Section 3.2. The count and the country cap are measured, but not restored.
fn keep_current(run: &mut Run) -> Outcome {
    parent::keep_current(run, "Current index")?;
    let has_country_cap = run.params.is_on(top_two::ENABLED) && run.snapshot.has(Field::Country);
    let country_cap = has_country_cap.then(|| top_two::limit(run, &None));
    count_limits(run).into_iter().chain(country_cap).for_each(|limit| run.limit(limit.not_enforced()));
    Ok(())
}

/// Appendix I: the target of a transition has its country cap applied again, and not the 25/50 rule.
fn cap_target(run: &mut Run) -> Outcome {
    parent::index(run, None, Sizes::All)?;
    top_two::apply(run, "Country cap", &None)
}
