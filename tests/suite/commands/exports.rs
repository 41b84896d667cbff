//! Each export, read back.

use calamine::{Data, Reader, Xlsx};
use serde_json::Value;

use super::{THREE, UNCAPPED, assert_column, assert_weights, column, read, summary};
use crate::support::{Csv, Scratch, assert_near};

/// From `sha256sum`.
const HASH_OF_THREE: &str = "53c30a11aac3ec0782bb6e3f809cb448ee8fa54607f8dd958738260a6a714d82";
const AWKWARD: [&str; 10] = ["=1+1", "+A", "-B", "@C", "<b>", "007", "1e5", "NA", "a,\"b\";c", "Việt"];

/// A 40% cap takes 50, 30 and 20 to 40, 36 and 24.
fn capped(options: &str) -> Scratch {
    let scratch = Scratch::with([("three.csv", THREE), ("current.csv", "id,weight\nA,0.5\nB,0.4\nZ,0.1\n")]);
    let inputs = "--snapshot three.csv --current current.csv --date 2026-05-29";
    scratch.run(&format!("run {UNCAPPED} {inputs} --set security_cap.max=40% {options}")).table();
    scratch
}

/// Each is an id, a name and a sector; the first is the largest.
fn awkward() -> Scratch {
    let mut file = csv::Writer::from_writer(Vec::new());
    file.write_record(["id", "name", "sector", "float_mcap"]).unwrap();
    for (text, value) in AWKWARD.into_iter().zip((1..=10).rev()) {
        file.write_record([text, text, text, &value.to_string()]).unwrap();
    }
    Scratch::with([("awkward.csv", file.into_inner().unwrap())])
}

fn sheet(scratch: &Scratch, name: &str) -> Vec<Vec<Data>> {
    let mut workbook: Xlsx<_> = calamine::open_workbook(scratch.path("index.xlsx")).unwrap();
    assert!(workbook.worksheet_formula(name).unwrap().is_empty());
    workbook.worksheet_range(name).unwrap().rows().map(<[Data]>::to_vec).collect()
}

/// The weights in units of their last decimal.
fn units(table: &Csv) -> Vec<u64> {
    column(table, "weight").iter().map(|weight| weight.replace(['.', '%'], "").parse().unwrap()).collect()
}

#[test]
fn the_weights_file_has_the_agreed_columns_and_order() {
    let wanted = "id,name,country,sector,parent_weight,weight,factor\n\
                  A,Alpha,Kenya,Energy,0.500000000000,0.400000000000,0.800000000000\n\
                  B,Beta,Peru,Energy,0.300000000000,0.360000000000,1.200000000000\n\
                  C,Gamma,Peru,Utilities,0.200000000000,0.240000000000,1.200000000000\n";
    assert_eq!(read(&capped("--out weights.csv"), "weights.csv"), wanted);
    let continental = read(&capped("--out weights.csv --percent --decimals 1 --decimal-comma"), "weights.csv");
    assert!(continental.contains("\nB;Beta;Peru;Energy;30,0%;36,0%;1,2"), "{continental}");
}

#[test]
fn seven_equal_names_at_four_decimals_total_exactly_1() {
    let scratch = Scratch::with([("seven.csv", "id,float_mcap\nA,1\nB,1\nC,1\nD,1\nE,1\nF,1\nG,1\n")]);
    for format in ["--decimals 4", "--decimals 2 --percent"] {
        let table = scratch.run(&format!("run {UNCAPPED} --snapshot seven.csv {format}")).table();
        assert_eq!(units(&table), [1429, 1429, 1429, 1429, 1428, 1428, 1428]);
    }
}

#[test]
fn rounding_lifts_no_country_over_its_cap_or_says_that_it_must() {
    // Kenya's three get 16.67% each, and have the largest remainders.
    let text = "id,country,float_mcap\nA,Kenya,900\nB,Kenya,900\nC,Kenya,900\nD,Peru,164\nE,Peru,163\nF,Oman,173\n";
    let scratch = Scratch::with([("six.csv", text)]);
    let run = |cap| scratch.run(&format!("run {UNCAPPED} --snapshot six.csv --decimals 2 --set country_cap.max={cap}"));
    let weights = run("50%").table().numbers("id", "weight");
    assert_near(weights["A"] + weights["B"] + weights["C"], 0.5);
    assert_near(weights.values().sum(), 1.0);

    let thirds = run("1/3");
    thirds.assert_says(&["cannot total 1 without passing a cap"]);
    assert_eq!(units(&thirds.table()).iter().sum::<u64>(), 100);
}

#[test]
fn rounding_keeps_the_top_two_cap_and_the_total_at_every_precision() {
    let scratch = Scratch::with::<&str>([]);
    for decimals in [3, 6, 12, 15] {
        let table = scratch.run(&format!("run fm100 --set entity_cap.enabled=false --decimals {decimals}")).table();
        let mut countries = std::collections::BTreeMap::new();
        for (country, units) in column(&table, "country").into_iter().zip(units(&table)) {
            *countries.entry(country).or_insert(0) += units;
        }
        let (mut totals, whole): (Vec<u64>, _) = (countries.into_values().collect(), 10_u64.pow(decimals));
        totals.sort_unstable();
        assert_eq!(totals.iter().sum::<u64>(), whole);
        assert!(totals.iter().rev().take(2).sum::<u64>() <= whole / 10 * 4, "{totals:?}");
    }
}

#[test]
fn a_weight_that_rounds_to_nothing_is_told() {
    let scratch = Scratch::with([("two.csv", "id,float_mcap\nA,9999\nB,1\n")]);
    scratch.run(&format!("run {UNCAPPED} --snapshot two.csv --decimals 2")).assert_says(&["0 for 1 constituent"]);
}

#[test]
fn the_trace_and_the_audit_tell_the_capping() {
    let scratch = capped("--trace trace.csv --audit audit.csv");
    let [trace, audit] = ["trace.csv", "audit.csv"].map(|name| Csv::parse(&read(&scratch, name)));
    assert_eq!(column(&trace, "group"), ["A"]);
    for (name, value) in [("iteration", 1.0), ("ratio", 1.25), ("before", 0.5), ("after", 0.4)] {
        assert_column(&trace, name, &[value]);
    }
    assert_eq!(column(&audit, "in_index"), ["yes"; 3]);
    assert_column(&audit, "after_parent_index", &[0.5, 0.3, 0.2]);
    assert_column(&audit, "weight", &[0.4, 0.36, 0.24]);
}

#[test]
fn the_summary_has_the_parameters_figures_limits_and_inputs() {
    let summary = summary(&capped("--summary summary.json"));
    let number = |pointer| summary.pointer(pointer).and_then(Value::as_f64).unwrap();
    assert_near(number("/parameters/security_cap.max"), 0.4);
    assert_near(number("/figures/turnover"), 0.24);
    assert_near(number("/figures/active_share"), 0.1);
    assert_near(number("/figures/effective_names"), 1.0 / 0.3472);
    assert_near(number("/limits/0/value"), 0.4);
    assert!(number("/review_seconds") > 0.0);
    assert_eq!(summary["limits"][0]["status"], "binding");
    assert_eq!(summary["date"], "2026-05-29");
    assert_eq!(summary["inputs"][0]["sha256"], HASH_OF_THREE);
}

#[test]
fn the_workbook_has_each_sheet_with_real_numbers() {
    let scratch = capped("--workbook index.xlsx");
    let cell = |name, key: &str, header: &str| {
        let rows = sheet(&scratch, name);
        let place = rows[0].iter().position(|own| own == header).unwrap();
        rows.iter().find(|row| row.iter().any(|own| own == key)).unwrap()[place].clone()
    };
    let numbers = [
        ("Weights", "B", "Weight", 0.36),
        ("Countries", "Peru", "Weight", 0.6),
        ("Sectors", "Energy", "Parent weight", 0.8),
        ("Changes", "Z", "Current index", 0.1),
        ("Changes", "C", "Change", 0.24),
        ("Limits", "binding", "Bound", 0.4),
        ("Trace", "A", "Ratio", 1.25),
        ("Figures", "Largest weight", "Parent index", 0.5),
        ("Parameters", "security_cap.max", "Value", 0.4),
    ];
    for (name, key, header, wanted) in numbers {
        let Data::Float(got) = cell(name, key, header) else { panic!("{header} in {name} is no number") };
        assert_near(got, wanted);
    }
    assert_eq!(cell("Inputs", "three.csv", "SHA-256"), HASH_OF_THREE);

    let again = scratch.run(&format!("run {UNCAPPED} --snapshot index.xlsx")).table();
    assert_weights(&again, &[("A", 40.0), ("B", 36.0), ("C", 24.0)]);
}

#[test]
fn the_report_stands_alone_and_says_what_was_changed() {
    let page = read(&capped("--report report.html"), "report.html");
    for wanted in ["36.00%", "is 40%, in place of off", "<title>Country weights", "no index provider", HASH_OF_THREE] {
        assert!(page.contains(wanted), "{wanted}");
    }
    for link in ["<script", "<link", "src=", "href=", "url(", "@import"] {
        assert!(!page.contains(link), "{link}");
    }
}

#[test]
fn text_stays_text_in_every_file() {
    let scratch = awkward();
    let outputs = "--audit audit.csv --trace trace.csv --workbook index.xlsx --report report.html";
    let weights =
        scratch.run(&format!("run {UNCAPPED} --snapshot awkward.csv --set security_cap.max=15% {outputs}")).out;
    for text in [weights, read(&scratch, "audit.csv"), read(&scratch, "trace.csv")] {
        assert!(text.contains("'=1+1"));
        let table = Csv::parse(&text);
        assert!(table.0.iter().flat_map(|row| row.values()).all(|cell| !cell.starts_with(['=', '+', '-', '@'])));
    }
    let rows = sheet(&scratch, "Weights");
    for text in AWKWARD.map(|text| Data::String(text.into())) {
        assert!(rows.iter().any(|row| row[0] == text && row[1] == text), "{text}");
    }
    let page = read(&scratch, "report.html");
    assert!(page.contains(">&lt;b&gt;</td>") && page.contains(">&lt;b&gt;</text>") && !page.contains("><b><"));
}

#[test]
fn a_weights_file_reads_back_with_the_same_ids_in_every_format() {
    let (scratch, run) = (awkward(), format!("run {UNCAPPED} --snapshot awkward.csv"));
    for format in ["", "--percent", "--decimal-comma", "--separator tab", "--decimal-comma --separator comma"] {
        scratch.run(&format!("{run} --out weights.csv {format}")).table();
        scratch.run(&format!("{run} --current weights.csv --summary summary.json")).table();
        assert_near(summary(&scratch)["figures"]["turnover"].as_f64().unwrap(), 0.0);
    }
}
