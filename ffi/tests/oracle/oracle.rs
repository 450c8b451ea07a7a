//! Turns test cases into a script of calls, and records what the Rust crate answers to each.
//!
//! `tests/c/replay.c` and `Replay.java` run the script, and must print the same, byte for byte.
//!
//! ```text
//! oracle OUT samples CASES_JSON    those cases, the faults of light clients, and deeply nested input
//! oracle OUT vectors FOLDER        the native cases, and main-net data
//! ```

mod faults;
mod session;
mod show;
mod wallet;

use std::path::Path;
use std::{env, fs};

use quorate::{ErrorCode, native::Bundle};
use serde_json::Value;
use session::{NONE, Session};

/// When the cases that have no clock are also put through a client.
const LATE: u64 = 1 << 62;

fn main() {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [out, kind, input] = &arguments[..] else { panic!("usage: oracle OUT KIND INPUT") };
    let (out, input) = (Path::new(out), Path::new(input));
    fs::create_dir_all(out).unwrap();
    let mut session = Session::new(out);
    if kind == "samples" {
        cases(&mut session, input);
        // The deepest stacks come from these, so the samples must not lose them.
        assert!(session.transcript.contains("checkpoint network=aptos"), "no BLS commit");
        assert!(session.transcript.contains(" high=1\n"), "no amount of over 64 bits");
        assert!(session.script.split(['\t', '\n']).any(is_gzipped), "no gzipped file");
        faults::all(&mut session, input.parent().unwrap());
        nesting(&mut session, input.parent().unwrap());
    } else {
        cases(&mut session, &input.join("native/cases.json"));
        let networks = input.join("networks");
        main_net(&mut session, "libra", &networks.join("0l-v4"), 72);
        // These are gzipped and BLS-signed. A few will do, since valgrind and qemu run them too.
        main_net(&mut session, "open-libra", &networks.join("0l-v7"), 3);
        aptos(&mut session, &networks.join("aptos"));
    }
    fs::write(out.join("script"), session.script).unwrap();
    fs::write(out.join("expected"), session.transcript).unwrap();
}

fn is_gzipped(path: &str) -> bool {
    fs::read(path).is_ok_and(|bytes| bytes.starts_with(b"\x1f\x8b"))
}

fn cases(session: &mut Session, path: &Path) {
    let all: Value = serde_json::from_slice(&fs::read(path).unwrap()).unwrap();
    let file = |name: &Value| match name.as_str() {
        Some(name) => path.with_file_name(name).display().to_string(),
        None => NONE.into(),
    };
    for kind in ["verify", "compare", "inclusion", "sync"] {
        let cases = all[kind].as_array().unwrap();
        assert!(!cases.is_empty(), "no {kind} cases");
        for case in cases {
            let start = session.transcript.len();
            run(session, kind, case, &file);
            check(case, &session.transcript[start..]);
        }
    }
    if all.get("details").is_some() {
        wallet::cases(session, &all, &file);
    }
}

fn run(session: &mut Session, kind: &str, case: &Value, file: &dyn Fn(&Value) -> String) {
    let text = |key: &str| match &case[key] {
        Value::Null => NONE.into(),
        Value::String(text) => text.clone(),
        number => number.to_string(),
    };
    let [config, bundle, proof, a, b] =
        ["config", "bundle", "proof", "a", "b"].map(|key| file(&case[key]));
    let (index, late) = (text("index"), LATE.to_string());
    if !session.run(&["anchor", &text("network"), &text("trust"), &config]) {
        return;
    }
    match kind {
        "verify" => session.run_all(&[&["verify", &bundle]]),
        "compare" => session.run_all(&[
            &["compare", &a, &b],
            &["start", "none", &late],
            &["update", &a],
            &["update", &b],
            &["reopen"],
            &["start", "none", &late],
            &["submit", &a, &b],
            &["reopen"],
        ]),
        "inclusion" => session.run_all(&[
            &["include", &bundle, &proof, &index],
            &["start", "none", &late],
            &["prove", &proof, &index],
            &["prove-in", &bundle, &proof, &index],
            &["prove", &proof, &index],
            &["prove-at", &proof, &index],
            &["period", "90s"],
            &["reopen"],
            &["prove", &proof, &index],
            // The state that is shown has the answer, which only `prove-at` has given.
            &["start", "none", &late],
            &["update", &bundle],
            &["prove-at", &proof, &index],
            &["reopen"],
        ]),
        _ => {
            session.run(&["start", &text("trusting_period"), &text("now")]);
            for bundle in case["bundles"].as_array().unwrap() {
                let taken = session.run(&["update", &file(bundle)]);
                session.run(&["reopen"]);
                if !taken {
                    break;
                }
            }
        }
    }
}

/// The outcome that the case records is in the transcript, so the script asks what the case means.
fn check(case: &Value, transcript: &str) {
    let recorded = [
        ("error ", &case["error"]),
        ("round=", &case["commit"]["round"]),
        ("id=", &case["commit"]["id"]),
        ("relation=", &case["relation"]),
        ("kind=", &case["kind"]),
        ("hash=", &case["transaction"]["hash"]),
        ("status=", &case["status"]),
        ("waypoint=", &case["waypoint"]),
    ];
    for (key, value) in recorded {
        let Some(value) = value.as_str() else { continue };
        assert!(transcript.contains(&format!("{key}{value}")), "{case}\n{transcript}");
    }
}

/// Follows the first `count` epoch endings of an archive, and meets each recorded waypoint.
fn main_net(session: &mut Session, network: &str, folder: &Path, count: usize) {
    let waypoints = fs::read_to_string(folder.join("waypoints.txt")).unwrap();
    let waypoints: Vec<_> = waypoints.lines().map(|line| line.split_once(' ').unwrap()).collect();
    session.run(&["anchor", network, waypoints[0].1, NONE]);
    session.run(&["start", "none", &LATE.to_string()]);
    for (epoch, waypoint) in &waypoints[..count] {
        let chunk = folder.join(format!("epochs/{epoch}.chunk"));
        let start = session.transcript.len();
        assert!(session.run(&["update", chunk.to_str().unwrap()]), "epoch {epoch}");
        assert!(session.transcript[start..].contains(&format!("waypoint={waypoint}")));
    }
    session.run(&["reopen"]);
}

fn aptos(session: &mut Session, folder: &Path) {
    let [config, commit, proof] =
        ["trusted_state.bcs", "ledger_info.bcs", "epoch-7248-index-964644771.proof"]
            .map(|name| folder.join(name).display().to_string());
    assert!(session.run(&["anchor", "aptos", NONE, &config]));
    assert!(session.run(&["verify", &commit]));
    assert!(session.run(&["include", &proof, &proof, "964644771"]));
}

/// Each way to nest CBOR, on both sides of the reader's limit and far past it, wherever CBOR is read.
fn nesting(session: &mut Session, samples: &Path) {
    let trust = fs::read_to_string(samples.join("epoch.txt")).unwrap();
    let good = samples.join("commit.cbor");
    let mut offer = |name: &str, nested: &dyn Fn(usize) -> Vec<u8>| {
        let too_deep = |&depth: &usize| {
            Bundle::decode(&nested(depth)).is_err_and(|error| error.code() == ErrorCode::Malformed)
        };
        let limit = (0..1000).find(too_deep).unwrap();
        assert!(limit > 1, "{name} is refused, but not for its depth");
        for depth in [limit - 1, limit, 100_000] {
            let path = session.file(&nested(depth));
            session.run_all(&[
                &["anchor", NONE, NONE, &path],
                &["anchor", NONE, trust.trim(), NONE],
                &["verify", &path],
                &["include", good.to_str().unwrap(), &path, NONE],
            ]);
        }
    };

    let bundle = fs::read(&good).unwrap();
    offer("tagged-bundle", &|depth| [&vec![0xc6; depth], &bundle[..]].concat());

    // What opens and closes one level.
    let levels: [(&str, &[u8], &[u8]); 7] = [
        ("tags", b"\xc6", b""),
        ("arrays", b"\x81", b""),
        ("map-values", b"\xa1\0", b""),
        ("map-keys", b"\xa1", b"\0"),
        ("indefinite-arrays", b"\x9f", b"\xff"),
        ("indefinite-maps", b"\xbf\0", b"\xff"),
        ("tagged-maps", b"\xc6\xc6\xc6\xc6\xc6\xc6\xbf\0", b"\xff"),
    ];
    for (name, open, close) in levels {
        // A later version may have any keys, so the reader goes through this one to find the version.
        offer(name, &|depth| {
            let (open, close) = (open.repeat(depth), close.repeat(depth));
            [&b"\xa2\x61x"[..], &open, b"\0", &close, b"\x67version\x02"].concat()
        });
    }
}
