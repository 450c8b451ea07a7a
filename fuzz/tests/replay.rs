//! Runs each target over its seeds and its kept inputs, without libFuzzer.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use quorate_fuzz::TARGETS;

fn here(folder: &str) -> fs::ReadDir {
    fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap()
}

#[test]
fn the_seeds_pass_and_reach_every_ending() {
    for target in TARGETS {
        let reached: BTreeSet<_> = (target.seeds)().iter().map(|seed| (target.run)(seed)).collect();
        println!("{}: {reached:?}", target.name);
        for ending in target.reaches {
            assert!(reached.contains(ending), "no seed of {} ends in {ending}", target.name);
        }
    }
}

#[test]
fn the_kept_inputs_pass() {
    for folder in here("kept").map(Result::unwrap) {
        let target = TARGETS.iter().find(|target| folder.file_name() == target.name).unwrap();
        for file in fs::read_dir(folder.path()).unwrap().map(Result::unwrap) {
            println!("{}", file.path().display());
            (target.run)(&fs::read(file.path()).unwrap());
        }
    }
}

/// `scripts/fuzz` takes the names from the files.
#[test]
fn each_file_is_a_target() {
    let files = here("src/targets").map(|file| file.unwrap().file_name().into_string().unwrap());
    let names = TARGETS.iter().map(|target| target.name).chain(["mod"]);
    assert_eq!(files.collect::<BTreeSet<_>>(), names.map(|name| format!("{name}.rs")).collect());
}
