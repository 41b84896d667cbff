//! The language of formulas.

use indexlab::Params;

use super::{SIX, Trial, assert_has, file};

fn steps(formula: &str, then: &str) -> [String; 2] {
    [format!("name = 'f', type = 'formula', is = \"{formula}\""), format!("name = 'g', {then}")]
}

fn trial(formula: &str, then: &str) -> Trial {
    Trial::new(SIX, &steps(formula, then).each_ref().map(String::as_str))
}

fn holds_for(formula: &str) -> String {
    trial(formula, "type = 'screen', column = 'f', keep = [true]").ids()
}

fn fault(formula: &str) -> String {
    Params::parse(&file(&[&steps(formula, "")[0]])).unwrap_err().to_string()
}

#[test]
fn operators_bind_as_in_arithmetic_and_logic() {
    for formula in [
        "2 + 3 * 4 == 14",
        "10 - 4 - 3 == 3",
        "-2 * -3 == 12 / 4 * 2",
        "1 or 0 and 0",
        "not 1 == 2",
        "15% == 0.15",
        "1e-3 < 2bp * 6",
    ] {
        assert_eq!(holds_for(formula), "A B C D E F", "{formula}");
    }
}

#[test]
fn an_empty_cell_spreads_through_arithmetic_and_fails_every_comparison() {
    assert_eq!(holds_for("roe != 0.2"), "A B E");
    assert_eq!(holds_for("not roe > 0.15"), "A D E");
    assert_eq!(holds_for("1 / pb > 0"), "A B C E");
    assert_eq!(holds_for("min(roe, pb) > -1"), "A B C E");
    assert_eq!(holds_for("sqrt(roe) >= 0 or ln(pb) > 9"), "A B C F");
    assert_eq!(holds_for("if(roe, 1, 2) == 2"), "D");
    assert_eq!(holds_for("esg_rating != 'AA'"), "B C D F");
}

#[test]
fn text_ratings_dates_and_headers_are_read_as_their_columns_mean_them() {
    assert_eq!(holds_for("country == 'CL' and sector != 'energy'"), "C D");
    assert_eq!(holds_for("esg_rating >= 'A'"), "A D");
    assert_eq!(holds_for("days_since(listed_on) == 10 or listed_on < '2011-01-01'"), "A B");
    assert_eq!(holds_for("`State owned` and abs(roe) < 0.1"), "E");
}

#[test]
fn a_formula_of_text_is_a_grouping() {
    trial("if(country == 'Egypt', 'Africa', 'Americas')", "type = 'allocate', on = 'f', to = 'equal'")
        .gives(&[("E", 50.0)]);
}

#[test]
fn a_fault_is_named_with_its_place() {
    assert_has(&fault("1 + * 2"), &["line 3", "character 5"]);
    assert_has(&fault("sqr(2)"), &["the nearest is sqrt"]);
    assert_has(&fault("if(1, 2)"), &["takes 3"]);
    assert_has(&fault("1 < pb < 2"), &["two comparisons"]);
    assert_has(&fault("country == 'Peru"), &["closing '"]);
    assert_has(&trial("country + 1", "type = 'weight', by = 'f'").refusal(), &["needs a number", "Chile"]);
}

#[test]
fn depth_is_bounded_but_a_long_sum_is_not_deep() {
    for deep in ["(".repeat(1000), "-".repeat(1000), "not ".repeat(900), "abs(".repeat(900)] {
        assert_has(&fault(&deep), &["nests more than 32"]);
    }
    assert_eq!(holds_for(&format!("{}1 == 1901", "1+".repeat(1900))), "A B C D E F");
}
