//! What the window remembers between runs. Losing it loses no work.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::analysis::compare::Fund;
use crate::export::pro_forma::ProForma;
use crate::export::weights::Format;
use crate::import::ReadOptions;

const RECENT_FILES: usize = 10;

/// How to read a file, by the layout of its headers.
pub type Mappings = BTreeMap<String, ReadOptions>;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    /// Newest first.
    pub recent: Vec<PathBuf>,
    /// Where a file was last opened or written.
    last_folder: Option<PathBuf>,
    pub weights_format: Format,
    pub pro_forma: ProForma,
    /// For trade lists.
    pub fund: Fund,
    pub mappings: Mappings,
    /// Outside a presentation, which has its own.
    pub zoom: f32,
}

impl Default for Preferences {
    fn default() -> Self {
        Self {
            recent: Vec::new(),
            last_folder: None,
            weights_format: Format::default(),
            pro_forma: ProForma::default(),
            fund: Fund::default(),
            mappings: Mappings::new(),
            zoom: 1.0,
        }
    }
}

impl Preferences {
    pub fn note_recent(&mut self, path: &Path) {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
        self.note_folder(&path);
        self.recent.retain(|own| *own != path);
        self.recent.insert(0, path);
        self.recent.truncate(RECENT_FILES);
    }

    pub fn note_folder(&mut self, file: &Path) {
        let folder = std::path::absolute(file).ok().and_then(|file| Some(file.parent()?.to_path_buf()));
        // On Windows the real path has a prefix that people do not know.
        self.last_folder = folder.map(|own| own.canonicalize().ok().filter(|_| cfg!(unix)).unwrap_or(own));
    }

    /// Where a file dialog starts.
    pub fn folder(&self) -> PathBuf {
        let last = self.last_folder.clone().filter(|folder| folder.is_dir());
        // Started from a menu, the working folder may be the root or the program's own.
        let working = || std::env::current_dir().ok().filter(|folder| folder.parent().is_some());
        last.or_else(working).or_else(std::env::home_dir).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use eframe::Storage;

    use super::*;

    /// As release 0.1 wrote them.
    const OLD: &str = r#"(recent:["/data/fund.csv"],last_folder:Some("/data"),weights_format:(decimals:4,dialect:(
        separator:Semicolon,decimal_comma:true,percent:true)),mappings:{"code|size":(columns:{float_mcap:"Size"})},zoom:1.25)"#;

    struct Stored;

    impl Storage for Stored {
        fn get_string(&self, _: &str) -> Option<String> {
            Some(OLD.into())
        }

        fn set_string(&mut self, _: &str, _: String) {}

        fn remove_string(&mut self, _: &str) {}

        fn flush(&mut self) {}
    }

    #[test]
    fn the_preferences_of_the_first_release_still_load() {
        let own: Preferences = eframe::get_value(&Stored, "").unwrap();
        assert_eq!((own.recent.len(), own.zoom, own.weights_format.decimals), (1, 1.25, 4));
        assert!(own.weights_format.dialect.percent && !own.weights_format.dialect.byte_order_mark);
        assert_eq!(own.mappings["code|size"].columns[&crate::model::Field::FloatMcap], "Size");
    }
}
