//! Every view of every methodology, and a user who clicks at random.

use super::*;
use crate::app::view::View;
use crate::model::{Methodology, Params};

/// A sweep or a replay of the whole sample is too slow without optimisation, so those views get one row in sixteen.
fn on_a_slice_of_the_sample() -> User {
    let mut user = User::new();
    let sample = crate::sample::snapshot();
    let rows: Vec<_> = str::from_utf8(sample.bytes()).unwrap().lines().step_by(16).collect();
    user.open(&user.write("slice.csv", &rows.join("\n")));
    user
}

#[test]
fn drawing_a_view_changes_nothing_names_every_control_and_then_rests() {
    let slow = [View::Sweep, View::History];
    let quick: Vec<_> = View::ALL.into_iter().filter(|view| !slow.contains(view)).collect();
    for (mut user, views) in [(User::new(), &quick[..]), (on_a_slice_of_the_sample(), &slow)] {
        for methodology in Methodology::all() {
            user.choose("Methodology", methodology.title);
            let before = user.app().document.scenario().clone();
            assert_eq!(before.params.methodology(), *methodology);
            for view in views {
                user.click(view.text().0);
                assert!(*user.app().document.scenario() == before, "{view:?} changed {}", methodology.id);
                user.harness.check_accessibility();
                assert!(user.harness.try_run().is_ok(), "{view:?} of {} keeps repainting", methodology.id);
            }
            user.click("Overview");
        }
    }
}

#[test]
fn random_clicks_and_edits_never_panic() {
    wander(270, |turn| (View::ALL[turn / 5 % View::ALL.len()], Params::new(Methodology::all()[turn / 45])));
}

/// `TRIALS` in the environment sets the number of turns.
#[test]
fn random_changes_to_the_steps_never_panic() {
    let gallery = crate::methodology::own::gallery();
    let turns = std::env::var("TRIALS").map_or(150, |count| count.parse().unwrap());
    wander(turns, |turn| (View::Lessons, gallery[turn / 15 % gallery.len()].clone()));
}

/// Every few turns the user is put back in the view and the methodology that `place` gives.
fn wander(turns: usize, place: impl Fn(usize) -> (View, Params)) {
    const TYPED: [&str; 10] = ["", "0", "-1", "1e308", "NaN", "7", "0.5%", "100%", "9999-12-31", "=1+1 é 株"];
    const KEYS: [Key; 6] = [Key::ArrowRight, Key::ArrowLeft, Key::Escape, Key::End, Key::Space, Key::Tab];
    let (mut user, mut random) = (on_a_slice_of_the_sample(), fastrand::Rng::with_seed(7));
    for turn in 0..turns {
        if turn % 5 == 0 {
            let app = user.harness.state_mut().as_mut().unwrap();
            let (view, params) = place(turn);
            (app.dialog, app.view) = (None, view);
            app.leave_lesson();
            app.update(crate::app::Action::Choose(params));
            user.wait();
        }
        // No file is written or read but the slice, and the long sample history is left alone.
        if matches!(
            user.app().dialog,
            Some(crate::app::Dialog::Open(_) | crate::app::Dialog::Save(_) | crate::app::Dialog::Unsaved(_))
        ) {
            user.press(Key::Escape);
            continue;
        }
        let is_editing =
            user.app().document.scenario().params.is_own() && place(turn).1.is_own() && !user.app().is_presenting;
        let is_control = |node: &Node| {
            let node = node.accesskit_node();
            !node.is_disabled()
                && !matches!(node.role(), Role::Label | Role::TextRun | Role::GenericContainer | Role::Window)
                && node.label().is_some_and(|label| !label.contains("sample"))
                && (!is_editing || node.bounding_box().is_some_and(|area| area.x0 < 290.0 && area.y0 > 36.0))
        };
        let controls: Vec<_> = user.harness.query_all_by(|_| true).filter(is_control).collect();
        let Some(&control) = random.choice(&controls) else { continue };
        match control.accesskit_node().role() {
            _ if random.u8(..8) == 0 => user.harness.key_press(KEYS[random.usize(..KEYS.len())]),
            Role::TextInput => control.set_text_value_accesskit(TYPED[random.usize(..TYPED.len())]),
            Role::Slider => {
                let (low, high) = (
                    control.accesskit_node().min_numeric_value().unwrap(),
                    control.accesskit_node().max_numeric_value().unwrap(),
                );
                control.set_value_accesskit(low + (high - low) * random.f64());
            }
            _ => control.click_accesskit(),
        }
        user.wait();
        user.does_not_see(crate::app::state::job::Lost::MESSAGE);
        let total: f64 = user.app().engine.shown.review.weights().iter().sum();
        assert!((total - 1.0).abs() < 1e-9, "the weights total {total} at turn {turn}");
    }
}
