//! The options that say how to read files.

use std::path::Path;

use clap::{Args, ValueEnum};

use super::values::pair;
use crate::import::{self, DateOrder, Decimal, Filter, ImportError, ReadOptions, Scale, Source};
use crate::model::Field;

fn field_and_text(text: &str) -> Result<(Field, String), String> {
    let (key, value) = pair(text)?;
    let known = || {
        format!(
            "\"{key}\" is not one of our columns: {}",
            Field::ALL.iter().map(|field| field.key()).collect::<Vec<_>>().join(", ")
        )
    };
    Ok((Field::from_key(&key.to_lowercase()).ok_or_else(known)?, value))
}

fn field_and_unit(text: &str) -> Result<(Field, Scale), String> {
    let (field, unit) = field_and_text(text)?;
    Ok((
        field,
        Scale::from_str(&unit, true)
            .map_err(|_| "the unit must be fraction, percent, thousands, millions or billions")?,
    ))
}

#[derive(Args)]
#[command(next_help_heading = "Reading files")]
pub struct Reading {
    /// Read one of our columns from this header, as in "float_mcap=Market Cap"
    #[arg(long, value_name = "COLUMN=HEADER", value_parser = field_and_text)]
    pub map: Vec<(Field, String)>,
    /// The unit of a column's bare numbers: fraction, percent, thousands, millions or billions
    #[arg(long, value_name = "COLUMN=UNIT", value_parser = field_and_unit)]
    pub unit: Vec<(Field, Scale)>,
    /// Keep only some rows of the snapshot, as in "Country=Brazil|Chile" or "Market Cap>=1bn"
    #[arg(long, value_name = "CONDITION")]
    pub filter: Vec<Filter>,
    /// The snapshot's sheet in a workbook
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
    /// The code page of files that are not Unicode, such as windows-1250
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
    /// The decimal mark, where a file leaves it open
    #[arg(long)]
    pub decimal: Option<Decimal>,
    /// The order of day and month, where a file leaves it open
    #[arg(long)]
    pub date_order: Option<DateOrder>,
}

impl Reading {
    /// The options that hold for every file.
    fn apply_conventions(&self, options: &mut ReadOptions) {
        options.encoding = self.encoding.clone().or(options.encoding.take());
        options.decimal = self.decimal.or(options.decimal);
        options.dates = self.date_order.or(options.dates);
        options.units.extend(self.unit.iter().copied());
    }

    pub fn open(&self, path: &Path) -> Result<Source, ImportError> {
        let mut source = Source::open(path)?;
        self.apply_conventions(&mut source.options);
        Ok(source)
    }

    pub fn for_snapshot(&self, mut options: ReadOptions) -> ReadOptions {
        self.apply_conventions(&mut options);
        options.sheet = self.sheet.clone().or(options.sheet);
        options.filters.extend(self.filter.iter().cloned());
        options.columns.extend(self.map.iter().cloned());
        options
    }

    /// Gives a further table of securities the mappings whose headers it has.
    pub fn map_where_found(&self, source: &mut Source) {
        for (field, header) in &self.map {
            if import::securities::has_header(source, header) {
                source.options.columns.insert(*field, header.clone());
            }
        }
    }

    /// A mapping goes to each table of securities that has its header. If none has, the first gets it, and says so.
    pub fn map_among(&self, sources: &mut [&mut Source]) {
        for (field, header) in &self.map {
            let is_alone = sources.len() == 1;
            let mut owners: Vec<_> =
                sources.iter().map(|source| !is_alone && import::securities::has_header(source, header)).collect();
            if !owners.contains(&true) {
                owners[0] = true;
            }
            sources
                .iter_mut()
                .zip(owners)
                .filter(|(_, owns)| *owns)
                .for_each(|(source, _)| _ = source.options.columns.insert(*field, header.clone()));
        }
    }

    /// Applies the options to a snapshot and the other tables of securities.
    pub fn apply<'a>(&self, snapshot: &'a mut Source, others: impl Iterator<Item = &'a mut Source>) {
        let columns = snapshot.options.columns.clone();
        snapshot.options = ReadOptions { columns, ..self.for_snapshot(snapshot.options.clone()) };
        self.map_among(&mut std::iter::once(snapshot).chain(others).collect::<Vec<_>>());
    }
}
