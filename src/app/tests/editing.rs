//! Composing a methodology in the parameter panel.

use egui::Key;

use super::{COUNTRY_CAP, User};

impl User {
    /// With the holdings open under a methodology that has no steps yet.
    fn composing() -> Self {
        let mut user = Self::with_holdings();
        user.choose("Methodology", "Compose your own");
        user
    }

    fn tick(&mut self, list: &str, value: &str) {
        self.choose(list, value);
        self.press(Key::Escape);
    }
}

#[test]
fn steps_are_composed_by_picking_and_the_saved_file_gives_the_same_weights() {
    let mut user = User::composing();
    user.choose("Add a step", "Take the largest");
    user.enter("Largest: Count", "3");
    user.choose("Add a step", "Leave some out");
    user.tick("Without: Leave out", "Chile");
    user.sees("5 → 4");
    user.choose("Add a step", "Cap chosen ones");
    user.sees("Left out for now");
    user.exports(&[("ALD", 4.0 / 7.0), ("BIR", 2.0 / 7.0), ("DOG", 1.0 / 7.0)]);
    user.tick("Chosen: Only", "Brazil");
    user.enter("Chosen: At most", "60");
    let wanted = [("ALD", 0.4), ("BIR", 0.2), ("DOG", 0.4)];
    user.exports(&wanted);

    user.click("Save methodology…");
    user.give(&user.path("mine.toml"));
    let mut other = User::with_holdings();
    other.open(&user.path("mine.toml"));
    other.exports(&wanted);
}

#[test]
fn steps_are_reordered_switched_off_and_removed_with_undo() {
    let mut user = User::composing();
    user.choose("Add a step", "Take the largest");
    user.enter("Largest: Count", "2");
    user.choose("Add a step", "Leave some out");
    user.tick("Without: Leave out", "Chile");
    let screened_first = [("ALD", 2.0 / 3.0), ("BIR", 1.0 / 3.0)];
    user.choose("Change Without", "Move down");
    user.exports(&[("ALD", 1.0)]);
    user.click("Apply Without");
    user.exports(&[("ALD", 4.0 / 6.5), ("CED", 2.5 / 6.5)]);
    user.choose("Change Largest", "Remove");
    user.does_not_see("Largest: Count");
    (0..3).for_each(|_| user.shortcut(Key::Z));
    user.exports(&screened_first);
}

#[test]
fn a_formula_shows_its_fault_or_its_values_and_never_blanks_the_result() {
    let mut user = User::composing();
    user.choose("Add a step", "Formula");
    user.type_in("Formula", "float_mcap / ");
    user.sees("It ends where a number");
    user.type_in("Formula", "flot_mcap / 2");
    user.sees("the nearest is float_mcap");
    user.does_not_see("No index");
    user.type_in("Formula", "float_mcap / 2");
    user.sees("Alder: 2000");
}

#[test]
fn every_step_and_bound_on_offer_can_be_added_without_blanking_the_result() {
    let mut user = User::new();
    user.choose("Methodology", "Compose your own");
    for label in crate::app::editor::labels() {
        user.choose("Add a step", label);
        assert!(
            user.app().engine.failure.is_none() && !user.app().is_stale(),
            "{label}: {:?}",
            user.app().engine.failure
        );
        user.shortcut(Key::Z);
    }
}

#[test]
fn customising_keeps_the_weights_and_a_value_that_works_is_a_button() {
    let mut user = User::with_holdings();
    user.enter(COUNTRY_CAP, "40");
    let wanted = [("ALD", 0.8 / 3.0), ("BIR", 0.4 / 3.0), ("CED", 0.375), ("DOG", 0.15), ("ELM", 0.075)];
    user.click("Customise");
    user.exports(&wanted);
    user.enter("Country: At most", "20");
    user.sees("cannot hold with 4 countries");
    user.click("Set \"Country: At most\" to 25%");
    user.exports(&[("ALD", 0.5 / 3.0), ("BIR", 0.25 / 3.0), ("CED", 0.25), ("DOG", 0.25), ("ELM", 0.25)]);
}

#[test]
fn a_file_that_a_book_cannot_run_on_is_one_click_from_a_result() {
    let mut user = User::new();
    user.choose("Methodology", "EM Value Factor Select");
    user.open(&user.write("holdings.csv", super::HOLDINGS));
    user.click("Use \"Capped weights\"");
    user.click("Apply Group-entity cap");
    user.sees("Brazil: 60.00%");
}

#[test]
fn countries_are_capped_and_left_out_by_a_right_click() {
    let mut user = User::with_holdings();
    for (bar, item) in [("Chile: ", "Leave out"), ("Brazil: ", "Cap at 70%")] {
        user.control(bar).click_secondary();
        user.wait();
        user.click(item);
    }
    user.exports(&[("ALD", 1.4 / 3.0), ("BIR", 0.7 / 3.0), ("DOG", 0.2), ("ELM", 0.1)]);
}

#[test]
fn a_bad_file_leaves_the_open_methodology_alone() {
    let mut user = User::composing();
    user.choose("Add a step", "Set the weighting");
    user.open(&user.write("bad.toml", "[[step]]\nname = 'a'\ntype = 'selekt'\n"));
    user.sees("line 3");
    user.sees("Weighting");
}
