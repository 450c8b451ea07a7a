//! Runs the `console` blocks of the README, the manual and `transcript.md` that have a `$ quorate`
//! command.
//!
//! A page's blocks run in order in one shell, beside a copy of `fixtures/samples`. What a command
//! prints, errors included, must be what the page shows; a line `...` stands for any lines.

use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs};

use quorate_fixtures::SAMPLES_DIR;

use crate::support::{BINARY, Scratch, copy_tree};

/// The commands that get a reader the binary, which the test has already.
const SET_UP: [&str; 3] = ["cargo ", "git ", "scripts/"];

const SEPARATOR: &str = "--- end of the command ---\n";

struct Example<'a> {
    command: String,
    shown: Vec<&'a str>,
}

#[test]
fn every_example_prints_what_it_shows() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let manual = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = manual.filter(|path| path.extension().is_some_and(|it| it == "md"));
    let mut count = 0;
    for path in pages.chain(["README.md", "cli/tests/cli/transcript.md"].map(|it| root.join(it))) {
        let page = fs::read_to_string(&path).unwrap();
        let examples = examples(&page);
        let printed = run(&examples);
        assert_eq!(printed.len(), examples.len(), "the shell stopped in {}", path.display());
        for (Example { command, shown }, printed) in examples.iter().zip(printed) {
            let lines: Vec<_> = printed.trim_end().lines().collect();
            assert!(fits(shown, &lines), "{}: $ {command}\nprinted:\n{printed}", path.display());
            count += 1;
        }
    }
    assert!(count > 0);
}

#[test]
fn only_the_wildcard_is_lenient() {
    assert!(fits(&["a", "...", "d"], &["a", "b", "c", "d"]));
    assert!(!fits(&["a", "...", "d"], &["a", "b", "c"]));
    assert!(!fits(&["a"], &["a", "b"]));
}

fn examples(page: &str) -> Vec<Example<'_>> {
    let mut all = Vec::new();
    for rest in page.split("```console\n").skip(1) {
        let block = rest.split("```").next().unwrap();
        if !block.lines().any(|line| line.starts_with("$ quorate")) {
            continue;
        }
        let mut examples = Vec::<Example<'_>>::new();
        for line in block.lines() {
            match (line.strip_prefix("$ "), examples.last_mut()) {
                (Some(command), _) => {
                    examples.push(Example { command: command.into(), shown: vec![] })
                }
                (None, Some(last)) if last.command.ends_with('\\') => {
                    last.command += &format!("\n{line}")
                }
                (None, last) => last.expect("a block starts with a command").shown.push(line),
            }
        }
        all.extend(examples);
    }
    all.retain(|example| !SET_UP.iter().any(|start| example.command.starts_with(start)));
    for example in &mut all {
        while example.shown.pop_if(|line| line.is_empty()).is_some() {}
    }
    all
}

fn run(examples: &[Example<'_>]) -> Vec<String> {
    let scratch = Scratch::empty();
    copy_tree(Path::new(SAMPLES_DIR), &scratch.path("fixtures/samples"));
    // Each command leaves its status for an `echo $?` after it.
    let mut script = String::from("exec 2>&1\n");
    for Example { command, .. } in examples {
        script += &format!("{command}\nlast=$?; printf %s '{SEPARATOR}'; (exit $last)\n");
    }
    let folder = Path::new(BINARY).parent().unwrap();
    let mut shell = Command::new("bash");
    shell.args(["-c", &script]).current_dir(scratch.path("")).stdin(Stdio::null());
    shell.env("PATH", format!("{}:{}", folder.display(), env::var("PATH").unwrap()));
    let printed = String::from_utf8(shell.env("NO_COLOR", "1").output().unwrap().stdout).unwrap();
    printed.split_terminator(SEPARATOR).map(String::from).collect()
}

fn fits(shown: &[&str], printed: &[&str]) -> bool {
    match shown.split_first() {
        None => printed.is_empty(),
        Some((line, rest)) if line.trim() == "..." => {
            (0..=printed.len()).any(|skipped| fits(rest, &printed[skipped..]))
        }
        Some((line, rest)) => printed.first() == Some(line) && fits(rest, &printed[1..]),
    }
}
