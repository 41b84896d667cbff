//! Emerging Markets Select Country Selection Yield Low Volatility (book of May 2025).

mod parameters;
mod sentences;

use parameters::*;
use sentences as say;

use crate::model::{
    Book, EventRules, Field, Market, Methodology, NoIndex, Outcome, Run, Schedule, Score, SpinOff, State,
};
use crate::rules::parent::{self, Sizes};
use crate::rules::screens::{self, LIQUIDITY, Tested};
use crate::rules::{esg_selection, optimiser, scores};

pub static BOOK: Book = Book {
    methodology: &Methodology {
        id: "yield-low-vol",
        title: "EM Yield Low Volatility",
        summary: say::SUMMARY,
        sections: &SECTIONS,
        presets: &[],
        schedule: Schedule { prior_month_data: true, partial_has_data: true, ..Schedule::full_in(&[5]) },
        reads_indicators: false,
    },
    needs: NEEDS,
    events: EventRules::new(SpinOff::NotAdded, false),
    run,
};

fn run(run: &mut Run) -> Outcome {
    parent::index(run, Some(Market::Emerging), Sizes::LargeAndMid)?;
    let alpha = alpha(run);
    match screened_universe(run) {
        // A step has left nothing to optimise.
        Err(NoIndex::Rules(reason)) => optimiser::give_up(run, &reason)?,
        screened => screened.and_then(|()| optimiser::apply(run, &alpha))?,
    }
    run.scores.push((Score::Alpha, alpha));
    Ok(())
}

/// Sections 2.1 to 2.3.
fn screened_universe(run: &mut Run) -> Outcome {
    if run.params.is_on(COUNTRIES_ON) {
        let (step, rows) = screens::in_countries(run, "Eligible countries", run.members(), &[COUNTRIES]);
        run.select(step, rows)?;
    }
    esg_selection::apply(run)?;
    let values = run.weights().iter().map(|&weight| f64::from(weight > 0.0)).collect();
    run.state = Some(State { field: Field::InSelection, values });
    liquidity(run)
}

/// Section 2.3.
fn liquidity(run: &mut Run) -> Outcome {
    if !run.params.is_on(LIQUIDITY) {
        return Ok(());
    }
    let (traded, minimum) = (run.snapshot.number(Field::TradedValue), run.params.number(MIN_TRADED));
    let fault = say::illiquid(minimum);
    screens::screen(run, ("Liquidity", MIN_TRADED.key), Tested::Everyone, &fault, |step, row| {
        step.test(&say::TRADED, row, traded(row), minimum)
    })
}

/// Section 2.4.1 and Appendix III, by row.
fn alpha(run: &mut Run) -> Vec<f64> {
    let rows = run.parent_rows();
    let [yields, betas, volatilities] = [YIELD, BETA, RESIDUAL_VOLATILITY].map(|fields| exposures(run, &rows, fields));
    let (of_yield, of_beta) = (run.params.number(YIELD_WEIGHT), run.params.number(BETA_WEIGHT));
    let alpha = |index: usize| {
        of_yield * yields[index] - (1.0 - of_yield) * (of_beta * betas[index] + (1.0 - of_beta) * volatilities[index])
    };
    scores::by_row(run.snapshot.len(), &rows, (0..rows.len()).map(alpha))
}

fn exposures(run: &mut Run, rows: &[usize], (exposure, raw): (Field, Field)) -> Vec<f64> {
    let snapshot = run.snapshot;
    let read = |field| rows.iter().copied().map(snapshot.number(field)).collect::<Vec<_>>();
    let values = if snapshot.has(exposure) || !snapshot.has(raw) {
        read(exposure)
    } else {
        run.warn(say::stand_in(raw, exposure));
        let parent: Vec<_> = rows.iter().map(|&row| run.parent()[row]).collect();
        scores::exposure(read(raw), &parent, run.params.number(STAND_IN_LIMIT))
    };
    values.into_iter().map(|value| if value.is_nan() { 0.0 } else { value }).collect()
}
