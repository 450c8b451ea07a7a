//! From the options to the sources that they name.

use std::io;

use quorate::Network;
use quorate_sources::{Options, Sources};

use crate::args::SourceArgs;
use crate::failure::{Code, Failure};

pub fn open(args: &SourceArgs, network: Network) -> Result<Sources, Failure> {
    if network == Network::Native {
        return Err(Failure::usage("the native format has no sources: --from needs a --network"));
    }
    let mut options = Options::default();
    options.timeout = args.timeout.unwrap_or(options.timeout);
    options.deadline = args.deadline.unwrap_or(options.deadline);
    let texts = args.from.iter().map(|text| text.trim_start_matches('\u{feff}').trim());
    Sources::open(network, texts, options).map_err(|error| usage_or_io(&error, error.to_string()))
}

/// The sources' crate, as the system does, calls a mistake in the command invalid input.
pub fn usage_or_io(error: &io::Error, reason: String) -> Failure {
    let is_mistake = error.kind() == io::ErrorKind::InvalidInput;
    Failure::new(if is_mistake { Code::Usage } else { Code::Io }, reason)
}
