//! The expected dates are counted on a printed calendar.

use super::column;
use crate::support::Scratch;

#[test]
fn the_reviews_of_2026_fall_on_each_books_dates() {
    let scratch = Scratch::with::<&str>([]);
    let twice_a_year = ["partial", "full", "partial", "full"];
    let books = [
        ("fm100", twice_a_year, ["", "2026-05-18", "", "2026-11-17"]),
        ("fem-select", twice_a_year, ["2026-02-17", "2026-05-19", "2026-08-19", "2026-11-18"]),
        ("value-select", twice_a_year, ["", "2026-04-30", "", "2026-10-30"]),
        (
            "yield-low-vol",
            ["partial", "full", "partial", "partial"],
            ["2026-01-30", "2026-04-30", "2026-07-31", "2026-10-30"],
        ),
        ("workforce", ["partial", "partial", "partial", "full"], [""; 4]),
    ];
    for (method, kinds, data) in books {
        let table = scratch.run(&format!("calendar {method} 2026")).table();
        assert_eq!(column(&table, "review"), kinds, "{method}");
        assert_eq!(column(&table, "effective"), ["2026-02-27", "2026-05-29", "2026-08-31", "2026-11-30"]);
        assert_eq!(column(&table, "announced"), ["2026-02-17", "2026-05-19", "2026-08-19", "2026-11-18"]);
        assert_eq!(column(&table, "data"), data, "{method}");
    }
}

#[test]
fn a_holiday_moves_the_effective_date_or_the_announcement() {
    let scratch = Scratch::with([("holidays.txt", "2026-05-25\n2026-08-31\n")]);
    let table = scratch.run("calendar fm100 2026 --holidays holidays.txt").table();
    assert_eq!(column(&table, "effective")[1..3], ["2026-05-29", "2026-08-28"]);
    assert_eq!(column(&table, "announced")[1..3], ["2026-05-18", "2026-08-18"]);
    scratch.run("calendar fm100 2027 --holidays holidays.txt").assert_says(&["None of the holidays is in 2027"]);
}

#[test]
fn february_of_a_leap_year_can_end_on_the_29th() {
    assert_eq!(Scratch::with::<&str>([]).run("calendar fm100 2024").table().0[0]["effective"], "2024-02-29");
}

#[test]
fn notice_is_counted_from_the_first_day_in_force() {
    // The book's own review closed on Friday 30 May 2014, and was in force from Monday 2 June.
    let may = &Scratch::with::<&str>([]).run("calendar fm100 2014").table().0[1];
    assert_eq!(["effective", "announced", "data"].map(|key| &may[key]), ["2014-05-30", "2014-05-20", "2014-05-19"]);
}
