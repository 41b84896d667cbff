//! The minimum size, and selection by size in buffer tiers.

use crate::model::{Comparison, EPSILON, Grouping, Lever, Number, Picture, Rule, Run, Step, Unit, counted};

const ENTRY: Number = Number::multiple("size.entry_buffer", "Priority line for newcomers", 1.5, (1.0, 10.0))
    .slider(1.0, 4.0)
    .help("A newcomer this many times the minimum size ranks ahead of constituents under the minimum.");
const STAY: Number = Number::multiple("size.member_buffer", "Buffer for constituents", 2.0 / 3.0, (0.0, 1.0))
    .help("A current constituent counts down to this multiple of the minimum size.");
const MEMBER_RESERVE: Number =
    Number::multiple("size.member_reserve", "Reserve line for constituents", 1.0 / 3.0, (0.0, 1.0))
        .help("When names are short, constituents down to this multiple are the first reserves.");
const NEWCOMER_RESERVE: Number =
    Number::multiple("size.newcomer_reserve", "Reserve line for newcomers", 2.0 / 3.0, (0.0, 1.0))
        .help("When names are short, newcomers down to this multiple are the second reserves.");
pub const TIER_LINES: [Number; 4] = [STAY, ENTRY, MEMBER_RESERVE, NEWCOMER_RESERVE];

static NEWCOMER_SIZE: Rule = Rule::new("Market value", Unit::Money, Comparison::AtLeast)
    .lever(Lever::Size(Grouping::Security))
    .note("That is the size that it took to get in, given the minimum size and the count.");
static MEMBER_SIZE: Rule = Rule::new("Market value as a constituent", Unit::Money, Comparison::AtLeast)
    .lever(Lever::Size(Grouping::Security))
    .note("That is the size that it took for a current constituent to stay, with its buffer.");

pub const fn coverage(default: f64) -> Number {
    Number::cap("size.coverage", "Coverage", default)
        .help("The minimum size is that of the security at which the parent, largest first, reaches this share.")
}

/// The size at which `rows`, largest first, reach `coverage` of their total. It is 0 if there are none.
pub fn minimum(float_mcap: &[f64], rows: &[usize], coverage: f64) -> f64 {
    let target = (coverage - EPSILON) * rows.iter().map(|&row| float_mcap[row]).sum::<f64>();
    let mut covered = 0.0;
    let reached = rows.iter().find(|&&row| {
        covered += float_mcap[row];
        covered >= target
    });
    reached.or(rows.last()).map_or(0.0, |&row| float_mcap[row])
}

/// Securities of one standing, from a multiple of the minimum size upwards, that no earlier tier has.
#[derive(Clone, Copy)]
pub enum Tier {
    Members(f64),
    Newcomers(f64),
}

use Tier::{Members, Newcomers};

/// The books' orders of priority.
pub struct Tiers {
    stay: f64,
    entry: f64,
    member_reserve: f64,
    newcomer_reserve: f64,
}

impl Tiers {
    pub fn new(run: &Run) -> Self {
        let [stay, entry, member_reserve, newcomer_reserve] = TIER_LINES.map(|line| run.params.number(line));
        Self { stay, entry, member_reserve, newcomer_reserve }
    }

    /// Those that the first count includes.
    pub fn counted(&self) -> [Tier; 2] {
        [Members(self.stay), Newcomers(1.0)]
    }

    /// The counted securities, in order of priority.
    pub fn by_priority(&self) -> [Tier; 4] {
        [Members(1.0), Newcomers(self.entry), Members(self.stay), Newcomers(1.0)]
    }

    /// `first`, then everyone else for when that is too few.
    pub fn with_reserves(&self, first: &[Tier]) -> Vec<Tier> {
        [first, &[Members(self.member_reserve), Newcomers(self.newcomer_reserve), Members(0.0), Newcomers(0.0)]]
            .concat()
    }

    pub fn picture(&self, run: &Run, title: &'static str, rows: Vec<usize>, target: f64, minimum: f64) -> Picture {
        let mut tiers = vec![self.entry, self.stay, self.newcomer_reserve, self.member_reserve];
        tiers.dedup();
        tiers.retain(|&multiple| run.standing.is_some() && multiple > 0.0);
        Picture::Coverage { title, rows, target, minimum, tiers }
    }
}

/// Eligible securities, largest first, with the minimum size that they are measured against.
pub struct Pool<'a> {
    pub run: &'a Run<'a>,
    pub rows: &'a [usize],
    pub minimum: f64,
    /// What the book calls that, such as "FM minimum size".
    pub name: &'static str,
}

pub struct Taken {
    pub rows: Vec<usize>,
    /// A sentence, led by a space, if the count has moved a newcomer's line off the minimum size.
    pub moved_line: String,
}

impl Pool<'_> {
    /// Each security that is in a tier, as (tier, row), in order of priority.
    fn queue(&self, tiers: &[Tier]) -> Vec<(usize, usize)> {
        let (float_mcap, is_current) = (self.run.snapshot.float_mcap(), self.run.is_current());
        let tier_of = |row: usize| {
            tiers.iter().position(|&tier| match (tier, is_current(row)) {
                (Members(multiple), true) | (Newcomers(multiple), false) => {
                    Comparison::AtLeast.holds(float_mcap[row], multiple * self.minimum)
                }
                _ => false,
            })
        };
        let mut queue: Vec<_> = self.rows.iter().filter_map(|&row| Some((tier_of(row)?, row))).collect();
        queue.sort_by_key(|&(tier, _)| tier);
        queue
    }

    pub fn count(&self, tiers: &[Tier]) -> usize {
        self.queue(tiers).len()
    }

    /// Takes up to `most` securities, tier by tier. Each is recorded against the size that it took to get in.
    pub fn take(&self, step: &mut Step, tiers: &[Tier], most: usize) -> Taken {
        let (float_mcap, is_current) = (self.run.snapshot.float_mcap(), self.run.is_current());
        let queue = self.queue(tiers);
        let cut = queue[..most.min(queue.len())].last().filter(|_| queue.len() > most);
        let open_tiers = &tiers[..if most == 0 { 0 } else { cut.map_or(tiers.len(), |&(tier, _)| tier + 1) }];
        let line = |for_members: bool| {
            let lines = open_tiers.iter().enumerate().filter_map(|(index, &tier)| match (tier, for_members, cut) {
                (Members(_), false, _) | (Newcomers(_), true, _) => None,
                (_, _, Some(&(last_tier, last_row))) if index == last_tier => Some(float_mcap[last_row]),
                (Members(multiple) | Newcomers(multiple), ..) => Some(multiple * self.minimum),
            });
            lines.fold(f64::NAN, f64::min)
        };
        let (member_line, newcomer_line) = (line(true), line(false));
        let mut taken: Vec<_> = queue.iter().take(most).map(|&(_, row)| row).collect();
        taken.sort_unstable();
        for &row in self.rows {
            let (rule, line) =
                if is_current(row) { (&MEMBER_SIZE, member_line) } else { (&NEWCOMER_SIZE, newcomer_line) };
            step.record(rule, row, float_mcap[row], line, taken.binary_search(&row).is_ok());
        }
        let moved_line = self.remark(newcomer_line, false, taken.len());
        let member_remark = self.remark(member_line, true, taken.len()).filter(|_| member_line != newcomer_line);
        step.remarks.extend(moved_line.clone().map(|remark| (newcomer_line, remark)));
        step.remarks.extend(member_remark.map(|remark| (member_line, remark)));
        Taken { rows: taken, moved_line: moved_line.map(|remark| format!(" {remark}")).unwrap_or_default() }
    }

    /// Why the size that it took is not the minimum size.
    fn remark(&self, line: f64, for_members: bool, places: usize) -> Option<String> {
        let who = match self.run.standing {
            Some(_) if for_members => "a constituent",
            Some(_) => "a newcomer",
            None => "a security",
        };
        let (name, minimum, needed) = (self.name, Unit::Money.show(self.minimum), Unit::Money.show(line));
        let places = counted(places, "place");
        let buffer = self.run.params.number(STAY) * self.minimum;
        Some(match line {
            _ if line.is_nan() || line == self.minimum => return None,
            0.0 => format!("Too few reach the {name} of {minimum}, so {who} of any size is taken."),
            _ if for_members && line == buffer => {
                format!("The {name} is {minimum}, and the buffer lets {who} stay down to {needed}.")
            }
            _ if line > self.minimum || for_members && line > buffer => {
                format!("The {name} of {minimum} qualifies more than the {places} can take, so {who} needs {needed}.")
            }
            _ => format!("The {name} of {minimum} qualifies too few for the {places}, so {who} needs only {needed}."),
        })
    }
}
