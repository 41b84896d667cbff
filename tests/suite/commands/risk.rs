//! Risk figures. A returns 10%, -10% and 20%, and B 0%, 10% and -10%, in three months. A 50% cap takes them from 75/25
//! to 50/50, so the parent returns 7.5%, -5% and 12.5%, and the index 5%, 0% and 5%.

use serde_json::Value;

use super::{UNCAPPED, assert_column, read, summary};
use crate::support::{Ran, Scratch, assert_near};

const SNAPSHOT: &str = "id,isin,country,float_mcap\nA,XS0000000017,Kenya,75\nB,XS0000000025,Peru,25\n";
const DATES: [&str; 4] = ["2025-01-31", "2025-02-28", "2025-03-31", "2025-04-30"];
const PRICES: [[f64; 2]; 4] = [[100.0, 50.0], [110.0, 50.0], [99.0, 55.0], [118.8, 49.5]];
const VARIANCE_OF_ACTIVE: f64 = 0.0475;

fn lines(header: &str, line: impl Fn(&str, f64, f64) -> String) -> String {
    DATES.iter().zip(PRICES).fold(format!("{header}\n"), |text, (date, [a, b])| text + &line(date, a, b) + "\n")
}

fn wide() -> String {
    lines("Date,A,B", |date, a, b| format!("{date},{a},{b}"))
}

fn run(scratch: &Scratch, options: &str) -> Ran {
    let inputs = "--snapshot snapshot.csv --date 2025-04-30 --set security_cap.max=50%";
    scratch.run(&format!("run {UNCAPPED} {inputs} --summary summary.json {options}"))
}

fn with_prices(prices: &str) -> (Scratch, Ran) {
    let scratch = Scratch::with([("snapshot.csv", SNAPSHOT), ("prices.csv", prices)]);
    let ran = run(&scratch, "--price-history prices.csv");
    (scratch, ran)
}

fn figure(summary: &Value, key: &str) -> f64 {
    summary["figures"][key].as_f64().unwrap()
}

#[track_caller]
fn assert_worked_figures(scratch: &Scratch, ran: &Ran) {
    ran.table();
    let summary = summary(scratch);
    assert_near(figure(&summary, "tracking_error"), VARIANCE_OF_ACTIVE.sqrt());
    assert_near(figure(&summary, "volatility"), 0.1);
    assert_near(figure(&summary, "parent_volatility"), 0.0975_f64.sqrt());
    assert_near(figure(&summary, "beta"), 4.0 / 13.0);
}

#[test]
fn every_layout_gives_the_figures_worked_by_hand() {
    let newest_first = wide().lines().skip(1).fold(String::new(), |text, line| format!("{line}\n{text}"));
    let layouts = [
        wide(),
        format!("Prices to 30 April 2025\n\n,A,B\n{newest_first}Source: invented\n"),
        wide() + "2025-03-14,,\n2025-05-30,1,900\n",
        lines("Datum;XS0000000017;XS0000000025", |date, a, b| format!("{date};{a};{b}").replace('.', ",")),
        lines("Ticker,Date,Close,Adj Close", |date, a, b| format!("A,{date},7,{a}\nB,{date},7,{b}")),
        lines("date,name,isin,price", |date, a, b| format!("{date},Al,XS0000000017,{a}\n{date},Bo,XS0000000025,{b}")),
        lines("Price,Close,Close,Volume,Volume\nTicker,A,B,A,B\nDate,,,,", |date, a, b| format!("{date},{a},{b},9,9")),
        lines("Ticker,A,A,B,B\nPrice,Open,Close,Open,Close\nDate,,,,", |date, a, b| {
            format!("{date} 00:00:00-05:00,1,{a},1,{b}")
        }),
    ];
    for layout in layouts {
        println!("{layout}");
        let (scratch, ran) = with_prices(&layout);
        assert_worked_figures(&scratch, &ran);
    }
}

#[test]
fn a_folder_of_snapshots_is_followed_through_a_split_and_a_change_of_ticker() {
    let scratch = Scratch::with([("snapshot.csv", SNAPSHOT)]);
    for (place, (date, [a, b])) in DATES.into_iter().zip(PRICES).enumerate() {
        let (ticker, split) = if place < 2 { ("OLD", 1.0) } else { ("A", 4.0) };
        let rows = format!("{ticker},XS0000000017,{a},{}\nB,XS0000000025,{b},{b}\nC,XS0000000033,9,9\n", a / split);
        scratch.write(&format!("history/{date}.csv"), format!("ticker,isin,float_mcap,price\n{rows}"));
    }
    let ran = run(&scratch, "--price-history history --save-scenario saved.toml");
    assert_worked_figures(&scratch, &ran);
    ran.assert_says(&["1 split", "A by 2025-03-31", "dividends are not in"]);

    assert_worked_figures(&scratch, &scratch.run("run --scenario saved.toml --summary summary.json"));
    run(&scratch, "--price-history history --out history/2025-01-31.csv").assert_refused(1, &["one of the inputs"]);
    scratch.write("history/2025-01-31.csv", read(&scratch, "history/2025-02-28.csv"));
    scratch.run("run --scenario saved.toml").assert_refused(1, &["history has changed"]);
}

#[test]
fn a_security_with_no_history_moves_with_the_parent_and_is_told() {
    // The cap gives 40/30/30 from 60/20/20, which is half the active return of A and B alone.
    let scratch = Scratch::with([("snapshot.csv", "id,float_mcap\nA,60\nB,20\nC,20\n".into()), ("prices.csv", wide())]);
    run(&scratch, "--price-history prices.csv --set security_cap.max=40%")
        .assert_says(&["3 monthly returns", "30% of the index's weight and 20% of the parent's has no history"]);
    let summary = summary(&scratch);
    assert_near(figure(&summary, "tracking_error"), VARIANCE_OF_ACTIVE.sqrt() / 2.0);
    assert_near(summary["risk"]["weight_without_history"].as_f64().unwrap(), 0.3);
}

#[test]
fn a_missing_return_is_the_mean_of_the_others_and_contributions_total_the_tracking_error() {
    // Without B's first price the first active return is 0, and the others are still 5% and -7.5%: by
    // chance as far from their mean as before. The parent's first return is A's 10%.
    for gap in ["", "NaN", "0"] {
        let (scratch, _) = with_prices(&wide().replacen(",50\n", &format!(",{gap}\n"), 1));
        let (summary, tracking_error) = (summary(&scratch), VARIANCE_OF_ACTIVE.sqrt());
        assert_near(figure(&summary, "tracking_error"), tracking_error);
        assert_near(figure(&summary, "parent_volatility"), 0.1075_f64.sqrt());
        let countries = &summary["risk"]["contributions"]["country"];
        for (place, (name, share)) in [("Peru", 0.75), ("Kenya", 0.25)].into_iter().enumerate() {
            assert_eq!(countries[place]["group"], name);
            assert_near(countries[place]["tracking_error"].as_f64().unwrap(), share * tracking_error);
        }
    }
}

#[test]
fn the_gap_between_dates_sets_the_periods_in_a_year() {
    for (days, periods) in [(1, 252.0), (7, 52.0), (91, 4.0), (365, 1.0)] {
        let dates = jiff::civil::date(2021, 1, 4).series(jiff::Span::new().days(days));
        let prices = DATES.iter().zip(dates).fold(wide(), |text, (old, new)| text.replace(old, &new.to_string()));
        let (scratch, _) = with_prices(&prices);
        assert_near(figure(&summary(&scratch), "volatility"), 0.1 * (periods / 12.0_f64).sqrt());
    }
}

#[test]
fn a_bad_history_is_refused_with_its_place_and_remedy() {
    let cases = [
        (wide().replace(",110,", ",-110,"), &["line 3", "\"A\"", "negative"][..]),
        (wide().replace(",110,", ",about 110,"), &["line 3", "\"A\"", "not a number"]),
        (wide().replace(",110,", ",1,10,"), &["line 3", "more cells"]),
        (wide().replace("2025-03-31", "2025-02-28"), &["line 4", "another price on 2025-02-28"]),
        (wide().replace("A,B", "A,A"), &["line 1", "two columns"]),
        (wide().replace("A,B", "X,Y"), &["no security of the parent"]),
        (wide().replace("2025-", "2026-"), &["three dates", "--date"]),
        (lines("Date,Open,High,Low,Close", |date, a, _| format!("{date},1,1,1,{a}")), &["not a price history"]),
        (SNAPSHOT.into(), &["prices.csv", "not a price history"]),
    ];
    cases.into_iter().for_each(|(prices, words)| with_prices(&prices).1.assert_refused(1, words));
}

#[test]
fn a_sweep_has_the_tracking_error_of_each_cap() {
    let scratch = Scratch::with([("snapshot.csv", SNAPSHOT.into()), ("prices.csv", wide())]);
    let sweep = format!("sweep {UNCAPPED} --snapshot snapshot.csv --date 2025-04-30 --vary security_cap.max=50%:75%:3");
    let table = scratch.run(&format!("{sweep} --price-history prices.csv")).table();
    assert_column(&table, "tracking_error", &[1.0, 0.5, 0.0].map(|share| share * VARIANCE_OF_ACTIVE.sqrt()));
    scratch.run(&format!("{sweep} --figure beta")).assert_refused(2, &["--price-history"]);
}
