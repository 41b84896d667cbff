//! Imports run one way: down the table of layers in the docs, and never round a circle of files.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fs::read_to_string;
use std::path::{Path, PathBuf};

type Module = Vec<String>;

/// By module: the paths that its code names, outside its tests.
struct Crate(BTreeMap<Module, Vec<Module>>);

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

/// The paths of a `use` tree, or the one path that some code starts with.
fn paths_in(tree: &str) -> Vec<Module> {
    let (mut paths, mut open, mut path) = (Vec::new(), Vec::<Module>::new(), Module::new());
    for part in tree.split_inclusive(['{', '}', ',']) {
        let names = part.trim_end_matches(['{', '}', ',']).split(" as ").next().unwrap().split("::").map(str::trim);
        let names: Vec<_> = names.filter(|name| !name.is_empty()).map(String::from).collect();
        let is_named = !names.is_empty();
        path.extend(names);
        match part.chars().last() {
            Some('{') => open.push(path.clone()),
            end => {
                paths.extend(is_named.then(|| path.clone()));
                open.truncate(open.len() - usize::from(end == Some('}')));
                path = open.last().cloned().unwrap_or_default();
            }
        }
    }
    paths
}

fn paths_named_by(code: &str) -> Vec<Module> {
    let code = code.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let (mut paths, mut lines) = (Vec::new(), code.lines().map(|line| line.split("//").next().unwrap().trim()));
    while let Some(line) = lines.next() {
        if let Some((_, tree)) =
            line.split_once("use ").filter(|(before, _)| ["", "pub ", "pub(crate) ", "pub(super) "].contains(before))
        {
            let mut tree = tree.to_string();
            while !tree.ends_with(';') {
                tree += lines.next().unwrap();
            }
            paths.extend(paths_in(tree.trim_end_matches(';')));
        } else {
            let words = line.split(|own: char| !own.is_alphanumeric() && !"_:".contains(own));
            paths.extend(
                words.filter(|word| word.starts_with("crate::") || word.starts_with("super::")).flat_map(paths_in),
            );
        }
    }
    paths
}

impl Crate {
    fn read() -> Self {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
        let read = |file: PathBuf| {
            let parts = file.strip_prefix(&source).unwrap().with_extension("");
            let module: Module = parts
                .iter()
                .map(|part| part.to_string_lossy().into())
                .filter(|part| part != "mod" && part != "lib")
                .collect();
            let code = read_to_string(&file).unwrap().replace("\r\n", "\n");
            let mut paths = paths_named_by(&code);
            // A file of `impl App` blocks is part of that type, which its parent declares.
            paths.retain(|path| !(code.contains(" App {") && path.last().is_some_and(|name| name == "App")));
            (!module.iter().any(|part| part.ends_with("tests"))).then_some((module, paths))
        };
        Self(files_under(&source).into_iter().filter_map(read).collect())
    }

    /// The file that defines what a path names, through any re-exports; `None` for another crate.
    fn file_of(&self, from: &Module, path: &[String]) -> Option<Module> {
        let supers = path.iter().take_while(|name| *name == "super").count();
        let whole = match path[0].as_str() {
            "crate" => path[1..].to_vec(),
            _ if supers == 0 && !self.0.contains_key(&[from, &path[..1]].concat()) => return None,
            _ => [&from[..from.len() - supers], &path[supers..]].concat(),
        };
        let depth = (0..=whole.len()).rfind(|&depth| self.0.contains_key(&whole[..depth]))?;
        let (module, item) = (whole[..depth].to_vec(), whole.get(depth));
        let exported = |name: &str| self.0[&module].iter().find(|own| own.last().is_some_and(|last| last == name));
        let defines = |own: &&Module| own.last().is_some_and(|last| last == "*");
        let source = item.and_then(|item| exported(item)).filter(|_| module != *from);
        let globbed = || {
            self.0[&module]
                .iter()
                .filter(defines)
                .filter_map(|own| self.file_of(&module, own))
                .find(|file| self.has(file, item))
        };
        source
            .and_then(|own| self.file_of(&module, own))
            .or_else(|| (module != *from).then(globbed).flatten())
            .or(Some(module))
    }

    fn has(&self, file: &Module, item: Option<&String>) -> bool {
        let code =
            read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(file.join("/")).with_extension("rs"));
        item.zip(code.ok()).is_some_and(|(item, code)| {
            ["struct", "enum", "fn", "type"].iter().any(|kind| code.contains(&format!("pub {kind} {item}")))
        })
    }

    fn imports(&self) -> BTreeMap<&Module, BTreeSet<Module>> {
        let of = |module, paths: &[Module]| {
            paths.iter().filter_map(|path| self.file_of(module, path)).filter(|file| file != module).collect()
        };
        self.0.iter().map(|(module, paths)| (module, of(module, paths))).collect()
    }
}

/// The shortest circle through each file that is in one.
fn circles(imports: &BTreeMap<&Module, BTreeSet<Module>>) -> BTreeSet<String> {
    let through = |start: &Module| {
        let (mut seen, mut trails) = (BTreeSet::new(), VecDeque::from([vec![start]]));
        while let Some(mut trail) = trails.pop_front() {
            let next = &imports[trail[trail.len() - 1]];
            if next.contains(start) {
                let first = (0..trail.len()).min_by_key(|&place| trail[place])?;
                trail.rotate_left(first);
                return Some(trail.iter().map(|file| file.join("/")).collect::<Vec<_>>().join(" > "));
            }
            trails.extend(next.iter().filter(|file| seen.insert(*file)).map(|file| [&trail[..], &[file]].concat()));
        }
        None
    };
    imports.keys().filter_map(|file| through(file)).collect()
}

#[test]
fn a_layer_imports_only_from_those_below_it() {
    let page = read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/architecture.md")).unwrap();
    let table = page.lines().skip_while(|line| !line.starts_with("| `src/`")).skip(2);
    let mut layers = vec!["main", "api"];
    layers.extend(table.map_while(|line| line.split('`').nth(1)));
    let place = |file: &Module| {
        file.first().map(|layer| layers.iter().position(|own| own == layer).expect("every folder is in the table"))
    };
    for (file, imports) in Crate::read().imports() {
        assert!(imports.iter().all(|other| place(other) >= place(file)), "{file:?} imports from above: {imports:?}");
    }
}

#[test]
fn no_files_import_one_another_in_a_circle() {
    assert_eq!(circles(&Crate::read().imports()), BTreeSet::new());
}

#[test]
fn a_circle_is_found_through_a_re_export() {
    let files = [
        ("a", "pub use b::Thing;"),
        ("a::b", "use crate::{c::{self, D}, e};"),
        ("c", "fn f(_: super::a::Thing) {}"),
        ("e", ""),
    ];
    let files = Crate(files.iter().map(|(name, code)| (paths_in(name).remove(0), paths_named_by(code))).collect());
    assert_eq!(circles(&files.imports()), ["a/b > c".into()].into());
}
