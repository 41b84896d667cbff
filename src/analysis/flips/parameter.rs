//! The nearest value of a parameter that turns the outcome.

use super::outcome::{Question, Test, Turn};
use super::search::{Tried, Walk, shown};
use crate::model::{Dial, Param, ParamKind, Text, Value};

/// The first stride, as a share of the slider. Each is twice the last.
const FIRST_STRIDE: f64 = 1.0 / 128.0;

#[derive(Clone, Debug)]
#[cfg_attr(not(test), expect(dead_code, reason = "the property test tries the outcome and the value short of it"))]
pub struct ParameterFlip {
    pub turn: Turn,
    pub key: Text,
    pub value: Value,
    /// The neighbouring value, at which the outcome is as it is.
    pub short: Value,
    pub sentence: String,
}

/// `nearest` is the test that a constituent comes closest to failing.
pub fn find(question: &Question, nearest: Option<&Test>) -> Option<ParameterFlip> {
    let deciding = Question::deciding_test(question.review, question.row);
    let among = |test: Option<&Test>| {
        let candidates = candidates(question, test);
        by_number(question, &candidates).or_else(|| candidates.iter().find_map(|own| by_option(question, own)))
    };
    let (param, value, short) = match question.turn {
        Turn::Leaves => among(nearest.or(deciding.as_ref())),
        _ => among(deciding.as_ref()),
    }?;
    let params = &question.review.params;
    let setting = match (&param.kind, &value, params.section_of(&param.key)) {
        (ParamKind::Switch(_), _, Some(section)) if section.switch.as_ref().is_some_and(|own| own.key == param.key) => {
            format!("the step \"{}\" switched off", section.title)
        }
        (ParamKind::Switch(_), ..) => format!("\"{}\" switched off", param.label),
        (ParamKind::Number(dial), Value::Number(Some(value)), _) => {
            let (wanted, now) = (dial.unit.show(*value), dial.unit.show(params.dialled(dial)?));
            format!("\"{}\" at {wanted} in place of {now}", params.full_label(&param.key))
        }
        _ => format!(
            "\"{}\" at {} in place of {}",
            params.full_label(&param.key),
            param.text(&value),
            params.text(param)
        ),
    };
    let (turn, key) = (question.turn.clone(), param.key.clone());
    let sentence = format!(
        "It would {} with {setting} (--set {key}={}).",
        turn.told(&question.review.snapshot),
        param.text(&value)
    );
    Some(ParameterFlip { turn, key, value, short, sentence })
}

/// Those that the test names, or else those of its step.
fn candidates<'a>(question: &Question<'a>, test: Option<&Test>) -> Vec<&'a Param> {
    let (review, params) = (question.review, &question.review.params);
    let mut keys: Vec<&str> = match (&question.turn, test) {
        (Turn::IsFreed { step, .. }, _) => {
            let limits = review.limits.iter().filter(|limit| review.steps[limit.step].title == *step);
            limits.map(|limit| &*limit.key).collect()
        }
        (_, Some((_, check))) if !check.rule.set_by.is_empty() => check.rule.set_by.to_vec(),
        (_, Some((step, _))) => {
            let sections = params.sections().iter().filter(|section| section.title == *step);
            // A user's step has options that are 0 until they are asked for, such as to skip the first few.
            let is_in_use = |own: &&Param| !params.is_own() || params.value(own) != Value::Number(Some(0.0));
            sections
                .flat_map(|section| section.params.iter().chain(&section.switch))
                .filter(is_in_use)
                .map(|own| &*own.key)
                .collect()
        }
        (_, None) => Vec::new(),
    };
    keys.dedup();
    keys.into_iter().filter_map(|key| params.param(key).ok()).collect()
}

fn attempt(question: &Question, key: &str, value: Value) -> Tried {
    let rerun = question.rerun(&question.review.snapshot, &question.review.params.with(key, value));
    Tried::of(rerun, |review| question.has_turned(review))
}

/// All the numbers are walked outwards together, so the one that turns is the nearest by its slider.
fn by_number<'a>(question: &Question, candidates: &[&'a Param]) -> Option<(&'a Param, Value, Value)> {
    let span = |dial: &Dial| dial.slider.1 - dial.slider.0;
    let mut walks = Vec::new();
    for &param in candidates {
        let ParamKind::Number(dial) = &param.kind else { continue };
        let Some(now) = question.review.params.dialled(dial) else { continue };
        for sign in [1.0, -1.0] {
            let probes = (0..20).map(|power| now + sign * span(dial) * FIRST_STRIDE * 2_f64.powi(power));
            walks.push((param, dial, now, Walk::new(now, sign > 0.0, probes.collect())));
        }
    }
    while walks.iter().any(|(.., walk)| !walk.is_over()) {
        let edges = walks.iter_mut().filter_map(|(param, dial, now, walk)| {
            let snap = |value: f64| shown(dial.unit, value).clamp(dial.range.0, dial.range.1);
            let edge = walk.advance(snap, |value| attempt(question, &dial.key, Value::Number(Some(value))))?;
            Some(((edge.turned - *now).abs() / span(dial), *param, edge))
        });
        if let Some((_, param, edge)) = edges.min_by(|a, b| a.0.total_cmp(&b.0)) {
            return Some((param, Value::Number(Some(edge.turned)), Value::Number(Some(edge.short))));
        }
    }
    None
}

fn by_option<'a>(question: &Question, param: &'a Param) -> Option<(&'a Param, Value, Value)> {
    let now = question.review.params.value(param);
    let options: Vec<_> = match (&param.kind, &now) {
        (ParamKind::Switch(_), Value::Switch(true)) => vec![now.clone(), Value::Switch(false)],
        (ParamKind::Choice(options, _), _) => options.iter().map(|option| Value::Choice(option)).collect(),
        _ => return None,
    };
    let place = options.iter().position(|option| *option == now)?;
    let sides = [(false, (0..place).rev().collect::<Vec<_>>()), (true, (place + 1..options.len()).collect())];
    let edge = sides.into_iter().find_map(|(is_upward, places)| {
        let walk = Walk::new(place as f64, is_upward, places.into_iter().map(|place| place as f64).collect());
        walk.edge(f64::round, |place| attempt(question, &param.key, options[place as usize].clone()))
    })?;
    Some((param, options[edge.turned as usize].clone(), options[edge.short as usize].clone()))
}
