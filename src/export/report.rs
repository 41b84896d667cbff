//! The HTML report: one file, with no scripts and no links to anything else.

use super::finished::Finished;
use super::picture::{escaped, svg};
use super::weights::{Format, WeightsFile};
use crate::analysis::compare::Change;
use crate::analysis::figure::Figure;
use crate::model::{Field, Grouping, Picture};
use crate::present::charts::{capping, review as charts, risk};
use crate::present::table::{Column, Table};
use crate::present::tables::{comparison, review as tables, risk::groupings as risk_groupings, setup};

const CHART_WIDTH: f32 = 490.0;
const MOST_BARS: usize = 30;
const CONTRIBUTIONS: usize = 10;
const LARGEST_CHANGES: usize = 25;
/// In characters. Left alone, a browser gives nearly all the width to a column of sentences.
const LONGEST_UNBROKEN: usize = 16;
const WIDEST_MINIMUM: usize = 28;

pub fn html(run: Finished) -> Vec<u8> {
    let (review, methodology) = (&**run.review, &run.review.params);
    let figure =
        |(figure, value): (Figure, f64)| format!("<div>{}<b>{}</b></div>", figure.label(), figure.shown(value));
    let figures: String = Figure::measured(review).into_iter().map(figure).collect();

    let groupings = [(Field::Country, Grouping::Country), (Field::Sector, Grouping::Sector)]
        .into_iter()
        .filter(|(field, _)| review.snapshot.has(*field));
    let weights = groupings
        .map(|(_, grouping)| grouping)
        .chain([Grouping::Security])
        .map(|grouping| charts::weights(review, grouping, if grouping == Grouping::Security { 15 } else { MOST_BARS }));
    let moves: usize = review.cappings().map(|(_, capping)| capping.iterations()).sum();
    let iterations = (moves > 1).then(|| capping::ratios(review, review.cappings()).titled("Capping iterations"));
    let pictures = || review.steps.iter().flat_map(|step| &step.pictures);
    let of_steps = pictures()
        .filter(|picture| !matches!(picture, Picture::Countries(_)))
        .flat_map(|picture| charts::picture(review, picture));
    let contributions = run.backtest().ok().map(|own| own.contributions());
    let of_risk = contributions.iter().flat_map(|own| {
        let groupings = risk_groupings(&review.snapshot).filter(|grouping| !own.by(*grouping).is_empty());
        groupings.map(|grouping| risk::contributions(&review.snapshot, own, grouping, CONTRIBUTIONS))
    });
    let charts: String =
        weights.chain(iterations).chain(of_risk).chain(of_steps).map(|chart| svg(&chart, CHART_WIDTH)).collect();

    let (changes, baselines) = (run.changes(), run.baselines());
    let country_tests = pictures().find_map(|picture| {
        if let Picture::Countries(verdicts) = picture {
            Some(tables::country_tests(&review.snapshot, verdicts))
        } else {
            None
        }
    });
    let before_charts =
        sections([Some(run.about(&baselines))]) + &section(tables::limits(review), |row| review.limits[row].is_unmet());
    let after_charts = sections([
        (!run.scenario.comparisons.is_empty()).then(|| comparison::figures(review, &baselines.all)),
        Some(tables::steps(review)),
        country_tests,
        changes.as_ref().map(|changes| {
            let title = format!("Largest changes from the {}", changes.baseline.name.to_lowercase());
            comparison::changes(&title, changes, Change::is_traded).first(LARGEST_CHANGES)
        }),
        Some(setup::parameters(&review.params, false).without(&["default"])),
        Some(setup::inputs(run.scenario)),
        Some(WeightsFile::of_review(review, Format::default()).table),
    ]);
    format!(
        "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width\">\n\
         <title>{title}, {date}</title><style>\n{style}</style></head><body>\n<h1>{title}</h1><p class=\"lead\">{summary}</p>\n\
         <div class=\"figures\">{figures}</div>\n{before_charts}<div class=\"charts\">\n{charts}</div>\n{after_charts}</body></html>\n",
        title = escaped(methodology.title()),
        date = review.context.date,
        style = include_str!("../../assets/report.css"),
        summary = escaped(methodology.summary()),
    )
    .into()
}

fn sections<const N: usize>(tables: [Option<Table>; N]) -> String {
    tables.into_iter().flatten().map(|table| section(table, |_| false)).collect()
}

fn section(table: Table, is_unmet: impl Fn(usize) -> bool) -> String {
    if table.len == 0 {
        return String::new();
    }
    let table = table.without_empty_columns();
    let lengths: Vec<_> = table.columns.iter().map(|column| column.longest(table.len)).collect();
    let class = |(column, &longest): (&Column, &usize)| match longest {
        _ if column.is_numeric => " class=\"number\"",
        ..=LONGEST_UNBROKEN => " class=\"label\"",
        _ => "",
    };
    let classes: Vec<_> = table.columns.iter().zip(&lengths).map(class).collect();
    let heading = |((column, class), longest): ((&Column, _), &usize)| {
        let least = (longest * 3 / 4).min(WIDEST_MINIMUM);
        format!("<th{class} style=\"min-width: {least}ch\">{}</th>", escaped(&column.label))
    };
    let head: String = table.columns.iter().zip(&classes).zip(&lengths).map(heading).collect();
    let line = |row| {
        let class = if is_unmet(row) { " class=\"unmet\"" } else { "" };
        let cells =
            classes.iter().zip(table.row(row)).map(|(own, cell)| format!("<td{own}>{}</td>", escaped(&cell.shown())));
        format!("<tr{class}>{}</tr>\n", cells.collect::<String>())
    };
    let body: String = (0..table.len).map(line).collect();
    format!(
        "<h2>{}</h2>\n<table><thead><tr>{head}</tr></thead><tbody>\n{body}</tbody></table>\n",
        escaped(&table.title)
    )
}
