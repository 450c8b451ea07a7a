//! `quorate serve`: a gateway, for those who have only HTTP.

use serde_json::json;

use crate::args::Serve;
use crate::failure::{Exit, Failure};
use crate::output::Report;
use crate::output::text::{GOOD, headline};
use crate::remote;

/// Says where it listens, and serves until it is stopped.
pub fn run(args: &Serve, as_json: bool) -> Result<Exit, Failure> {
    remote::serve(args, |address| {
        let url = format!("http://{address}");
        let json = json!({ "listening": url, "network": args.network.as_str() });
        Report::new(json, headline(GOOD, "Listening", url)).print(as_json);
    })?;
    Ok(Exit::Good)
}
