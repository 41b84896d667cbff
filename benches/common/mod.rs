//! What the benchmarks share.

use tempfile::NamedTempFile;

const SAMPLE: &str = include_str!("../../sample_data/snapshot.csv");
/// The sample's first columns, which must differ between its copies: id, name, issuer and group.
const NAMING_COLUMNS: usize = 4;

/// The sample with all its columns, copied under new names and at new sizes.
pub fn sample_grown_to(rows: usize) -> NamedTempFile {
    let mut sample = csv::Reader::from_reader(SAMPLE.as_bytes());
    let headers = sample.headers().unwrap().clone();
    let value = headers.iter().position(|header| header == "float_mcap").unwrap();
    let records: Vec<_> = sample.records().map(Result::unwrap).collect();
    let mut writer = csv::Writer::from_writer(NamedTempFile::new().unwrap());
    let mut random = fastrand::Rng::with_seed(1);
    writer.write_record(&headers).unwrap();
    for row in 0..rows {
        let cells = records[row % records.len()].iter().enumerate().map(|(column, cell)| match column {
            ..NAMING_COLUMNS => format!("{cell}-{}", row / records.len()),
            _ if column == value => format!("{:.0}", cell.parse::<f64>().unwrap() * (0.5 + random.f64())),
            _ => cell.into(),
        });
        writer.write_record(cells).unwrap();
    }
    writer.into_inner().unwrap()
}
