//! The command line's grammar. The comments on its items are the text of `--help`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, CommandFactory, Parser, Subcommand};
use clap_complete::Shell;
use quorate::{Network, Trust, TrustingPeriod};

use crate::failure::Failure;

/// The name of standard input.
pub const STDIN: &str = "-";

const AFTER_HELP: &str = "\
A file may be binary, hex or base64, and gzipped; - is standard input.
Exit status: 0 good, 1 refused, 2 usage or I/O, 3 conflict.";

/// Verify the commits of HotStuff / LibraBFT chains
#[derive(Parser)]
#[command(name = "quorate", bin_name = "quorate", version, propagate_version = true)]
#[command(after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON object, for errors too
    #[arg(long, global = true, overrides_with = "json", display_order = 100)]
    json: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Is this block committed?
    #[command(after_help = AFTER_HELP)]
    Verify(Verify),
    /// Do two commits conflict, and who is to blame?
    #[command(after_help = AFTER_HELP)]
    Compare(Compare),
    /// Is this entry in the committed log?
    #[command(after_help = AFTER_HELP, override_usage = "quorate include [OPTIONS] [BUNDLE] <PROOF>")]
    Include(Include),
    /// Follow a chain across epochs
    #[command(after_help = AFTER_HELP)]
    Sync(Sync),
    /// Show what a file holds, without verifying it
    #[command(after_help = AFTER_HELP)]
    Inspect(Inspect),
    /// Print a script that completes this command in a shell
    Completions(Completions),
}

#[derive(Args)]
pub struct Verify {
    /// The records that prove the commit
    pub bundle: PathBuf,
    #[command(flatten)]
    pub anchor: AnchorArgs,
}

#[derive(Args)]
pub struct Compare {
    /// A bundle
    pub a: PathBuf,
    /// Another bundle of the same epoch
    pub b: PathBuf,
    #[command(flatten)]
    pub anchor: AnchorArgs,
}

#[derive(Args)]
pub struct Include {
    /// The bundle that the proof was made for, then the proof. Without the bundle, the commit is the
    /// latest in --state, or else the one in a network's proof
    // One list, because clap's optional first positional lets no option come between the two.
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// The entry's place in the log. A network's proofs need it: it is the transaction's version
    #[arg(long, value_name = "N")]
    pub index: Option<u64>,
    /// Prove against the client that `sync` saved here, in place of an anchor
    #[arg(long, value_name = "FILE")]
    pub state: Option<PathBuf>,
    /// The time, in seconds since 1970 [default: the system's]
    #[arg(long, value_name = "SECONDS", requires = "state")]
    pub now: Option<u64>,
    #[command(flatten)]
    pub anchor: AnchorArgs,
}

#[derive(Args)]
pub struct Sync {
    /// Native bundles, oldest first, or a network's files in any order. With none, show the state
    #[arg(value_name = "BUNDLE")]
    pub bundles: Vec<PathBuf>,
    /// Where the client is kept. The first run needs an anchor, and makes the file
    #[arg(long, value_name = "FILE")]
    pub state: PathBuf,
    /// The time, in seconds since 1970 [default: the system's]
    #[arg(long, value_name = "SECONDS")]
    pub now: Option<u64>,
    /// How long the newest commit is trusted: 14d, 12h, 30m, 90s or none [default: the state's, or 14d]
    #[arg(long, value_name = "PERIOD")]
    pub trusting_period: Option<TrustingPeriod>,
    /// If the client is frozen, write the two bundles that conflict and their config here
    #[arg(long, value_name = "DIR")]
    pub evidence: Option<PathBuf>,
    #[command(flatten)]
    pub anchor: AnchorArgs,
}

#[derive(Args)]
pub struct Inspect {
    /// A bundle, config, proof or saved state, or any file of a network
    pub file: PathBuf,
    /// Whose format to read [default: any that fits]
    #[arg(long, value_parser = networks())]
    pub network: Option<Network>,
}

#[derive(Args)]
pub struct Completions {
    /// The shell to write it for
    pub shell: Shell,
}

#[derive(Args)]
#[command(next_help_heading = "Anchor")]
pub struct AnchorArgs {
    /// An epoch hash or a waypoint, from a source that you trust
    #[arg(long, value_name = "HASH", value_parser = trust)]
    pub trust: Option<Trust>,
    /// A validator set: checked against --trust, or without that trusted as it is
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// Whose format the files are in [default: native, or that of a saved state]
    #[arg(long, value_parser = networks())]
    pub network: Option<Network>,
}

impl AnchorArgs {
    /// Standard input can be read once, for the config or for one of `files`.
    pub fn check_stdin<'a>(
        &'a self,
        files: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Result<(), Failure> {
        let files = files.into_iter().chain(&self.config);
        if files.filter(|path| *path == Path::new(STDIN)).count() > 1 {
            return Err(Failure::usage("only one of the files can be -, standard input"));
        }
        Ok(())
    }
}

fn networks() -> impl TypedValueParser<Value = Network> {
    let names = Network::ALL.iter().map(|network| network.as_str());
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Network>())
}

/// `$(cat waypoint.txt)` brings the file's byte-order mark along.
fn trust(text: &str) -> Result<Trust, String> {
    text.trim_start_matches('\u{feff}').parse().map_err(|error| {
        let is_file = Path::new(text).is_file();
        format!("{error}{}", if is_file { ", not a file's name" } else { "" })
    })
}

/// The time that `--now` gives, or else the system's.
pub fn now(given: Option<u64>) -> u64 {
    given.unwrap_or_else(|| SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs())
}

/// Does not depend on parsing, because a line that does not parse is answered in JSON too.
pub fn wants_json(words: &[OsString]) -> bool {
    words.iter().take_while(|word| *word != "--").any(|word| word == "--json")
}

/// Every subcommand and option.
pub fn grammar() -> clap::Command {
    Cli::command()
}

/// Options may come before the subcommand, so it is moved in front of them.
pub fn parse(mut words: Vec<OsString>) -> Result<Command, clap::Error> {
    let grammar = grammar();
    let takes_value = |name: &str| {
        let mut options = grammar.get_subcommands().flat_map(clap::Command::get_arguments);
        options.any(|option| option.get_long() == Some(name) && option.get_action().takes_values())
    };
    let mut place = 1;
    while let Some(name) = words.get(place).and_then(|word| word.to_str()?.strip_prefix("--")) {
        place += if takes_value(name) { 2 } else { 1 };
    }
    if words.get(place).is_some_and(|word| grammar.find_subcommand(word).is_some()) {
        words[1..=place].rotate_right(1);
    }
    Cli::try_parse_from(words).map(|cli| cli.command)
}
