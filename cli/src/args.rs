//! The command line's grammar. The comments on its items are the text of `--help`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use clap::builder::{OsStringValueParser, PossibleValuesParser, TypedValueParser};
use clap::{ArgAction, Args, CommandFactory, Parser, Subcommand};
use clap_complete::Shell;
use quorate::{Network, Trust, TrustingPeriod};

use crate::failure::Failure;

/// The name of standard input.
pub const STDIN: &str = "-";

const AFTER_HELP: &str = "\
A file may be binary, hex or base64, and gzipped; - is standard input.
Exit status: 0 good, 1 refused, 2 usage or I/O, 3 conflict.";

const INCLUDE_USAGE: &str = "\
quorate include [OPTIONS] [BUNDLE] <PROOF>
       quorate include [OPTIONS] --index <N> --from <SOURCE>";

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
    #[command(after_help = AFTER_HELP, override_usage = INCLUDE_USAGE)]
    Include(Include),
    /// What does this account hold?
    #[command(after_help = AFTER_HELP)]
    Balance(Balance),
    /// What is this resource's value, or is it absent?
    #[command(after_help = AFTER_HELP)]
    Resource(Resource),
    /// What is this table item's value, or is it absent?
    #[command(after_help = AFTER_HELP)]
    Item(Item),
    /// Follow a chain across epochs
    #[command(after_help = AFTER_HELP)]
    Sync(Sync),
    /// Serve a network's proofs over HTTP, for browsers and apps
    Serve(Serve),
    /// Show what a file holds, without verifying it
    #[command(after_help = AFTER_HELP)]
    Inspect(Inspect),
    /// Print a script that completes this command in a shell
    Completions(Completions),
    /// Print the licences of all that this command is built from
    #[command(alias = "licenses")]
    Licences,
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
    /// one in a network's proof, or else the latest in --state
    // One list, because clap's optional first positional lets no option come between the two.
    #[arg(value_name = "FILE", required_unless_present = "from", conflicts_with = "from")]
    pub files: Vec<PathBuf>,
    /// The entry's place in the log: on a network the transaction's version, which a plain proof
    /// and --from need
    #[arg(long, value_name = "N")]
    pub index: Option<u64>,
    #[command(flatten)]
    pub payment: PaymentArgs,
    #[command(flatten)]
    pub asking: AskingArgs,
}

#[derive(Args)]
pub struct PaymentArgs {
    /// Refuse unless the transaction paid this address
    #[arg(long, value_name = "ADDRESS", requires = "amount")]
    pub paid_to: Option<String>,
    /// The least that it must have paid, in the asset's smallest unit; at least 1
    #[arg(long, value_name = "N", requires = "paid_to")]
    pub amount: Option<u128>,
    /// The fungible asset that it must have paid [default: the network's coin]
    #[arg(long, value_name = "ADDRESS", requires = "paid_to")]
    pub asset: Option<String>,
}

#[derive(Args)]
pub struct Balance {
    /// The account, as 0x1 or in full
    pub address: String,
    /// A fungible asset [default: the network's coin]
    #[arg(long, value_name = "ADDRESS")]
    pub asset: Option<String>,
    #[command(flatten)]
    pub state: StateArgs,
}

#[derive(Args)]
pub struct Resource {
    /// The account or object that holds it
    pub address: String,
    /// Its type, as 0x1::account::Account
    #[arg(value_name = "TYPE")]
    pub resource: String,
    /// The resource group that it is a member of, as 0x1::object::ObjectGroup
    #[arg(long, value_name = "TYPE")]
    pub group: Option<String>,
    #[command(flatten)]
    pub state: StateArgs,
}

#[derive(Args)]
pub struct Item {
    /// The table's handle
    pub handle: String,
    /// The BCS of the item's key, in hex
    pub key: String,
    #[command(flatten)]
    pub state: StateArgs,
}

/// What every question about a chain's state takes.
#[derive(Args)]
pub struct StateArgs {
    /// A detailed proof of state
    #[arg(required_unless_present = "from", conflicts_with = "from")]
    pub proof: Option<PathBuf>,
    /// Refuse an answer that is older: 3h, 10m or 90s [default: any age]
    #[arg(long, value_name = "AGE", value_parser = duration)]
    pub max_age: Option<Duration>,
    #[command(flatten)]
    pub asking: AskingArgs,
}

/// Whom a question trusts, and where its proof may come from.
#[derive(Args)]
pub struct AskingArgs {
    /// Ask the client that `sync` saved here, in place of an anchor
    #[arg(long, value_name = "FILE")]
    pub state: Option<PathBuf>,
    /// The time, in seconds since 1970 [default: the system's]
    #[arg(long, value_name = "SECONDS")]
    pub now: Option<u64>,
    /// With --from and an anchor, as for `sync` [default: 14d]
    #[arg(long, value_name = "PERIOD", requires = "from", conflicts_with = "state")]
    pub trusting_period: Option<TrustingPeriod>,
    /// Write the fetched proof to this file; or to this folder, with the endings that the client lacked
    #[arg(long, value_name = "PATH", requires = "from")]
    pub save: Option<PathBuf>,
    #[command(flatten)]
    pub anchor: AnchorArgs,
    #[command(flatten)]
    pub sources: SourceArgs,
}

#[derive(Args)]
pub struct Sync {
    /// Native bundles, oldest first, or a network's files, replies and backups in any order. With none, show the state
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
    /// Freeze the client with two bundles that conflict with each other
    #[arg(long, num_args = 2, value_names = ["A", "B"], action = ArgAction::Set)]
    pub conflict: Vec<PathBuf>,
    /// Write what was fetched and accepted to this folder
    #[arg(long, value_name = "DIR", requires = "from")]
    pub save: Option<PathBuf>,
    #[command(flatten)]
    pub anchor: AnchorArgs,
    #[command(flatten)]
    pub sources: SourceArgs,
}

#[derive(Args)]
#[command(mut_arg("from", |from| from.required(true)))]
pub struct Serve {
    /// The network that the sources serve
    #[arg(long, value_parser = networks())]
    pub network: Network,
    /// Where to listen. With port 0 the system picks one [default: 127.0.0.1:8480]
    #[arg(long, value_name = "HOST:PORT")]
    pub listen: Option<String>,
    /// Do not bound each caller apart: behind a load balancer they all have one address
    #[arg(long)]
    pub behind_proxy: bool,
    #[command(flatten)]
    pub sources: SourceArgs,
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
    #[arg(long, value_name = "HASH", value_parser = OsStringValueParser::new().try_map(trust))]
    pub trust: Option<Trust>,
    /// A validator set: checked against --trust, or without that trusted as it is
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// Whose format the files are in [default: native, or that of a saved state]
    #[arg(long, value_parser = networks())]
    pub network: Option<Network>,
}

#[derive(Args)]
#[command(next_help_heading = "Sources")]
pub struct SourceArgs {
    /// A backup's folder or URL, a peer's address or a gateway's URL. None is trusted. Repeat it for
    /// several
    #[arg(long, value_name = "SOURCE")]
    pub from: Vec<String>,
    /// How long a source may be silent [default: 15s]
    #[arg(long, value_name = "TIME", value_parser = duration, requires = "from")]
    pub timeout: Option<Duration>,
    /// How long a source may take over one answer [default: 10m]
    #[arg(long, value_name = "TIME", value_parser = duration, requires = "from")]
    pub deadline: Option<Duration>,
}

impl AnchorArgs {
    /// The network, where no saved state says which.
    pub fn network(&self) -> Network {
        self.network.unwrap_or_default()
    }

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

/// `$(cat waypoint.txt)` brings the file's byte-order mark along. That of UTF-16 is not Unicode.
fn trust(text: OsString) -> Result<Trust, String> {
    text.to_string_lossy()
        .trim_start_matches(['\u{feff}', char::REPLACEMENT_CHARACTER])
        .parse()
        .map_err(|error| {
            let is_file = Path::new(&text).is_file();
            format!("{error}{}", if is_file { ", not a file's name" } else { "" })
        })
}

/// A bare number is seconds.
fn duration(text: &str) -> Result<Duration, &'static str> {
    let duration =
        text.parse().map(Duration::from_secs).or_else(|_| humantime::parse_duration(text));
    let duration = duration.ok().filter(|it| !it.is_zero() && it.as_secs() <= u32::MAX.into());
    duration.ok_or("a time is like 3h, 10m, 90s or 500ms, and above zero")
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
    let values_of = |name: &str| {
        let mut options = grammar.get_subcommands().flat_map(clap::Command::get_arguments);
        let option =
            options.find(|it| it.get_long() == Some(name) && it.get_action().takes_values());
        option.map_or(0, |it| it.get_num_args().map_or(1, |range| range.min_values()))
    };
    let mut place = 1;
    while let Some(name) = words.get(place).and_then(|word| word.to_str()?.strip_prefix("--")) {
        place += 1 + values_of(name);
    }
    if words.get(place).is_some_and(|word| grammar.find_subcommand(word).is_some()) {
        words[1..=place].rotate_right(1);
    }
    Cli::try_parse_from(words).map(|cli| cli.command)
}
