//! Web pages, and lists of records in JSON and XML.

use indexlab::{Date, Snapshot};

use super::{THREE_TO_ONE, assert_weights, read};

#[test]
fn a_page_gives_the_text_that_a_browser_shows() {
    let cells = [
        "30<sup>1</sup>",
        "<span style='display: none'>0030</span>30",
        "<span class=sr-only>value </span>3<!-- <td>9 -->0",
        "<table><tr><td>30</table>",
        "<script>document.write('<td>9')</script>&#51;0",
    ];
    for cell in cells {
        let page = format!(
            "<html><table><tr><th>id<th>weight<tr><td>A<td>{cell}<tr><td>B<td>10<![if x]><tr><td></tr><![endif]></table>"
        );
        assert_weights(&read(page), &THREE_TO_ONE);
    }
}

#[test]
fn the_table_of_securities_is_found_among_those_of_a_page() {
    let page = "<html><p>Holdings as of <b>30 June 2025</b></p><table><tr><td>Fee<td>0.2</table>\
        <table><tr><th>Symbol<th>Weight</table><table><tr><td>A<td>3<tr><td>B<td>1</table>";
    assert_weights(&read(page), &THREE_TO_ONE);
    assert_eq!(Snapshot::parse(page).unwrap().as_of(), Some(Date::constant(2025, 6, 30)));
}

#[test]
fn records_are_read_in_each_usual_form() {
    let files = [
        r#"[{"ticker": "A", "weight": 3}, {"weight": 1, "ticker": "B"}]"#,
        "{\"ticker\": \"A\", \"weight\": 3}\n{\"ticker\": \"B\", \"weight\": 1}\n",
        r#"{"fund": {"links": [{"a": 1, "b": 2}], "rows": [{"sec": {"symbol": "A"}, "mktVal": {"raw": 3, "fmt": "$3"}}, {"sec": {"symbol": "B"}, "mktVal": {"raw": 1}}]}}"#,
        r#"{"columns": ["ticker", "weight"], "data": [["A", 3], ["B", 1]]}"#,
        r#"{"aaData": [["A", {"display": "75%", "raw": 75}], ["B", {"display": "25%", "raw": 25}]]}"#,
        r#"{"ticker": {"0": "A", "1": "B"}, "weight": {"0": 3, "1": 1}}"#,
        r#"{"ticker": ["A", "B"], "weight": [3, 1]}"#,
        r#"{"A": 0.75, "B": 0.25}"#,
        r#"<list><row ticker="A" weight="3.000"/><row ticker="B" weight="1"/></list>"#,
        "<?xml version='1.0'?><n:all xmlns:n='x'><n:s><n:ticker value='A'/><n:valUSD>3</n:valUSD></n:s>\
         <n:s><n:ticker value='B'/><n:valUSD>1</n:valUSD></n:s>\
         <n:s><n:ticker value='A'/><n:valUSD>1</n:valUSD><n:putCall>Put</n:putCall></n:s></n:all>",
    ];
    files.into_iter().for_each(|file| assert_weights(&read(file), &THREE_TO_ONE));
}

#[test]
fn the_lists_of_several_funds_are_told_apart() {
    let list = r#""holdings": [{"ticker": "A", "weight": 75}, {"ticker": "B", "weight": 25}]"#;
    read(format!(r#"[{{"code": "X", {list}}}, {{"code": "Y", {list}}}]"#))
        .assert_refused(1, &["--filter \"portfolio code=Y\""]);
}

#[test]
fn broken_records_are_refused() {
    read("[{\"id\": \"A\",\n\"weight\": 3}, {\"id\"").assert_refused(1, &["line 2", "JSON is broken"]);
    read("<list><row id='A' weight='3'/><row id='B' weight='1'/><row>").assert_refused(1, &["middle of a table"]);
    read("{\"error\": \"no access\"}").assert_refused(1, &["no list of JSON records"]);
}
