//! Imports run one way, down the table of layers in the docs.

use std::fs::read_to_string;
use std::path::{Path, PathBuf};

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

#[test]
fn a_layer_imports_only_from_those_below_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let page = read_to_string(root.join("docs/architecture.md")).unwrap();
    let table = page.lines().skip_while(|line| !line.starts_with("| `src/`")).skip(2);
    let layers: Vec<_> = table.map_while(|line| line.split('`').nth(1)).collect();
    let is_test =
        |file: &PathBuf| file.strip_prefix(root).unwrap().with_extension("").iter().any(|part| part == "tests");
    for file in files_under(&root.join("src")).into_iter().filter(|file| !is_test(file)) {
        let Some(layer) = file.strip_prefix(root.join("src")).unwrap().parent().unwrap().iter().next() else {
            continue;
        };
        let place = layers.iter().position(|own| *own == layer).expect("every folder is in the table");
        let code = read_to_string(&file).unwrap();
        for above in &layers[..place] {
            assert!(!code.contains(&format!("crate::{above}::")), "{} imports from {above}", file.display());
        }
    }
}
