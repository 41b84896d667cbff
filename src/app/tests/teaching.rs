//! The player, the explanation and the lessons.

use super::*;

fn capped_at_thirty() -> User {
    let mut user = User::with_holdings();
    user.enter(COUNTRY_CAP, "30%");
    user
}

#[test]
fn the_player_steps_through_a_capping_by_mouse_and_keyboard() {
    let mut user = capped_at_thirty();
    user.click("Capping");
    user.sees("Move 0 of 2");
    user.click("Next move");
    user.sees("Iteration 1: Brazil is 60%, above its maximum of 30%. It is cut to 30%, and 30 points go pro rata");
    // Chile's 25 has become 25 × 70/40.
    user.press(Key::ArrowRight);
    user.sees("Iteration 2: Chile is 43.75%");
    (0..10).for_each(|_| user.harness.step());
    user.sees("Peru: 26.67%, before 17.50%, maximum 30.00%");
    user.press(Key::PageUp);
    user.sees("Move 1 of 2");
    user.press(Key::Home);
    user.click("Play");
    user.sees("Pause");
    (0..40).for_each(|_| user.harness.step());
    user.sees("Move 2 of 2");
    user.does_not_see("Pause");
}

#[test]
fn every_family_of_bound_keeps_its_place_and_a_click_on_the_plot_goes_to_its_move() {
    let mut user = User::new();
    user.choose("Methodology", "EM Value Factor Select");
    user.click("Capping");
    let places = |user: &User| {
        ["sector", "country", "issuer"].map(|noun| user.control(&format!("Save chart: Weights by {noun}")).rect())
    };
    let first = places(&user);
    for _ in 0..4 {
        user.click("Next move");
        assert_eq!(places(&user), first);
    }
    let plot = user.control("Plot: How far past the bound").rect();
    user.harness.hover_at(plot.right_center() - egui::vec2(2.0, 0.0));
    user.wait();
    user.harness.drag_at(plot.right_center() - egui::vec2(2.0, 0.0));
    user.harness.drop_at(plot.right_center() - egui::vec2(2.0, 0.0));
    user.wait();
    let moves = user.app().engine.shown.review.cappings().next().unwrap().1.moves.len();
    user.sees(&format!("Move {moves} of {moves}"));
    (0..10).for_each(|_| user.harness.step());
    assert!(user.harness.try_run().is_ok(), "the bars never rest");
}

#[test]
fn a_move_is_saved_as_a_slide_and_the_whole_capping_as_a_page() {
    let mut user = capped_at_thirty();
    user.click("Capping");
    user.click("Next move");
    for (choice, name) in [("Save as slide…", "slide.png"), ("Save as web page…", "page.html")] {
        user.click("Save slides");
        user.click(choice);
        user.give(&user.path(name));
    }
    let slide = resvg::tiny_skia::Pixmap::load_png(user.path("slide.png")).unwrap();
    assert_eq!((slide.width(), slide.height()), (1920, 1080));
    let page = std::fs::read_to_string(user.path("page.html")).unwrap();
    assert!(page.contains("Iteration 2: Chile is 43.75%") && page.contains("holdings.csv"));
}

#[test]
fn a_trainers_number_holds_on_every_page_until_it_is_reset() {
    let mut user = User::new();
    user.click("Lessons");
    user.click("Start: The 25/50 rule and its buffer");
    user.sees("Capped weights: The 25/50 rule and its buffer");
    user.enter("Group-entity cap: Largest entity", "20");
    user.click("Next page");
    user.sees("Alder is cut to 20%.");
    // The fourth page has a buffer of its own, which takes a tenth off.
    (0..2).for_each(|_| user.click("Next page"));
    user.sees("Alder now ends at 18%");
    user.click("Reset the lesson's numbers");
    user.sees("Alder now ends at 22.5%");
    user.click("Previous page");
    user.sees("Alder 25%");
}

#[test]
fn one_button_plays_a_lessons_iterations() {
    let mut user = User::new();
    user.click("Lessons");
    user.click("Start: One cap needs several passes");
    user.click("▶ Play the iterations");
    (0..100).for_each(|_| user.harness.step());
    user.sees("Move 3 of 3");
    user.sees("Iteration 3: Cedar is 25.68%");
}

#[test]
fn presenting_passes_over_the_views_that_have_nothing_to_show() {
    let mut user = User::with_holdings();
    user.press(Key::F5);
    let mut next = |_| {
        user.press(Key::ArrowDown);
        user.app().view.text().0
    };
    let seen: Vec<_> = (0..8).map(&mut next).collect();
    assert_eq!(seen[..2], ["Steps", "Constituents"]);
    assert!(!["Capping", "History", "Data", "Lessons"].iter().any(|empty| seen.contains(empty)), "{seen:?}");
}

#[test]
fn one_click_explains_a_weight() {
    let mut user = capped_at_thirty();
    user.click("Constituents");
    user.click("ALD | Alder");
    for words in ["Why this weight?", "In the index at 20%, from 40% in the parent.", "Brazil", "−20.00%"] {
        user.sees(words);
    }
}

#[test]
fn a_lesson_is_walked_through_and_gives_the_users_work_back() {
    let mut user = capped_at_thirty();
    user.click("Lessons");
    user.click("Start: One cap needs several passes");
    user.sees("Alder is 40%, so it must be cut.");
    user.click("Next page");
    user.sees("lifts Birch from 23% to 28.75%");
    user.sees("Iteration 1: Alder is 40%");
    user.press(Key::F5);
    user.does_not_see("Export weights…");
    (0..3).for_each(|_| user.press(Key::PageDown));
    user.sees("Page 5 of 5");
    // At 30% only Alder is cut, and Fir's 3 grows by 70/60.
    user.enter("Securities: Maximum per security", "30");
    user.sees("At 30% the number of passes is 1, and Fir ends at 3.5%.");
    user.press(Key::Escape);
    user.click("Finish");
    user.click("Overview");
    user.sees("Brazil: 30.00%");
}

#[test]
fn every_page_of_every_lesson_has_its_figures_and_its_picture() {
    let mut user = User::new();
    user.click("Lessons");
    for lesson in crate::lessons::built_in().map(Result::unwrap) {
        user.click(&format!("Start: {}", lesson.title));
        for page in &lesson.pages {
            user.sees(&page.title);
            user.does_not_see("n/a");
            assert!(
                ["Save chart", "Copy or save table"].iter().any(|menu| user.text().contains(menu)),
                "{}",
                page.title
            );
            user.press(Key::ArrowRight);
        }
        user.click("Finish");
    }
}

#[test]
fn a_search_finds_a_holding_that_has_left_the_snapshot() {
    let mut user = User::with_holdings();
    user.choose("Kind of review", "Full review");
    user.give(&user.write("before.csv", "id,name,weight\nALD,Alder,3\nYEW,Yew,1\n"));
    user.shortcut(Key::F);
    user.type_in("Search", "yew");
    user.sees("Deleted for no longer being in the snapshot: Yew (25%).");
}
