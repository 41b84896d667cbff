//! Frontier Markets 100 (book of April 2014).

use std::sync::LazyLock;

use crate::model::{
    Book, EventRules, Fallback, Field, Limit, LimitTest, Market, Methodology, Need, NoIndex, Number, Outcome, Run,
    Schedule, Section, Side, SpinOff, Step, Unit, counted,
};
use crate::rules::entity_cap::EntityCap;
use crate::rules::parent::{self, Sizes};
use crate::rules::screens::{self, Tested};
use crate::rules::size::{self, Pool, Tiers};
use crate::rules::top_two;

static METHODOLOGY: Methodology = Methodology {
    id: "fm100",
    title: "Frontier Markets 100",
    summary: "About 100 large, tradable frontier securities, with a cap on the top two countries and the 25/50 rule.",
    sections: &SECTIONS,
    presets: &[],
    schedule: Schedule { price_lag: Some(10), ..Schedule::full_in(&[5, 11]) },
    reads_indicators: false,
};

pub static BOOK: Book = Book {
    methodology: &METHODOLOGY,
    needs: &[
        screens::NEEDS_FOREIGN_ROOM.at_full_reviews(),
        screens::NEEDS_ATVR.at_full_reviews(),
        Need::new(Field::Country, "the country cap", Fallback::SwitchOff(top_two::ENABLED)).at_full_reviews(),
    ],
    events: EventRules { in_transition: Some(cap_target), ..EventRules::new(SpinOff::NotAdded, true) },
    run,
};

const COVERAGE: Number = size::coverage(0.80);
const MIN_COUNT: Number = Number::count("count.min", "Fewest securities", 85, (1, 100_000))
    .slider(10.0, 250.0)
    .help("With fewer counted, smaller securities make up this number.");
const MAX_COUNT: Number = Number::count("count.max", "Most securities", 115, (1, 100_000))
    .slider(10.0, 250.0)
    .help("With more counted, only this many are taken, by priority.");
const RULE_25_50: EntityCap = EntityCap::new("25/50 rule", 0.50);

static SECTIONS: LazyLock<Vec<Section>> = LazyLock::new(|| {
    vec![
        screens::foreign_room_section("2.1"),
        screens::liquidity_section("2.1, 3.1.1"),
        Section::new("Size and count", "2.2, 2.3, 3.1.3")
            .with([COVERAGE, MIN_COUNT, MAX_COUNT])
            .details(size::TIER_LINES),
        screens::suspensions_section("3.1"),
        top_two::section("Country cap", "2.4"),
        RULE_25_50.section("2.5"),
    ]
});

fn run(run: &mut Run) -> Outcome {
    parent::index(run, Some(Market::Frontier), Sizes::All)?;
    if run.is_partial() {
        parent::keep_current(run, "Current index")?;
        let country_cap = (run.params.is_on(top_two::ENABLED) && run.snapshot.has(Field::Country))
            .then(|| top_two::limit(run, &None));
        count_limits(run).into_iter().chain(country_cap).for_each(|limit| run.limit(limit.not_enforced()));
    } else {
        screens::foreign_room(run, Tested::Everyone)?;
        screens::liquidity(run, Tested::Everyone)?;
        select_by_size(run)?;
        screens::suspensions(run)?;
        top_two::apply(run, "Country cap", &None)?;
    }
    RULE_25_50.apply(run)
}

/// Appendix I: the target of a transition has its country cap applied again, and not the 25/50 rule.
fn cap_target(run: &mut Run) -> Outcome {
    parent::index(run, None, Sizes::All)?;
    top_two::apply(run, "Country cap", &None)
}

/// Sections 2.2, 2.3 and 3.1.3.
fn select_by_size(run: &mut Run) -> Outcome {
    let (fewest, most) = (run.params.count(MIN_COUNT), run.params.count(MAX_COUNT));
    if fewest > most {
        return Err(NoIndex::Rules(format!(
            "count.min ({fewest}) is above count.max ({most}). Lower the one or raise the other."
        )));
    }
    let (coverage, parent, eligible) = (run.params.number(COVERAGE), run.parent_rows(), run.members());
    let minimum = size::minimum(run.snapshot.float_mcap(), &parent, coverage);
    let (pool, tiers) = (Pool { run, rows: &eligible, minimum }, Tiers::new(run));
    let count = pool.count(&tiers.counted());

    let mut step = Step::new("Size and count");
    let (rows, outcome) = if count > most {
        (
            pool.take(&mut step, &tiers.by_priority(), most),
            format!("too many, so the first {most} by priority are taken"),
        )
    } else if count < fewest {
        (
            pool.take(&mut step, &tiers.with_reserves(&tiers.counted()), fewest),
            format!("too few, so smaller ones are added, up to {fewest}"),
        )
    } else {
        (pool.take(&mut step, &tiers.counted(), count), format!("between {fewest} and {most}, so all are taken"))
    };
    step.summary = format!(
        "The minimum size is {}. The count comes to {}: {outcome}.",
        Unit::Money.show(minimum),
        counted(count, "security")
    );
    step.pictures.push(tiers.picture(run, "Coverage of the parent by size", parent, coverage, minimum));
    run.fact("minimum_size", Unit::Money, minimum);
    run.fact("counted", Unit::Count, count as f64);
    run.binds(COVERAGE.key, (fewest..=most).contains(&count));
    run.select(step, rows)?;

    let [at_least, at_most] = count_limits(run);
    run.limit(at_least.because(Some(format!(
        "Only {} passed the screens; a minimum of {} works.",
        counted(eligible.len(), "security"),
        eligible.len()
    ))));
    run.limit(at_most);
    Ok(())
}

fn count_limits(run: &Run) -> [Limit; 2] {
    [(MIN_COUNT, Side::Min), (MAX_COUNT, Side::Max)]
        .map(|(count, side)| Limit::new(count.key, "Constituents", LimitTest::Count, side, run.params.number(count)))
}
