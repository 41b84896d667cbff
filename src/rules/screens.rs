//! Investability screens, and the rule for suspended securities.

use crate::model::{
    Comparison, Countries, Fallback, Field, Lever, Need, Number, Outcome, Rule, Run, Section, Step, Switch, Unit,
    counted, dates,
};

pub const FOREIGN_ROOM: Switch = Switch::step("foreign_room.enabled");
pub const LIQUIDITY: Switch = Switch::step("liquidity.enabled");
pub const LISTING_AGE: Switch = Switch::step("listing_age.enabled");
pub const SUSPENSIONS: Switch = Switch::step("suspensions.enabled");

const MIN_ATVR: Number = Number::new("liquidity.min_atvr", "Minimum ATVR", Unit::Percent, 0.10, (0.0, 5.0))
    .slider(0.0, 0.6)
    .help("A security's 12-month annualised traded value ratio must be above this.");
const MEMBER_SHARE: Number =
    Number::multiple("liquidity.member_buffer", "Buffer for constituents", 2.0 / 3.0, (0.0, 1.0))
        .help("A current constituent needs only this multiple of the minimum ATVR.");
const MIN_MONTHS: Number = Number::count("listing_age.months", "Months of trading", 2, (0, 120))
    .slider(0.0, 36.0)
    .help("A security must have been listed this many calendar months before the review date.");

pub const NEEDS_FOREIGN_ROOM: Need =
    Need::new(Field::LowForeignRoom, "the foreign room screen", Fallback::SwitchOff(FOREIGN_ROOM));
pub const NEEDS_ATVR: Need = Need::new(Field::Atvr, "the liquidity screen", Fallback::SwitchOff(LIQUIDITY));
pub const NEEDS_LISTING_DATE: Need =
    Need::new(Field::ListedOn, "the length of trading screen", Fallback::SwitchOff(LISTING_AGE));

static LOW_ROOM: Rule = Rule::must_be(
    "Low foreign room",
    false,
    ["It has little room left for foreign investors", "It has enough room for foreign investors"],
)
.lever(Lever::Cell(Field::LowForeignRoom, "low foreign room"));
static ATVR: Rule =
    Rule::new("12-month ATVR", Unit::Percent, Comparison::Above).lever(Lever::Cell(Field::Atvr, "12-month ATVR"));
pub static LISTED: Rule = Rule::new("First trading day", Unit::Date, Comparison::AtMost)
    .lever(Lever::Cell(Field::ListedOn, "first trading day"));
static LISTED_COUNTRY: Rule = Rule::must_be(
    "In an eligible country",
    true,
    ["Its country is eligible", "Its country is not on the eligible list"],
);
static SUSPENDED_ADDITION: Rule = Rule::must_be(
    "Suspended, and due to join",
    false,
    ["It is suspended, and a suspended security is not added", TRADING],
)
.lever(SUSPENSION);
static SUSPENDED_DELETION: Rule = Rule::must_be(
    "Suspended, and due to leave",
    true,
    ["It is suspended, and a suspended security is not deleted", TRADING],
)
.lever(SUSPENSION);
const SUSPENSION: Lever = Lever::Cell(Field::Suspended, "suspension");
const TRADING: &str = "It is not suspended";

pub fn foreign_room_section(reference: &'static str) -> Section {
    Section::new("Foreign room", reference).switch(FOREIGN_ROOM)
}

pub fn liquidity_section(reference: &'static str) -> Section {
    Section::new("Liquidity", reference).switch(LIQUIDITY).with([MIN_ATVR]).details([MEMBER_SHARE])
}

pub fn listing_age_section(reference: &'static str) -> Section {
    Section::new("Length of trading", reference).switch(LISTING_AGE).with([MIN_MONTHS])
}

pub fn suspensions_section(reference: &'static str) -> Section {
    Section::new("Suspensions", reference).switch(SUSPENSIONS)
}

/// Who a screen is put to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tested {
    Everyone,
    Newcomers,
}

/// Keeps the securities that pass. `fault` finishes the sentence "12 securities ...".
pub fn screen(
    run: &mut Run,
    (title, key): (&'static str, &'static str),
    tested: Tested,
    fault: &str,
    mut passes: impl FnMut(&mut Step, usize) -> bool,
) -> Outcome {
    let is_current = run.is_current();
    let mut step = Step::new(title);
    let mut rows = run.members();
    let before = rows.len();
    step.checks.reserve(before);
    rows.retain(|&row| tested == Tested::Newcomers && is_current(row) || passes(&mut step, row));
    step.summary = format!("Removes {} {fault}.", counted(before - rows.len(), "security"));
    run.binds(key, rows.len() < before);
    run.select(step, rows)
}

/// The step that keeps the countries on some lists, and the rows that it keeps.
pub fn in_countries(run: &Run, title: &'static str, rows: Vec<usize>, lists: &[Countries]) -> (Step, Vec<usize>) {
    let countries: Vec<_> = lists.iter().flat_map(|&list| run.params.countries(list)).cloned().collect();
    let listed = run.snapshot.in_countries(&countries);
    let mut step = Step::new(title);
    step.checks.reserve(rows.len());
    let rows: Vec<_> = rows.into_iter().filter(|&row| step.test_flag(&LISTED_COUNTRY, row, listed[row])).collect();
    step.summary =
        format!("The {} hold {}.", counted(countries.len(), "eligible country"), counted(rows.len(), "security"));
    (step, rows)
}

pub fn foreign_room(run: &mut Run, tested: Tested) -> Outcome {
    if !run.params.is_on(FOREIGN_ROOM) {
        return Ok(());
    }
    let is_low = run.snapshot.flag(Field::LowForeignRoom);
    screen(
        run,
        ("Foreign room", FOREIGN_ROOM.key),
        tested,
        "with little room left for foreign investors",
        |step, row| step.test_flag(&LOW_ROOM, row, is_low(row)),
    )
}

pub fn liquidity(run: &mut Run, tested: Tested) -> Outcome {
    if !run.params.is_on(LIQUIDITY) {
        return Ok(());
    }
    let (atvr, is_current) = (run.snapshot.number(Field::Atvr), run.is_current());
    let minimum = run.params.number(MIN_ATVR);
    let for_members = minimum * run.params.number(MEMBER_SHARE);
    let mut fault = format!("whose ATVR is not above {}", Unit::Percent.show(minimum));
    if run.standing.is_some() && tested == Tested::Everyone {
        fault += &format!(" ({} for a current constituent)", Unit::Percent.show(for_members));
    }
    screen(run, ("Liquidity", MIN_ATVR.key), tested, &fault, |step, row| {
        step.test(&ATVR, row, atvr(row), if is_current(row) { for_members } else { minimum })
    })
}

pub fn listing_age(run: &mut Run, tested: Tested) -> Outcome {
    if !run.params.is_on(LISTING_AGE) {
        return Ok(());
    }
    let listed_on = run.snapshot.number(Field::ListedOn);
    let latest = dates::months_before(run.context.date, run.params.count(MIN_MONTHS));
    let threshold = dates::day_number(latest);
    screen(
        run,
        ("Length of trading", MIN_MONTHS.key),
        tested,
        &format!("listed after {latest}, or on an unknown date"),
        |step, row| step.test(&LISTED, row, listed_on(row), threshold),
    )
}

/// A suspended security is neither added nor deleted, and nobody takes its place.
pub fn suspensions(run: &mut Run) -> Outcome {
    if run.standing.is_none() || !run.params.is_on(SUSPENSIONS) || !run.snapshot.has(Field::Suspended) {
        return Ok(());
    }
    let (is_suspended, is_current) = (run.snapshot.flag(Field::Suspended), run.is_current());
    let mut step = Step { is_exception: true, ..Step::new("Suspensions") };
    let mut rows = run.parent_rows();
    rows.retain(|&row| match (run.weights()[row] > 0.0, is_current(row)) {
        (true, false) if is_suspended(row) => step.test_flag(&SUSPENDED_ADDITION, row, true),
        (false, true) if is_suspended(row) => step.test_flag(&SUSPENDED_DELETION, row, true),
        (selected, _) => selected,
    });
    let kept = step.checks.iter().filter(|check| check.passed).count();
    step.summary = format!(
        "Suspended securities cannot be traded, which cancels {} and {}.",
        counted(step.checks.len() - kept, "addition"),
        counted(kept, "deletion"),
    );
    run.binds(SUSPENSIONS.key, !step.checks.is_empty());
    run.select(step, rows)
}
