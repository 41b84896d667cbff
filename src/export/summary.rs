//! The summary of a run, as JSON.

use std::time::Duration;

use serde_json::{Map, Value as Json, json};

use super::Finished;
use crate::model::{Limit, Param, Value};
use crate::present::tables::review::{figures, worst_group};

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
    let summary = json!({
        "methodology": params.id(),
        "date": review.context.date,
        "review": review.context.kind_name(),
        "inputs": inputs.collect::<Json>(),
        "parameters": params.declared().map(|param| (param.key.to_string(), value(param))).collect::<Map<_, _>>(),
        "what_ifs": run.scenario.what_ifs.iter().filter(|own| own.enabled).map(|own| own.edit.describe()).collect::<Json>(),
        "figures": figures(review).into_iter().map(|(figure, value)| (figure.key(), number(value, is_count(figure.unit())))).collect::<Map<_, _>>(),
        "facts": review.facts.iter().map(|fact| (fact.key.into(), number(fact.value, is_count(fact.unit)))).collect::<Map<_, _>>(),
        "steps": review.steps.iter().map(|step| json!({ "title": step.title, "count": step.count(), "summary": step.summary })).collect::<Json>(),
        "limits": review.limits.iter().map(limit).collect::<Json>(),
        "skipped": review.skipped,
        "warnings": review.warnings().collect::<Json>(),
        "data_notes": run.inputs.notes().collect::<Json>(),
        "review_seconds": review_time.as_secs_f64(),
    });
    format!("{summary:#}\n").into()
}
