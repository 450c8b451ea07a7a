//! The state file under damage, rivals and kills.

use std::fs::{self, File};
use std::io::Write;
use std::process::{Child, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use quorate::LightClient;
use quorate_fixtures::sha3;

use crate::support::{Run, Scratch, sample};

const START: &str = "sync --state s --trust TRUST --now NOW";

#[test]
fn a_damaged_state_is_refused_and_left_alone() {
    let scratch = Scratch::with_samples();
    scratch.json(&format!("{START} commit.cbor")).exits(0);
    let good = scratch.read("s");
    let mut flipped = good.clone();
    flipped[100] ^= 1;
    let mut newer = good[..good.len() - 32].to_vec();
    newer[b"quorate state\0".len() + 1] = 3;
    newer.extend(sha3(&[&newer]).0);

    for (bytes, code, phrase) in [
        (Vec::new(), "invalid_state", "empty"),
        (good[..good.len() / 2].to_vec(), "invalid_state", "checksum"),
        (flipped, "invalid_state", "checksum"),
        (sample("commit.cbor"), "invalid_state", "a bundle"),
        (newer, "unsupported_version", "version 3"),
    ] {
        scratch.write("s", &bytes);
        scratch.json(&format!("{START} commit-later.cbor")).fails(1, code, &["s: ", phrase]);
        scratch.json("include --state s commit.cbor proof.cbor").fails(1, code, &[phrase]);
        assert_eq!(scratch.read("s"), bytes);
    }
}

/// Starts a sync that reads standard input, and returns once it is doing so: by then it has the lock.
fn start_and_hold(scratch: &Scratch, files: &str) -> Child {
    let mut command = scratch.command(&format!("{START} --json {files}"));
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    let more_than_a_pipe_holds = vec![b' '; 2 << 20];
    child.stdin.as_mut().unwrap().write_all(&more_than_a_pipe_holds).unwrap();
    child
}

#[test]
fn a_second_writer_is_locked_out_until_the_first_is_killed() {
    let scratch = Scratch::with_samples();
    scratch.json(START).exits(0);
    let mut first = start_and_hold(&scratch, "-");
    scratch.json(&format!("{START} commit.cbor")).fails(2, "io", &["locked"]);
    scratch.json("include --state s commit.cbor proof.cbor").fails(2, "io", &["locked"]);
    assert!(scratch.json("sync --state s --now NOW").exits(0)["commit"].is_null());

    first.kill().unwrap();
    first.wait().unwrap();
    scratch.json(&format!("{START} commit.cbor")).exits(0);
}

#[cfg(unix)]
#[test]
fn a_long_run_saves_on_the_way() {
    let scratch = Scratch::with_samples();
    assert!(
        std::process::Command::new("mkfifo").arg(scratch.path("fifo")).status().unwrap().success()
    );
    let mut child = start_and_hold(&scratch, "- fifo");
    sleep(Duration::from_millis(2100));
    child.stdin.take().unwrap().write_all(hex::encode(sample("commit.cbor")).as_bytes()).unwrap();

    // This opens when the run has come to its second file.
    let mut second = File::options().write(true).open(scratch.path("fifo")).unwrap();
    assert_eq!(scratch.json("sync --state s --now NOW").exits(0)["commit"]["round"], "5");
    second.write_all(&sample("commit-later.cbor")).unwrap();
    drop(second);
    assert_eq!(Run::from(child.wait_with_output().unwrap()).exits(0)["commit"]["round"], "11");
}

#[test]
fn a_kill_at_any_moment_leaves_the_old_state_or_the_new() {
    let scratch = Scratch::with_samples();
    scratch.json(&format!("{START} commit.cbor")).exits(0);
    let (old, line) = (scratch.read("s"), format!("{START} epoch-1-end.cbor"));
    let started = Instant::now();
    scratch.json(&line).exits(0);
    let (new, step) = (scratch.read("s"), started.elapsed() / 100);

    // Later and later kills, until many have come too late to stop the save.
    let (mut olds, mut news, mut delay) = (0, 0, Duration::ZERO);
    while news < 30 || olds == 0 {
        scratch.write("s", &old);
        let mut child = scratch.command(&line).spawn().unwrap();
        sleep(delay);
        child.kill().unwrap();
        child.wait().unwrap();
        match scratch.read("s") {
            found if found == old => olds += 1,
            found if found == new => news += 1,
            found => panic!("after {delay:?}: {:?}", LightClient::import(&found)),
        }
        delay = if olds == 0 { Duration::ZERO } else { delay + step };
        assert!(olds + news < 5000, "{olds} runs left the old state, and {news} the new");
    }
}

#[cfg(unix)]
#[test]
fn a_save_replaces_the_file_behind_a_link_and_keeps_its_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let scratch = Scratch::with_samples();
    fs::create_dir(scratch.path("real")).unwrap();
    symlink("real/state", scratch.path("s")).unwrap();
    scratch.json(START).exits(0);
    let (real, old) = (scratch.path("real/state"), scratch.read("s"));
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    fs::hard_link(&real, scratch.path("old")).unwrap();
    scratch.write("real/state.quorate-draft", "left by a crash");

    scratch.json(&format!("{START} commit.cbor")).exits(0);
    assert!(scratch.path("s").is_symlink());
    assert_eq!(fs::metadata(&real).unwrap().permissions().mode() & 0o777, 0o640);
    assert_ne!(scratch.read("real/state"), old);
    assert_eq!(scratch.read("old"), old, "the file was written in place");
    assert!(!scratch.path("real/state.quorate-draft").exists());

    let lock = File::open(scratch.path("real/state.lock")).unwrap();
    lock.lock().unwrap();
    scratch.json(&format!("{START} commit-later.cbor")).fails(2, "io", &["locked"]);
}

#[test]
fn a_save_that_fails_is_an_error_and_keeps_the_old_state() {
    let scratch = Scratch::with_samples();
    scratch.json(&format!("{START} commit.cbor")).exits(0);
    let old = scratch.read("s");
    fs::create_dir(scratch.path("s.quorate-draft")).unwrap();
    scratch.json(&format!("{START} commit-later.cbor")).fails(2, "io", &["cannot save"]);
    scratch.json(&format!("{START} double-vote-b.cbor")).fails(3, "io", &["cannot save"]);
    assert_eq!(scratch.read("s"), old);
}

#[test]
fn a_state_of_the_release_is_shown_as_it_is_and_rewritten_only_by_an_update() {
    let (scratch, released) = (Scratch::empty(), "../verifier/tests/state-v1/following");
    let old = fs::read(format!("{released}.state")).unwrap();
    scratch.write("s", &old);
    assert_eq!(scratch.json("sync --state s --now NOW").exits(0)["epoch"], "3");
    assert_eq!(scratch.read("s"), old);

    scratch.write("next", fs::read(format!("{released}.next")).unwrap());
    scratch.json("sync --state s --now NOW next").exits(0);
    assert_eq!(scratch.json("sync --state s --now NOW").exits(0)["commit"]["epoch"], "3");
}
