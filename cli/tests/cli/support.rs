//! A scratch directory to run the binary in.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::{env, fs};

use quorate_fixtures::{Chain, Committee, SAMPLES_DIR};
use serde_json::Value;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_quorate");

/// A minute into the samples' chain.
pub const NOW: &str = "1790000060";

pub fn vectors() -> PathBuf {
    env::var_os("QUORATE_VECTORS").expect("QUORATE_VECTORS is set").into()
}

pub fn sample(name: &str) -> Vec<u8> {
    fs::read(Path::new(SAMPLES_DIR).join(name)).unwrap()
}

/// The hash of the samples' first epoch.
pub fn trust() -> String {
    String::from_utf8(sample("epoch.txt")).unwrap().trim().into()
}

pub fn copy_tree(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy_tree(&entry.path(), &to.join(entry.file_name()));
        } else {
            fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}

pub struct Scratch(TempDir);

impl Scratch {
    pub fn empty() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn with_samples() -> Self {
        let scratch = Self::empty();
        copy_tree(Path::new(SAMPLES_DIR), scratch.0.path());
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    /// Writes the endings of `count` epochs, and returns the first epoch's hash and the files' names.
    pub fn write_epochs(&self, count: usize) -> (String, Vec<String>) {
        let mut chain = Chain::new(Committee::new("long", 1, &[1], 1));
        let trust = chain.committee().hash().to_string();
        let names: Vec<_> = (1..=count).map(|epoch| format!("{epoch}.cbor")).collect();
        for name in &names {
            let next = chain.hand_over(chain.committee().next());
            self.write(name, chain.bundle().encode());
            chain = next;
        }
        (trust, names)
    }

    /// `line` is split as a shell would, and the words `TRUST` and `NOW` stand for the samples'.
    pub fn command(&self, line: &str) -> Command {
        let words = shlex::split(line).unwrap().into_iter().map(|word| match word.as_str() {
            "TRUST" => trust(),
            "NOW" => NOW.into(),
            _ => word,
        });
        let mut command = Command::new(BINARY);
        command.args(words).current_dir(self.0.path()).env_remove("CLICOLOR_FORCE");
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, line: &str) -> Run {
        self.command(line).output().unwrap().into()
    }

    pub fn json(&self, line: &str) -> Run {
        self.run(&format!("{line} --json"))
    }

    pub fn pipe(&self, input: &[u8], line: &str) -> Run {
        let mut child = self.command(line).stdin(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input).unwrap();
        child.wait_with_output().unwrap().into()
    }
}

/// The type and data of each event of an answer, or of a case.
#[cfg(feature = "ed25519-networks")]
pub fn events(json: &Value) -> Option<Vec<[&Value; 2]>> {
    Some(json["events"].as_array()?.iter().map(|it| [&it["type"], &it["data"]]).collect())
}

/// A path as one word of a line.
pub fn quote(path: &Path) -> String {
    shlex::try_quote(path.to_str().unwrap()).unwrap().into()
}

#[derive(Debug)]
pub struct Run {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        Self { status: output.status.code(), out, err }
    }
}

impl Run {
    /// Standard output, which must be one JSON object, of a run that exited with `status`.
    #[track_caller]
    pub fn exits(&self, status: i32) -> Value {
        assert_eq!(self.status, Some(status), "{self:#?}");
        let json: Value = serde_json::from_str(&self.out).expect("one JSON value");
        assert!(json.is_object() && self.err.is_empty(), "{self:#?}");
        json
    }

    /// Checks the error's code and that its message has each of `phrases`.
    #[track_caller]
    pub fn fails(&self, status: i32, code: &str, phrases: &[&str]) -> Value {
        let json = self.exits(status);
        assert_eq!(json["error"]["code"], code, "{json}");
        let message = json["error"]["message"].as_str().unwrap();
        for phrase in phrases {
            assert!(message.contains(phrase), "no {phrase:?} in {message:?}");
        }
        json
    }
}
