//! The History view.

use super::*;

impl User {
    /// Not by way of the replay, which would read the sample's long history.
    fn open_calendar(&mut self) {
        self.harness.state_mut().as_mut().unwrap().views.history.show_events();
        self.click("History");
        self.click("Calendar");
    }
}

#[test]
fn a_folder_is_replayed_and_a_date_opens_its_review() {
    let mut user = User::with_holdings();
    user.enter("Securities: Maximum per security", "50%");
    user.write("past/2024-02-29.csv", "id,float_mcap,price\nA,60,1\nB,30,1\nC,10,1\n");
    user.write("past/2024-05-31.csv", "id,float_mcap,price\nA,120,2\nB,30,1\nC,10,1\n");
    user.open(&user.path("past"));
    // A doubles from a half to two thirds and is cut back; the level gains a half, and the parent's three fifths.
    user.sees("2024-05-31 | full | 3 | 16.67% | 150.000 | 160.000");
    user.click("2024-05-31 | full");
    user.sees("One-way turnover\n16.67%");
    user.exports(&[("A", 0.5), ("B", 0.375), ("C", 0.125)]);
}

#[test]
fn a_folder_takes_the_place_of_the_sample() {
    let mut user = User::new();
    let rows: String = (0..40).map(|id| format!("S{id},1\n")).collect();
    ["past/2024-02-29.csv", "past/2024-05-31.csv"]
        .iter()
        .for_each(|name| _ = user.write(name, &format!("id,float_mcap\n{rows}")));
    user.open(&user.path("past"));
    user.sees("2024-05-31 | full | 40");
    user.does_not_see("Invented sample data");
}

#[test]
fn an_event_is_entered_and_explained() {
    let mut user = User::with_holdings();
    user.click("History");
    user.click("Corporate events");
    user.type_in("Security of the event", "Birch");
    user.click("Add event");
    user.sees("2024-08-31 | deletion | BIR | 20.00% | 0.00%");
}

#[test]
fn the_calendar_sets_the_date_and_a_date_suggests_the_kind_of_review() {
    let mut user = User::new();
    user.enter("Review date", "2025-08-29");
    user.click("Make it partial?");
    user.open_calendar();
    user.click("full | 2025-05-30");
    let context = &user.app().engine.shown.review.context;
    assert_eq!((context.kind_name(), context.date.to_string().as_str()), ("full", "2025-05-30"));
}

#[test]
fn a_transition_moves_in_equal_parts_while_prices_stand_still() {
    let mut user = User::with_holdings();
    user.choose("Kind of review", "Full review");
    user.give(&user.path("holdings.csv"));
    user.enter(COUNTRY_CAP, "40%");
    user.click("History");
    user.click("Transition");
    user.enter("Phases", "4");
    user.sees("1 | 25.00% | 5 | 5.00% | 15.00%");
    user.sees("4 | 100.00% | 5 | 5.00% | 0.00%");
}

#[test]
fn the_window_takes_the_years_that_the_command_line_takes() {
    let mut user = User::new();
    user.open_calendar();
    user.enter("Year", "2999");
    user.sees("full | 2999-05-31");
}

#[test]
fn why_offers_the_change_that_it_names_and_the_nearest_parameter() {
    let mut user = User::with_holdings();
    user.enter("Securities: Maximum per security", "30%");
    user.click("Constituents");
    user.click("ALD | Alder");
    // Alder is 30% of the parent at 3/7 of the others' 6,000.
    user.sees("with 35.72% less market value");
    user.click("What if…");
    user.click("Add");
    user.sees("Cut ALD by 35.72%");
    user.sees("Its weight is set by its market value alone.");
    user.shortcut(Key::Z);
    user.sees("at 40% in place of 30%");
    user.click("Set it so");
    user.exports(&[("ALD", 0.4), ("BIR", 0.2), ("CED", 0.25), ("DOG", 0.1), ("ELM", 0.05)]);
}
