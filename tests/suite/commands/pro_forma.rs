//! The weights file with the user's own columns and index shares.

use super::{UNCAPPED, assert_column, column, read, summary};
use crate::support::{Ran, Scratch, assert_near};

const FUND: &str = "Ticker,Name,ISIN,Desk,\"Code, local\",Market Value (USD m),Weight (%),Price,Exchange\n\
    ALD,Aldér,XS0000000017,North,007,500,50,20,Lima\n\
    ALD,Birch,XS0000000025,=South,012,300,30,8,Oslo\n\
    TOTAL,Total,XS0000000033,South,013,200,20,,Lagos\n";

fn run(scratch: &Scratch, options: &[&str]) -> Ran {
    let command = format!("run {UNCAPPED} --snapshot fund.csv --set security_cap.max=49.5%");
    scratch.run_with(command.split(' ').chain(options.iter().copied()))
}

#[test]
fn own_columns_follow_the_standard_ones_under_the_names_typed() {
    let columns =
        ["--columns", "ticker, ISIN,desk,Market Value (USD m),float_mcap,Weight (%)", "--columns", "Code, local"];
    let ran = run(&Scratch::with([("fund.csv", FUND)]), &[&columns[..], &["--index-value", "1m"]].concat());
    let header = "factor,ticker,ISIN,desk,Market Value (USD m),float_mcap,Weight (%),\"Code, local\",index_shares\n";
    assert!(ran.out.contains(header), "{}", ran.out);
    assert!(ran.out.contains(",ALD,XS0000000025,'=South,300,300000000,30,012,37875\n"), "{}", ran.out);
    assert_eq!(column(&ran.table(), "index_shares"), ["24750", "37875", ""]);
    ran.assert_says(&["Index shares are empty", "TOTAL"]);
}

#[test]
fn a_column_that_cannot_be_written_is_refused_with_those_that_can() {
    let scratch = Scratch::with([("fund.csv", FUND)]);
    run(&scratch, &["--columns", "Dsk"]).assert_refused(1, &["\"Dsk\"", "Desk"]);
    run(&scratch, &["--columns", "name"]).assert_refused(1, &["\"name\" twice"]);
    run(&scratch, &["--index-value", "0"]).assert_refused(2, &["above 0"]);
    scratch.write("fund.csv", FUND.replace("Price", "Other"));
    run(&scratch, &["--index-value", "1m", "--map", "price="]).assert_refused(1, &["prices", "--map price="]);
}

#[test]
fn prices_in_several_currencies_are_doubted() {
    let scratch = Scratch::with([("fund.csv", "id,float_mcap,price,shares\nA,40,2,20\nB,30,3,10\nC,30,450,10\n")]);
    let ran = run(&scratch, &["--index-value", "900"]);
    assert_column(&ran.table(), "index_shares", &[180.0, 90.0, 0.6]);
    ran.assert_says(&["one currency", "A and C"]);
}

#[test]
fn whatever_is_written_reads_back_with_no_turnover() {
    let awkward = ["TOTAL", "Total:", "USD", "CASH", "N/A", "-", "=1", "007", "1e5", "id", "2025-01-31", "a;b"];
    let rows = awkward.iter().zip(1..).map(|(id, size)| format!("{id},{id},,,0,{size},1,Cash,{size}\n"));
    let ours = format!("id,name,country,sector,parent_weight,weight,factor,Kind,price\n{}", rows.collect::<String>());
    let formats = ["", "--bom", "--percent --decimal-comma", "--separator tab --bom --index-value 5m"];
    let files = [(FUND, "Name,Weight (%),Market Value (USD m),Price", 3), (&ours, "Kind,float_mcap", awkward.len())];
    for (format, (text, columns, count)) in formats.into_iter().flat_map(|format| files.map(|file| (format, file))) {
        let scratch = Scratch::with([("fund.csv", text)]);
        let options: Vec<_> = format.split_whitespace().chain(["--columns", columns, "--out", "back.csv"]).collect();
        run(&scratch, &options).table();
        assert_eq!(read(&scratch, "back.csv").starts_with('\u{feff}'), format.contains("--bom"));
        let again = run(&scratch, &["--current", "back.csv", "--summary", "summary.json"]);
        assert_eq!(again.table().0.len(), count, "{}", again.messages);
        assert_near(summary(&scratch)["figures"]["turnover"].as_f64().unwrap(), 0.0);
    }
}
