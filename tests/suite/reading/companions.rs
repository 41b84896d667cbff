//! The files that go with a snapshot: current indexes, joins, indicators and events.

use super::formats::{workbook, zipped};
use super::{THREE_TO_ONE, UNCAPPED, assert_weights};
use crate::support::{Ran, Scratch, assert_near};

fn run_with_other(snapshot: &str, other: impl AsRef<[u8]>, options: &str) -> (Scratch, Ran) {
    let scratch = Scratch::with([("in.csv", snapshot.as_bytes()), ("other.csv", other.as_ref())]);
    let ran = scratch.run(&format!("{UNCAPPED} {options}"));
    (scratch, ran)
}

fn turnover(snapshot: &str, current: &str) -> (f64, Ran) {
    let (scratch, ran) = run_with_other(snapshot, current, "--current other.csv --summary summary.json");
    assert_eq!(ran.status, 0, "{}", ran.messages);
    let summary: serde_json::Value =
        serde_json::from_slice(&std::fs::read(scratch.path("summary.json")).unwrap()).unwrap();
    (summary["figures"]["turnover"].as_f64().unwrap(), ran)
}

#[test]
fn a_ticker_that_is_repeated_on_one_date_only_is_still_matched() {
    let (once, twice) = ("Ticker,Location,Weight\nA,Taiwan,1\n", "Ticker,Location,Weight\nA,China,1\nA,Taiwan,3\n");
    assert_near(turnover(twice, once).0, 0.25);
    assert_near(turnover(once, twice).0, 0.25);
}

#[test]
fn a_ticker_that_another_countrys_company_now_has_is_not_matched() {
    assert_near(turnover("Ticker,Location,Weight\nA,China,1\n", "Ticker,Location,Weight\nA,Taiwan,1\n").0, 1.0);
}

#[test]
fn a_ticker_on_two_exchanges_of_one_country_goes_with_its_own_company() {
    let header = "Ticker,Name,Exchange,Location,Weight\n";
    let [alder, birch] = ["7,Alder,Hong Kong,China,3\n", "7,Birch,Shenzhen,China,1\n"];
    assert_near(turnover(&format!("{header}{birch}"), &format!("{header}{alder}{birch}")).0, 0.75);
    assert_near(turnover(&format!("{header}{birch}"), &format!("{header}{alder}")).0, 1.0);
}

#[test]
fn a_current_index_is_matched_by_isin_when_its_tickers_differ() {
    let snapshot = "Ticker,ISIN,Weight\nA,XX0000000011,3\nB,XX0000000022,1\n";
    assert_near(turnover(snapshot, "ISIN,Weight\nXX0000000011,50%\nXX0000000022,50%\n").0, 0.25);
}

#[test]
fn stripped_leading_zeros_are_named() {
    let (_, ran) = turnover("id,float_mcap\n005930,3\nB,1\n", "id,weight\n5930,0.5\nB,0.5\n");
    ran.assert_says(&["Only 1 of", "leading zeros", "5930 looks like 005930"]);
}

#[test]
fn a_current_index_uses_capped_weights_but_not_rounded_ones() {
    let snapshot = "id,float_mcap\nA,7504\nB,2496\n";
    assert_near(turnover(snapshot, "Ticker,Market Value,Weight (%)\nA,7504,75.0\nB,2496,25.0\n").0, 0.0);
    assert_near(turnover(snapshot, "Ticker,Market Value,Weight (%)\nA,7504,60.0\nB,2496,40.0\n").0, 0.1504);
}

const SNAPSHOT: &str = "Ticker,ISIN,Weight\nA,XX0000000011,4\nB,XX0000000022,4\nC,XX0000000033,2\n";

#[test]
fn a_join_adds_columns_and_reports_both_sides_that_did_not_match() {
    let issuers = "ISIN;Emittent\nXX0000000011;One\nXX0000000099;Nine\nXX0000000022;One\n";
    let (_, ran) = run_with_other(SNAPSHOT, issuers, "--join other.csv --set issuer_cap.max=60%");
    assert_weights(&ran, &[("A", 0.3), ("B", 0.3), ("C", 0.4)]);
    ran.assert_says(&["joined 2 rows by \"ISIN\"", "line 3", "XX0000000099", "no match for 1 security"]);
}

#[test]
fn the_sparse_last_rows_of_a_joined_sheet_are_not_a_footer() {
    let sheet = workbook(&[("Sheet", "Ticker;Issuer;P/E;P/B;ROE\nA;One;9;1;0.1\nB;One")]);
    let (_, ran) = run_with_other(SNAPSHOT, sheet, "--join other.csv --set issuer_cap.max=60%");
    assert_weights(&ran, &[("A", 0.3), ("B", 0.3), ("C", 0.4)]);
}

#[test]
fn a_join_with_no_match_or_two_for_one_security_is_refused() {
    let join = |file| run_with_other(SNAPSHOT, file, "--join other.csv").1;
    join("Ticker,Issuer\nZ,One\n").assert_refused(1, &["other.csv", "no row matches"]);
    join("Ticker,Issuer\nA,One\nA,Two\n").assert_refused(1, &["line 3", "duplicate"]);
}

/// Of three countries the youngest is chosen, if it passes the three tests against the world.
fn workforce(indicators: impl AsRef<[u8]>) -> Ran {
    let snapshot = &b"id,country,float_mcap\nA,Egypt,3\nB,Egypt,1\nC,Chile,5\nD,Peru,5\n"[..];
    let scratch = Scratch::with([("in.csv", snapshot), ("wb.csv", indicators.as_ref())]);
    scratch.run("run workforce --snapshot in.csv --indicators wb.csv --date 2025-11-28")
}

/// A line for each country and series, from (name, code, series key, series code, value).
fn figures(line: impl Fn(&str, &str, &str, &str, f64) -> String) -> String {
    let countries =
        [("Egypt, Arab Rep.", "EGY", 33.5), ("Chile", "CHL", 19.5), ("Peru", "PER", 25.5), ("World", "WLD", 26.5)];
    let others = [("enrolment", "SE.SEC.NENR"), ("rural", "SP.RUR.TOTL.ZS"), ("agriculture", "SL.AGR.EMPL.ZS")];
    let mut text = String::new();
    for (name, code, youth) in countries {
        text += &line(name, code, "youth", "SP.POP.0014.TO.ZS", youth);
        text.extend(others.map(|(key, series)| line(name, code, key, series, 50.5)));
    }
    text
}

#[test]
fn indicators_are_read_in_our_layout_and_the_world_banks() {
    let own =
        figures(|_, code, key, _, value| format!("{code};{key};2019;{} %\n", value.to_string().replace('.', ",")));
    let wide = figures(|name, code, _, series, value| format!("\"{name}\",{code},Title,{series},{value},,\n"));
    let wide = format!(
        "Data Source,World Development Indicators,\n\nCountry Name,Country Code,Indicator Name,Indicator Code,2019,2020,\n{wide}"
    );
    let bank = figures(|name, code, _, series, value| format!("\"{name}\",{code},{series},..,{value}\n"));
    let api = figures(|name, code, _, series, value| {
        let indicator = format!(r#""indicator": {{"id": "{series}", "value": "Title"}}"#);
        format!(
            r#"{{{indicator}, "country": {{"id": "X", "value": "{name}"}}, "countryiso3code": "{code}", "date": "2019", "value": {value}}},"#
        )
    });
    let download = figures(|name, code, _, series, value| {
        format!(
            "<record><field name='Country or Area' key='{code}'>{name}</field><field name='Item' key='{series}'>Title</field>\
             <field name='Year'>2019</field><field name='Value'>{value}</field></record>"
        )
    });
    let portal =
        figures(|_, code, _, series, value| format!("{code},WB_WDI_{},2019,{value}\n", series.replace('.', "_")));
    let by_country = "Population ages 0-14 (% of total population),2019,33.5,19.5,25.5,26.5\n\
        \"School enrollment, secondary (% net)\",2019,50.5,50.5,50.5,50.5\n\
        Rural population (% of total population),2019,50.5,50.5,50.5,50.5\n\
        Employment in agriculture (% of total employment) (modeled ILO estimate),2019,50.5,50.5,50.5,50.5\n";
    let files = [
        format!("Land;Indikator;Jahr;Wert\n{own}").into(),
        format!("Country Name,Country Code,Series Code,2018 [YR2018],2019 [YR2019]\n{bank},,,,\nLast Updated: 01/28/2025,,,,\n")
            .into(),
        zipped([("Metadata_Country.csv", &b"Country Code,Region\nEGY,Africa\n"[..]), ("API.csv", wide.as_bytes())]),
        wide.into_bytes(),
        format!("[{{\"page\": 1, \"pages\": 1}}, [{}]]", api.trim_end_matches(',')).into(),
        format!("<Root><data>{download}</data></Root>").into(),
        format!("REF_AREA,INDICATOR,TIME_PERIOD,OBS_VALUE\n{portal}").into(),
        format!("Series Name,Time,Egypt [EGY],Chile [CHL],Peru [PER],World [WLD]\n{by_country}").into(),
    ];
    for file in files {
        assert_weights(&workforce(file), &THREE_TO_ONE);
    }
}

#[test]
fn faulty_indicators_are_refused_with_the_cause() {
    let faults = [
        ("Egypt,SP.RUR.TOTL,2019,5000000", "head count"),
        ("Egypt,gdp,2019,5", "not a series that we use"),
        ("Egypt,youth,2019,335", "out of range"),
        ("Egypt,youth,19,33", "not a year"),
        (",youth,2019,33", "no country"),
        ("Egypt,youth,2019,33\nEGY,youth,2019,34", "given twice"),
    ];
    for (rows, cause) in faults {
        workforce(format!("country,indicator,year,value\n{rows}\n")).assert_refused(1, &["wb.csv, line", cause]);
    }
}

#[test]
fn indicators_that_look_like_fractions_are_pointed_out() {
    let rows = figures(|_, code, key, _, value| format!("{code},{key},2019,{}\n", value / 100.0));
    workforce(format!("country,indicator,year,value\n{rows}")).assert_says(&["read as percent"]);
}

fn after_events(events: &str) -> Ran {
    Scratch::with([("now.csv", "id,weight\nA,0.4\nB,0.1\nC,0.5\n"), ("events.csv", events)])
        .run("events fm100 --current now.csv --events events.csv")
}

#[test]
fn events_are_read_under_other_headers_and_spellings() {
    let files = [
        "date,type,id,other_id,share\n2025-06-30,acquisition,B,A,0.6\n",
        "Juni\n\nDatum;Typ;Ticker;Gegenpartei;Anteil\n30.06.2025;Acquisition;B;A;0,6\n\nQuelle: erfunden\n",
        "Effective date,Event,Symbol,Other ID,Share (%)\n30-Jun-25,ACQUISITION,B,A,60\n",
    ];
    for file in files {
        assert_weights(&after_events(file), &[("A", 46.0 / 96.0), ("C", 50.0 / 96.0)]);
    }
}

#[test]
fn a_faulty_last_event_is_refused_and_not_taken_for_a_footer() {
    for (row, cause) in [
        ("2025-06-30,deletion,,,", "needs the id"),
        ("2025-06-30,dividend,A,,", "not a type"),
        (",deletion,A,,", "needs a date"),
    ] {
        let ran = after_events(&format!("date,type,id,other_id,share\n2025-06-02,deletion,B,,\n{row}\n"));
        ran.assert_refused(1, &["line 3", cause]);
    }
}
