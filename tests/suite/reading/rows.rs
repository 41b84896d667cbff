//! Which rows are securities, and what each is called.

use super::{THREE_TO_ONE, assert_weights, read, read_with};

#[test]
fn totals_are_left_out_and_a_company_called_total_is_not() {
    for total in ["Total,,4", ",,4", "Net assets:,,4.7", "Summe Aktien,,4"] {
        let ran = read(format!("id,country,float_mcap\nA,FR,3\nB,FR,1\n{total}\n"));
        assert_weights(&ran, &THREE_TO_ONE);
        ran.assert_says(&["line 4", "1 row of totals"]);
    }
    let ran = read("Ticker,Name,Country,Weight\nA,Alder,FR,2\nTOTAL,Total Example SA,FR,2\n");
    assert_weights(&ran, &[("A", 0.5), ("TOTAL", 0.5)]);
}

#[test]
fn a_security_with_no_ticker_is_not_taken_for_a_subtotal_of_its_neighbour() {
    let ran = read("Ticker,Name,Weight\nA,Alder,2\n,Birch,1\nC,Cedar,1\n");
    assert_weights(&ran, &[("A", 0.5), ("Birch", 0.25), ("C", 0.25)]);
}

#[test]
fn cash_and_futures_are_known_by_name_where_nothing_else_tells() {
    let file = "Ticker,Name,Weight\nA,Dollar Example,3\nB,Cash Example Inc,1\nC,EUR CASH,1\nD,U.S. Dollar,1\nE,EXAMPLE DEC 25,1\n";
    let ran = read(file);
    assert_weights(&ran, &THREE_TO_ONE);
    ran.assert_says(&["3 rows of cash", "75% of the securities kept"]);
}

#[test]
fn rows_that_may_not_be_shares_are_kept_and_flagged() {
    let ran = read("Ticker,Name,Asset Class,Weight\nA,Example World ETF,Equity,3\nB,Birch,Warrant,1\n");
    assert_weights(&ran, &THREE_TO_ONE);
    ran.assert_says(&["kept 1 fund listed as equity", "may not be equity: \"Birch\" (Warrant)"]);
    read("id,weight\nA,3\nCASH,1\n").assert_says(&["kept 1 row that may be cash: \"CASH\""]);
}

#[test]
fn a_file_of_bonds_is_refused_with_a_way_on() {
    let file = "Ticker,Asset Class,Weight\nA,Fixed Income,3\nB,Fixed Income,1\n";
    read(file).assert_refused(1, &["no row is an equity", "--map asset_class="]);
    assert_weights(&read_with(file, &["--map", "asset_class="]), &THREE_TO_ONE);
}

#[test]
fn a_header_repeated_on_each_page_is_skipped() {
    let ran = read("Ticker,Weight\nA,3\n\nPage 2\nTicker,Weight\nB,1\n");
    assert_weights(&ran, &THREE_TO_ONE);
    ran.assert_says(&["line 5: the header is repeated"]);
}

#[test]
fn facts_under_a_table_are_not_securities() {
    let ran = read("Ticker,Name,Weight,Country\nA,Alder,3,DE\nB,Birch,1,FR\n\nYearly charge,,0.2,\n");
    assert_weights(&ran, &THREE_TO_ONE);
    ran.assert_says(&["line 5", "1 line of footer"]);
}

#[test]
fn a_weight_too_small_to_show_counts_as_no_value() {
    let ran = read("Issuer,Weight\nA,75%\nB,25%\nC,<0.01%\n");
    assert_weights(&ran, &THREE_TO_ONE);
    ran.assert_says(&["line 4", "1 row with no value"]);
}

#[test]
fn a_table_above_the_one_that_is_read_is_reported() {
    let ran = read("Sector,Count,Weight\nEnergy,2,100\n\nTicker,Name,Weight\nA,Alder,3\nB,Birch,1\n");
    assert_weights(&ran, &THREE_TO_ONE);
    ran.assert_says(&["line 2", "figures above the header"]);
}

#[test]
fn a_repeated_ticker_is_told_apart_whatever_the_order_of_rows() {
    for (header, first, second) in
        [("ISIN", "XX0000000011", "XX0000000022"), ("Exchange", "Oslo", "Lima"), ("Country", "NO", "PE")]
    {
        let (ids, rows) =
            ([first, second].map(|own| format!("A@{own}")), [format!("A,{first},3"), format!("A,{second},1")]);
        for order in [[0, 1], [1, 0]] {
            let ran = read(format!("Ticker,{header},Weight\n{}\n{}\n", rows[order[0]], rows[order[1]]));
            assert_weights(&ran, &[(&ids[0], 0.75), (&ids[1], 0.25)]);
        }
    }
}

#[test]
fn a_placeholder_is_not_a_ticker_or_a_code() {
    let ran = read("Ticker,ISIN,Name,Weight\nN/A,Unassigned,A,3\n--,B,Birch,1\n");
    assert_weights(&ran, &THREE_TO_ONE);
}

#[test]
fn a_true_duplicate_or_a_row_with_no_id_is_refused_by_line() {
    read("id,country,weight\nA,FR,3\nB,FR,1\nA,DE,2\n")
        .assert_refused(1, &["line 4", "\"A\" is a duplicate", "line 2"]);
    read("Ticker,Country,Weight\nA,FR,3\nA,FR,2\n").assert_refused(1, &["line 3", "\"A\" is a duplicate"]);
    read("id,weight\nA,3\n,1\nC,5\n").assert_refused(1, &["line 3", "no id"]);
}

#[test]
fn of_two_dates_in_one_file_the_later_is_read() {
    let file = "Date,Ticker,Price,Weight\n2025-05-30,A,9,1\n2025-06-30,A,10,3\n2025-06-30,B,5,1\n";
    assert_weights(&read(file), &THREE_TO_ONE);
    read(file).assert_says(&["2 dates", "2025-06-30 was read"]);
    assert_weights(&read_with(file, &["--filter", "as_of=2025-06-30"]), &THREE_TO_ONE);
}

#[test]
fn filters_keep_rows_and_say_how_many_they_drop() {
    let file = "Ticker,Land,Market Cap\nA,Chile,3bn\nB,Brasilien,1bn\nC,Peru,2bn\nD,Chile,900m\n";
    let ran = read_with(file, &["--filter", "Land!=PE", "--filter", "Market Cap>=1bn"]);
    assert_weights(&ran, &THREE_TO_ONE);
    ran.assert_says(&["Land!=PE leaves out 1 row"]);
    read_with(file, &["--filter", "country=Japan"]).assert_refused(1, &["leaves no row"]);
    read_with(file, &["--filter", "Colour=red"]).assert_refused(1, &["names no column"]);
}

#[test]
fn money_funds_and_currencies_are_told_from_companies_named_like_them() {
    let kept = [
        "Treasury Vineyards",
        "Liquidity Example Inc",
        "Rand Example",
        "Cash Management Example Ltd",
        "Future Example",
    ];
    let dropped = [
        "EXAMPLE FS TRSY OBLIG INST",
        "Example Government Money Market",
        "Indian Rupee",
        "Kuwait Dinar",
        "Total cash",
        "EX EMINI FUT 2025",
    ];
    let rows: String = kept.iter().chain(&dropped).map(|name| format!("{name},1\n")).collect();
    assert_weights(&read(format!("Name,Weight\n{rows}")), &kept.map(|name| (name, 0.2)));
}

#[test]
fn a_subtotal_is_known_by_a_label_in_any_column() {
    assert_weights(&read(",Ticker,Value\n,A,3\nSector total,,7\n,B,1\n"), &THREE_TO_ONE);
    assert_weights(
        &read("Symbol,Description,Price,Value\nA,Alder,9,3\nB,Birch,9,1\nAccount Total,--,--,4\n"),
        &THREE_TO_ONE,
    );
}

#[test]
fn a_doubt_comes_with_the_filter_that_settles_it() {
    let file = "Ticker,Name,Weight\nA,Alder,3\nB,Birch,1\nF,Example World ETF,2\n,,6\n";
    read(file).assert_says(&["Ticker!=F"]);
    assert_weights(&read_with(file, &["--filter", "Ticker!=F"]), &THREE_TO_ONE);
}

#[test]
fn every_row_of_a_weights_file_is_a_security() {
    let header = "id,name,country,sector,parent_weight,weight,factor,Weight,Asset Class\n";
    let ran = read(format!("{header}TOTAL,,,,0.5,0.5,1,9,\nUSD,USD CASH,,,0.25,0.25,1,2,Cash\n-,,,,0.25,0.25,1,4,\n"));
    let weights: Vec<_> = ran.table().numbers("id", "weight").into_values().collect();
    assert_eq!(weights, [0.25, 0.5, 0.25]);
}
