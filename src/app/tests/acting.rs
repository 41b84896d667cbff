//! Acting on the picture and on the table: marks and columns are dragged, and a limit that was moved is looked into.

use egui::{Pos2, ViewportCommand, ViewportEvent, ViewportId, vec2};

use super::*;
use crate::analysis::explain::Subject;
use crate::model::{Grouping, Side};
use crate::present::charts::handle::Handle;

impl User {
    fn drag(&mut self, from: Pos2, by: f32) {
        self.harness.hover_at(from);
        self.wait();
        self.harness.drag_at(from);
        for part in 1..=4 {
            self.wait();
            self.harness.hover_at(from + vec2(by * part as f32 / 4.0, 0.0));
        }
        self.wait();
        self.harness.drop_at(from + vec2(by, 0.0));
        self.wait();
    }

    fn setting(&self, key: &str) -> String {
        self.app().document.scenario().params.get(key).unwrap()
    }
}

#[test]
fn a_mark_is_dragged_along_its_bar_as_one_undo_step() {
    let mut user = User::with_holdings();
    // Two marks on one scale give the length of ten points.
    user.enter(COUNTRY_CAP, "40%");
    let at_forty = user.control("Mark at 40%").rect().center();
    user.enter(COUNTRY_CAP, "50%");
    let at_fifty = user.control("Mark at 50%").rect().center();
    user.drag(at_fifty, (at_forty.x - at_fifty.x) * 1.5);
    assert_eq!(user.setting("country_cap.max"), "35%");
    user.sees("Brazil: 35.00%");
    user.shortcut(Key::Z);
    assert_eq!(user.setting("country_cap.max"), "50%");
}

#[test]
fn the_mark_of_a_stack_sets_the_cap_on_the_top_two() {
    let mut user = User::new();
    user.drag(user.control("Mark at 40%").rect().center(), 60.0);
    let cap = crate::model::Unit::parse(&user.setting("top_two_cap.max")).unwrap();
    assert!((0.43..0.5).contains(&cap), "{cap}");
}

#[test]
fn a_mark_knows_its_parameter_whether_a_band_a_multiple_or_a_buffered_cap() {
    let mut user = User::new();
    let moved = |user: &User, grouping, name: &str, side, weight: fn(f64) -> f64| {
        let review = &user.app().engine.shown.review;
        let code = Subject { grouping, label: name.into() }.code_in(&review.snapshot).unwrap();
        let handle = Handle::on_group(review, grouping, code, side).unwrap();
        let parent = review.snapshot.labels(grouping).totals(review.parent())[code];
        (handle.number.key.to_string(), handle.value_at(weight(parent), 1e-4))
    };
    // The bracket stands a tenth inside the parameter.
    let review = user.app().engine.shown.review.clone();
    let largest = review.snapshot.labels(Grouping::Entity).of(review.ranked[0]);
    assert_eq!(moved(&user, Grouping::Entity, largest, Side::Max, |_| 0.18), ("entity_cap.max".into(), 0.2));

    user.choose("Methodology", "EM Value Factor Select");
    let country = |name, side, weight| moved(&user, Grouping::Country, name, side, weight);
    assert_eq!(country("Korea", Side::Min, |parent| parent - 0.03), ("capping.ifrs_band".into(), 0.03));
    assert_eq!(country("China", Side::Max, |parent| parent + 0.04), ("capping.non_ifrs_band".into(), 0.04));
    assert_eq!(
        country("Philippines", Side::Max, |parent| parent * 2.0),
        ("capping.small_country_multiple".into(), 2.0)
    );
    let sector = moved(&user, Grouping::Sector, "Financials", Side::Max, |parent| parent * 1.2);
    assert_eq!(sector, ("capping.sector_max".into(), 1.2));
}

#[test]
fn a_limit_that_its_book_lets_a_later_step_move_is_told_calmly() {
    let mut user = User::new();
    user.choose("Methodology", "EM Value Factor Select");
    user.sees("moved by a later step, as the book allows: Turnover threshold.");
    user.does_not_see("nmet");
    assert!(user.app().engine.shown.review.unmet_limits() > 0);
    user.click("Sweep");
    user.sees(&"A later step moves a limit".replace(' ', "\u{a0}"));
    user.click("Overview");
    user.click("See it without that step");
    user.sees("All 6 limits hold");
}

#[test]
fn with_no_book_behind_it_a_limit_that_a_later_step_breaks_is_unmet() {
    let mut user = User::new();
    user.click("Lessons");
    user.click("Start: A later step undoes an earlier limit");
    user.click("Overview");
    // Dogwood's excess lifts Brazil by 75/64.
    user.sees("Brazil at 46.88%, against a maximum of 40%");
    user.does_not_see("as the book allows");
    user.click("See it without");
    user.sees("Brazil: 40.00%");
}

#[test]
fn a_column_is_dragged_wider_and_stays_so() {
    let mut user = User::with_holdings();
    user.click("Constituents");
    let before = user.control("Sort by Name").rect();
    user.drag(before.right_center(), 80.0);
    user.enter(COUNTRY_CAP, "40%");
    assert!((user.control("Sort by Name").rect().width() - before.width() - 80.0).abs() <= 1.0);
}

#[test]
fn a_long_number_widens_its_column_even_if_its_row_was_not_sampled() {
    let mut user = User::new();
    let rows: String =
        (0..60).map(|id| format!("S{id},{},{}\n", 100 - id, if id == 1 { 123_456_789_012.5 } else { 1.5 })).collect();
    user.open(&user.write("long.csv", &format!("id,float_mcap,pb\n{rows}")));
    user.click("Constituents");
    user.click("All columns");
    assert!(user.control("Sort by P/B").rect().width() > crate::present::drawing::text_width("123456789012.500"));
}

#[test]
fn one_key_reaches_the_parameters() {
    let mut user = User::with_holdings();
    user.click("Constituents");
    user.shortcut(Key::F);
    user.press(Key::F6);
    let focused = user.harness.query_all_by(|node| node.is_focused()).last().unwrap().rect();
    let (bar, tabs) = (user.control("File").rect(), user.control("Overview").rect());
    assert!(focused.right() < tabs.left() && focused.top() > bar.bottom(), "{focused:?}");
}

#[test]
fn closing_a_minimised_window_asks_about_unsaved_work() {
    let mut user = User::with_holdings();
    user.enter(COUNTRY_CAP, "40%");
    let mut input = egui::RawInput::default();
    input.viewports.entry(ViewportId::ROOT).or_default().events.push(ViewportEvent::Close);
    let ctx = user.harness.ctx.clone();
    let output = ctx.run_logic(&input, |_| user.harness.state_mut().as_mut().unwrap().watch_for_close());
    let commands = &output.viewport_commands[&ViewportId::ROOT];
    assert!(commands.contains(&ViewportCommand::CancelClose) && commands.contains(&ViewportCommand::Minimized(false)));
    user.wait();
    user.sees("Save this scenario?");
}
