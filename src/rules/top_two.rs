//! The cap on the two largest countries together.

use super::capper::Capper;
use super::nearest;
use crate::model::{
    Among, EPSILON, Grouping, Limit, LimitTest, Number, Outcome, Run, Scope, Section, Side, Spread, Switch, Unit,
    counted, listed, percent,
};

pub const ENABLED: Switch = Switch::step("top_two_cap.enabled");
pub const MAX: Number = Number::cap("top_two_cap.max", "Top two countries", 0.40)
    .help("The two largest countries together may not exceed this.");
const CEILING: Switch = Switch::on(
    "top_two_cap.ceiling",
    "Ceiling on the others",
    "No other country may pass the second one's capped weight. Off gives a single pass, which can leave the cap unmet.",
);

pub fn section(title: &'static str, reference: &'static str) -> Section {
    Section::new(title, reference).switch(ENABLED).with([MAX]).with([CEILING])
}

pub fn limit(run: &Run, scope: &Scope) -> Limit {
    let label = if scope.is_some() { "Top two FM countries" } else { "Top two countries" };
    Limit::new(
        MAX.key,
        label,
        LimitTest::Together(Grouping::Country, Among::Largest(2)),
        Side::Max,
        run.params.number(MAX),
    )
    .within(scope)
}

/// Caps the countries in `scope`, whose total weight stays as it is.
pub fn apply(run: &mut Run, title: &'static str, scope: &Scope) -> Outcome {
    if !run.params.is_on(ENABLED) {
        return Ok(());
    }
    let limit = limit(run, scope);
    let rows = run.members().into_iter().filter(|&row| limit.covers(row)).collect();
    let mut capper = Capper::new(run, Grouping::Country, rows);
    let (cap, top) = (limit.bound, capper.largest(2));
    let together: f64 = top.iter().map(|&group| capper.totals[group]).sum();
    let bound = capper.bound_together("top_two_max", Among::Largest(2), cap);
    let cause =
        if together > cap + EPSILON { cut(&mut capper, bound, &top, cap, run.params.is_on(CEILING)) } else { None };

    let names = listed(top.iter().map(|&group| capper.partition.name(run.snapshot, group)), 2);
    let verdict = if together > cap + EPSILON { "above" } else { "within" };
    let mut summary =
        format!("The top two, {names}, come to {}: {verdict} the cap of {}.", percent(together), percent(cap));
    if capper.has_moved() {
        summary += &format!(" The cap moves {} of the index.", percent(capper.moved()));
    }
    run.fact("top_two_before", Unit::Percent, together);
    run.binds(MAX.key, capper.has_moved());
    run.binds(CEILING.key, capper.capping.moves.len() > 1);
    capper.finish(run, title, summary)?;
    run.limit(limit.because(cause));
    Ok(())
}

/// Returns what to say if the cap turns out not to hold.
fn cut(capper: &mut Capper, bound: usize, top: &[usize], cap: f64, with_ceiling: bool) -> Option<String> {
    let (count, total) = (capper.len(), capper.total());
    let lowest_cap = total * top.len() as f64 / count as f64;
    let too_few = format!(
        "With {}, the lowest cap that works is {}.",
        counted(count, "country"),
        percent(nearest::rounded_up(lowest_cap))
    );
    if with_ceiling && lowest_cap > cap + EPSILON {
        capper.set_equal(
            bound,
            cap / 2.0,
            "Even equal weights break the cap, so every country gets the same weight.".into(),
        );
        return Some(too_few);
    }
    let (&[first, second], true) = (top, count > 2) else { return Some(too_few) };

    let scale = cap / (capper.totals[first] + capper.totals[second]);
    let targets = [first, second].map(|group| (group, capper.totals[group] * scale));
    capper.set(bound, cap, &targets, Some("The two largest countries"), Spread::ProRata);
    if !with_ceiling {
        return Some(
            "With no ceiling, another country overtook a capped one. Switch the ceiling on for the cap to hold.".into(),
        );
    }

    let ceiling = capper.totals[second];
    let needed = (total - cap) / (count - 2) as f64;
    let ceiling_bound = capper
        .bound("country_ceiling", Side::Max, |group| if group == first { f64::INFINITY } else { ceiling.max(needed) });
    capper.capping.bounds[ceiling_bound].note = Some("no country may overtake the second");
    if needed <= ceiling + EPSILON {
        capper.fill(None, Some(ceiling_bound), Spread::ProRata);
    } else {
        let reason = format!(
            "The others cannot take the rest under a ceiling of {}, so the second country and all below it get {} each.",
            percent(ceiling),
            percent(needed),
        );
        let totals = (0..count).map(|group| if group == first { cap - needed } else { needed }).collect();
        capper.set_all(ceiling_bound, needed, reason, totals);
    }
    None
}
