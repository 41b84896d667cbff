//! The data that every other layer speaks in. No I/O and no window.

mod capping;
mod column;
mod context;
mod country;
mod current;
pub(crate) mod dates;
mod draft;
mod event;
mod field;
mod indicators;
mod last_used;
mod limit;
mod methodology;
mod param;
mod params;
mod partition;
mod review;
mod run;
mod sector;
mod snapshot;
mod step;
mod unit;
mod vocabulary;

pub use context::{Context, ReviewKind};
pub use current::CurrentIndex;
pub use indicators::Indicators;
pub use limit::Limit;
pub use methodology::Methodology;
pub use params::{ParamError, Params};
pub use review::{Constituent, NoIndex, Review};
pub use snapshot::Snapshot;

pub(crate) use capping::{Bound, Capping, Move, MoveKind, Receivers, Relaxation, Side, Spread};
pub(crate) use column::{Column, ColumnData, Labels, LabelsBuilder, UNCLASSIFIED};
pub(crate) use context::Progress;
pub(crate) use country::Country;
pub(crate) use current::{Holding, QUALIFIER, Standing};
pub(crate) use draft::Draft;
pub(crate) use event::{Event, EventKind};
pub(crate) use field::{Field, FieldKind};
pub(crate) use indicators::{Indicator, Observation};
pub(crate) use limit::{LimitStatus, LimitTest, Scope};
pub(crate) use methodology::{EventRules, Fallback, Need, Preset, Schedule, Section, SpinOff};
pub(crate) use param::{Choice, ColumnName, Countries, Number, Param, ParamKind, Switch, Value};
pub(crate) use partition::Partition;
pub(crate) use review::{Fact, Missing, Score, State};
pub(crate) use run::{Outcome, Run, normalise};
pub(crate) use sector::{EsgRating, Market, Sector, Segment};
pub(crate) use snapshot::Grouping;
pub(crate) use step::{Band, Check, Comparison, CountryTest, CountryVerdict, Picture, Rule, Step};
pub(crate) use unit::{Unit, capitalised, counted, listed, percent, points, trimmed};
pub(crate) use vocabulary::{Vocabulary, Word, fold, looks_like_formula, words};

/// The allowance for floating point at every boundary.
pub(crate) const EPSILON: f64 = 1e-12;
