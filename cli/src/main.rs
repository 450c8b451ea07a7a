//! The `quorate` command. It reads files, asks the verifier, and prints the answer: every rule is the
//! verifier's.
//!
//! Each module uses only those after it: `commands`, `remote`, `state_file`, `anchor`, `output`,
//! `input`, `args`, `failure`, `dates`. A cargo feature comes in at a `mod` line, which picks a module
//! or its stand-in.

#![forbid(unsafe_code)]

mod anchor;
mod args;
mod commands;
mod dates;
mod failure;
mod input;
mod output;
#[cfg_attr(not(feature = "bls-networks"), path = "no_remote.rs")]
mod remote;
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
        Ok(Command::Balance(args)) => commands::wallet::balance(&args),
        Ok(Command::Resource(args)) => commands::wallet::resource(&args),
        Ok(Command::Item(args)) => commands::wallet::item(&args),
        Ok(Command::Serve(args)) => match commands::serve::run(&args, as_json) {
            Ok(exit) => return exit.into(),
            Err(failure) => Err(failure),
        },
        Ok(Command::Sync(args)) => commands::sync::run(&args),
        Ok(Command::Inspect(args)) => commands::inspect::run(&args),
        Ok(Command::Completions(args)) => Ok(commands::completions::run(&args)),
        Ok(Command::Licences) => Ok(commands::licences::run()),
        Err(error) => commands::usage::run(&error),
    };
    report.unwrap_or_else(Report::from).print(as_json).into()
}
