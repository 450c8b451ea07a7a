//! The source keeps its plan: no module uses one above it, and features come in at `mod` lines.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// Lowest first.
const LAYERS: [&str; 9] =
    ["dates", "failure", "args", "input", "output", "anchor", "state_file", "remote", "commands"];

/// The most places in which a cargo feature may be named.
const MAX_DOORS: usize = 5;

/// A module's path from the crate's root.
type Module = Vec<String>;

#[test]
fn each_layer_uses_only_those_below() {
    let height = |module: &Module| {
        let found = LAYERS.iter().position(|layer| *layer == module[0].trim_start_matches("no_"));
        found.unwrap_or_else(|| panic!("{module:?} has no place among the layers"))
    };
    let graph = graph();
    assert!(graph[&vec!["anchor".to_owned()]].contains(&vec!["input".to_owned()]));
    for (module, used) in graph.iter().filter(|(module, _)| !module.is_empty()) {
        for used in used {
            assert!(height(used) <= height(module), "{module:?} uses {used:?}, which is above it");
        }
    }
}

#[test]
fn no_modules_form_a_ring() {
    let mut graph = graph();
    while let Some(leaf) = graph.iter().find(|(_, used)| used.is_empty()).map(|it| it.0.clone()) {
        graph.remove(&leaf);
        for used in graph.values_mut() {
            used.remove(&leaf);
        }
    }
    assert!(graph.is_empty(), "there is a ring among {graph:#?}");
}

#[test]
fn a_feature_only_picks_a_module() {
    let mut doors = 0;
    for (path, text) in sources(&source_folder()) {
        for attribute in text.split("#[").filter(|it| it.contains("feature =")) {
            let item = attribute.split_once("]\n").map_or("", |(_, item)| item);
            let item = item.trim_start_matches("pub ");
            assert!(item.starts_with("mod "), "{} names a feature elsewhere", path.display());
            doors += 1;
        }
    }
    assert!((1..=MAX_DOORS).contains(&doors), "features are decided in {doors} places");
}

/// The modules that each one uses. A folder's `mod.rs` uses all that are in the folder.
fn graph() -> BTreeMap<Module, BTreeSet<Module>> {
    let files = sources(&source_folder());
    let texts: BTreeMap<_, _> = files.iter().map(|(path, text)| (module(path), text)).collect();
    let uses = |module: &Module, text: &str| {
        let paths = text.lines().flat_map(|line| paths(line, module));
        let defining = |path: Module| {
            (0..=path.len()).rev().map(|n| path[..n].to_vec()).find(|it| texts.contains_key(it))
        };
        let children = texts.keys().filter(|it| it.len() > module.len() && it.starts_with(module));
        paths.filter_map(defining).chain(children.cloned()).filter(|it| it != module).collect()
    };
    texts.iter().map(|(module, text)| (module.clone(), uses(module, text))).collect()
}

/// The paths in `line` that start with `crate::` or `super::`, with one level of braces spelled out.
fn paths(line: &str, within: &Module) -> Vec<Module> {
    let parent = &within[..within.len().saturating_sub(1)];
    let mut paths = Vec::new();
    for (start, base) in [("crate::", &[][..]), ("super::", parent)] {
        for rest in line.split(start).skip(1) {
            let end = rest.find(|c: char| !c.is_alphanumeric() && !"_:".contains(c));
            let (stem, after) = rest.split_at(end.unwrap_or(rest.len()));
            for leaf in after.strip_prefix('{').unwrap_or("").split([',', '}']) {
                let path = format!("{stem}{}", leaf.trim());
                if leaf != ";" {
                    paths.push(
                        [base, &path.split("::").map(String::from).collect::<Module>()].concat(),
                    );
                }
            }
        }
    }
    paths
}

fn module(path: &Path) -> Module {
    let path = path.strip_prefix(source_folder()).unwrap().with_extension("");
    let names = path.iter().map(|name| name.to_str().unwrap().to_owned());
    names.filter(|name| name != "mod" && name != "main").collect()
}

fn source_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

fn sources(path: &Path) -> Vec<(PathBuf, String)> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => vec![(path.into(), fs::read_to_string(path).unwrap())],
    }
}
