//! `quorate completions`: a script that completes this command in a shell.

use serde_json::json;

use crate::args::{self, Completions};
use crate::output::Report;

pub fn run(args: &Completions) -> Report {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut args::grammar(), "quorate", &mut script);
    let script = String::from_utf8_lossy(&script).into_owned();
    Report::new(json!({ "shell": args.shell.to_string(), "script": script }), script)
}
