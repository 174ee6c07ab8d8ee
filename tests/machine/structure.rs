//! The rules of docs/architecture.md on what may import what.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use regex::Regex;

type Module = Vec<String>;

/// For each file under `src`, the paths that its `use` items name.
struct Sources(BTreeMap<Module, Vec<Module>>);

impl Sources {
    fn read() -> Self {
        let mut sources = Self(BTreeMap::new());
        let item = Regex::new(r"(?m)^(?:pub(?:\([^)]*\))? )?use ([^;]+);").unwrap();
        sources.add(
            &Path::new(env!("CARGO_MANIFEST_DIR")).join("src"),
            &[],
            &item,
        );
        sources
    }

    fn add(&mut self, folder: &Path, parent: &[String], item: &Regex) {
        for path in fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()) {
            let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
            let is_folder = ["mod", "lib"].contains(&name.as_str());
            let module = Vec::from_iter(parent.iter().cloned().chain((!is_folder).then_some(name)));
            if path.is_dir() {
                self.add(&path, &module, item);
            } else if path.extension().is_some_and(|it| it == "rs") {
                let text = fs::read_to_string(&path).unwrap();
                let used = item
                    .captures_iter(&text)
                    .flat_map(|it| paths(&module, &it[1]));
                self.0.insert(module.clone(), used.collect());
            }
        }
    }

    /// The file that defines what a path names, through any re-exports.
    fn definer(&self, path: &[String]) -> Option<&Module> {
        let (file, used) = (0..=path.len())
            .rev()
            .find_map(|it| self.0.get_key_value(&path[..it]))?;
        let passed_on = used
            .iter()
            .find(|it| it.last() == path.get(file.len()) && it[..] != *path);
        passed_on.map_or(Some(file), |it| self.definer(it))
    }

    fn imports(&self, file: &Module) -> BTreeSet<&Module> {
        self.0[file]
            .iter()
            .filter_map(|path| self.definer(path))
            .filter(|it| *it != file)
            .collect()
    }

    fn within<'a>(&'a self, folder: &'a [&str]) -> impl Iterator<Item = &'a Module> {
        self.0
            .keys()
            .filter(move |it| it.iter().take(folder.len()).eq(folder))
    }
}

/// The paths of one `use` item, from the crate's root. Other crates' come out under `module`.
fn paths(module: &[String], item: &str) -> Vec<Module> {
    let (stem, names) = item.split_once('{').unwrap_or(("", item));
    let names = names
        .trim_end_matches('}')
        .split(',')
        .filter_map(|it| it.split_whitespace().next());
    let resolve = |name| {
        format!("{stem}{name}")
            .split("::")
            .fold(module.to_vec(), |mut path, part| {
                match part {
                    "crate" => path.clear(),
                    "super" => _ = path.pop(),
                    "self" => {}
                    _ => path.push(part.to_owned()),
                }
                path
            })
    };
    names.map(resolve).collect()
}

#[test]
fn layers_import_only_downward() {
    let sources = Sources::read();
    let imports = |from: &[&str], to: &[&str]| {
        let mut imported = sources.within(from).flat_map(|file| sources.imports(file));
        imported.any(|file| sources.within(to).any(|it| it == file))
    };
    assert!(imports(&["machine", "kernel"], &["machine", "block"]));
    assert!(!imports(&["machine", "block"], &["machine", "kernel"]));
    for folder in ["direct", "run", "firmware", "circuit"] {
        assert!(!imports(&[folder], &["machine"]), "{folder}");
    }
}

#[test]
fn no_files_of_the_machine_import_each_other_in_a_circle() {
    let sources = Sources::read();
    let mut left = BTreeSet::from_iter(sources.within(&["machine"]));
    assert!(left.len() > 50);
    while let Some(&leaf) = left
        .iter()
        .find(|file| sources.imports(file).is_disjoint(&left))
    {
        left.remove(leaf);
    }
    assert!(left.is_empty(), "these lead to a circle: {left:?}");
}
