//! `quorate balance`, `resource` and `item`: what does a chain's state hold?

use std::time::Duration;

use quorate::wallet::{Address, Question, Type, Value};
use quorate::{Checkpoint, ErrorCode, LightClient, Network};
use serde_json::json;

use super::words::{amount, parse, parse_asset};
use crate::anchor::GivenAnchor;
use crate::args::{self, Balance, Item, Resource, StateArgs};
use crate::commands::asking::{self, Saved};
use crate::failure::Failure;
use crate::input::Input;
use crate::output::text::{GOOD, WARN, field, headline, long_hex};
use crate::output::{Report, describe, json};
use crate::remote::Query;

const MAY_BE_A_MEMBER: &str =
    "a member of a resource group is absent here even if it exists: ask for one with --group";

pub fn balance(args: &Balance) -> Result<Report, Failure> {
    let owner: Address = parse("ADDRESS", &args.address)?;
    let asset = parse_asset(args.asset.as_deref())?;
    ask(&args.state, Question::balance(owner, asset), |balance| {
        let amount = amount(balance.amount(), asset, balance.commit().network());
        let text = headline(GOOD, "Balance", amount) + "\n" + &field("owner", owner);
        let json = json!({ "balance": balance.amount().to_string() });
        dated(Report::new(json, text), balance.commit(), &args.state)
    })
}

pub fn resource(args: &Resource) -> Result<Report, Failure> {
    let address: Address = parse("ADDRESS", &args.address)?;
    let resource: Type = parse("TYPE", &args.resource)?;
    let question = match &args.group {
        Some(group) => Question::member(address, &parse("--group", group)?, &resource)?,
        None => Question::resource(address, &resource).map_err(|error| {
            Failure::from(error)
                .hint("--group TYPE asks for a member of a resource group".to_owned())
        })?,
    };
    ask(&args.state, question, |value| {
        let mut report = show(&value, &format!("{resource} at {address}"), &args.state);
        if value.data().is_none() && args.group.is_none() {
            report.note(MAY_BE_A_MEMBER.into());
        }
        report
    })
}

pub fn item(args: &Item) -> Result<Report, Failure> {
    let handle: Address = parse("HANDLE", &args.handle)?;
    let key = hex::decode(args.key.trim().to_lowercase().trim_start_matches("0x"))
        .map_err(|error| Failure::usage(format!("KEY is the BCS of the key, in hex: {error}")))?;
    let name = format!("item {} of table {handle}", long_hex(&key));
    ask(&args.state, Question::table_item(handle, &key), |value| show(&value, &name, &args.state))
}

fn ask<A>(
    args: &StateArgs,
    mut question: Question<A>,
    report: impl Fn(A) -> Report,
) -> Result<Report, Failure> {
    let StateArgs { proof, max_age, asking } = args;
    asking.anchor.check_stdin(proof)?;
    if let Some(age) = max_age {
        question = question.max_age(age.as_secs());
    }
    let keys = |network| {
        let hint = "state is proven with --network aptos or open-libra";
        question.keys(network).map_err(|error| Failure::from(error).hint(hint.to_owned()))
    };
    let answer = |client: &mut LightClient, proof: &[u8]| {
        client.answer(&question, proof, args::now(asking.now)).map(&report)
    };
    let Some(proof) = proof else {
        return asking::fetch(asking, |network| keys(network).map(Query::State), answer);
    };

    let proof = Input::read(proof)?;
    let refuse = |error, network: Network| {
        let failure = proof.refuse(error, network);
        let hint = "this proof was made for another question, or has been altered";
        let does_not_fit = failure.is(ErrorCode::NotIncluded);
        failure.hint(does_not_fit.then(|| hint.to_owned()))
    };
    let Some(path) = &asking.state else {
        let (anchor, network) = (GivenAnchor::require(&asking.anchor)?, asking.anchor.network());
        keys(network)?;
        return anchor.attempt(network, &proof, |anchor| {
            let answer = anchor.answer(&question, proof.bytes(), args::now(asking.now));
            answer.map(&report).map_err(|error| refuse(error, anchor.network()))
        });
    };
    let mut saved = Saved::lock(asking, path)?;
    let network = saved.client.network();
    keys(network)?;
    let outcome = answer(&mut saved.client, proof.bytes());
    Ok(saved.finish(outcome.map_err(|error| refuse(error, network))))
}

fn show(value: &Value, name: &str, args: &StateArgs) -> Report {
    let text = match value.data() {
        Some(data) => headline(GOOD, "Present", name) + "\n" + &field("value", long_hex(data)),
        None => headline(WARN, "Absent", name) + "\n",
    };
    dated(
        Report::new(json!({ "value": value.data().map(hex::encode) }), text),
        value.commit(),
        args,
    )
}

/// Adds when the answer was true, and on whose word.
fn dated(mut report: Report, commit: &Checkpoint, args: &StateArgs) -> Report {
    let seconds = args::now(args.asking.now).saturating_sub(commit.header().timestamp / 1_000_000);
    let age = field("age", humantime::format_duration(Duration::from_secs(seconds)));
    let text = age + "\n" + &describe::commit(commit);
    report.add(json!({ "commit": json::checkpoint(commit) }), &text);
    report
}
