//! Open a file, move a cap, watch the index change, export the weights.

use super::*;

#[test]
fn it_opens_on_a_finished_result_that_is_labelled_as_invented() {
    let user = User::new();
    for words in
        ["Invented sample data", "limits hold", "Country weights", "Sector weights", "Plot: Capping iterations"]
    {
        user.sees(words);
    }
}

#[test]
fn holdings_are_opened_capped_and_exported() {
    let mut user = User::with_holdings();
    user.sees("Brazil: 60.00%, parent 60.00%");
    user.does_not_see("Invented sample data");

    // Brazil is cut from 60 to 40, which lifts the others by half; Chile's 37.5 stays under the cap.
    user.enter(COUNTRY_CAP, "40");
    user.sees("Brazil: 40.00%, parent 60.00%, maximum 40.00%");
    user.exports(&[("ALD", 0.8 / 3.0), ("BIR", 0.4 / 3.0), ("CED", 0.375), ("DOG", 0.15), ("ELM", 0.075)]);

    // At 30 Chile is capped too, and the other two share 40 as two to one.
    user.control(&format!("{COUNTRY_CAP} slider")).set_value_accesskit(0.3);
    user.wait();
    user.exports(&[("ALD", 0.2), ("BIR", 0.1), ("CED", 0.3), ("DOG", 0.8 / 3.0), ("ELM", 0.4 / 3.0)]);
}

#[test]
fn a_cap_that_cannot_hold_leaves_the_last_result_marked_stale_and_not_exportable() {
    let mut user = User::with_holdings();
    user.enter(COUNTRY_CAP, "40%");
    user.enter(COUNTRY_CAP, "20%");
    for words in ["No index", "25%", "The result on show is stale", "Brazil: 40.00%"] {
        user.sees(words);
    }
    user.shortcut(Key::E);
    user.sees("There is no up-to-date result to export");
    user.click("Go back to the last result");
    user.does_not_see("stale");
}

#[test]
fn a_book_runs_on_holdings_after_one_click_to_skip_its_screens() {
    let mut user = User::new();
    // Two large countries of 30 names each, and four small ones of 10: 37.5% and 6.25% each.
    let countries = ["Vietnam", "Morocco"].repeat(3).into_iter().chain(["Kenya", "Oman", "Jordan", "Serbia"]).cycle();
    let row = |(id, country)| format!("S{id},Name {id},{},{country}\n", if id % 10 < 6 { 20 } else { 10 });
    let rows: String = countries.take(100).enumerate().map(row).collect();
    let path = user.write("fund.csv", &format!("Ticker,Name,Market Value,Location\n{rows}"));
    user.open(&path);
    user.choose("Methodology", "Frontier Markets 100");
    user.sees("atvr_12m");
    user.click("Skip what is missing");
    user.sees("Skipped");
    let weights = user.export();
    assert_eq!(weights.len(), 100);
    assert!((weights["S0"] - 0.2 / 30.0).abs() < 1e-11 && (weights["S6"] - 0.15 / 10.0).abs() < 1e-11, "{weights:?}");
}

#[test]
fn a_value_out_of_range_is_refused_with_the_range() {
    let mut user = User::with_holdings();
    user.enter(COUNTRY_CAP, "140");
    user.sees("cannot be \"140\": it takes 0.01% to 100%");
    user.sees("Brazil: 60.00%");
}

#[test]
fn the_table_is_filtered_by_a_bar_and_can_be_searched_and_sorted() {
    let ids = |user: &User| {
        user.text().lines().filter_map(|line| Some(line.split_once(" | ")?.0.to_string())).collect::<Vec<_>>()
    };
    let mut user = User::with_holdings();
    user.click("Brazil: 60.00%");
    assert_eq!(ids(&user), ["ALD", "BIR"]);
    user.click("Stop filtering by Brazil");
    assert_eq!(ids(&user), ["ALD", "CED", "BIR", "DOG", "ELM"]);
    user.click("Sort by Country");
    assert_eq!(ids(&user), ["ALD", "BIR", "CED", "ELM", "DOG"]);
    user.type_in("Search", "utilities pe");
    assert_eq!(ids(&user), ["DOG"]);
}
