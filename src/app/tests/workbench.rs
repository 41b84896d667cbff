//! Compare, sweep, what-ifs, undo and scenarios.

use super::*;

#[test]
fn a_kept_scenario_is_compared_with_the_next() {
    let mut user = User::with_holdings();
    user.enter(COUNTRY_CAP, "50%");
    user.shortcut(Key::P);
    user.enter(COUNTRY_CAP, "40%");
    user.click("Compare");
    user.sees("Maximum per country 50% and Group-entity cap off");
    user.sees("Countries: Maximum per country | 50% | 40%");
    user.sees("Weight that differs\n10.00%");
    user.does_not_see("urnover");
    user.sees("ALD | Alder | Brazil | cut | 33.33% | 26.67% | -6.67%");
    user.click("All side by side");
    user.sees("ALD | Alder | Brazil | 26.67% | 33.33%");
    user.click("Trade list");
    user.enter("Fund size", "3m");
    user.sees("ALD | Alder | Brazil | sell | -6.67% | -200,000");
    user.click("Go back to it");
    user.sees("Weight that differs\n0.00%");
}

#[test]
fn a_comparison_is_renamed_saved_and_exported_side_by_side() {
    let mut user = User::with_holdings();
    let (saved, exported) = (user.path("mine.toml"), user.path("sides.csv"));
    user.enter(COUNTRY_CAP, "50%");
    user.click("Compare");
    user.click("Keep for comparison");
    user.enter("Name of the comparison", "Parent index");
    user.sees("is taken");
    user.enter("Name of the comparison", "Half");
    user.enter(COUNTRY_CAP, "40%");
    user.shortcut(Key::S);
    user.give(&saved);

    let mut later = User::new();
    later.open(&saved);
    later.click("Compare");
    later.sees("Half");
    later.sees("Weight that differs\n10.00%");
    later.choose("File", "Export comparisons…");
    later.give(&exported);
    let text = std::fs::read_to_string(exported).unwrap();
    assert!(
        text.starts_with("id,name,country,This scenario,Half,Parent index\nCED,Cedar,Chile,0.375,0.3125,0.25\n"),
        "{text}"
    );
    later.click("Remove Half");
    later.shortcut(Key::N);
    later.sees("Save this scenario?");
}

/// A has risen by half since the current index was set, and nobody has traded.
fn with_prices() -> User {
    let mut user = User::new();
    let now = user.write("now.csv", "id,ISIN,float_mcap,price\nA,XS0000000017,750,15\nB,XS0000000025,500,10\n");
    let then = user.write("then.csv", "id,weight,price\nA,0.5,10\nB,0.5,10\n");
    user.harness.state_mut().as_mut().unwrap().open(vec![now, then]);
    user.wait();
    user.click("Apply Group-entity cap");
    user
}

#[test]
fn compare_opens_on_the_current_index_and_one_click_reprices_it() {
    let mut user = with_prices();
    user.sees("Prices have moved the current index by 10%");
    user.click("Compare");
    user.sees("One-way turnover\n10.00%");
    user.sees("From reweighting\n10.00%");
    user.click("Reprice it");
    user.sees("One-way turnover\n0.00%");
    user.shortcut(Key::Z);
    user.sees("One-way turnover\n10.00%");
}

#[test]
fn the_export_dialog_previews_the_file_and_remembers_the_choice() {
    let mut user = with_prices();
    user.click("Export weights…");
    user.choose("Add a column", "ISIN");
    user.enter("Index value", "3m");
    user.click("For Excel");
    user.sees("ISIN\nXS0000000017\nXS0000000025\nindex_shares\n120000\n120000");
    user.click("Cancel");
    user.click("Export weights…");
    user.give(&user.path("out.csv"));
    let text = std::fs::read_to_string(user.path("out.csv")).unwrap();
    assert!(text.starts_with("\u{feff}id,") && text.contains(",XS0000000025,120000\n"), "{text}");

    user.open(&user.write("bare.csv", "id,weight\nA,3\nB,1\n"));
    user.click("Export weights…");
    user.sees("Left out, as this snapshot lacks it: ISIN");
}

#[test]
fn a_file_that_could_not_be_written_can_be_tried_again() {
    let mut user = User::with_holdings();
    let path = user.path("later/weights.csv");
    user.click("Export weights…");
    user.give(&path);
    user.sees("weights.csv was not written");
    user.write("later/weights.csv", "old");
    user.click("Try again");
    assert!(std::fs::read_to_string(path).unwrap().starts_with("id,name,"));
}

#[test]
fn a_price_history_gives_risk_on_the_overview_and_in_a_goal_seek() {
    // The figures of `tests/suite/commands/risk.rs`: at a cap of 50% the tracking error is the root of 0.0475.
    let mut user = User::new();
    user.sees("Tracking error by country");
    user.open(&user.write("two.csv", "id,float_mcap\nA,75\nB,25\n"));
    user.click("Apply Group-entity cap");
    user.enter("Securities: Maximum per security", "50%");
    user.click("Open a price history…");
    let prices = "Date,A,B\n2025-01-31,100,50\n2025-02-28,110,50\n2025-03-31,99,55\n2025-04-30,118.8,49.5\n";
    user.give(&user.write("prices.csv", prices));
    user.sees("Tracking error\n21.79%");
    user.sees("B: 16.35%");
    user.click("Sweep");
    user.enter("Sweep to", "100");
    user.enter("Target", "10");
    user.click("Seek");
    user.sees("63.53% gives 10.00%");
}

#[test]
fn a_point_of_a_sweep_and_the_answer_of_a_goal_seek_can_be_adopted() {
    let mut user = User::with_holdings();
    user.click("Sweep");
    user.choose("Parameter to sweep", COUNTRY_CAP);
    user.enter("Sweep from", "20");
    user.enter("Sweep points", "5");
    user.sees("20.00% | no index");
    user.click("50.00% | ok");
    user.exports(&[("ALD", 1.0 / 3.0), ("BIR", 0.5 / 3.0), ("CED", 0.3125), ("DOG", 0.125), ("ELM", 0.0625)]);

    // Active share is what Brazil loses, so 15 points of it allow a cap of 45.
    user.choose("Figure", "Active share");
    user.enter("Target", "15");
    user.click("Seek");
    user.sees("45% gives 15.00%");
    user.click("Adopt it");
    user.click("Overview");
    user.sees("Brazil: 45.00%");
}

#[test]
fn a_what_if_is_listed_and_can_be_switched_off() {
    let mut user = User::with_holdings();
    user.click("Add a data what-if…");
    user.choose("Which group", "Brazil");
    user.enter("Size of the shock", "-50");
    user.sees("Brazil: 42.86%");
    user.click("1 data what-if on");
    user.click("Cut Brazil by 50%");
    user.sees("Brazil: 60.00%");
    assert_eq!(std::fs::read_to_string(user.path("holdings.csv")).unwrap(), HOLDINGS);
}

#[test]
fn one_drag_is_one_undo_step() {
    let mut user = User::with_holdings();
    user.enter(COUNTRY_CAP, "55%");
    let rail = user.control(&format!("{COUNTRY_CAP} slider")).rect();
    let at = |share| rail.lerp_inside([share, 0.5]);
    user.harness.hover_at(at(0.9));
    user.harness.drag_at(at(0.9));
    for share in [0.8, 0.7, 0.6] {
        user.wait();
        user.harness.hover_at(at(share));
    }
    user.wait();
    user.harness.drop_at(at(0.6));
    user.wait();
    let dragged = user.export();
    assert!((0.3..0.4).contains(&(dragged["ALD"] + dragged["BIR"])), "{dragged:?}");

    user.shortcut(Key::Z);
    user.sees("Brazil: 55.00%");
    user.shortcut(Key::Y);
    assert_eq!(user.export(), dragged);
    (0..4).for_each(|_| user.shortcut(Key::Z));
    user.sees("Invented sample data");
}

#[test]
fn unsaved_work_is_asked_about_then_saved_and_reopened() {
    let mut user = User::with_holdings();
    let path = user.path("mine.toml");
    user.enter(COUNTRY_CAP, "40%");
    let weights = user.export();
    user.shortcut(Key::N);
    user.sees("Save this scenario?");
    user.click("Save");
    user.give(&path);
    user.sees("Invented sample data");
    user.open(&path);
    assert_eq!(user.export(), weights);

    user.write("holdings.csv", &HOLDINGS.replace("500.00,5.0", "600.00,5.0"));
    user.open(&path);
    user.sees("holdings.csv has changed since the scenario was saved");
}

#[test]
fn an_input_is_never_written_over_and_another_file_only_when_asked() {
    let mut user = User::with_holdings();
    let (input, old) = (user.path("holdings.csv"), user.write("old.csv", "old"));
    user.click("Export weights…");
    user.give(&old);
    assert_eq!(std::fs::read_to_string(&old).unwrap(), "old");
    user.click("Replace");
    assert!(std::fs::read_to_string(&old).unwrap().starts_with("id,name,"));
    user.click("Export weights…");
    user.give(&input);
    user.click("Replace");
    user.sees("is one of the inputs");
    assert_eq!(std::fs::read_to_string(input).unwrap(), HOLDINGS);
}

#[test]
fn work_is_recovered_after_a_crash() {
    let folder = TempDir::new().unwrap();
    let watch = |user: &mut User| {
        user.harness.state_mut().as_mut().unwrap().recovery = Some(crate::app::Recovery::in_folder(folder.path()));
        user.wait();
    };
    let mut crashed = User::new();
    crashed.enter("Country cap: Top two countries", "33%");
    watch(&mut crashed);
    let weights = crashed.export();
    drop(crashed);

    let mut user = User::new();
    watch(&mut user);
    user.click("Recover it");
    user.does_not_see("Recover it");
    assert_eq!(user.export(), weights);
}

#[test]
fn a_chart_is_saved_as_a_picture_and_a_table_is_copied() {
    let mut user = User::with_holdings();
    for (item, name, start) in [("Save as PNG…", "chart.png", &b"\x89PNG"[..]), ("Save as SVG…", "chart.svg", b"<svg")]
    {
        user.choose("Save chart: Country weights", item);
        user.give(&user.path(name));
        assert!(std::fs::read(user.path(name)).unwrap().starts_with(start));
    }
    user.click("Constituents");
    user.click("Copy or save table");
    user.control("Copy for a spreadsheet").click_accesskit();
    user.harness.step();
    let [egui::OutputCommand::CopyText(text)] = &user.harness.output().platform_output.commands[..] else {
        panic!("nothing was copied")
    };
    assert!(text.lines().nth(1).unwrap().starts_with("ALD\tAlder\tBrazil\tEnergy\t40%\t"), "{text}");
}
