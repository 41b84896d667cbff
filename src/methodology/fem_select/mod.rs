//! Frontier and Emerging Markets Select (book of August 2023).

mod parameters;
mod sentences;

use std::sync::Arc;

use parameters::*;
pub use parameters::{EM_MARKETS, FM_MARKETS, JOINS_BELOW, LEAVES_ABOVE};
use sentences as say;

use crate::model::{
    Book, Countries, Country, EPSILON, EventRules, Field, Grouping, Holding, Limit, LimitTest, Market, Methodology,
    NoIndex, Outcome, Params, Run, Schedule, Scope, Side, Snapshot, SpinOff, State, Step, Unit,
};
use crate::rules::screens::{self, Tested};
use crate::rules::size::{self, Pool, Tiers};
use crate::rules::{coverage, parent, top_two};

pub static BOOK: Book = Book {
    methodology: &Methodology {
        id: "fem-select",
        title: "Frontier and Emerging Select",
        summary: say::SUMMARY,
        sections: &SECTIONS,
        presets: &[],
        schedule: Schedule { price_lag: Some(9), partial_has_data: true, ..Schedule::full_in(&[5, 11]) },
        reads_indicators: false,
    },
    needs: NEEDS,
    events: EventRules { daily: Some(recap), ..EventRules::new(SpinOff::AddedIfInParent(is_in_parent), true) },
    run,
};

fn run(run: &mut Run) -> Outcome {
    eligible_markets(run)?;
    let (fm, em) = (Group::new(run, FM_MARKETS), Group::new(run, EM_MARKETS));
    run.fact("fm_minimum_size", Unit::Money, fm.minimum);
    run.fact("em_minimum_size", Unit::Money, em.minimum);

    let tested = if run.is_partial() { Tested::Newcomers } else { Tested::Everyone };
    screens::foreign_room(run, tested)?;
    screens::liquidity(run, tested)?;
    screens::listing_age(run, tested)?;
    if run.is_partial() {
        add_large_newcomers(run, &fm, &em)?
    } else {
        select_by_size(run, &fm, &em)?
    }
    screens::suspensions(run)?;
    run.fact("fm_count", Unit::Count, fm.members(run).len() as f64);
    run.fact("em_count", Unit::Count, em.members(run).len() as f64);

    weigh_groups(run, &fm, &em)?;
    top_two::apply(run, "FM country cap", &fm.scope())?;
    record_country_factors(run, &fm);
    if run.params.is_on(EM_CAP_ON) {
        EM_CAP.fill(run, &em.scope())?;
    }
    if run.params.is_on(INDUSTRY_CAP_ON) {
        let cut =
            INDUSTRY_CAP.cut_with_buffer(run, run.params.number(INDUSTRY_BUFFER), run.params.is_on(INDUSTRY_REPEAT))?;
        run.fact("industries_capped", Unit::Count, cut as f64);
    }
    ENTITY_CAP.apply(run)
}

/// Section 2.1.
fn eligible_markets(run: &mut Run) -> Outcome {
    let [frontier, emerging] = [FM_MARKETS, EM_MARKETS].map(|list| run.params.countries(list));
    let in_both: Vec<_> = frontier.iter().filter(|country| emerging.contains(country)).collect();
    if !in_both.is_empty() {
        return Err(NoIndex::Rules(say::on_both_lists(&in_both)));
    }
    let (step, rows) =
        screens::in_countries(run, parent::TITLE, (0..run.snapshot.len()).collect(), &[FM_MARKETS, EM_MARKETS]);
    run.select(step, rows)
}

fn is_in_parent(snapshot: &Snapshot, params: &Params, row: usize) -> bool {
    let country = &snapshot.countries()[snapshot.labels(Grouping::Country).code(row)];
    [FM_MARKETS, EM_MARKETS].into_iter().any(|list| params.countries(list).contains(country))
}

/// The frontier or the emerging side of the parent, with its minimum size (section 2.3).
struct Group {
    has: Arc<[bool]>,
    parent: Vec<usize>,
    minimum: f64,
}

impl Group {
    fn new(run: &Run, markets: Countries) -> Self {
        let has: Arc<[bool]> = run.snapshot.in_countries(run.params.countries(markets)).into();
        let parent: Vec<_> = (0..has.len()).filter(|&row| has[row]).collect();
        Self { minimum: size::minimum(run.snapshot.float_mcap(), &parent, run.params.number(COVERAGE)), has, parent }
    }

    fn members(&self, run: &Run) -> Vec<usize> {
        run.members().into_iter().filter(|&row| self.has[row]).collect()
    }

    fn scope(&self) -> Scope {
        Some(self.has.clone())
    }
}

/// Sections 2.4 and 3.1.4.
fn select_by_size(run: &mut Run, fm: &Group, em: &Group) -> Outcome {
    let (tiers, fewest) = (Tiers::new(run), run.params.count(FM_MIN));
    let all_tiers = tiers.with_reserves(&tiers.by_priority());
    let (fm_eligible, em_eligible) = (fm.members(run), em.members(run));
    let mut step = Step::new("Size and count");

    let pool = Pool { run, rows: &fm_eligible, minimum: fm.minimum, name: "FM minimum size" };
    let count = pool.count(&tiers.counted());
    let frontier = if count >= fewest {
        pool.take(&mut step, &tiers.counted(), count)
    } else {
        pool.take(&mut step, &all_tiers, fewest)
    };

    let third = frontier.rows.len() as f64 * run.params.number(EM_RATIO);
    let current = current_em_count(run, fm, em) as f64;
    let band = current * run.params.number(BAND_LOW) - 1e-9..=current * run.params.number(BAND_HIGH) + 1e-9;
    let keeps_count = current > 0.0 && band.contains(&third);
    let target = if keeps_count { current } else { (third + 0.5 + 1e-9).floor() };
    let pool = Pool { run, rows: &em_eligible, minimum: em.minimum, name: "EM minimum size" };
    let emerging = pool.take(&mut step, &all_tiers, target as usize);

    step.summary = say::fm_count(fm.minimum, count, &frontier) + &say::em_count(target, third, keeps_count, &emerging);
    for (title, group) in [("Coverage of the FM parent by size", fm), ("Coverage of the EM parent by size", em)] {
        step.pictures.push(tiers.picture(run, title, group.parent.clone(), run.params.number(COVERAGE), group.minimum));
    }
    run.binds(COVERAGE.key, count >= fewest);
    run.binds(if keeps_count { BAND_LOW.key } else { EM_RATIO.key }, true);
    run.select(step, [frontier.rows, emerging.rows].concat())?;
    run.limit(fm_count_limit(run, fm).because(Some(say::too_few(fm_eligible.len()))));
    if (em_eligible.len() as f64) < target {
        let limit = Limit::new(EM_RATIO.key, "EM constituents", LimitTest::Count, Side::Min, target);
        run.limit(limit.within(&em.scope()).because(Some(say::too_few(em_eligible.len()))));
    }
    Ok(())
}

/// Section 3.1.4. Those that have left the parent count too, alone or with their whole country.
fn current_em_count(run: &Run, fm: &Group, em: &Group) -> usize {
    let (Some(current), Some(standing)) = (&run.context.current, run.standing) else { return 0 };
    let was_listed = |holding: &Holding| {
        holding.country.as_ref().is_some_and(|name| run.params.countries(EM_MARKETS).contains(&Country::named(name)))
    };
    let is_emerging = |row: usize| run.snapshot.markets().is_some_and(|markets| markets[row] == Some(Market::Emerging));
    let counts = |&(holding, row): &(&Holding, &Option<usize>)| match *row {
        Some(row) if fm.has[row] || em.has[row] => em.has[row],
        row => was_listed(holding) || row.is_some_and(is_emerging),
    };
    current.holdings.iter().zip(&standing.rows).filter(counts).count()
}

fn fm_count_limit(run: &Run, fm: &Group) -> Limit {
    Limit::new(FM_MIN.key, "FM constituents", LimitTest::Count, Side::Min, run.params.number(FM_MIN))
        .within(&fm.scope())
}

/// Sections 3.2.2 and 3.2.3.
fn add_large_newcomers(run: &mut Run, fm: &Group, em: &Group) -> Outcome {
    let (is_current, is_new) = (run.is_current(), run.snapshot.flag(Field::NewToParent));
    let (float_mcap, multiple) = (run.snapshot.float_mcap(), run.params.number(ADDITION_SIZE));
    let mut step = Step::new("Additions");
    let mut rows = run.members();
    rows.retain(|&row| {
        let minimum = if fm.has[row] { fm.minimum } else { em.minimum };
        is_current(row) && step.test_flag(&parent::HELD, row, true)
            || step.test_flag(&say::IS_NEW, row, is_new(row))
                && step.test(&say::LARGE_ADDITION, row, float_mcap[row], multiple * minimum)
    });
    let added = rows.iter().filter(|&&row| !is_current(row)).count();
    step.summary = say::additions(added, multiple, run.snapshot.has(Field::NewToParent));
    run.select(step, rows)?;
    run.limit(fm_count_limit(run, fm).not_enforced());
    Ok(())
}

/// Section 2.5.
fn weigh_groups(run: &mut Run, fm: &Group, em: &Group) -> Outcome {
    let (float_mcap, countries) = (run.snapshot.float_mcap(), run.snapshot.labels(Grouping::Country));
    let factors = starting_factors(run);
    let amount = |row: usize| float_mcap[row] * if fm.has[row] { factors[countries.code(row)] } else { 1.0 };
    let (fm_rows, em_rows) = (fm.members(run), em.members(run));
    let [fm_total, em_total] = [&fm_rows, &em_rows].map(|rows| rows.iter().map(|&row| amount(row)).sum::<f64>());

    let wanted = 1.0 - run.params.number(FM_WEIGHT);
    let em_countries = coverage::by_group(&em_rows, countries).iter().filter(|rows| !rows.is_empty()).count();
    let room = em_countries as f64 * if run.params.is_on(EM_CAP_ON) { run.params.number(EM_CAP.max) } else { 1.0 };
    let em_weight = if fm_rows.is_empty() { 1.0 } else { wanted.min(room) };

    let summary = say::group_weights(fm_total / (fm_total + em_total), em_weight);
    run.weigh(Step { summary, ..Step::new("Group weights") }, run.members(), |row| {
        amount(row) * if fm.has[row] { (1.0 - em_weight) / fm_total } else { em_weight / em_total }
    })?;
    let cause = match fm_rows.is_empty() {
        true => Some(say::NO_FM.into()),
        false => (room < wanted - EPSILON).then(|| say::no_room(em_countries, room, wanted)),
    };
    for (label, group, target) in [("FM group", fm, 1.0 - wanted), ("EM group", em, wanted)] {
        let limit = Limit::new(FM_WEIGHT.key, label, LimitTest::Total, Side::Min, target);
        run.limit(limit.within(&group.scope()).because(cause.clone()));
    }
    Ok(())
}

/// Section 3.2.2, by country: a partial review starts from the last capping factors.
fn starting_factors(run: &mut Run) -> Vec<f64> {
    let (true, Some(current), Some(standing)) = (run.is_partial(), &run.context.current, run.standing) else {
        return vec![1.0; run.snapshot.countries().len()];
    };
    if current.holdings.iter().all(|holding| holding.country_factor.is_none()) {
        run.warn(say::NO_FACTORS);
    }
    let held = current.by_country(run.snapshot, standing);
    held.iter().map(|holding| holding.and_then(|holding| holding.country_factor).unwrap_or(1.0)).collect()
}

/// Section 2.6: a security's share of the FM group after the country cap, over its share by market value.
fn record_country_factors(run: &mut Run, fm: &Group) {
    let (rows, float_mcap, weights) = (fm.members(run), run.snapshot.float_mcap(), run.weights());
    let scale = coverage::total(&rows, float_mcap) / coverage::total(&rows, weights);
    let mut values = vec![1.0; run.snapshot.len()];
    rows.into_iter().for_each(|row| values[row] = weights[row] / float_mcap[row] * scale);
    run.state = Some(State { field: Field::CountryFactor, values });
}

/// Section 2.9, between reviews.
fn recap(run: &mut Run) -> Outcome {
    parent::index(run, None, parent::Sizes::All)?;
    ENTITY_CAP.apply_if_breached(run)
}
