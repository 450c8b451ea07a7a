//! `quorate include`: is this entry in the committed log?

use std::path::Path;

use quorate::{Entry, Error, ErrorCode, Network};
use serde_json::{Value, json};

use crate::anchor::GivenAnchor;
use crate::args::{self, Include};
use crate::failure::{Code, Failure};
use crate::input::Input;
use crate::output::text::{GOOD, field, headline};
use crate::output::{Report, describe, json};
use crate::state_file::StateFile;

pub fn run(args: &Include) -> Result<Report, Failure> {
    args.anchor.check_stdin(&args.files)?;
    match &args.state {
        Some(state) => with_state(args, state),
        None => with_anchor(args),
    }
}

fn with_anchor(args: &Include) -> Result<Report, Failure> {
    let anchor = GivenAnchor::require(&args.anchor)?;
    let network = args.anchor.network.unwrap_or_default();
    let (bundle, proof) = read(args)?;
    if bundle.is_none() && network == Network::Native {
        let reason = "include takes a BUNDLE and a PROOF, or --state and a PROOF";
        return Err(Failure::usage(reason).hint(proof.foreign_to(network)));
    }
    let commit = anchor.verify(network, bundle.as_ref().unwrap_or(&proof))?;
    let entry = commit.include(proof.bytes(), args.index);
    Ok(report(&entry.map_err(|error| refuse_proof(&proof, error, network))?, json::commit(&commit)))
}

fn with_state(args: &Include, path: &Path) -> Result<Report, Failure> {
    let missing =
        || Failure::new(Code::Io, "there is no such state: `quorate sync` makes one").about(path);
    let anchor = GivenAnchor::read(&args.anchor)?;
    let (bundle, proof) = read(args)?;
    let mut file = StateFile::at(path)?;
    if bundle.is_some() && file.exists() {
        file.lock()?;
    }
    let mut client = file.load(args.anchor.network, anchor.as_ref())?.ok_or_else(missing)?;
    let (before, network, now) = (client.clone(), client.network(), args::now(args.now));

    let entry = match &bundle {
        Some(bundle) => client.include_in(bundle.bytes(), proof.bytes(), args.index, now),
        None => client.include(proof.bytes(), args.index, now),
    };
    let entry = entry.map_err(|error| match (error.code(), &bundle) {
        (ErrorCode::Frozen, _) => {
            let hint = "`quorate sync` shows the conflict, and with --evidence writes it out";
            Failure::from(error).about(path).hint(hint.to_owned())
        }
        (ErrorCode::Expired, _) | (ErrorCode::UnknownCommit, None) => {
            Failure::from(error).about(path)
        }
        (ErrorCode::UnknownCommit, Some(bundle)) => bundle.refuse(error, network),
        (_, Some(bundle)) if before.clone().update(bundle.bytes(), now).is_err() => {
            bundle.refuse(error, network)
        }
        (ErrorCode::NotIncluded, None) => {
            let hint = "if the proof is for another commit than the latest, give that as BUNDLE";
            proof.refuse(error, network).hint(hint.to_owned())
        }
        _ => refuse_proof(&proof, error, network),
    });

    // What the bundle taught the client is kept even if the proof failed, and a freeze above all.
    let saved = if bundle.is_some() { file.save(&client) } else { Ok(()) };
    let mut report =
        entry.map_or_else(Report::from, |entry| report(&entry, json::checkpoint(entry.commit())));
    if let Err(failure) = saved {
        report.fail(failure);
    }
    Ok(report)
}

fn read(args: &Include) -> Result<(Option<Input>, Input), Failure> {
    match args.files.as_slice() {
        [proof] => Ok((None, Input::read(proof)?)),
        [bundle, proof] => Ok((Some(Input::read(bundle)?), Input::read(proof)?)),
        _ => Err(Failure::usage("include takes one PROOF, after at most one BUNDLE")),
    }
}

fn refuse_proof(proof: &Input, error: Error, network: Network) -> Failure {
    let lacks_index = error.code() == ErrorCode::InvalidArgument;
    proof.refuse(error, network).hint(lacks_index.then(|| "add --index N".to_owned()))
}

fn report(entry: &Entry, commit: Value) -> Report {
    let checkpoint = entry.commit();
    let detail = format!("index {} of the committed log", entry.index());
    let text = [
        headline(GOOD, "Included", detail),
        describe::entry(entry),
        field("commit", describe::place(checkpoint)) + &describe::block(checkpoint),
    ];
    let mut report = Report::new(json!({ "commit": commit }), text.join("\n"));
    report.add(json::entry(entry), "");
    report
}
