//! The capping of S&P's Select Sector indexes, from second-hand accounts: until June 2024, and since.

use super::capper::Capper;
use super::tiers::{self, above, fill_rest, no_room, total};
use crate::model::{Among, EPSILON, Grouping, Number, Outcome, Run, Section, Side, percent};

const TRIGGER: Number = Number::cap("select_sector.trigger", "Capped once above", 0.24)
    .slider(0.05, 0.5)
    .help("A company above this sets the rule off.");
const MAX: Number = Number::cap("select_sector.max", "Capped to", 0.23)
    .slider(0.05, 0.5)
    .help("The weight that such a company is cut to.");
const LARGE_ABOVE: Number = Number::cap("select_sector.large_above", "Large above", 0.048)
    .slider(0.01, 0.15)
    .help("A company above this is large.");
const LARGE_MAX: Number = Number::cap("select_sector.large_max", "Large ones together", 0.50)
    .help("The large companies set the rule off above this.");
const LARGE_TO: Number = Number::cap("select_sector.large_to", "Large ones cut to", 0.45)
    .help("The total that the large companies are scaled to.");
const SMALL_MAX: Number = Number::cap("select_sector.small_max", "Others at most", 0.045)
    .slider(0.01, 0.15)
    .help("The ceiling of the companies that take the excess, and the weight that a large one is cut to at most.");

pub fn section() -> Section {
    section_of_2018().with([LARGE_TO])
}

pub fn section_of_2018() -> Section {
    Section::new("", "").with([TRIGGER, MAX, LARGE_ABOVE, LARGE_MAX, SMALL_MAX])
}

/// Runs `cut` if a company, or the large ones together, are past their limit. It is given the bound on the large.
fn if_set_off(run: &mut Run, cut: impl FnOnce(&Run, &mut Capper, usize) -> Outcome) -> Outcome {
    run.warn_if_no_issuers(Grouping::Issuer);
    let mut capper = Capper::new(run, Grouping::Issuer, run.members());
    let [trigger, line, most] = [TRIGGER, LARGE_ABOVE, LARGE_MAX].map(|number| run.params.number(number));
    let together = capper.bound_together("large_max", Among::Above(line), most);
    if !above(&capper.totals, trigger).is_empty()
        || total(&capper.totals, &above(&capper.totals, line)) > most + EPSILON
    {
        cut(run, &mut capper, together)?;
    }
    let (limits, summary) =
        (tiers::limits(run, &capper, TRIGGER, (Among::Above(line), LARGE_MAX)), tiers::summary(&capper));
    [MAX, LARGE_ABOVE, LARGE_MAX, SMALL_MAX].into_iter().for_each(|number| run.binds(number.key, capper.has_moved()));
    capper.finish(run, "", summary)?;
    limits.into_iter().for_each(|limit| run.limit(limit));
    Ok(())
}

pub fn apply_as_in_2018(run: &mut Run) -> Outcome {
    if_set_off(run, |run, capper, together| {
        let [line, most, small] = [LARGE_ABOVE, LARGE_MAX, SMALL_MAX].map(|number| run.params.number(number));
        let mut large = capper.largest((1.0 / line) as usize + 1);
        tiers::fill_all(run, capper, "company_max", MAX)?;
        let mut totals = capper.totals.clone();
        large.retain(|&company| totals[company] > line + EPSILON);
        let takers: Vec<_> =
            (0..totals.len()).filter(|&own| totals[own] < small - EPSILON && !large.contains(&own)).collect();
        while let sum = total(&totals, &large)
            && sum > most + EPSILON
            && let Some(last) = large.pop()
        {
            totals[last] = small;
            let filled = fill_rest(&totals, &takers, small).ok_or_else(|| no_room(run, capper, SMALL_MAX))?;
            let reason = format!(
                "The companies above {} total {}, more than {}. The smallest of them is cut, and those under {} take its weight.",
                percent(line),
                percent(sum),
                percent(most),
                percent(small),
            );
            capper.move_to(together, reason, filled);
        }
        Ok(())
    })
}

pub fn apply(run: &mut Run) -> Outcome {
    if_set_off(run, |run, capper, together| {
        let [trigger, max, line, most, to, small] =
            [TRIGGER, MAX, LARGE_ABOVE, LARGE_MAX, LARGE_TO, SMALL_MAX].map(|number| run.params.number(number));
        let mut totals = capper.totals.clone();
        let (large, too_large) = (above(&totals, line), above(&totals, trigger));
        let takers: Vec<_> = (0..totals.len()).filter(|own| !large.contains(own)).collect();
        let each =
            capper.bound("company_max", Side::Max, |own| if large.contains(&own) { f64::INFINITY } else { small });
        // The others take what each cut frees. They have no ceiling until the last move, as the rule fills them once.
        let pay_out = |capper: &mut Capper, totals: &[f64], bound, ceiling, reason| {
            let filled = fill_rest(totals, &takers, ceiling).ok_or_else(|| no_room(run, capper, SMALL_MAX))?;
            capper.move_to(bound, reason, filled);
            Outcome::Ok(())
        };
        for company in too_large {
            totals[company] = max;
            let reason = format!(
                "A company above {} is cut to {}, and those that are not large take its weight.",
                percent(trigger),
                percent(max)
            );
            pay_out(capper, &totals, each, 1.0, reason)?;
        }
        let sum = total(&totals, &large);
        if sum > most + EPSILON {
            large.iter().for_each(|&company| totals[company] = (totals[company] * to / sum).max(small));
            let reason = format!(
                "The companies above {} total {}, more than {}. They are scaled to {}, but none to under {}.",
                percent(line),
                percent(sum),
                percent(most),
                percent(to),
                percent(small),
            );
            pay_out(capper, &totals, together, 1.0, reason)?;
        }
        pay_out(capper, &totals, each, small, format!("The other companies are filled under {}.", percent(small)))
    })
}
