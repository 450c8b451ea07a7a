//! The one place where answers are printed.

pub mod chain;
pub mod describe;
pub mod file;
pub mod json;
pub mod progress;
pub mod text;

use std::io::{self, IsTerminal, Write};

use serde_json::{Value, json};

use crate::failure::{Code, Exit, Failure};
use text::{BAD, WARN, paint};

/// A command's answer, for programs and for people.
pub struct Report {
    json: Value,
    text: String,
    /// Asides for people, which go to standard error.
    notes: Vec<String>,
    failure: Option<Failure>,
    exit: Exit,
}

impl Report {
    pub fn new(json: Value, text: String) -> Self {
        Self { json, text, notes: Vec::new(), failure: None, exit: Exit::Good }
    }

    /// The start of an answer that only says what a file holds.
    pub fn unverified(kind: &str, description: &str) -> Self {
        let text = text::headline(WARN, "Unverified", description) + "\n";
        Self::new(json!({ "verified": false, "kind": kind }), text)
    }

    /// Adds a part to both forms of the answer.
    pub fn add(&mut self, json: Value, text: &str) {
        json::merge(&mut self.json, json);
        self.text.push_str(text);
    }

    pub fn note(&mut self, note: String) {
        self.notes.push(note);
    }

    /// Nothing that fails later hides a conflict from the exit status.
    pub fn found_conflict(&mut self) {
        self.exit = Exit::Conflict;
    }

    /// Puts an error beside the answer. An earlier one becomes a note.
    pub fn fail(&mut self, failure: Failure) {
        self.exit = self.exit.max(failure.code.exit());
        self.notes.extend(self.failure.replace(failure).as_ref().map(sentence));
    }

    /// A reader that has gone away, as `head` does, changes nothing: the status is still the verdict.
    pub fn print(self, as_json: bool) -> Exit {
        let exit = self.exit;
        let (out, mut err) =
            if as_json { (self.into_json(), String::new()) } else { self.into_text() };
        let mut stdout = anstream::stdout().lock();
        let written = stdout.write_all(out.as_bytes()).and_then(|()| stdout.flush());
        let lost = written.err().filter(|error| error.kind() != io::ErrorKind::BrokenPipe);
        if let Some(error) = &lost {
            err += &complaint(&Failure::new(Code::Io, format!("cannot write the answer: {error}")));
        }
        let _ = anstream::stderr().write_all(err.as_bytes());
        if lost.is_some() { exit.max(Exit::UsageOrIo) } else { exit }
    }

    fn into_json(mut self) -> String {
        if let Some(failure) = &self.failure {
            let hint = failure.hint.as_ref().map(|hint| format!("; {}", text::escape(hint)));
            let message = sentence(failure) + &hint.unwrap_or_default();
            let file = failure.file.as_ref().map(|file| file.to_string_lossy());
            self.json["error"] =
                json!({ "code": failure.code.as_str(), "message": message, "file": file });
        }
        json::encode(&self.json, io::stdout().is_terminal())
    }

    fn into_text(self) -> (String, String) {
        let notes = self.notes.iter().map(|note| aside(note));
        (self.text, notes.chain(self.failure.as_ref().map(complaint)).collect())
    }
}

impl From<Failure> for Report {
    fn from(failure: Failure) -> Self {
        let mut report = Self::new(json!({}), String::new());
        report.fail(failure);
        report
    }
}

/// The file and the reason. A usage error has several lines, and may quote what was typed.
fn sentence(failure: &Failure) -> String {
    let reason = failure.reason.split('\n').map(text::escape).collect::<Vec<_>>().join("\n");
    match &failure.file {
        Some(file) => format!("{}: {reason}", text::file_name(file)),
        None => reason,
    }
}

fn complaint(failure: &Failure) -> String {
    let label = paint(BAD, format!("error[{}]:", failure.code.as_str()));
    let hint = failure.hint.as_ref().map(|hint| text::escape(hint));
    let hint = hint.map(|hint| format!("{} {hint}\n", paint(WARN, "hint:")));
    format!("{label} {}\n{}", sentence(failure), hint.unwrap_or_default())
}

pub fn aside(note: &str) -> String {
    format!("{} {note}\n", paint(WARN, "note:"))
}
