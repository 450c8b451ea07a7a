//! Which sources failed, and how.

use quorate::{ErrorCode, LightClient};
use quorate_sources::{Error, ErrorKind};
use serde_json::{Value, json};

use crate::failure::{Code, Failure};
use crate::output::Report;
use crate::output::text::escape;

#[derive(Default)]
pub struct Failed {
    all: Vec<(String, Error)>,
    /// Whether the command's error names them already.
    are_named: bool,
}

pub fn sentence(source: &str, error: &Error) -> String {
    format!("{source}: {}: {error}", error.kind().as_str())
}

impl Failed {
    pub fn add(&mut self, source: &str, error: &Error) {
        self.all.push((source.into(), error.clone()));
    }

    /// The error for when they all did.
    pub fn none_served(&mut self, client: &LightClient) -> Failure {
        self.are_named = true;
        // A true answer that is older than `--max-age` is a refusal, and no fault of its source.
        let is_old = self.has(ErrorCode::TooOld);
        let code = if is_old { Code::Verifier(ErrorCode::TooOld) } else { Code::Io };
        // Until something has borne the anchor out, it is as likely to be wrong as a source.
        let hint = "check that the anchor, --network and the sources are all of one chain";
        let is_doubted = client.epoch().is_none() && self.all.iter().any(|(_, it)| is_foreign(it));

        let lines: String = self.sentences().map(|sentence| format!("\n  {sentence}")).collect();
        let failure = Failure::new(code, format!("no source gave an answer:{lines}"));
        failure.hint(is_doubted.then(|| hint.to_owned()))
    }

    pub fn tell(&self, report: &mut Report) {
        let entry = |(source, error): &(String, Error)| json!({ "source": source, "kind": error.kind().as_str(), "message": error.to_string() });
        report.add(json!({ "failed_sources": self.all.iter().map(entry).collect::<Value>() }), "");
        if !self.are_named {
            self.sentences().for_each(|sentence| report.note(escape(&sentence)));
        }
    }

    fn sentences(&self) -> impl Iterator<Item = String> {
        self.all.iter().map(|(source, error)| sentence(source, error))
    }

    fn has(&self, code: ErrorCode) -> bool {
        self.all.iter().any(|(_, error)| error.refusal().is_some_and(|it| it.code() == code))
    }
}

/// Whether the source answered, and had nothing that fits.
fn is_foreign(error: &Error) -> bool {
    error.refusal().is_some() || error.kind() == ErrorKind::Missing
}
