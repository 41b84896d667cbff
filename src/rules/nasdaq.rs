//! The capping of the Nasdaq-100, from second-hand accounts: by company each quarter, and by security once a year.

use super::capper::Capper;
use super::tiers::{self, above, fill_rest, no_room, total};
use crate::model::{Among, EPSILON, Grouping, NoIndex, Number, Outcome, Run, Section, Switch, percent};

const MOST_ROUNDS: usize = 50;

const LARGE_ABOVE: Number =
    Number::cap("nasdaq.large_above", "Large above", 0.045).slider(0.01, 0.15).help("A company above this is large.");
const SMALL_MAX: Number = Number::cap("nasdaq.small_max", "Others at most", 0.044)
    .slider(0.01, 0.15)
    .help("The ceiling of those that take the excess, unless the smallest that was scaled is lower.");
const ANNUAL: Switch =
    Switch::off("nasdaq.annual", "Annual rule too", "Also caps securities, as at the December reconstitution.");
const TOP: Number = Number::count("nasdaq.top", "Largest securities", 5, (1, 100))
    .slider(1.0, 20.0)
    .help("How many are capped together.");

/// The numbers of one of the two stages.
struct Stage {
    title: &'static str,
    grouping: Grouping,
    trigger: Number,
    max: Number,
    together: Number,
    cut_to: Number,
}

const COMPANIES: Stage = Stage {
    title: "",
    grouping: Grouping::Issuer,
    trigger: Number::cap("nasdaq.trigger", "Capped once above", 0.24)
        .slider(0.05, 0.5)
        .help("A company above this sets the cap off."),
    max: Number::cap("nasdaq.max", "Capped to", 0.20)
        .slider(0.05, 0.5)
        .help("All companies are then filled under this."),
    together: Number::cap("nasdaq.large_max", "Large ones together", 0.48)
        .help("The large companies are cut once they reach this."),
    cut_to: Number::cap("nasdaq.large_to", "Large ones cut to", 0.40).help("The total that they are scaled to."),
};
const SECURITIES: Stage = Stage {
    title: "Securities",
    grouping: Grouping::Security,
    trigger: Number::cap("nasdaq.security_trigger", "Security capped once above", 0.15)
        .slider(0.05, 0.5)
        .help("Under the annual rule, a security above this sets the cap off."),
    max: Number::cap("nasdaq.security_max", "Security capped to", 0.14)
        .slider(0.05, 0.5)
        .help("All securities are then filled under this."),
    together: Number::cap("nasdaq.top_max", "Largest together", 0.40)
        .help("The largest securities are cut once they reach this."),
    cut_to: Number::cap("nasdaq.top_to", "Largest cut to", 0.385).help("The total that they are scaled to."),
};

pub fn section() -> Section {
    Section::new("", "")
        .with([COMPANIES.trigger, COMPANIES.max, LARGE_ABOVE, COMPANIES.together, COMPANIES.cut_to, SMALL_MAX])
        .with([ANNUAL])
        .details([SECURITIES.trigger, SECURITIES.max, TOP, SECURITIES.together, SECURITIES.cut_to])
}

pub fn apply(run: &mut Run) -> Outcome {
    run.warn_if_no_issuers(Grouping::Issuer);
    COMPANIES.apply(run, Among::Above(run.params.number(LARGE_ABOVE)))?;
    if run.params.is_on(ANNUAL) {
        SECURITIES.apply(run, Among::Largest(run.params.count(TOP)))?;
    }
    Ok(())
}

impl Stage {
    fn apply(&self, run: &mut Run, among: Among) -> Outcome {
        let mut capper = Capper::new(run, self.grouping, run.members());
        let together = capper.bound_together("large_max", among, run.params.number(self.together));
        let mut rounds = 0;
        while self.round(run, &mut capper, among, together)? {
            rounds += 1;
            if rounds == MOST_ROUNDS {
                return Err(NoIndex::Rules(format!(
                    "The Nasdaq-100 rule has not settled after {MOST_ROUNDS} rounds, so its limits cannot hold. Cut to a total \
                     further below the one that sets it off."
                )));
            }
        }
        let (limits, summary) =
            (tiers::limits(run, &capper, self.trigger, (among, self.together)), tiers::summary(&capper));
        [self.together, self.cut_to].into_iter().for_each(|number| run.binds(number.key, rounds > 0));
        capper.finish(run, self.title, summary)?;
        limits.into_iter().for_each(|limit| run.limit(limit));
        Ok(())
    }

    /// Returns whether the large ones were cut, after which there is another round.
    fn round(&self, run: &Run, capper: &mut Capper, among: Among, together: usize) -> Outcome<bool> {
        let [trigger, most, to, small] =
            [self.trigger, self.together, self.cut_to, SMALL_MAX].map(|own| run.params.number(own));
        if !above(&capper.totals, trigger).is_empty() {
            tiers::fill_all(run, capper, "each_max", self.max)?;
        }
        let (large, who) = match among {
            Among::Above(line) => (above(&capper.totals, line), format!("The companies above {}", percent(line))),
            Among::Largest(count) => (capper.largest(count), format!("The {count} largest securities")),
        };
        let (mut totals, sum) = (capper.totals.clone(), total(&capper.totals, &large));
        if sum < most - EPSILON {
            return Ok(false);
        }
        large.iter().for_each(|&group| totals[group] *= to / sum);
        let ceiling = large.iter().fold(small, |least, &group| least.min(totals[group]));
        let takers: Vec<_> = (0..totals.len()).filter(|own| !large.contains(own)).collect();
        let filled = fill_rest(&totals, &takers, ceiling).ok_or_else(|| no_room(run, capper, self.together))?;
        let reason = format!(
            "{who} total {}, which reaches {}. They are scaled to {}, and the others are filled under {}.",
            percent(sum),
            percent(most),
            percent(to),
            percent(ceiling),
        );
        capper.move_to(together, reason, filled);
        Ok(true)
    }
}
