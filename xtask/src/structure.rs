//! Tests of the code map in docs/architecture.md: no module uses one that uses it back, and no folder is crowded.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;

use crate::tools::root;

/// No module lies deeper below its crate's root than this.
const MAX_DEPTH: usize = 4;

/// A module's names from its crate's root, which is the empty path.
type ModulePath = Vec<String>;

/// The source of each module, without comments and tests.
struct Crate(BTreeMap<ModulePath, String>);

fn is_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The paths at the start of `text`, with `a::{b, c}` spelt out, and the rest of the text.
fn paths(text: &str) -> (Vec<ModulePath>, &str) {
    let text = text.trim_start();
    if let Some(mut rest) = text.strip_prefix('{') {
        let mut all = Vec::new();
        while !rest.trim_start().starts_with('}') {
            let (some, after) = paths(rest);
            all.extend(some);
            rest = after[after.find([',', '}']).unwrap()..].trim_start_matches(',');
        }
        return (all, &rest.trim_start()[1..]);
    }
    let (name, rest) = text.split_at(text.find(|c| !is_name(c)).unwrap_or(text.len()));
    let (mut all, rest) = match rest.strip_prefix("::") {
        Some(rest) => paths(rest),
        None => (vec![Vec::new()], rest),
    };
    for path in &mut all {
        path.insert(0, name.into());
    }
    (all, rest)
}

/// The code of a file in two parts: its re-exports, and all else.
fn split_exports(code: &str) -> (Vec<ModulePath>, String) {
    let mut exports = Vec::new();
    let mut other = String::new();
    for statement in code.split_inclusive(';') {
        let trimmed = statement.trim_start();
        match trimmed
            .strip_prefix("pub use ")
            .or(trimmed.strip_prefix("pub(crate) use "))
        {
            Some(exported) => exports.extend(paths(exported).0),
            None => other += statement,
        }
    }
    (exports, other)
}

impl Crate {
    fn read(source: &Path) -> Self {
        let mut modules = Self(BTreeMap::new());
        modules.read_folder(source, &[]);
        modules
    }

    fn read_folder(&mut self, folder: &Path, module: &[String]) {
        for entry in folder.read_dir().unwrap() {
            let file = entry.unwrap().path();
            let name = file.file_stem().unwrap().to_str().unwrap();
            let mut path = module.to_vec();
            if !["lib", "main", "mod"].contains(&name) {
                path.push(name.into());
            }
            if file.is_dir() {
                self.read_folder(&file, &path);
            } else if file.extension().unwrap() == "rs" && name != "tests" {
                let text = std::fs::read_to_string(&file).unwrap();
                let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
                let lines = code.lines().filter(|line| !line.trim().starts_with("//"));
                self.0.insert(path, lines.collect::<Vec<_>>().join("\n"));
            }
        }
    }

    /// The module that defines what `path` names in `module`, past any re-exports.
    fn resolve(&self, module: &[String], path: &[String]) -> ModulePath {
        let Some((name, rest)) = path.split_first() else {
            return module.to_vec();
        };
        let child = [module, std::slice::from_ref(name)].concat();
        match name.as_str() {
            "crate" => self.resolve(&[], rest),
            "super" => self.resolve(&module[..module.len() - 1], rest),
            _ if self.0.contains_key(&child) => self.resolve(&child, rest),
            _ => {
                let (exports, _) = split_exports(&self.0[module]);
                match exports.iter().find(|export| export.last() == Some(name)) {
                    Some(export) => self.resolve(module, export),
                    None => module.to_vec(),
                }
            }
        }
    }

    /// The modules that `module` uses.
    fn used_by(&self, module: &[String]) -> BTreeSet<ModulePath> {
        let (_, code) = split_exports(&self.0[module]);
        let mut used = BTreeSet::new();
        for (at, _) in code.match_indices("::") {
            let start = code[..at].trim_end_matches(is_name).len();
            let first = &code[start..at];
            let is_child = self.0.contains_key(&[module, &[first.into()]].concat());
            if (is_child || ["crate", "super"].contains(&first)) && !code[..start].ends_with(':') {
                for path in paths(&code[start..]).0 {
                    used.insert(self.resolve(module, &path));
                }
            }
        }
        used
    }

    /// The circles among modules, when each counts as its ancestor at `depth`.
    fn circles(&self, depth: usize) -> Vec<Vec<String>> {
        let name = |path: &[String]| path[..depth.min(path.len())].join("::");
        let mut uses = Vec::new();
        for module in self.0.keys() {
            for used in self.used_by(module) {
                uses.push((name(module), name(&used)));
            }
        }
        let graph: DiGraphMap<&String, ()> = uses.iter().map(|(from, to)| (from, to)).collect();
        let circles = tarjan_scc(&graph)
            .into_iter()
            .filter(|group| group.len() > 1);
        circles
            .map(|group| group.into_iter().cloned().collect())
            .collect()
    }
}

#[test]
fn no_crate_has_a_circle_of_modules_or_a_hidden_item() {
    let crates = root().join("crates").read_dir().unwrap();
    let folders = crates.map(|entry| entry.unwrap().path());
    let mut faults = Vec::new();
    for folder in folders.chain([root().join("xtask")]) {
        let mut modules = Crate::read(&folder.join("src"));
        // This file is full of paths that are only text.
        modules.0.remove(&vec!["structure".to_string()]);
        for circle in (1..=MAX_DEPTH).flat_map(|depth| modules.circles(depth)) {
            faults.push(format!("{}: {circle:?}", folder.display()));
        }
        for (module, code) in &modules.0 {
            if code.contains("doc(hidden)") {
                faults.push(format!("{}: {module:?} hides an item", folder.display()));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

/// The folders at or below `folder` that have more than `most` files.
fn crowded_folders(folder: &Path, most: usize) -> Vec<PathBuf> {
    let entries = folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let (folders, files): (Vec<_>, Vec<_>) = entries.partition(|path| path.is_dir());
    let mut crowded = Vec::new();
    if files.len() > most {
        crowded.push(folder.into());
    }
    for inner in folders {
        crowded.extend(crowded_folders(&inner, most));
    }
    crowded
}

#[test]
fn only_the_commands_have_more_than_16_files_in_a_folder() {
    let mut crowded = crowded_folders(&root().join("crates"), 16);
    crowded.extend(crowded_folders(&root().join("xtask"), 16));
    assert_eq!(crowded, [root().join("crates/cli/src/commands")]);
}

#[test]
fn a_circle_is_found_through_a_re_export() {
    let module = |name: &str, code: &str| {
        (
            name.split_terminator("::").map(String::from).collect(),
            code.to_string(),
        )
    };
    let mut modules = Crate(BTreeMap::from([
        module("", "pub use frames::{Frame, Frames};"),
        module("frames", "use crate::noise::Receiver;"),
        module("noise", "use crate::{Frame, Result};"),
    ]));
    assert_eq!(modules.circles(1).concat().len(), 2);
    modules.0.extend([module("noise", "use crate::Result;")]);
    assert!(modules.circles(1).is_empty());
}
