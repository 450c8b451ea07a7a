//! `quorate include`: is this entry in the committed log?

use std::path::Path;

use quorate::{Entry, Error, ErrorCode, LightClient, Network};
use serde_json::{Value, json};

use super::asking::{self, Saved};
use super::wallet::Details;
use crate::anchor::GivenAnchor;
use crate::args::{self, Include};
use crate::failure::Failure;
use crate::input::{Input, claims};
use crate::output::text::{GOOD, headline};
use crate::output::{Report, describe, json};
use crate::remote::Query;

pub fn run(args: &Include) -> Result<Report, Failure> {
    args.asking.anchor.check_stdin(&args.files)?;
    let details = Details::asked(&args.payment)?;
    match &args.asking.state {
        _ if args.files.is_empty() => from_sources(args, &details),
        Some(state) => with_state(args, &details, state),
        None => with_anchor(args, &details),
    }
}

fn from_sources(args: &Include, details: &Details) -> Result<Report, Failure> {
    let lacking = || Failure::usage("--from needs --index N, the transaction's version");
    let index = args.index.ok_or_else(lacking)?;
    let check = |client: &mut LightClient, proof: &[u8]| {
        let entry = client.prove(proof, Some(index), args::now(args.asking.now))?;
        Ok(report(&entry, json::checkpoint(entry.commit()), details))
    };
    asking::fetch(&args.asking, |_| Ok(Query::Transaction(index)), check)
}

fn with_anchor(args: &Include, details: &Details) -> Result<Report, Failure> {
    let anchor = GivenAnchor::require(&args.asking.anchor)?;
    let network = args.asking.anchor.network();
    let (bundle, proof) = read(args)?;
    if bundle.is_none() && network == Network::Native {
        let reason = "include takes a BUNDLE and a PROOF, or --state and a PROOF";
        return Err(Failure::usage(reason).hint(proof.foreign_to(network)));
    }
    let commit = anchor.verify(network, bundle.as_ref().unwrap_or(&proof))?;
    let entry = commit.include(proof.bytes(), args.index);
    let entry = entry.map_err(|error| refuse_proof(&proof, error, network))?;
    Ok(report(&entry, json::commit(&commit), details))
}

fn with_state(args: &Include, details: &Details, path: &Path) -> Result<Report, Failure> {
    let (bundle, proof) = read(args)?;
    let (mut saved, unlocked) = Saved::lock_or_read(&args.asking, path)?;
    let (network, now) = (saved.client.network(), args::now(args.asking.now));
    let report = |entry: Entry| report(&entry, json::checkpoint(entry.commit()), details);
    let refuse = |error: Error| match error.code() {
        ErrorCode::UnknownCommit => Failure::from(error).about(path),
        ErrorCode::NotIncluded if network == Network::Native => {
            let hint = "if the proof is for another commit than the latest, give that as BUNDLE";
            proof.refuse(error, network).hint(hint.to_owned())
        }
        _ => refuse_proof(&proof, error, network),
    };

    let entry = match (&bundle, unlocked) {
        (Some(bundle), None) => in_bundle(&mut saved.client, bundle, &proof, args.index, now),
        (None, None) => saved.client.prove(proof.bytes(), args.index, now).map_err(refuse),
        (Some(_), Some(unlocked)) => return Err(unlocked),
        // A state that is busy or read-only still proves against its latest commit.
        (None, Some(unlocked)) => {
            let entry = saved.client.include(proof.bytes(), args.index, now);
            let mut report = entry.map(report).map_err(|error| match error.code() {
                ErrorCode::NotIncluded | ErrorCode::UnknownCommit if network != Network::Native => {
                    unlocked
                }
                _ => saved.explain(refuse(error)),
            })?;
            report.add(json!({ "saved": false }), "");
            report.note("the state cannot be locked, so it will not remember this answer".into());
            return Ok(report);
        }
    };
    Ok(saved.finish(entry.map(report)))
}

fn in_bundle(
    client: &mut LightClient,
    bundle: &Input,
    proof: &Input,
    index: Option<u64>,
    now: u64,
) -> Result<Entry, Failure> {
    let network = client.network();
    for ending in bundle.earlier().iter().flat_map(|part| claims::ledger_infos(network, part)) {
        match client.update(&ending.bytes, now) {
            Err(error) if error.code() != ErrorCode::ForgottenEpoch => {
                return Err(bundle.refuse(error, network));
            }
            _ => {}
        }
    }
    let mut before = client.clone();
    client.include_in(bundle.bytes(), proof.bytes(), index, now).map_err(|error| {
        if error.code() == ErrorCode::UnknownCommit || before.update(bundle.bytes(), now).is_err() {
            bundle.refuse(error, network)
        } else {
            refuse_proof(proof, error, network)
        }
    })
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

fn report(entry: &Entry, commit: Value, details: &Details) -> Report {
    let verdict =
        headline(GOOD, "Included", format!("index {} of the committed log", entry.index()));
    let mut report = Report::new(json::entry(entry), verdict + "\n" + &describe::entry(entry));
    details.show(entry, &mut report);
    report.add(json!({ "commit": commit }), &format!("\n{}", describe::commit(entry.commit())));
    details.judge(entry, &mut report);
    report
}
