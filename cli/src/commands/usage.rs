//! What is printed when parsing stops.

use clap::error::ErrorKind;
use serde_json::json;

use crate::failure::Failure;
use crate::output::Report;

/// The help, the version, or a usage error.
pub fn run(error: &clap::Error) -> Result<Report, Failure> {
    let (plain, styled) = (error.render().to_string(), error.render().ansi().to_string());
    match error.kind() {
        ErrorKind::DisplayHelp => Ok(Report::new(json!({ "help": plain }), styled)),
        ErrorKind::DisplayVersion => {
            Ok(Report::new(json!({ "version": env!("CARGO_PKG_VERSION") }), styled))
        }
        ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand => {
            Err(Failure::usage(format!("no command was given\n\n{}", plain.trim_end())))
        }
        _ => Err(Failure::usage(plain.trim_start_matches("error: ").trim_end())),
    }
}
