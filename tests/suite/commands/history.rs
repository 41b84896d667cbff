//! Replays of dated snapshots.

use std::collections::BTreeMap;

use super::{THREE, UNCAPPED, assert_column, assert_weights, column, read};
use crate::support::{Csv, Scratch, assert_near};

fn index_on(scratch: &Scratch, date: &str) -> Csv {
    Csv::parse(&read(scratch, &format!("out/{date}.csv")))
}

fn to_text(table: &Csv) -> Vec<u8> {
    let mut file = csv::Writer::from_writer(Vec::new());
    file.write_record(table.0[0].keys()).unwrap();
    table.0.iter().for_each(|row| file.write_record(row.values()).unwrap());
    file.into_inner().unwrap()
}

fn scale(row: &mut BTreeMap<String, String>, name: &str, by: f64) {
    row.insert(name.into(), (row[name].parse::<f64>().unwrap() * by).to_string());
}

/// Replays a year of the sample, shaken at random, and runs the same reviews one by one. The weights are drifted here.
fn assert_replay_equals_chain(method: &str, kinds: [&str; 4]) {
    let dates = ["2025-11-28", "2026-02-27", "2026-05-29", "2026-08-31", "2026-11-30"];
    let scratch = Scratch::with([("figures.csv", include_str!("../../../sample_data/indicators.csv"))]);
    let (mut snapshot, mut random) =
        (Csv::parse(include_str!("../../../sample_data/snapshot.csv")), fastrand::Rng::with_seed(7));
    snapshot.0.retain(|row| row["market"] != "DM" && (row["market"] == "FM" || random.bool()));
    let prices = dates.map(|date| {
        snapshot.0.retain(|_| random.f64() > 0.01);
        for row in &mut snapshot.0 {
            let change = 0.8 + 0.4 * random.f64();
            scale(row, "price", change);
            scale(row, "float_mcap", change * (0.95 + 0.1 * random.f64()));
        }
        scratch.write(&format!("dated/{date}.csv"), to_text(&snapshot));
        snapshot.numbers("id", "price")
    });
    let figures = if method == "workforce" { "--indicators figures.csv" } else { "" };
    let replay = scratch.run(&format!("history {method} dated --out-dir out {figures}")).table();
    assert_eq!(column(&replay, "review")[1..], kinds);

    let mut carried = String::new();
    for (place, date) in dates.into_iter().enumerate() {
        let inputs = format!("--snapshot dated/{date}.csv --date {date} {figures} {carried}");
        let mut index = scratch.run(&format!("run {method} {inputs} --audit audit{place}.csv")).table();
        let (chained, replayed) = (index.numbers("id", "weight"), index_on(&scratch, date).numbers("id", "weight"));
        assert!(chained.keys().eq(replayed.keys()), "{date}");
        chained.values().zip(replayed.values()).for_each(|(chained, replayed)| assert_near(*replayed, *chained));

        let Some(later) = prices.get(place + 1) else { break };
        for row in &mut index.0 {
            let growth = later.get(&row["id"]).map_or(1.0, |price| price / prices[place][&row["id"]]);
            scale(row, "weight", growth);
        }
        scratch.write("current.csv", to_text(&index));
        carried = format!("--current current.csv --review {}", kinds[place]);
        if method == "yield-low-vol" {
            carried += &format!(" --join audit{place}.csv");
        }
    }
}

const TWICE_A_YEAR: [&str; 4] = ["partial", "full", "partial", "full"];

#[test]
fn an_fm100_replay_equals_its_reviews_chained() {
    assert_replay_equals_chain("fm100", TWICE_A_YEAR);
}

#[test]
fn a_fem_select_replay_equals_its_reviews_chained() {
    assert_replay_equals_chain("fem-select", TWICE_A_YEAR);
}

#[test]
fn a_value_select_replay_equals_its_reviews_chained() {
    assert_replay_equals_chain("value-select", TWICE_A_YEAR);
}

#[test]
fn a_yield_low_vol_replay_equals_its_reviews_chained() {
    assert_replay_equals_chain("yield-low-vol", ["partial", "full", "partial", "partial"]);
}

#[test]
fn a_workforce_replay_equals_its_reviews_chained() {
    assert_replay_equals_chain("workforce", ["partial", "partial", "partial", "full"]);
}

#[test]
fn a_workforce_country_phases_out_and_another_comes_back() {
    let countries = ["Kenya", "Peru", "Oman", "Chile", "Egypt", "Mexico", "Brazil", "Jordan"];
    let snapshot: String = countries.map(|name| format!("{name},{name},10\n")).concat();
    let passing: String = countries.map(|name| format!("{name},rural,2010,40\n")).concat();
    // Both fail from 2011, and Peru passes again in 2017.
    let changes = "World,rural,2010,50\nKenya,rural,2011,70\nPeru,rural,2011,70\nPeru,rural,2017,40\n";
    let scratch = Scratch::with([("dated/figures.csv", format!("country,indicator,year,value\n{passing}{changes}"))]);
    (2010..=2018).for_each(|year| {
        scratch.write(&format!("dated/{year}-11-30.csv"), format!("id,country,float_mcap\n{snapshot}"))
    });
    let only_rural = "--set youth.enabled=no --set enrolment.enabled=no --set agriculture.enabled=no";
    scratch.run(&format!("history workforce dated --out-dir out {only_rural}")).table();

    let [full, two_thirds, third] = [1.0 / 8.0, 1.0 / 12.0, 1.0 / 24.0];
    let kenya = [full, full, full, full, full, two_thirds, third, 0.0, 0.0];
    let peru = [full, full, full, full, full, two_thirds, third, 1.0 / 7.0, 1.0 / 7.0];
    for (years, (kenya, peru)) in kenya.into_iter().zip(peru).enumerate() {
        let index = index_on(&scratch, &format!("{}-11-30", 2010 + years));
        let weights = index.numbers("id", "weight");
        assert_near(weights.get("Kenya").copied().unwrap_or(0.0), kenya);
        assert_near(weights["Peru"], peru);
        assert_near(index.numbers("id", "years_unselected")["Peru"], if years < 7 { years as f64 } else { 0.0 });
    }
}

#[test]
fn eligibility_is_decided_in_november_and_applied_in_may() {
    let snapshot = "id,country,float_mcap\nA,Kenya,10\nB,Oman,10\nC,Jordan,10\nD,Peru,10\nE,Egypt,10\n";
    let dates = ["2024-11-29", "2025-02-28", "2025-05-30"];
    let scratch =
        Scratch::with([("dated/figures.csv", "country,indicator,year,value\nPeru,gni_per_capita,2023,20000\n")]);
    dates.iter().for_each(|date| scratch.write(&format!("dated/{date}.csv"), snapshot));
    let settings = "--skip-missing --set entity_cap.enabled=no --set count.em_ratio=2/3";
    let replay = scratch.run(&format!("history fem-select dated --out-dir out {settings}")).table();
    assert!(replay.0[0]["notes"].contains("to apply in May: Peru leaves"), "{:?}", replay.0[0]);
    assert_eq!(dates.map(|date| column(&index_on(&scratch, date), "country").contains(&"Peru")), [true, true, false]);
}

fn priced(rows: &str) -> String {
    format!("id,float_mcap,price\n{rows}")
}

#[test]
fn levels_are_chain_linked_and_turnover_is_from_the_drifted_weights() {
    let scratch = Scratch::with([
        ("dated/2026-01-30.csv", priced("A,60,10\nB,30,10\nC,10,10\n")),
        ("dated/2026-02-27.csv", priced("A,90,15\nB,30,10\nC,10,10\n")),
        ("dated/2026-03-31.csv", priced("A,90,15\nB,24,8\nC,10,10\n")),
    ]);
    let ran = scratch.run(&format!("history {UNCAPPED} dated --set security_cap.max=50%"));
    ran.assert_says(&["The default parameters cannot be replayed"]);
    // Each review gives A a half. It gains 50%, to 75 of 125; then B, at 37.5%, loses a fifth.
    let mut replay = ran.table();
    assert_column(&replay, "level", &[100.0, 125.0, 125.0 * 0.925]);
    assert_column(&replay, "parent_level", &[100.0, 130.0, 124.0]);
    replay.0.truncate(2);
    assert_near(replay.numbers("date", "turnover")["2026-02-27"], 0.1);
}

#[test]
fn the_parent_has_its_own_level_before_the_first_review() {
    let scratch = Scratch::with([
        ("current.csv", "id,weight\nA,1\n".into()),
        ("dated/2026-03-31.csv", priced("A,50,10\nB,50,10\n")),
        ("dated/2026-04-30.csv", priced("A,60,12\nB,50,10\n")),
    ]);
    let replay = scratch.run("history value-select dated --current current.csv").table();
    assert_eq!(column(&replay, "review"), ["none", "none"]);
    assert_column(&replay, "level", &[100.0, 120.0]);
    assert_column(&replay, "parent_level", &[100.0, 110.0]);
}

#[test]
fn events_move_weights_but_not_the_level() {
    let events = "date,type,id,other_id,share\n2026-03-10,spin-off,A,D,0.2\n2026-03-11,shares,B,,2\n\
                  2026-03-12,acquisition,X,C,1\n2027-01-04,deletion,A,,\n";
    let scratch = Scratch::with([
        ("current.csv", THREE),
        ("dated/events.csv", events),
        ("dated/2026-03-02.csv", THREE),
        ("dated/2026-03-31.csv", "id,country,float_mcap\nA,Kenya,40\nD,Kenya,10\nB,Peru,60\nC,Peru,22\n"),
    ]);
    // The filter is for the snapshots, and the events file has no such column.
    let ran = scratch.run("history value-select dated --current current.csv --out-dir out --filter country!=Japan");
    ran.assert_says(&["The id X is unknown", "outside the snapshots' dates: 1", "no price column"]);
    // B's new shares are neutralised, and only C has gained.
    assert_column(&ran.table(), "level", &[100.0, 102.0]);
    assert_weights(&index_on(&scratch, "2026-03-31"), &[("A", 40.0), ("D", 10.0), ("B", 30.0), ("C", 22.0)]);
}

#[test]
fn the_books_defaults_run_beside_a_changed_parameter() {
    let small: String = (0..40).map(|number| format!("S{number},2,1\n")).collect();
    let scratch = Scratch::with([
        ("dated/2026-01-30.csv", priced(&format!("A,20,1\n{small}"))),
        ("dated/2026-02-27.csv", priced(&format!("A,22,1.1\n{small}"))),
    ]);
    let ran = scratch.run("history capped dated --set security_cap.max=10%");
    ran.assert_says(&["2026-01-30 and 1 later review: The snapshot has no issuer column"]);
    assert_column(&ran.table(), "level", &[100.0, 101.0]);
    assert_column(&ran.table(), "default_level", &[100.0, 102.0]);
}

#[test]
fn a_missed_review_is_told() {
    let scratch =
        Scratch::with([("current.csv", THREE), ("dated/2026-03-31.csv", THREE), ("dated/2026-09-30.csv", THREE)]);
    scratch.run("history value-select dated --current current.csv").assert_says(&["their month: 2026-05 and 2026-08."]);
}

/// A is worth 40 at a price of 40, beside three that never move, and the later snapshots have these rows for it.
fn with_later(rows: &[&str], events: &[&str]) -> Scratch {
    let scratch =
        Scratch::with([("dated/events.csv", format!("date,type,id,other_id,share\n{}\n", events.join("\n")))]);
    for (month, rows) in (3..).zip(["A,40,40"].iter().chain(rows)) {
        let rows = format!("{rows} B,20,10 C,20,10 D,20,10").trim().replace(' ', "\n");
        scratch.write(&format!("dated/2026-0{month}-30.csv"), priced(&rows));
    }
    scratch
}

#[track_caller]
fn assert_levels(rows: &[&str], events: &[&str], levels: &[f64]) {
    let replay = with_later(rows, events).run(&format!("history {UNCAPPED} dated")).table();
    assert_column(&replay, "level", &[&[100.0], levels].concat());
    assert_column(&replay, "parent_level", &[&[100.0], levels].concat());
}

#[test]
fn a_split_is_found_and_logged_unless_an_event_says_otherwise() {
    assert_levels(&["A,44,11"], &[], &[104.0]);
    assert_levels(&["A,44,11"], &["2026-04-15,split,A,,4"], &[104.0]);
    assert_levels(&["A,44,11"], &["2026-04-30,split,A,,2"], &[82.0]);
    assert_levels(&["A,44,11"], &["2026-04-15,split,A,,1"], &[71.0]);
    // A fall with a rescue issue looks like a split, but for the event.
    assert_levels(&["A,40,10"], &["2026-04-30,shares,A,,4"], &[70.0]);

    let scratch = with_later(&["A,44,11"], &[]);
    scratch.run(&format!("history {UNCAPPED} dated --log log.csv")).assert_says(&["A 4 for 1 by 2026-04-30"]);
    assert_eq!(column(&Csv::parse(&read(&scratch, "log.csv")), "type"), ["split"]);
    assert_column(&scratch.run(&format!("history {UNCAPPED} dated --ignore-price")).table(), "level", &[100.0, 104.0]);
}

#[test]
fn a_security_at_a_price_of_nothing_loses_its_value_and_an_absent_one_leaves_at_its_last() {
    assert_levels(&["A,0,0"], &[], &[60.0]);
    assert_levels(&["A,0,20"], &[], &[80.0]);
    assert_levels(&[""], &[], &[100.0]);
}

#[test]
fn an_event_on_a_snapshots_date_follows_the_drift_and_one_between_two_comes_before_it() {
    assert_levels(&["A,60,60"], &["2026-04-30,deletion,A,,"], &[120.0]);
    assert_levels(&["A,60,60"], &["2026-04-29,deletion,A,,"], &[100.0]);
    let scratch = with_later(&[""], &["2026-04-29,deletion,A,,"]);
    scratch.run(&format!("history {UNCAPPED} dated --log log.csv")).table();
    assert!(read(&scratch, "log.csv").contains("on the weights of 2026-03-30, before the drift"));
}

#[test]
fn a_spin_off_on_a_snapshots_date_is_no_return_whether_or_not_that_snapshot_shows_it() {
    let (spun, event) = ("A,30,30 N,10,5", ["2026-04-30,spin-off,A,N,0.25"]);
    assert_levels(&[spun, spun], &event, &[100.0, 100.0]);
    assert_levels(&["A,40,40", spun], &event, &[100.0, 100.0]);
}

#[test]
fn a_security_is_carried_across_a_change_of_ticker_by_its_isin_or_sedol() {
    for (code, [first, second]) in [("isin", ["XS0000000017", "XS0000000025"]), ("sedol", ["B000009", "B000010"])] {
        let file = |rows: String| format!("ticker,{code},float_mcap,price\n{rows}");
        let scratch = Scratch::with([
            ("dated/2026-01-30.csv", file(format!("OLD,{first},50,10\nKEPT,{second},50,10\n"))),
            ("dated/2026-02-27.csv", file(format!("NEW,{first},100,20\nKEPT,{second},50,10\n"))),
        ]);
        let replay = scratch.run(&format!("history {UNCAPPED} dated")).table();
        assert_column(&replay, "level", &[100.0, 150.0]);
        assert_near(replay.numbers("date", "turnover")["2026-02-27"], 0.0);
        assert_eq!(replay.0[1]["notes"], "OLD is now NEW.");
    }
}

fn figures(scratch: &Scratch, options: &str) -> serde_json::Value {
    let ran = scratch.run(&format!("history {UNCAPPED} dated --out levels.csv --summary - {options}"));
    assert_eq!(ran.status, 0, "{}", ran.messages);
    serde_json::from_str(&ran.out).unwrap()
}

#[test]
fn a_replay_ends_with_its_figures_beside_the_parents() {
    let scratch = Scratch::with([
        ("dated/2020-01-01.csv", priced("A,80,8\nB,20,1\n")),
        ("dated/2022-01-01.csv", priced("A,40,4\nB,20,1\n")),
        ("dated/2024-01-01.csv", priced("A,120,12\nB,20,1\n")),
    ]);
    let summary = figures(&scratch, "--set security_cap.max=50%");
    // The index returns -25% and +100%, and the parent -40% and +133.3%. The reviews trade 1/6 and 1/4.
    let deviation = |a: f64, b: f64| (a - b).abs() / 2_f64.sqrt();
    for (side, key, wanted) in [
        ("figures", "annual_return", 1.5_f64.powf(0.25) - 1.0),
        ("figures", "volatility", deviation(-0.25, 1.0)),
        ("figures", "tracking_error", deviation(0.15, -1.0 / 3.0)),
        ("figures", "deepest_fall", 0.25),
        ("figures", "yearly_turnover", (1.0 / 6.0 + 0.25) / 4.0),
        ("parent_figures", "annual_return", 1.4_f64.powf(0.25) - 1.0),
        ("parent_figures", "deepest_fall", 0.4),
        ("parent_figures", "yearly_turnover", 0.0),
    ] {
        assert_near(summary[side][key].as_f64().unwrap(), wanted);
    }
    assert!(summary["returns"].as_str().unwrap().contains("dividends are not in"));
}

#[test]
fn adjusted_closes_give_the_returns_and_the_days_between_snapshots() {
    let scratch = with_later(&["A,40,40"], &[]);
    let closes = [("03-30", 100), ("04-09", 50), ("04-20", 80), ("04-30", 110)];
    let rows = closes.map(|(day, close)| format!("2026-{day},A,{close}\n2026-{day},B,7\n2026-{day},C,7\n"));
    scratch.write("dated/closes.csv", format!("date,id,adj_close\n{}", rows.concat()));
    let summary = figures(&scratch, "--price-history dated/closes.csv");
    assert_column(&Csv::parse(&read(&scratch, "levels.csv")), "level", &[100.0, 104.0]);
    assert_near(summary["figures"]["deepest_fall"].as_f64().unwrap(), 0.2);
    assert!(summary["returns"].as_str().unwrap().contains("price history for 80% of the weight"));
}

#[test]
fn a_file_of_many_dates_replays_like_a_folder() {
    let rows = "2026-01-30,A,50,10\n2026-01-30,B,50,10\n2026-02-27,A,60,12\n2026-02-27,B,50,10\n";
    let scratch = Scratch::with([("all.csv", format!("date,id,float_mcap,price\n{rows}"))]);
    assert_column(&scratch.run(&format!("history {UNCAPPED} all.csv")).table(), "level", &[100.0, 110.0]);
}

/// Quarterly `workforce` snapshots from November 2024, each with these rows beside Kenya's and Peru's.
fn workforce_with(rows: &[&str], rural: &str, options: &str) -> Vec<Csv> {
    let figures =
        format!("country,indicator,year,value\nWorld,rural,2010,50\nKenya,rural,2010,40\nPeru,rural,2010,40\n{rural}");
    let scratch = Scratch::with([("dated/figures.csv", figures)]);
    let dates = &["2024-11-29", "2025-02-28", "2025-05-30", "2025-08-29", "2025-11-28", "2026-02-27"][..rows.len()];
    for (date, rows) in dates.iter().zip(rows) {
        scratch.write(&format!("dated/{date}.csv"), format!("id,country,float_mcap\nK,Kenya,40\nP,Peru,40\n{rows}"));
    }
    let settings =
        "--set youth.enabled=no --set enrolment.enabled=no --set agriculture.enabled=no --set country.enabled=no";
    scratch.run(&format!("history workforce dated --out-dir out {settings} {options}")).table();
    dates.iter().map(|date| index_on(&scratch, date)).collect()
}

#[test]
fn a_security_that_moves_abroad_stays_until_november_and_brings_nobody_in() {
    let (before, after) = ("M,Peru,20\nJ,Japan,900\n", "M,Japan,20\nJ,Japan,900\n");
    let indexes = workforce_with(&[before, after, after, after, after], "", "");
    indexes[..4].iter().for_each(|index| assert_weights(index, &[("K", 40.0), ("P", 40.0), ("M", 20.0)]));
    assert_weights(&indexes[4], &[("K", 40.0), ("P", 40.0)]);
}

#[test]
fn years_unselected_count_annual_reviews_however_often_one_is_run() {
    let indexes = workforce_with(&[""; 6], "Peru,rural,2025,90\n", "--review full");
    let years: Vec<_> = indexes.iter().map(|index| index.numbers("id", "years_unselected")["P"]).collect();
    assert_eq!(years, [0.0, 0.0, 0.0, 0.0, 1.0, 1.0]);
}

#[test]
fn a_replay_works_out_who_is_new_to_the_parent() {
    let held: String = (0..30).map(|number| format!("F{number},Kenya,10,0.5\n")).collect();
    let scratch = Scratch::with([
        ("dated/2025-11-28.csv", format!("id,country,float_mcap,atvr_12m\n{held}OLD,Kenya,20,0.01\n")),
        ("dated/2026-02-27.csv", format!("id,country,float_mcap,atvr_12m\n{held}OLD,Kenya,20,0.5\nNEW,Kenya,20,0.5\n")),
    ]);
    scratch.run("history fem-select dated --out-dir out --skip-missing --set entity_cap.enabled=no").table();
    let weights = index_on(&scratch, "2026-02-27").numbers("id", "weight");
    assert_eq!([weights.contains_key("NEW"), weights.contains_key("OLD")], [true, false]);
}

#[test]
fn a_folder_with_an_undated_file_or_two_for_one_date_is_refused() {
    let replay = |name| Scratch::with([("dated/2026-05-29.csv", THREE), (name, THREE)]).run("history capped dated");
    replay("dated/latest.csv").assert_refused(1, &["latest.csv", "no clear date"]);
    replay("dated/fund_2026-05-29.csv").assert_refused(1, &["fund_2026-05-29.csv", "one snapshot for each date"]);
}
