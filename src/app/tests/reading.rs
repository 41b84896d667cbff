//! What the reader asks, and what it is in doubt about.

use super::*;

#[test]
fn a_file_of_two_funds_asks_which_and_opens_on_the_answer() {
    let mut user = User::with_holdings();
    user.open(&user.write("funds.csv", "Fund,Ticker,Weight\nNorth,A,60\nNorth,B,40\nSouth,A,25\nSouth,C,75\n"));
    user.sees("It holds 2 funds");
    user.click("Keep Fund=South");
    user.exports(&[("A", 0.25), ("C", 0.75)]);
}

#[test]
fn a_fund_listed_as_equity_is_left_out_in_one_click() {
    let mut user = User::with_holdings();
    let file = "Ticker,Name,Weight\nA,Alder,60\nB,Birch,20\nF,Example World ETF,20\n,,100\n";
    user.open(&user.write("fund.csv", file));
    user.sees("1 fund listed as equity");
    user.click("Leave out");
    user.does_not_see("listed as equity");
    user.exports(&[("A", 0.75), ("B", 0.25)]);
}

#[test]
fn a_doubt_that_is_dismissed_changes_nothing() {
    let mut user = User::with_holdings();
    user.open(&user.write("cash.csv", "Ticker,Weight\nA,3\nCASH,1\n"));
    user.click("Keep");
    user.does_not_see("may be cash");
    user.exports(&[("A", 0.75), ("CASH", 0.25)]);
}

#[test]
fn likely_share_classes_are_counted_together_in_one_click() {
    let mut user = User::with_holdings();
    user.open(&user.write("classes.csv", &HOLDINGS.replace("Alder", "Alder Class A").replace("Birch", "Alder Pref")));
    user.enter("Issuers: Maximum per issuer", "45");
    user.click("Count together");
    user.sees("Brazil: 45.00%");
}

#[test]
fn an_opened_file_shows_its_result_whichever_view_was_open() {
    let mut user = User::with_holdings();
    user.click("Sweep");
    user.open(&user.write("other.csv", "id,country,weight\nA,Kenya,3\nB,Oman,1\n"));
    user.sees("Kenya: 75.00%");
}

#[test]
fn a_scenario_whose_file_has_moved_asks_where_it_is() {
    let mut user = User::new();
    let moved = user.write("renamed.csv", "id,weight\nA,3\nB,1\n");
    let text = "version = 1\nmethodology = 'capped'\nparameters = { 'entity_cap.enabled' = false }\n\
        input = [{ role = 'snapshot', path = 'gone.csv' }]\n";
    user.open(&user.write("old.toml", text));
    user.sees("Where is gone.csv?");
    user.give(&moved);
    user.exports(&[("A", 0.75), ("B", 0.25)]);
}

#[test]
fn choosing_a_role_leaves_the_keyboard_in_the_path_box() {
    let mut user = User::with_holdings();
    user.shortcut(Key::O);
    user.control("Current index").click();
    user.wait();
    assert!(user.control("Path").is_focused());
}

#[test]
fn a_methodology_file_opens_on_the_open_data_and_a_bad_one_changes_nothing() {
    let mut user = User::with_holdings();
    let equal = "version = 1\ntitle = 'Even'\n[[step]]\nname = 'even'\ntype = 'weight'\nby = 'equal'\n";
    let even = ["ALD", "BIR", "CED", "DOG", "ELM"].map(|id| (id, 0.2));
    user.open(&user.write("even.toml", equal));
    user.exports(&even);
    user.open(&user.write("bad.toml", &equal.replace("'weight'", "'wieght'")));
    user.sees("bad.toml");
    user.exports(&even);
}
