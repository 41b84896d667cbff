//! Emerging Markets Value Factor Select (book of October 2023).

mod capping;
mod scoring;

use std::sync::LazyLock;

use crate::model::{
    Band, Book, Comparison, EPSILON, EventRules, Fallback, Field, Grouping, Market, Methodology, Need, Number, Outcome,
    Picture, Rule, Run, Schedule, Score, Section, SpinOff, Step, Switch, Unit, counted, percent,
};
use crate::rules::coverage::{self, Ranked};
use crate::rules::parent::{self, Sizes};
use crate::rules::scores;

static METHODOLOGY: Methodology = Methodology {
    id: "value-select",
    title: "EM Value Factor Select",
    summary: "The cheapest 30% of each emerging market, tilted by value and quality, and capped close to the parent.",
    sections: &SECTIONS,
    presets: &[],
    schedule: Schedule { prior_month_data: true, ..Schedule::full_in(&[5, 11]) },
    reads_indicators: false,
};

pub static BOOK: Book = Book {
    methodology: &METHODOLOGY,
    needs: &[
        needs(Field::Country, "selection by country"),
        Need::new(Field::Country, "the country bounds", Fallback::SwitchOff(capping::BY_COUNTRY)).at_full_reviews(),
        needs(Field::Sector, "the sector-relative scores"),
        needs(Field::ForwardPe, "the value score"),
        needs(Field::Pb, "the value score"),
        needs(Field::EvCfo, "the value score"),
        needs(Field::Roe, "the quality score"),
        needs(Field::DebtToEquity, "the quality score"),
        needs(Field::EarningsVariability, "the quality score"),
    ],
    events: EventRules::new(SpinOff::Added, false),
    run,
};

const fn needs(field: Field, step: &'static str) -> Need {
    Need::new(field, step, Fallback::TreatAsEmpty).at_full_reviews()
}

const COVERAGE: Number = Number::cap("selection.coverage", "Country coverage", 0.30)
    .help("The share of each country's market value to select, best value first.");
const MAX_COVERAGE: Number = Number::cap("selection.max_coverage", "Most coverage", 0.40)
    .help("If a country's coverage ends above this, its last addition is removed.");
const BUFFER_ON: Switch = Switch::step("buffer.enabled");
const BUFFER_LOWER: Number = Number::share("buffer.lower", "Always in, to", 0.15)
    .help("At a review, everyone in this top share of a country is selected first.");
const BUFFER_UPPER: Number = Number::share("buffer.upper", "Constituents stay, to", 0.45)
    .help("At a review, current constituents in this top share are selected next.");

const VALUE_UNIVERSE: Number = Number::cap("tilt.value_universe", "Value universe", 0.30)
    .help("Quality coverage is measured within this top share of the parent by value.");
const VALUE_LINE: Number =
    Number::share("tilt.value_line", "Cheap, to", 0.15).help("A value coverage of at most this counts as cheap.");
const QUALITY_LINE: Number = Number::share("tilt.quality_line", "High quality, to", 0.50)
    .help("A quality coverage of at most this counts as high quality.");
const LARGE_LINE: Number = Number::share("tilt.large_line", "Large, to", 0.50)
    .help("Selected securities in this top share by size get the milder tilts.");
/// By (small, large), then by how many of cheap and high quality a security is.
const TILTS: [[Number; 3]; 2] = [
    [
        tilt("tilt.small_neither", "Small, neither", 0.5),
        tilt("tilt.small_mixed", "Small, one of the two", 1.0),
        tilt("tilt.small_both", "Small, cheap and quality", 1.5),
    ],
    [
        tilt("tilt.large_neither", "Large, neither", 0.75),
        tilt("tilt.large_mixed", "Large, one of the two", 1.0),
        tilt("tilt.large_both", "Large, cheap and quality", 1.25),
    ],
];

const THRESHOLD_ON: Switch = Switch::step("turnover.enabled");
const THRESHOLD: Number = Number::new("turnover.threshold", "Smallest change", Unit::BasisPoints, 0.001, (0.0, 0.05))
    .slider(0.0, 0.005)
    .help("At a review, a change of weight no larger than this is not made.");

const fn tilt(key: &'static str, label: &'static str, default: f64) -> Number {
    Number::multiple(key, label, default, (0.05, 5.0))
        .help("The parent weight of such a security is multiplied by this.")
}

static SECTIONS: LazyLock<Vec<Section>> = LazyLock::new(|| {
    vec![
        scoring::section(),
        Section::new("Selection", "2.4").with([COVERAGE, MAX_COVERAGE]),
        Section::new("Buffer", "3.1.1").switch(BUFFER_ON).with([BUFFER_LOWER, BUFFER_UPPER]),
        Section::new("Tilt", "2.5")
            .with([VALUE_LINE, QUALITY_LINE])
            .details([VALUE_UNIVERSE, LARGE_LINE])
            .details(TILTS.into_iter().flatten().rev()),
        capping::section(),
        capping::relaxation_section(),
        Section::new("Turnover threshold", "3.1.2").switch(THRESHOLD_ON).with([THRESHOLD]),
    ]
});

static VALUE: Rule = Rule::new("Value score", Unit::Plain, Comparison::AtLeast)
    .note("That is the score of the last security that its country took on value alone.");
static IN_BUFFER: Rule = Rule::new("Country coverage ahead of it", Unit::Percent, Comparison::AtMost)
    .note("The buffer prefers current constituents to cheaper newcomers, as far down as that.");
static OVERSHOOT: Rule = Rule::new("Country coverage with it", Unit::Percent, Comparison::AtMost)
    .note("It was its country's last addition, which is removed when coverage ends too high.");
static WORTH_TRADING: Rule = Rule::new("Weight as an addition", Unit::BasisPoints, Comparison::Above)
    .note("A smaller addition is not worth trading.");
static TOO_SMALL_TO_TRADE: Rule = Rule::new("Change of weight", Unit::BasisPoints, Comparison::AtMost)
    .note("A change that small is not worth trading, so it keeps its current weight.");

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
        let is_certain = |place: &Ranked| place.is_within(if is_buffered { lower } else { target });
        let is_favoured = |place: &Ranked| is_buffered && is_current(place.row) && place.is_within(upper);
        queue.sort_by_key(|place| (!is_certain(place), !is_certain(place) && !is_favoured(place)));
        let (mut count, mut covered) = (0, 0.0);
        while let Some(place) = queue.get(count).filter(|place| is_certain(place) || covered < target - EPSILON) {
            covered += place.share;
            count += 1;
        }

        let last_on_merit = queue[..count].iter().rfind(|place| is_certain(place) || !is_favoured(place));
        let line = last_on_merit.map_or(f64::NAN, |place| value[place.row]);
        for (index, place) in queue.iter().enumerate() {
            if index < count && !is_certain(place) && is_favoured(place) {
                step.record(&IN_BUFFER, place.row, place.before, upper, true);
                run.binds(BUFFER_UPPER.key, true);
            } else {
                step.record(&VALUE, place.row, value[place.row], line, index < count);
            }
        }
        if let Some(last) = queue[..count].last().filter(|_| covered > most + EPSILON) {
            step.record(&OVERSHOOT, last.row, covered, most, false);
            (count, covered) = (count - 1, (covered - last.share).max(0.0));
            run.binds(MAX_COVERAGE.key, true);
        }
        selected.extend(queue[..count].iter().map(|place| place.row));
        let label = run.snapshot.group_name(Grouping::Country, code);
        bands.push(Band { label, value: covered, reference: None, min: Some(target), max: Some(most) });
    }
    step.summary = format!(
        "Selects {}, best value first, to cover {} of each country{}.",
        counted(selected.len(), "security"),
        percent(target),
        if is_buffered {
            format!(", favouring current constituents between {} and {}", percent(lower), percent(upper))
        } else {
            String::new()
        },
    );
    step.pictures.push(Picture::Bands {
        title: "Coverage by country, with the target and the most allowed",
        value_name: "Selected",
        reference_name: "",
        bands,
    });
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
    step.summary = format!(
        "Tilts towards those that are cheap and of high quality ({}), and away from those that are neither ({}).",
        counted(with_merits(2), "security"),
        with_merits(0)
    );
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
            (true, true) => step.record(&TOO_SMALL_TO_TRADE, row, change(row), threshold, true),
            (is_kept, false) => step.record(&WORTH_TRADING, row, change(row), threshold, !is_kept),
            (false, true) => {}
        }
    }
    step.summary = format!(
        "Skips {} of {} or less, as not worth trading. The other securities are scaled to fill the rest.",
        counted(count, "change"),
        Unit::BasisPoints.show(threshold)
    );
    run.binds(THRESHOLD.key, count > 0);
    let scale = if others > 0.0 { (1.0 - kept).max(0.0) / others } else { 0.0 };
    run.weigh(step, rows, |row| if is_kept(row) { current[row] } else { proposed[row] * scale })
}
