//! Each kind of step, on figures that can be checked by hand.

use indexlab::{Methodology, Params};

use super::{SIX, Trial, assert_has};

fn screened(keys: &str) -> Trial {
    Trial::new(SIX, &[&format!("name = 's', type = 'screen', {keys}")])
}

fn selected(keys: &str) -> Trial {
    Trial::new(SIX, &[&format!("name = 's', type = 'select', {keys}")])
}

#[test]
fn a_screen_takes_any_spelling_and_scales_the_rest() {
    screened("column = 'Country', drop = ['PE', 'egypt']").gives(&[("B", 100.0 * 20.0 / 45.0), ("A", 0.0)]);
    assert_eq!(screened("column = 'sector', keep = ['10']").ids(), "A B");
    assert_has(&screened("column = 'country', drop = ['Pero']").warnings(), &["no country \"Pero\"", "\"Peru\""]);
}

#[test]
fn an_empty_cell_is_out_but_for_a_drop_and_an_empty_flag_is_no() {
    assert_eq!(screened("column = 'roe', min = '10%', max = 0.2").ids(), "A C F");
    assert_eq!(screened("column = 'roe', min = '10%', max = 0.2, missing = 'in'").ids(), "A C D F");
    assert_eq!(screened("column = 'esg_rating', drop = ['B']").ids(), "A C D E F");
    assert_eq!(screened("column = 'esg_rating', drop = ['B'], missing = 'out'").ids(), "A C D F");
    assert_eq!(screened("column = 'State owned', keep = [false]").ids(), "B C D F");
}

#[test]
fn ratings_and_dates_have_an_order_and_constituents_their_own_line() {
    assert_eq!(screened("column = 'esg_rating', min = 'BBB'").ids(), "A C D");
    assert_eq!(screened("column = 'esg_rating', min = 'BBB'").set("s.min", "AA").ids(), "A");
    assert_eq!(screened("column = 'listed_on', max = 2015-06-01").ids(), "A C D");
    assert_eq!(screened("column = 'roe', min = 0.25, current_min = 0.15").current("A,1 C,1").ids(), "B C");
}

#[test]
fn only_a_leading_screen_defines_the_parent() {
    let parent_of_b = |keys| {
        let review = screened(keys).review();
        review.constituents().find(|own| own.id == "B").unwrap().parent_weight
    };
    assert!((parent_of_b("column = 'country', keep = ['Chile']") - 0.2).abs() < 1e-12);
    assert!((parent_of_b("column = 'country', keep = ['Chile'], parent = true") - 20.0 / 45.0).abs() < 1e-12);
}

#[test]
fn a_buffer_keeps_a_constituent_ahead_of_a_better_newcomer() {
    let trial = selected("count = 3, enter = 2, stay = 5");
    assert_eq!(trial.ids(), "A B C");
    assert_eq!(trial.clone().current("E,1 F,1").ids(), "A B E");
    assert_eq!(trial.current("F,1").ids(), "A B C");
}

#[test]
fn coverage_counts_the_unranked_and_stops_once_it_is_reached() {
    // By ROE: B 20, C 15, F 5, A 40, E 10; D has none, but is in the total of 100.
    assert_eq!(selected("by = 'roe', coverage = '40%'").ids(), "B C F");
    assert_eq!(selected("by = 'roe', coverage = '41%'").ids(), "A B C F");
    assert_eq!(selected("by = 'roe', order = 'lowest', coverage = '10%'").ids(), "E");
}

#[test]
fn a_selection_can_be_by_group_with_quotas_past_the_first_or_of_whole_issuers() {
    assert_eq!(selected("per = 'issuer', count = 1").ids(), "A B C E F");
    assert_eq!(selected("count = 3, most_per = { country = 1 }").ids(), "A B E");
    assert_eq!(selected("count = 2, skip = 2").ids(), "C D");
    assert_eq!(selected("count = 2, whole = 'issuer'").ids(), "A C D");
    assert_has(&selected("count = 9").warnings(), &["falls short of 9", "6 securities"]);
}

#[test]
fn weights_follow_a_product_to_a_power_and_need_positive_values() {
    let weighted = |keys: &str| Trial::new(SIX, &[&format!("name = 'w', type = 'weight', {keys}")]);
    weighted("by = 'equal'").gives(&[("A", 100.0 / 6.0), ("F", 100.0 / 6.0)]);
    weighted("by = ['float_mcap', 'roe']").gives(&[("A", 400.0 / 14.0), ("B", 600.0 / 14.0), ("D", 0.0), ("E", 0.0)]);
    weighted("by = 'pb', power = -1").gives(&[("A", 100.0 / 2.25), ("C", 25.0 / 2.25), ("D", 0.0)]);
}

#[test]
fn a_score_blends_the_variables_that_a_security_has_and_a_tilt_follows_it() {
    // Two values are always one deviation either side of their mean. A scores (2 × 1 + -1 × 1) / 3, and C has only y.
    let snapshot = "id,float_mcap,x,y\nA,1,9,7\nB,1,3,\nC,1,,5\nD,1,,";
    let steps = ["name = 'z', type = 'score', of = { x = 2, y = -1 }", "name = 'w', type = 'weight', tilt = 'z'"];
    let total = 4.0 / 3.0 + 0.5 + 2.0 + 1.0;
    Trial::new(snapshot, &steps).gives(&[
        ("A", 400.0 / 3.0 / total),
        ("B", 50.0 / total),
        ("C", 200.0 / total),
        ("D", 100.0 / total),
    ]);
}

#[test]
fn an_allocation_keeps_proportions_and_passes_over_an_empty_group() {
    let allocated = |to: &str| Trial::new(SIX, &[&format!("name = 'a', type = 'allocate', on = 'country', to = {to}")]);
    allocated("'equal'").gives(&[("E", 100.0 / 3.0), ("A", 800.0 / 27.0)]);
    let named = allocated("{ Egypt = '40%', Japan = '10%' }");
    named.gives(&[("E", 40.0), ("A", 60.0 * 40.0 / 90.0)]);
    assert_has(&named.warnings(), &["passes over Japan"]);
    assert_has(&named.set("a.to.Egypt", "0").ids(), &["A B C D F"]);
    let steps =
        ["name = 's', type = 'select', count = 3", "name = 'a', type = 'allocate', on = 'country', to = 'parent'"];
    Trial::new(SIX, &steps).gives(&[("A", 50.0), ("B", 50.0 * 20.0 / 35.0)]);
}

#[test]
fn a_weight_on_the_line_is_not_small() {
    assert_eq!(Trial::new(SIX, &["name = 'd', type = 'drop-small', below = '10%'"]).ids(), "A B C D E");
}

#[test]
fn turnover_goes_part_of_the_way_and_counts_forced_sales() {
    let snapshot = "id,float_mcap,ok\nA,50,yes\nB,30,yes\nC,20,no";
    let [largest, slow] = ["name = 's', type = 'select', count = 1", "name = 't', type = 'turnover', max = '25%'"];
    let held_back = Trial::new(snapshot, &[largest, slow]).current("A,4 B,4 C,2");
    held_back.gives(&[("A", 65.0), ("B", 35.0 * 2.0 / 3.0)]);
    assert_has(&held_back.warnings(), &["keeps part of 2 securities"]);
    // Selling C is 20%, which leaves A and B at 50% each. A then rises to 65% with no more bought than 25%.
    let forced = Trial::new(snapshot, &["name = 'k', type = 'screen', column = 'ok', keep = [true]", largest, slow])
        .current("A,4 B,4 C,2");
    forced.gives(&[("A", 65.0), ("B", 35.0), ("C", 0.0)]);
    let too_tight = forced.set("t.max", "10%");
    too_tight.gives(&[("A", 50.0)]);
    assert!(too_tight.review().limits()[0].is_unmet());
    Trial::new(snapshot, &[largest, slow]).gives(&[("A", 100.0)]);
}

#[test]
fn a_partial_review_starts_from_the_current_weights_and_runs_only_its_own_steps() {
    let steps = [
        "name = 's', type = 'select', count = 2",
        "name = 'room', type = 'formula', is = '0.5'",
        "name = 'c', type = 'bounds', at_partial = true, bound = [{ name = 'b', on = 'security', max_column = 'room' }]",
    ];
    Trial::new(SIX, &steps).current("D,6 E,1 F,1 GONE,2").partial().gives(&[("D", 50.0), ("E", 25.0), ("A", 0.0)]);
}

#[test]
fn a_book_sees_only_what_reaches_it_under_keys_led_by_its_name() {
    let steps = [
        "name = 's', type = 'screen', column = 'security', drop = ['a']",
        "name = 'b', type = 'book', book = 'capped', set = { entity_cap.enabled = false, 'country_cap.max' = '60%' }",
    ];
    let trial = Trial::new(SIX, &steps);
    trial.gives(&[("A", 0.0), ("B", 60.0 * 20.0 / 45.0), ("E", 40.0 * 10.0 / 15.0)]);
    assert_eq!(trial.review().limits()[0].label(), "Each country");
    assert_has(&trial.set("b.country_cap.max", "30%").refusal(), &["b.country_cap.max = 33.34%"]);
}

#[test]
fn a_books_limit_that_a_later_step_moves_is_a_warning() {
    let steps = [
        "name = 'b', type = 'book', book = 'capped', set = { entity_cap.enabled = false, 'country_cap.max' = '40%' }",
        "name = 'flat', type = 'weight', by = 'equal'",
    ];
    // Chile has three of the six.
    let trial = Trial::new(SIX, &steps);
    assert!(!trial.review().limits()[0].is_unmet());
    assert_has(&trial.warnings(), &["Each country ends at 50%, past the book's maximum of 40%", "\"Flat\""]);
}

#[test]
fn a_step_that_is_switched_off_or_lacks_its_column_is_left_out() {
    assert_eq!(selected("count = 1").set("s.enabled", "false").ids(), "A B C D E F");
    let mut lacking = screened("column = 'rooe', min = 0");
    assert_has(&lacking.refusal(), &["rooe", "line 3", "the nearest is roe", "s.enabled=false"]);
    lacking.context.skip_missing = true;
    assert_has(&lacking.warnings(), &["Skipped \"s\""]);
}

#[test]
fn every_entry_of_the_gallery_but_the_tilt_runs_on_plain_holdings() {
    let row = |n: usize| format!("S{n},{},{}\n", ["China", "Peru", "Chile"][n % 3], 1000 / n);
    let holdings = format!("id,country,float_mcap\n{}", (1..=60).map(row).collect::<String>());
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/assets/gallery")).unwrap() {
        let name = entry.unwrap().path().file_stem().unwrap().to_string_lossy().into_owned();
        assert!(Methodology::named(&name).is_none(), "{name}");
        let outcome = Trial::of(&holdings, Params::named(&name).unwrap()).outcome();
        let holds = outcome.is_ok_and(|review| review.limits().iter().all(|limit| !limit.is_unmet()));
        assert_eq!(holds, name != "sector-neutral-tilt", "{name}");
    }
}

#[test]
fn the_worked_example_of_the_docs_gives_the_weights_in_its_table() {
    let page = include_str!("../../../docs/methodologies/own.md");
    let file = page.split("```toml").nth(1).unwrap().split("```").next().unwrap();
    let table =
        page.lines().skip_while(|line| !line.starts_with("| id |")).skip(2).take_while(|line| line.starts_with('|'));
    let rows: Vec<Vec<_>> = table.map(|line| line.split('|').map(str::trim).collect()).collect();
    let snapshot: String = rows.iter().map(|row| format!("\n{}", row[1..4].join(","))).collect();
    let percents: Vec<_> = rows.iter().map(|row| (row[1], row[5].trim_end_matches('%').parse().unwrap())).collect();
    assert_eq!(percents.len(), 5);
    Trial::of(&format!("id,country,float_mcap{snapshot}"), Params::parse(file).unwrap()).gives(&percents);
}
