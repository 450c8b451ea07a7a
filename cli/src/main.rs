//! The `quorate` command. It reads files, asks the verifier, and prints the answer: every rule is the
//! verifier's.
//!
//! Each module uses only those after it: `commands`, `state_file`, `anchor`, `output`, `input`, `args`,
//! `failure`. A cargo feature comes in at a `mod` line, which picks a module or its stand-in.

#![forbid(unsafe_code)]

mod anchor;
mod args;
mod commands;
mod failure;
mod input;
mod output;
mod state_file;

use std::ffi::OsString;
use std::process::ExitCode;

use args::Command;
use output::Report;

fn main() -> ExitCode {
    let words: Vec<OsString> = std::env::args_os().collect();
    let as_json = args::wants_json(&words);
    let report = match args::parse(words) {
        Ok(Command::Verify(args)) => commands::verify::run(&args),
        Ok(Command::Compare(args)) => commands::compare::run(&args),
        Ok(Command::Include(args)) => commands::include::run(&args),
        Ok(Command::Sync(args)) => commands::sync::run(&args),
        Ok(Command::Inspect(args)) => commands::inspect::run(&args),
        Ok(Command::Completions(args)) => Ok(commands::completions::run(&args)),
        Err(error) => commands::usage::run(&error),
    };
    report.unwrap_or_else(Report::from).print(as_json).into()
}
