//! The window.

pub fn open_window(_files: Vec<std::path::PathBuf>) -> Result<(), String> {
    Err("it is not built yet.".into())
}
