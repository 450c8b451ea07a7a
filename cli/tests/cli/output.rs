//! Usage, and what reaches the terminal.

use std::io;

use quorate_fixtures::{Chain, Committee};

use crate::support::{Run, Scratch};

#[test]
fn options_go_anywhere() {
    let scratch = Scratch::with_samples();
    let wanted = scratch.json("include --trust TRUST commit.cbor proof.cbor").exits(0);
    for line in [
        "--json --trust TRUST --network native include commit.cbor proof.cbor",
        "--network=native --index 2 include commit.cbor --json --trust TRUST proof.cbor",
        "--json include commit.cbor proof.cbor --trust TRUST --json",
        "include --json --trust TRUST -- commit.cbor proof.cbor",
    ] {
        assert_eq!(scratch.run(line).exits(0), wanted, "{line}");
    }
    let answer = scratch.json("--state verify --trust TRUST --now NOW sync commit.cbor").exits(0);
    assert_eq!(answer["commit"]["round"], "5");
}

#[test]
fn usage_and_io_errors_are_json_too() {
    let scratch = Scratch::with_samples();
    let waypoint = format!("verify --trust 1:{} commit.cbor", "0".repeat(64));
    for (line, code, phrase) in [
        ("", "usage", "command"),
        ("verfy commit.cbor", "usage", "verify"),
        ("verify --trust TRUST", "usage", "BUNDLE"),
        ("verify commit.cbor", "usage", "anchor"),
        ("verify --trust 1234 commit.cbor", "usage", "64 hex digits"),
        ("verify --trust epoch.txt commit.cbor", "usage", "not a file's name"),
        ("verify --trust TRUST --network moon commit.cbor", "usage", "native"),
        ("verify --config - -", "usage", "only one"),
        ("compare --trust TRUST - -", "usage", "only one"),
        ("include --trust TRUST proof.cbor", "usage", "BUNDLE"),
        ("include --trust TRUST commit.cbor proof.cbor proof.cbor", "usage", "one PROOF"),
        ("sync --state s --trust TRUST --trusting-period 14", "usage", "14d"),
        ("sync --state s --trust TRUST --timeout 0", "usage", "above zero"),
        ("sync --state - --trust TRUST", "usage", "standard input"),
        (&waypoint, "invalid_argument", "network"),
        ("verify --trust TRUST absent.cbor", "io", "absent.cbor"),
        ("inspect .", "io", "cannot read"),
        ("sync --state . --trust TRUST", "io", "not a regular file"),
        ("sync --state absent/state --trust TRUST", "io", "absent/state"),
        ("include --state absent proof.cbor", "io", "quorate sync"),
    ] {
        scratch.json(line).fails(2, code, &[phrase]);
        let run = scratch.run(line);
        assert!(run.status == Some(2) && run.out.is_empty() && run.err.contains(phrase), "{run:?}");
    }
    assert!(scratch.json("sync --help").exits(0)["help"].is_string());
    assert_eq!(scratch.json("--version").exits(0)["version"], env!("CARGO_PKG_VERSION"));
}

#[test]
fn a_closed_pipe_leaves_the_verdict_in_the_status() {
    let scratch = Scratch::with_samples();
    for (line, status) in [
        ("--help", 0),
        ("verify --trust TRUST commit.cbor", 0),
        ("verify --trust TRUST bad-quorum.cbor", 1),
        ("verify --trust TRUST bad-quorum.cbor --json", 1),
        ("compare --trust TRUST double-vote-a.cbor double-vote-b.cbor", 3),
    ] {
        let (_, closed) = io::pipe().unwrap();
        let mut command = scratch.command(line);
        command.stdout(closed.try_clone().unwrap()).stderr(closed);
        assert_eq!(command.status().unwrap().code(), Some(status), "{line}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn an_answer_that_cannot_be_written_is_an_error() {
    let scratch = Scratch::with_samples();
    let full = std::fs::File::create("/dev/full").unwrap();
    let mut command = scratch.command("verify --trust TRUST commit.cbor");
    let run = Run::from(command.stdout(full).output().unwrap());
    assert!(run.status == Some(2) && run.err.contains("cannot write"), "{run:?}");
}

#[cfg(unix)]
#[test]
fn names_cannot_drive_the_terminal() {
    const NAME: &str = "a\u{1b}[2J\r\u{7f}\u{9b}\u{202e}\u{2066}z";
    let scratch = Scratch::empty();
    let mut chain = Chain::new(Committee::new(NAME, 1, &[1], 1));
    scratch.write(NAME, chain.extend(1..=3).bundle().encode());
    scratch.write("config", chain.committee().config().encode());
    scratch.write("proof", chain.proof(0).encode());

    for line in [
        "verify --config config 'NAME'",
        "compare --config config 'NAME' 'NAME'",
        "include --config config 'NAME' proof",
        "sync --config config --state state --now NOW 'NAME'",
        "inspect 'NAME'",
        "inspect config",
        "inspect state",
        "inspect 'NAME-absent'",
        "verify --trust TRUST 'NAME'",
    ] {
        for format in ["", "--json"] {
            // With colours on, nothing is stripped on the way out.
            let mut command = scratch.command(&format!("{} {format}", line.replace("NAME", NAME)));
            let run = Run::from(command.env("CLICOLOR_FORCE", "1").output().unwrap());
            let all = run.out + &run.err;
            assert!(all.contains("[2J") && !all.contains("\u{1b}[2J"), "{line}: {all:?}");
            assert!(!all.contains(['\r', '\u{7f}', '\u{9b}', '\u{202e}', '\u{2066}']), "{all:?}");
        }
    }
    assert_eq!(scratch.json("inspect config").exits(0)["config"]["chain"], NAME);
    assert!(!scratch.run(&format!("'{NAME}'")).err.contains(['\u{1b}', '\u{202e}']));
}

#[test]
fn colour_is_only_for_those_who_want_it() {
    let scratch = Scratch::with_samples();
    let is_coloured = |variables: &[&str]| {
        let mut command = scratch.command("verify --trust TRUST commit.cbor");
        command.env_remove("NO_COLOR").envs(variables.iter().map(|name| (name, "1")));
        command.output().unwrap().stdout.contains(&0x1b)
    };
    assert!(!is_coloured(&[]));
    assert!(is_coloured(&["CLICOLOR_FORCE"]));
    assert!(!is_coloured(&["CLICOLOR_FORCE", "NO_COLOR"]));
}

#[test]
fn a_long_chain_is_elided_and_its_fork_is_not() {
    let scratch = Scratch::empty();
    let mut a = Chain::new(Committee::new("long", 1, &[1], 1));
    let mut b = a.extend(1..=100).fork("b");
    scratch.write("config", a.committee().config().encode());
    scratch.write("a", a.extend(101..=200).bundle().encode());
    scratch.write("b", b.extend(101..=300).bundle().encode());

    let drawing = scratch.run("verify --config config a").out;
    assert!(drawing.contains("⋮ 194 more blocks") && drawing.lines().count() < 20, "{drawing}");

    let drawing = scratch.run("compare --config config a b").out;
    let lines: Vec<_> = drawing.lines().map(str::trim).collect();
    let fork = lines.iter().position(|line| line.contains("part here")).unwrap();
    assert!(
        lines[fork - 1].starts_with("100 ") && lines[fork + 1].starts_with("101 "),
        "{drawing}"
    );
    let committed = lines.iter().filter(|line| line.contains("┐ committed"));
    assert_eq!(committed.map(|line| &line[..3]).collect::<Vec<_>>(), ["198", "298"]);
    assert!(lines.len() < 40, "{drawing}");
}

#[test]
fn a_timestamp_past_all_dates_is_shown_as_a_number() {
    let scratch = Scratch::empty();
    let mut chain = Chain::new(Committee::new("late", 1, &[1], 1));
    for round in 1..=3 {
        chain.push_with(round, |block| block.timestamp = u64::MAX);
    }
    let line = format!("verify --trust {} -", chain.committee().hash());
    assert!(scratch.pipe(&chain.bundle().encode(), &line).out.contains("18446744073709 seconds"));
}

#[test]
fn every_shell_gets_its_completions() {
    let scratch = Scratch::empty();
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = scratch.run(&format!("completions {shell}")).out;
        assert!(script.contains("trusting-period"), "{shell}: {script}");
        assert_eq!(scratch.json(&format!("completions {shell}")).exits(0)["script"], script);
    }
    scratch.json("completions cmd").fails(2, "usage", &["bash"]);
}

#[cfg(unix)]
#[test]
fn bash_completes_commands_and_options() {
    let scratch = Scratch::empty();
    scratch.write("script", scratch.run("completions bash").out);
    let complete = r#". ./script; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
        _quorate quorate "${COMP_WORDS[COMP_CWORD]}" "${COMP_WORDS[COMP_CWORD - 1]}"
        echo "${COMPREPLY[@]}""#;
    for (typed, wanted) in
        [("ver", "verify"), ("sync --ev", "--evidence"), ("verify --network nat", "native")]
    {
        let mut bash = std::process::Command::new("bash");
        bash.args(["-c", complete, "bash", "quorate"]).args(typed.split(' '));
        let run = Run::from(bash.current_dir(scratch.path("")).output().unwrap());
        assert_eq!(run.out.trim(), wanted, "{run:?}");
    }
}

#[test]
fn the_command_carries_its_notices() {
    let notices = Scratch::empty().run("licences").out;
    assert!(notices.contains("clap_complete") && notices.contains("Permission is hereby granted"));
}
