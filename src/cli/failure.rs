//! How a command can fail.

use crate::import::ImportError;
use crate::model::{NoIndex, ParamError};

/// Why a command did not succeed; each has its own exit status.
pub enum Failure {
    /// Bad input, or the rules give no index.
    Input(String),
    Usage(String),
    /// With `--strict`: an index was made, but a limit is unmet.
    Strict,
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Self::Input(message)
    }
}

impl From<ImportError> for Failure {
    fn from(error: ImportError) -> Self {
        Self::Input(error.to_string())
    }
}

impl From<NoIndex> for Failure {
    fn from(error: NoIndex) -> Self {
        Self::Input(error.to_string())
    }
}

impl From<ParamError> for Failure {
    fn from(error: ParamError) -> Self {
        Self::Usage(format!("{error}."))
    }
}

pub type Done = Result<(), Failure>;
