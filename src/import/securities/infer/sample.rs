//! What a column's header and a sample of its cells show.

use foldhash::HashSet;

use crate::import::cues::Cues;
use crate::import::number;
use crate::import::table::Table;

const SIZE: usize = 200;

pub struct Sample<'a> {
    pub column: usize,
    pub header: &'a str,
    pub cues: Cues,
    /// The cells that are not empty.
    pub texts: Vec<&'a str>,
    pub distinct: usize,
    /// The share of the rows that have a cell here.
    pub fullness: f64,
    /// By sampled row, with NaN for none. Empty unless nearly all of its cells are numbers.
    pub numbers: Vec<f64>,
}

/// One for each column, from rows spread over the table. Sparse rows, such as footers and totals, are passed over.
pub fn samples<'a>(table: &'a Table) -> Vec<Sample<'a>> {
    let grid = &table.grid;
    let spread = table.rows.iter().step_by(table.rows.len() / SIZE + 1);
    let mut rows: Vec<_> = spread.map(|&row| (row, grid.filled(row).count())).collect();
    let mut widths: Vec<_> = rows.iter().map(|(_, width)| *width).collect();
    widths.sort_unstable();
    rows.retain(|(_, width)| width * 2 > widths[widths.len() / 2]);
    let rows: Vec<_> = rows.into_iter().map(|(row, _)| row).collect();

    let sample = |(column, header): (usize, &'a str)| {
        let texts: Vec<_> =
            rows.iter().map(|&row| grid.cell(row, column)).filter(|text| !number::is_missing(text)).collect();
        let second = table.units_row.map_or("", |row| grid.cell(row, column));
        let mut sample = Sample {
            column,
            header,
            cues: Cues::of(header).with(Cues::of(second)),
            distinct: texts.iter().collect::<HashSet<_>>().len(),
            fullness: texts.len() as f64 / rows.len().max(1) as f64,
            texts,
            numbers: Vec::new(),
        };
        if sample.mostly(0.75, number::is_number) {
            sample.numbers = likely_numbers(table, &rows, column);
        }
        sample
    };
    table.headers().into_iter().enumerate().map(sample).collect()
}

/// Never fails, where reading the column in earnest might: NaN stands for whatever is no number.
pub fn likely_numbers(table: &Table, rows: &[usize], column: usize) -> Vec<f64> {
    let cells: Vec<_> = rows.iter().map(|&row| table.written(row, column).readings).collect();
    let side = cells.iter().find_map(|cell| cell.evidence()).or_else(|| {
        let open = cells.iter().find(|cell| cell.is_ambiguous())?;
        let stated = table.source.options.decimal.map(|decimal| decimal as usize);
        stated.or_else(|| table.decimal_evidence()).or(Some(usize::from(open.0[1] < open.0[0])))
    });
    cells.iter().map(|cell| cell.0[side.unwrap_or(0)].unwrap_or(f64::NAN)).collect()
}

impl Sample<'_> {
    /// Whether at least this share of its cells pass. It stops as soon as too many have failed.
    pub fn mostly(&self, share: f64, passes: impl Fn(&str) -> bool) -> bool {
        let may_fail = ((1.0 - share) * self.texts.len() as f64 + 1e-9) as usize;
        !self.texts.is_empty() && self.texts.iter().filter(|text| !passes(text)).nth(may_fail).is_none()
    }

    pub fn share(&self, passes: impl Fn(&str) -> bool) -> f64 {
        self.texts.iter().filter(|text| passes(text)).count() as f64 / self.texts.len().max(1) as f64
    }

    pub fn is_numeric(&self) -> bool {
        !self.numbers.is_empty()
    }

    pub fn values(&self) -> impl Iterator<Item = f64> + Clone {
        self.numbers.iter().copied().filter(|value| !value.is_nan())
    }

    /// From near 0 for one text throughout to 1 for no repeats.
    pub fn variety(&self) -> f64 {
        self.distinct as f64 / self.texts.len().max(1) as f64
    }

    pub fn is_constant(&self) -> bool {
        self.distinct == 1 && self.texts.len() > 1
    }
}
