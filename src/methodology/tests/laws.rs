//! What holds for any inputs and any parameters.

use super::trial::{Trial, for_each_review, methodologies};
use crate::model::{Grouping, LimitStatus, Methodology, NoIndex, ParamKind, Review, Unit, Value};

#[track_caller]
fn assert_is_an_index(review: &Review) {
    for step in &review.steps {
        assert!(step.weights.iter().all(|weight| weight.is_finite() && *weight >= 0.0), "{}", step.title);
        assert!((step.weights.iter().sum::<f64>() - 1.0).abs() < 1e-9, "{}", step.title);
    }
    assert!(review.constituents().all(|constituent| constituent.weight > 0.0 && constituent.parent_weight > 0.0));
    assert_eq!(review.constituents().len(), review.weights().iter().filter(|weight| **weight > 0.0).count());
}

#[test]
fn weights_are_finite_and_not_negative_and_total_1_after_every_step() {
    for_each_review(|_, review| assert_is_an_index(review));
}

/// Whether the final weights break the limit that this parameter sets, if we know how to measure it.
fn is_broken(review: &Review, key: &str) -> Option<bool> {
    let number = |key: &str| Unit::parse(&review.params.get(key)?);
    let (bound, snapshot, weights) = (number(key)?, &review.snapshot, review.weights());
    let among = |grouping, list: &str| {
        let listed = review.params.get(list);
        let country = |row| &**snapshot.labels(Grouping::Country).of(row);
        let own = |row| listed.as_ref().is_none_or(|listed| listed.contains(country(row)));
        let weights: Vec<_> = (0..weights.len()).map(|row| if own(row) { weights[row] } else { 0.0 }).collect();
        let mut totals = snapshot.labels(grouping).totals(&weights);
        totals.retain(|total| *total > 0.0);
        totals.sort_by(|a, b| b.total_cmp(a));
        totals
    };
    let all = |grouping| among(grouping, "");
    let rounding = number("capping.ratio_decimals").map_or(0.0, |decimals| 0.5 / 10_f64.powf(decimals));
    let over = |value: f64| value > bound * (1.0 + rounding) + 2e-6;
    let under = |value: f64| value < bound - 2e-6;
    let each = |grouping| {
        let breaks =
            |total: f64| if key.ends_with("min") || key.ends_with("floor") { under(total) } else { over(total) };
        all(grouping).into_iter().any(breaks)
    };
    Some(match key {
        "count.min" | "optimiser.min_count" => under(review.ranked.len() as f64),
        "count.max" => over(review.ranked.len() as f64),
        "count.fm_min" => under(among(Grouping::Security, "markets.fm").len() as f64),
        "groups.fm_weight" => (among(Grouping::Country, "markets.fm").iter().sum::<f64>() - bound).abs() > 1e-6,
        "top_two_cap.max" => over(among(Grouping::Country, "markets.fm").iter().take(2).sum()),
        "em_country_cap.max" => among(Grouping::Country, "markets.em").into_iter().any(over),
        "entity_cap.max" => each(Grouping::Entity),
        "entity_cap.aggregate" => {
            let threshold = number("entity_cap.threshold")? + 1e-8;
            over(all(Grouping::Entity).into_iter().filter(|total| *total > threshold).sum())
        }
        "country.max" | "country.floor" | "country_cap.max" | "country_cap.min" => each(Grouping::Country),
        "sector_cap.max" | "sector_cap.min" => each(Grouping::Sector),
        "industry_cap.max" | "industry_cap.min" => each(Grouping::Industry),
        "issuer_cap.max" | "issuer_cap.min" | "capping.issuer_max" => each(Grouping::Issuer),
        "security_cap.max" | "security_cap.min" | "optimiser.max_weight" => each(Grouping::Security),
        "capping.parent_multiple" => review.constituents().any(|own| over(own.weight / own.parent_weight)),
        "optimiser.min_weight" => all(Grouping::Security).into_iter().any(under),
        "optimiser.max_turnover" => over(review.turnover()?),
        _ => return None,
    })
}

#[test]
fn each_limit_holds_or_is_reported_with_its_cause() {
    for_each_review(|_, review| {
        let reported: Vec<_> = review
            .limits
            .iter()
            .filter(|limit| matches!(limit.status, LimitStatus::Unmet | LimitStatus::Drifted))
            .collect();
        let sections = review.params.sections().iter();
        // A user's names for bounds say nothing of what they measure. `tests/suite/own` measures those.
        let applied = sections.filter(|section| review.params.applies(section) && !review.params.is_own());
        for param in
            applied.flat_map(|section| section.all()).filter(|param| is_broken(review, &param.key) == Some(true))
        {
            assert!(reported.iter().any(|limit| limit.key == param.key), "{} is broken in silence", param.key);
        }
        let is_rebalanced = review.fact("rebalanced").is_some_and(|fact| fact.value > 0.0);
        for limit in reported {
            assert!(limit.cause.is_some(), "{} has no cause", limit.key);
            // Nothing comes after these two steps, and they either succeed or say that they did not.
            assert!(!limit.key.starts_with("entity_cap") && !is_rebalanced, "{} is unmet", limit.key);
        }
    });
}

#[test]
fn row_order_changes_nothing() {
    for_each_review(|trial, review| {
        let mut shuffled = trial.clone();
        fastrand::Rng::with_seed(trial.seed).shuffle(&mut shuffled.rows);
        assert!(shuffled.review().unwrap().constituents().eq(review.constituents()));
    });
}

#[test]
fn the_scale_of_the_currency_changes_nothing() {
    for_each_review(|trial, review| {
        let mut scaled = trial.clone();
        scaled.rows.iter_mut().for_each(|row| row.1 *= [1.37e-7, 2.54e13][trial.seed as usize % 2]);
        let scaled = scaled.review().unwrap();
        // The optimum is one figure, but more than one set of weights can reach it.
        if let Some((a, b)) = review.fact("alpha").zip(scaled.fact("alpha")) {
            return assert!((a.value - b.value).abs() < 1e-6);
        }
        for (a, b) in review.weights().iter().zip(scaled.weights()) {
            assert!((a - b).abs() < 1e-9, "{a} became {b}");
        }
    });
}

#[test]
fn every_parameter_at_either_end_of_its_range_gives_an_index_or_a_reason() {
    for (methodology, seed) in methodologies().iter().flat_map(|methodology| [(methodology, 1), (methodology, 3)]) {
        let trial = Trial::new(methodology, seed);
        let snapshot = trial.snapshot();
        for param in trial.params.declared() {
            let ends = match &param.kind {
                ParamKind::Number(number) => {
                    vec![Value::Number(Some(number.range.0)), Value::Number(Some(number.range.1))]
                }
                ParamKind::Switch(on) => vec![Value::Switch(!on)],
                ParamKind::Choice(options, _) => {
                    vec![Value::Choice(options[0]), Value::Choice(options[options.len() - 1])]
                }
                ParamKind::Countries(_) => vec![Value::Countries(Vec::new())],
                ParamKind::ColumnName(_) => vec![Value::ColumnName("no such column".into())],
            };
            for value in ends {
                println!("{} {}={}", trial.name(), param.key, param.text(&value));
                match crate::review(&snapshot, &trial.params.with(&param.key, value), &trial.context) {
                    Ok(review) => assert_is_an_index(&review),
                    Err(why) => assert!(matches!(why, NoIndex::Rules(_) | NoIndex::MissingColumns(_)), "{why}"),
                }
            }
        }
    }
}

#[test]
fn declarations_are_whole_and_presets_are_valid() {
    for methodology in Methodology::all() {
        let params = crate::Params::new(methodology);
        for param in params.declared() {
            assert_eq!(params.declared().filter(|other| other.key == param.key).count(), 1, "{}", param.key);
            assert_eq!(param.parse(&param.text(&param.default_value())), Ok(param.default_value()), "{}", param.key);
            assert!(param.help.ends_with('.'), "{}", param.key);
            match &param.kind {
                ParamKind::Number(number) => {
                    assert!(number.range.0 <= number.slider.0 && number.slider.1 <= number.range.1, "{}", param.key);
                }
                ParamKind::Countries(names) => assert_eq!(param.parse(names), Ok(param.default_value())),
                _ => {}
            }
        }
        for (key, value) in methodology.presets.iter().flat_map(|preset| preset.values) {
            crate::Params::new(methodology).set(key, value).unwrap();
        }
    }
}
