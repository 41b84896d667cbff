//! The library's entry points.

use std::path::Path;

use crate::import::{ImportError, Source, indicators, prices, securities};
use crate::methodology::own;
use crate::model::prices::PriceHistory;
use crate::model::{Context, CurrentIndex, Indicators, NoIndex, ParamError, Params, Review, Snapshot};

/// Runs the methodology of `params`. The same inputs always give the same index.
///
/// # Errors
/// If a step lacks its column, or the rules cannot be met. A limit that is merely unmet is reported in the review.
pub fn review(snapshot: &Snapshot, params: &Params, context: &Context) -> Result<Review, NoIndex> {
    let current = context.current.as_ref().map(|current| snapshot.aligned(current));
    crate::methodology::review(snapshot, params, &Context { current, ..context.clone() }).map_err(|why| match why {
        NoIndex::Conflict(conflict) => NoIndex::Rules(conflict.to_string()),
        why => why,
    })
}

impl Params {
    /// A built-in methodology or an entry of the gallery, such as `equal-weight`, at its defaults.
    pub fn named(name: &str) -> Option<Self> {
        own::named(name)
    }

    /// Reads the text of a methodology file.
    ///
    /// ```
    /// # fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// let mut params = indexlab::Params::parse("[[step]]\nname = 'largest'\ntype = 'select'\ncount = 50")?;
    /// params.set("largest.count", "40")?;
    /// # Ok(())
    /// # }
    /// ```
    ///
    /// # Errors
    /// If it has a fault. The error names the line and the remedy.
    pub fn parse(text: &str) -> Result<Self, ParamError> {
        own::parse("methodology", text).map_err(|fault| ParamError(fault.to_string()))
    }
}

macro_rules! readable {
    ($type:ty, $read:path) => {
        impl $type {
            /// Reads a file in any format that the program opens.
            ///
            /// # Errors
            /// If it cannot be read. The error names the line, the column and the remedy.
            pub fn open(path: impl AsRef<Path>) -> Result<Self, ImportError> {
                Ok($read(&Source::open(path.as_ref())?)?.0)
            }

            /// Reads a table held in text, such as CSV.
            ///
            /// # Errors
            /// As for `open`.
            pub fn parse(text: &str) -> Result<Self, ImportError> {
                Ok($read(&Source::text("table", text))?.0)
            }
        }
    };
}

readable!(Snapshot, securities::read_snapshot);
readable!(CurrentIndex, securities::read_current);
readable!(Indicators, indicators::read);
readable!(PriceHistory, prices::read);
