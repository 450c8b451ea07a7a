//! The plan of `src/`, as the architecture page draws it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// Lowest first. Formats and signatures are one layer, in which formats use signatures.
const LAYERS: [&str; 7] = ["base", "model", "signature", "formats", "verified", "client", "host"];

/// Each module's code without its comments, by its path from the crate's root.
type Sources = BTreeMap<Vec<String>, String>;

/// The paths that each module names.
type Parsed = BTreeMap<Vec<String>, Vec<Vec<String>>>;

fn sources() -> Sources {
    fn read(path: &Path, module: Vec<String>, found: &mut Sources) {
        if path.is_file() {
            let text = fs::read_to_string(path).unwrap();
            let code = text.lines().map(|line| line.split("//").next().unwrap());
            // A module's own tests may use anything.
            let code = code.take_while(|line| *line != "mod tests {");
            found.insert(module, code.collect::<Vec<_>>().join("\n"));
            return;
        }
        for path in fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()) {
            let name = path.file_stem().unwrap().to_str().unwrap();
            let name = (!["mod", "lib"].contains(&name)).then(|| name.to_owned());
            read(&path, module.iter().cloned().chain(name).collect(), found);
        }
    }
    let mut found = Sources::new();
    read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), Vec::new(), &mut found);
    found
}

/// Every path in `code`, with the braces of a `use` multiplied out.
fn paths(code: &str) -> Vec<Vec<String>> {
    let (mut found, mut path, mut open) = (Vec::new(), String::new(), Vec::new());
    for c in code.chars() {
        if c.is_alphanumeric() || c == '_' || c == ':' {
            path.push(c);
            continue;
        }
        match c {
            '{' if path.ends_with("::") => open.push(path.clone()),
            _ if path.ends_with("::") && !open.is_empty() => {}
            _ if path.contains("::") => found.push(path.split("::").map(String::from).collect()),
            _ => {}
        }
        if c == '}' {
            open.pop();
        }
        path = open.last().cloned().unwrap_or_default();
    }
    found
}

/// The modules that `module` names. A name that a `mod.rs` passes on counts for the file that has it.
fn imports(module: &[String], parsed: &Parsed) -> BTreeSet<Vec<String>> {
    let resolve = |path: &Vec<String>| {
        let ups = path.iter().take_while(|step| *step == "super").count();
        let (mut at, rest) = match path[0].as_str() {
            "crate" if path.len() > 1 => (Vec::new(), &path[1..]),
            "super" if path.len() > 1 => (module[..module.len() - ups].to_vec(), &path[ups..]),
            _ => return None,
        };
        for step in rest {
            let child = |name: &String| {
                Some([&at[..], std::slice::from_ref(name)].concat())
                    .filter(|it| parsed.contains_key(it))
            };
            let passed_on =
                parsed[&at].iter().find_map(|it| child(&it[0]).filter(|_| it.last() == Some(step)));
            match child(step).or(passed_on) {
                Some(next) => at = next,
                None => break,
            }
        }
        Some(at)
    };
    parsed[module].iter().filter_map(resolve).collect()
}

/// Each import between two siblings, such as `verified::epoch` and `verified::commit`.
fn edges(all: &Sources) -> BTreeSet<(Vec<String>, Vec<String>)> {
    let mut edges = BTreeSet::new();
    let parsed = all.iter().map(|(module, code)| (module.clone(), paths(code))).collect();
    for from in all.keys() {
        for to in imports(from, &parsed) {
            if let Some(apart) = from.iter().zip(&to).position(|(a, b)| a != b) {
                edges.insert((from[..=apart].to_vec(), to[..=apart].to_vec()));
            }
        }
    }
    edges
}

fn upward(all: &Sources) -> Vec<String> {
    let height = |name: &String| LAYERS.iter().position(|layer| layer == name).expect(name);
    let between_layers = edges(all).into_iter().filter(|(from, _)| from.len() == 1);
    let upward = between_layers.filter(|(from, to)| height(&from[0]) < height(&to[0]));
    upward.map(|(from, to)| format!("{} uses {}", from[0], to[0])).collect()
}

/// What is left once every module that imports nothing, or that nothing imports, is taken away.
fn rings(all: &Sources) -> Vec<String> {
    let mut edges = edges(all);
    loop {
        let (importers, imported): (BTreeSet<_>, BTreeSet<_>) = edges.iter().cloned().unzip();
        let before = edges.len();
        edges.retain(|(from, to)| imported.contains(from) && importers.contains(to));
        if edges.len() == before {
            let show = |(from, to): (Vec<_>, Vec<_>)| {
                format!("{} uses {}", from.join("::"), to.join("::"))
            };
            return edges.into_iter().map(show).collect();
        }
    }
}

fn with(module: &str, code: &str) -> Sources {
    let mut all = sources();
    *all.get_mut(&module.split("::").map(String::from).collect::<Vec<_>>()).unwrap() += code;
    all
}

#[test]
fn no_layer_imports_one_above_it() {
    assert_eq!(upward(&sources()), [""; 0]);
    for import in ["use crate::{base::hash, verified::epoch::Epoch};", "crate::Epoch::new();"] {
        assert_eq!(upward(&with("model::quorum", import)), ["model uses verified"]);
    }
}

#[test]
fn no_modules_import_one_another_in_a_ring() {
    assert_eq!(rings(&sources()), [""; 0]);
    assert_ne!(rings(&with("verified::epoch", "use super::commit::Commit;")), [""; 0]);
}

#[test]
fn features_are_decided_at_doors() {
    for (module, code) in sources() {
        let is_door = module.is_empty() || module == ["formats", "network"];
        let lines: Vec<_> = code.lines().collect();
        for (line, next) in lines.iter().zip(&lines[1..]) {
            let opens_a_module =
                next.contains("mod ") || next.starts_with("#[cfg") || next.contains("pub use ");
            let decides = line.contains("feature =") && !line.contains("target_feature");
            assert!(!decides || is_door || opens_a_module, "{module:?}: {line}");
        }
    }
}
