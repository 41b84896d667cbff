//! The HTML report: one file, with no scripts and no links to anything else.

use super::Finished;
use super::picture::{escaped, svg};
use super::weights::{Format, WeightsFile};
use crate::analysis::compare::Change;
use crate::model::{Field, Grouping, Picture};
use crate::present::charts::{capping, review as charts};
use crate::present::table::Table;
use crate::present::tables::{comparison, review as tables, setup};

const CHART_WIDTH: f32 = 490.0;
const MOST_BARS: usize = 30;
const LARGEST_CHANGES: usize = 25;

pub fn html(run: Finished) -> Vec<u8> {
    let (review, methodology) = (&**run.review, run.review.params.methodology());
    let figure = |(figure, value): (crate::analysis::figure::Figure, f64)| {
        format!("<div>{}<b>{}</b></div>", figure.label(), figure.shown(value))
    };
    let figures: String = tables::figures(review).into_iter().map(figure).collect();

    let groupings = [(Field::Country, Grouping::Country), (Field::Sector, Grouping::Sector)]
        .into_iter()
        .filter(|(field, _)| review.snapshot.has(*field));
    let weights = groupings
        .map(|(_, grouping)| grouping)
        .chain([Grouping::Security])
        .map(|grouping| charts::weights(review, grouping, if grouping == Grouping::Security { 15 } else { MOST_BARS }));
    let iterations =
        review.cappings().next().map(|_| capping::ratios(review, review.cappings()).titled("Capping iterations"));
    let pictures = || review.steps.iter().flat_map(|step| &step.pictures);
    let of_steps = pictures()
        .filter(|picture| !matches!(picture, Picture::Countries(_)))
        .flat_map(|picture| charts::picture(review, picture));
    let charts: String = weights.chain(iterations).chain(of_steps).map(|chart| svg(&chart, CHART_WIDTH)).collect();

    let changes = run.changes();
    let country_tests = pictures().find_map(|picture| {
        if let Picture::Countries(verdicts) = picture {
            Some(tables::country_tests(&review.snapshot, verdicts))
        } else {
            None
        }
    });
    let before_charts =
        sections([Some(setup::about(run.scenario, review, run.inputs.notes())), Some(tables::limits(review))]);
    let after_charts = sections([
        Some(tables::steps(review)),
        country_tests,
        changes.as_ref().map(|changes| {
            let title = format!("Largest changes from the {}", changes.baseline.name.to_lowercase());
            comparison::changes(&title, changes, Change::is_traded).first(LARGEST_CHANGES)
        }),
        Some(WeightsFile::of_review(review, Format::default()).table),
        Some(setup::parameters(&review.params, false)),
        Some(setup::inputs(run.scenario)),
    ]);
    format!(
        "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width\">\n\
         <title>{title}, {date}</title><style>\n{style}</style></head><body>\n<h1>{title}</h1><p class=\"lead\">{summary}</p>\n\
         <div class=\"figures\">{figures}</div>\n{before_charts}<div class=\"charts\">\n{charts}</div>\n{after_charts}</body></html>\n",
        title = escaped(methodology.title),
        date = review.context.date,
        style = include_str!("../../assets/report.css"),
        summary = escaped(methodology.summary),
    )
    .into()
}

fn sections<const N: usize>(tables: [Option<Table>; N]) -> String {
    tables.iter().flatten().filter(|table| table.len > 0).map(section).collect()
}

fn section(table: &Table) -> String {
    let line = |tag: &str, texts: &mut dyn Iterator<Item = String>| {
        let cells = table.columns.iter().zip(texts).map(|(column, text)| {
            format!("<{tag}{}>{}</{tag}>", if column.is_numeric { " class=\"number\"" } else { "" }, escaped(&text))
        });
        format!("<tr>{}</tr>\n", cells.collect::<String>())
    };
    let head = line("th", &mut table.columns.iter().map(|column| column.label.clone()));
    let body: String = (0..table.len).map(|row| line("td", &mut table.row(row).map(|cell| cell.shown()))).collect();
    format!("<h2>{}</h2>\n<table><thead>{head}</thead><tbody>\n{body}</tbody></table>\n", escaped(&table.title))
}
