//! Emerging Markets Value Factor Select (book of October 2023).

mod capping;
mod parameters;
mod scoring;
mod sentences;

use parameters::*;
use sentences as say;

use crate::model::{
    Band, Book, EPSILON, EventRules, Grouping, Market, Methodology, Outcome, Picture, Run, Schedule, Score, SpinOff,
    Step,
};
use crate::rules::coverage::{self, Ranked};
use crate::rules::parent::{self, Sizes};
use crate::rules::scores;

pub static BOOK: Book = Book {
    methodology: &Methodology {
        id: "value-select",
        title: "EM Value Factor Select",
        summary: say::SUMMARY,
        sections: &SECTIONS,
        presets: &[],
        schedule: Schedule { prior_month_data: true, ..Schedule::full_in(&[5, 11]) },
        reads_indicators: false,
    },
    needs: NEEDS,
    events: EventRules::new(SpinOff::Added, false),
    run,
};

fn run(run: &mut Run) -> Outcome {
    parent::index(run, Some(Market::Emerging), Sizes::LargeAndMid)?;
    if run.is_partial() {
        parent::keep_current(run, "Current index")?;
        capping::note_drift(run);
        return Ok(());
    }
    let parent = run.members();
    let (value, quality) = (scoring::value(run, &parent), scoring::quality(run, &parent));
    let by_value = scores::ranked(&parent, |row| value[row]);
    select(run, &by_value, &value)?;
    tilt_weights(run, &by_value, &quality)?;
    run.scores.splice(0..0, [(Score::Value, value), (Score::Quality, quality)]);
    capping::apply(run)?;
    turnover_threshold(run)
}

/// Sections 2.4 and 3.1.1.
fn select(run: &mut Run, by_value: &[usize], value: &[f64]) -> Outcome {
    let [target, most, lower, upper] =
        [COVERAGE, MAX_COVERAGE, BUFFER_LOWER, BUFFER_UPPER].map(|line| run.params.number(line));
    let (is_buffered, is_current) = (run.standing.is_some() && run.params.is_on(BUFFER_ON), run.is_current());
    let (mut step, mut selected, mut bands) = (Step::new("Selection"), Vec::new(), Vec::new());
    step.checks.reserve(by_value.len());
    let countries = coverage::by_group(by_value, run.snapshot.labels(Grouping::Country));
    for (code, ranking) in countries.iter().enumerate().filter(|(_, ranking)| !ranking.is_empty()) {
        let mut queue = coverage::of_own_total(ranking, run.snapshot.float_mcap());
        let last_in_buffer = queue.iter().rfind(|place| place.is_within(upper)).copied();
        let is_certain = |place: &Ranked| place.is_within(if is_buffered { lower } else { target });
        let is_favoured =
            |place: &Ranked| is_buffered && is_current(place.row) && place.is_within(upper) && !is_certain(place);
        queue.sort_by_key(|place| (!is_certain(place), !is_favoured(place)));
        let (mut count, mut covered) = (0, 0.0);
        while let Some(place) = queue.get(count).filter(|place| is_certain(place) || covered < target - EPSILON) {
            covered += place.share;
            count += 1;
        }

        // If the favoured left room, the whole buffer is open to a constituent; if not, it must beat the last one taken.
        let score = |place: Option<&Ranked>| place.map_or(f64::NAN, |place| value[place.row]);
        let (last, line) = (queue[..count].last(), score(queue[..count].iter().rfind(|place| !is_favoured(place))));
        let has_room = last.is_some_and(|last| !is_certain(last) && !is_favoured(last));
        let member_line = if has_room { line.min(score(last_in_buffer.as_ref())) } else { score(last) };
        for (index, place) in queue.iter().enumerate() {
            let (row, is_taken) = (place.row, index < count);
            if is_taken && is_favoured(place) {
                step.record(&say::IN_BUFFER, row, place.before, upper, true);
                run.binds(BUFFER_UPPER.key, true);
            } else if is_buffered && is_current(row) {
                step.record(&say::VALUE_OF_MEMBER, row, value[row], member_line, is_taken);
            } else {
                step.record(&say::VALUE, row, value[row], line, is_taken);
            }
        }
        if let Some(last) = last.filter(|_| covered > most + EPSILON) {
            step.record(&say::OVERSHOOT, last.row, covered, most, false);
            (count, covered) = (count - 1, (covered - last.share).max(0.0));
            run.binds(MAX_COVERAGE.key, true);
        }
        selected.extend(queue[..count].iter().map(|place| place.row));
        let label = run.snapshot.group_name(Grouping::Country, code);
        bands.push(Band { label, value: covered, reference: None, min: Some(target), max: Some(most) });
    }
    step.summary = say::selection(selected.len(), target, is_buffered.then_some((lower, upper)));
    step.pictures.push(say::selection_picture(bands));
    run.binds(COVERAGE.key, true);
    run.select(step, selected)
}

/// Section 2.5.
fn tilt_weights(run: &mut Run, by_value: &[usize], quality: &[f64]) -> Outcome {
    let (float_mcap, length) = (run.snapshot.float_mcap(), run.snapshot.len());
    let [universe_line, value_line, quality_line, large_line] =
        [VALUE_UNIVERSE, VALUE_LINE, QUALITY_LINE, LARGE_LINE].map(|line| run.params.number(line));
    let value_places = coverage::of_own_total(by_value, float_mcap);
    let value_coverage = scores::by_row(length, by_value, value_places.iter().map(|place| place.through()));

    let universe: Vec<_> =
        value_places.iter().take_while(|place| place.is_within(universe_line)).map(|place| place.row).collect();
    let mut quality_coverage = scores::by_row(length, by_value, std::iter::repeat(1.0));
    for place in coverage::of_own_total(&scores::ranked(&universe, |row| quality[row]), float_mcap) {
        quality_coverage[place.row] = place.through();
    }

    let (rows, table) = (run.members(), TILTS.map(|by_size| by_size.map(|tilt| run.params.number(tilt))));
    let merits = |row: usize| {
        usize::from(value_coverage[row] <= value_line + EPSILON)
            + usize::from(quality_coverage[row] <= quality_line + EPSILON)
    };
    let places = coverage::of_own_total(&rows, float_mcap);
    let tilts = scores::by_row(
        length,
        &rows,
        places.iter().map(|place| table[usize::from(place.is_within(large_line))][merits(place.row)]),
    );

    let mut step = Step::new("Tilt");
    let with_merits = |count| rows.iter().filter(|&&row| merits(row) == count).count();
    step.summary = say::tilt(with_merits(2), with_merits(0));
    step.pictures.push(Picture::Zones {
        x: (Score::ValueCoverage, value_line),
        y: (Score::QualityCoverage, quality_line),
        by: Score::Tilt,
    });
    run.weigh(step, rows, |row| float_mcap[row] * tilts[row])?;
    run.scores.extend([
        (Score::ValueCoverage, value_coverage),
        (Score::QualityCoverage, quality_coverage),
        (Score::Tilt, tilts),
    ]);
    Ok(())
}

/// Section 3.1.2.
fn turnover_threshold(run: &mut Run) -> Outcome {
    let Some(current) = run.standing.map(|standing| &standing.weights).filter(|_| run.params.is_on(THRESHOLD_ON))
    else {
        return Ok(());
    };
    let (threshold, proposed) = (run.params.number(THRESHOLD), run.weights().to_vec());
    let change = |row: usize| (proposed[row] - current[row]).abs();
    let is_kept = |row: usize| change(row) <= threshold + EPSILON;
    let mut rows = run.parent_rows();
    rows.retain(|&row| proposed[row] > 0.0 || current[row] > 0.0);

    let mut step = Step { is_exception: true, ..Step::new("Turnover threshold") };
    let (mut kept, mut others, mut count) = (0.0, 0.0, 0);
    for &row in &rows {
        if is_kept(row) {
            (kept, count) = (kept + current[row], count + 1)
        } else {
            others += proposed[row]
        }
        match (is_kept(row), current[row] > 0.0) {
            (true, true) => step.record(&say::TOO_SMALL_TO_TRADE, row, change(row), threshold, true),
            (is_kept, false) => step.record(&say::WORTH_TRADING, row, change(row), threshold, !is_kept),
            (false, true) => {}
        }
    }
    step.summary = say::turnover_threshold(count, threshold);
    run.binds(THRESHOLD.key, count > 0);
    let scale = if others > 0.0 { (1.0 - kept).max(0.0) / others } else { 0.0 };
    run.weigh(step, rows, |row| if is_kept(row) { current[row] } else { proposed[row] * scale })
}
