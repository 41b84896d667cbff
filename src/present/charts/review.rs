//! The charts of one review: its weights, and the pictures of its steps.

use super::together;
use crate::analysis::compare::Comparison;
use crate::model::{Among, Band, Field, Grouping, Limit, Picture, Review, Score, Unit, capitalised, counted, percent};
use crate::present::chart::{Bar, Bars, Chart, Kind, Lines, Scale, Series, Stroke};
use crate::present::drawing::bars_that_fit;
use crate::present::palette::Ink;
use crate::present::tables::review::{Group, groups};

/// A curve needs no more points than a screen has columns.
const MOST_POINTS: usize = 600;

fn paired(title: String, names: [&str; 2], headings: [&str; 2], bars: Vec<Bar>, footnote: String) -> Chart {
    let legend = [Ink::Index, Ink::Reference]
        .into_iter()
        .zip(names)
        .filter(|(_, name)| !name.is_empty())
        .map(|(ink, name)| (ink, name.into()))
        .collect();
    Chart {
        title,
        kind: Kind::Bars(Bars { bars, legend, headings: headings.map(String::from), footnote, ..Bars::default() }),
    }
}

/// The largest `most` groups against the parent, with their limits. Each bar's key is its group's code.
pub fn weights(review: &Review, grouping: Grouping, most: usize) -> Chart {
    // A footnote about one bar would take as much room as the bar.
    some_weights(review, grouping, |_, count| if count == most + 1 { count } else { most })
}

/// The same, with as many groups as fit in this size.
pub fn weights_within(review: &Review, grouping: Grouping, size: [f32; 2]) -> Chart {
    some_weights(review, grouping, |chart, count| bars_that_fit(chart, size, count))
}

fn some_weights(review: &Review, grouping: Grouping, most: impl FnOnce(&Bars, usize) -> usize) -> Chart {
    let (snapshot, groups) = (&review.snapshot, groups(review, grouping));
    let mut chart = Bars {
        legend: vec![(Ink::Index, "Index".into()), (Ink::Reference, "Parent".into())],
        headings: ["Index".into(), "Parent".into()],
        ..Bars::default()
    };
    let labels = snapshot.labels(grouping);
    for (limit, among) in limits_together(review, grouping) {
        let mut totals = vec![0.0; labels.names.len()];
        let covered = review.ranked.iter().filter(|&&row| limit.covers(row));
        covered.for_each(|&row| totals[labels.code(row)] += review.weights()[row]);
        chart.stacks.push(together::stack(among, limit.bound, &totals, |code| snapshot.group_name(grouping, code)));
        chart.threshold = chart.threshold.or(together::threshold(among));
    }
    let bar = |group: &Group| {
        let bar = Bar::new(snapshot.group_name(grouping, group.code), group.code, group.weight);
        Bar { reference: Some(group.parent), bounds: group.bounds, ..bar }
    };
    chart.bars = groups.iter().take(most(&chart, groups.len())).map(bar).collect();
    let rest = &groups[chart.bars.len()..];
    chart.footnote = match rest.iter().filter(|group| group.weight > 0.0).count() {
        _ if rest.is_empty() => String::new(),
        0 => format!("And {} more in the parent only.", Unit::Count.show(rest.len() as f64)),
        held => {
            let weight = percent(rest.iter().map(|own| own.weight).sum());
            format!("And {} more, with {weight} of the index.", Unit::Count.show(held as f64))
        }
    };
    Chart { title: format!("{} weights", capitalised(snapshot.grouping_noun(grouping))), kind: Kind::Bars(chart) }
}

/// The limits on several groups together, in the order of a chart's stacks.
pub fn limits_together(review: &Review, grouping: Grouping) -> impl Iterator<Item = (&Limit, Among)> {
    review.limits.iter().filter_map(move |limit| Some((limit, limit.together().filter(|own| own.0 == grouping)?.1)))
}

pub fn shifts(comparison: &Comparison, grouping: Grouping, most: usize) -> Chart {
    let shifts = comparison.shifts(grouping);
    let noun = comparison.review.snapshot.grouping_noun(grouping);
    let footnote = if shifts.len() > most {
        format!("And {} with smaller shifts.", counted(shifts.len() - most, noun))
    } else {
        String::new()
    };
    let bars = shifts
        .into_iter()
        .take(most)
        .map(|(name, before, after)| Bar { reference: Some(before), ..Bar::new(name, 0, after) })
        .collect();
    paired(
        format!("{} shifts", capitalised(noun)),
        ["This scenario", &comparison.baseline.name],
        ["After", "Before"],
        bars,
        footnote,
    )
}

/// The pictures that explain a step. One that has none of its own shows the weights before and after it.
pub fn of_step(review: &Review, index: usize) -> Vec<Chart> {
    const MOST_BARS: usize = 10;
    let (snapshot, step) = (&review.snapshot, &review.steps[index]);
    if !step.pictures.is_empty() {
        return step.pictures.iter().flat_map(|own| picture(review, own)).collect();
    }
    let capped = step.capping.as_ref().and_then(|capping| Some(capping.bounds.first()?.partition.grouping));
    let grouping = capped.unwrap_or(if snapshot.has(Field::Country) { Grouping::Country } else { Grouping::Security });
    let [before, after] =
        [index.saturating_sub(1), index].map(|own| snapshot.labels(grouping).totals(&review.steps[own].weights));
    let size = |code: &usize| before[*code].max(after[*code]);
    let mut codes: Vec<_> = (0..after.len()).filter(|code| size(code) > 0.0).collect();
    codes.sort_unstable_by(|a, b| size(b).total_cmp(&size(a)).then(a.cmp(b)));
    let bar = |&code: &usize| Bar {
        reference: (index > 0).then_some(before[code]),
        ..Bar::new(snapshot.group_name(grouping, code), code, after[code])
    };
    let (bars, noun) = (codes.iter().take(MOST_BARS).map(bar).collect(), snapshot.grouping_noun(grouping));
    let footnote = match codes.len().saturating_sub(MOST_BARS) {
        0 => String::new(),
        rest => format!("And {}, not shown.", counted(rest, noun)),
    };
    let (names, headings) =
        if index > 0 { (["After this step", "Before it"], ["After", "Before"]) } else { (["", ""], ["Weight", ""]) };
    vec![paired(format!("{} weights", capitalised(noun)), names, headings, bars, footnote)]
}

pub fn picture(review: &Review, picture: &Picture) -> Vec<Chart> {
    match picture {
        Picture::Coverage { title, rows, target, minimum, tiers } => {
            vec![coverage(review, rows, *target, *minimum, tiers).titled(*title)]
        }
        Picture::Zones { x, y, by } => {
            vec![zones(review, *x, *y, *by).titled("Value against quality, with the tilt zones")]
        }
        Picture::Bands { title, value_name, reference_name, bands } => {
            let bar = |band: &Band| Bar {
                reference: band.reference,
                bounds: [band.min, band.max],
                ..Bar::new(band.label.clone(), 0, band.value)
            };
            let mut bars: Vec<_> = bands.iter().map(bar).collect();
            bars.sort_by(|a, b| b.value.total_cmp(&a.value));
            let heading = reference_name.split(' ').next().unwrap_or_default();
            vec![paired((*title).into(), [value_name, reference_name], [value_name, heading], bars, String::new())]
        }
        Picture::Countries(verdicts) => (0..4).filter_map(|index| country_test(review, verdicts, index)).collect(),
    }
}

fn country_test(review: &Review, verdicts: &[crate::model::CountryVerdict], index: usize) -> Option<Chart> {
    let first = verdicts.first()?.tests[index];
    let line = Some(first.threshold).filter(|line| !line.is_nan())?;
    let bar = |verdict: &crate::model::CountryVerdict| {
        let test = verdict.tests[index];
        let bar = Bar::new(review.snapshot.group_name(Grouping::Country, verdict.code), verdict.code, test.seen?.value);
        let bounds = if first.rule.comparison.holds(f64::MAX, line) { [Some(line), None] } else { [None, Some(line)] };
        Some(if test.passed {
            Bar { bounds, mark: "✓", ..bar }
        } else {
            Bar { bounds, mark: "✗", ink: Ink::Reference, ..bar }
        })
    };
    let mut bars: Vec<_> = verdicts.iter().filter(|verdict| verdict.in_reference).filter_map(bar).collect();
    bars.sort_by(|a, b| b.value.total_cmp(&a.value));
    let title = format!("{} {} {}", first.rule.label, first.rule.comparison.sign(), percent(line));
    Some(paired(title, ["Passes", "Fails"], ["", ""], bars, String::new()))
}

fn coverage(review: &Review, rows: &[usize], target: f64, minimum: f64, tiers: &[f64]) -> Lines {
    let float_mcap = review.snapshot.float_mcap();
    let (total, mut covered) = (rows.iter().map(|&row| float_mcap[row]).sum::<f64>(), 0.0);
    let points: Vec<_> = (rows.iter())
        .map(|&row| {
            covered += float_mcap[row];
            (row, covered / total)
        })
        .collect();
    let mut lines = Lines::new(
        ("Coverage of the parent, largest first", Scale::Linear(Unit::Percent)),
        ("Market value", Scale::Log(Unit::Money)),
    );
    for (name, ink, is_in) in [("Out", Ink::Reference, false), ("In the index", Ink::Index, true)] {
        let own: Vec<_> = points.iter().filter(|(row, _)| (review.weights()[*row] > 0.0) == is_in).collect();
        let thinned = own.iter().step_by(own.len().div_ceil(MOST_POINTS).max(1));
        lines.add(Series::new(
            name,
            ink,
            Stroke::Dots,
            thinned.map(|(row, covered)| [*covered, float_mcap[*row].log10()]),
        ));
    }
    lines.guide(0, target, format!("Coverage {}", percent(target)), Ink::Limit);
    lines.guide(1, minimum.log10(), format!("Minimum size {}", Unit::Money.show(minimum)), Ink::Limit);
    let names =
        tiers.iter().map(|tier| Unit::Multiple.show((tier * 100.0).round() / 100.0)).collect::<Vec<_>>().join(", ");
    for (index, tier) in tiers.iter().enumerate() {
        lines.guide(
            1,
            (minimum * tier).log10(),
            if index == 0 { format!("Buffer tiers at {names}") } else { String::new() },
            Ink::Focus,
        );
    }
    lines
}

fn zones(review: &Review, x: (Score, f64), y: (Score, f64), by: Score) -> Lines {
    let [x_label, y_label] = [x, y].map(|(score, _)| format!("{} (lower is better)", score.label()));
    let mut lines = Lines::new((&x_label, Scale::Linear(x.0.unit())), (&y_label, Scale::Linear(y.0.unit())));
    let [xs, ys, kinds] = [x.0, y.0, by].map(|score| review.score(score).unwrap_or_default());
    let mut rows: Vec<_> = (0..kinds.len()).filter(|&row| !kinds[row].is_nan()).collect();
    rows.sort_by(|&a, &b| kinds[b].total_cmp(&kinds[a]));
    for (index, rows) in rows.chunk_by(|&a, &b| kinds[a] == kinds[b]).enumerate() {
        let (kind, thinned) = (kinds[rows[0]], rows.iter().step_by(rows.len().div_ceil(MOST_POINTS)));
        let stroke = if kind > 1.0 {
            Stroke::Diamonds
        } else if kind < 1.0 {
            Stroke::Crosses
        } else {
            Stroke::Dots
        };
        lines.add(Series::new(
            format!("{} {}", by.label(), Unit::Multiple.show(kind)),
            Ink::Series(index),
            stroke,
            thinned.map(|&row| [xs[row], ys[row]]),
        ));
    }
    lines.guide(0, x.1, format!("Cheap: the first {}", percent(x.1)), Ink::Limit);
    lines.guide(1, y.1, format!("High quality: the first {}", percent(y.1)), Ink::Limit);
    lines
}
