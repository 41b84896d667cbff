//! Sections 3.2 and 3.3: between annual reviews the countries and their factors stay, and securities follow the parent.

use super::sentences as say;
use crate::model::{Country, Field, Grouping, Holding, Outcome, Run, Step, dates};
use crate::rules::screens;

/// A holding of the current index, with the countries' codes in the snapshot.
struct Held<'a> {
    holding: &'a Holding,
    row: Option<usize>,
    /// The country that the current index lists it under.
    home: Option<usize>,
    /// Whether the snapshot has it in another.
    has_moved: bool,
}

/// Returns by row how many years its country has failed.
pub fn follow_parent(run: &mut Run, annual_review_month: i8) -> Outcome<Vec<f64>> {
    let (snapshot, date, held) = (run.snapshot, run.context.date, held(run));
    let (countries, float_mcap) = (snapshot.labels(Grouping::Country), snapshot.float_mcap());
    let factors = factors(run, &held);

    let annual_reviews =
        [date.year(), date.year() - 1].map(|year| dates::last_business_day(year, annual_review_month, &[]));
    let last_annual = annual_reviews.into_iter().flatten().find(|&review| review < date).unwrap_or(date);
    let (listed_on, latest) = (snapshot.numbers(Field::ListedOn), dates::day_number(last_annual));
    if listed_on.is_none() {
        run.warn(say::NO_LISTING_DATES);
    }
    let is_current = run.is_current();
    let mut step = Step::new("Follow the parent");
    let mut rows = run.members();
    rows.retain(|&row| {
        step.test_flag(&say::HELD_COUNTRY, row, factors[row].is_some())
            && (is_current(row) || listed_on.is_none_or(|days| step.test(&screens::LISTED, row, days[row], latest)))
    });

    let mut years_by_country = vec![0.0; countries.names.len()];
    let years_of = |own: &Held| own.holding.years_unselected.unwrap_or(0.0);
    held.iter().rev().for_each(|own| own.home.iter().for_each(|&home| years_by_country[home] = years_of(own)));
    let mut years: Vec<_> = countries.codes.iter().map(|&code| years_by_country[code as usize]).collect();
    // Listed under its new country, one security would bring all of that country in at the next review.
    for own in held.iter().filter(|own| own.has_moved) {
        if let Some((row, country)) = own.row.zip(own.holding.country.clone()) {
            years[row] = years_of(own);
            run.kept_countries.push((row, country));
        }
    }
    let added = rows.iter().filter(|&&row| !is_current(row)).count();
    step.summary = say::follows_parent(snapshot, added, last_annual, &run.kept_countries);
    run.weigh(step, rows, |row| float_mcap[row] * factors[row].unwrap_or(0.0))?;
    Ok(years)
}

/// Largest first.
fn held<'a>(run: &Run<'a>) -> Vec<Held<'a>> {
    let (Some(current), Some(standing)) = (&run.context.current, run.standing) else { return Vec::new() };
    let (labels, countries) = (run.snapshot.labels(Grouping::Country), run.snapshot.countries());
    let of = |(holding, &row): (&'a Holding, &Option<usize>)| {
        let now = row.map(|row| labels.code(row));
        let code = |name: &str| {
            labels.find(name).or_else(|| countries.iter().position(|country| *country == Country::named(name)))
        };
        let home = holding.country.as_deref().map_or(now, code);
        Held { holding, row, home, has_moved: now.is_some() && home != now }
    };
    current.holdings.iter().zip(&standing.rows).map(of).collect()
}

/// By row: a constituent's own factor, or else its country's. `None` outside the index's countries.
fn factors(run: &mut Run, held: &[Held]) -> Vec<Option<f64>> {
    let countries = run.snapshot.labels(Grouping::Country);
    let has_factors = held.iter().all(|own| own.holding.factor.is_some());
    if !has_factors {
        run.warn(say::NO_FACTORS);
    }
    let by_country = if has_factors { usual_factors(held, countries.names.len()) } else { implied_factors(run, held) };
    let mut factors: Vec<_> = countries.codes.iter().map(|&code| by_country[code as usize]).collect();
    for (own, row) in held.iter().filter_map(|own| Some((own, own.row?))) {
        let implied = || Some(own.holding.weight / run.parent()[row]).filter(|factor| factor.is_normal());
        let of_home = own.home.and_then(|home| by_country[home]);
        factors[row] = own.holding.factor.filter(|_| has_factors).or(of_home).or_else(implied);
    }
    factors
}

/// By country: the factor that most of its holdings have, for that of a merged company is its own (section 3.3.2).
/// A tie goes to the one more usual in the whole index, and then to the smaller holding, as mergers make large ones.
fn usual_factors(held: &[Held], countries: usize) -> Vec<Option<f64>> {
    let mut ranked: Vec<_> = held.iter().filter_map(|own| Some((own.holding.factor?, own))).collect();
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut best = vec![None; countries];
    for alike in ranked.chunk_by_mut(|a, b| b.0 / a.0 - 1.0 < 1e-7) {
        alike.sort_by_key(|(_, own)| own.home);
        for at_home in alike.chunk_by(|a, b| a.1.home == b.1.home) {
            let (factor, own) = at_home[0];
            let claim = ((at_home.len(), alike.len(), -own.holding.weight), factor);
            if let Some(best) = own.home.map(|home| &mut best[home]).filter(|best| **best < Some(claim)) {
                *best = Some(claim);
            }
        }
    }
    best.into_iter().map(|claim| claim.map(|(_, factor)| factor)).collect()
}

/// By country: its holdings' current weight over their parent weight.
fn implied_factors(run: &Run, held: &[Held]) -> Vec<Option<f64>> {
    let mut totals = vec![(0.0, 0.0); run.snapshot.countries().len()];
    for own in held {
        if let Some((home, row)) = own.home.zip(own.row) {
            totals[home] = (totals[home].0 + own.holding.weight, totals[home].1 + run.parent()[row]);
        }
    }
    totals.into_iter().map(|(weight, parent): (f64, f64)| Some(weight / parent).filter(|own| own.is_normal())).collect()
}
