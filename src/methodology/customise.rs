//! Turns a built-in methodology into a user's own, with the same weights.

use toml_edit::Value as Toml;

use super::books::CAPPED;
use super::dispatch::review_without_offers;
use super::own::{self, number_in, written};
use crate::model::{Among, Field, Param, Params, Review, Unit};

/// The bounds of `capped`, by the start of their keys.
const BOUNDED: [&str; 7] = ["country", "sector", "issuer", "security", "industry", "column", "second_column"];

/// The most editable form that gives this review's weights and parent. Each form is run to see that it does.
pub fn customise(review: &Review) -> Option<Params> {
    let params = &review.params;
    let in_the_open = match params.methodology() == CAPPED {
        true => vec![capped_as_one_step(review), capped_in_turn(params)],
        false => vec![parent_screens(review) + &as_a_book(params)],
    };
    let read = |steps: &str| own::parse(&format!("my-{}", params.id()), &(head(params) + steps)).ok();
    let is_alike = |own: &Params| {
        let is_near = |a: &[f64], b: &[f64]| a.iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-11);
        review_without_offers(&review.snapshot, own, &review.context)
            .is_ok_and(|copy| is_near(copy.weights(), review.weights()) && is_near(copy.parent(), review.parent()))
    };
    in_the_open.iter().filter_map(|steps| read(steps)).find(is_alike).or_else(|| read(&as_a_book(params)))
}

fn head(params: &Params) -> String {
    let (schedule, title) = (params.schedule(), Toml::from(format!("My {}", params.title())));
    let full: Vec<_> = schedule.full_months.iter().collect();
    let partial: Vec<_> = schedule.partial_months.iter().filter(|month| !full.contains(month)).collect();
    let months = format!("full_reviews = {full:?}\npartial_reviews = {partial:?}\n");
    format!("version = 1\ntitle = {title}\n{}", if schedule.any_date { "" } else { &months })
}

fn step(name: &str, type_name: &str, keys: &str) -> String {
    format!("\n[[step]]\nname = \"{name}\"\ntype = \"{type_name}\"\n{keys}")
}

fn as_a_book(params: &Params) -> String {
    let line = |param: &Param| format!("\"{}\" = {}\n", param.key, written(param, &params.value(param)));
    let set: String = params.changed().map(line).collect();
    let set = if set.is_empty() { set } else { format!("\n[step.set]\n{set}") };
    step(params.id(), "book", &format!("book = \"{}\"\nat_partial = true\n{set}", params.id()))
}

/// Screens that keep the markets and sizes of the book's parent.
fn parent_screens(review: &Review) -> String {
    let screen = |field: Field| {
        let labels = review.snapshot.text(field)?;
        let totals = labels.totals(review.parent());
        let left_out = labels.names.iter().zip(totals).filter(|(name, total)| *total == 0.0 && !name.is_empty());
        let left_out: toml_edit::Array = left_out.map(|(name, _)| &**name).collect();
        let keys = format!("column = \"{}\"\ndrop = {left_out}\nparent = true\n", field.key());
        (!left_out.is_empty()).then(|| step(&format!("{}s", field.key()), "screen", &keys))
    };
    [Field::Market, Field::Segment].into_iter().filter_map(screen).collect()
}

fn bounds_step(params: &Params, last: Option<String>) -> String {
    let bound = |name: &str| {
        let given = |key: &str| {
            let param = params.param(&format!("{name}_cap.{key}")).ok().filter(|param| params.is_changed(param))?;
            Some(written(param, &params.value(param)))
        };
        let sides: String =
            ["max", "min"].iter().filter_map(|side| Some(format!(", {side} = {}", given(side)?))).collect();
        let on = given("column").unwrap_or_else(|| name.into());
        (given("enabled").is_none() && !sides.is_empty()).then(|| format!("{{ name = \"{name}\", on = {on}{sides} }}"))
    };
    let bounds: String = BOUNDED.into_iter().filter_map(bound).chain(last).map(|own| format!("  {own},\n")).collect();
    if bounds.is_empty() { bounds } else { step("bounds", "bounds", &format!("bound = [\n{bounds}]\n")) }
}

/// The group-entity cap is one more bound, at its buffered limits, so that whatever is added holds together with it.
fn capped_as_one_step(review: &Review) -> String {
    let share = |value: f64| number_in(Unit::Percent, format!("{value:.12}").parse().unwrap_or(value));
    let limit = |key: &str| review.limits.iter().find(|limit| limit.key == key);
    let entities = limit("entity_cap.max").zip(limit("entity_cap.aggregate")).and_then(|(each, large)| {
        let (_, Among::Above(above)) = large.together()? else { return None };
        let [max, above, large] = [each.bound, above, large.bound].map(share);
        Some(format!(
            "{{ name = \"entities\", on = \"group\", max = {max}, large_above = {above}, large_max = {large} }}"
        ))
    });
    bounds_step(&review.params, entities)
}

fn capped_in_turn(params: &Params) -> String {
    let line = |param: &Param| {
        Some(format!("{} = {}\n", param.key.strip_prefix("entity_cap.")?, written(param, &params.value(param))))
    };
    let keys: String = params.changed().filter_map(line).collect();
    bounds_step(params, None) + &step("entities", "rule", &format!("rule = \"entity-cap\"\n{keys}"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Methodology, Progress, ReviewKind};
    use crate::scenario::{Data, Inputs, Prepared, Scenario};

    /// Returns the copy's file.
    fn assert_same_weights(params: Params, kind: ReviewKind) -> String {
        let mut scenario = Scenario::new(params.clone(), Data::sample(Some(params.methodology())));
        scenario.kind = kind;
        let prepared = Prepared::new(Inputs::load(&scenario.data, &Progress::default()).unwrap(), &[]);
        let book = scenario.review(&prepared, &Progress::default()).unwrap();
        let saved = own::text_to_save(&customise(&book).unwrap()).unwrap();
        scenario.params = own::parse("copy", &saved).unwrap();
        let copy = scenario.review(&prepared, &Progress::default()).unwrap();
        assert!(book.weights().iter().zip(copy.weights()).all(|(a, b)| (a - b).abs() < 1e-10), "{saved}");
        assert_eq!(book.unmet_limits(), copy.unmet_limits(), "{saved}");
        saved
    }

    #[test]
    fn a_copy_of_any_book_gives_its_weights_at_full_and_partial_reviews() {
        for methodology in Methodology::all() {
            let mut params = Params::new(methodology);
            _ = params.set("top_two_cap.max", "45%");
            assert_same_weights(params.clone(), ReviewKind::Full);
            assert_same_weights(params, ReviewKind::Partial);
        }
    }

    #[test]
    fn a_copy_of_capped_has_its_bounds_in_the_open() {
        for (key, value, step) in [
            ("country_cap.max", "15%", "on = \"country\", max = \"15%\""),
            ("entity_cap.max", "2%", "rule = \"entity-cap\""),
        ] {
            let mut params = Params::new(CAPPED);
            params.set(key, value).unwrap();
            let saved = assert_same_weights(params, ReviewKind::Full);
            assert!(saved.contains(step), "{saved}");
        }
    }
}
