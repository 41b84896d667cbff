use jiff::civil::Date;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::number::{self, Readings};
use super::{FileKind, Source, date, kind_of, securities, share_classes};
use crate::model::{Country, Progress};

fn config() -> ProptestConfig {
    ProptestConfig { cases: 512, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

fn grouped(whole: u64, mark: &str) -> String {
    if whole < 1000 { whole.to_string() } else { format!("{}{mark}{:03}", grouped(whole / 1000, mark), whole % 1000) }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn a_written_number_is_read_back_in_its_convention(
        whole in prop_oneof![0..2000_u64, 0..1_000_000_000_000_u64],
        part in "[0-9]{0,4}",
        (side, thousands) in select(&[(0, ""), (0, ","), (0, "'"), (0, " "), (1, ""), (1, "."), (1, "\u{a0}")][..]),
        (before, after, times) in select(&[
            ("", "", 1.0), ("-", "", -1.0), ("(", ")", -1.0), ("$", "", 1.0), ("-$", "", -1.0), ("($", ")", -1.0),
            ("", " €", 1.0), ("", " %", 0.01), ("(", "%)", -0.01), ("USD ", "bn", 1e9), ("+", " Mio.", 1e6),
        ][..]),
    ) {
        let decimal = if part.is_empty() { "" } else { [".", ","][side] };
        let text = format!("{before}{}{decimal}{part}{after}", grouped(whole, thousands));
        let wanted = format!("{whole}.{part}0").parse::<f64>()? * times;
        let got = number::parse(&text).readings.0[side];
        prop_assert!(got.is_some_and(|got| (got - wanted).abs() <= 1e-15 * wanted.abs()), "{text}: {got:?}");
    }

    #[test]
    fn any_text_is_a_finite_number_or_none(text in "[-+0-9.,' ()%$€eEkbnNaif\u{a0}−]{0,12}") {
        let Readings(values) = number::parse(&text).readings;
        prop_assert!(values.into_iter().flatten().all(f64::is_finite));
        prop_assert!(number::plain_decimal(&text).is_none_or(|(value, _)| values[0] == Some(value)));
        prop_assert!(values == [None, None] || text.contains(|c: char| c.is_ascii_digit()) && !number::is_missing(&text));
    }

    #[test]
    fn a_written_date_is_read_back_alone_and_in_a_title(
        (year, month, day) in (1950..2050_i16, 1..=12_i8, 1..=28_i8),
        (side, format) in select(&[(0, "%F"), (0, "%d.%m.%Y"), (0, "%d/%m/%y"), (1, "%-m/%-d/%Y"), (0, "%d-%b-%y"), (1, "%B %-d, %Y")][..]),
    ) {
        let date = Date::new(year, month, day)?;
        let text = date.strftime(format).to_string();
        prop_assert_eq!(date::parse(&text).0[side], Some(date));
        prop_assert_eq!(date::in_text(&format!("Holdings as of {text} (close)")).0[side], Some(date));
    }
}

#[test]
fn a_file_is_told_by_its_headers() {
    let kind = |text| kind_of(&Source::text("table", text));
    assert_eq!(kind("country,indicator,year,value\n"), FileKind::Indicators);
    assert_eq!(kind("date,type,id,other_id,share\n"), FileKind::Events);
    assert_eq!(kind("Date,Type,Ticker,Weight\n"), FileKind::Securities);
}

#[test]
fn the_title_gives_the_funds_name() {
    for title in ["Holdings details\n\nExample World ETF", "Nom du fonds :;Example World ETF\nDevise;EUR"] {
        let (snapshot, _) =
            securities::read_snapshot(&Source::text("table", &format!("{title}\nid;weight\nA;1\n"))).unwrap();
        assert_eq!(snapshot.title(), Some("Example World ETF"));
    }
}

#[test]
fn share_classes_are_offered_within_a_country() {
    let text = "Ticker,Name,Country,Weight\nA,ALDER INC CLASS A,US,5\nB,ALDER INC CLASS C,US,4\nC,ALDER PLC,GB,3\nD,ALDER BANK,US,2\n\
        E,OLEO DO SUL PREF SA,BR,1.9\nF,OLEO DO SUL SA SULOLEO,BR,1.8\nG,ELM SHELL CORP,US,1.2\nH,ELM SHELL CORP III,US,1.1\n";
    let (snapshot, _) = securities::read_snapshot(&Source::text("table", text)).unwrap();
    let found: Vec<_> = share_classes::likely(&snapshot).into_iter().map(|own| (own.issuer, own.rows)).collect();
    assert_eq!(found, [("ALDER".into(), vec![0, 1]), ("OLEO DO SUL".into(), vec![4, 5])]);
}

#[test]
fn a_failed_read_keeps_a_preview_to_correct_the_mapping_in() {
    let error = securities::read_snapshot(&Source::text("table", "Title\nKey,Size\nA,3\n")).unwrap_err();
    let preview = error.preview.unwrap();
    assert_eq!((preview.header_line, preview.layout().as_str()), (Some(2), "key|size"));
    assert_eq!(preview.rows, [(3, vec!["A".into(), "3".into()])]);
}

#[test]
fn a_cancelled_load_stops() {
    let progress = Progress::default();
    progress.cancel();
    let source = Source::text("table", &"id,weight\n".repeat(5000)).watched_by(&progress);
    assert!(securities::read_snapshot(&source).unwrap_err().to_string().contains("cancelled"));
}

#[test]
fn a_source_keeps_its_bytes_until_it_is_reloaded() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let source = Source::open(file.path()).unwrap();
    assert!(!source.has_changed_on_disk());
    std::fs::write(&file, "new").unwrap();
    file.as_file().set_modified(std::time::UNIX_EPOCH).unwrap();
    assert!(source.has_changed_on_disk() && source.bytes().is_empty());
    assert_eq!(source.reloaded().unwrap().bytes(), b"new");
}

#[test]
fn countries_are_known_by_their_everyday_names() {
    let lines = [
        "Ivory Coast|Elfenbeinküste|Costa de Marfil",
        "Saudi Arabia|Saudi-Arabien|Arabie saoudite|Arabia Saudita|Arabia Saudí",
        "South Africa|Südafrika|Afrique du Sud|Sudafrica|Sud Africa|Sudáfrica",
        "United Kingdom|Ver. Königreich|Grossbritannien|United Kingdom of Great Britain and Northern Ireland",
        "United States|USA|Ver. Staaten|Stati Uniti d'America|États-Unis d'Amérique|Estados Unidos de América",
        "Korea|Republik Korea|République de Corée|Repubblica di Corea|República de Corea|Korea, Republic of (South Korea)",
        "Russia|Fédération de Russie|Federazione Russa|Federación de Rusia|Russian Fed.",
        "China|Volksrepublik China|People's Republic of China",
        "Qatar|Katar|Catar",
        "Cayman Islands|Kaimaninseln|Cayman-Inseln|Îles Caïmans|Isole Cayman|Islas Caimán",
        "Bangladesh|Bangladesch|Bangladés",
        "Kazakhstan|Kasachstan|Kazakistan|Kazajistán",
        "Bahrain|Bahreïn|Baréin",
        "Mauritius|Île Maurice|Maurice|Mauricio",
        "Macao|Macau",
        "Slovakia|Slovak Republic",
    ];
    let is_amiss = |(first, name): &(&str, &str)| {
        !Country::named(name).is_known() || Country::named(name) != Country::named(first)
    };
    let names = lines.iter().flat_map(|line| line.split('|').map(|name| (line.split('|').next().unwrap(), name)));
    assert_eq!(names.filter(is_amiss).collect::<Vec<_>>(), []);
}
