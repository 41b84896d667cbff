//! Columns and tables whose headers are on no list.

use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1254};
use indexlab::{Date, Snapshot};

use super::{THREE_TO_ONE, assert_same, assert_weights, read, read_with};
use crate::support::Scratch;

const SIZES: [(&str, f64); 3] = [("ALD", 0.5), ("BIR", 0.3), ("CED", 0.2)];

#[test]
fn the_words_of_a_header_serve_in_any_language_and_code_page() {
    let files = [
        (SHIFT_JIS, "コード,銘柄名,指数に占めるウエイト", "榛の木銀行"),
        (GBK, "成份券代码Code,成份券名称,权重(%)weight", "桤木银行"),
        (BIG5, "證券代號,證券名稱,市值比重", "赤楊銀行"),
        (EUC_KR, "종목코드,종목명,편입비중", "오리은행"),
        (WINDOWS_1251, "Код,Наименование,Вес в индексе", "Ольха Банк"),
        (WINDOWS_1254, "Hisse Kodu,Şirket Adı,Endeks Ağırlığı", "Kızılağaç"),
    ];
    for (encoding, header, name) in files {
        let ran = read(encoding.encode(&format!("{header}\nALD,{name},5\nBIR,Birch,3\nCED,Cedar,2\n")).0);
        assert_weights(&ran, &SIZES);
        assert_eq!(ran.table().0[0]["name"], name);
    }
}

#[test]
fn a_few_names_are_enough_to_tell_the_code_page() {
    for (encoding, name) in [(WINDOWS_1254, "Kızılağaç"), (BIG5, "赤楊銀行"), (SHIFT_JIS, "榛の木電機")] {
        assert_eq!(read(encoding.encode(&format!("id,name,weight\nA,{name},1\n")).0).table().0[0]["name"], name);
    }
}

#[test]
fn the_cells_alone_serve_where_the_headers_say_nothing() {
    let ran = read(
        "Zork;Blip;Quux;Frob;Grue;Snee\n\
         Alder Oyj;XS0000000017;Suomi;200;25;5000\nBirch AB;XS0000000025;Sverige;250;12;3000\nCedar ASA;XS0000000033;Norge;50;40;2000\n",
    );
    assert_same(&ran.table().numbers("country", "weight"), &[("Suomi", 0.5), ("Sverige", 0.3), ("Norge", 0.2)]);
    assert_eq!([&ran.table().0[0]["id"], &ran.table().0[0]["name"]], ["XS0000000017", "Alder Oyj"]);
    ran.assert_says(&["\"Snee\" as float_mcap (a product of two columns)"]);
}

#[test]
fn figures_that_total_a_whole_are_the_weights() {
    assert_weights(&read("Zork,Blip,Quux\nALD,12.5,50\nBIR,7.25,30\nCED,31.5,20\n"), &SIZES);
    assert_weights(&read("ALD,0.5\nBIR,0.3\nCED,0.2\n"), &SIZES);
}

#[test]
fn a_size_that_is_not_clear_is_asked_for_with_the_flags_to_add() {
    let file = "Ticker,Capped wt,Uncapped wt\nALD,40,50\nBIR,35,30\nCED,25,20\n";
    read(file).assert_refused(1, &["--map \"weight=Capped wt\" or --map \"weight=Uncapped wt\""]);
    assert_weights(&read_with(file, &["--map", "weight=Uncapped wt"]), &SIZES);
    for header in ["Hinta", "Day change", "Volume"] {
        read(format!("Ticker,{header}\nALD,12\nBIR,170\nCED,31\n")).assert_refused(1, &["no column clearly gives"]);
    }
}

#[test]
fn the_value_traded_is_no_size() {
    let file = "Symbol,Last,Volume,Value\nALD,10,700,7000\nBIR,20,110,2200\nCED,5,300,1500\n";
    read(file).assert_refused(1, &["no column clearly gives"]);
}

#[test]
fn price_times_shares_is_a_size_in_one_currency_only() {
    assert_weights(&read("TIC,SHROUT,PRC\nALD,50,10\nBIR,100,-3\nCED,25,8\n"), &SIZES);
    assert_weights(&read("Ticker,Shares,Price,Free float\nALD,100,10,0.5\nBIR,100,3,1\nCED,100,8,0.25\n"), &SIZES);
    read("Ticker,Shares,Price,Ccy\nALD,50,10,EUR\nBIR,100,3,JPY\n").assert_refused(1, &["several currencies"]);
}

#[test]
fn the_funds_own_code_is_not_the_securities() {
    assert_weights(&read("Ticker,HoldingsTicker,Weight\nFUND,ALD,5\nFUND,BIR,3\nFUND,CED,2\n"), &SIZES);
}

#[test]
fn an_inferred_column_never_changes_ids_that_known_headers_give() {
    let ran = read("Name,StockTkr,Weight\nA,ALD,3\nB,BIR,1\n");
    ran.assert_says(&["\"StockTkr\" as ticker"]);
    assert_weights(&ran, &THREE_TO_ONE);
}

#[test]
fn an_inferred_column_still_answers_to_its_header() {
    let file = "id,weight,Setor\nA,6,Materiais\nB,2,Materiais\nC,2,Saúde\n";
    let ran = read_with(file, &["--set", "column_cap.column=Setor", "--set", "column_cap.max=60%"]);
    assert_weights(&ran, &[("A", 0.45), ("B", 0.15), ("C", 0.4)]);
}

#[test]
fn icb_codes_are_not_taken_for_gics() {
    let sectors = |file: &str| read(file).table().0.iter().map(|row| row["sector"].clone()).collect::<Vec<_>>();
    assert_eq!(
        sectors("id,weight,Sector\nA,3,551020\nB,2,303020\nC,1,502060\n"),
        ["Materials", "Financials", "Industrials"]
    );
    assert_eq!(sectors("id,weight,Sector\nA,3,551020\nB,1,303020\n"), ["551020", "303020"]);
    assert_eq!(sectors("id,weight,Industry\nA,3,Technology\nB,1,Utilities\n"), ["Technology", "Utilities"]);
}

#[test]
fn the_date_is_found_under_any_label() {
    for file in [
        "Creation_Date,id,weight\n20250630,A,3\n20250630,B,1\n",
        "2025年6月30日現在\nid,weight\nA,1\n",
        "id,Weight 30/06/2025\nA,1\n",
    ] {
        assert_eq!(Snapshot::parse(file).unwrap().as_of(), Some(Date::constant(2025, 6, 30)), "{file}");
    }
    assert_eq!(Snapshot::parse("id,weight,Maturity\nA,3,2025-06-30\nB,1,2025-06-30\n").unwrap().as_of(), None);
}

#[test]
fn other_shapes_of_table_give_the_same_list() {
    let files = [
        "Security,Market\nTicker,Value\nALD,5\nBIR,3\nCED,2\n",
        "Code,Weight,,Code,Weight\nALD,5,,CED,2\nBIR,3,,,\n",
        "Ticker   Weight\n------   ------\nALD      50%\nBIR      30%\nCED      20%\n",
        ",2025-05-30,2025-06-30\nALD,0.1,0.5\nBIR,0.2,0.3\nCED,0.7,0.2\n",
        "Date,ALD,BIR,CED,DAM,ELM\n2025-05-30,0.2,0.2,0.2,0.2,0.2\n2025-06-30,0.5,0.3,0.2,0,\n",
        "Name,Weight\nEnergy,100\n\nTkr,Wt\nALD,50\nBIR,30\nCED,20\n",
    ];
    files.into_iter().for_each(|file| assert_weights(&read(file), &SIZES));
}

#[test]
fn junk_stops_the_run_once_a_step_reads_its_column() {
    let file = "id,country,float_mcap,atvr_12m,low_foreign_room\nA,Kenya,3,0.5,no\nB,Oman,1,0.5,maybe\n";
    assert_weights(&read(file), &THREE_TO_ONE);
    let ran = Scratch::with([("in.csv", file)]).run("run fm100 --snapshot in.csv");
    ran.assert_refused(1, &["error: ", "line 3", "\"maybe\"", "--map low_foreign_room="]);
}

#[test]
fn a_share_of_each_company_is_no_weight() {
    assert_weights(&read("Kod;Värde;Andel\nALD;500;2%\nBIR;300;9%\nCED;200;4%\n"), &SIZES);
}

#[test]
fn an_index_file_is_read_by_the_columns_that_make_a_whole() {
    // "Weighting" is the free float, and the first market value is before it.
    let ran = read(
        "Ticker,Weighting,Mkt Cap (USD) before float,Mkt Cap (USD) after float,% Wt Index,GICS Code\n\
         ALD,100%,500,500,50%,40101010\nBIR,60%,500,300,30%,10102010\nCED,80%,250,200,20%,40101010\n",
    );
    assert_weights(&ran, &SIZES);
    assert_eq!(ran.table().0[1]["sector"], "10102010");
}

#[test]
fn a_brokers_type_of_account_is_no_asset_class() {
    assert_weights(&read("Symbol,Current Value,Type\nALD,$500,Cash\nBIR,$300,Margin\nCED,$200,Cash\n"), &SIZES);
}

#[test]
fn a_second_row_may_divide_some_of_the_headers() {
    let ran = read(
        "Kode,Nama,Jumlah,,Bobot,\n,,Pra,Pasca,Pra,Pasca\nALD,Alder,7,8,50%,50%\nBIR,Birch,9,9,30%,30%\nCED,Cedar,4,5,20%,20%\n",
    );
    assert_weights(&ran, &SIZES);
}

#[test]
fn a_printed_table_may_have_a_title_with_gaps() {
    let text = "Example   14 March 2024\n\nTicker  Name        Weight\nALD     Alder Bank      50\nBIR     Birch           30\nCED     Cedar           20\n";
    assert_weights(&read(text), &SIZES);
}

#[test]
fn records_under_their_tickers_are_found_beside_an_excerpt_of_them() {
    let records =
        |count| (0..count).map(|n| format!(r#""S{n}":{{"Code":"S{n}","Weight":5}}"#)).collect::<Vec<_>>().join(",");
    let ran = read(format!(r#"{{"Top_10_Holdings":{{{}}},"Holdings":{{{}}}}}"#, records(10), records(20)));
    assert_eq!(ran.table().0.len(), 20);
}

#[test]
fn columns_that_only_look_like_a_ticker_or_a_country_are_not_taken_for_one() {
    let rows = ["Alder", "Birch", "Cedar", "Elm", "Fir"]
        .iter()
        .zip(1..)
        .map(|(name, n)| format!("XS000000000{n},{name},COM,{},20\n", 7_u32.pow(n)));
    let ran =
        read(format!("ISIN,Name,Cl,NumberOfShare,Weight\n{},Capital Cash Ledger,,5,1\n", rows.collect::<String>()));
    assert_eq!((ran.table().0.len(), ran.table().0[0]["country"].as_str()), (5, ""));
    ran.assert_says(&["1 row of cash"]);
}

#[test]
fn a_table_may_be_one_row_with_no_header_above_its_closing_facts() {
    assert_weights(&read("ALD,Alder Bank,Peru,Energy,100\n\nHoldings,1\n"), &[("ALD", 1.0)]);
}
