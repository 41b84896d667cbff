//! Nothing is lost, or mixed with other work, when loads, edits and scenarios cross.

use super::*;
use crate::app::Action;
use crate::app::state::loading::{Purpose, Request};

#[test]
fn edits_and_requests_made_during_a_load_are_all_kept() {
    let mut user = User::new();
    let [now, then] = [("now.csv", "id,weight\nA,3\nB,1\n"), ("then.csv", "id,weight\nA,1\nB,1\n")]
        .map(|(name, text)| user.write(name, text));
    let date = jiff::civil::date(2024, 5, 31);
    let app = user.harness.state_mut().as_mut().unwrap();
    // No frame is drawn in between, so the first load is still under way.
    app.open(vec![now]);
    app.update(Action::Edit(Box::new(move |scenario| scenario.date = Some(date))));
    app.update(Action::Choose(crate::Params::named("capped").unwrap()));
    app.update(Action::Load(Request::Paths(Purpose::Input(crate::scenario::Role::Current), vec![then])));
    user.wait();
    user.click("Apply Group-entity cap");
    user.sees("One-way turnover\n25.00%");
    assert_eq!(user.app().engine.shown.review.context.date, date);
}

#[test]
fn a_refused_scenario_is_corrected_with_its_own_parameters() {
    let mut user = User::new();
    user.write("odd.csv", "id,Blip\nA,30\nB,10\n");
    let text = "version = 1\nmethodology = 'capped'\nparameters = { 'security_cap.max' = 0.6, 'entity_cap.enabled' = false }\n\
        input = [{ role = 'snapshot', path = 'odd.csv' }]\n";
    user.open(&user.write("odd.toml", text));
    user.choose("Read Blip as", "Market value");
    user.exports(&[("A", 0.6), ("B", 0.4)]);
    assert_eq!(user.app().title(), "odd • – indexlab");
}

#[test]
fn an_old_join_need_not_stand_in_the_way_of_a_new_snapshot() {
    let mut user = User::with_holdings();
    user.choose("File", "Join a file…");
    user.give(&user.write("issuers.csv", "Ticker,Issuer\nALD,One\n"));
    user.open(&user.write("other.csv", "id,weight\nA,3\nB,1\n"));
    user.click("Go on without it");
    user.exports(&[("A", 0.75), ("B", 0.25)]);
}

#[test]
fn work_under_a_methodology_that_was_left_is_still_asked_about() {
    let mut user = User::new();
    user.enter("Country cap: Top two countries", "33%");
    user.choose("Methodology", "Workforce");
    user.shortcut(Key::Q);
    user.sees("Save this scenario?");
}

#[test]
fn a_preset_leaves_the_users_own_bounds() {
    let mut user = User::new();
    user.choose("Methodology", "Capped weights");
    user.enter(COUNTRY_CAP, "15");
    user.click("Plain 10% cap");
    user.click("10/40");
    let params = &user.app().document.scenario().params;
    let values = ["country_cap.max", "issuer_cap.max", "entity_cap.max"].map(|key| params.get(key).unwrap());
    assert_eq!(values, ["15%", "off", "10%"]);
}

#[test]
fn what_was_made_from_the_sample_leaves_when_the_users_own_data_comes() {
    let mut user = User::new();
    let made = crate::import::Source::text("index before", "id,weight\nVN0001,1\n");
    user.harness
        .state_mut()
        .as_mut()
        .unwrap()
        .update(Action::Edit(Box::new(|scenario| scenario.data.current = Some(made))));
    user.wait();
    user.open(&user.write("holdings.csv", HOLDINGS));
    assert!(user.app().document.work().inputs.current.is_none());
}
