//! Maximises alpha as a mixed-integer problem: each weight is 0, or between a minimum and its maximum.

mod conflict;
mod constraint;
mod program;

use std::time::{Duration, Instant};

use crate::model::{
    Band, Comparison, Grouping, Lever, Limit, LimitTest, NoIndex, Number, Outcome, Partition, Picture, Rule, Run,
    Score, Section, Side, Step, Unit, counted, percent, trimmed,
};
use constraint::Constraint::{
    self, CountryBand, MaxTurnover, MaxWeight, MinCount, MinWeight, ParentMultiple, SectorOver, SectorUnder,
};
use program::{Answer, Program};

const TIME_LIMIT: Number = Number::count("optimiser.time_limit", "Time limit, seconds", 10, (1, 3600))
    .slider(1.0, 60.0)
    .help("After this the best weights so far are used, and the run says that they are not a proven optimum.");
const TOLERANCE: f64 = 1e-6;

static CAN_BE_HELD: Rule = Rule::new("Most weight allowed", Unit::Percent, Comparison::AtLeast)
    .lever(Lever::Size(Grouping::Security))
    .set_by(&[MinWeight.param().key, ParentMultiple.param().key])
    .note("A security whose maximum is under the minimum weight cannot be held.");
static CHOSEN: Rule = Rule::must_be(
    "Chosen for the highest alpha",
    true,
    [
        "It is in the mix with the highest alpha that meets the constraints",
        "It is not in the mix with the highest alpha that meets the constraints",
    ],
)
.ranked_by(Score::Alpha)
.set_by(&[MaxWeight.param().key, ParentMultiple.param().key]);
const NOT_REBALANCED: &str = "The optimisation is infeasible, so the index is not rebalanced.";

pub fn section(reference: &'static str) -> Section {
    Section::new("Optimiser", reference).with(Constraint::ALL.map(Constraint::param)).details([TIME_LIMIT])
}

/// Optimises the run's members, whose weights are the reference. `alpha` is by row.
pub fn apply(run: &mut Run, alpha: &[f64]) -> Outcome {
    let rows = run.members();
    let time_limit = Duration::from_secs(run.params.count(TIME_LIMIT) as u64);
    let program = Program {
        alpha: rows.iter().map(|&row| alpha[row]).collect(),
        reference: run.weights_of(&rows),
        held: run.standing.map(|standing| rows.iter().map(|&row| standing.weights[row]).collect()),
        countries: Partition::new(run.snapshot, Grouping::Country, &rows),
        sectors: Partition::new(run.snapshot, Grouping::Sector, &rows),
        values: Constraint::ALL.map(|constraint| run.params.number(constraint.param())),
        deadline: Instant::now() + time_limit,
        is_trial: false,
        progress: run.context.progress.clone(),
    };
    run.fact("screened", Unit::Count, rows.len() as f64);

    let mut cause = None;
    match program.solve()? {
        Answer::Weights { weights, is_proven } => {
            if !is_proven {
                run.warn(format!(
                    "The optimiser stopped at its time limit. The weights meet every constraint, but are not a proven \
                     optimum; raise {}.",
                    TIME_LIMIT.key
                ));
            }
            run.fact("rebalanced", Unit::Flag, 1.0);
            run.fact("proven_optimum", Unit::Flag, f64::from(is_proven));
            record(run, &program, &rows, &weights)?;
            declare(run, own_limits(run), None);
        }
        Answer::Infeasible => {
            give_up(run, &conflict::describe(&program)?)?;
            cause = Some(NOT_REBALANCED);
        }
        Answer::OutOfTime => {
            return Err(NoIndex::Rules(format!(
                "The optimiser found no weights within its time limit. Raise {}, or loosen a constraint.",
                TIME_LIMIT.key
            )));
        }
    }
    declare(run, relative_limits(run, &program, &rows), cause);
    Ok(())
}

/// The problem is infeasible, for the reason given: the current index stays, if there is one.
pub fn give_up(run: &mut Run, reason: &str) -> Outcome {
    if run.standing.is_none() {
        return Err(NoIndex::Rules(format!("The optimisation is infeasible. {reason}")));
    }
    run.fact("rebalanced", Unit::Flag, 0.0);
    run.warn(format!("{NOT_REBALANCED} {reason}"));
    super::parent::keep_current(run, "Not rebalanced").map_err(|_| {
        NoIndex::Rules(format!("The optimisation is infeasible, and no constituent is still in the parent. {reason}"))
    })?;
    declare(run, own_limits(run), Some(NOT_REBALANCED));
    Ok(())
}

fn declare(run: &mut Run, limits: Vec<Limit>, cause: Option<&str>) {
    for limit in limits {
        run.limit(Limit { tolerance: (TOLERANCE, 0.0), ..limit.because(cause.map(String::from)) });
    }
}

fn record(run: &mut Run, program: &Program, rows: &[usize], weights: &[f64]) -> Outcome {
    let mut step = Step::new("Optimiser");
    let min = program.value(MinWeight);
    for (member, &row) in rows.iter().enumerate() {
        if step.test(&CAN_BE_HELD, row, program.upper(member), min) {
            step.test_flag(&CHOSEN, row, weights[member] > 0.0);
        }
    }
    let alpha_of =
        |weights: &[f64]| weights.iter().zip(&program.alpha).map(|(weight, alpha)| weight * alpha).sum::<f64>();
    step.summary = format!(
        "Holds {} of the {} screened, each at {} or more, and takes alpha from {} to {}.",
        counted(weights.iter().filter(|weight| **weight > 0.0).count(), "security"),
        rows.len(),
        percent(min),
        trimmed(alpha_of(&program.reference), 3),
        trimmed(alpha_of(weights), 3),
    );
    run.fact("alpha", Unit::Plain, alpha_of(weights));
    for (title, (partition, ranges)) in
        ["Countries within their bands", "Sectors within their bands"].into_iter().zip(program.bands())
    {
        let (values, references) = (partition.totals(weights), partition.totals(&program.reference));
        let band = |(group, (min, max)): (usize, (f64, f64))| Band {
            label: partition.name(run.snapshot, group),
            value: values[group],
            reference: Some(references[group]),
            min: Some(min).filter(|min| *min > 0.0),
            max: Some(max),
        };
        let bands = ranges.into_iter().enumerate().map(band).collect();
        step.pictures.push(Picture::Bands { title, value_name: "Index", reference_name: "Screened universe", bands });
    }
    let by_row = super::scores::by_row(run.snapshot.len(), rows, weights.iter().copied());
    run.weigh(step, rows.to_vec(), |row| by_row[row])
}

fn limit(run: &Run, constraint: Constraint, label: &str, test: LimitTest, side: Side) -> Limit {
    Limit::new(constraint.param().key, label, test, side, run.params.number(constraint.param()))
}

/// The limits that do not depend on the screened universe.
fn own_limits(run: &Run) -> Vec<Limit> {
    let mut limits = vec![
        limit(run, MinCount, "Constituents", LimitTest::Count, Side::Min),
        limit(run, MinWeight, "Each security", LimitTest::Each(Grouping::Security), Side::Min),
        limit(run, MaxWeight, "Each security", LimitTest::Each(Grouping::Security), Side::Max),
    ];
    limits.extend(run.standing.map(|standing| {
        limit(run, MaxTurnover, "One-way turnover", LimitTest::Turnover(standing.weights.clone()), Side::Max)
    }));
    limits
}

fn relative_limits(run: &Run, program: &Program, rows: &[usize]) -> Vec<Limit> {
    let own = |grouping, codes: &mut dyn Iterator<Item = (usize, f64)>| {
        let mut bounds = vec![f64::NAN; run.snapshot.labels(grouping).names.len()];
        codes.for_each(|(code, bound)| bounds[code] = bound);
        LimitTest::EachOwn(grouping, bounds)
    };
    let ids = run.snapshot.labels(Grouping::Security);
    let mut multiples = rows
        .iter()
        .zip(&program.reference)
        .map(|(&row, weight)| (ids.code(row), weight * program.value(ParentMultiple)));
    let multiples = own(Grouping::Security, &mut multiples);
    let mut limits = vec![limit(run, ParentMultiple, "Multiple of screened weight", multiples, Side::Max)];
    let kinds = [("Country band", CountryBand, CountryBand), ("Sector band", SectorUnder, SectorOver)];
    for ((label, under, over), (partition, ranges)) in kinds.into_iter().zip(program.bands()) {
        for (constraint, side) in [(under, Side::Min), (over, Side::Max)] {
            let ends = ranges.iter().map(|&(min, max)| if side == Side::Min { min } else { max });
            let test = own(partition.grouping, &mut partition.codes.iter().copied().zip(ends));
            limits.push(limit(run, constraint, label, test, side));
        }
    }
    limits
}
