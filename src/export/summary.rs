//! The summary of a run, as JSON.

use std::time::Duration;

use serde_json::{Map, Value as Json, json};

use super::finished::Finished;
use crate::analysis::figure::{Figure, Portfolio};
use crate::analysis::risk::{Backtest, Contribution};
use crate::model::{Limit, Param, Snapshot, Value};
use crate::present::tables::review::worst_group;
use crate::present::tables::risk::groupings;

/// Of each grouping.
const CONTRIBUTIONS: usize = 10;

pub fn json(run: Finished, review_time: Duration) -> Vec<u8> {
    let (review, params) = (run.review, &run.review.params);
    let value = |param: &Param| match params.value(param) {
        Value::Number(number) => json!(number),
        Value::Switch(on) => json!(on),
        Value::Countries(list) => list.iter().map(|country| country.name()).collect(),
        Value::Choice(_) | Value::ColumnName(_) => json!(params.text(param)),
    };
    let limit = |limit: &Limit| {
        json!({
            "parameter": limit.key,
            "label": limit.label,
            "kind": limit.side.noun(),
            "bound": limit.bound,
            "original_bound": limit.original(),
            "value": limit.value,
            "group": Some(worst_group(review, limit)).filter(|name| !name.is_empty()),
            "status": limit.status.name(),
            "held": matches!(limit.status, crate::model::LimitStatus::Held | crate::model::LimitStatus::Binding),
            "cause": limit.cause,
        })
    };
    let number = |value: f64, is_count: bool| if is_count { json!(value as u64) } else { json!(value) };
    let is_count = |unit| unit == crate::model::Unit::Count;
    let inputs = run
        .scenario
        .data
        .sources()
        .map(|(role, source)| json!({ "role": role, "file": source.name(), "sha256": source.sha256() }));
    let figures = Portfolio::of(review).measure(Figure::usual(&review.context).chain(Figure::TURNOVER_PARTS));
    let repricing = run.inputs.repricing.as_ref().filter(|_| run.scenario.reprice).map(|own| {
        let splits = own.splits.iter().map(|(name, shares)| json!({ "name": &**name, "new_for_one": shares }));
        json!({ "moved": own.moved, "splits": splits.collect::<Json>() })
    });
    let summary = json!({
        "methodology": params.id(),
        "title": params.title(),
        "date": review.context.date,
        "review": review.context.kind_name(),
        "inputs": inputs.collect::<Json>(),
        "parameters": params.declared().map(|param| (param.key.to_string(), value(param))).collect::<Map<_, _>>(),
        "what_ifs": run.scenario.what_ifs.iter().filter(|own| own.enabled).map(|own| own.edit.describe()).collect::<Json>(),
        "figures": figures.into_iter().map(|(figure, value)| (figure.key(), number(value, is_count(figure.unit())))).collect::<Map<_, _>>(),
        "repricing": repricing,
        "risk": run.backtest().ok().map(|backtest| risk(&backtest, &review.snapshot)),
        "facts": review.facts.iter().map(|fact| (fact.key.into(), number(fact.value, is_count(fact.unit)))).collect::<Map<_, _>>(),
        "steps": review.steps.iter().map(|step| json!({ "title": step.title, "count": step.count(), "summary": step.summary })).collect::<Json>(),
        "limits": review.limits.iter().map(limit).collect::<Json>(),
        "skipped": review.skipped,
        "warnings": run.warnings().collect::<Json>(),
        "data_notes": run.notes().collect::<Json>(),
        "review_seconds": review_time.as_secs_f64(),
    });
    format!("{summary:#}\n").into()
}

/// What the risk figures rest on, and where the tracking error comes from.
fn risk(backtest: &Backtest, snapshot: &Snapshot) -> Json {
    let ((from, to), contributions) = (backtest.range(), backtest.contributions());
    let largest = |grouping| {
        let entry = |own: Contribution| {
            let group = &*snapshot.labels(grouping).names[own.code];
            json!({ "group": group, "active_weight": own.active_weight, "tracking_error": own.tracking_error })
        };
        (
            snapshot.grouping_noun(grouping).into(),
            contributions.by(grouping).into_iter().take(CONTRIBUTIONS).map(entry).collect(),
        )
    };
    json!({
        "returns": backtest.return_count(),
        "frequency": backtest.frequency().name(),
        "from": from,
        "to": to,
        "weight_without_history": backtest.risk().weight_without_history,
        "contributions": groupings(snapshot).map(largest).collect::<Map<_, _>>(),
    })
}
