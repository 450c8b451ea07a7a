//! `quorate inspect`: show what a file holds. Nothing here is verified, so no answer has a `commit`.

mod native;
#[cfg_attr(not(feature = "bls-networks"), path = "no_networks.rs")]
mod networks;

use quorate::{Error, ErrorCode, LightClient, Network};
use serde_json::json;

use crate::args::Inspect;
use crate::failure::{Code, Failure};
use crate::input::{Input, STATE_MAGIC};
use crate::output::text::{BAD, field, paint};
use crate::output::{Report, describe, json};

pub fn run(args: &Inspect) -> Result<Report, Failure> {
    let input = Input::read(&args.file)?;
    let bytes = input.bytes();
    if bytes.starts_with(STATE_MAGIC) {
        return state(bytes).map_err(|error| Failure::from(error).about(input.path()));
    }
    let Some(network) = args.network else { return guess(&input) };
    let shown = match network {
        Network::Native => native::show(bytes),
        _ => networks::read(network, &input),
    };
    shown.map_err(|error| input.refuse(error, network))
}

fn guess(input: &Input) -> Result<Report, Failure> {
    let error = match native::show(input.bytes()) {
        Ok(report) => return Ok(report),
        Err(error) => error,
    };
    if let Some(shown) = networks::guess(input) {
        return shown.map_err(|error| Failure::from(error).about(input.path()));
    }
    // A CBOR map or tag can only have been meant as a native file.
    if matches!(input.bytes(), [0xa0..=0xdb, ..]) || error.code() != ErrorCode::Malformed {
        return Err(input.refuse(error, Network::Native));
    }
    let reason = "it is not a whole file of any network";
    let failure = Failure::new(Code::Verifier(ErrorCode::Malformed), reason).about(input.path());
    let hint = "with --network, the error says where that format stops fitting";
    Err(failure.hint(hint.to_owned()).hint(input.looks_like(None)))
}

fn state(bytes: &[u8]) -> Result<Report, Error> {
    let client = LightClient::import(bytes)?;
    let evidence = client.evidence()?;
    let mut report = Report::unverified("state", "a saved state");
    if let Some(evidence) = &evidence {
        report.add(json!({}), &field("frozen", paint(BAD, &evidence.conflict)));
    }
    report.add(json::client(&client), &describe::client(&client));
    let latest = client.latest().map(json::checkpoint);
    report.add(json!({ "latest": latest, "frozen": evidence.is_some() }), "");
    Ok(report)
}
