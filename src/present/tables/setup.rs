//! The tables that say how a run was set up.

use crate::analysis::turnover::Turnover;
use crate::model::{Field, Param, ParamKind, Params, Review, Value, percent};
use crate::present::table::{Cell, Table};
use crate::scenario::Scenario;

/// Every key with its default, range and meaning.
pub fn declarations(methodology: &Params) -> Table<'_> {
    let params = methodology.sections().iter().flat_map(|section| section.all().map(move |param| (section, param)));
    let meaning = |param: &Param| format!("{}. {}", methodology.full_label(&param.key), param.help);
    Table::of(methodology.title(), params)
        .text("key", |(_, param)| param.key.to_string())
        .text("default", |(_, param)| param.text(&param.default_value()))
        .text("range", |(_, param)| param.range_text())
        .text("book", |(section, _)| section.reference)
        .text("meaning", move |(_, param)| meaning(param))
        .done()
}

/// Each value as it would be typed.
pub fn parameters(params: &Params, only_changed: bool) -> Table<'_> {
    parameters_as(params, only_changed, |param, value| Cell::Text(param.text(value)))
}

/// With real numbers, for a workbook.
pub fn parameter_values(params: &Params) -> Table<'_> {
    parameters_as(params, false, |param, value| match (&param.kind, value) {
        (ParamKind::Number(number), Value::Number(Some(value))) => Cell::Number(*value, number.unit),
        _ => Cell::Text(param.text(value)),
    })
}

fn parameters_as(params: &Params, only_changed: bool, cell: fn(&Param, &Value) -> Cell) -> Table<'_> {
    Table::of("Parameters", params.declared().filter(|param| !only_changed || params.is_changed(param)))
        .text("parameter", move |param| params.full_label(&param.key))
        .text("key", |param| param.key.to_string())
        .cells("value", move |param| cell(param, &params.value(param)))
        .left_aligned()
        .cells("default", move |param| cell(param, &param.default_value()))
        .left_aligned()
        .text("changed", |param| if params.is_changed(param) { "yes" } else { "" })
        .done()
}

pub fn inputs(scenario: &Scenario) -> Table<'_> {
    Table::of("Inputs", scenario.data.sources())
        .text("role", |(role, _)| role.label())
        .text("file", |(_, source)| source.name())
        .text("sha256", |(_, source)| source.sha256().to_string())
        .labelled("SHA-256")
        .done()
}

pub const DISCLAIMER: &str =
    "Made with indexlab, which is affiliated with no index provider. These are not official index weights.";

/// The methodology, the date, the changed parameters, the what-ifs and every warning.
pub fn about<'a>(
    scenario: &Scenario,
    review: &Review,
    warnings: impl Iterator<Item = String>,
    data_notes: impl Iterator<Item = String>,
) -> Table<'a> {
    let (methodology, context) = (&review.params, &review.context);
    let mut rows = vec![
        ("Methodology", format!("{} ({})", methodology.title(), methodology.id())),
        ("Review", format!("{}, effective {}", context.kind_name(), context.date)),
    ];
    rows.extend(
        scenario.data.is_sample().then(|| ("Data", "The sample. Every security and figure is invented.".into())),
    );
    rows.extend(scenario.params.changed().map(|param| {
        let (value, default) = (scenario.params.text(param), param.text(&param.default_value()));
        ("Parameter", format!("{} is {value}, in place of {default}.", methodology.full_label(&param.key)))
    }));
    rows.extend(scenario.enabled_what_ifs().map(|what_if| ("What-if", what_if)));
    rows.extend(Turnover::of_review(review).map(|own| {
        let [whole, additions, deletions, rest] =
            [own.total(), own.additions, own.deletions, own.reweighting].map(percent);
        let parts = format!("{additions} from additions, {deletions} from deletions and {rest} from reweighting");
        ("Turnover", format!("{whole} one-way from the current index: {parts}."))
    }));
    let unmet = review.limits.iter().filter(|limit| limit.is_unmet());
    rows.extend(unmet.map(|limit| ("Unmet limit", super::review::limit_sentence(review, limit))));
    rows.extend(warnings.map(|warning| ("Warning", warning)));
    rows.extend(data_notes.map(|note| ("Data note", note)));
    rows.push(("Notice", DISCLAIMER.into()));
    Table::of("About this run", rows)
        .text("item", |(item, _)| *item)
        .text("detail", |(_, detail)| detail.clone())
        .done()
}

/// The snapshot's securities with an empty column for each field, to be filled in and joined.
pub fn template<'a>(snapshot: &'a crate::model::Snapshot, fields: &[Field]) -> Table<'a> {
    Table::of("Template", 0..snapshot.len())
        .text("id", |&row| snapshot.id(row))
        .text("name", |&row| snapshot.name(row))
        .each(fields, |table, field| table.text(field.key(), |_| ""))
        .done()
}
