//! A snapshot with its place in time.

use jiff::civil::Date;

use crate::model::{Field, NoIndex, Outcome, Snapshot};

#[derive(Clone, Debug)]
pub struct Dated {
    pub date: Date,
    pub snapshot: Snapshot,
}

impl Dated {
    /// Done after reading, as a price may be all that tells two lines of one stock apart.
    pub fn forget_prices(&mut self) {
        let mut draft = self.snapshot.to_draft();
        draft.columns.retain(|column| column.field != Some(Field::Price));
        draft.unvalued.iter_mut().for_each(|listed| listed.price = f64::NAN);
        self.snapshot = draft.finish();
    }
}

/// A column of prices that could not be read is no reason to drift by market value in silence.
pub fn check_prices(snapshots: &[Dated]) -> Outcome {
    let fault = |dated: &Dated| {
        Some(format!("The prices of {} cannot be used. {}", dated.date, dated.snapshot.fault(Field::Price)?))
    };
    snapshots.iter().find_map(fault).map_or(Ok(()), |fault| Err(NoIndex::Rules(fault)))
}
